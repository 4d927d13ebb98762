//! Delay tests: transition, path and input-to-output faults, each tested by a pair of vectors.

mod diagram;
mod explain;
mod faults;
mod function;
mod matrix;
mod paths;
mod test_set;
mod timing;

pub use diagram::{Diagram, DiagramNode, Difference, Differences, FindDifferences};
pub use paths::{ListPaths, PathList, PathSummary};
pub use timing::{TimeTest, TimedNet, TimedWave, Timing};

pub(super) use explain::explain;
pub(super) use faults::list;
pub(super) use test_set::{generate, grade};

use crate::fault::delay::io::Demand;
use crate::source::SourceFile;
use function::FunctionCircuit;
use matrix::{IoMatrix, LayOutMatrix};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// How tests for input-to-output delay faults are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum IoMethod {
    /// On each output's BDD, and by SAT where that is too large or inputs must be released.
    #[default]
    Bdd,
    /// By SAT alone. The verdicts are those of `Bdd`.
    Sat,
    /// By SAT, and once inputs are released the output need not depend on the fault's input.
    Published,
}

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct DelayOptions {
    /// How many of the longest paths to take. Without this and without `paths`, all are taken.
    pub longest: Option<usize>,
    /// Paths to take by name, such as `a->n1->y`. The name of a path's fault will do.
    pub paths: Vec<String>,
    /// Gate delays, as entries such as `nand=1.5`, `n1=2` and `default=1`. A gate's delay is otherwise 1.
    pub delays: Vec<SourceFile>,
    pub io_method: IoMethod,
    /// The most nodes in the BDDs of one output.
    pub node_limit: Option<usize>,
    /// Whether to leave out the input-to-output faults that have no path between their input and their output.
    pub connected_only: bool,
}

impl DelayOptions {
    fn demand(&self) -> Demand {
        if self.io_method == IoMethod::Published { Demand::EdgesOnly } else { Demand::Dependence }
    }

    fn bdd_nodes(&self) -> usize {
        const USUAL: usize = 100_000;
        const MOST: usize = 4_000_000;
        if self.io_method == IoMethod::Bdd { self.node_limit.unwrap_or(USUAL).min(MOST) } else { 0 }
    }
}

operations! {
    "paths": ListPaths => PathList = paths::list,
    "io-matrix": LayOutMatrix => IoMatrix = matrix::lay_out,
    "differences": FindDifferences => Differences = diagram::find,
    "timing": TimeTest => Timing = timing::time,
    "function-circuit": FunctionCircuit => SourceFile = function::circuit,
}
