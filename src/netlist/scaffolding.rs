//! The parts of a netlist that only serve our model. A register with an enable or an asynchronous
//! control is one cell to its user, with faults on its pins, but here it is a plain flip-flop with
//! gates around it.

use super::{Cells, Netlist, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};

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
    pub cells: Cells,
    /// What faults call a net, where that is not its name: the pin of the cell that drives it.
    pub names: FxHashMap<NodeId, Box<str>>,
    pub switches: Vec<Switch>,
    /// The supply pins of the design, which are no ports of the netlist, with their levels.
    pub supplies: Vec<(String, bool)>,
}

/// A line that the netlist holds more than once or, being a clock, not at all. Its two faults sit
/// on constants.
#[derive(Clone, Debug)]
pub struct Switch {
    pub name: Box<str>,
    /// The constant 1 that is stuck at 0 when the line is, and the constant 0 that is stuck at 1.
    pub nodes: [NodeId; 2],
    pub is_listed: bool,
}

impl Scaffolding {
    /// `new` gives the id of each node that remains.
    pub fn renumbered(mut self, new: impl Fn(NodeId) -> Option<NodeId> + Copy) -> Self {
        let arm = |(node, pin)| Some((new(node)?, pin));
        for cell in &mut self.cells.instances {
            cell.pins.retain_mut(|pin| new(pin.node).map(|node| pin.node = node).is_some());
            cell.flops = cell.flops.iter().copied().filter_map(new).collect();
        }
        let switch = |switch: Switch| {
            Some(Switch { nodes: [new(switch.nodes[0])?, new(switch.nodes[1])?], ..switch })
        };
        let owners = self.cells.owners.into_iter().filter_map(arm).collect();
        Self {
            nets: self.nets.into_iter().filter_map(new).collect(),
            arms: self.arms.into_iter().filter_map(arm).collect(),
            untimed: self.untimed.into_iter().filter_map(arm).collect(),
            pins: self.pins.into_iter().filter_map(new).collect(),
            cells: Cells { owners, ..self.cells },
            names: self.names.into_iter().filter_map(|(it, name)| Some((new(it)?, name))).collect(),
            switches: self.switches.into_iter().filter_map(switch).collect(),
            supplies: self.supplies,
        }
    }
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
