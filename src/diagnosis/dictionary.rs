//! The fault dictionary of a test: where each fault makes it fail.

use super::Suspects;
use crate::control::{Control, Progress};
use crate::fault::Target;
use crate::netlist::Vectors;
use crate::sim::graph::Graph;
use crate::sim::lanes::{Wide, set_bits};
use crate::sim::plain::Machine;
use crate::sim::scan::{Dropping, FaultSites, simulate};
use rustc_hash::FxHashMap;

pub const MOST_FAILURES: usize = 8_000_000;

/// A row, and a position among the outputs and flip-flops.
pub type FailingBit = (u32, u32);

pub struct Dictionary {
    /// For each fault, ascending.
    pub failures: Vec<Vec<FailingBit>>,
}

pub enum Unfinished {
    TooLarge,
    Stopped,
}

impl Dictionary {
    pub async fn new(
        Suspects { netlist, faults, access, initial }: &Suspects<'_>,
        stimuli: &Vectors,
        control: &Control,
    ) -> Result<Self, Unfinished> {
        let (mut failures, mut count) = (vec![Vec::new(); faults.len()], 0);
        let go_on = async |count: usize, done: usize, total: usize| {
            let progress = Progress::new("Building the dictionary", done, total);
            match count > MOST_FAILURES {
                true => Err(Unfinished::TooLarge),
                false if control.checkpoint(progress).await.stops() => Err(Unfinished::Stopped),
                false => Ok(()),
            }
        };
        if let Some(initial) = initial {
            let mut good = Machine::new(netlist, initial.clone(), None);
            let good: Vec<_> = stimuli.rows().map(|row| good.step(&row).outputs).collect();
            for (index, &fault) in faults.iter().enumerate() {
                let mut machine = Machine::new(netlist, initial.clone(), Some(fault));
                for (row, inputs) in stimuli.rows().enumerate() {
                    let seen = machine.step(&inputs).outputs;
                    let fails =
                        |&at: &usize| access.observed[at] && good[row][at].opposes(seen[at]);
                    let bits = (0..seen.len()).filter(fails);
                    failures[index].extend(bits.map(|at| (row as u32, at as u32)));
                }
                count += failures[index].len();
                go_on(count, index, faults.len()).await?;
            }
            return Ok(Self { failures });
        }
        let targets: Vec<Target> = faults.iter().map(|&fault| fault.into()).collect();
        for position in (0..access.observed.len()).filter(|&at| access.observed[at]) {
            let graph = Graph::new(netlist, |at| at == position);
            let mut record = |fault: usize, first: usize, lanes: &Wide| {
                for lane in set_bits(&lanes.0) {
                    count += 1;
                    let bit = ((first + lane) as u32, position as u32);
                    failures[fault].extend((count <= MOST_FAILURES).then_some(bit));
                }
            };
            let sites = FaultSites::new(&graph, netlist, &targets);
            simulate(&graph, &sites, stimuli, Dropping::Keep, control, &mut record).await;
            go_on(count, position, access.observed.len()).await?;
        }
        failures.iter_mut().for_each(|bits| bits.sort_unstable());
        Ok(Self { failures })
    }

    /// The rows that detect a fault: its line of the fault table.
    pub fn rows(&self, fault: usize) -> Vec<u32> {
        self.failures[fault].chunk_by(|a, b| a.0 == b.0).map(|bits| bits[0].0).collect()
    }

    /// The rows without which some fault would be missed, ascending.
    pub fn essential_rows(&self) -> Vec<u32> {
        let only = |fault| Some(self.rows(fault)).filter(|rows| rows.len() == 1);
        let mut rows: Vec<u32> = (0..self.failures.len()).filter_map(only).flatten().collect();
        rows.sort_unstable();
        rows.dedup();
        rows
    }

    /// The groups of detected faults that fail in just the same bits.
    pub fn indistinguishable(&self) -> Vec<Vec<usize>> {
        let mut groups: FxHashMap<&[FailingBit], Vec<usize>> = FxHashMap::default();
        for (fault, bits) in self.failures.iter().enumerate().filter(|it| !it.1.is_empty()) {
            groups.entry(bits).or_default().push(fault);
        }
        let mut groups: Vec<_> = groups.into_values().filter(|group| group.len() > 1).collect();
        groups.sort_unstable();
        groups
    }
}
