//! Candidates for the next rows of a sequence, tried side by side on a sample of the faults.
//!
//! Each candidate has a word of lanes: 63 faulty circuits, and the good one in the top bit.

use super::{Circuit, Machines, Simulator, splat};
use crate::netlist::{Logic, Vectors};
use crate::sim::lanes::{Lanes, Ternary, Values, Wide};
use multiversion::multiversion;

/// What a candidate did to the sampled faults.
#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    pub detected: usize,
    /// The rows up to its last detection.
    pub useful_rows: usize,
    /// The undetected faults that it left in a flip-flop.
    pub stored: usize,
    /// The good flip-flops that it left known.
    pub known: usize,
}

struct Batch {
    machines: Machines<Wide>,
    start: Vec<Ternary<Wide>>,
    faulty: Wide,
}

pub struct Trials<'a> {
    circuit: &'a Circuit<'a>,
    batches: Vec<Batch>,
}

impl<'a> Trials<'a> {
    pub const CANDIDATES: usize = Wide::WORDS;
    pub const FAULTS_PER_BATCH: usize = 63;

    /// Every candidate starts where `simulator` stands. `sample` holds positions of its live
    /// faults.
    pub fn new(simulator: &Simulator<'a>, sample: &[usize]) -> Self {
        let circuit = simulator.circuit();
        let in_each_word = |bits: u64| Wide::from_words(|_| bits);
        let batch = |sample: &[usize]| {
            let lanes = sample.iter().zip(0..).map(|(&fault, bit)| (fault, in_each_word(1 << bit)));
            let mut machines = Machines::new(
                circuit,
                lanes.clone().map(|(fault, lanes)| (simulator.faults()[fault], lanes)),
            );
            machines.set_state(simulator.good_state());
            for (fault, lanes) in lanes {
                simulator
                    .differences(fault)
                    .iter()
                    .for_each(|&(flop, value)| machines.set_flop_in(flop as usize, lanes, value));
            }
            let start = (0..circuit.flops()).map(|flop| machines.flop(flop)).collect();
            Batch { machines, start, faulty: in_each_word((1 << sample.len()) - 1) }
        };
        Self { circuit, batches: sample.chunks(Self::FAULTS_PER_BATCH).map(batch).collect() }
    }

    pub fn batches(&self) -> usize {
        self.batches.len()
    }

    /// Adds one batch's results to the scores of up to `CANDIDATES` candidates of one length, and
    /// returns the work.
    pub fn run(&mut self, batch: usize, candidates: &[Vectors], scores: &mut [Score]) -> u64 {
        run(self.circuit, &mut self.batches[batch], candidates, scores)
    }
}

/// Each word's good value, in all of its lanes.
#[inline(always)]
fn good(values: Ternary<Wide>) -> Ternary<Wide> {
    let spread = |rail: Wide| Wide::from_words(|word| (rail.0[word] as i64 >> 63) as u64);
    Ternary { zeros: spread(values.zeros), ones: spread(values.ones) }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+bmi1+popcnt", "x86_64+avx2+bmi1+popcnt"))]
fn run(circuit: &Circuit, batch: &mut Batch, candidates: &[Vectors], scores: &mut [Score]) -> u64 {
    let Batch { machines, start, faulty } = batch;
    start.iter().enumerate().for_each(|(flop, &value)| machines.set_flop(flop, value));
    let (rows, mut open) = (candidates[0].len(), *faulty);
    let mut upcoming = vec![splat::<Wide>(Logic::X); circuit.inputs()];
    for row in 0..rows {
        for (input, upcoming) in upcoming.iter_mut().enumerate() {
            if row % 64 == 0 {
                let rail = |rail: usize| {
                    Wide::from_words(|word| {
                        candidates.get(word).map_or(0, |rows| rows.word(row / 64, input)[rail])
                    })
                };
                *upcoming = Ternary { zeros: rail(0), ones: rail(1) };
            }
            let now = |rail: Wide| {
                Wide::from_words(|word| (rail.0[word] >> (row % 64) & 1).wrapping_neg())
            };
            machines
                .set_input(input, Ternary { zeros: now(upcoming.zeros), ones: now(upcoming.ones) });
        }
        machines.step();
        let mut detected = Wide::NONE;
        for &output in &circuit.observed {
            detected = detected | good(machines.output(output)).opposes(machines.output(output));
        }
        if (detected & open).any() {
            for (score, found) in
                scores.iter_mut().zip((detected & open).0).filter(|(_, found)| *found != 0)
            {
                score.detected += found.count_ones() as usize;
                score.useful_rows = score.useful_rows.max(row + 1);
            }
            open = open & !detected;
        }
    }
    let (mut stored, mut known) = (Wide::NONE, [0; Wide::WORDS]);
    for flop in 0..circuit.flops() {
        let values = machines.flop(flop);
        stored = stored | good(values).opposes(values);
        known
            .iter_mut()
            .zip(values.known().0)
            .for_each(|(known, word)| *known += (word >> 63) as usize);
    }
    for (word, score) in scores.iter_mut().enumerate() {
        score.stored += (stored & open).0[word].count_ones() as usize;
        score.known = known[word];
    }
    rows as u64 * (machines.cost() + (circuit.inputs() + circuit.observed.len()) as u64)
}
