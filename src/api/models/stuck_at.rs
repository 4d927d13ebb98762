//! Stuck-at faults on the netlist's own lines.

use crate::api::problem::Failure;
use crate::api::stuck_lines::{self, FaultUniverse, Reviewed};
use crate::api::{Design, Explain, Explanation, FaultList, Setup, load};
use crate::control::Control;
use crate::fault::Fault;
use crate::fault::stuck_at::Lines;
use crate::source::unknown_name;

/// The faults of the setup's list, or only the one that is named.
pub fn universe(
    design: &Design,
    setup: &Setup,
    only: Option<&str>,
) -> Result<FaultUniverse, Failure> {
    let lines = Lines::new(design.netlist());
    let faults = match (only, &setup.fault_list) {
        (Some(name), _) => vec![lines.parse(name).ok_or_else(|| {
            unknown_name(
                "unknown-fault",
                "fault",
                name,
                lines.uncollapsed().map(|fault| lines.name(fault)),
            )
        })?],
        (None, Some(file)) => {
            let listed = load::read_fault_list(design, &lines, file)?.into_iter();
            listed.map(|fault| lines.fault(fault.line, fault.stuck)).collect()
        }
        (None, None) => setup.collapse.list(&lines),
    };
    Ok(of_faults(design, &lines, faults))
}

pub fn of_faults(design: &Design, lines: &Lines, faults: Vec<Fault>) -> FaultUniverse {
    let list = FaultList::new(
        design,
        faults.iter().map(|&fault| (lines.name(fault), lines.origin(fault.line))),
    );
    FaultUniverse::of_lines(design, faults, list)
}

pub async fn explain(
    design: &Design,
    request: &Explain,
    control: &Control,
) -> Result<Explanation, Failure> {
    let universe = universe(design, &request.setup, Some(&request.fault))?;
    let Reviewed { attempt, universe, .. } =
        stuck_lines::attempt(universe, &request.setup, control).await?;
    Ok(attempt.explanation(design, universe.netlist(), request))
}
