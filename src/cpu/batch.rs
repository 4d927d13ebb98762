//! Any number of faulty processors in one cycle of one program. A clone is a checkpoint.

use super::group::{BLOCK, Block, Detection, FaultGroup};
use super::{FaultyProcessors, Run};
use crate::atpg::sequential::Work;

/// Over more cycles than this, dropping detected faults saves more than compiling anew costs.
const LONG_RUN: u32 = 400;

#[derive(Clone)]
pub struct Batch {
    pub groups: Vec<FaultGroup>,
    pub cycle: u32,
}

impl Batch {
    /// Before the first clock.
    pub fn new(target: &FaultyProcessors, faults: &[u32]) -> Self {
        let initial = target.board.initial_state(target.netlist);
        Self {
            groups: faults.chunks(64).map(|faults| FaultGroup::new(faults, &initial)).collect(),
            cycle: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.groups.iter().map(FaultGroup::len).sum()
    }

    pub fn dismiss(&mut self, is_dismissed: impl Fn(u32) -> bool) {
        self.groups.iter_mut().for_each(|group| group.dismiss(&is_dismissed));
        self.groups = FaultGroup::regroup(&self.groups);
    }

    /// Follows a finished run up to the cycle `until`, or to its deadline. Detected faults leave
    /// the batch.
    pub async fn advance(
        &mut self,
        target: &FaultyProcessors<'_>,
        run: &Run,
        until: u32,
        work: &mut Work<'_>,
    ) -> Vec<Detection> {
        let (first, until) = (self.cycle, until.min(run.deadline.unwrap_or(0)));
        let mut detections = Vec::new();
        while self.cycle < until {
            let stretch = if self.groups.len() > BLOCK {
                48 + (self.cycle - first) / 2
            } else {
                256 + self.cycle
            };
            let end = if until - self.cycle < 2 * stretch { until } else { self.cycle + stretch };
            for groups in self.groups.chunks_mut(BLOCK) {
                Block::new(target, groups).run(groups, &[run; BLOCK], self.cycle..end, work).await;
            }
            self.groups.iter_mut().for_each(|group| detections.append(&mut group.detections));
            self.groups = FaultGroup::regroup(&self.groups);
            self.cycle = end;
        }
        detections
    }
}

/// Tries many continuations of one checkpoint, eight at a time, on processors that are compiled
/// once.
pub struct Trials<'t, 'a> {
    target: &'t FaultyProcessors<'a>,
    batch: Batch,
    blocks: Vec<Option<Block<'a>>>,
}

impl<'t, 'a> Trials<'t, 'a> {
    pub fn new(target: &'t FaultyProcessors<'a>, batch: Batch) -> Self {
        Self { target, blocks: batch.groups.iter().map(|_| None).collect(), batch }
    }

    /// How many of the batch's faults each run detects.
    pub async fn count(&mut self, runs: &[&Run], work: &mut Work<'_>) -> Vec<usize> {
        let mut counts = vec![0; runs.len()];
        if self.blocks.len() > BLOCK
            && runs.iter().any(|run| run.cycle > self.batch.cycle + LONG_RUN)
        {
            for (count, run) in counts.iter_mut().zip(runs) {
                *count = self.batch.clone().advance(self.target, run, u32::MAX, work).await.len();
            }
            return counts;
        }
        for group in 0..self.blocks.len() {
            let tried = self.try_group(group, runs, work).await;
            counts.iter_mut().zip(tried).for_each(|(count, detections)| *count += detections.len());
        }
        counts
    }

    /// What each run detects in one group.
    pub async fn try_group(
        &mut self,
        index: usize,
        runs: &[&Run],
        work: &mut Work<'_>,
    ) -> Vec<Vec<Detection>> {
        let copies = |count: usize| vec![self.batch.groups[index].clone(); count];
        let block =
            self.blocks[index].get_or_insert_with(|| Block::new(self.target, &copies(BLOCK)));
        let mut detections = Vec::new();
        for runs in runs.chunks(BLOCK) {
            let mut groups = copies(runs.len());
            block.run(&mut groups, runs, self.batch.cycle..u32::MAX, work).await;
            detections.extend(groups.into_iter().map(|group| group.detections));
        }
        detections
    }
}
