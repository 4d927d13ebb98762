//! Nodes that are equal in every reachable state, proved by induction.
//!
//! Simulation proposes classes of equal nodes. They must hold in the first cycles, and in the cycle
//! after any run in which they all held. A counterexample splits classes, and the proof starts again
//! until a whole pass splits none. Within a cycle the nodes are compared from the inputs on and
//! merged as they are proved, so each proof is local.
//!
//! C. A. J. van Eijk, "Sequential equivalence checking based on structural similarities", IEEE
//! Transactions on CAD 19(7), 2000.

use super::classes::Classes;
use super::reasoner::{PER_PROOF_BYTE, Reasoner, Reply};
use super::stimulus::{PER_NODE, Stimulus};
use super::system::{System, copy_gate, copy_of, in_all_lanes, word_of};
use crate::atpg::sequential::{Limit, Work};
use crate::random::Random;
use crate::sat::Budget;
use crate::sat::aig::{Aig, Edge};
use crate::sat::equivalence::is_locally_equal;
use rustc_hash::FxHashMap;

/// A counterexample is simulated on for this many cycles, which splits further classes for little.
const FURTHER_CYCLES: usize = 3;
const PER_COPIED_NODE: u64 = 60;
const PER_WINDOW: u64 = 20_000;

/// What the induction assumes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hypothesis {
    /// The classes of latches, in one cycle. That is enough where only the logic was rewritten.
    Latches,
    /// All classes, in this many cycles.
    Signals(usize),
}

pub struct Correspondence {
    pub classes: Classes,
    /// Whether more work would find no more.
    pub is_complete: bool,
}

/// `system` must be reduced. Gives nothing if `budget` does not reach the end of the proof.
pub async fn find(
    system: &System,
    hypothesis: Hypothesis,
    budget: u64,
    work: &mut Work<'_>,
) -> Option<Correspondence> {
    let limit = work.limit(budget);
    let mut induction = Induction {
        classes: proposed(system, budget / 8, work).await,
        system,
        hypothesis,
        words: vec![0; system.len()],
        random: Random::new(1),
        per_query: Budget(budget / PER_PROOF_BYTE / 64),
        limit,
        is_complete: true,
    };
    induction.pass(Case::Base, work).await;
    loop {
        induction.shake(work).await;
        let before = induction.assumptions();
        induction.pass(Case::Step, work).await;
        if induction.assumptions() == before {
            let Induction { classes, is_complete, .. } = induction;
            return Some(Correspondence { classes, is_complete });
        }
        if !work.allows(limit) {
            return None;
        }
    }
}

async fn proposed(system: &System, budget: u64, work: &mut Work<'_>) -> Classes {
    let cost = 2 * PER_NODE * system.len() as u64;
    let cycles = (budget / cost).clamp(32, 1024);
    let length = if system.latches.is_empty() { 1 } else { cycles / 4 };
    let (mut words, mut classes) = (vec![0; system.len()], None);
    for run in 0..cycles / length {
        let (mut state, mut stimulus) = (system.first_state(), Stimulus::new(system, run));
        for _ in 0..length {
            system.step(&mut state, |input| stimulus.next(input), &mut words);
            classes.get_or_insert_with(|| Classes::new(&words)).refine(&words);
            work.spend(cost).await;
        }
    }
    classes.expect("there is a cycle")
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Case {
    /// From the first state.
    Base,
    /// From any state.
    Step,
}

struct Induction<'a> {
    system: &'a System,
    hypothesis: Hypothesis,
    classes: Classes,
    words: Vec<u64>,
    random: Random,
    per_query: Budget,
    limit: Limit,
    is_complete: bool,
}

/// The cycles of one pass, as one graph.
struct Frames {
    aig: Aig,
    reasoner: Reasoner,
    first_state: Vec<Edge>,
    inputs: Vec<Vec<Edge>>,
}

