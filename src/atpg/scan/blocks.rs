//! Fault simulation of whole blocks of rows, with the faults divided among the team.

use super::Bench;
use super::row::Row;
use crate::sim::lanes::{Lanes, Wide};

/// A slice cannot use the stems that another has simulated, so slices are long.
const LEAST_IN_A_SLICE: usize = 1000;
const MOST_SLICES: usize = 48;

impl Bench<'_> {
    /// Calls `found` for each of `chosen` that some of `lanes` detect, with what `describe` makes of those lanes.
    pub async fn detect_in_block<const WORDS: usize>(
        &mut self,
        (block, lanes): (&[Wide], Wide),
        chosen: &[u32],
        describe: impl Fn(&Wide) -> [u32; WORDS],
        mut found: impl FnMut(usize, &[u32]),
    ) {
        self.wide.load(block);
        let slices: Vec<&[u32]> = chosen.chunks(chosen.len().div_ceil(MOST_SLICES).max(LEAST_IN_A_SLICE)).collect();
        let detect = |slice: usize| {
            let mut message = Vec::new();
            self.wide.detect(&self.probes.list, slices[slice], lanes, &mut |id, lanes| {
                message.push(id);
                message.extend(describe(lanes));
            });
            message
        };
        for message in self.control.share(slices.len(), detect).await {
            message.chunks(1 + WORDS).for_each(|entry| found(entry[0] as usize, &entry[1..]));
        }
    }

    /// At most `Wide::COUNT` rows as a block, and the lanes that they take.
    pub fn block_of(&self, rows: &[Row]) -> (Vec<Wide>, Wide) {
        (Row::block(self.access.fixed.len(), &rows.iter().collect::<Vec<_>>()), Wide::below(rows.len()))
    }

    /// The first row that detects each target. Faults that are said to be untestable are simulated too.
    pub async fn first_rows(&mut self, rows: &[Row]) -> Vec<Option<u32>> {
        let targets = &self.probes.targets;
        let mut first_rows = vec![None; targets.len()];
        let mut live: Vec<u32> = self.probes.ids().collect();
        for (rows, start) in rows.chunks(Wide::COUNT).zip((0..).step_by(Wide::COUNT)) {
            let (block, lanes) = self.block_of(rows);
            let record = |id: usize, lane: &[u32]| first_rows[targets[id] as usize] = Some(start + lane[0]);
            self.detect_in_block((&block, lanes), &live, |lanes| [first_lane(lanes)], record).await;
            live.retain(|&id| first_rows[targets[id as usize] as usize].is_none());
        }
        first_rows
    }
}

pub fn first_lane(detecting: &Wide) -> u32 {
    detecting.first().expect("only detections are reported") as u32
}
