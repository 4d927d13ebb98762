//! A design that ignores illegal rows: in one, its outputs are 0 and its flip-flops hold, whatever
//! fault it has.
//!
//! So a test of the guarded design, less its illegal rows, is a legal test of the design, and a
//! legal test of the design is a test of the guarded one.

use super::Monitor;
use crate::fault::{Fault, Line};
use crate::netlist::{Builder, Gate, Init, Netlist, NodeId};

pub struct Guarded {
    /// The design's ports and flip-flops come first. The last output is 1 in a legal row.
    pub netlist: Netlist,
    /// What stands for each node of the design.
    nodes: Vec<NodeId>,
    /// For each output and then each flip-flop of the design, the gate that lets its value pass.
    valves: Vec<NodeId>,
}

impl Guarded {
    pub fn new(design: &Netlist, monitor: &Monitor) -> Self {
        let mut builder = Builder::new(&design.name);
        let name = |node: NodeId, role: &str| format!("{}.{role}", design.node_name(node));
        // A fault on an input must not reach the monitor, so the design reads each through a
        // buffer.
        let pins: Vec<NodeId> = design
            .inputs()
            .map(|it| builder.add(Gate::Input, &[], name(it, "pin"), design.origin(it)))
            .collect();
        let mut nodes: Vec<NodeId> = Vec::new();
        for node in design.nodes() {
            let (gate, fanins) = match design.gate(node) {
                Gate::Input => (Gate::Buf, vec![pins[node.index()]]),
                Gate::Flop => (Gate::Flop, Vec::new()),
                gate => {
                    (gate, design.fanins(node).iter().map(|fanin| nodes[fanin.index()]).collect())
                }
            };
            nodes.push(builder.add(gate, &fanins, design.node_name(node), design.origin(node)));
        }
        let watching = monitor.copy_into(&mut builder, &pins);
        let legal = builder.add(Gate::Buf, &[watching[monitor.legal().index()]], "legal.row", None);
        let illegal = builder.add(Gate::Not, &[legal], "legal.row.n", None);
        let mut valves: Vec<NodeId> = (design.outputs().iter().enumerate())
            .map(|(position, it)| {
                builder.add(
                    Gate::And,
                    &[nodes[it.index()], legal],
                    format!("legal.y{position}"),
                    None,
                )
            })
            .collect();
        for (circuit, copies) in [(design, &nodes), (&monitor.netlist, &watching)] {
            for (flop, first) in circuit.flops().zip(circuit.initial_state(Init::Declared)) {
                let [now, next] = [flop, circuit.next_state(flop)].map(|node| copies[node.index()]);
                let name = |role: &str| format!("{}.{role}", circuit.node_name(flop));
                let taken = builder.add(Gate::And, &[next, legal], name("taken"), None);
                let kept = builder.add(Gate::And, &[now, illegal], name("kept"), None);
                let either = builder.add(Gate::Or, &[taken, kept], name("next"), None);
                builder.define(now, Gate::Flop, &[either], circuit.origin(flop));
                builder.set_initial(now, first);
                valves.push(taken);
            }
        }
        design
            .input_ports()
            .iter()
            .for_each(|it| builder.input_port(&it.name, &pins[it.bits.clone()], it.signed));
        design
            .output_ports()
            .iter()
            .for_each(|it| builder.output_port(&it.name, &valves[it.bits.clone()], it.signed));
        builder.output_port("legal.row", &[legal], false);
        let (netlist, renumbering) =
            builder.finish().expect("the monitor reads nothing of the design");
        let [nodes, valves] = [nodes, valves]
            .map(|list| list.into_iter().map(|node| renumbering.get(node)).collect());
        Self { netlist, nodes, valves }
    }

    pub fn node(&self, node: NodeId) -> NodeId {
        self.nodes[node.index()]
    }

    pub fn fault(&self, design: &Netlist, fault: Fault) -> Fault {
        let line = match (fault.line.observation(design), fault.line) {
            (Some(position), _) => Line::Branch { reader: self.valves[position], pin: 0 },
            (None, Line::Branch { reader, pin }) => Line::Branch { reader: self.node(reader), pin },
            (None, line) => Line::Stem(self.node(line.net(design))),
        };
        Fault { line, ..fault }
    }
}
