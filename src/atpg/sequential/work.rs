use crate::control::{Control, Flow, Progress};
use crate::netlist::Vectors;
use crate::sat::{Answer, Budget, Clauses, Label, Lit, Proofs, Solver};
use crate::sim::sequential::Simulator;
use rustc_hash::FxHashMap;
use std::ops::Range;

const BETWEEN_CHECKPOINTS: u64 = 8_000_000;
const PER_CLAUSE: u64 = 150;
const PER_QUERY: u64 = 2000;
const PER_VARIABLE: u64 = 30;
const PER_CLAUSE_AND_QUERY: u64 = 8;
const PER_SWITCH: u64 = 3;
const PER_PROOF_BYTE: u64 = 60;
const RETIRED_AT_ONCE: usize = 100;

/// Counts work, and passes a checkpoint every few milliseconds of it.
///
/// The unit is one gate evaluated in 512 lanes. The solver's work is converted so that a unit takes about as long.
pub struct Work<'a> {
    pub control: &'a Control,
    pub progress: Progress,
    spent: u64,
    reported: u64,
}

/// The amount of work at which a search gives up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Limit(u64);

impl<'a> Work<'a> {
    pub fn new(control: &'a Control, progress: Progress) -> Self {
        Self { control, progress, spent: 0, reported: 0 }
    }

    /// The limit that lies `amount` ahead.
    pub fn limit(&self, amount: u64) -> Limit {
        Limit(self.spent.saturating_add(amount))
    }

    /// What is left before `limit`: nothing once the user has asked to stop.
    pub fn left(&self, limit: Limit) -> u64 {
        if self.control.is_stopped() { 0 } else { limit.0.saturating_sub(self.spent) }
    }

    pub fn allows(&self, limit: Limit) -> bool {
        self.left(limit) > 0
    }

    /// Applies `rows`, and returns how many: fewer only if the user has asked to stop.
    pub async fn simulate(&mut self, simulator: &mut Simulator<'_>, stimuli: &Vectors, rows: Range<usize>) -> usize {
        let (cycle, work) = (simulator.cycle(), simulator.work());
        let _ = simulator.run_observed(stimuli, rows, |_| self.progress.clone(), self.control).await;
        self.spend(simulator.work() - work).await;
        simulator.cycle() - cycle
    }

    pub async fn spend(&mut self, amount: u64) {
        self.spent += amount;
        if self.spent - self.reported > BETWEEN_CHECKPOINTS {
            let _ = self.checkpoint().await;
        }
    }

    pub async fn checkpoint(&mut self) -> Flow {
        self.reported = self.spent;
        self.control.checkpoint(self.progress.clone()).await
    }
}

/// A solver that charges its clauses and its answers to [`Work`].
///
/// Once varisat 0.2.2 has met an assumption that is false without any other, its later cores may be too small. So a
/// literal is assumed through a proxy, which implies it only together with one further assumption, the guard.
pub struct MeteredSolver {
    solver: Solver,
    guard: Lit,
    proxies: FxHashMap<Lit, Lit>,
    /// The last call's assumptions, each with its proxy.
    assumed: Vec<(Lit, Lit)>,
    retired: Vec<Lit>,
    switches: u64,
    variables: u64,
    clauses: u64,
    uncharged_clauses: u64,
}

impl MeteredSolver {
    pub fn new(proofs: Proofs) -> Self {
        let mut solver = Solver::new(proofs);
        let guard = solver.fresh(Label::HELPER);
        Self {
            solver,
            guard,
            proxies: FxHashMap::default(),
            assumed: Vec::new(),
            retired: Vec::new(),
            switches: 0,
            variables: 0,
            clauses: 0,
            uncharged_clauses: 0,
        }
    }

    pub async fn solve(&mut self, assumptions: &[Lit], work: &mut Work<'_>, limit: Limit) -> Answer {
        work.spend(std::mem::take(&mut self.uncharged_clauses) * PER_CLAUSE).await;
        if !work.allows(limit) {
            return Answer::Unknown;
        }
        // One call cannot pass a checkpoint, so it is kept to a second or so.
        let budget = Budget(work.left(limit) / PER_PROOF_BYTE + 2 * assumptions.len() as u64).min(Budget::megabytes(6));
        // The proof also lists the assumptions and any solution, which is no measure of the search.
        let before = self.solver.work() + 2 * assumptions.len() as u64;
        let listing = 2 * (self.variables + self.switches + self.proxies.len() as u64);
        self.assumed = assumptions.iter().map(|&lit| (lit, self.proxy(lit))).collect();
        let proxies = std::iter::once(self.guard).chain(self.assumed.iter().map(|&(_, proxy)| proxy));
        let answer = self.solver.solve(&proxies.collect::<Vec<_>>(), budget);
        // Unsatisfiable answers mostly come before the solver has gone through all its variables.
        let sweep = self.variables * PER_VARIABLE + self.clauses * PER_CLAUSE_AND_QUERY + self.switches * PER_SWITCH;
        let (sweep, listed) = if answer == Answer::Unsatisfiable { (sweep / 4, 0) } else { (sweep, listing) };
        let searched = self.solver.work().saturating_sub(before + listed);
        work.spend(searched * PER_PROOF_BYTE + sweep + PER_QUERY).await;
        answer
    }

    fn proxy(&mut self, lit: Lit) -> Lit {
        *self.proxies.entry(lit).or_insert_with(|| {
            let proxy = self.solver.fresh(Label::HELPER);
            self.solver.add(&[!self.guard, !proxy, lit]);
            proxy
        })
    }

    /// After `Unsatisfiable`: assumptions that are enough to make it so, ascending.
    pub fn core(&self) -> Vec<Lit> {
        let mut proxies = self.solver.core();
        proxies.sort_unstable();
        let failed = self.assumed.iter().filter(|(_, proxy)| proxies.binary_search(proxy).is_ok());
        let mut core: Vec<Lit> = failed.map(|&(lit, _)| lit).collect();
        core.sort_unstable();
        core
    }

    /// Makes `switch` false for good, though not at once: varisat goes through all its clauses after each new unit.
    pub fn retire(&mut self, switch: Lit) {
        self.proxies.remove(&switch);
        self.retired.push(switch);
        if self.retired.len() == RETIRED_AT_ONCE {
            self.retired.drain(..).for_each(|switch| self.solver.add(&[!switch]));
        }
    }

    /// A literal that, while it is assumed, demands one of `lits`. It is its own proxy.
    pub fn any_of(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let switch = self.solver.fresh(Label::HELPER);
        self.proxies.insert(switch, switch);
        self.solver.add(&lits.into_iter().chain([!switch, !self.guard]).collect::<Vec<_>>());
        self.switches += 1;
        switch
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
