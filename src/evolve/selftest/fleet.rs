//! Any number of faulty processors in one cycle of one program. A clone is a checkpoint.

use super::squad::{BLOCK, Block, Detection, Squad};
use super::{Run, Target};
use crate::atpg::sequential::Work;

/// Over more cycles than this, dropping detected faults saves more than compiling anew costs.
const LONG_RUN: u32 = 400;

#[derive(Clone)]
pub struct Fleet {
    pub squads: Vec<Squad>,
    pub cycle: u32,
}

impl Fleet {
    /// Before the first clock.
    pub fn new(target: &Target, faults: &[u32]) -> Self {
        let initial = target.board.initial_state(target.netlist);
        Self { squads: faults.chunks(64).map(|faults| Squad::new(faults, &initial)).collect(), cycle: 0 }
    }

    pub fn len(&self) -> usize {
        self.squads.iter().map(Squad::len).sum()
    }

    pub fn dismiss(&mut self, is_dismissed: impl Fn(u32) -> bool) {
        self.squads.iter_mut().for_each(|squad| squad.dismiss(&is_dismissed));
        self.squads = Squad::regroup(&self.squads);
    }

    /// Follows a finished run up to the cycle `until`, or to its deadline. Detected faults leave the fleet.
    pub async fn advance(&mut self, target: &Target<'_>, run: &Run, until: u32, work: &mut Work<'_>) -> Vec<Detection> {
        let (first, until) = (self.cycle, until.min(run.deadline.unwrap_or(0)));
        let mut detections = Vec::new();
        while self.cycle < until {
            let stretch = if self.squads.len() > BLOCK { 48 + (self.cycle - first) / 2 } else { 256 + self.cycle };
            let end = if until - self.cycle < 2 * stretch { until } else { self.cycle + stretch };
            for squads in self.squads.chunks_mut(BLOCK) {
                Block::new(target, squads).run(squads, &[run; BLOCK], self.cycle..end, work).await;
            }
            self.squads.iter_mut().for_each(|squad| detections.append(&mut squad.detections));
            self.squads = Squad::regroup(&self.squads);
            self.cycle = end;
        }
        detections
    }
}

/// Tries many continuations of one checkpoint, eight at a time, on processors that are compiled once.
pub struct Trials<'t, 'a> {
    target: &'t Target<'a>,
    fleet: Fleet,
    blocks: Vec<Option<Block<'a>>>,
}

impl<'t, 'a> Trials<'t, 'a> {
    pub fn new(target: &'t Target<'a>, fleet: Fleet) -> Self {
        Self { target, blocks: fleet.squads.iter().map(|_| None).collect(), fleet }
    }

    /// How many of the fleet's faults each run detects.
    pub async fn count(&mut self, runs: &[&Run], work: &mut Work<'_>) -> Vec<usize> {
        let mut counts = vec![0; runs.len()];
        if self.blocks.len() > BLOCK && runs.iter().any(|run| run.cycle > self.fleet.cycle + LONG_RUN) {
            for (count, run) in counts.iter_mut().zip(runs) {
                *count = self.fleet.clone().advance(self.target, run, u32::MAX, work).await.len();
            }
            return counts;
        }
        for squad in 0..self.blocks.len() {
            let tried = self.try_squad(squad, runs, work).await;
            counts.iter_mut().zip(tried).for_each(|(count, detections)| *count += detections.len());
        }
        counts
    }

    /// What each run detects in one squad.
    pub async fn try_squad(&mut self, index: usize, runs: &[&Run], work: &mut Work<'_>) -> Vec<Vec<Detection>> {
        let copies = |count: usize| vec![self.fleet.squads[index].clone(); count];
        let block = self.blocks[index].get_or_insert_with(|| Block::new(self.target, &copies(BLOCK)));
        let mut detections = Vec::new();
        for runs in runs.chunks(BLOCK) {
            let mut squads = copies(runs.len());
            block.run(&mut squads, runs, self.fleet.cycle..u32::MAX, work).await;
            detections.extend(squads.into_iter().map(|squad| squad.detections));
        }
        detections
    }
}
