//! Which tests sensitise a path.
//!
//! A test is non-robust if it launches the edge, and at capture no side input has its gate's
//! controlling value. It is robust if, moreover, the side inputs are steady wherever the path's own
//! value ends up controlling, and at every XOR. No net on the path can then leave its old value
//! before the path's own edge arrives.
//!
//! C. J. Lin and S. M. Reddy, "On delay fault testing in logic circuits", IEEE TCAD 6(5), 1987.

use super::pairs::{Word, lanes_at};
use super::{Detection, Grader, Pairs, keep_better};
use crate::fault::delay::path::{PathFault, Sensitisation};
use crate::netlist::Netlist;
use crate::sim::lanes::{Lanes, Values};

pub struct PathGrader<'a> {
    pub netlist: &'a Netlist,
    pub faults: &'a [PathFault<'a>],
}

impl PathGrader<'_> {
    /// The first of the best tests among `pairs`, whose steady values are given.
    pub fn detect(
        &self,
        fault: usize,
        pairs: &Pairs,
        steady: &[Word],
    ) -> Option<Detection<Sensitisation>> {
        let PathFault { path, rises } = self.faults[fault];
        let mut sensitised = pairs.edge(path.start, rises);
        let mut robust = sensitised;
        for (on_path, step) in path.nets().zip(&path.steps) {
            if sensitised == 0 {
                return None;
            }
            for side in step.sides(self.netlist) {
                let (at_capture, steady) = (pairs.capture[side.index()], steady[side.index()]);
                if let Some(controlling) = self.netlist.gate(step.gate).controlling() {
                    sensitised &= lanes_at(at_capture, !controlling);
                    robust &= lanes_at(pairs.capture[on_path.index()], !controlling)
                        | lanes_at(steady, !controlling);
                } else {
                    sensitised &= at_capture.known();
                    robust &= steady.known();
                }
            }
        }
        let first = |lanes: u64, quality| {
            lanes.first().map(|lane| Detection { quality, test: pairs.test(lane) })
        };
        first(robust & sensitised, Sensitisation::Robust)
            .or(first(sensitised, Sensitisation::NonRobust))
    }
}

impl Grader for PathGrader<'_> {
    type Quality = Sensitisation;
    const BEST: Sensitisation = Sensitisation::Robust;

    fn fault_count(&self) -> usize {
        self.faults.len()
    }

    fn improve(&self, pairs: &Pairs, best: &mut [Option<Detection<Sensitisation>>]) {
        let steady = pairs.steady(self.netlist);
        for (fault, best) in best.iter_mut().enumerate().filter(|(_, best)| !Self::is_best(**best))
        {
            if let Some(found) = self.detect(fault, pairs, &steady) {
                keep_better(best, found);
            }
        }
    }
}
