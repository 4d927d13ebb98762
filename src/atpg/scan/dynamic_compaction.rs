//! The second phase: rows that each take the hardest fault left, and as many others as fit.
//!
//! Every round takes at least the faults that its rows start with, so it ends.
//!
//! P. Goel and B. Rosales, "Test generation and dynamic compaction of tests", IEEE Test Conference,
//! 1979.

use super::Generator;
use super::row::{GradedRow, Row};
use crate::control::Progress;
use crate::random::Random;
use crate::sim::scan::FaultId;

/// How many rows are built side by side when the test has `rows`. They cannot see one another's
/// work, which costs a short test more than a long one. The number of threads plays no part, so the
/// result does not depend on it.
pub fn round_width(rows: usize) -> usize {
    match rows {
        0..32 => 1,
        32..96 => 2,
        96..192 => 4,
        192..320 => 8,
        _ => 16,
    }
}

/// Later rows take fewer faults, so many are still to come, and each is dear enough to be worth a
/// second thread.
fn promises_a_long_test(waiting: usize, just_taken: usize) -> bool {
    waiting >= 20_000 && waiting >= 16 * just_taken
}

impl Generator<'_> {
    /// The faults that have a test, hardest first.
    pub fn ranked(&self) -> Vec<FaultId> {
        let witness = |id: FaultId| self.classified.witnesses[id];
        let mut ranked: Vec<FaultId> =
            self.sites.ids().filter(|&id| witness(id).is_some()).collect();
        ranked.sort_by_key(|&id| witness(id).map(|witness| (witness.block == 0, witness.company)));
        ranked
    }

    pub async fn compact_dynamically(&mut self) -> Vec<Row> {
        let control = self.control;
        let mut waiting = self.ranked();
        let total = waiting.len();
        let mut is_live = vec![false; self.sites.list.len()];
        waiting.iter().for_each(|&id| is_live[id] = true);
        let mut live: Vec<FaultId> = self.sites.ids().collect();
        let (mut rows, mut least_width) = (Vec::new(), 1);
        while !waiting.is_empty() {
            if control
                .checkpoint(Progress::new("Generating tests", total - waiting.len(), total))
                .await
                .stops()
            {
                break;
            }
            live.retain(|&id| is_live[id]);
            let width = round_width(rows.len()).max(least_width).min(waiting.len());
            let build = |slice: usize| {
                self.start_cube(waiting[slice]);
                self.extend_cube(waiting[slice..].iter().copied().step_by(width).skip(1));
                let mut random = Random::stream(!self.settings.seed, (rows.len() + slice) as u64);
                self.fill_cube(None, &live, |_| 0, &mut random)
            };
            for (GradedRow { row, detected }, &first) in
                control.share(width, build).await.into_iter().zip(&waiting)
            {
                detected.iter().for_each(|&id| is_live[id] = false);
                assert!(!is_live[first], "a row detects the fault that it was started with");
                rows.push(row);
            }
            let before = waiting.len();
            waiting.retain(|&id| is_live[id]);
            if promises_a_long_test(waiting.len(), before - waiting.len()) {
                least_width = 2;
            }
        }
        // Only a stopped run has faults left, and their witnesses will do.
        let mut spare: Vec<_> =
            waiting.iter().filter_map(|&id| self.classified.witnesses[id]).collect();
        spare.sort_by_key(|witness| (witness.block, witness.lane));
        spare.dedup_by_key(|witness| (witness.block, witness.lane));
        rows.extend(spare.into_iter().map(|witness| self.classified.row(witness)));
        rows
    }
}
