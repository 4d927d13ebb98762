//! Collects nodes in any order, then sorts them. It never optimises: a user's lines are the fault
//! sites.

use super::{Gate, Logic, Netlist, NodeId, Port, Rows, Scaffolding};
use crate::source::{Diagnostic, Span};
use std::ops::Range;

struct Draft {
    gate: Gate,
    fanins: Range<u32>,
    name: Box<str>,
    origin: Option<Span>,
    initial: Logic,
}

/// The caller keeps names unique, and gives every gate but a constant at least one fanin.
#[derive(Default)]
pub struct Builder {
    name: String,
    drafts: Vec<Draft>,
    pins: Vec<NodeId>,
    inputs: Vec<NodeId>,
    outputs: Vec<NodeId>,
    input_ports: Vec<Port>,
    output_ports: Vec<Port>,
}

/// Maps a builder's ids to those of the finished netlist.
#[derive(Clone, Debug)]
pub struct Renumbering(Vec<NodeId>);

impl Renumbering {
    pub fn get(&self, draft: NodeId) -> NodeId {
        self.0[draft.index()]
    }
}

impl Builder {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// A copy of `netlist` to add to, in which every node keeps its id until `finish`.
    pub fn extending(netlist: &Netlist) -> Self {
        let mut builder = Self::new(&netlist.name);
        for node in netlist.nodes() {
            builder.add(
                netlist.gate(node),
                netlist.fanins(node),
                netlist.node_name(node),
                netlist.origin(node),
            );
        }
        netlist
            .flops()
            .zip(&netlist.initial)
            .for_each(|(flop, &value)| builder.set_initial(flop, value));
        Self {
            inputs: netlist.inputs().collect(),
            outputs: netlist.outputs.clone(),
            input_ports: netlist.input_ports.clone(),
            output_ports: netlist.output_ports.clone(),
            ..builder
        }
    }

    pub fn add(
        &mut self,
        gate: Gate,
        fanins: &[NodeId],
        name: impl Into<Box<str>>,
        origin: Option<Span>,
    ) -> NodeId {
        let node = NodeId(self.drafts.len() as u32);
        self.drafts.push(Draft {
            gate,
            fanins: 0..0,
            name: name.into(),
            origin,
            initial: Logic::X,
        });
        self.define(node, gate, fanins, origin);
        node
    }

    /// Gives a node its function afterwards, for forward references and flip-flop inputs.
    pub fn define(&mut self, node: NodeId, gate: Gate, fanins: &[NodeId], origin: Option<Span>) {
        let start = self.pins.len() as u32;
        self.pins.extend_from_slice(fanins);
        let draft = &mut self.drafts[node.index()];
        (draft.gate, draft.fanins, draft.origin) = (gate, start..self.pins.len() as u32, origin);
    }

    pub fn set_initial(&mut self, flop: NodeId, value: Logic) {
        self.drafts[flop.index()].initial = value;
    }

    /// Every `Gate::Input` node belongs to exactly one input port.
    pub fn input_port(&mut self, name: impl Into<String>, bits: &[NodeId], signed: bool) {
        self.input_ports.push(append_port(&mut self.inputs, name.into(), bits, signed));
    }

    pub fn output_port(&mut self, name: impl Into<String>, bits: &[NodeId], signed: bool) {
        self.output_ports.push(append_port(&mut self.outputs, name.into(), bits, signed));
    }

    /// Fails on a combinational loop.
    pub fn finish(mut self) -> Result<(Netlist, Renumbering), Diagnostic> {
        let order = self.sorted()?;
        let mut renumbering = Renumbering(vec![NodeId(0); order.len()]);
        for (position, draft) in order.iter().enumerate() {
            renumbering.0[draft.index()] = NodeId(position as u32);
        }
        let mut fanins = Rows::default();
        for &draft in &order {
            fanins.push(self.fanins(draft).iter().map(|&fanin| renumbering.get(fanin)));
        }
        let pins = (0..order.len()).flat_map(|reader| {
            fanins.row(reader).iter().map(move |fanin| (fanin.index(), NodeId(reader as u32)))
        });
        let names = order
            .iter()
            .map(|draft| std::mem::take(&mut self.drafts[draft.index()].name))
            .collect();
        let drafts = order.iter().map(|draft| &self.drafts[draft.index()]);
        let netlist = Netlist {
            name: self.name,
            scaffolding: Scaffolding::default(),
            gates: drafts.clone().map(|draft| draft.gate).collect(),
            fanouts: Rows::grouped(order.len(), pins),
            fanins,
            names,
            origins: drafts.clone().map(|draft| draft.origin).collect(),
            input_count: self.inputs.len(),
            initial: drafts
                .filter(|draft| draft.gate == Gate::Flop)
                .map(|draft| draft.initial)
                .collect(),
            outputs: self.outputs.iter().map(|&output| renumbering.get(output)).collect(),
            input_ports: self.input_ports,
            output_ports: self.output_ports,
        };
        Ok((netlist, renumbering))
    }

    fn fanins(&self, node: NodeId) -> &[NodeId] {
        let pins = &self.drafts[node.index()].fanins;
        &self.pins[pins.start as usize..pins.end as usize]
    }

    /// Depth first, on a stack of its own because a chain of a million gates is legal.
    fn sorted(&self) -> Result<Vec<NodeId>, Diagnostic> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            New,
            Open,
            Done,
        }
        let nodes = super::ids(0..self.drafts.len());
        let mut order = self.inputs.clone();
        order.extend(nodes.clone().filter(|node| self.drafts[node.index()].gate == Gate::Flop));
        let mut visits = vec![Visit::New; self.drafts.len()];
        order.iter().for_each(|source| visits[source.index()] = Visit::Done);
        let mut path: Vec<(NodeId, usize)> = Vec::new();
        for root in nodes {
            if visits[root.index()] == Visit::New {
                path.push((root, 0));
            }
            while let Some((node, pin)) = path.pop() {
                let Some(&fanin) = self.fanins(node).get(pin) else {
                    visits[node.index()] = Visit::Done;
                    order.push(node);
                    continue;
                };
                visits[node.index()] = Visit::Open;
                path.push((node, pin + 1));
                match visits[fanin.index()] {
                    Visit::New => path.push((fanin, 0)),
                    Visit::Open => return Err(self.loop_through(fanin, &path)),
                    Visit::Done => {}
                }
            }
        }
        Ok(order)
    }

    fn loop_through(&self, first: NodeId, path: &[(NodeId, usize)]) -> Diagnostic {
        const SHOWN: usize = 8;
        let ring = path
            .iter()
            .skip_while(|(node, _)| *node != first)
            .map(|(node, _)| &self.drafts[node.index()]);
        let mut names: Vec<&str> = ring.clone().take(SHOWN + 1).map(|draft| &*draft.name).collect();
        if names.len() > SHOWN {
            names[SHOWN] = "…";
        }
        names.push(names[0]);
        Diagnostic::error(
            "combinational-loop",
            format!("combinational loop: {}", names.join(" ← ")),
        )
        .at(ring.filter_map(|draft| draft.origin).next())
        .help("break the loop with a flip-flop, or correct the connection that closes it")
    }
}

fn append_port(all: &mut Vec<NodeId>, name: String, bits: &[NodeId], signed: bool) -> Port {
    all.extend_from_slice(bits);
    Port { name, bits: all.len() - bits.len()..all.len(), signed }
}
