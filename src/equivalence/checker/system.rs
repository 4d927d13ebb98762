//! A two-valued machine with a known first state, and one edge whose reachability is in question.

use crate::netlist::{Builder, Gate, Netlist, NodeId};
use crate::sat::aig::{Aig, Edge, Node};

#[derive(Clone, Copy)]
pub struct Latch {
    pub now: Edge,
    pub next: Edge,
    pub first: bool,
}

pub struct System {
    pub aig: Aig,
    /// The number of bits in a row of a trace.
    pub width: usize,
    /// The sources that are inputs, each with its position in a row.
    pub inputs: Vec<(usize, Edge)>,
    pub latches: Vec<Latch>,
}

/// Rows of input values.
pub type Trace = Vec<Vec<bool>>;

/// `edge` in the 64 lanes of `words`, which has a word for each node.
pub fn word_of(words: &[u64], edge: Edge) -> u64 {
    words[edge.node()] ^ in_all_lanes(edge.is_inverted())
}

pub fn in_all_lanes(value: bool) -> u64 {
    u64::from(value).wrapping_neg()
}

/// What stands for `edge`, where `copies` has an edge for each node.
pub fn copy_of(copies: &[Edge], edge: Edge) -> Edge {
    copies[edge.node()].invert_if(edge.is_inverted())
}

/// The gate `node` in `aig`, over the copies of its operands.
pub fn copy_gate(aig: &mut Aig, copies: &[Edge], node: Node) -> Option<Edge> {
    match node {
        Node::And(a, b) => Some(aig.and(copy_of(copies, a), copy_of(copies, b))),
        Node::Xor(a, b) => Some(aig.xor(copy_of(copies, a), copy_of(copies, b))),
        Node::False | Node::Source => None,
    }
}

impl System {
    pub fn new() -> Self {
        Self { aig: Aig::new(), width: 0, inputs: Vec::new(), latches: Vec::new() }
    }

    pub fn input(&mut self) -> Edge {
        let edge = self.aig.source();
        self.inputs.push((self.width, edge));
        self.width += 1;
        edge
    }

    pub fn len(&self) -> usize {
        self.aig.nodes.len()
    }

    pub fn first_state(&self) -> Vec<u64> {
        self.latches.iter().map(|latch| in_all_lanes(latch.first)).collect()
    }

    /// One cycle in 64 lanes: fills `words` for each node, and moves `state` on. `input` is asked
    /// by index among `inputs`.
    pub fn step(&self, state: &mut [u64], mut input: impl FnMut(usize) -> u64, words: &mut [u64]) {
        for (index, (_, edge)) in self.inputs.iter().enumerate() {
            words[edge.node()] = input(index);
        }
        self.latches.iter().zip(&*state).for_each(|(latch, &word)| words[latch.now.node()] = word);
        for (index, node) in self.aig.nodes.iter().enumerate() {
            if node.operands().is_some() {
                words[index] = node.evaluate(|operand| words[operand]);
            }
        }
        for (latch, word) in self.latches.iter().zip(state) {
            *word = word_of(words, latch.next);
        }
    }

    /// A row of a trace, from a value for each of `inputs`. Inputs that nothing reads are 0.
    pub fn row(&self, mut value: impl FnMut(usize) -> bool) -> Vec<bool> {
        let mut row = vec![false; self.width];
        self.inputs.iter().enumerate().for_each(|(index, &(at, _))| row[at] = value(index));
        row
    }

    /// Only what `goal` depends on, with the inputs first, then the latches, then the gates. A node
    /// for which `equal` gives an earlier edge is replaced by that.
    pub fn reduced(&self, goal: Edge, equal: impl Fn(usize) -> Option<Edge>) -> (Self, Edge) {
        let mut next_of = vec![None; self.len()];
        self.latches.iter().for_each(|latch| next_of[latch.now.node()] = Some(latch.next));
        let (mut is_needed, mut pending) = (vec![false; self.len()], vec![goal]);
        while let Some(node) = pending.pop().map(Edge::node) {
            if !std::mem::replace(&mut is_needed[node], true) {
                match (equal(node), self.aig.nodes[node].operands()) {
                    (Some(other), _) => pending.push(other),
                    (None, Some(operands)) => pending.extend(operands),
                    (None, None) => pending.extend(next_of[node]),
                }
            }
        }
        let mut copy = Self { width: self.width, ..Self::new() };
        let mut copies = vec![Edge::FALSE; self.len()];
        let is_kept = |edge: Edge| is_needed[edge.node()] && equal(edge.node()).is_none();
        for &(position, edge) in self.inputs.iter().filter(|input| is_kept(input.1)) {
            copies[edge.node()] = copy.aig.source();
            copy.inputs.push((position, copies[edge.node()]));
        }
        for latch in self.latches.iter().filter(|latch| is_kept(latch.now)) {
            copies[latch.now.node()] = copy.aig.source();
            copy.latches.push(Latch { now: copies[latch.now.node()], ..*latch });
        }
        for node in (1..self.len()).filter(|&node| is_needed[node]) {
            copies[node] = match equal(node) {
                Some(other) => copy_of(&copies, other),
                None => {
                    copy_gate(&mut copy.aig, &copies, self.aig.nodes[node]).unwrap_or(copies[node])
                }
            };
        }
        copy.latches.iter_mut().for_each(|latch| latch.next = copy_of(&copies, latch.next));
        (copy, copy_of(&copies, goal))
    }

    /// The same machine as gates, with `goal` as its only output. Its inputs follow `inputs`.
    pub fn netlist(&self, goal: Edge) -> Netlist {
        let mut builder = Builder::new("miter");
        // Both polarities of each node. Those that nothing reads lie outside the goal's cone.
        let nets: Vec<[NodeId; 2]> = (0..self.len())
            .map(|_| {
                let plain = builder.add(Gate::Zero, &[], "", None);
                [plain, builder.add(Gate::Not, &[plain], "", None)]
            })
            .collect();
        let net = |edge: Edge| nets[edge.node()][usize::from(edge.is_inverted())];
        for &(_, edge) in &self.inputs {
            builder.define(net(edge), Gate::Input, &[], None);
            builder.input_port("", &[net(edge)], false);
        }
        for latch in &self.latches {
            builder.define(net(latch.now), Gate::Flop, &[net(latch.next)], None);
            builder.set_initial(net(latch.now), latch.first.into());
        }
        for (node, [plain, _]) in self.aig.nodes.iter().zip(&nets) {
            if let Some(operands) = node.operands() {
                let gate = if matches!(node, Node::And(..)) { Gate::And } else { Gate::Xor };
                builder.define(*plain, gate, &operands.map(net), None);
            }
        }
        builder.output_port("", &[net(goal)], false);
        builder.finish().expect("operands come before their readers").0
    }
}
