//! A copy of a netlist with further gates in some of its lines.

use super::Line;
use crate::netlist::{Builder, Init, Netlist, NodeId, Renumbering};

/// A builder in which each node of `netlist` has its own id, and reads nothing yet.
pub fn unwired(netlist: &Netlist) -> Builder {
    let mut builder = Builder::new(&netlist.name);
    for node in netlist.nodes() {
        builder.add(netlist.gate(node), &[], netlist.node_name(node), netlist.origin(node));
    }
    for (flop, value) in netlist.flops().zip(netlist.initial_state(Init::Declared)) {
        builder.set_initial(flop, value);
    }
    builder
}

/// Connects each pin and output of `netlist` to the node that `driver` gives for it. The new gates
/// must close no loop.
pub fn wired(
    mut builder: Builder,
    netlist: &Netlist,
    driver: impl Fn(Line) -> NodeId,
) -> (Netlist, Renumbering) {
    for reader in netlist.nodes() {
        let pins = 0..netlist.fanins(reader).len() as u32;
        let fanins: Vec<_> = pins.map(|pin| driver(Line::Branch { reader, pin })).collect();
        builder.define(reader, netlist.gate(reader), &fanins, netlist.origin(reader));
    }
    let inputs: Vec<NodeId> = netlist.inputs().collect();
    for port in netlist.input_ports() {
        builder.input_port(&port.name, &inputs[port.bits.clone()], port.signed);
    }
    for port in netlist.output_ports() {
        let bits: Vec<_> = port.bits.clone().map(|bit| driver(Line::Output(bit as u32))).collect();
        builder.output_port(&port.name, &bits, port.signed);
    }
    builder.finish().expect("the new gates close no loop")
}
