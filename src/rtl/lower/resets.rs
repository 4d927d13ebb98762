//! Which inputs are resets, and which asynchronous resets need no gate behind their flip-flops.

use super::cells::Cells;
use super::copier::{Copier, Stand};
use super::graph::{Graph, Lit, Node};
use super::phases::Step;
use crate::rtl::Design;

/// The input cells that reset the design, each with its active level.
pub fn find(
    design: &Design,
    graph: &Graph,
    cells: &Cells,
    step: &Step,
    clocks: &[usize],
) -> Vec<(usize, bool)> {
    let inputs: Vec<(usize, Lit)> =
        (0..cells.all.len()).filter_map(|cell| Some((cell, step.inputs[cell]?))).collect();
    let name_of = |cell: usize| {
        design.object(cells.all[cell].object).bit_name(cells.all[cell].bit).to_lowercase()
    };
    let mut evidence = Vec::new();
    for &(condition, is_async) in &step.resets {
        // Each term of an OR resets alone.
        let mut terms = vec![condition];
        for _ in 0..16 {
            let Some(term) = terms.pop() else { break };
            match graph.nodes[term.node()] {
                Node::And(a, b) if term.is_inverted() => terms.extend([!a, !b]),
                _ => {
                    let input = inputs.iter().find(|input| input.1.node() == term.node());
                    evidence.extend(input.map(|&(cell, _)| (cell, !term.is_inverted(), is_async)));
                }
            }
        }
    }
    let has_state = cells.all.iter().any(|cell| cell.is_clocked());
    let named = inputs
        .iter()
        .filter(|_| has_state)
        .filter_map(|&(cell, _)| Some((cell, level_by_name(&name_of(cell))?)));
    let named: Vec<(usize, bool)> = named.collect();
    let is_named = |cell: usize| named.iter().any(|named| named.0 == cell);
    // Beside a reset that says so, another input that loads a constant is more likely a command.
    let has_evident = !named.is_empty() || evidence.iter().any(|found| found.2);
    let kept = evidence
        .iter()
        .filter(|found| is_named(found.0) || !has_evident || found.2 && named.is_empty());
    let mut resets: Vec<(usize, bool)> =
        kept.map(|found| (found.0, found.1)).chain(named.iter().copied()).collect();
    resets.retain(|reset| !clocks.contains(&reset.0));
    resets.sort_by_key(|reset| reset.0);
    resets.dedup_by_key(|reset| reset.0);
    resets
}

fn level_by_name(name: &str) -> Option<bool> {
    let (before, after) = ["reset", "rst"].iter().find_map(|word| name.split_once(word))?;
    let is_other_word =
        ["p", "fi", "bu", "wo"].iter().any(|start| before.ends_with(start)) || after.contains('[');
    let is_low = ["n", "n_", "not_"].contains(&before)
        || ["n", "_n", "_b", "_l", "_ni", "n_i", "_n_i"].contains(&after);
    (!is_other_word).then_some(!is_low)
}

/// An asynchronous reset is a gate behind the flip-flop as well as one in front. Where everything
/// that reads the flip-flop is reset too, the gate behind can never be seen, and would only add
/// untestable faults.
pub fn drop_unseen_gates(graph: &mut Graph, cells: &Cells, step: &mut Step) {
    const MOST_RESETS: usize = 4;
    let inputs: Vec<usize> = step.inputs.iter().flatten().map(|input| input.node()).collect();
    let reset_of = |graph: &Graph, stored: Lit, seen: Lit| match graph.nodes[seen.node()] {
        Node::And(a, b) => [(a, b), (b, a)].into_iter().find_map(|(idle, kept)| {
            (kept.invert_if(seen.is_inverted()) == stored
                && inputs.binary_search(&idle.node()).is_ok())
            .then_some(!idle)
        }),
        _ => None,
    };
    let gated: Vec<_> = step
        .forced
        .iter()
        .filter_map(|&(cell, stored, seen)| {
            Some((reset_of(graph, stored, seen)?, cell, stored, seen))
        })
        .collect();
    let mut resets: Vec<Lit> = gated.iter().map(|gate| gate.0).collect();
    resets.sort_unstable();
    resets.dedup();
    // Each reset is judged with the gates of the others in place, so only the one that saves most
    // is applied.
    let mut copier = Copier::default();
    let unseen = resets.into_iter().take(MOST_RESETS).map(|reset| {
        copier.clear();
        copier.set(reset, Lit::TRUE);
        let own = gated.iter().filter(|gate| gate.0 == reset);
        own.clone().for_each(|&(_, cell, _, seen)| copier.set(seen, cells.all[cell].lit));
        let roots = step.outputs.iter().flatten().chain(step.flops.iter().map(|flop| &flop.next));
        let roots: Vec<Lit> =
            roots.map(|&root| copier.copy(graph, root, |lit, _| Stand::Is(lit))).collect();
        let seen = graph.cone(roots, usize::MAX).unwrap_or_default();
        own.filter(|gate| seen.binary_search(&cells.all[gate.1].lit.node()).is_err())
            .collect::<Vec<_>>()
    });
    let Some(unseen) = unseen.max_by_key(Vec::len).filter(|unseen| !unseen.is_empty()) else {
        return;
    };
    step.ungated = Some(Lit::of(unseen[0].0.node()));
    copier.clear();
    unseen.into_iter().for_each(|&(_, _, stored, seen)| copier.set(seen, stored));
    for root in
        step.outputs.iter_mut().flatten().chain(step.flops.iter_mut().map(|flop| &mut flop.next))
    {
        *root = copier.copy(graph, *root, |lit, _| Stand::Is(lit));
    }
    graph.recorder.follow(&copier);
    for wire in &mut step.wires {
        *wire = wire.map(|lit| copier.get(lit).unwrap_or(lit));
    }
}
