//! Test sets for path delay faults: one pass for robust tests, and one for non-robust tests of what
//! is left.
//!
//! A fault is a list of assumptions for one incremental solver, so what it learns about one false
//! path rules out the others at once. A test takes on further faults for as long as their
//! assumptions can hold together.
//!
//! G. L. Smith, "Model for delay faults based upon paths", ITC 1985.

mod needs;
mod single;

pub use single::decide;

use super::unrolled::Unrolled;
use super::{TestSet, budget, checkpoint, completions, finish};
use crate::atpg::Effort;
use crate::atpg::scan::Settings;
use crate::control::{Control, Progress};
use crate::fault::delay::path::{PathFault, Sensitisation};
use crate::fault::delay::test_width;
use crate::netlist::{Logic, Netlist, Vectors};
use crate::random::Random;
use crate::sat::miter::Access;
use crate::sat::{Answer, Budget, Lit, Solver};
use crate::sim::delay::path::PathGrader;
use crate::sim::delay::{Detection, Grader, Pairs, Word};
use needs::{Agreed, Literals, all_needs, needs};

/// Every solution costs as much as the solver is large, so a solver that has gathered many cones is
/// replaced.
const SMALL_SOLVER: usize = 4000;
/// Writing those cones again costs many calls, so a solver serves at least this many.
const LEAST_CALLS: usize = 400;
const MERGE_BUDGET: Budget = Budget::kilobytes(64);
/// The faults that one test looks at for company.
const MERGE_WINDOW: usize = 20_000;
/// In signals of the solver, summed over its calls.
const WORK_BETWEEN_CHECKPOINTS: usize = 100_000;

pub async fn generate(
    netlist: &Netlist,
    faults: &[PathFault<'_>],
    access: &Access,
    settings: Settings,
    control: &Control,
) -> TestSet<Sensitisation> {
    let mut generator = Generator {
        grader: PathGrader { netlist, faults },
        access,
        settings,
        control,
        random: Random::new(settings.seed),
        literals: new_solver(netlist, access, settings),
        first_size: 0,
        calls: 0,
        work: 0,
        tests: Vectors::new(test_width(netlist)),
        latest: None,
        best: vec![None; faults.len()],
        refuted: vec![None; faults.len()],
    };
    for kind in [Sensitisation::Robust, Sensitisation::NonRobust] {
        generator.pass(kind).await;
    }
    let (tests, detections) = finish(netlist, &generator.grader, generator.tests, control).await;
    let untestable =
        generator.refuted.iter().map(|&kind| kind == Some(Sensitisation::NonRobust)).collect();
    let is_unsettled =
        |(&found, refuted): (_, &Option<_>)| !PathGrader::is_best(found) && refuted.is_none();
    let unsettled = detections.iter().zip(&generator.refuted).map(is_unsettled).collect();
    TestSet { tests, detections, untestable, unsettled }
}

fn new_solver<'a>(
    netlist: &'a Netlist,
    access: &'a Access,
    settings: Settings,
) -> Literals<'a, Solver> {
    Literals::new(Unrolled::new(netlist, access, Solver::new(settings.proofs)))
}

struct Generator<'a> {
    grader: PathGrader<'a>,
    access: &'a Access,
    settings: Settings,
    control: &'a Control,
    random: Random,
    literals: Literals<'a, Solver>,
    /// The solver's size when it had one fault in it.
    first_size: usize,
    calls: usize,
    work: usize,
    tests: Vectors,
    /// The last block of tests, until it is full and has been simulated for all faults.
    latest: Option<(Pairs, Vec<Word>)>,
    best: Vec<Option<Detection<Sensitisation>>>,
    /// The weakest kind of test that each fault is proved not to have.
    refuted: Vec<Option<Sensitisation>>,
}

