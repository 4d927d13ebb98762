//! The fault simulation of one row, net by net.

use crate::api::problem::Failure;
use crate::api::{Design, Setup, load, models};
use crate::control::Control;
use crate::fault::stuck_at::Lines;
use crate::netlist::{Gate, Logic, Netlist, Scan};
use crate::random::Random;
use crate::sim::plain;
use crate::source::{Diagnostic, SourceFile};
use crate::textbook::simulation::{Simulation, SimulationMethod, SimulationStep};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// The work of these plain simulators grows with the square of this.
const MOST_NETS: usize = 10_000;

/// Finds the stuck-at faults of the setup's list that one row detects, under full scan.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct TraceSimulation {
    pub setup: Setup,
    pub method: SimulationMethod,
    /// The row: a 0 or 1 for each input and then each flip-flop. Spaces do not count.
    pub bits: Option<String>,
    /// A table to take the row from, if there are no `bits`. With neither, the row is random.
    pub patterns: Option<SourceFile>,
    /// Counted from 1. By default the first.
    pub row: Option<usize>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct SimulationTrace {
    /// The names of the inputs and flip-flops.
    pub inputs: Vec<String>,
    /// Their values.
    pub bits: String,
    pub steps: Vec<SimulationStep>,
    /// Says so if `steps` does not show all the work.
    pub cut: Option<String>,
    pub detected: Vec<String>,
    /// The length of the fault list.
    pub total: usize,
}

pub async fn trace(
    design: &Design,
    request: TraceSimulation,
    control: &Control,
) -> Result<SimulationTrace, Failure> {
    let (netlist, setup) = (design.netlist(), &request.setup);
    super::require_one_row(design, setup, "a traced simulation")?;
    if netlist.len() > MOST_NETS {
        let message = format!("{} nets are too many to trace, at most {MOST_NETS}", netlist.len());
        let help = "trace a part of the design, or grade the row instead";
        return Err(Diagnostic::error("too-large", message).help(help).into());
    }
    if let Some(unknown) = netlist.logic().find(|&net| netlist.gate(net) == Gate::Unknown) {
        let message = "these simulators know only 0 and 1, and this design has an undefined value";
        let refusal = Diagnostic::error("undefined-value", message).at(netlist.origin(unknown));
        return Err(refusal.help("put a 0 or 1 in its place, or grade the row instead").into());
    }
    let row = row(design, &request)?;
    let values = plain::settle(netlist, &row, None);
    let values: Vec<bool> = values.into_iter().map(|value| value == Logic::One).collect();
    let (lines, universe) = (Lines::new(netlist), models::stuck_at::universe(design, setup, None)?);
    let observed = setup.access(netlist)?.observed;
    let mut simulation = Simulation::new(&lines, &universe.faults, &values, &observed);
    let detected = simulation.run(request.method, control).await;
    let detected = detected.ok_or_else(|| Diagnostic::error("stopped", "the run was stopped"))?;
    let names = universe.list.names.iter().zip(detected);
    Ok(SimulationTrace {
        inputs: input_names(netlist),
        bits: Logic::text(row),
        cut: super::cut_message(simulation.is_cut, simulation.steps.len()),
        steps: simulation.steps,
        detected: names.filter(|it| it.1).map(|it| it.0.clone()).collect(),
        total: universe.faults.len(),
    })
}

fn input_names(netlist: &Netlist) -> Vec<String> {
    let sources = netlist.nodes().take(netlist.source_count());
    sources.map(|net| netlist.node_name(net).to_owned()).collect()
}

fn row(design: &Design, request: &TraceSimulation) -> Result<Vec<Logic>, Failure> {
    let width = design.netlist().source_count();
    let row: Vec<Logic> = match (&request.bits, &request.patterns) {
        (Some(bits), _) => {
            let digits = bits.chars().filter(|it| !it.is_whitespace() && *it != '_');
            digits.map(|digit| Logic::from_symbol(digit).unwrap_or(Logic::X)).collect()
        }
        (None, Some(file)) => {
            let rows = load::read_patterns(design, file, Scan::Full)?.stimuli;
            let number = request.row.unwrap_or(1);
            if !(1..=rows.len()).contains(&number) {
                let message = format!("there is no row {number}: the table has {}", rows.len());
                return Err(Diagnostic::error("no-such-row", message).help("count from 1").into());
            }
            rows.row(number - 1)
        }
        (None, None) => {
            let mut random = Random::new(request.setup.seed);
            (0..width).map(|_| random.flip().into()).collect()
        }
    };
    if row.len() != width || row.contains(&Logic::X) {
        let mut names = input_names(design.netlist());
        if names.len() > 12 {
            names.splice(11..names.len() - 1, ["…".to_owned()]);
        }
        let refusal =
            Diagnostic::error("bad-row", format!("the row needs {width} bits, each 0 or 1"));
        return Err(refusal.help(format!("give them in the order {}", names.join(", "))).into());
    }
    Ok(row)
}
