//! Typed requests, results and progress: all that the command line and the page may call.
//!
//! Load a [`Design`], then run requests on it. Each request type names its result through [`Operation`].
//!
//! ```
//! use faultlab::api::{Design, Generate, Source, SourceFile};
//!
//! let text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)\n";
//! let design = Design::load(Source::new([SourceFile::new("nand.bench", text)]))?;
//! let report = design.run(Generate::default())?;
//! assert_eq!((report.faults.detected, report.patterns), (4, 3));
//! # Ok::<(), faultlab::api::Error>(())
//! ```

#[macro_use]
mod operation;

mod cnf;
mod delay;
mod design;
mod explain;
mod export;
mod faults;
mod fsm;
mod legal_tests;
mod legality;
mod load;
mod obstacles;
mod problem;
mod report;
mod rtl;
mod run;
mod selftest;
mod sequential;
mod setup;
mod simulate;
mod summary;
mod teach;
mod test_set;
mod unknown_start;
mod values;

pub use crate::atpg::Effort;
pub use crate::control::{Flow, Progress, Sample};
pub use crate::fault::Verdict;
pub use crate::netlist::{Init, Scan};
pub use crate::sat::Role;
pub use crate::source::{Severity, SourceFile};
pub use cnf::{ClauseGroup, Cnf, CnfStage};
pub use delay::*;
pub use design::{Design, Source};
pub use explain::{Explain, Explanation, Remark};
pub use export::*;
pub use faults::{FaultList, ListFaults};
pub use fsm::*;
pub use load::*;
pub use operation::Operation;
pub use problem::{Error, Location, Problem};
pub use report::{Caveat, Tally, TestReport};
pub use rtl::*;
pub use selftest::*;
pub use sequential::*;
pub use setup::{Assignment, Model, Setup};
pub use simulate::{Mismatch, Simulate, Simulation};
pub use summary::{Language, PortSummary, Summary};
pub use teach::*;
pub use test_set::{Generate, Grade};

#[cfg(target_arch = "wasm32")]
pub(crate) use operation::{Visitor, visit_operation};

operations! {
    "faults": ListFaults => FaultList = faults::list,
    "generate": Generate => TestReport = test_set::generate,
    "grade": Grade => TestReport = test_set::grade,
    "explain": Explain => Explanation = explain::explain,
    "simulate": Simulate => Simulation = simulate::simulate,
}
