//! Bounded model checking: one cycle after another from the first state, so that the first trace
//! found is a shortest one.

use super::reasoner::{PER_PROOF_BYTE, Reasoner, Reply};
use super::system::{System, Trace, copy_gate, copy_of};
use crate::atpg::sequential::Work;
use crate::sat::Budget;
use crate::sat::aig::{Aig, Edge};
use rustc_hash::FxHashMap;

const MOST_NODES: usize = 1_000_000;
const MOST_CYCLES: usize = 10_000;
const PER_COPIED_NODE: u64 = 60;

/// `clear` counts the first cycles in which `goal` is known to be false, and is raised up to `most`.
/// `system` must be reduced.
pub async fn search(
    system: &System,
    goal: Edge,
    clear: &mut usize,
    most: usize,
    budget: u64,
    work: &mut Work<'_>,
) -> Option<Trace> {
    let limit = work.limit(budget);
    let (mut aig, mut reasoner) = (Aig::new(), Reasoner::new(usize::MAX));
    let mut state: Vec<Edge> =
        system.latches.iter().map(|latch| Edge::FALSE.invert_if(latch.first)).collect();
    let (mut rows, mut copies) = (Vec::<Vec<Edge>>::new(), vec![Edge::FALSE; system.len()]);
    while *clear < most.min(MOST_CYCLES)
        && work.allows(limit)
        && (rows.is_empty() || aig.nodes.len() < MOST_NODES)
    {
        let inputs: Vec<Edge> = system.inputs.iter().map(|_| aig.source()).collect();
        let sources = [&inputs[..], &state].concat();
        rows.push(inputs);
        for node in 1..system.len() {
            copies[node] = copy_gate(&mut aig, &copies, system.aig.nodes[node])
                .unwrap_or_else(|| sources[node - 1]);
        }
        state = system.latches.iter().map(|latch| copy_of(&copies, latch.next)).collect();
        work.spend(PER_COPIED_NODE * system.len() as u64).await;
        let pair = [copy_of(&copies, goal), Edge::FALSE];
        if rows.len() > *clear && pair[0] != pair[1] {
            let budget = Budget(work.left(limit) / PER_PROOF_BYTE);
            match reasoner.compare(&aig, pair, budget, work).await {
                Reply::Equal => {}
                Reply::Unknown => return None,
                Reply::Differ(sources) => {
                    let values: FxHashMap<usize, bool> = sources.into_iter().collect();
                    let row = |row: &Vec<Edge>| {
                        system.row(|input| values.get(&row[input].node()) == Some(&true))
                    };
                    return Some(rows.iter().map(row).collect());
                }
            }
        }
        *clear = rows.len().max(*clear);
    }
    None
}
