//! Proofs that no sequence of any length detects a fault.
//!
//! The good and the faulty circuit start in one *witness* state: the initial state with a value
//! chosen for each X. A sure detection from the initial state would also be one from the witness,
//! so if no sequence tells the circuits apart from there, no test exists. A fault that merely keeps
//! the state unknown is therefore not called untestable.

use super::explore::{Exploration, explore};
use super::guess::{seen_to_differ, unseen_cubes};
use super::induction::{Reach, reach};
use super::metered::Query;
use super::system::{Cube, System};
use super::unroll::Frame;
use super::work::Limit;
use super::{Cone, Cubes, UnitUnderTest, Work};
use crate::atpg::scan::single::filled;
use crate::netlist::{Logic, Vectors};
use crate::random::Random;
use crate::sat::{Lit, Proofs};
use crate::sim::sequential::Simulator;

const SETTLING_CYCLES: usize = 128;
const CONFIRMATION: u64 = 500_000_000;
const MOST_GUESSES: usize = 3000;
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
    uut: &'a UnitUnderTest<'a>,
    witness: Vec<Logic>,
    /// States that the good circuit is proved never to reach from the witness.
    unreachable: Vec<Cube>,
    proofs: Proofs,
}

impl<'a> Prover<'a> {
    /// The witness is taken from a running circuit, because an arbitrary state may be one that it
    /// never returns to.
    pub fn new(uut: &'a UnitUnderTest, proofs: Proofs) -> Self {
        let mut random = Random::new(0);
        let rows = (0..SETTLING_CYCLES).map(|_| filled(uut.fixed(), &mut random));
        let stimuli = Vectors::from_rows(uut.circuit.inputs(), rows);
        let known_or = |state: &[Logic], other: &[Logic]| -> Vec<Logic> {
            state
                .iter()
                .zip(other)
                .map(|(own, other)| own.known().or(other.known()).unwrap_or(false).into())
                .collect()
        };
        let mut simulator =
            Simulator::new(&uut.circuit, &[], &known_or(&uut.initial, &uut.initial));
        simulator.run(&stimuli, 0..stimuli.len());
        Self {
            uut,
            witness: known_or(&uut.initial, simulator.good_state()),
            unreachable: Vec::new(),
            proofs,
        }
    }

    /// Proves what it can of the simple facts that simulation suggests, which then shorten the
    /// proofs of all faults.
    pub async fn find_invariants(&mut self, work: &mut Work<'_>, limit: Limit) {
        if self.uut.circuit.observed.is_empty() || !work.allows(limit) {
            return;
        }
        let cone = Cone::fault_free(self.uut);
        let guesses = unseen_cubes(self.uut, &cone.flops, &self.witness, work).await;
        // The constants go first, so that they are kept if the pairs take too long.
        for count in
            [guesses.partition_point(|cube| cube.len() == 1), guesses.len().min(MOST_GUESSES)]
        {
            let mut system = System::new(
                self.uut,
                &cone,
                &self.witness,
                &vec![false; self.witness.len()],
                &[],
                self.proofs,
            );
            let Some(proved) = system.unreachable_among(&guesses[..count], work, limit).await
            else {
                return;
            };
            self.unreachable = proved;
        }
    }

    /// Tries every pair of states, if they are few.
    pub async fn by_exhaustion(&self, cone: &Cone, work: &mut Work<'_>, limit: Limit) -> Proof {
        match explore(self.uut, cone, [&self.witness; 2], work, limit).await {
            Exploration::Test(inputs) => Proof::Refuted(inputs),
            Exploration::Exhausted => Proof::Never,
            Exploration::Abandoned => Proof::Open,
        }
    }

    /// Looks for an inductive invariant, and has a fresh solver confirm it.
    pub async fn by_induction(
        &mut self,
        cone: &Cone,
        goal: Goal,
        work: &mut Work<'_>,
        limit: Limit,
    ) -> Proof {
        self.induct(cone, goal, work, limit).await.unwrap_or(Proof::Open)
    }

    async fn induct(
        &mut self,
        cone: &Cone,
        goal: Goal,
        work: &mut Work<'_>,
        limit: Limit,
    ) -> Option<Proof> {
        let mut may_differ = seen_to_differ(self.uut, cone, &self.witness, work).await;
        let fresh = |may_differ: &[bool], proofs| {
            System::new(self.uut, cone, &self.witness, may_differ, &self.unreachable, proofs)
        };
        // Flip-flops are shared for as long as they can be, which spares the solver from proving
        // equal logic equal.
        let mut system = loop {
            let mut system = fresh(&may_differ, Proofs::Trusted);
            let escaping = system.escaping(work, limit).await?;
            if escaping.is_empty() {
                break system;
            }
            escaping.into_iter().for_each(|flop| may_differ[flop] = true);
        };
        let literal = goal.literal(&system.frame);
        let invariant = match reach(&mut system, literal, work, limit).await? {
            Reach::By(inputs) => return Some(Proof::Refuted(inputs)),
            Reach::Never(cubes) => cubes,
        };

        // A proof that was found within the limit is not lost for want of work to confirm it.
        let limit = work.limit(CONFIRMATION);
        let mut check = fresh(&may_differ, self.proofs);
        let of_good = invariant.iter().filter(|cube| cube.iter().all(|fact| fact.is_about_good()));
        let learnt =
            check.unreachable_among(&of_good.cloned().collect::<Vec<_>>(), work, limit).await?;
        check.unreachable_among(&invariant, work, limit).await?;
        let failures =
            check.escapes.iter().map(|&(_, lit)| lit).chain([goal.literal(&check.frame)]).collect();
        let failure = check.solve_any(failures, &[], work, limit).await?;
        self.unreachable.extend(learnt.into_iter().take(MOST_KNOWN_CUBES - self.unreachable.len()));
        matches!(failure, Query::Refuted).then_some(Proof::Never)
    }
}
