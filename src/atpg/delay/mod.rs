//! Vector pairs for the three delay models.
//!
//! Every detection that is reported comes from a simulation of the finished tests, and never from a
//! solver.

pub mod bdd;
pub mod io;
pub mod path;
pub mod transition;
mod unrolled;

#[cfg(test)]
mod tests;

use super::Effort;
use super::scan::single;
use crate::control::{Control, Flow, Progress};
use crate::netlist::{Logic, Netlist, Vectors};
use crate::random::Random;
use crate::sat::miter::Access;
use crate::sat::{Answer, Budget, Formula, Lit, Proofs, Solver};
use crate::sim::delay::{Detection, Grader, OnStop, best_tests};

pub struct TestSet<Quality> {
    pub tests: Vectors,
    pub detections: Vec<Option<Detection<Quality>>>,
    pub untestable: Vec<bool>,
    /// The faults for which a limit kept us from proving that there is no better test.
    pub unsettled: Vec<bool>,
}

/// Drops the tests that later ones make needless, and simulates the rest.
async fn finish<G: Grader>(
    netlist: &Netlist,
    grader: &G,
    mut tests: Vectors,
    control: &Control,
) -> (Vectors, Vec<Option<Detection<G::Quality>>>) {
    if !control.is_stopped() {
        let reversed = Vectors::from_rows(tests.width(), tests.rows().rev());
        let mut is_needed = vec![false; tests.len()];
        let detections = best_tests(netlist, grader, &reversed, OnStop::Finish, control).await;
        detections
            .iter()
            .flatten()
            .for_each(|detection| is_needed[tests.len() - 1 - detection.test] = true);
        let needed =
            tests.rows().zip(is_needed).filter_map(|(test, is_needed)| is_needed.then_some(test));
        tests = Vectors::from_rows(tests.width(), needed);
    }
    let detections = best_tests(netlist, grader, &tests, OnStop::Finish, control).await;
    (tests, detections)
}

/// A team hears of a request to stop only when it shares work, so share none.
pub async fn checkpoint(control: &Control, progress: Progress) -> Flow {
    control.share(0, |_| ()).await;
    control.checkpoint(progress).await
}

fn budget(effort: Effort) -> Budget {
    match effort {
        Effort::Fast => Budget::megabytes(1),
        Effort::Normal => Budget::megabytes(6),
        Effort::High => single::BUDGET,
    }
}

/// The bits that every test must have. A flip-flop is fixed at launch only, since the circuit
/// decides its next value.
fn fixed_bits(netlist: &Netlist, access: &Access) -> Vec<Logic> {
    [&access.fixed[..], &access.fixed[..netlist.inputs().len()]].concat()
}

/// `count` random completions of `cube`, in which an input changes only if the cube says so.
fn completions(netlist: &Netlist, cube: &[Logic], count: usize, random: &mut Random) -> Vectors {
    let mut tests = Vectors::unknown(cube.len(), count);
    for block in 0..count.div_ceil(64) {
        for launch in 0..netlist.source_count() {
            let capture =
                Some(netlist.source_count() + launch).filter(|&column| column < cube.len());
            let free = random.bits();
            for (column, other) in [(Some(launch), capture), (capture, Some(launch))] {
                let Some(column) = column else { continue };
                let known = cube[column].known().or_else(|| cube[other?].known());
                let ones = known.map_or(free, |value| u64::from(value).wrapping_neg());
                tests.set_word(block, column, [!ones, ones]);
            }
        }
    }
    tests
}

/// Solves a recorded formula under the proof checker.
fn solve_checked(formula: &Formula, assumptions: &[Lit]) -> Answer {
    checked_solver(formula).solve(assumptions, single::BUDGET)
}

fn checked_solver(formula: &Formula) -> Solver {
    let mut solver = Solver::new(Proofs::Checked);
    formula.replay(&mut solver);
    solver
}

/// One fault decided, with the formula that decided it.
pub struct Decision<Quality> {
    pub outcome: Outcome<Quality>,
    pub formula: Formula,
    pub model: Option<crate::sat::Valuation>,
    /// Each part of the formula, and the number of clauses after it.
    pub stages: Vec<(String, usize)>,
}

pub enum Outcome<Quality> {
    /// Confirmed by simulation. `is_settled` if it is proved that no test is better.
    Test {
        test: Vec<Logic>,
        quality: Quality,
        is_settled: bool,
    },
    /// No test makes the edge at the fault's start.
    NotLaunched,
    /// The edge can be made, but not carried to the output.
    NotObserved,
    Undecided,
}

/// Completes `cube`, and asks the simulator what it is worth as a test of the grader's only fault.
fn confirm<G: Grader>(
    netlist: &Netlist,
    grader: &G,
    cube: &[Logic],
    seed: u64,
    is_settled: bool,
) -> Outcome<G::Quality> {
    let tests = completions(netlist, cube, 1, &mut Random::new(seed));
    let mut best = [None];
    grader.improve(&crate::sim::delay::Pairs::simulate(netlist, &tests, 0), &mut best);
    best[0].map_or(Outcome::Undecided, |found| Outcome::Test {
        test: tests.row(0),
        quality: found.quality,
        is_settled,
    })
}
