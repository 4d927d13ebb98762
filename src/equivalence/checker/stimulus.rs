//! Random simulation, which finds most differences long before a solver would.

use super::system::{System, Trace, word_of};
use crate::atpg::sequential::Work;
use crate::random::Random;
use crate::sat::aig::Edge;

/// The work of one node in one cycle.
pub const PER_NODE: u64 = 4;
const LONGEST_RUN: u64 = 1 << 17;
const MOST_TRACE_BITS: u64 = 1 << 26;

/// Input words for one run. In the upper lanes each input leans to a value of its own, or stays at
/// it: that keeps a reset off and an enable on for long enough to reach a counter's end.
pub struct Stimulus {
    random: Random,
    /// For each input: its favourite value, and the lanes in which it always has it.
    habits: Vec<[u64; 2]>,
}

impl Stimulus {
    pub fn new(system: &System, run: u64) -> Self {
        const STEADY: u64 = 0xffff << 48;
        const MIXED: u64 = 0xffff << 32;
        let mut random = Random::stream(1, run);
        let habit = |_| [random.bits(), STEADY | MIXED & random.bits()];
        let habits = system.inputs.iter().map(habit).collect();
        Self { random, habits }
    }

    pub fn next(&mut self, input: usize) -> u64 {
        const LEANING: u64 = 0xffff << 16;
        let [favourite, steady] = self.habits[input];
        let [often, a, b] = [(); 3].map(|()| self.random.bits());
        favourite ^ often & !steady & (!LEANING | a & b)
    }
}

/// Rows whose last makes `goal` true. Runs of three lengths share the `budget`.
pub async fn search(
    system: &System,
    goal: Edge,
    budget: u64,
    work: &mut Work<'_>,
) -> Option<Trace> {
    let cost = (system.len() + 2 * system.inputs.len()) as u64 * PER_NODE;
    let cycles = (budget / 3 / cost).max(8);
    let longest = LONGEST_RUN.min(MOST_TRACE_BITS / system.width.max(1) as u64).max(1);
    let lengths = if system.latches.is_empty() { [1; 3] } else { [32, 1024, LONGEST_RUN] };
    let lengths = lengths.map(|length| length.min(cycles).min(longest));
    let runs = lengths.into_iter().flat_map(|length| (0..cycles / length).map(move |_| length));
    let mut words = vec![0; system.len()];
    for (length, run) in runs.zip(budget..) {
        let (mut state, mut stimulus) = (system.first_state(), Stimulus::new(system, run));
        for cycle in 0..length {
            system.step(&mut state, |input| stimulus.next(input), &mut words);
            let lanes = word_of(&words, goal);
            if lanes != 0 {
                let (lane, mut again) = (lanes.trailing_zeros(), Stimulus::new(system, run));
                let row = |_| system.row(|input| again.next(input) >> lane & 1 == 1);
                return Some((0..=cycle).map(row).collect());
            }
            work.spend(cost).await;
            if work.control.is_stopped() {
                return None;
            }
        }
    }
    None
}
