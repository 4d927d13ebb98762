//! Which single fault would explain a failing device's responses: cause-effect diagnosis.
//!
//! A bit-parallel pass ranks all faults by the rows that they fail. The best are then simulated
//! plainly and compared bit by bit. A fault that could match exactly is never passed over.
//!
//! J. A. Waicukauski and E. Lindbloom, "Failure diagnosis of structured VLSI", IEEE Design & Test
//! 6(4), 1989.

pub mod dictionary;
mod evidence;

pub use evidence::Evidence;

use crate::control::{Control, Progress};
use crate::fault::{Fault, Target};
use crate::netlist::{Logic, Netlist, Scan};
use crate::sat::miter::Access;
use crate::sim::graph::Graph;
use crate::sim::lanes::{Wide, set_bits};
use crate::sim::plain;
use crate::sim::scan::{self, Dropping, FaultSites};
use crate::sim::sequential::{Circuit, Simulator};

/// How many faults are compared bit by bit for each that is asked for.
const SHORTLIST_FACTOR: usize = 4;

pub struct Suspects<'a> {
    pub netlist: &'a Netlist,
    pub faults: &'a [Fault],
    pub access: &'a Access,
    /// The first state, if the rows are one sequence.
    pub initial: Option<Vec<Logic>>,
}

/// How well the fault at this position fits, in failing bits that it would and would not fail, and
/// passing bits that it would fail.
pub struct Match {
    pub fault: usize,
    pub explained: usize,
    pub unexplained: usize,
    pub mispredicted: usize,
}

/// A distance from the evidence, which is 0 for every exact match, and a position in the fault
/// list.
type Estimate = (usize, usize);

impl Suspects<'_> {
    /// The `most` best matches, or all the exact ones if they are more.
    pub async fn rank(&self, evidence: &Evidence, most: usize, control: &Control) -> Vec<Match> {
        let mut estimates = match &self.initial {
            _ if evidence.failing_rows() == 0 => Vec::new(),
            Some(initial) => self.by_first_failure(evidence, initial, control).await,
            None => self.by_failing_rows(evidence, control).await,
        };
        estimates.sort_unstable();
        let could_be_exact = estimates.partition_point(|&(distance, _)| distance == 0);
        estimates.truncate(could_be_exact.max(most.saturating_mul(SHORTLIST_FACTOR)));

        let (failing_bits, mut matches) = (evidence.failing_bits(), Vec::new());
        for (done, &(_, fault)) in estimates.iter().enumerate() {
            let progress = Progress::new("Comparing responses", done, estimates.len());
            let Some([explained, mispredicted]) =
                self.compare(evidence, self.faults[fault], progress, control).await
            else {
                break;
            };
            let unexplained = failing_bits - explained;
            matches.extend((explained > 0).then_some(Match {
                fault,
                explained,
                unexplained,
                mispredicted,
            }));
        }
        matches.sort_by_key(|it| (it.unexplained + it.mispredicted, it.unexplained));
        matches.truncate(
            matches.partition_point(|it| it.unexplained + it.mispredicted == 0).max(most),
        );
        matches
    }

    async fn by_failing_rows(&self, evidence: &Evidence, control: &Control) -> Vec<Estimate> {
        let graph = Graph::new(self.netlist, |position| self.access.observed[position]);
        let targets: Vec<Target> = self.faults.iter().map(|&fault| fault.into()).collect();
        let sites = FaultSites::new(&graph, self.netlist, &targets);
        let mut counts = vec![[0, 0]; self.faults.len()];
        let mut count = |fault: usize, first: usize, lanes: &Wide| {
            for row in set_bits(&lanes.0).map(|lane| first + lane) {
                counts[fault][0] += usize::from(evidence.failing[row]);
                counts[fault][1] += usize::from(evidence.clean[row]);
            }
        };
        scan::simulate(&graph, &sites, &evidence.stimuli, Dropping::Keep, control, &mut count)
            .await;
        let failing_rows = evidence.failing_rows();
        let estimate = |(index, &[hits, misses]): (usize, &[usize; 2])| {
            (hits > 0).then_some((failing_rows - hits + misses, index))
        };
        counts.iter().enumerate().filter_map(estimate).collect()
    }

    /// Without scan the fast simulator drops a fault at its first detection, so that row is what is
    /// compared.
    async fn by_first_failure(
        &self,
        evidence: &Evidence,
        initial: &[Logic],
        control: &Control,
    ) -> Vec<Estimate> {
        let circuit = Circuit::new(self.netlist, |output| self.access.observed[output]);
        let mut simulator = Simulator::new(&circuit, self.faults, initial);
        let progress = |row| Progress::new("Simulating faults", row, evidence.rows());
        let _ =
            simulator.run_observed(&evidence.stimuli, 0..evidence.rows(), progress, control).await;
        let first_failure = evidence.failing.iter().position(|&fails| fails).unwrap_or(0);
        let distance = |row: usize| {
            if row < first_failure && !evidence.clean[row] {
                0
            } else {
                row.abs_diff(first_failure)
            }
        };
        let statuses = simulator.statuses().iter().enumerate();
        statuses
            .filter_map(|(index, status)| Some((distance(status.cycle()? as usize), index)))
            .collect()
    }

    /// The failing bits and the passing bits that `fault` would fail, unless the run is stopped.
    async fn compare(
        &self,
        evidence: &Evidence,
        fault: Fault,
        progress: Progress,
        control: &Control,
    ) -> Option<[usize; 2]> {
        let (netlist, mut counts) = (self.netlist, [0, 0]);
        let mut machine =
            self.initial.clone().map(|initial| plain::Machine::new(netlist, initial, Some(fault)));
        for (index, row) in evidence.stimuli.rows().enumerate() {
            let faulty = match &mut machine {
                Some(machine) => machine.step(&row).outputs,
                None => plain::observe(
                    netlist,
                    &plain::settle(netlist, &row, Some(fault)),
                    Scan::Full,
                    Some(fault),
                ),
            };
            for ((good, faulty), &seen) in
                evidence.good[index].iter().zip(faulty).zip(&evidence.observed[index])
            {
                if good.opposes(faulty) && seen != Logic::X {
                    counts[usize::from(seen == *good)] += 1;
                }
            }
            if index % (1 + 500_000 / netlist.len()) == 0
                && control.checkpoint(progress.clone()).await.stops()
            {
                return None;
            }
        }
        Some(counts)
    }
}
