//! Circuits without scan: grading a sequence, generating one, and evolving input weights.

mod attempt;

pub(super) use attempt::attempt;

use super::faults::Subject;
use super::problem::Failure;
use super::report::Findings;
use super::{Design, FaultList, Generate, Setup};
use crate::atpg::sequential::Bench;
use crate::control::Control;
use crate::netlist::{Netlist, NodeId, Vectors};
use crate::sim::sequential::{Simulator, Status};
use crate::source::Diagnostic;

const MOST_NAMED_FLOPS: usize = 24;

/// What applies only to a circuit with flip-flops and without scan.
#[derive(Clone, Debug, Default, serde::Deserialize, tsify::Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct SequenceOptions {
    /// The most cycles that the search for one fault's test may use. By default only its work is limited.
    pub depth: Option<usize>,
}

impl SequenceOptions {
    fn checked_depth(&self) -> Result<Option<usize>, Diagnostic> {
        match self.depth {
            Some(0) => {
                Err(Diagnostic::error("bad-option", "a depth of 0 leaves no cycle for a test").help("give 1 or more"))
            }
            depth => Ok(depth),
        }
    }
}

operations! {}

pub(super) async fn generate(_: &Design, _: Subject, _: &Generate, _: &Control) -> Result<Findings, Failure> {
    Err(Diagnostic::error("unsupported", "this is not written yet").into())
}

pub(super) async fn grade(
    design: &Design,
    subject: Subject,
    setup: &Setup,
    stimuli: Vectors,
    control: &Control,
) -> Result<Findings, Failure> {
    let netlist = subject.netlist();
    let access = setup.access(netlist)?;
    let bench = Bench::new(netlist, &access, setup.initial_state(design, netlist));
    let mut simulator = Simulator::new(&bench.circuit, &subject.faults, &bench.initial);
    let _ = simulator.run_observed(&stimuli, 0..stimuli.len(), "Simulating faults", control).await;
    Ok(findings(netlist, &simulator, subject.list.clone(), stimuli))
}

/// What `simulator`, which has been through `stimuli`, says of the faults in `list`.
fn findings(netlist: &Netlist, simulator: &Simulator, list: FaultList, stimuli: Vectors) -> Findings {
    let statuses = simulator.statuses();
    let potential = statuses.iter().zip(0..).filter(|(status, _)| **status == Status::Potential);
    Findings {
        list,
        stimuli,
        first_rows: statuses.iter().map(|status| status.cycle()).collect(),
        potentially_detected: potential.map(|(_, position)| position).collect(),
        warnings: unknown_state(netlist, simulator).into_iter().collect(),
        ..Findings::default()
    }
}

fn unknown_state(netlist: &Netlist, simulator: &Simulator) -> Option<Diagnostic> {
    let flops = netlist.flops().zip(simulator.was_known());
    let unknown: Vec<NodeId> = flops.filter(|(_, was_known)| !**was_known).map(|(flop, _)| flop).collect();
    let origin = netlist.origin(*unknown.first()?);
    let mut names =
        unknown.iter().take(MOST_NAMED_FLOPS).map(|&flop| netlist.node_name(flop)).collect::<Vec<_>>().join(", ");
    if unknown.len() > MOST_NAMED_FLOPS {
        names += &format!(" and {} more", unknown.len() - MOST_NAMED_FLOPS);
    }
    let message = match (unknown.len(), netlist.flops().len()) {
        (count, total) if count == total => format!("the circuit never leaves the unknown state: {names}"),
        (1, total) => format!("1 of {total} flip-flops never leaves the unknown state: {names}"),
        (count, total) => format!("{count} of {total} flip-flops never leave the unknown state: {names}"),
    };
    let help = "these flip-flops are X in every cycle of the sequence, which hides faults; give them a reset, \
                start from declared initial values, or use scan";
    Some(Diagnostic::warning("unknown-state", message).at(origin).help(help))
}
