//! The parts of a netlist that only serve our model. A register with an enable or an asynchronous
//! control is one cell to its user, with faults on its pins, but here it is a plain flip-flop with
//! gates around it.

use super::{Netlist, NodeId};
use rustc_hash::FxHashSet;

#[derive(Clone, Debug, Default)]
pub struct Scaffolding {
    /// The nets that are no wires of the user's circuit.
    pub nets: FxHashSet<NodeId>,
    /// The readers and pins of the arms that are none either.
    pub arms: FxHashSet<(NodeId, u32)>,
    /// The arms that no path takes: a register's asynchronous controls, and the way back by which
    /// it holds its value.
    pub untimed: FxHashSet<(NodeId, u32)>,
    /// The buffers that stand for a cell's pin, where several of its gates read one net.
    pub pins: FxHashSet<NodeId>,
}

impl Netlist {
    /// The pins through which a path may enter `gate`, each with its net.
    pub fn timed_fanins(
        &self,
        gate: NodeId,
    ) -> impl DoubleEndedIterator<Item = (u32, NodeId)> + '_ {
        let pins = self.fanins(gate).iter().enumerate().map(|(pin, &net)| (pin as u32, net));
        pins.filter(move |&(pin, _)| !self.scaffolding.untimed.contains(&(gate, pin)))
    }
}
