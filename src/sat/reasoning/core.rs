//! A minimal unsatisfiable subset of a formula's clauses, as near to the fault as is easy.
//!
//! Each clause is left out in turn. If the rest still has no solution, the solver's core replaces
//! it. If it has one, the clause is needed, and flipping single variables of that solution shows
//! that others are needed too.
//!
//! A. Belov and J. Marques-Silva, "Accelerating MUS extraction with recursive model rotation",
//! FMCAD 2011.

use super::trail::{Occurrences, roles};
use crate::control::{Control, Progress};
use crate::sat::{Answer, Budget, Clauses, Formula, Label, Lit, Proofs, Role, Solver};
use rustc_hash::{FxHashMap, FxHashSet};

const EACH_QUESTION: Budget = Budget::megabytes(48);
const ALL_QUESTIONS: Budget = Budget::megabytes(768);
const SMALLEST_NEIGHBOURHOOD: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// The clauses ascend. They are minimal unless a work limit was reached.
    Core {
        clauses: Vec<usize>,
        is_minimal: bool,
    },
    Satisfiable,
    Unknown,
}

pub async fn minimal_core(formula: &Formula, control: &Control) -> Finding {
    let all = 0..formula.clause_count();
    if let Some(empty) = all.clone().find(|&clause| formula.clause(clause).is_empty()) {
        return Finding::Core { clauses: vec![empty], is_minimal: true };
    }
    let solve = |clauses: &[usize], proofs| {
        Subset::new(formula, clauses, &[], proofs).solver.solve(&[], EACH_QUESTION)
    };
    let is_unsatisfiable = |it: &[usize]| solve(it, Proofs::Trusted) == Answer::Unsatisfiable;
    let roles = roles(formula);
    // A fault that cannot be activated is explained by that, whatever else stands in its way.
    let mut pool: Vec<usize> = all.clone().filter(|&it| roles[it] != Role::Propagation).collect();
    if !is_unsatisfiable(&pool) {
        pool = all.collect();
        match solve(&pool, Proofs::Trusted) {
            Answer::Satisfiable(_) => return Finding::Satisfiable,
            Answer::Unknown => return Finding::Unknown,
            Answer::Unsatisfiable => {}
        }
    }
    sort_by_distance(formula, &mut pool, |clause| roles[clause] == Role::Activation);
    let mut size = SMALLEST_NEIGHBOURHOOD;
    while size < pool.len() && !is_unsatisfiable(&pool[..size]) {
        size *= 2;
    }
    pool.truncate(size);

    let (mut clauses, mut is_minimal) = shrink(formula, pool.clone(), control).await;
    if matches!(solve(&clauses, Proofs::Checked), Answer::Satisfiable(_)) {
        debug_assert!(false, "a core has a solution");
        (clauses, is_minimal) = (pool, false);
    }
    clauses.sort_unstable();
    Finding::Core { clauses, is_minimal }
}

/// Puts the clauses that share variables with the seeds first, then their neighbours, and so on.
fn sort_by_distance(formula: &Formula, clauses: &mut [usize], is_seed: impl Fn(usize) -> bool) {
    let occurrences = Occurrences::new(formula, clauses);
    let mut order: Vec<usize> = clauses.iter().copied().filter(|&it| is_seed(it)).collect();
    let mut ranks = vec![usize::MAX; formula.clause_count()];
    let mut is_met = vec![false; formula.labels().len() + 1];
    order.iter().for_each(|&seed| ranks[seed] = 0);
    let mut next = 0;
    while let Some(&clause) = order.get(next) {
        next += 1;
        for &lit in formula.clause(clause) {
            if std::mem::replace(&mut is_met[lit.variable() as usize], true) {
                continue;
            }
            for &other in occurrences.of(lit).iter().chain(occurrences.of(!lit)) {
                if ranks[other] == usize::MAX {
                    ranks[other] = next;
                    order.push(other);
                }
            }
        }
    }
    clauses.sort_by_key(|&clause| ranks[clause]);
}

/// Some clauses in a solver that knows only their variables.
struct Subset {
    solver: Solver,
    variables: FxHashMap<u32, Lit>,
    /// For each optional clause, the literal that switches it on.
    selectors: FxHashMap<usize, Lit>,
}

