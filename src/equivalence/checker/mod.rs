//! Whether any sequence of inputs makes an edge of a [`System`] true.
//!
//! No one method suits every machine, so they take turns, with ten times the work in each round.
//! Simulation and bounded model checking find traces. Correspondence merges equal nodes, which often
//! leaves nothing to prove. What is left goes to the provers of sequential test generation: a walk
//! over all states, and property-directed reachability.

mod bounded;
mod classes;
mod correspondence;
mod reasoner;
mod stimulus;
mod system;

pub use system::{Latch, System, Trace, in_all_lanes, word_of};

use crate::atpg::sequential::{Cone, Goal, Proof, Prover, UnitUnderTest, Work};
use crate::control::Progress;
use crate::netlist::{Init, Logic};
use crate::sat::Proofs;
use crate::sat::aig::Edge;
use crate::sat::miter::Access;
use correspondence::Hypothesis;

/// The work that a method gets in the first round: some milliseconds.
const FIRST_BUDGET: u64 = 10_000_000;

pub enum Finding {
    Never,
    /// The last row makes it true.
    Reached {
        trace: Trace,
        is_shortest: bool,
    },
    /// It is false in the first `clear` cycles, and nothing more is known.
    Open {
        clear: usize,
    },
}

/// Which trace will do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Any,
    Shortest,
    /// A shortest trace if one is easy to find, and no proof that there is none.
    Easy,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Simulation,
    Unrolling,
    Merging(Hypothesis),
    Exhaustion,
    Induction,
}

impl Method {
    /// In their order, each with its share of a round's budget, in quarters.
    const ROUND: [(Self, u64); 9] = [
        (Self::Simulation, 1),
        (Self::Unrolling, 1),
        (Self::Merging(Hypothesis::Latches), 24),
        (Self::Exhaustion, 4),
        (Self::Merging(Hypothesis::Signals(1)), 16),
        (Self::Merging(Hypothesis::Signals(2)), 8),
        (Self::Merging(Hypothesis::Signals(4)), 4),
        (Self::Induction, 12),
        (Self::Unrolling, 12),
    ];

    /// How many at the start of a round find the easy traces.
    const CHEAP: usize = 2;

    fn stage(self) -> &'static str {
        match self {
            Self::Simulation | Self::Unrolling => "Looking for a difference",
            Self::Merging(_) => "Matching signals",
            Self::Exhaustion => "Visiting every state",
            Self::Induction => "Looking for a proof",
        }
    }
}

pub async fn check(
    system: &System,
    goal: Edge,
    wanted: Wanted,
    rounds: u32,
    work: &mut Work<'_>,
) -> Finding {
    let (system, goal) = system.reduced(goal, |_| None);
    let mut search = Search { system, goal, clear: 0, trace: None, finished: Vec::new() };
    let turns = (0..rounds).flat_map(|round| {
        Method::ROUND
            .map(|(method, quarters)| (method, FIRST_BUDGET * 10u64.pow(round) * quarters / 4))
    });
    for (turn, (method, budget)) in turns.enumerate() {
        let is_enough = search.trace.is_some() && wanted == Wanted::Any;
        if search.goal == Edge::FALSE || search.has_shortest() || is_enough {
            break;
        }
        let is_costly = turn % Method::ROUND.len() >= Method::CHEAP;
        if wanted == Wanted::Easy && search.trace.is_none() && is_costly {
            continue;
        }
        work.progress = Progress::new(method.stage(), turn, rounds as usize * Method::ROUND.len());
        if work.checkpoint().await.stops() {
            break;
        }
        search.apply(method, budget, work).await;
    }
    let is_shortest = search.has_shortest();
    match search.trace {
        Some(trace) => Finding::Reached { trace, is_shortest },
        None if search.goal == Edge::FALSE => Finding::Never,
        None => Finding::Open { clear: search.clear },
    }
}

struct Search {
    system: System,
    /// It becomes the constant once it is proved false.
    goal: Edge,
    clear: usize,
    trace: Option<Trace>,
    /// The methods that have given all that they can.
    finished: Vec<Method>,
}

impl Search {
    fn has_shortest(&self) -> bool {
        self.trace.as_ref().is_some_and(|trace| trace.len() == self.clear + 1)
    }

    async fn apply(&mut self, method: Method, budget: u64, work: &mut Work<'_>) {
        let (has_state, is_open) = (!self.system.latches.is_empty(), self.trace.is_none());
        match method {
            _ if self.finished.contains(&method) => {}
            Method::Simulation if is_open => {
                self.trace = stimulus::search(&self.system, self.goal, budget, work).await;
            }
            Method::Unrolling => self.unroll(budget, work).await,
            Method::Merging(it) if it == Hypothesis::Latches || has_state && is_open => {
                self.merge(it, budget, work).await;
            }
            Method::Exhaustion => self.prove(method, budget, work).await,
            Method::Induction if has_state && is_open => self.prove(method, budget, work).await,
            _ => {}
        }
    }

    async fn unroll(&mut self, budget: u64, work: &mut Work<'_>) {
        let has_state = !self.system.latches.is_empty();
        let unbounded = if has_state { usize::MAX } else { 1 };
        let most = self.trace.as_ref().map_or(unbounded, |trace| trace.len() - 1);
        match bounded::search(&self.system, self.goal, &mut self.clear, most, budget, work).await {
            Some(trace) => self.trace = Some(trace),
            None if !has_state && self.clear > 0 => self.goal = Edge::FALSE,
            None => {}
        }
    }

    async fn merge(&mut self, hypothesis: Hypothesis, budget: u64, work: &mut Work<'_>) {
        let found = correspondence::find(&self.system, hypothesis, budget, work).await;
        if let Some(found) = found {
            let (merged, goal) = self.system.reduced(self.goal, |node| found.classes.leader(node));
            // Merging folds constants, which leaves further logic unread.
            (self.system, self.goal) = merged.reduced(goal, |_| None);
            self.finished.extend(found.is_complete.then_some(Method::Merging(hypothesis)));
        }
    }

    /// The goal is reachable exactly if its output stuck at 0 has a test.
    async fn prove(&mut self, method: Method, budget: u64, work: &mut Work<'_>) {
        let netlist = self.system.netlist(self.goal);
        let access = Access::full(&netlist);
        let uut = UnitUnderTest::new(&netlist, &access, netlist.initial_state(Init::Declared));
        let (cone, mut prover) = (Cone::fault_free(&uut), Prover::new(&uut, Proofs::Checked));
        let proof = if method == Method::Exhaustion {
            prover.by_exhaustion(&cone, work, work.limit(budget)).await
        } else {
            prover.find_invariants(work, work.limit(budget / 4)).await;
            prover.by_induction(&cone, Goal::Detection, work, work.limit(budget)).await
        };
        match proof {
            Proof::Never => self.goal = Edge::FALSE,
            Proof::Open => {}
            Proof::Refuted(rows) => {
                if method == Method::Exhaustion {
                    self.clear = rows.len() - 1;
                }
                let row = |row: &Vec<Logic>| self.system.row(|input| row[input] == Logic::One);
                self.trace = Some(rows.iter().map(row).collect());
            }
        }
    }
}
