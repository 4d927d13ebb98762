//! Simulation of independent rows: combinational circuits, and sequential ones under full scan.

mod detector;
mod kernel;
mod sites;

pub use detector::Detector;
pub use kernel::Kernel;
pub use sites::{FaultId, FaultSites};

use super::graph::{Edge, Graph};
use super::lanes::{Binary, Lanes, Ternary, Values, Wide};
use crate::control::{Control, Progress};
use crate::netlist::Vectors;

impl<V: Values> Kernel<'_, V> {
    /// Loads as many rows as there are lanes, starting at that multiple of them, and returns the
    /// lanes in use.
    pub fn load_block(&mut self, stimuli: &Vectors, block: usize) -> V::Lanes {
        let first = block * V::Lanes::WORDS;
        let rail = |column: usize, rail: usize| {
            V::Lanes::from_words(|word| stimuli.word(first + word, column)[rail])
        };
        self.load(|column| V::from_rails(rail(column, 0), rail(column, 1)));
        V::Lanes::from_words(|word| stimuli.rows_in(first + word))
    }
}

fn is_binary(graph: &Graph, stimuli: &Vectors) -> bool {
    graph.unknowns().is_empty() && !stimuli.has_unknowns()
}

/// The fault-free outputs and next state for each row.
pub fn responses(graph: &Graph, stimuli: &Vectors) -> Vectors {
    let mut kernel = Kernel::<Ternary<u64>>::new(graph);
    let mut responses = Vectors::unknown(graph.taps().len(), stimuli.len());
    for block in 0..stimuli.len().div_ceil(64) {
        kernel.load_block(stimuli, block);
        for (column, &tap) in graph.taps().iter().enumerate() {
            let Ternary { zeros, ones } = kernel.value(Edge::to(tap));
            responses.set_word(block, column, [zeros, ones]);
        }
    }
    responses
}

/// What to do with a fault once a row has detected it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dropping {
    Drop,
    Keep,
}

/// Calls `found(target, first_row, lanes)` for each block of rows that detects a target.
pub async fn simulate(
    graph: &Graph,
    sites: &FaultSites,
    stimuli: &Vectors,
    dropping: Dropping,
    control: &Control,
    found: &mut dyn FnMut(usize, usize, &Wide),
) {
    if is_binary(graph, stimuli) {
        simulate_in::<Binary<Wide>>(graph, sites, stimuli, dropping, control, found).await;
    } else {
        simulate_in::<Ternary<Wide>>(graph, sites, stimuli, dropping, control, found).await;
    }
}

async fn simulate_in<V: Values<Lanes = Wide>>(
    graph: &Graph,
    sites: &FaultSites,
    stimuli: &Vectors,
    dropping: Dropping,
    control: &Control,
    found: &mut dyn FnMut(usize, usize, &Wide),
) {
    let mut kernel = Kernel::<V>::new(graph);
    let mut live: Vec<FaultId> = sites.ids().collect();
    let mut detected = vec![false; live.len()];
    for block in 0..stimuli.len().div_ceil(Wide::COUNT) {
        let lanes = kernel.load_block(stimuli, block);
        kernel.detect(&sites.list, &live, lanes, &mut |id, lanes| {
            detected[id] = true;
            found(sites.target(id), block * Wide::COUNT, lanes);
        });
        if dropping == Dropping::Drop {
            live.retain(|&id| !detected[id]);
        }
        let progress = Progress::new("Simulating faults", block * Wide::COUNT, stimuli.len());
        if live.is_empty() || control.checkpoint(progress).await.stops() {
            break;
        }
    }
}

/// The first row that detects each target.
pub async fn first_detections(
    graph: &Graph,
    sites: &FaultSites,
    stimuli: &Vectors,
    control: &Control,
) -> Vec<Option<u32>> {
    let mut first = vec![None; sites.list.len()];
    let mut record = |target: usize, row: usize, lanes: &Wide| {
        first[target] = lanes.first().map(|lane| (row + lane) as u32)
    };
    simulate(graph, sites, stimuli, Dropping::Drop, control, &mut record).await;
    first
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fault::stuck_at::Lines;
    use crate::netlist::Logic;
    use crate::random::Random;
    use crate::sim::{lanes::set_bits, plain};
    use crate::testing::{Shape, random_netlist};

    #[test]
    fn every_row_and_fault_agrees_with_plain_simulation() {
        for seed in 0..120 {
            let shape = Shape {
                gates: 30,
                constants: seed % 2 == 0,
                unknowns: seed % 3 == 0,
                ..Shape::default()
            };
            let netlist = random_netlist(seed, shape);
            let mut random = Random::new(seed);
            let mut stimuli = Vectors::random(
                netlist.source_count(),
                if seed == 1 { 600 } else { 70 },
                &mut random,
            );
            for row in (0..stimuli.len()).filter(|_| seed % 5 == 0) {
                stimuli.set(row, random.below(stimuli.width()), Logic::X);
            }
            let faults = Lines::new(&netlist).uncollapsed().collect::<Vec<_>>();
            let graph = Graph::new(&netlist, |_| true);
            let sites = FaultSites::new(
                &graph,
                &netlist,
                &faults.iter().map(|&fault| fault.into()).collect::<Vec<_>>(),
            );
            let mut rows = vec![Vec::new(); faults.len()];
            let mut record = |fault: usize, first: usize, lanes: &Wide| {
                rows[fault].extend(set_bits(&lanes.0).map(|lane| first + lane))
            };
            Control::run(async |control| {
                simulate(&graph, &sites, &stimuli, Dropping::Keep, control, &mut record).await
            });

            let good = plain::scan_responses(&netlist, &stimuli, None);
            assert_eq!(responses(&graph, &stimuli), good);
            for (&fault, rows) in faults.iter().zip(rows) {
                let faulty = plain::scan_responses(&netlist, &stimuli, Some(fault));
                let expected: Vec<_> = (0..stimuli.len())
                    .filter(|&row| plain::differ(&good.row(row), &faulty.row(row)))
                    .collect();
                assert_eq!(rows, expected, "seed {seed}, {fault:?}");
            }
        }
    }
}
