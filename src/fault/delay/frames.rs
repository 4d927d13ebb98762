//! Both cycles of a test as one combinational netlist, on which a transition fault is a stuck line
//! with a condition.
//!
//! Its inputs are the bits of a test. Its outputs are what the circuit shows under full scan at
//! capture.

use super::transition::Transition;
use super::{CAPTURE, LAUNCH};
use crate::fault::{Fault, Line, Target};
use crate::netlist::{Builder, Gate, Netlist, NodeId, Scan};

pub struct Frames<'a> {
    circuit: &'a Netlist,
    pub netlist: Netlist,
    /// Each node of the circuit at launch and at capture.
    copies: Vec<[NodeId; 2]>,
    originals: Vec<(NodeId, u32)>,
}

impl<'a> Frames<'a> {
    pub fn new(circuit: &'a Netlist) -> Self {
        let draft =
            |node: NodeId, frame: u32| NodeId(node.0 + (frame - LAUNCH) * circuit.len() as u32);
        let mut builder = Builder::new(&circuit.name);
        let mut test_bits = Vec::new();
        for frame in [LAUNCH, CAPTURE] {
            for node in circuit.nodes() {
                let fanins_in =
                    |frame| circuit.fanins(node).iter().map(|&fanin| draft(fanin, frame)).collect();
                let (gate, fanins): (Gate, Vec<NodeId>) = match circuit.gate(node) {
                    Gate::Flop if frame == LAUNCH => (Gate::Input, Vec::new()),
                    Gate::Flop => (Gate::Buf, fanins_in(LAUNCH)),
                    gate => (gate, fanins_in(frame)),
                };
                let copy = builder.add(
                    gate,
                    &fanins,
                    format!("{}@{frame}", circuit.node_name(node)),
                    None,
                );
                test_bits.extend((gate == Gate::Input).then_some(copy));
            }
        }
        let seen: Vec<NodeId> =
            circuit.observed(Scan::Full).iter().map(|&node| draft(node, CAPTURE)).collect();
        builder.input_port("test", &test_bits, false);
        builder.output_port("response", &seen, false);
        let (netlist, renumbering) = builder.finish().expect("copies of a netlist have no loop");

        let copy = |node| [LAUNCH, CAPTURE].map(|frame| renumbering.get(draft(node, frame)));
        let copies: Vec<_> = circuit.nodes().map(copy).collect();
        let mut originals = vec![(NodeId(0), LAUNCH); netlist.len()];
        for (node, [launch, capture]) in circuit.nodes().zip(&copies) {
            originals[launch.index()] = (node, LAUNCH);
            originals[capture.index()] = (node, CAPTURE);
        }
        Self { circuit, netlist, copies, originals }
    }

    pub fn target(&self, fault: Transition) -> Target {
        let at_capture = |node: NodeId| self.copies[node.index()][1];
        let line = match (fault.line.observation(self.circuit), fault.line) {
            (Some(position), _) => Line::Output(position as u32),
            (None, Line::Branch { reader, pin }) => {
                Line::Branch { reader: at_capture(reader), pin }
            }
            (None, line) => Line::Stem(at_capture(line.net(self.circuit))),
        };
        let at_launch = self.copies[fault.line.net(self.circuit).index()][0];
        Target {
            fault: Fault { line, ..fault.at_capture() },
            condition: Some((at_launch, !fault.rises)),
        }
    }

    /// A node of the circuit at launch and at capture.
    pub fn copies(&self, node: NodeId) -> [NodeId; 2] {
        self.copies[node.index()]
    }

    /// The circuit's node that `copy` stands for, and its frame.
    pub fn original(&self, copy: NodeId) -> (NodeId, u32) {
        self.originals[copy.index()]
    }
}
