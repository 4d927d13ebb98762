//! The library cells of a mapped netlist. Each input pin is a buffer, each output pin is the gate
//! that drives its net, and the gates between them only spell the cell's function.

use super::NodeId;
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub struct CellPin {
    pub name: Box<str>,
    pub node: NodeId,
    pub is_output: bool,
}

#[derive(Clone, Debug)]
pub struct CellInstance {
    /// With its path, as in `core.u12`.
    pub name: Box<str>,
    /// The library's name for the cell.
    pub kind: Box<str>,
    /// All but its clock and power pins.
    pub pins: Vec<CellPin>,
    pub flops: Vec<NodeId>,
    pub is_scan_cell: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Cells {
    pub instances: Vec<CellInstance>,
    /// The position in `instances` of the cell that a pin or an inner gate belongs to.
    pub owners: FxHashMap<NodeId, u32>,
}

impl CellInstance {
    /// `u12/A`.
    pub fn path(&self, pin: &CellPin) -> String {
        format!("{}/{}", self.name, pin.name)
    }

    pub fn pin_at(&self, node: NodeId) -> Option<&CellPin> {
        self.pins.iter().find(|pin| pin.node == node)
    }
}

impl Cells {
    pub fn owner(&self, node: NodeId) -> Option<&CellInstance> {
        self.owners.get(&node).map(|&index| &self.instances[index as usize])
    }

    /// Whether `node` is an input pin or an inner gate, and so no net of the user's.
    pub fn hides(&self, node: NodeId) -> bool {
        self.owner(node).is_some_and(|cell| !cell.pin_at(node).is_some_and(|pin| pin.is_output))
    }
}
