//! A solver that charges its clauses and its answers to [`Work`].

use super::{Limit, Work};
use crate::sat::{Answer, Budget, Clauses, Guard, Label, Lit, Proofs, Solver, Valuation};

const PER_CLAUSE: u64 = 150;
const PER_QUERY: u64 = 2000;
const PER_VARIABLE: u64 = 30;
const PER_CLAUSE_AND_QUERY: u64 = 8;
const PER_SWITCH: u64 = 3;
const PER_PROOF_BYTE: u64 = 60;
const RETIRED_AT_ONCE: usize = 100;

/// An answer that came within the limit.
pub enum Query {
    Satisfied(Valuation),
    Refuted,
}

impl Query {
    pub fn of(answer: Answer) -> Option<Self> {
        match answer {
            Answer::Satisfiable(model) => Some(Self::Satisfied(model)),
            Answer::Unsatisfiable => Some(Self::Refuted),
            Answer::Unknown => None,
        }
    }
}

pub struct MeteredSolver {
    solver: Solver,
    /// Its own, because its switches come and go.
    guard: Guard,
    retired: Vec<Lit>,
    switches: u64,
    variables: u64,
    clauses: u64,
    uncharged_clauses: u64,
}

impl MeteredSolver {
    pub fn new(proofs: Proofs) -> Self {
        let (mut solver, mut guard) = (Solver::new(proofs), Guard::default());
        guard.lit(&mut solver);
        Self {
            solver,
            guard,
            retired: Vec::new(),
            switches: 0,
            variables: 0,
            clauses: 0,
            uncharged_clauses: 0,
        }
    }

    pub async fn solve(
        &mut self,
        assumptions: &[Lit],
        work: &mut Work<'_>,
        limit: Limit,
    ) -> Answer {
        work.spend(std::mem::take(&mut self.uncharged_clauses) * PER_CLAUSE).await;
        if !work.allows(limit) {
            return Answer::Unknown;
        }
        // One call cannot pass a checkpoint, so it is kept to a second or so.
        let budget = Budget(work.left(limit) / PER_PROOF_BYTE + 2 * assumptions.len() as u64)
            .min(Budget::megabytes(6));
        // The proof also lists the assumptions and any solution, which is no measure of the search.
        let before = self.solver.work() + 2 * assumptions.len() as u64;
        let listing = 2 * (self.variables + self.switches + self.guard.proxies() as u64);
        let proxies = self.guard.assume(assumptions, &mut self.solver);
        let answer = self.solver.solve(&proxies, budget);
        // Unsatisfiable answers mostly come before the solver has gone through all its variables.
        let sweep = self.variables * PER_VARIABLE
            + self.clauses * PER_CLAUSE_AND_QUERY
            + self.switches * PER_SWITCH;
        let (sweep, listed) =
            if answer == Answer::Unsatisfiable { (sweep / 4, 0) } else { (sweep, listing) };
        let searched = self.solver.work().saturating_sub(before + listed);
        work.spend(searched * PER_PROOF_BYTE + sweep + PER_QUERY).await;
        answer
    }

    /// After `Unsatisfiable`: assumptions that are enough to make it so, ascending.
    pub fn core(&self) -> Vec<Lit> {
        self.guard.core(self.solver.core())
    }

    /// Makes `switch` false for good, though not at once: varisat goes through all its clauses
    /// after each new unit.
    pub fn retire(&mut self, switch: Lit) {
        self.guard.forget(switch);
        self.retired.push(switch);
        if self.retired.len() == RETIRED_AT_ONCE {
            self.retired.drain(..).for_each(|switch| self.solver.add(&[!switch]));
        }
    }

    /// A literal that, while it is assumed, demands one of `lits`.
    pub fn any_of(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        self.switches += 1;
        self.guard.any_of(lits, &mut self.solver)
    }
}

impl Clauses for MeteredSolver {
    fn fresh(&mut self, label: Label) -> Lit {
        self.variables += 1;
        self.solver.fresh(label)
    }

    fn add(&mut self, clause: &[Lit]) {
        self.clauses += 1;
        self.uncharged_clauses += 1;
        self.solver.add(clause);
    }
}
