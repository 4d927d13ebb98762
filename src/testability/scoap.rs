//! SCOAP: the cost of setting a net to 0 or 1, and of seeing it at an output.
//!
//! L. H. Goldstein, "Controllability/observability analysis of digital circuits", IEEE Trans.
//! Circuits and Systems 26(9), 1979.

use super::{is_read, side_inputs};
use crate::fault::Line;
use crate::fault::stuck_at::Lines;
use crate::netlist::{Gate, Logic, Netlist, NodeId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost(u64);

impl Cost {
    pub const ZERO: Self = Self(0);
    pub const INFINITE: Self = Self(u64::MAX);
    /// Sums can double at every level, and JavaScript must still hold them exactly.
    const MOST: u64 = 999_999_999_999_999;

    pub fn finite(self) -> Option<u64> {
        (self != Self::INFINITE).then_some(self.0)
    }
}

impl std::ops::Add for Cost {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let both = self.finite().zip(other.finite());
        both.map_or(Self::INFINITE, |(a, b)| Self((a + b).min(Self::MOST)))
    }
}

impl std::iter::Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::ZERO, |sum, cost| sum + cost)
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.finite() {
            Some(number) => write!(out, "{number}"),
            None => out.write_str("∞"),
        }
    }
}

/// What a cost counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// Lines that must be set: CC0, CC1 and CO.
    Lines,
    /// Clock cycles: SC0, SC1 and SO.
    Cycles,
}

impl Count {
    /// What an input costs, and what a gate adds.
    pub fn gate(self) -> Cost {
        Cost(u64::from(self == Self::Lines))
    }

    /// What a flip-flop adds: its clock set to 0 and to 1, or one cycle.
    pub fn flop(self) -> Cost {
        Cost(if self == Self::Lines { 2 } else { 1 })
    }
}

pub struct Scoap<'a> {
    pub(super) lines: &'a Lines<'a>,
    pub(super) observed: &'a [bool],
    pub(super) count: Count,
    /// The first state, if there is no scan.
    pub(super) initial: Option<&'a [Logic]>,
    controllability: Vec<[Cost; 2]>,
    observability: Vec<Cost>,
}

impl<'a> Scoap<'a> {
    /// `observed` is for the outputs and then the flip-flops. With an `initial` state there is no
    /// scan, and costs pass through the flip-flops.
    pub fn new(
        lines: &'a Lines<'a>,
        observed: &'a [bool],
        initial: Option<&'a [Logic]>,
        count: Count,
    ) -> Self {
        let netlist = lines.netlist();
        let controllability = vec![[Cost::INFINITE; 2]; netlist.len()];
        let observability = vec![Cost::INFINITE; netlist.len()];
        let mut scoap = Self { lines, observed, count, initial, controllability, observability };
        // Around a loop of flip-flops, costs fall from infinity until none can fall further.
        relax(netlist, |net| {
            let costs = [false, true].map(|value| scoap.cost_of_driving(net, value));
            let before = std::mem::replace(&mut scoap.controllability[net.index()], costs);
            let fallen = costs.into_iter().zip(before).filter(|(now, before)| now < before);
            fallen.map(|it| it.0).min().map(|cost| (cost, netlist.fanouts(net)))
        });
        relax(netlist, |net| {
            let arms = lines.arms(net).iter().map(|&arm| scoap.observability(arm));
            let cost = arms.min().unwrap_or(Cost::INFINITE);
            let before = std::mem::replace(&mut scoap.observability[net.index()], cost);
            (cost < before).then(|| (cost, netlist.fanins(net)))
        });
        scoap
    }

    pub fn controllability(&self, net: NodeId, value: bool) -> Cost {
        self.controllability[net.index()][usize::from(value)]
    }

