//! One fault decided by varisat, with the formula kept for reading and any proof checked.

use crate::fault::{Target, Verdict};
use crate::netlist::{Logic, Netlist, Scan};
use crate::random::Random;
use crate::sat::miter::{Access, Miter};
use crate::sat::{Answer, Budget, Formula, Proofs, Role, Solver, Valuation};
use crate::sim::plain;

pub const BUDGET: Budget = Budget::megabytes(24);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Every input and flip-flop, confirmed by simulation.
    Test(Vec<Logic>),
    NotActivated,
    NotObserved,
    Undecided,
}

impl Outcome {
    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Test(_) => Verdict::Detected,
            Self::NotActivated | Self::NotObserved => Verdict::Untestable,
            Self::Undecided => Verdict::Undecided,
        }
    }

    pub fn test(&self) -> Option<&[Logic]> {
        if let Self::Test(row) = self { Some(row) } else { None }
    }
}

pub struct Decision {
    pub outcome: Outcome,
    pub formula: Formula,
    pub model: Option<Valuation>,
}

pub fn decide(netlist: &Netlist, target: Target, access: &Access, seed: u64) -> Decision {
    let mut formula = Formula::default();
    let miter = Miter::encode(&mut formula, netlist, target, access);
    let solve = |formula: &Formula| {
        let mut solver = Solver::new(Proofs::Checked);
        formula.replay(&mut solver);
        solver.solve(&[], BUDGET)
    };
    let (outcome, model) = match solve(&formula) {
        Answer::Satisfiable(model) => {
            let row = filled(&miter.stimulus(&model), &mut Random::new(seed));
            (
                if detects(netlist, target, access, &row) {
                    Outcome::Test(row)
                } else {
                    Outcome::Undecided
                },
                Some(model),
            )
        }
        Answer::Unsatisfiable => match solve(&formula.without(Role::Propagation)) {
            Answer::Unsatisfiable => (Outcome::NotActivated, None),
            _ => (Outcome::NotObserved, None),
        },
        Answer::Unknown => (Outcome::Undecided, None),
    };
    Decision { outcome, formula, model }
}

/// `cube` with a random value for each X.
pub fn filled(cube: &[Logic], random: &mut Random) -> Vec<Logic> {
    cube.iter().map(|bit| bit.known().unwrap_or_else(|| random.flip()).into()).collect()
}

/// Whether `row` is a test, by plain simulation.
pub fn detects(
    netlist: &Netlist,
    Target { fault, condition }: Target,
    access: &Access,
    row: &[Logic],
) -> bool {
    let values = plain::settle(netlist, row, None);
    let good = plain::observe(netlist, &values, Scan::Full, None);
    let faulty =
        plain::observe(netlist, &plain::settle(netlist, row, Some(fault)), Scan::Full, Some(fault));
    condition.is_none_or(|(node, value)| values[node.index()] == value.into())
        && good
            .iter()
            .zip(faulty)
            .zip(&access.observed)
            .any(|((good, faulty), &observed)| observed && good.opposes(faulty))
}
