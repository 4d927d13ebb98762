//! Where a comparison starts: the flip-flops' values at power-up, and the reset that follows.

use super::ports::Wiring;
use super::{Options, PowerUp, Subject};
use crate::formats::matching::by_name;
use crate::netlist::{Init, Logic, Netlist, values};
use crate::sim::plain::Machine;
use crate::source::Diagnostic;

const MOST_RESET_ROWS: usize = 32;

/// Rows that come before the compared ones.
#[derive(Clone, Default)]
pub struct Reset {
    /// The reset inputs, by their places in a row, each with its active level.
    pub inputs: Vec<(usize, bool)>,
    /// The clocks that have a column, which a synchronous reset needs.
    pub clocks: Vec<usize>,
    pub rows: usize,
}

impl Reset {
    /// `held` with the reset active.
    pub fn row(&self, held: &[Logic]) -> Vec<Logic> {
        let mut row = held.to_vec();
        let clocks = self.clocks.iter().map(|&clock| (clock, true));
        for (input, level) in self.inputs.iter().copied().chain(clocks) {
            row[input] = held[input].known().unwrap_or(level).into();
        }
        row
    }
}

/// What a flip-flop holds at power-up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum First {
    Value(Logic),
    /// Either value, the same for all flip-flops with this number.
    Free(usize),
}

pub type Firsts = [Vec<First>; 2];

pub fn initial_state(subject: &Subject, power_up: PowerUp) -> Vec<Logic> {
    let init = if power_up == PowerUp::Unknown { Init::Unknown } else { Init::Declared };
    let zeroed = |value: Logic| match (value, power_up) {
        (Logic::X, PowerUp::Zero) => Logic::Zero,
        _ => value,
    };
    subject.netlist.initial_state(init).into_iter().map(zeroed).collect()
}

/// Both designs as three-valued simulation starts them.
pub fn as_simulated(initial: &[Vec<Logic>; 2]) -> Firsts {
    initial.each_ref().map(|state| state.iter().map(|&value| First::Value(value)).collect())
}

/// The first design as it is simulated, and the second in any state that it may power up in.
pub fn independent(initial: &[Vec<Logic>; 2]) -> Firsts {
    let [first, _] = as_simulated(initial);
    [first, free(&initial[1], 0)]
}

fn free(state: &[Logic], offset: usize) -> Vec<First> {
    let first = |(flop, &value): (usize, &Logic)| match value {
        Logic::X => First::Free(offset + flop),
        _ => First::Value(value),
    };
    state.iter().enumerate().map(first).collect()
}

/// Flip-flops without a first value start as their counterparts do. The second design takes a known
/// value from the first only if it `borrows`.
pub fn alike(subjects: [&Subject; 2], initial: &[Vec<Logic>; 2], borrows: bool) -> Firsts {
    let mut firsts = [free(&initial[0], 0), free(&initial[1], initial[0].len())];
    for [a, b] in counterparts(subjects) {
        match (initial[0][a], initial[1][b]) {
            (Logic::X, _) => firsts[0][a] = firsts[1][b],
            (_, Logic::X) if borrows => firsts[1][b] = firsts[0][a],
            _ => {}
        }
    }
    firsts
}

/// Flip-flops of one name, and then the rest in their order if they are equally many. A wrong guess
/// only makes a proof fail.
fn counterparts(subjects: [&Subject; 2]) -> Vec<[usize; 2]> {
    let netlists = subjects.map(|subject| subject.netlist);
    let mut pairs =
        by_name(netlists.map(|it| it.flops().map(|flop| it.node_name(flop)).enumerate().collect()));
    let [ours, theirs] = [0, 1].map(|side| {
        let mut is_paired = vec![false; netlists[side].flops().len()];
        pairs.iter().for_each(|pair| is_paired[pair[side]] = true);
        (0..is_paired.len()).filter(|&flop| !is_paired[flop]).collect::<Vec<_>>()
    });
    if ours.len() == theirs.len() {
        pairs.extend(ours.into_iter().zip(theirs).map(<[usize; 2]>::from));
    }
    pairs
}

/// The reset that the user names, that either source shows, or that a netlist's names suggest. It
/// lasts for as long as it makes further flip-flops known.
pub fn find_reset(
    subjects: [&Subject; 2],
    wiring: &Wiring,
    options: &Options,
) -> Result<Option<Reset>, Diagnostic> {
    let clocks = (0..2).flat_map(|side| {
        subjects[side].clock_columns.iter().filter_map(move |&input| wiring.column(side, input))
    });
    let mut reset = Reset { inputs: Vec::new(), clocks: clocks.collect(), rows: 0 };
    for (name, value) in &options.reset {
        let port = values::find_column(subjects[0].netlist.input_ports(), name, "input")?;
        let bits = values::parse(value, name, port.bits.len(), port.signed)?;
        reset.inputs.extend(port.bits.zip(bits).filter_map(|(bit, it)| Some((bit, it.known()?))));
    }
    let is_free = |input: &(usize, bool)| wiring.held[input.0] == Logic::X;
    let declared = (0..2).map(|side| (side, subjects[side].resets.clone()));
    let likely = (0..2).map(|side| (side, likely_resets(subjects[side].netlist)));
    let mut sources = declared.chain(likely);
    while reset.inputs.is_empty() {
        let Some((side, resets)) = sources.next() else { return Ok(None) };
        let placed = |(input, level)| Some((wiring.column(side, input)?, level));
        reset.inputs.extend(resets.into_iter().filter_map(placed).filter(is_free));
    }
    let row = reset.row(&wiring.held);
    let rows = [row.clone(), wiring.second_row(&row, Logic::from)].into_iter().zip(subjects);
    reset.rows = rows.map(|(row, it)| settling(it.netlist, &row).1).fold(1, usize::max);
    Ok(Some(reset))
}

/// The inputs that are named as resets, each with the level that makes more flip-flops known.
pub fn likely_resets(netlist: &Netlist) -> Vec<(usize, bool)> {
    let named = netlist.inputs().filter(|&input| is_named_as_reset(netlist.node_name(input)));
    let with_level = |input: usize| {
        let [low, high] = [Logic::Zero, Logic::One].map(|level| {
            let mut row = vec![Logic::X; netlist.inputs().len()];
            row[input] = level;
            settling(netlist, &row).0
        });
        (low != high).then_some((input, high > low))
    };
    named.filter_map(|input| with_level(input.index())).collect()
}

fn is_named_as_reset(name: &str) -> bool {
    let name = name.to_lowercase();
    let is_other_word =
        ["first", "burst", "worst", "preset", "["].iter().any(|it| name.contains(it));
    ["reset", "rst", "clr", "clear"].iter().any(|word| name.contains(word)) && !is_other_word
}

/// How many flip-flops become known while `row` is repeated, and after how many rows.
fn settling(netlist: &Netlist, row: &[Logic]) -> (usize, usize) {
    let (mut machine, mut most) =
        (Machine::new(netlist, netlist.initial_state(Init::Unknown), None), 0);
    for length in 0..MOST_RESET_ROWS {
        machine.step(row);
        let known = machine.state.iter().filter(|&&value| value != Logic::X).count();
        if known == most {
            return (most, length);
        }
        most = known;
    }
    (most, MOST_RESET_ROWS)
}