    pub fn observability(&self, line: Line) -> Cost {
        let netlist = self.lines.netlist();
        match line {
            Line::Stem(net) => self.observability[net.index()],
            _ if is_read(netlist, self.observed, line) => Cost::ZERO,
            Line::Output(_) => Cost::INFINITE,
            Line::Branch { reader, .. } if netlist.gate(reader) == Gate::Flop => match self.initial
            {
                Some(_) => self.observability[reader.index()] + self.count.flop(),
                None => Cost::INFINITE,
            },
            Line::Branch { reader, pin } => {
                let sides = side_inputs(netlist, reader, pin)
                    .map(|side| self.controllability(side, self.passing_value(reader, side)));
                self.observability[reader.index()] + sides.sum() + self.count.gate()
            }
        }
    }

    /// The value of `side` that lets another input through `gate`, or the cheaper if both do.
    pub fn passing_value(&self, gate: NodeId, side: NodeId) -> bool {
        let cheaper = self.controllability(side, true) < self.controllability(side, false);
        self.lines.netlist().gate(gate).controlling().map_or(cheaper, |value| !value)
    }

    /// Whether `net` is a flip-flop that has `value` before the first clock.
    pub(super) fn starts_at(&self, net: NodeId, value: bool) -> bool {
        let position = net.index().checked_sub(self.lines.netlist().inputs().len());
        position.and_then(|at| self.initial?.get(at)) == Some(&value.into())
    }

    fn cost_of_driving(&self, net: NodeId, value: bool) -> Cost {
        let netlist = self.lines.netlist();
        match netlist.gate(net) {
            Gate::Input => self.count.gate(),
            Gate::Flop if self.initial.is_none() || self.starts_at(net, value) => self.count.gate(),
            Gate::Flop => self.controllability(netlist.next_state(net), value) + self.count.flop(),
            gate if gate.is_constant() && gate.evaluate([]) == value.into() => Cost::ZERO,
            gate if gate.is_constant() => Cost::INFINITE,
            _ => {
                let inputs = self.cheapest_inputs(net, value).into_iter();
                let sum: Cost = inputs.map(|(net, value)| self.controllability(net, value)).sum();
                sum + self.count.gate()
            }
        }
    }

    /// The cheapest values of its inputs that give a gate's output `value`.
    pub(super) fn cheapest_inputs(&self, net: NodeId, value: bool) -> Vec<(NodeId, bool)> {
        let netlist = self.lines.netlist();
        let (gate, fanins) = (netlist.gate(net), netlist.fanins(net).iter());
        let wanted = value != gate.inverts();
        if gate.controlling() == Some(wanted) {
            let easiest = fanins.min_by_key(|&&input| self.controllability(input, wanted));
            return easiest.map(|&input| (input, wanted)).into_iter().collect();
        }
        if !matches!(gate, Gate::Xor | Gate::Xnor) {
            return fanins.map(|&input| (input, wanted)).collect();
        }
        // Each input takes its cheaper value. If the parity is wrong, the one that loses least flips.
        let mut inputs: Vec<_> = fanins.map(|&it| (it, self.passing_value(net, it))).collect();
        if inputs.iter().fold(wanted, |parity, input| parity != input.1) {
            let loss = |&(input, value): &(NodeId, bool)| {
                self.controllability(input, !value).0 - self.controllability(input, value).0
            };
            inputs.iter_mut().min_by_key(|it| loss(it)).into_iter().for_each(|it| it.1 ^= true);
        }
        inputs
    }
}

/// Calls `update` on every net, and again on the neighbours that it names when a cost has fallen,
/// the cheapest first.
fn relax<'a>(netlist: &Netlist, mut update: impl FnMut(NodeId) -> Option<(Cost, &'a [NodeId])>) {
    let mut queue: BinaryHeap<_> = netlist.nodes().map(|net| Reverse((Cost::ZERO, net))).collect();
    let mut is_queued = vec![true; netlist.len()];
    while let Some(Reverse((_, net))) = queue.pop() {
        is_queued[net.index()] = false;
        let Some((cost, neighbours)) = update(net) else { continue };
        for &next in neighbours {
            if !std::mem::replace(&mut is_queued[next.index()], true) {
                queue.push(Reverse((cost, next)));
            }
        }
    }
}