impl Generator<'_> {
    async fn pass(&mut self, kind: Sensitisation) {
        let stage = if kind == Sensitisation::Robust {
            "Generating robust tests"
        } else {
            "Generating non-robust tests"
        };
        let open: Vec<usize> =
            (0..self.best.len()).filter(|&fault| self.is_open(fault, kind)).collect();
        for (done, &fault) in open.iter().enumerate() {
            let progress = Progress::new(stage, done, open.len());
            if self.must_stop(&progress).await {
                return;
            }
            if !self.is_open(fault, kind) || self.is_tested_lately(fault, kind) {
                continue;
            }
            if self.calls >= LEAST_CALLS
                && self.literals.circuit.size() > SMALL_SOLVER.max(2 * self.first_size)
            {
                self.replace_solver();
            }
            let mut assumed = Vec::new();
            if let Answer::Satisfiable(model) =
                self.solve(fault, kind, &mut assumed, budget(self.settings.effort))
            {
                let cube = self.literals.circuit.cube(&model);
                let cube = self.merge(cube, assumed, &open[done..], kind, &progress).await;
                self.add_test(&cube);
            }
        }
    }

    /// Extends the test of the first of `faults` to as many of the others as the effort allows.
    async fn merge(
        &mut self,
        mut cube: Vec<Logic>,
        mut assumed: Vec<Lit>,
        faults: &[usize],
        kind: Sensitisation,
        progress: &Progress,
    ) -> Vec<Logic> {
        let PathGrader { netlist, faults: all } = self.grader;
        let mut failures_left = match self.settings.effort {
            Effort::Fast => return cube,
            Effort::Normal => 12,
            Effort::High => 150,
        };
        let mut agreed = Agreed::new(netlist);
        needs(netlist, all[faults[0]], kind).into_iter().for_each(|need| agreed.add(need));
        // Neighbours in the list tend to fail for one reason, so they are not tried in a row.
        let mut others: Vec<usize> = faults[1..]
            .iter()
            .copied()
            .take(MERGE_WINDOW)
            .filter(|&other| self.is_open(other, kind))
            .collect();
        self.random.shuffle(&mut others);
        for other in others {
            if !all_needs(netlist, all[other], kind, |need| agreed.allows(need))
                || self.is_tested_lately(other, kind)
            {
                continue;
            }
            match self.solve(other, kind, &mut assumed, MERGE_BUDGET) {
                Answer::Satisfiable(model) => {
                    cube = self.literals.circuit.cube(&model);
                    needs(netlist, all[other], kind).into_iter().for_each(|need| agreed.add(need));
                }
                Answer::Unsatisfiable => failures_left -= usize::from(self.is_open(other, kind)),
                Answer::Unknown => break,
            }
            if failures_left == 0 || self.must_stop(progress).await {
                break;
            }
        }
        cube
    }

    /// Looks for a test of `fault` under `assumed`, which takes on the fault's needs if there is
    /// one.
    fn solve(
        &mut self,
        fault: usize,
        kind: Sensitisation,
        assumed: &mut Vec<Lit>,
        budget: Budget,
    ) -> Answer {
        let needs = needs(self.grader.netlist, self.grader.faults[fault], kind);
        let own: Vec<Lit> = needs.into_iter().map(|need| self.literals.of(need)).collect();
        if self.calls == 0 {
            self.first_size = self.literals.circuit.size();
        }
        self.calls += 1;
        self.work += self.literals.circuit.size();
        let mut both = [&own[..], assumed].concat();
        let mut seen = rustc_hash::FxHashSet::default();
        both.retain(|&lit| seen.insert(lit));

        let solver = &mut self.literals.circuit.clauses;
        let answer = solver.solve(&both, budget);
        match answer {
            Answer::Satisfiable(_) => *assumed = both,
            // The core only hints that the fault fails by itself. The verdict comes from asking
            // just that.
            Answer::Unsatisfiable if !assumed.is_empty() => {
                if solver.core().iter().all(|lit| own.contains(lit))
                    && self.solve(fault, kind, &mut Vec::new(), budget) == Answer::Unknown
                {
                    return Answer::Unknown;
                }
            }
            Answer::Unsatisfiable => self.refuted[fault] = Some(kind),
            Answer::Unknown => self.replace_solver(),
        }
        answer
    }

    fn replace_solver(&mut self) {
        self.literals = new_solver(self.grader.netlist, self.access, self.settings);
        self.calls = 0;
    }

    fn is_open(&self, fault: usize, kind: Sensitisation) -> bool {
        self.refuted[fault] < Some(kind)
            && self.best[fault].is_none_or(|found| found.quality > kind)
    }

    fn is_tested_lately(&mut self, fault: usize, kind: Sensitisation) -> bool {
        let found = self
            .latest
            .as_ref()
            .and_then(|(pairs, steady)| self.grader.detect(fault, pairs, steady));
        let found = found.filter(|found| found.quality <= kind);
        self.best[fault] = found.or(self.best[fault]);
        found.is_some()
    }

    fn add_test(&mut self, cube: &[Logic]) {
        let netlist = self.grader.netlist;
        self.tests.push(&completions(netlist, cube, 1, &mut self.random).row(0));
        let pairs = Pairs::simulate(netlist, &self.tests, (self.tests.len() - 1) / 64);
        self.latest = if self.tests.len().is_multiple_of(64) {
            self.grader.improve(&pairs, &mut self.best);
            None
        } else {
            let steady = pairs.steady(netlist);
            Some((pairs, steady))
        };
    }

    async fn must_stop(&mut self, progress: &Progress) -> bool {
        if self.work < WORK_BETWEEN_CHECKPOINTS {
            return self.control.is_stopped();
        }
        self.work = 0;
        checkpoint(self.control, progress.clone()).await.stops()
    }
}
