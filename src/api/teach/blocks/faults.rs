//! Which block each fault is in, also where the faults are built into a netlist of their own.

use super::scene::Drawn;
use crate::api::models::rtl::{Lab, memory_under};
use crate::api::models::{self, Family};
use crate::api::problem::Failure;
use crate::api::stuck_lines::{Doubt, FaultUniverse};
use crate::api::{Design, Setup};
use crate::blocks::Gates;
use crate::control::Control;
use crate::fault::rtl::Watch;
use crate::netlist::NodeId;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
pub struct PlaceFaults {
    pub setup: Setup,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct FaultRanks {
    /// For each fault of the list, the rank of its block, or -1 if it is in none.
    pub ranks: Vec<i32>,
}

pub async fn place_faults(
    design: &Design,
    request: PlaceFaults,
    _: &Control,
) -> Result<FaultRanks, Failure> {
    let drawn = Drawn::of(design)?;
    let mut universe = models::universe(design, &request.setup, None)?;
    let is_plain = std::ptr::eq(universe.netlist(), design.netlist());
    let tied = (!is_plain)
        .then(|| tie(design, &drawn, &request.setup, None, &mut universe))
        .transpose()?;
    let gates = tied.as_ref().unwrap_or(&drawn.gates);
    let rank = |block: usize| drawn.tree.ranks[block] as i32;
    let ranks = universe.faults.iter().map(|fault| gates.site(fault.line).map_or(-1, rank));
    Ok(FaultRanks { ranks: ranks.collect() })
}

/// Ties the blocks to a universe that has a netlist of its own. One of RTL faults is built again,
/// with its parts recorded; any other keeps the names of the design's nets.
#[inline(never)]
pub fn tie(
    design: &Design,
    drawn: &Drawn,
    setup: &Setup,
    only: Option<&str>,
    universe: &mut FaultUniverse,
) -> Result<Gates, Failure> {
    let vhdl = design.vhdl_for("the block diagram")?;
    let lab = Lab::new(design)?;
    let named = only.and_then(|name| lab.find(name).ok());
    let faults = match Family::of(setup.model) {
        Family::Rtl(kind) if only.is_none() => lab.faults(kind),
        _ => named.as_slice(),
    };
    let parts = if faults.is_empty() {
        let netlist = universe.netlist();
        let nodes: FxHashMap<&str, NodeId> =
            netlist.nodes().map(|node| (netlist.node_name(node), node)).collect();
        let find = |node, suffix: &str| {
            nodes.get(&*format!("{}{suffix}", design.netlist().node_name(node))).copied()
        };
        // A bridged net has the value that its readers see.
        let mut parts = drawn.parts.moved(&|node| find(node, ".bridged").or(find(node, "")));
        parts.gates.extend(drawn.parts.moved(&|node| find(node, "")).gates);
        parts
    } else {
        let switched = lab.switched(faults, memory_under(setup), Watch::Parts)?;
        *universe = FaultUniverse::switched(design, &switched, lab.list(faults), Doubt::None);
        switched.parts
    };
    Ok(Gates::new(&vhdl.design, &vhdl.lowered, &drawn.circuit, universe.netlist(), &parts))
}
