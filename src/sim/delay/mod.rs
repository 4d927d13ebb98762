//! Simulation of vector pairs: which test is the best for each path or input-to-output fault, and
//! timed waveforms.
//!
//! Transition faults need nothing here, since they are stuck lines of the two-frame netlist.

pub mod io;
mod pairs;
pub mod path;
pub mod timing;

pub use pairs::{Pairs, Word, rows_of_tests, tests_of_rows};

use crate::control::{Control, Progress};
use crate::netlist::{Netlist, Vectors};

/// A test that detects a fault. Of two detections, the lesser is the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Detection<Quality> {
    pub quality: Quality,
    pub test: usize,
}

/// A list of faults whose tests differ in quality.
pub trait Grader {
    /// Lesser is better.
    type Quality: Copy + Ord;
    const BEST: Self::Quality;

    fn fault_count(&self) -> usize;

    /// Replaces each entry of `best` that one of `pairs` improves on.
    fn improve(&self, pairs: &Pairs, best: &mut [Option<Detection<Self::Quality>>]);

    fn is_best(detection: Option<Detection<Self::Quality>>) -> bool {
        detection.is_some_and(|detection| detection.quality == Self::BEST)
    }
}

/// What a request to stop does to a simulation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnStop {
    Return,
    /// The tests that a stopped generator has found must still be confirmed.
    Finish,
}

/// For each fault, the first of its best tests.
pub async fn best_tests<G: Grader>(
    netlist: &Netlist,
    grader: &G,
    tests: &Vectors,
    on_stop: OnStop,
    control: &Control,
) -> Vec<Option<Detection<G::Quality>>> {
    let mut best = vec![None; grader.fault_count()];
    for block in 0..tests.len().div_ceil(64) {
        grader.improve(&Pairs::simulate(netlist, tests, block), &mut best);
        let flow = control
            .checkpoint(Progress::new("Simulating vector pairs", block * 64, tests.len()))
            .await;
        if flow.stops() && on_stop == OnStop::Return {
            break;
        }
    }
    best
}

fn keep_better<Quality: Copy + Ord>(
    best: &mut Option<Detection<Quality>>,
    found: Detection<Quality>,
) {
    *best = Some(best.map_or(found, |best| best.min(found)));
}
