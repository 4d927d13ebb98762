//! The checkpoint at the end of a program: the last cycle before the processor fetches what comes
//! next.

use super::Search;
use crate::cpu::{Batch, Trials};
use crate::cpu::{Call, FaultyProcessors, Image, Run, Watch};
use crate::random::Random;

pub struct Front {
    /// Its image still lacks the end.
    pub run: Run,
    /// The faults that the program misses.
    batch: Batch,
}

impl Front {
    pub fn left(&self) -> usize {
        self.batch.len()
    }

    /// Trials on at most `groups` of the batch's groups.
    pub fn trials<'t, 'a>(
        &self,
        target: &'t FaultyProcessors<'a>,
        groups: usize,
        random: &mut Random,
    ) -> Trials<'t, 'a> {
        let mut chosen: Vec<_> = self.batch.groups.iter().collect();
        random.shuffle(&mut chosen);
        Trials::new(
            target,
            Batch { groups: chosen.into_iter().take(groups).cloned().collect(), ..self.batch },
        )
    }
}

impl Search<'_, '_> {
    /// Simulates `program` from reset.
    pub(super) async fn front(
        &mut self,
        target: &FaultyProcessors<'_>,
        program: &[Call],
    ) -> Option<Front> {
        // Any group is then a fair sample.
        let mut faults = target.open();
        self.random.shuffle(&mut faults);
        let run = self.reference.start(Image::open(self.processor, &[]).ok()?, Watch::Brief);
        let mut front = Front { run, batch: Batch::new(target, &faults) };
        self.commit(target, &mut front, program, Watch::Full).await.then_some(front)
    }

    /// Moves the checkpoint past `calls`, unless the program would then be no test.
    pub(super) async fn commit(
        &mut self,
        target: &FaultyProcessors<'_>,
        front: &mut Front,
        calls: &[Call],
        watch: Watch,
    ) -> bool {
        let mut open = front.run.image.clone();
        let closed =
            open.extend(self.processor, calls).and_then(|()| open.clone().closed(self.processor));
        let Ok(closed) = closed else { return false };
        let mut whole = front.run.clone();
        (whole.image, whole.watch) = (closed.clone(), watch);
        self.reference.advance(vec![&mut whole], u32::MAX, &mut self.work).await;
        if !whole.is_test() {
            return false;
        }
        let cycle = whole.entered.get(open.starts.len()).copied().unwrap_or(0).max(front.run.cycle);
        let cycle = cycle.min(whole.stores[whole.stores.len() - 1].cycle);
        front.run.image = closed;
        self.reference.advance(vec![&mut front.run], cycle, &mut self.work).await;
        front.run.image = open;

        front.batch.advance(target, &whole, cycle, &mut self.work).await;
        let mut is_detected = vec![false; target.untestable.len()];
        for detection in front.batch.clone().advance(target, &whole, u32::MAX, &mut self.work).await
        {
            is_detected[detection.fault as usize] = true;
        }
        front.batch.dismiss(|fault| is_detected[fault as usize]);
        true
    }

    /// The fault-free run of each candidate after the checkpoint, if it is a test.
    pub(super) async fn continuations(
        &mut self,
        front: &Front,
        candidates: &[Vec<Call>],
        toggles: bool,
    ) -> Vec<Option<Run>> {
        self.evaluations += candidates.len();
        let continued = |calls: &Vec<Call>| {
            let mut run = front.run.clone();
            run.image = self.completed(std::mem::take(&mut run.image), calls)?;
            run.toggles = toggles.then_some(0);
            Some(run)
        };
        let mut runs: Vec<Option<Run>> = candidates.iter().map(continued).collect();
        self.work.spend((candidates.len() * (2000 + 4 * front.run.image.len())) as u64).await;
        self.reference.advance(runs.iter_mut().flatten().collect(), u32::MAX, &mut self.work).await;
        runs.into_iter().map(|run| run.filter(Run::is_test)).collect()
    }
}
