//! A design's blocks, tied to the netlist that a test runs on.

use crate::api::Design;
use crate::api::problem::Failure;
use crate::api::teach::trial::Trial;
use crate::blocks::{Circuit, Gates, Tree};
use crate::netlist::NodeId;
use crate::rtl::{self, Instrument, Parts};
use std::sync::Arc;

/// What is worked out once for a design.
pub struct Drawn {
    pub circuit: Circuit,
    pub tree: Tree,
    pub parts: Parts,
    /// For the design's own netlist.
    pub gates: Arc<Gates>,
}

pub struct Scene {
    pub drawn: Arc<Drawn>,
    pub gates: Arc<Gates>,
}

struct KeepParts;

impl Instrument for KeepParts {
    fn keeps_parts(&self) -> bool {
        true
    }
}

impl Drawn {
    pub fn of(design: &Design) -> Result<Arc<Self>, Failure> {
        let vhdl = design.vhdl_for("the block diagram")?;
        design.derived(|| {
            let circuit = Circuit::new(&vhdl.design, &vhdl.lowered, &design.files().list)?;
            let again = rtl::lower_with(&vhdl.design, &mut KeepParts, &mut Vec::new());
            let parts = again.expect("it has been lowered before").parts;
            let gates = Gates::new(&vhdl.design, &vhdl.lowered, &circuit, design.netlist(), &parts);
            let tree = Tree::new(&vhdl.design, design.files(), &circuit);
            Ok(Self { circuit, tree, parts, gates: Arc::new(gates) })
        })
    }
}

impl Scene {
    /// A fault that is built into a netlist of its own may give `trial` another copy of that.
    pub fn new(design: &Design, trial: &mut Trial, fault: Option<&str>) -> Result<Self, Failure> {
        let drawn = Drawn::of(design)?;
        let gates = match &mut trial.universe {
            Some(universe) if !std::ptr::eq(universe.netlist(), design.netlist()) => {
                Arc::new(super::faults::tie(design, &drawn, &trial.setup, fault, universe)?)
            }
            _ => drawn.gates.clone(),
        };
        Ok(Self { drawn, gates })
    }

    /// The gates and flip-flops of the block with this key.
    pub fn nodes_of(&self, key: &str) -> Option<Vec<NodeId>> {
        let tree = &self.drawn.tree;
        let ranks = &tree.nodes[tree.find(key)?].ranks;
        let is_within = |block: usize| ranks.contains(&tree.ranks[block]);
        let owners = (0..).map(NodeId).zip(&self.gates.owners);
        Some(owners.filter(|(_, owner)| owner.is_some_and(is_within)).map(|it| it.0).collect())
    }
}
