//! The D-algorithm decides inner nets too. It drives the error to an output, and then justifies
//! each value that it has assumed on the way.
//!
//! J. P. Roth, "Diagnosis of automata failures: a calculus and a method", IBM Journal of Research
//! and Development 10(4), 1966. The order of work is that of Abramovici, Breuer and Friedman.

use super::five::Five;
use super::search::{Next, Search, Split};
use super::state::Cube;
use super::trace::{StepKind, listed};
use crate::netlist::NodeId;

pub fn next(search: &mut Search) -> Next {
    if search.state.detection().is_none() {
        return propagate(search).map_or_else(|dead_end| dead_end, Next::Decide);
    }
    let Some(&gate) = search.state.j_frontier().first() else { return Next::Test };
    let state = &search.state;
    search.trace.step(state, StepKind::Justify, &[gate], || {
        let wanted = state.label(&[(gate, state.value(gate))]);
        format!("The error is at an output. Justify {wanted}, from the J-frontier.")
    });
    let controlling = state.netlist.gate(gate).controlling().unwrap_or(false);
    match state.open_inputs(gate).min_by_key(|&input| search.cost(input, controlling)) {
        Some(input) => Next::Decide(justify(search, gate, input)),
        None => Next::DeadEnd(format!("{} is undefined, and no input sets it.", state.name(gate))),
    }
}

/// The decisions that could be made now, beside those of `next`.
pub fn splits(search: &mut Search) -> Vec<Split> {
    let mut splits = Vec::new();
    if search.state.detection().is_some() {
        for gate in search.state.j_frontier() {
            for input in search.state.open_inputs(gate).collect::<Vec<_>>() {
                splits.push(justify(search, gate, input));
            }
        }
    }
    splits
}

/// Tries each gate of the D-frontier in turn.
fn propagate(search: &mut Search) -> Result<Split, Next> {
    let (mut gates, mut split) = (Vec::new(), Split::new());
    for gate in search.ways_out()? {
        for cube in propagation_cubes(search, gate) {
            if !search.has_failed(&cube) && !split.contains(&cube) {
                split.push(cube);
                gates.push(gate);
            }
        }
    }
    gates.dedup();
    if split.is_empty() {
        return Err(Next::DeadEnd("Every gate of the D-frontier has been tried.".to_owned()));
    }
    let state = &search.state;
    search.trace.step(state, StepKind::Propagate, &gates[..1], || {
        let others = listed(gates[1..].iter().map(|&gate| state.name(gate).to_owned()));
        let others = if others.is_empty() { others } else { format!(", or else through {others}") };
        format!("Pass the error through {}{others}.", state.name(gates[0]))
    });
    Ok(split)
}

/// The values of its open inputs that let the error through `gate`. An XOR passes it with either.
fn propagation_cubes(search: &Search, gate: NodeId) -> Vec<Cube> {
    let mut inputs = search.state.open_inputs(gate);
    match search.state.netlist.gate(gate).controlling() {
        Some(controlling) => vec![inputs.map(|input| (input, Five::from(!controlling))).collect()],
        None => {
            let input = inputs.next().expect("a gate at X has an input at X");
            let first = search.cost(input, true) < search.cost(input, false);
            [first, !first].map(|value| vec![(input, value.into())]).into()
        }
    }
}

/// The values of one input of `gate`, the controlling one first. Where the error can reach that
/// input, D and D' come last.
fn justify(search: &mut Search, gate: NodeId, input: NodeId) -> Split {
    let controlling = search.state.netlist.gate(gate).controlling().map(Five::from);
    let mut values = search.state.fitting(gate, input);
    values.sort_by_key(|&value| Some(value) != controlling);
    values.into_iter().map(|value| vec![(input, value)]).collect()
}
