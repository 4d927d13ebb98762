//! From a net or a source line to the nets, the place and the faults that go with it.

use super::words::split_index;
use crate::api::problem::Failure;
use crate::api::stuck_lines::FaultUniverse;
use crate::api::{Design, Location, Setup, models};
use crate::control::Control;
use crate::fault::stuck_at::Lines;
use crate::fault::{Fault, Line};
use crate::netlist::{Netlist, NodeId};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Looks for the net, word or port called `name` and, if there is none, for the nets that `line`
/// makes.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
pub struct LookUp {
    pub setup: Setup,
    pub name: Option<String>,
    /// The position of the file in the source.
    pub file: u32,
    pub line: u32,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Whereabouts {
    /// Whether `name` was found.
    pub named: bool,
    pub nets: Vec<String>,
    /// The statement that makes the first of them.
    pub location: Option<Location>,
    /// For named nets under the stuck-at model: the positions in the fault list that stand for
    /// their faults.
    pub faults: Option<Vec<u32>>,
}

pub async fn look_up(
    design: &Design,
    request: LookUp,
    _: &Control,
) -> Result<Whereabouts, Failure> {
    let netlist = design.netlist();
    let mut nets = request.name.as_deref().map_or_else(Vec::new, |name| named(netlist, name));
    let is_named = !nets.is_empty();
    if !is_named {
        let is_here = |span: crate::source::Span| {
            span.file.0 == request.file && design.files().first_line(span) == request.line
        };
        nets.extend(netlist.nodes().filter(|&node| netlist.origin(node).is_some_and(is_here)));
    }
    let has_lines = is_named && request.setup.model.takes_fault_list();
    let universe = has_lines.then(|| models::universe(design, &request.setup, None)).transpose()?;
    Ok(Whereabouts {
        named: is_named,
        location: design.locate(nets.iter().find_map(|&net| netlist.origin(net))),
        faults: universe.map(|universe| faults_on(&universe, &nets)),
        nets: nets.iter().map(|&net| netlist.node_name(net).to_owned()).collect(),
    })
}

fn named(netlist: &Netlist, name: &str) -> Vec<NodeId> {
    if let Some(net) = netlist.find(name) {
        return vec![net];
    }
    if let Some(port) =
        netlist.output_ports().iter().find(|port| port.name.eq_ignore_ascii_case(name))
    {
        return netlist.outputs()[port.bits.clone()].to_vec();
    }
    let is_bit = |node| {
        split_index(netlist.node_name(node))
            .is_some_and(|(word, _)| word.eq_ignore_ascii_case(name))
    };
    netlist.nodes().filter(|&node| is_bit(node)).collect()
}

/// Collapsing may have moved a net's faults to a net further on.
fn faults_on(universe: &FaultUniverse, nets: &[NodeId]) -> Vec<u32> {
    let lines = Lines::new(universe.netlist());
    let sites =
        nets.iter().flat_map(|&net| lines.arms(net).iter().copied().chain([Line::Stem(net)]));
    let classes: FxHashSet<Fault> = sites
        .flat_map(|line| [false, true].map(|stuck| lines.representative(Fault { line, stuck })))
        .collect();
    let listed = universe.faults.iter().zip(0..);
    listed
        .filter(|&(&fault, _)| classes.contains(&lines.representative(fault)))
        .map(|(_, index)| index)
        .collect()
}
