//! Both designs side by side on the same inputs, as one two-valued machine.
//!
//! A net that can be X has two rails. The reset is not part of a trace: it is unrolled into the
//! first state, whose free choices are further inputs that count only in the first cycle.

use super::checker::{Latch, System, Trace, in_all_lanes, word_of};
use super::ports::Wiring;
use super::start::{First, Firsts, Reset};
use super::{InputRange, Subject};
use crate::netlist::{Gate, Init, Logic, Netlist, Vectors};
use crate::sat::aig::{Aig, Edge, Rails};
use rustc_hash::FxHashMap;

pub struct Miter {
    pub system: System,
    /// For each compared pair of outputs, its two values.
    pub outputs: Vec<[Rails; 2]>,
    /// Whether this row counts. One that does not changes no state.
    pub legal: Edge,
    /// Whether all flip-flops of the first design that reach an output are known.
    pub settled: Edge,
    /// Whether they are so in the first compared row, whatever went before.
    pub starts_settled: bool,
    /// The rows of the reset, and then the present one.
    applied: Vec<Vec<Edge>>,
}

/// What the miter shows of a trace.
pub struct Replay {
    /// The reset and then the legal rows.
    pub stimuli: Vectors,
    /// `outputs` in the last row.
    pub last: Vec<[Logic; 2]>,
}

pub fn is_known(aig: &mut Aig, rails: Rails) -> Edge {
    aig.or(rails.zero, rails.one)
}

fn select(aig: &mut Aig, condition: Edge, then: Edge, otherwise: Edge) -> Edge {
    let (then, otherwise) = (aig.and(condition, then), aig.and(!condition, otherwise));
    aig.or(then, otherwise)
}

impl Miter {
    /// With a `monitor`, only the rows that it allows count.
    pub fn new(
        subjects: [&Subject; 2],
        wiring: &Wiring,
        firsts: &Firsts,
        reset: &Reset,
        monitor: Option<&Netlist>,
    ) -> Self {
        let mut system = System::new();
        let mut choices = FxHashMap::default();
        let mut states: Vec<Vec<Rails>> = Vec::new();
        for firsts in firsts {
            let rails = firsts.iter().map(|&first| match first {
                First::Value(value) => Rails::constant(value),
                First::Free(it) => {
                    Rails::binary(*choices.entry(it).or_insert_with(|| system.input()))
                }
            });
            states.push(rails.collect());
        }
        let netlists: Vec<&Netlist> = subjects.iter().map(|it| it.netlist).chain(monitor).collect();
        let declared = monitor.map(|it| it.initial_state(Init::Declared));
        states.extend(declared.map(|state| state.into_iter().map(Rails::constant).collect()));
        let circuits = Circuits { netlists, wiring };

        let (mut applied, mut was_legal) = (Vec::new(), Edge::TRUE);
        for _ in 0..reset.rows {
            let row = row(&mut system, &reset.row(&wiring.held), &subjects[0].ranges);
            let cycle = circuits.cycle(&mut system.aig, &row, &states);
            was_legal = system.aig.and(was_legal, cycle.legal());
            states = cycle.next;
            applied.push(row);
        }
        let watched = watched_flops(subjects[0].netlist, wiring);
        let starts_settled = watched.iter().all(|&flop| states[0][flop].is_binary());

        let mut store = Store::new(&mut system);
        let mut cells = Vec::new();
        for (netlist, state) in circuits.netlists.iter().zip(&mut states) {
            let may_be_unknown = may_be_unknown(netlist, state);
            let own = state.iter_mut().zip(may_be_unknown).map(|(rails, may_be_unknown)| {
                let known = is_known(&mut system.aig, *rails);
                let known = may_be_unknown.then(|| store.cell(&mut system, known));
                let value = store.cell(&mut system, rails.one);
                let known_now = known.map_or(Edge::TRUE, |cell| cell.now);
                let [zero, one] = [!value.now, value.now].map(|it| system.aig.and(known_now, it));
                *rails = Rails { zero, one };
                (value, known)
            });
            cells.push(own.collect::<Vec<_>>());
        }
        let reset_was_legal = store.cell(&mut system, was_legal);
        reset_was_legal.load(&mut system, Edge::TRUE, reset_was_legal.now);

        let row = row(&mut system, &wiring.held, &subjects[0].ranges);
        let cycle = circuits.cycle(&mut system.aig, &row, &states);
        applied.push(row);
        let kept = if was_legal == Edge::TRUE { was_legal } else { reset_was_legal.now };
        let legal = system.aig.and(kept, cycle.legal());
        for (&(value, known), &next) in cells.iter().flatten().zip(cycle.next.iter().flatten()) {
            value.load(&mut system, legal, next.one);
            let next = is_known(&mut system.aig, next);
            known.into_iter().for_each(|cell| cell.load(&mut system, legal, next));
        }
        let known = watched.iter().filter_map(|&flop| cells[0][flop].1);
        let settled = known.fold(legal, |all, cell| system.aig.and(all, cell.now));
        let pair = |&[a, b]: &[usize; 2]| [cycle.outputs[0][a], cycle.outputs[1][b]];
        let outputs = wiring.outputs.iter().map(pair).collect();
        Self { system, outputs, legal, settled, starts_settled, applied }
    }

