//! The algorithms of a first course, each with its working.

mod classes;
mod dictionary;
mod measures;
mod search;
mod simulation;

pub use crate::testability::Derivation;
pub use crate::textbook::simulation::{SimulationMethod, SimulationStep};
pub use crate::textbook::{Algorithm, Decision, Guidance, SearchStep, StepKind};
pub use classes::{ClassMember, FaultClass, FaultClasses, ListClasses};
pub use dictionary::{BuildDictionary, DictionaryEntry, FaultDictionary, TellApart};
pub use measures::{HardFault, Measure, Measures, NetMeasures, Ranking};
pub use search::{SatEffort, SearchTrace, TraceSearch};
pub use simulation::{SimulationTrace, TraceSimulation};

use super::{Design, Explanation, Setup};
use crate::source::Diagnostic;

operations! {
    "classes": ListClasses => FaultClasses = classes::list,
    "dictionary": BuildDictionary => FaultDictionary = dictionary::build,
    "measures": Measure => Measures = measures::measure,
    "tell-apart": TellApart => Explanation = dictionary::tell_apart,
    "trace-search": TraceSearch => SearchTrace = search::trace,
    "trace-simulation": TraceSimulation => SimulationTrace = simulation::trace,
}

/// Refuses a model whose faults are not the netlist's own stuck lines.
fn require_stuck_at(setup: &Setup, what: &str) -> Result<(), Diagnostic> {
    if setup.model.takes_fault_list() {
        return Ok(());
    }
    let refusal = Diagnostic::error("unsupported", format!("{what} is for stuck-at faults"));
    Err(refusal.help("choose that fault model"))
}

/// Also refuses rows that depend on one another.
fn require_one_row(design: &Design, setup: &Setup, what: &str) -> Result<(), Diagnostic> {
    if setup.is_sequential(design.netlist()) {
        let message = format!("{what} works on one row, and without scan a test is a sequence");
        return Err(Diagnostic::error("needs-scan", message).help("choose full scan"));
    }
    require_stuck_at(setup, what)
}

/// Says that a trace of `steps` steps does not show all the work.
fn cut_message(is_cut: bool, steps: usize) -> Option<String> {
    let limit = crate::textbook::MOST_STEPS;
    is_cut.then(|| {
        format!(
            "The trace is cut after {steps} steps: it holds at most {limit}, and fewer in a large \
             circuit. The result is that of the whole run."
        )
    })
}
