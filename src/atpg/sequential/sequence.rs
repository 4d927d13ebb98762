use super::{UnitUnderTest, Work};
use crate::fault::Fault;
use crate::netlist::{Logic, Vectors};
use crate::sim::sequential::Simulator;
use std::ops::Range;

/// Rows from the initial state on, and a simulator that has been through exactly these.
#[derive(Clone)]
pub struct Sequence<'a> {
    pub stimuli: Vectors,
    pub simulator: Simulator<'a>,
    legal: Option<usize>,
}

impl<'a> Sequence<'a> {
    pub fn new(uut: &'a UnitUnderTest, faults: &'a [Fault]) -> Self {
        Self {
            stimuli: Vectors::new(uut.circuit.inputs()),
            simulator: Simulator::new(&uut.circuit, faults, &uut.initial),
            legal: uut.legal,
        }
    }

    pub fn len(&self) -> usize {
        self.stimuli.len()
    }

    /// Appends `rows` of `source` or, if the user stops it, the first of them. Illegal rows are
    /// left out.
    pub async fn extend(&mut self, source: &Vectors, rows: Range<usize>, work: &mut Work<'_>) {
        let Some(legal) = self.legal else { return self.apply(source, rows, work).await };
        let offered = Vectors::from_rows(source.width(), rows.map(|row| source.row(row)));
        let responses = self.simulator.circuit().responses(self.simulator.good_state(), &offered);
        let kept = (0..offered.len()).filter(|&row| responses.get(row, legal) == Logic::One);
        let kept = Vectors::from_rows(source.width(), kept.map(|row| offered.row(row)));
        self.apply(&kept, 0..kept.len(), work).await;
    }

    async fn apply(&mut self, source: &Vectors, rows: Range<usize>, work: &mut Work<'_>) {
        let applied = work.simulate(&mut self.simulator, source, rows.clone()).await;
        rows.take(applied).for_each(|row| self.stimuli.push(&source.row(row)));
    }

    /// Appends `count` rows that `draw` gives, or fewer if it gives no more that are legal.
    pub async fn append_drawn(
        &mut self,
        count: usize,
        mut draw: impl FnMut(usize) -> Vectors,
        work: &mut Work<'_>,
    ) {
        const PATIENCE: usize = 200;
        let (end, mut failures) = (self.len() + count, 0);
        while self.len() < end && failures < PATIENCE && !work.control.is_stopped() {
            let before = self.len();
            self.append(&draw(end - before), work).await;
            failures = if self.len() == before { failures + 1 } else { 0 };
        }
    }

    pub async fn append(&mut self, source: &Vectors, work: &mut Work<'_>) {
        self.extend(source, 0..source.len(), work).await;
    }
}
