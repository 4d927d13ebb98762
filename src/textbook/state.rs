//! The value of every net during a search, what follows from it, and the two frontiers.

use super::five::Five;
use crate::fault::{Fault, Line};
use crate::netlist::{Logic, Netlist, NodeId, Scan};
use crate::sat::miter::Access;
use std::collections::VecDeque;

/// Values for some nets.
pub type Cube = Vec<(NodeId, Five)>;

/// A net that would need two values.
pub struct Conflict(pub NodeId);

pub struct State<'a> {
    pub netlist: &'a Netlist,
    pub fault: Fault,
    pub values: Vec<Five>,
    /// The nets that have a value, in the order in which they got it.
    pub trail: Vec<NodeId>,
    /// The nets that the fault can reach, in topological order.
    cone: Vec<NodeId>,
    is_observed: Vec<bool>,
    /// Whether the faulty line is a branch that a test reads.
    is_read_at_once: bool,
}

impl<'a> State<'a> {
    pub fn new(netlist: &'a Netlist, fault: Fault, access: &Access) -> Self {
        let first = match fault.line {
            Line::Stem(net) => Some(net),
            Line::Branch { reader, .. } if fault.line.observation(netlist).is_none() => {
                Some(reader)
            }
            _ => None,
        };
        let mut is_observed = vec![false; netlist.len()];
        for (net, &counts) in netlist.observed(Scan::Full).iter().zip(&access.observed) {
            is_observed[net.index()] |= counts;
        }
        Self {
            netlist,
            fault,
            values: vec![Five::X; netlist.len()],
            trail: Vec::new(),
            cone: netlist.fanout_cone(first),
            is_observed,
            is_read_at_once: fault.line.observation(netlist).is_some_and(|at| access.observed[at]),
        }
    }

    pub fn value(&self, net: NodeId) -> Five {
        self.values[net.index()]
    }

    pub fn site(&self) -> NodeId {
        self.fault.line.net(self.netlist)
    }

    pub fn is_source(&self, net: NodeId) -> bool {
        net.index() < self.netlist.source_count()
    }

    /// What `line` carries when it is driven with `value`.
    pub fn on(&self, line: Line, value: Five) -> Five {
        if line == self.fault.line {
            Five::of(value.good(), self.fault.stuck.into())
        } else {
            value
        }
    }

    /// The values that `net` can have in some row.
    pub fn possible(&self, net: NodeId) -> Vec<Five> {
        let plain = [Five::Zero, Five::One].map(|value| self.on(Line::Stem(net), value));
        let may_differ =
            self.fault.line != Line::Stem(net) && self.cone.binary_search(&net).is_ok();
        plain.into_iter().chain([Five::D, Five::NotD].into_iter().filter(|_| may_differ)).collect()
    }