    /// True in a legal row in which `holds` of some pair of outputs, given by its index.
    pub fn any_output(&mut self, holds: impl Fn(&mut Aig, usize, [Rails; 2]) -> Edge) -> Edge {
        let aig = &mut self.system.aig;
        let mut terms: Vec<Edge> =
            self.outputs.iter().enumerate().map(|(index, &pair)| holds(aig, index, pair)).collect();
        while terms.len() > 1 {
            terms = terms.chunks(2).map(|two| aig.or(two[0], two[two.len() - 1])).collect();
        }
        aig.and(self.legal, terms.pop().unwrap_or(Edge::FALSE))
    }

    pub fn replay(&self, trace: &Trace) -> Replay {
        let (mut state, mut words) = (self.system.first_state(), vec![0; self.system.len()]);
        let (present, reset) = self.applied.split_last().expect("there is a present row");
        let mut stimuli = Vectors::new(present.len());
        let is_true = |words: &[u64], edge: Edge| word_of(words, edge) != 0;
        for (index, row) in trace.iter().enumerate() {
            self.system.step(&mut state, |input| in_all_lanes(row[input]), &mut words);
            let before = reset.iter().filter(|_| index == 0);
            for edges in before.chain(is_true(&words, self.legal).then_some(present)) {
                let row: Vec<Logic> = edges.iter().map(|&it| is_true(&words, it).into()).collect();
                stimuli.push(&row);
            }
        }
        let value = |rails: Rails| match [rails.zero, rails.one].map(|it| is_true(&words, it)) {
            [false, false] => Logic::X,
            [_, one] => one.into(),
        };
        Replay { stimuli, last: self.outputs.iter().map(|pair| pair.map(value)).collect() }
    }
}

/// The two designs, and perhaps the monitor.
struct Circuits<'a> {
    netlists: Vec<&'a Netlist>,
    wiring: &'a Wiring,
}

/// For each circuit.
struct Cycle {
    outputs: Vec<Vec<Rails>>,
    next: Vec<Vec<Rails>>,
}

impl Cycle {
    fn legal(&self) -> Edge {
        self.outputs.get(2).and_then(|outputs| outputs.last()).map_or(Edge::TRUE, |it| !it.zero)
    }
}