impl Subset {
    fn new(formula: &Formula, firm: &[usize], optional: &[usize], proofs: Proofs) -> Self {
        let mut solver = Solver::new(proofs);
        let (mut variables, mut selectors) = (FxHashMap::default(), FxHashMap::default());
        for (index, &clause) in firm.iter().chain(optional).enumerate() {
            let mut own = |lit: &Lit| {
                let variable = variables.entry(lit.variable());
                variable.or_insert_with(|| solver.fresh(Label::HELPER)).is(!lit.is_negated())
            };
            let mut lits: Vec<Lit> = formula.clause(clause).iter().map(&mut own).collect();
            if index >= firm.len() {
                lits.push(!*selectors.entry(clause).or_insert(solver.fresh(Label::HELPER)));
            }
            solver.add(&lits);
        }
        Self { solver, variables, selectors }
    }
}

/// `open` has no solution. Its last clauses are the first to go.
async fn shrink(formula: &Formula, mut open: Vec<usize>, control: &Control) -> (Vec<usize>, bool) {
    let (total, mut needed, mut is_minimal, mut work) = (open.len(), Vec::new(), true, 0);
    let mut rotation = Rotation::new(formula, &open);
    while !open.is_empty() {
        // A solver is slowed by the clauses that have gone, so it is replaced now and then.
        let mut subset = Subset::new(formula, &needed, &open, Proofs::Trusted);
        let renewal = open.len() / 2;
        while open.len() > renewal {
            let progress = Progress::new("Shrinking the core", total - open.len(), total);
            if work > ALL_QUESTIONS.0 || control.checkpoint(progress).await.stops() {
                return ([needed, open].concat(), false);
            }
            let (tried, rest) = (open[open.len() - 1], &open[..open.len() - 1]);
            let assumed: Vec<Lit> = rest.iter().map(|clause| subset.selectors[clause]).collect();
            let before = subset.solver.work();
            let answer = subset.solver.solve(&assumed, EACH_QUESTION);
            work += subset.solver.work() - before + 8 * (needed.len() + open.len()) as u64;
            match &answer {
                Answer::Unsatisfiable => {
                    let core: FxHashSet<Lit> = subset.solver.core().into_iter().collect();
                    for &clause in open.iter().filter(|it| !core.contains(&subset.selectors[it])) {
                        rotation.states[clause] = State::Spare;
                    }
                }
                Answer::Satisfiable(model) => {
                    for (&variable, &lit) in &subset.variables {
                        rotation.values[variable as usize] = model.value(lit);
                    }
                    rotation.rotate(tried);
                }
                Answer::Unknown => (rotation.states[tried], is_minimal) = (State::Needed, false),
            }
            open.retain(|&clause| {
                let state = rotation.states[clause];
                if state != State::Open {
                    subset.solver.add(&[subset.selectors[&clause].is(state == State::Needed)]);
                }
                needed.extend((state == State::Needed).then_some(clause));
                state == State::Open
            });
            if answer == Answer::Unknown {
                break;
            }
        }
    }
    (needed, is_minimal)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    Needed,
    Spare,
}

struct Rotation<'a> {
    formula: &'a Formula,
    occurrences: Occurrences,
    states: Vec<State>,
    values: Vec<bool>,
}

impl<'a> Rotation<'a> {
    fn new(formula: &'a Formula, clauses: &[usize]) -> Self {
        Self {
            formula,
            occurrences: Occurrences::new(formula, clauses),
            states: vec![State::Open; formula.clause_count()],
            values: vec![false; formula.labels().len() + 1],
        }
    }

    fn flip(&mut self, lit: Lit) {
        self.values[lit.variable() as usize] ^= true;
    }

    /// The only clause that fails now that `lit` is false.
    fn lone_failure(&self, lit: Lit) -> Option<usize> {
        let is_false = |lit: &Lit| self.values[lit.variable() as usize] == lit.is_negated();
        let mut failures = self.occurrences.of(lit).iter().copied().filter(|&clause| {
            self.states[clause] != State::Spare && self.formula.clause(clause).iter().all(is_false)
        });
        failures.next().filter(|_| failures.next().is_none())
    }

    /// `values` satisfy every clause but `first`. Marks it as needed, and likewise each clause that
    /// a flip leaves as the only one to fail.
    fn rotate(&mut self, first: usize) {
        self.states[first] = State::Needed;
        let mut stack = vec![(self.formula.clause(first).iter(), None)];
        while let Some((lits, entered_by)) = stack.last_mut() {
            let Some(&lit) = lits.next() else {
                entered_by.iter().for_each(|&lit| self.flip(lit));
                stack.pop();
                continue;
            };
            self.flip(lit);
            match self.lone_failure(!lit).filter(|&next| self.states[next] == State::Open) {
                Some(next) => {
                    self.states[next] = State::Needed;
                    stack.push((self.formula.clause(next).iter(), Some(lit)));
                }
                None => self.flip(lit),
            }
        }
    }
}