impl Induction<'_> {
    /// The end of the nodes whose classes are assumed.
    fn assumed_nodes(&self) -> usize {
        match self.hypothesis {
            Hypothesis::Latches => 1 + self.system.inputs.len() + self.system.latches.len(),
            Hypothesis::Signals(_) => self.system.len(),
        }
    }

    fn assumptions(&self) -> Vec<Option<Edge>> {
        (0..self.assumed_nodes()).map(|node| self.classes.leader(node)).collect()
    }

    /// Refutes without a solver what it can, from random states that keep the classes of latches.
    async fn shake(&mut self, work: &mut Work<'_>) {
        const QUIET_RUNS: usize = 4;
        let mut quiet = 0;
        while self.hypothesis == Hypothesis::Latches && quiet < QUIET_RUNS {
            for node in 1..self.assumed_nodes() {
                self.words[node] = match self.classes.leader(node) {
                    Some(leader) => word_of(&self.words, leader),
                    None => self.random.bits(),
                };
            }
            let state = self.system.latches.iter().map(|it| word_of(&self.words, it.now)).collect();
            quiet = if self.simulate(state, &[], work).await { 0 } else { quiet + 1 };
        }
    }

    /// Refines the classes by a run with these inputs and then random ones.
    async fn simulate(
        &mut self,
        mut state: Vec<u64>,
        rows: &[Vec<u64>],
        work: &mut Work<'_>,
    ) -> bool {
        let further = if state.is_empty() { 0 } else { FURTHER_CYCLES };
        let (cycles, mut has_split) = (rows.len().max(1) + further, false);
        for cycle in 0..cycles {
            let input =
                |index| rows.get(cycle).map_or_else(|| self.random.bits(), |row| row[index]);
            self.system.step(&mut state, input, &mut self.words);
            has_split |= self.classes.refine(&self.words);
        }
        work.spend(2 * PER_NODE * (cycles * self.system.len()) as u64).await;
        has_split
    }

    async fn pass(&mut self, case: Case, work: &mut Work<'_>) {
        let system = self.system;
        let (depth, lifetime) = match self.hypothesis {
            Hypothesis::Latches => (1, 40),
            Hypothesis::Signals(depth) => (depth, 400),
        };
        let mut aig = Aig::new();
        let first_state = system.latches.iter().map(|latch| match case {
            Case::Base => Edge::FALSE.invert_if(latch.first),
            Case::Step => aig.source(),
        });
        let first_state: Vec<Edge> = first_state.collect();
        let mut state = first_state.clone();
        let mut frames =
            Frames { aig, reasoner: Reasoner::new(lifetime), first_state, inputs: Vec::new() };
        let mut copies = vec![Edge::FALSE; system.len()];
        for frame in 0..depth + usize::from(case == Case::Step) {
            let is_premise = case == Case::Step && frame < depth;
            let inputs: Vec<Edge> = system.inputs.iter().map(|_| frames.aig.source()).collect();
            let sources = [&inputs[..], &state].concat();
            frames.inputs.push(inputs);
            for node in 1..if is_premise { system.len() } else { self.assumed_nodes() } {
                let edge = copy_gate(&mut frames.aig, &copies, system.aig.nodes[node])
                    .unwrap_or_else(|| sources[node - 1]);
                copies[node] = match self.classes.leader(node) {
                    Some(leader) if is_premise && node < self.assumed_nodes() => {
                        let other = copy_of(&copies, leader);
                        let latch = (node - 1).checked_sub(system.inputs.len());
                        match latch.and_then(|latch| frames.first_state.get_mut(latch)) {
                            Some(free) if frame == 0 => *free = other,
                            _ if edge != other => frames.reasoner.assume_equal([edge, other]),
                            _ => {}
                        }
                        other
                    }
                    Some(_) => self.merged(node, edge, &copies, &mut frames, work).await,
                    None => edge,
                };
            }
            state = system.latches.iter().map(|latch| copy_of(&copies, latch.next)).collect();
            work.spend(PER_COPIED_NODE * system.len() as u64).await;
        }
    }

    /// The copy of the node's leader once that is proved equal to `edge`, or `edge` if the node is
    /// left without one.
    async fn merged(
        &mut self,
        node: usize,
        edge: Edge,
        copies: &[Edge],
        frames: &mut Frames,
        work: &mut Work<'_>,
    ) -> Edge {
        while let Some(leader) = self.classes.leader(node) {
            let pair = [edge, copy_of(copies, leader)];
            if pair[0] == pair[1] {
                return edge;
            }
            let reply = if !work.allows(self.limit) {
                Reply::Unknown
            } else if is_locally_equal(&frames.aig, pair) {
                work.spend(PER_WINDOW).await;
                Reply::Equal
            } else {
                frames.reasoner.compare(&frames.aig, pair, self.per_query, work).await
            };
            match reply {
                Reply::Equal => return pair[1],
                Reply::Differ(sources) => self.learn(&sources, frames, work).await,
                Reply::Unknown => self.is_complete = false,
            }
            if self.classes.leader(node) == Some(leader) {
                self.classes.dismiss(node);
            }
        }
        edge
    }

    /// Simulates a counterexample, and 63 that are one bit away and still keep the premises.
    async fn learn(&mut self, sources: &[(usize, bool)], frames: &Frames, work: &mut Work<'_>) {
        let mut words: FxHashMap<usize, u64> =
            sources.iter().map(|&(node, value)| (node, in_all_lanes(value))).collect();
        words.insert(0, 0);
        let loose: Vec<usize> = if frames.reasoner.has_premises() {
            frames.inputs.last().into_iter().flatten().map(|edge| edge.node()).collect()
        } else {
            sources.iter().map(|source| source.0).collect()
        };
        for lane in (1..64).filter(|_| !loose.is_empty()) {
            words
                .entry(loose[self.random.below(loose.len())])
                .and_modify(|word| *word ^= 1 << lane);
        }
        let mut values = |edges: &Vec<Edge>| -> Vec<u64> {
            let word = |edge: &Edge| {
                *words.entry(edge.node()).or_insert_with(|| self.random.bits())
                    ^ in_all_lanes(edge.is_inverted())
            };
            edges.iter().map(word).collect()
        };
        let state = values(&frames.first_state);
        let rows: Vec<Vec<u64>> = frames.inputs.iter().map(values).collect();
        self.simulate(state, &rows, work).await;
    }
}
