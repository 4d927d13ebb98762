//! Proofs that no sequence of any length detects a fault.
//!
//! The good and the faulty circuit start in one *witness* state: the initial state with a value chosen for each X. A
//! sure detection from the initial state would also be one from the witness, so if no sequence tells the circuits apart
//! from there, no test exists. A fault that merely keeps the state unknown is therefore not called untestable.

use super::explore::{Exploration, explore};
use super::induction::{Reach, reach};
use super::system::{Aspect, Cube, System};
use super::unroll::Frame;
use super::work::Limit;
use super::{Bench, Cone, Cubes, Work};
use crate::atpg::scan::single::filled;
use crate::netlist::{Logic, Vectors};
use crate::random::Random;
use crate::sat::{Answer, Lit, Proofs};
use crate::sim::sequential::Simulator;

const SETTLING_CYCLES: usize = 128;
const CONFIRMATION: u64 = 500_000_000;
const MOST_KNOWN_CUBES: usize = 4000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Activation,
    Detection,
}

impl Goal {
    pub fn literal(self, frame: &Frame) -> Lit {
        if self == Self::Activation { frame.activated } else { frame.detected }
    }
}

pub enum Proof {
    /// No sequence reaches the goal.
    Never,
    /// These inputs reach it from the witness, which does not yet make them a test.
    Refuted(Cubes),
    Open,
}

pub struct Prover<'a> {
    bench: &'a Bench<'a>,
    witness: Vec<Logic>,
    /// States that the good circuit is proved never to reach from the witness.
    unreachable: Vec<Cube>,
    proofs: Proofs,
}

impl<'a> Prover<'a> {
    /// The witness is taken from a running circuit, because an arbitrary state may be one that it never returns to.
    pub fn new(bench: &'a Bench, proofs: Proofs) -> Self {
        let mut random = Random::new(0);
        let rows = (0..SETTLING_CYCLES).map(|_| filled(bench.fixed(), &mut random));
        let stimuli = Vectors::from_rows(bench.circuit.inputs(), rows);
        let known_or = |state: &[Logic], other: &[Logic]| -> Vec<Logic> {
            state.iter().zip(other).map(|(own, other)| own.known().or(other.known()).unwrap_or(false).into()).collect()
        };
        let mut simulator = Simulator::new(&bench.circuit, &[], &known_or(&bench.initial, &bench.initial));
        simulator.run(&stimuli, 0..stimuli.len());
        Self { bench, witness: known_or(&bench.initial, simulator.good_state()), unreachable: Vec::new(), proofs }
    }

    /// Tries every pair of states, if they are few.
    pub async fn by_exhaustion(&self, cone: &Cone, work: &mut Work<'_>, limit: Limit) -> Proof {
        match explore(self.bench, cone, [&self.witness; 2], work, limit).await {
            Exploration::Test(inputs) => Proof::Refuted(inputs),
            Exploration::Exhausted => Proof::Never,
            Exploration::Abandoned => Proof::Open,
        }
    }

    /// Looks for an inductive invariant, and has a fresh solver confirm it.
    pub async fn by_induction(&mut self, cone: &Cone, goal: Goal, work: &mut Work<'_>, limit: Limit) -> Proof {
        self.induct(cone, goal, work, limit).await.unwrap_or(Proof::Open)
    }

    async fn induct(&mut self, cone: &Cone, goal: Goal, work: &mut Work<'_>, limit: Limit) -> Option<Proof> {
        let fresh = |proofs| System::new(self.bench, cone, &self.witness, &self.unreachable, proofs);
        let mut system = fresh(Proofs::Trusted);
        let differences = system.facts.iter().filter(|fact| fact.aspect == Aspect::Differs).map(|&fact| vec![fact]);
        let mut invariant = system.unreachable_among(&differences.collect::<Vec<_>>(), work, limit).await?;
        let literal = goal.literal(&system.frame);
        match reach(&mut system, literal, work, limit).await? {
            Reach::By(inputs) => return Some(Proof::Refuted(inputs)),
            Reach::Never(cubes) => invariant.extend(cubes),
        }

        // A proof that was found within the limit is not lost for want of work to confirm it.
        let limit = work.limit(CONFIRMATION);
        let mut check = fresh(self.proofs);
        let of_good = invariant.iter().filter(|cube| cube.iter().all(|fact| fact.is_about_good()));
        let learnt = check.unreachable_among(&of_good.cloned().collect::<Vec<_>>(), work, limit).await?;
        check.unreachable_among(&invariant, work, limit).await?;
        let answer = check.solver.solve(&[goal.literal(&check.frame)], work, limit).await;
        self.unreachable.extend(learnt.into_iter().take(MOST_KNOWN_CUBES - self.unreachable.len()));
        (answer == Answer::Unsatisfiable).then_some(Proof::Never)
    }
}
