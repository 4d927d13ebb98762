//! Two faults in one netlist, so that telling them apart is a question of testing one.

use super::{Fault, Line, rewiring};
use crate::netlist::{Gate, Netlist, NodeId};

/// A netlist that has the first of `faults`, and a fault of it that leaves only the second.
pub fn either(netlist: &Netlist, faults: [Fault; 2]) -> (Netlist, Fault) {
    let mut builder = rewiring::unwired(netlist);
    let second = builder.add(Gate::Zero, &[], "fault.second", None);
    let first = builder.add(Gate::Not, &[second], "fault.first", None);
    let mut forced: Vec<(Line, NodeId)> = Vec::new();
    let wire = |forced: &[(Line, NodeId)], line: Line| {
        let last = |wanted: Line| forced.iter().rfind(|it| it.0 == wanted).map(|it| it.1);
        let net = line.net(netlist);
        last(line).or_else(|| last(Line::Stem(net))).unwrap_or(net)
    };
    // Each with the switches that are 1 and 0 while it acts. A stem comes before its branches.
    let mut switched = [(faults[0], first, second), (faults[1], second, first)];
    switched.sort();
    for (number, (Fault { line, stuck }, on, off)) in switched.into_iter().enumerate() {
        let (gate, switch) = if stuck { (Gate::Or, on) } else { (Gate::And, off) };
        let name = format!("fault.line{number}");
        forced.push((line, builder.add(gate, &[wire(&forced, line), switch], name, None)));
    }
    let (both, renumbering) = rewiring::wired(builder, netlist, |line| wire(&forced, line));
    (both, Fault { line: Line::Stem(renumbering.get(second)), stuck: true })
}
