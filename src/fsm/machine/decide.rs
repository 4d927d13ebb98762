//! The decision tree of one state: under which conditions it goes where.
//!
//! With the state fixed, three-valued simulation leaves some of the next state open. The tree
//! splits on a condition that this depends on, until nothing is open. SAT cuts off the combinations
//! of conditions that cannot occur, so every leaf is taken under some values of the inputs and the
//! other registers, and the leaves cover all of those.

use super::logic::Prover;
use crate::netlist::{Gate, Logic, Netlist, NodeId};
use crate::sat::Lit;
use crate::sat::encode::Signal;
use crate::source::Diagnostic;

const MOST_LEAVES: usize = 600;
/// How many conditions are tried, to see which one settles most.
const MOST_TRIED: usize = 16;

pub struct Leaf {
    pub path: Vec<(NodeId, bool)>,
    /// The value of each target.
    pub values: Vec<Logic>,
}

pub struct Tree<'a> {
    pub netlist: &'a Netlist,
    pub prover: &'a mut Prover,
    pub signals: &'a [Signal],
    pub targets: &'a [NodeId],
    /// Whether a gate's output is a condition, not to be looked into. Inputs and flip-flops always
    /// are.
    pub is_condition: &'a dyn Fn(NodeId) -> bool,
    /// Each node's value, with the state and the path so far.
    pub values: Vec<Logic>,
    pub assumptions: Vec<Lit>,
    /// Whether the assumptions leave all other inputs and flip-flops free.
    pub is_free: bool,
}

/// What the targets still depend on, in topological order.
struct Open {
    gates: Vec<NodeId>,
    conditions: Vec<NodeId>,
}

impl Tree<'_> {
    /// Nothing if there would be too many.
    pub fn leaves(mut self) -> Result<Option<Vec<Leaf>>, Diagnostic> {
        let mut leaves = Vec::new();
        Ok(self.grow(&mut Vec::new(), self.is_free, &mut leaves)?.then_some(leaves))
    }

    fn grow(
        &mut self,
        path: &mut Vec<(NodeId, bool)>,
        is_free: bool,
        leaves: &mut Vec<Leaf>,
    ) -> Result<bool, Diagnostic> {
        let open = self.open();
        let tried = open.conditions.iter().copied().take(MOST_TRIED);
        let Some(condition) = tried.min_by_key(|&condition| self.left_open(&open, condition))
        else {
            leaves.push(Leaf {
                path: path.clone(),
                values: self.targets.iter().map(|node| self.values[node.index()]).collect(),
            });
            return Ok(leaves.len() <= MOST_LEAVES);
        };
        if self.assumptions.len() > 4 * u128::BITS as usize {
            return Ok(false);
        }
        let is_free = is_free && condition.index() < self.netlist.source_count();
        let mut possible = Vec::new();
        for value in [true, false] {
            self.assumptions.push(self.signals[condition.index()].is(value));
            if is_free || self.prover.example(&self.assumptions)?.is_some() {
                possible.push(value);
            }
            self.assumptions.pop();
        }
        let (depth, mut is_within_limit) = (path.len(), true);
        for &value in &possible {
            // A condition that follows from the path says nothing.
            path.extend((possible.len() == 2).then_some((condition, value)));
            self.assumptions.push(self.signals[condition.index()].is(value));
            self.set(&open, condition, value.into());
            is_within_limit = is_within_limit && self.grow(path, is_free, leaves)?;
            self.assumptions.pop();
            path.truncate(depth);
        }
        self.set(&open, condition, Logic::X);
        Ok(is_within_limit)
    }

    fn open(&self) -> Open {
        let is_leaf =
            |node: NodeId| node.index() < self.netlist.source_count() || (self.is_condition)(node);
        let is_open = |node: &NodeId| {
            self.values[node.index()] == Logic::X && self.netlist.gate(*node) != Gate::Unknown
        };
        let mut seen = rustc_hash::FxHashSet::default();
        let (mut found, mut pending) = (Vec::new(), self.targets.to_vec());
        while let Some(node) = pending.pop() {
            if is_open(&node) && seen.insert(node) {
                found.push(node);
                pending.extend(if is_leaf(node) { &[] } else { self.netlist.fanins(node) });
            }
        }
        found.sort_unstable();
        let (conditions, gates) = found.into_iter().partition(|&node| is_leaf(node));
        Open { gates, conditions }
    }

    /// How many conditions stay open after a split on `condition`: on its better side, and on both.
    fn left_open(&mut self, open: &Open, condition: NodeId) -> (usize, usize) {
        let [low, high] = [false, true].map(|value| {
            self.set(open, condition, value.into());
            self.open().conditions.len()
        });
        self.set(open, condition, Logic::X);
        (low.min(high), low + high)
    }

    fn set(&mut self, open: &Open, condition: NodeId, value: Logic) {
        self.values[condition.index()] = value;
        settle(self.netlist, &open.gates, &mut self.values);
    }
}

/// Evaluates `gates`, which are in topological order.
pub fn settle(netlist: &Netlist, gates: &[NodeId], values: &mut [Logic]) {
    for &gate in gates {
        values[gate.index()] = netlist
            .gate(gate)
            .evaluate(netlist.fanins(gate).iter().map(|fanin| values[fanin.index()]));
    }
}
