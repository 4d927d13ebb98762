//! A netlist as a schematic shows it: a library cell is a box with named pins, and the gates that
//! spell its function are not seen.

use crate::fault::Line;
use crate::netlist::{Gate, Netlist, NodeId};
use rustc_hash::FxHashSet;
use serde::Serialize;
use tsify::Tsify;

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct CellLabel {
    pub instance: String,
    pub kind: String,
    /// The output pin that the part stands for.
    pub pin: Option<String>,
}

/// A wire into a gate or a cell.
pub struct Operand<'n> {
    /// Where a fault on the pin sits.
    pub line: Line,
    pub net: NodeId,
    pub name: Option<&'n str>,
}

pub fn label(netlist: &Netlist, node: NodeId) -> Option<CellLabel> {
    let cell = netlist.scaffolding.cells.owner(node)?;
    let pin = cell.pin_at(node).filter(|pin| pin.is_output).map(|pin| pin.name.to_string());
    Some(CellLabel { instance: cell.name.to_string(), kind: cell.kind.to_string(), pin })
}

/// Whether `node` is drawn even if nothing that is drawn reads it.
pub fn is_shown(netlist: &Netlist, node: NodeId) -> bool {
    let scaffolding = &netlist.scaffolding;
    scaffolding.cells.instances.is_empty()
        || netlist.gate(node) == Gate::Flop
        || !scaffolding.cells.hides(node) && !scaffolding.nets.contains(&node)
}

/// What the gate or the cell that drives `node` reads, or what a flip-flop captures from.
pub fn operands(netlist: &Netlist, node: NodeId) -> Vec<Operand<'_>> {
    let cells = &netlist.scaffolding.cells;
    let Some(cell) = cells.owner(node) else {
        let pins = netlist.fanins(node).iter().zip(0..);
        let arm =
            |(&net, pin)| Operand { line: Line::Branch { reader: node, pin }, net, name: None };
        return pins.map(arm).collect();
    };
    let is_pin = |node| cell.pin_at(node).is_some_and(|pin| !pin.is_output);
    let (mut cone, mut visited) = (vec![node], 0);
    while let Some(&inner) = cone.get(visited) {
        visited += 1;
        if !is_pin(inner) && (inner == node || netlist.gate(inner) != Gate::Flop) {
            for fanin in netlist.fanins(inner) {
                if cells.owners.get(fanin) == cells.owners.get(&node) && !cone.contains(fanin) {
                    cone.push(*fanin);
                }
            }
        }
    }
    let pins = cell.pins.iter().filter(|pin| !pin.is_output && cone.contains(&pin.node));
    let pins = pins.map(|pin| Operand {
        line: Line::Stem(pin.node),
        net: netlist.fanins(pin.node)[0],
        name: Some(&*pin.name),
    });
    let states =
        cell.flops.iter().filter(|it| netlist.gate(node) != Gate::Flop && cone.contains(it));
    pins.chain(states.map(|&net| Operand { line: Line::Stem(net), net, name: None })).collect()
}

/// The gates, and the outputs of cells, that follow `net` without a clock edge.
pub fn readers(netlist: &Netlist, net: NodeId) -> Vec<NodeId> {
    let (mut found, mut visited) = (netlist.logic_fanouts(net).to_vec(), 0);
    let mut seen = FxHashSet::default();
    while let Some(&node) = found.get(visited) {
        visited += 1;
        for reader in if is_shown(netlist, node) { &[] } else { netlist.logic_fanouts(node) } {
            if seen.insert(*reader) {
                found.push(*reader);
            }
        }
    }
    found.retain(|&node| is_shown(netlist, node));
    found
}

/// What to draw for `nodes`: those that are shown, and for a pin all that its cell reads.
/// The other gates of a cell stand for nothing.
pub fn shown(netlist: &Netlist, nodes: Vec<NodeId>) -> Vec<NodeId> {
    let mut found = Vec::new();
    for node in nodes {
        match netlist.scaffolding.cells.owner(node) {
            _ if is_shown(netlist, node) => found.push(node),
            Some(cell) if cell.pin_at(node).is_some() => {
                let pins = cell.pins.iter().filter(|pin| !pin.is_output);
                found.extend(pins.map(|pin| netlist.fanins(pin.node)[0]));
            }
            _ => {}
        }
    }
    found
}
