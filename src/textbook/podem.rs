//! PODEM decides only inputs, and only simulates forwards. An objective says what it wants next,
//! and a backtrace finds an input that may bring that about.
//!
//! P. Goel, "An implicit enumeration algorithm to generate tests for combinational logic circuits",
//! IEEE Trans. Computers 30(3), 1981.

use super::five::Five;
use super::search::{Next, Search, Split};
use super::state::Cube;
use super::trace::StepKind;
use crate::netlist::{Gate, Logic, NodeId};
use std::cmp::Reverse;

pub fn next(search: &mut Search) -> Next {
    if search.state.detection().is_some() {
        return Next::Test;
    }
    let (net, value) = match objective(search) {
        Ok(objective) => objective,
        Err(dead_end) => return dead_end,
    };
    match backtrace(search, net, value) {
        Some((input, value)) => Next::Decide(both_values(search, input, value)),
        // It ran into an undefined value, so any other input will do.
        None => splits(search).pop().map_or_else(
            || Next::DeadEnd("Every input has a value, and an undefined net is in the way.".into()),
            Next::Decide,
        ),
    }
}

/// Every decision that could be made now.
pub fn splits(search: &Search) -> Vec<Split> {
    let state = &search.state;
    let sources = state.netlist.nodes().take(state.netlist.source_count());
    let open = sources.filter(|&input| state.value(input) == Five::X);
    open.map(|input| both_values(search, input, false)).collect()
}

fn both_values(search: &Search, input: NodeId, first: bool) -> Split {
    [first, !first].map(|value| vec![search.driven(input, value)]).into()
}

/// First activate the fault. Then open a gate of the D-frontier.
fn objective(search: &mut Search) -> Result<(NodeId, bool), Next> {
    let state = &search.state;
    let (site, stuck) = (state.site(), state.fault.stuck);
    if state.value(site).good() == stuck.into() {
        let (name, stuck) = (state.name(site), u8::from(stuck));
        return Err(Next::DeadEnd(format!("{name} is {stuck}, so the fault is not activated.")));
    }
    let (net, value, gate) = if state.is_activated() {
        let gate = search.ways_out()?[0];
        let controlling = state.netlist.gate(gate).controlling();
        let value = controlling.is_some_and(|controlling| !controlling);
        let input = hardest(search, gate, value).expect("a gate at X has an input at X");
        (input, value, Some(gate))
    } else {
        (site, !stuck, None)
    };
    search.trace.step(state, StepKind::Objective, &[net], || {
        let wish = state.label(&[(net, value.into())]);
        match gate {
            Some(gate) => {
                format!("Aim for {wish}, to pass the error through {}.", state.name(gate))
            }
            None => format!("Aim for {wish}, to activate the fault."),
        }
    });
    Ok((net, value))
}

/// Follows nets at X from the objective back to an input.
fn backtrace(search: &mut Search, mut net: NodeId, mut value: bool) -> Option<(NodeId, bool)> {
    let state = &search.state;
    let mut path: Cube = vec![(net, value.into())];
    while !state.is_source(net) {
        let gate = state.netlist.gate(net);
        value ^= gate.inverts();
        if matches!(gate, Gate::Xor | Gate::Xnor) {
            let inputs = state.netlist.fanins(net).iter();
            value ^= inputs.filter(|&&it| state.value(it).good() == Logic::One).count() % 2 == 1;
        }
        // If one input is enough, take the easiest. If all are needed, fail early on the hardest.
        net = match gate.controlling() == Some(value) {
            true => state.open_inputs(net).min_by_key(|&input| search.cost(input, value)),
            false => hardest(search, net, value),
        }?;
        path.push((net, value.into()));
    }
    if path.len() > 1 {
        let nets: Vec<NodeId> = path.iter().map(|step| step.0).collect();
        search.trace.step(state, StepKind::Backtrace, &nets, || {
            let steps: Vec<String> = path.chunks(1).map(|step| state.label(step)).collect();
            format!("Trace back to an input: {}.", steps.join(" ← "))
        });
    }
    Some((net, value))
}

fn hardest(search: &Search, gate: NodeId, value: bool) -> Option<NodeId> {
    search.state.open_inputs(gate).min_by_key(|&input| Reverse(search.cost(input, value)))
}
