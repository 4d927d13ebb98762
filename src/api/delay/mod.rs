//! What is asked of delay faults besides their tests: paths, timing, and Boolean differences.

mod diagram;
mod function;
mod matrix;
mod paths;
mod timing;

pub use diagram::{Diagram, DiagramNode, Difference, Differences, FindDifferences};
pub use paths::{ListPaths, PathList, PathSummary};
pub use timing::{TimeTest, TimedNet, TimedWave, Timing};

use crate::source::SourceFile;
use function::FunctionCircuit;
use matrix::{IoMatrix, LayOutMatrix};

operations! {
    "paths": ListPaths => PathList = paths::list,
    "io-matrix": LayOutMatrix => IoMatrix = matrix::lay_out,
    "differences": FindDifferences => Differences = diagram::find,
    "timing": TimeTest => Timing = timing::time,
    "function-circuit": FunctionCircuit => SourceFile = function::circuit,
}
