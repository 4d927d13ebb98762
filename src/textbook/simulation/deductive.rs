//! Deductive fault simulation. Only the good circuit is simulated. Each line has the list L of the
//! faults that would change its value, and a gate's list follows from those of its inputs.
//!
//! D. B. Armstrong, "A deductive method for simulating faults in logic circuits", IEEE Trans.
//! Computers 21(5), 1972.

use super::{Simulation, go_on};
use crate::control::Control;
use crate::fault::{Fault, Line};
use crate::netlist::NodeId;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Positions among the faults.
type List = BTreeSet<usize>;

pub async fn run(simulation: &mut Simulation<'_>, control: &Control) -> Option<Vec<bool>> {
    let netlist = simulation.lines.netlist();
    let positions: FxHashMap<Fault, usize> = simulation.faults.iter().copied().zip(0..).collect();
    let values = simulation.values;
    // A line's own fault is the one that opposes its value.
    let own = |line: Line| {
        positions.get(&Fault { line, stuck: !values[line.net(netlist).index()] }).copied()
    };
    let mut lists: Vec<List> = Vec::new();
    let list_of = |lists: &[List], arm: Line| -> List {
        lists[arm.net(netlist).index()].iter().copied().chain(own(arm)).collect()
    };
    for net in netlist.nodes() {
        let inputs = simulation.pins(net).map(|pin| (pin, list_of(&lists, pin))).collect();
        let (mut list, rule) = deduce(simulation, net, inputs);
        list.extend(own(Line::Stem(net)));
        simulation.step(Some(net), !list.is_empty(), |simulation| {
            let own = own(Line::Stem(net)).map(|fault| simulation.set([fault]));
            let terms: Vec<String> = rule.into_iter().chain(own).collect();
            let mut sides = vec![terms.join(" ∪ "), simulation.set(list.iter().copied())];
            sides.retain(|side| !side.is_empty());
            sides.dedup();
            let (name, value) = (simulation.name(net), u8::from(values[net.index()]));
            let text = format!("{name} = {value}, and L({name}) = {}.", sides.join(" = "));
            (format!("{value} · {}", list.len()), text)
        });
        lists.push(list);
        go_on(control, net.index(), netlist.len(), 64).await?;
    }
    let detected: List = simulation.ends.iter().flat_map(|&end| list_of(&lists, end)).collect();
    simulation.step(None, !detected.is_empty(), |simulation| {
        let detected = simulation.set(detected.iter().copied());
        (String::new(), format!("The lists of the outputs together are detected: {detected}."))
    });
    Some((0..simulation.faults.len()).map(|fault| detected.contains(&fault)).collect())
}

/// The faults that change the output of `gate` through its inputs, and the rule that says so.
fn deduce(
    simulation: &Simulation,
    gate: NodeId,
    inputs: Vec<(Line, List)>,
) -> (List, Option<String>) {
    let lines = simulation.lines;
    let controlling = lines.netlist().gate(gate).controlling();
    let (holding, passing): (Vec<_>, Vec<_>) =
        inputs.into_iter().partition(|(pin, _)| Some(simulation.value(*pin)) == controlling);
    let joined = |inputs: &[(Line, List)], sign: &str| {
        let symbol =
            |(pin, _): &(Line, List)| format!("L({})", lines.line_name(lines.canonical(*pin)));
        inputs.iter().map(symbol).collect::<Vec<_>>().join(sign)
    };
    let merged = |inputs: &[(Line, List)], merge: fn(&List, &List) -> List| {
        inputs.iter().map(|it| it.1.clone()).reduce(|a, b| merge(&a, &b)).unwrap_or_default()
    };
    if !holding.is_empty() {
        // A fault must change every controlling input, and no other.
        let list = &merged(&holding, |a, b| a & b) - &merged(&passing, |a, b| a | b);
        let less = if passing.is_empty() { "" } else { " − " };
        (list, Some(format!("({}{less}{})", joined(&holding, " ∩ "), joined(&passing, " − "))))
    } else if controlling.is_some() {
        (merged(&passing, |a, b| a | b), Some(joined(&passing, " ∪ ")))
    } else {
        // An XOR changes when an odd number of its inputs do.
        let rule = match passing.len() {
            0 => None,
            1 => Some(joined(&passing, "")),
            _ => Some(format!("({})", joined(&passing, " ⊕ "))),
        };
        (merged(&passing, |a, b| a ^ b), rule)
    }
}