    fn pins(&self, reader: NodeId) -> impl Iterator<Item = Five> + Clone + '_ {
        let fanins = self.netlist.fanins(reader).iter().zip(0..);
        fanins.map(move |(&net, pin)| self.on(Line::Branch { reader, pin }, self.value(net)))
    }

    /// The inputs of `gate` that have no value yet.
    pub fn open_inputs(&self, gate: NodeId) -> impl Iterator<Item = NodeId> + Clone + '_ {
        self.netlist.fanins(gate).iter().copied().filter(|&net| self.value(net) == Five::X)
    }

    /// What its inputs make of `gate`, in the good and in the faulty circuit.
    fn evaluate(&self, gate: NodeId) -> (Logic, Logic) {
        let (function, pins) = (self.netlist.gate(gate), self.pins(gate));
        let good = function.evaluate(pins.clone().map(Five::good));
        match self.fault.line == Line::Stem(gate) {
            true => (good, self.fault.stuck.into()),
            false => (good, function.evaluate(pins.map(Five::faulty))),
        }
    }

    fn is_consistent(&self, gate: NodeId) -> bool {
        let ((good, faulty), value) = (self.evaluate(gate), self.value(gate));
        !good.opposes(value.good()) && !faulty.opposes(value.faulty())
    }

    fn implied(&self, gate: NodeId) -> Five {
        let (good, faulty) = self.evaluate(gate);
        Five::of(good, faulty)
    }

    pub fn assign(&mut self, net: NodeId, value: Five) -> Result<(), Conflict> {
        if self.value(net) == Five::X {
            self.values[net.index()] = value;
            self.trail.push(net);
        }
        if self.value(net) == value { Ok(()) } else { Err(Conflict(net)) }
    }

    /// Gives nets the values that the trail forces, from its position `from` on: the outputs of
    /// gates and, if `backwards`, their inputs.
    pub fn imply(&mut self, from: usize, backwards: bool) -> Result<(), Conflict> {
        let (netlist, mut gates) = (self.netlist, VecDeque::new());
        for position in from.. {
            let Some(&net) = self.trail.get(position) else { break };
            gates.extend(Some(net).filter(|&net| !self.is_source(net)));
            gates.extend(netlist.logic_fanouts(net));
            while let Some(gate) = gates.pop_front() {
                if !self.is_consistent(gate) {
                    return Err(Conflict(gate));
                }
                match self.implied(gate) {
                    Five::X if backwards && self.value(gate) != Five::X => {
                        self.imply_inputs(gate)?
                    }
                    Five::X => {}
                    value => self.assign(gate, value)?,
                }
            }
        }
        Ok(())
    }

    fn imply_inputs(&mut self, gate: NodeId) -> Result<(), Conflict> {
        for input in self.open_inputs(gate).collect::<Vec<_>>() {
            // A gate may read a net twice.
            if self.value(input) == Five::X {
                match self.fitting(gate, input)[..] {
                    [] => return Err(Conflict(gate)),
                    [only] => self.assign(input, only)?,
                    _ => {}
                }
            }
        }
        Ok(())
    }

    /// The values of an open `input` that do not contradict the output of `gate`.
    pub fn fitting(&mut self, gate: NodeId, input: NodeId) -> Vec<Five> {
        let mut values = self.possible(input);
        values.retain(|&value| {
            self.values[input.index()] = value;
            self.is_consistent(gate)
        });
        self.values[input.index()] = Five::X;
        values
    }

    /// Takes back all but the first `length` values of the trail.
    pub fn undo(&mut self, length: usize) {
        self.trail.drain(length..).for_each(|net| self.values[net.index()] = Five::X);
    }

    pub fn is_activated(&self) -> bool {
        self.value(self.site()).good() == (!self.fault.stuck).into()
    }

    /// A net at which a test reads the error.
    pub fn detection(&self) -> Option<NodeId> {
        let is_seen = |net: &NodeId| self.is_observed[net.index()] && self.value(*net).is_error();
        let at_once = (self.is_read_at_once && self.is_activated()).then(|| self.site());
        at_once.or_else(|| self.cone.iter().copied().find(is_seen))
    }

    /// The gates that have an error on an input, and no value yet.
    pub fn d_frontier(&self) -> Vec<NodeId> {
        let gates = self.cone.iter().copied().filter(|&gate| !self.is_source(gate));
        gates.filter(|&it| self.value(it) == Five::X && self.pins(it).any(Five::is_error)).collect()
    }

    /// The gates of the D-frontier from which a path of X leads to an observed net.
    pub fn with_x_path(&self) -> Vec<NodeId> {
        let mut leads_out = vec![false; self.netlist.len()];
        for &net in self.cone.iter().rev().filter(|&&net| self.value(net) == Five::X) {
            leads_out[net.index()] = self.is_observed[net.index()]
                || self.netlist.logic_fanouts(net).iter().any(|gate| leads_out[gate.index()]);
        }
        self.d_frontier().into_iter().filter(|gate| leads_out[gate.index()]).collect()
    }

    /// The gates that have a value which their inputs do not give yet, nearest the outputs first.
    pub fn j_frontier(&self) -> Vec<NodeId> {
        let gates = self.trail.iter().copied().filter(|&net| !self.is_source(net));
        let mut frontier: Vec<_> = gates.filter(|&gate| self.implied(gate) == Five::X).collect();
        frontier.sort_unstable_by(|a, b| b.cmp(a));
        frontier
    }
}
