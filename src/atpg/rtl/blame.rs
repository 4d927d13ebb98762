//! Why a formula has no solution: an unsatisfiable core, in terms of the caller's choosing.

use crate::atpg::scan::single::BUDGET;
use crate::sat::{Answer, Budget, Clauses, Formula, Group, Label, Lit, Proofs, Solver};
use std::collections::BTreeMap;

/// For each try at doing without one cause. A core that cannot be made minimal within this is still
/// a core.
const TRIAL: Budget = Budget::megabytes(1);
const MOST_TRIALS: usize = 64;

/// Causes whose clauses, with those that have no cause, leave no solution. Ascending, and none is
/// spare if the work suffices to tell. Empty if the formula is not found unsatisfiable.
pub fn causes<C: Ord>(formula: &Formula, cause_of: impl Fn(Group) -> Option<C>) -> Vec<C> {
    let (mut solver, mut selectors) = (Solver::new(Proofs::Trusted), BTreeMap::new());
    for &label in formula.labels() {
        solver.fresh(label);
    }
    for (group, clauses) in formula.groups() {
        let selector =
            |cause| *selectors.entry(cause).or_insert_with(|| solver.fresh(Label::HELPER));
        let unless = !cause_of(group).map_or(Lit::TRUE, selector);
        clauses.for_each(|index| solver.add(&[formula.clause(index), &[unless]].concat()));
    }
    if solver.solve(&selectors.values().copied().collect::<Vec<_>>(), BUDGET)
        != Answer::Unsatisfiable
    {
        return Vec::new();
    }
    // Only a solver's first core can be relied on, so each further step is a question of its own.
    let mut core = solver.core();
    core.sort_unstable();
    for spare in core.clone().into_iter().rev().take(MOST_TRIALS) {
        let rest: Vec<Lit> = core.iter().copied().filter(|&lit| lit != spare).collect();
        if solver.solve(&rest, TRIAL) == Answer::Unsatisfiable {
            core = rest;
        }
    }
    selectors
        .into_iter()
        .filter(|(_, selector)| core.contains(selector))
        .map(|(cause, _)| cause)
        .collect()
}