impl Circuits<'_> {
    fn cycle(&self, aig: &mut Aig, row: &[Edge], states: &[Vec<Rails>]) -> Cycle {
        let second = self.wiring.second_row(row, |value| Edge::FALSE.invert_if(value));
        let mut cycle = Cycle { outputs: Vec::new(), next: Vec::new() };
        for ((netlist, state), inputs) in self.netlists.iter().zip(states).zip([row, &second, row])
        {
            let sources = inputs.iter().map(|&it| Rails::binary(it)).chain(state.iter().copied());
            let values = aig.settle(netlist, sources.collect());
            cycle.outputs.push(netlist.outputs().iter().map(|it| values[it.index()]).collect());
            cycle
                .next
                .push(netlist.flops().map(|it| values[netlist.next_state(it).index()]).collect());
        }
        cycle
    }
}

/// Latches that may start at a function of the first cycle's inputs.
struct Store {
    started: Edge,
}

#[derive(Clone, Copy)]
struct Cell {
    latch: usize,
    now: Edge,
}

impl Store {
    fn new(system: &mut System) -> Self {
        let started = system.aig.source();
        system.latches.push(Latch { now: started, next: Edge::TRUE, first: false });
        Self { started }
    }

    fn cell(&mut self, system: &mut System, first: Edge) -> Cell {
        let (held, latch) = (system.aig.source(), system.latches.len());
        system.latches.push(Latch { now: held, next: held, first: first == Edge::TRUE });
        let is_constant = first.node() == Edge::FALSE.node();
        let now =
            if is_constant { held } else { select(&mut system.aig, self.started, held, first) };
        Cell { latch, now }
    }
}

impl Cell {
    fn load(self, system: &mut System, enable: Edge, next: Edge) {
        system.latches[self.latch].next = select(&mut system.aig, enable, next, self.now);
    }
}

/// A row of free inputs, but for those that are `held`, in which each number is within its range.
fn row(system: &mut System, held: &[Logic], ranges: &[InputRange]) -> Vec<Edge> {
    let mut edge = |value: &Logic| {
        value.known().map_or_else(|| system.input(), |value| Edge::FALSE.invert_if(value))
    };
    let mut row: Vec<Edge> = held.iter().map(&mut edge).collect();
    for InputRange { bits, low, high } in ranges {
        let (aig, number) = (&mut system.aig, &mut row[bits.clone()]);
        let bit_of = |bound: i64, place: usize| bound >> place.min(63) & 1 == 1;
        // From the least bit up: whether the number so far is beyond the bound.
        let mut beyond = |bound: i64, above: bool| {
            number.iter().rev().enumerate().fold(Edge::FALSE, |so_far, (place, &bit)| {
                let is_sign = *low < 0 && place + 1 == number.len();
                let passes = bit.invert_if(above == is_sign);
                if bit_of(bound, place) == (above != is_sign) {
                    aig.and(passes, so_far)
                } else {
                    aig.or(passes, so_far)
                }
            })
        };
        let (below, above) = (beyond(*low, false), beyond(*high, true));
        let is_outside = aig.or(below, above);
        for (place, bit) in number.iter_mut().rev().enumerate() {
            *bit = select(aig, is_outside, Edge::FALSE.invert_if(bit_of(*low, place)), *bit);
        }
    }
    row
}

/// For each flip-flop, whether an X of `state` or of a gate has a path to it.
fn may_be_unknown(netlist: &Netlist, state: &[Rails]) -> Vec<bool> {
    let flops = netlist.flops().zip(state).filter(|(_, it)| !it.is_binary()).map(|it| it.0);
    let gates = netlist.logic().filter(|&node| netlist.gate(node) == Gate::Unknown);
    let reached = netlist.reach(flops.chain(gates), |node| netlist.fanouts(node));
    netlist.flops().map(|flop| reached.binary_search(&flop).is_ok()).collect()
}

/// The flip-flops of the first design that a compared output depends on.
fn watched_flops(netlist: &Netlist, wiring: &Wiring) -> Vec<usize> {
    let outputs = wiring.outputs.iter().map(|pair| netlist.outputs()[pair[0]]);
    let cone = netlist.reach(outputs, |node| netlist.fanins(node));
    let flops = netlist.flops().enumerate();
    flops.filter(|(_, flop)| cone.binary_search(flop).is_ok()).map(|(index, _)| index).collect()
}
