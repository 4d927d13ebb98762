//! Building one row: as many faults as fit into the cube, then the best of many ways to fill the rest.

use super::Bench;
use super::row::Row;
use super::search::Outcome;
use crate::random::Random;
use crate::sim::lanes::Lanes;

/// A score for each of 64 lanes, one word for each binary digit.
#[derive(Default)]
struct Scores([u64; 32]);

impl Scores {
    fn add(&mut self, lanes: u64, power: u8) {
        let mut carry = lanes;
        for digit in &mut self.0[usize::from(power)..] {
            (*digit, carry) = (*digit ^ carry, *digit & carry);
            if carry == 0 {
                break;
            }
        }
    }

    /// The first lane with the highest score.
    fn best(&self) -> usize {
        let leaders =
            self.0.iter().rev().fold(!0, |leaders, digit| if leaders & digit == 0 { leaders } else { leaders & digit });
        leaders.trailing_zeros() as usize
    }
}

impl Bench<'_> {
    /// Starts the cube afresh with a test for a fault that the survey has detected.
    pub fn start_cube(&mut self, id: u32) {
        self.search.reset();
        let probe = &self.probes.list[id as usize];
        if self.search.attempt(probe, self.plan.first_conflicts) != Outcome::Found {
            let row = self.survey.row(self.survey.witnesses[id as usize].expect("only detected faults are packed"));
            self.search.set_guide(|position| row.get(position));
            assert!(self.search.lift_guide(probe), "a witness is a test");
        }
        self.search.keep();
    }

    /// Adds tests for as many of `candidates` as the cube and the work allow.
    pub fn extend_cube(&mut self, candidates: impl Iterator<Item = u32>) {
        let limit = self.search.work + self.work_for(self.plan.packing_steps);
        for probe in candidates.map(|id| &self.probes.list[id as usize]) {
            if self.search.is_promising(probe)
                && self.search.attempt(probe, self.plan.packing_conflicts) == Outcome::Found
            {
                self.search.keep();
            }
            if self.search.work > limit {
                break;
            }
        }
    }

    /// A small circuit counts as somewhat larger, since its work costs next to nothing.
    pub fn work_for(&self, steps_per_node: u64) -> u64 {
        steps_per_node * (self.graph.len() as u64 + 2000)
    }

    /// The completion of the cube that scores best, packed with those of `graded` that it detects.
    ///
    /// A detected fault scores 2 to the power of `worth`. Completions are variations of `start`, or else random.
    pub fn fill_cube(
        &mut self,
        start: Option<&Row>,
        graded: &[u32],
        worth: impl Fn(u32) -> u8,
        random: &mut Random,
    ) -> Vec<u32> {
        let mut best = start.cloned();
        let mut detections = Vec::new();
        let mut best_lane = 0;
        for _ in 0..self.plan.fills {
            let column = |position: usize| match (self.search.bit(position), &best) {
                (Some(value), _) => u64::splat(value),
                (None, None) => random.bits(),
                (None, Some(row)) => u64::splat(row.get(position)) ^ variations(random),
            };
            let block: Vec<u64> = (0..self.access.fixed.len()).map(column).collect();
            let mut scores = Scores::default();
            detections.clear();
            self.narrow.load(&block);
            self.narrow.detect(&self.probes.list, graded, !0, &mut |id, &lanes| {
                scores.add(lanes, worth(id));
                detections.push((id, lanes));
            });
            best_lane = scores.best();
            best = Some(Row::from_lane(&block, best_lane));
        }
        let detected = detections.into_iter().filter(|(_, lanes)| lanes.get(best_lane)).map(|(id, _)| id);
        best.expect("there is at least one fill").pack(detected)
    }
}

/// The lanes in which to invert a bit: never the first, and more seldom in low lanes than in high ones.
fn variations(random: &mut Random) -> u64 {
    const THINNED: [u64; 5] = [!0, 0xffff_ffff_ffff, 0xffff_ffff, 0xffff_ffff, 0xffff];
    THINNED.iter().fold(!1, |lanes, thinned| lanes & (random.bits() | !thinned))
}
