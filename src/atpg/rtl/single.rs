//! One row that tests one RTL fault: the good equations, those that activate the fault, primed
//! copies of those downstream of it, and the demand that an observed net differ.
//!
//! L. A. Zolotorevich, "Construction of tests and verification of digital devices flow models on
//! VHDL language".

use super::{Strategy, slices};
use crate::atpg::scan::single::{self, Outcome};
use crate::fault::{Fault, Target};
use crate::netlist::{Gate, Logic, Netlist, NodeId};
use crate::random::Random;
use crate::sat::miter::{Access, Miter};
use crate::sat::{Answer, Budget, Clauses, Formula, Group, Proofs, Role, Solver, Valuation};

const UNIQUENESS: Budget = Budget::megabytes(1);

pub struct Question<'a> {
    pub netlist: &'a Netlist,
    pub access: &'a Access,
    pub fault: Fault,
    /// The net that is 1 where the fault changes a value.
    pub activated: NodeId,
}

pub struct Decision {
    /// Never `NotActivated`: whether a fault without a test can be activated is a question of its
    /// own.
    pub outcome: Outcome,
    pub formula: Formula,
    pub model: Option<Valuation>,
    pub stages: Vec<(String, usize)>,
    miter: Miter,
}

impl Question<'_> {
    pub fn decide(&self, strategy: Strategy, seed: u64, proofs: Proofs) -> Decision {
        let decision = self.attempt(true, strategy, seed, proofs);
        // Activation is watched only where the inputs have settled and at clock edges, and may be
        // X.
        let is_exact = self.netlist.flops().len() == 0 && !self.netlist.has_unknowns();
        if decision.outcome != Outcome::NotObserved || is_exact {
            return decision;
        }
        let unaided = self.attempt(false, strategy, seed, proofs);
        if unaided.outcome == Outcome::NotObserved { decision } else { unaided }
    }

    fn attempt(
        &self,
        demands_activation: bool,
        strategy: Strategy,
        seed: u64,
        proofs: Proofs,
    ) -> Decision {
        let target = Target {
            fault: self.fault,
            condition: demands_activation.then_some((self.activated, true)),
        };
        let mut formula = Formula::default();
        let miter = Miter::encode(&mut formula, self.netlist, target, self.access);
        if demands_activation {
            self.demand_terms(&mut formula, &miter);
        }
        let slices::Solution { answer, formula, stages } =
            slices::solve(formula, self.netlist, strategy, proofs);
        let (outcome, model) = match answer {
            Answer::Satisfiable(model) => {
                let row = single::filled(&miter.stimulus(&model), &mut Random::new(seed));
                let detects = single::detects(self.netlist, self.fault.into(), self.access, &row);
                (if detects { Outcome::Test(row) } else { Outcome::Undecided }, Some(model))
            }
            Answer::Unsatisfiable => (Outcome::NotObserved, None),
            Answer::Unknown => (Outcome::Undecided, None),
        };
        Decision { outcome, formula, model, stages, miter }
    }

    /// States each term of the activation alone, such as one bit of an operand, so that its own
    /// slice demands it.
    fn demand_terms(&self, formula: &mut Formula, miter: &Miter) {
        let (mut pending, mut is_stated) =
            (vec![(self.activated, true)], vec![false; self.netlist.len()]);
        while let Some((node, value)) = pending.pop() {
            let (gate, inner) =
                (self.netlist.gate(node), value != self.netlist.gate(node).inverts());
            if std::mem::replace(&mut is_stated[node.index()], true) {
                continue;
            }
            if matches!(gate, Gate::Buf | Gate::Not) || gate.controlling() == Some(!inner) {
                pending.extend(self.netlist.fanins(node).iter().map(|&fanin| (fanin, inner)));
            } else if let Some(signal) = miter.good[node.index()].filter(|_| node != self.activated)
            {
                formula.begin(Group::new(Role::Activation, node));
                formula.add(&[signal.is(value)]);
            }
        }
    }
}

impl Decision {
    /// Whether it is proved that no other row is a test.
    pub fn is_only_test(&self) -> bool {
        let Some(model) = &self.model else { return false };
        let row = self.miter.stimulus(model);
        let mut solver = Solver::new(Proofs::Trusted);
        self.formula.replay(&mut solver);
        let differences = self
            .miter
            .good
            .iter()
            .zip(&row)
            .filter_map(|(signal, bit)| Some((*signal)?.is(!bit.known()?)));
        solver.add(&differences.collect::<Vec<_>>());
        !row.contains(&Logic::X) && solver.solve(&[], UNIQUENESS) == Answer::Unsatisfiable
    }
}
