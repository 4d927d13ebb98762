//! Critical path tracing. A line is critical if changing it changes an output, and then the row
//! detects the fault that opposes its value. The outputs are critical, and so is each input that
//! alone decides a critical gate.
//!
//! A stem does not follow from its branches: their effects may cancel, or act only together. The
//! published method estimates it. Here each stem is changed and simulated, so the result is exact.
//!
//! M. Abramovici, P. R. Menon and D. T. Miller, "Critical path tracing: an alternative to fault
//! simulation", IEEE Design & Test 1(1), 1984.

use super::{Simulation, go_on};
use crate::control::Control;
use crate::fault::{Fault, Line};
use crate::netlist::NodeId;
use crate::textbook::trace::listed;
use rustc_hash::FxHashSet;

pub async fn run(simulation: &mut Simulation<'_>, control: &Control) -> Option<Vec<bool>> {
    let (lines, netlist) = (simulation.lines, simulation.lines.netlist());
    let mut critical: FxHashSet<Line> = simulation.ends.iter().copied().collect();
    for (done, net) in netlist.nodes().rev().enumerate() {
        let arms = lines.arms(net);
        let has_critical_arm = arms.iter().any(|arm| critical.contains(arm));
        let is_critical = if arms.len() > 1 { shows(simulation, net) } else { has_critical_arm };
        let sensitive: Vec<Line> = simulation
            .pins(net)
            .filter(|&pin| is_critical && decides(simulation, net, pin))
            .collect();
        critical.extend(is_critical.then_some(Line::Stem(net)));
        critical.extend(&sensitive);
        simulation.step(Some(net), is_critical, |simulation| {
            let reason = match (arms.len() > 1, has_critical_arm, is_critical) {
                (true, true, true) => "is a critical stem: changing it changes an output",
                (true, false, true) => {
                    "is a critical stem, though only through several branches at once"
                }
                (true, true, false) => {
                    "has a critical branch, but is not critical: its branches cancel"
                }
                (true, false, false) => "is a stem, and changing it changes no output",
                (false, _, true) if simulation.ends.contains(&arms[0]) => {
                    "is an output, so it is critical"
                }
                (false, _, true) => "is critical: it decides a critical gate",
                (false, _, false) => "is not critical",
            };
            let (name, value) = (simulation.name(net), u8::from(simulation.value(Line::Stem(net))));
            let mut text = format!("{name} = {value} {reason}.");
            if is_critical {
                text += &format!(" The row detects {name} /{}.", 1 - value);
            }
            if is_critical && simulation.pins(net).next().is_some() {
                let names =
                    listed(sensitive.iter().map(|&pin| lines.line_name(lines.canonical(pin))));
                text += &format!(
                    " Its sensitive inputs: {}.",
                    if names.is_empty() { "none" } else { &names }
                );
            }
            (value.to_string(), text)
        });
        go_on(control, done, netlist.len(), 64).await?;
    }
    let is_detected = |&Fault { line, stuck }: &Fault| {
        critical.contains(&line) && simulation.value(line) != stuck
    };
    Some(simulation.faults.iter().map(is_detected).collect())
}

/// Whether changing `pin` alone changes `gate`.
fn decides(simulation: &Simulation, gate: NodeId, pin: Line) -> bool {
    let inputs = simulation.pins(gate).map(|other| simulation.value(other) != (other == pin));
    simulation.evaluate(gate, inputs) != simulation.value(Line::Stem(gate))
}

/// Whether changing `stem` changes an output.
fn shows(simulation: &Simulation, stem: NodeId) -> bool {
    let netlist = simulation.lines.netlist();
    let mut values = simulation.values.to_vec();
    values[stem.index()] ^= true;
    for &gate in &netlist.fanout_cone([stem])[1..] {
        let inputs = netlist.fanins(gate).iter().map(|net| values[net.index()]);
        values[gate.index()] = simulation.evaluate(gate, inputs);
    }
    simulation.ends.iter().any(|&end| values[end.net(netlist).index()] != simulation.value(end))
}
