use super::{Bench, Work};
use crate::fault::Fault;
use crate::netlist::Vectors;
use crate::sim::sequential::Simulator;
use std::ops::Range;

/// Rows from the initial state on, and a simulator that has been through exactly these.
#[derive(Clone)]
pub struct Sequence<'a> {
    pub stimuli: Vectors,
    pub simulator: Simulator<'a>,
}

impl<'a> Sequence<'a> {
    pub fn new(bench: &'a Bench, faults: &'a [Fault]) -> Self {
        Self {
            stimuli: Vectors::new(bench.circuit.inputs()),
            simulator: Simulator::new(&bench.circuit, faults, &bench.initial),
        }
    }

    pub fn len(&self) -> usize {
        self.stimuli.len()
    }

    /// Appends `rows` of `source` or, if the user stops it, the first of them.
    pub async fn extend(&mut self, source: &Vectors, rows: Range<usize>, work: &mut Work<'_>) {
        let applied = work.simulate(&mut self.simulator, source, rows.clone()).await;
        rows.take(applied).for_each(|row| self.stimuli.push(&source.row(row)));
    }

    pub async fn append(&mut self, source: &Vectors, work: &mut Work<'_>) {
        self.extend(source, 0..source.len(), work).await;
    }
}
