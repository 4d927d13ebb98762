//! A solution as a test generator would come to it: from the demands, forwards along the effect's
//! path and then backwards to the inputs, choosing only where nothing is implied.
//!
//! Most clauses define a variable, and ask nothing until its value is needed. So values that merely
//! follow, and that no demand rests on, are left out.

use super::trail::Trail;
use super::{Inference, Link};
use crate::netlist::Rows;
use crate::sat::{Formula, Group, Lit, Meaning, Role, Valuation};
use rustc_hash::FxHashMap;
use std::collections::BinaryHeap;

const MOST_LINKS: usize = 3000;

/// Every conclusion holds in `model`.
pub fn construct(formula: &Formula, model: &Valuation) -> Vec<Link> {
    let owners: Vec<(usize, usize)> = formula
        .groups()
        .flat_map(|(group, clauses)| clauses.map(move |it| (owner(formula, group, it), it)))
        .collect();
    let owned = Rows::grouped(formula.labels().len() + 1, owners.into_iter());
    let mut trail = Trail::new(formula, &(0..formula.clause_count()).collect::<Vec<_>>());
    let (mut is_needed, mut choices) = (vec![false; owned.len()], FxHashMap::default());
    let mut pending = BinaryHeap::from([(true, 0)]);
    // Nothing that a solution's values imply can be in conflict.
    let _ = trail.propagate();
    while let Some((_, variable)) = pending.pop() {
        for &clause in owned.row(variable) {
            let true_lits = formula.clause(clause).iter().copied().filter(|&lit| model.value(lit));
            let cost = |&lit: &Lit| {
                (!is_needed[lit.variable() as usize], trail.place(lit).unwrap_or(usize::MAX))
            };
            let Some(lit) = true_lits.min_by_key(cost) else { continue };
            if trail.value(lit).is_none() {
                trail.assign(lit, None);
                choices.insert(lit, clause);
                let _ = trail.propagate();
            }
            let variable = lit.variable() as usize;
            if !std::mem::replace(&mut is_needed[variable], true) {
                pending.push((meaning(formula, lit) == Meaning::Differs, variable));
            }
        }
    }
    let mut inferences = Vec::new();
    for &(lit, reason) in trail.entries.iter().rev() {
        if is_needed[lit.variable() as usize] {
            for premise in reason.map_or(&[][..], |clause| formula.clause(clause)) {
                is_needed[premise.variable() as usize] = true;
            }
            let chosen = || Inference::Chosen(lit, choices[&lit]);
            inferences.push(reason.map_or_else(chosen, |clause| Inference::Implied(lit, clause)));
        }
    }
    let cut = (inferences.len() > MOST_LINKS).then_some(Inference::Cut);
    let told = inferences.into_iter().rev().take(MOST_LINKS).chain(cut);
    told.map(|inference| Link { depth: 0, inference }).collect()
}

fn meaning(formula: &Formula, lit: Lit) -> Meaning {
    formula.label(lit).meaning
}

/// The variable whose value a clause justifies, or 0 if it is a demand of the test.
fn owner(formula: &Formula, group: Group, clause: usize) -> usize {
    let lits = formula.clause(clause);
    let Some(&newest) = lits.iter().max().filter(|_| lits.len() > 1) else { return 0 };
    let is_own = |lit: Lit| {
        let label = formula.label(lit);
        (label.node, label.frame) == (group.node, group.frame)
    };
    let is_passed =
        |&&lit: &&Lit| lit.is_negated() && meaning(formula, lit) == Meaning::Differs && is_own(lit);
    let owner = match lits.iter().find(is_passed) {
        Some(&passed) => Some(passed),
        None if matches!(group.role, Role::Good | Role::Faulty) => Some(newest),
        None => lits.iter().copied().filter(|&lit| is_own(lit)).max(),
    };
    owner.map_or(0, |lit| lit.variable() as usize)
}
