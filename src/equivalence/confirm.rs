//! A trace counts as a difference only once the plain simulator shows it on the netlists themselves.

use super::miter::Replay;
use super::ports::Wiring;
use super::{Counterexample, DifferenceKind, Subject};
use crate::netlist::{Logic, Vectors};
use crate::sim::plain::Machine;

pub fn confirm(
    subjects: [&Subject; 2],
    wiring: &Wiring,
    initial: &[Vec<Logic>; 2],
    replay: Replay,
    is_shortest: bool,
) -> Option<Counterexample> {
    let netlists = subjects.map(|subject| subject.netlist);
    let second_rows = replay.stimuli.rows().map(|row| wiring.second_row(&row, Logic::from));
    let second_stimuli = Vectors::from_rows(netlists[1].inputs().len(), second_rows);
    let [ours, theirs] = [(0, &replay.stimuli), (1, &second_stimuli)].map(|(side, stimuli)| {
        let mut machine = Machine::new(netlists[side], initial[side].clone(), None);
        let rows = stimuli.rows().map(|row| machine.step(&row).outputs);
        Vectors::from_rows(netlists[side].outputs().len(), rows)
    });
    let last = ours.len().checked_sub(1)?;
    let kinds = wiring.outputs.iter().enumerate().filter_map(|(index, &[a, b])| {
        let [in_first, in_second] = replay.last[index];
        let kind = match (ours.get(last, a).known(), theirs.get(last, b).known()) {
            (Some(ours), Some(theirs)) if ours != theirs => DifferenceKind::Opposite,
            (Some(_), None) if in_second == Logic::X => DifferenceKind::Undefined,
            (Some(_), None) if in_second != in_first => DifferenceKind::PowerUp,
            (None, Some(_))
                if in_first == Logic::X && subjects[0].may_float.get(a) == Some(&true) =>
            {
                DifferenceKind::Driven
            }
            _ => return None,
        };
        Some((kind, a))
    });
    let (kind, bit) = kinds.min()?;
    let moved = |from: &Vectors, side: usize| {
        let mut moved = Vectors::unknown(netlists[1 - side].outputs().len(), from.len());
        for block in 0..from.len().div_ceil(64) {
            for pair in &wiring.outputs {
                moved.set_word(block, pair[1 - side], from.word(block, pair[side]));
            }
        }
        moved
    };
    let (second_expected, theirs) = (moved(&ours, 0), moved(&theirs, 1));
    let (stimuli, outputs) = (replay.stimuli, [ours, theirs]);
    Some(Counterexample {
        stimuli,
        second_stimuli,
        outputs,
        second_expected,
        bit,
        kind,
        is_shortest,
    })
}
