//! Which single fault would explain a failing device's responses.
//!
//! A bit-parallel pass ranks all faults by the rows that they fail. The best are then simulated plainly and compared
//! bit by bit. A fault that could match exactly is never passed over.

use crate::api::faults::Subject;
use crate::api::load::{self, Patterns};
use crate::api::problem::Failure;
use crate::api::{Design, Location, Problem, Setup, simulate, test_set};
use crate::control::{Control, Progress};
use crate::fault::Fault;
use crate::netlist::{Logic, Scan, Vectors};
use crate::sim::graph::Graph;
use crate::sim::lanes::{Wide, set_bits};
use crate::sim::plain;
use crate::sim::scan::{self, Dropping, Probes};
use crate::source::{Diagnostic, SourceFile};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// How many faults are compared bit by bit for each that is asked for.
const SHORTLIST_FACTOR: usize = 4;

/// Ranks the faults by how well each explains what a device answered.
#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct Diagnose {
    pub setup: Setup,
    /// A pattern table whose outputs are those observed. X stands for an output that was not looked at.
    pub observed: Option<SourceFile>,
    /// How many candidates to give. Exact matches are all given, even if they are more.
    pub most: usize,
}

impl Default for Diagnose {
    fn default() -> Self {
        Self { setup: Setup::default(), observed: None, most: 20 }
    }
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Diagnosis {
    pub rows: usize,
    pub failing_rows: usize,
    pub failing_bits: usize,
    /// The best first. Each explains at least one failing bit.
    pub candidates: Vec<Candidate>,
    pub warnings: Vec<Problem>,
    /// Whether the run was stopped before its end.
    pub stopped: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Tsify)]
#[non_exhaustive]
pub struct Candidate {
    pub fault: String,
    pub location: Option<Location>,
    /// Failing bits that this fault would fail too.
    pub explained: usize,
    /// Failing bits that it would not.
    pub unexplained: usize,
    /// Passing bits that it would fail.
    pub mispredicted: usize,
}

impl Candidate {
    /// Whether the fault gives just the observed responses.
    pub fn is_exact(&self) -> bool {
        self.unexplained + self.mispredicted == 0
    }
}

struct Evidence {
    stimuli: Vectors,
    good: Vec<Vec<Logic>>,
    /// X wherever nothing can be concluded.
    observed: Vec<Vec<Logic>>,
    failing: Vec<bool>,
    /// The rows that pass in every bit at which a fault could show.
    clean: Vec<bool>,
}

pub async fn diagnose(design: &Design, request: Diagnose, control: &Control) -> Result<Diagnosis, Failure> {
    let Diagnose { setup, observed, most } = &request;
    if setup.model.is_delay() {
        let refusal = Diagnostic::error("unsupported", "diagnosis is for stuck-at and RTL faults");
        return Err(refusal.help("choose one of those fault models").into());
    }
    let table = observed.as_ref().map(|file| load::read_patterns(design, file, setup.scan)).transpose()?;
    let Some(Patterns { stimuli, expected: Some(responses), warnings }) = table else {
        let refusal = Diagnostic::error("no-responses", "there are no observed responses to diagnose");
        return Err(refusal.help("give a pattern table with the device's outputs to the right of `|`").into());
    };
    let evidence = Evidence::new(design, setup, stimuli, &responses)?;
    let subject = Subject::new(design, setup, None)?;
    let failing_rows = evidence.failing.iter().filter(|&&fails| fails).count();
    let failing_bits = evidence.good.iter().zip(&evidence.observed).map(|(good, seen)| opposed(good, seen)).sum();

    let mut suspects = match setup.is_sequential(subject.netlist()) {
        _ if failing_rows == 0 => Vec::new(),
        true => evidence.by_first_failure(design, setup, control).await?,
        false => evidence.by_failing_rows(&subject, setup, control).await?,
    };
    suspects.sort_unstable();
    let could_be_exact = suspects.partition_point(|&(distance, _)| distance == 0);
    suspects.truncate(could_be_exact.max(most.saturating_mul(SHORTLIST_FACTOR)));

    let mut candidates = Vec::new();
    for (done, &(_, index)) in suspects.iter().enumerate() {
        let fault = subject.faults[index];
        let progress = Progress::new("Comparing responses", done, suspects.len());
        let Some([explained, mispredicted]) = evidence.compare(design, setup, &subject, fault, progress, control).await
        else {
            break;
        };
        let name = subject.list.names[index].clone();
        let location = design.locate(subject.netlist().origin(fault.line.net(subject.netlist())));
        let unexplained = failing_bits - explained;
        candidates.extend((explained > 0).then_some(Candidate {
            fault: name,
            location,
            explained,
            unexplained,
            mispredicted,
        }));
    }
    candidates.sort_by_key(|candidate| (candidate.unexplained + candidate.mispredicted, candidate.unexplained));
    candidates.truncate(candidates.partition_point(Candidate::is_exact).max(*most));
    let rows = evidence.stimuli.len();
    Ok(Diagnosis { rows, failing_rows, failing_bits, candidates, warnings, stopped: control.is_stopped() })
}

fn opposed(a: &[Logic], b: &[Logic]) -> usize {
    a.iter().zip(b).filter(|(a, b)| a.opposes(**b)).count()
}

/// A distance from the evidence, which is 0 for every exact match, and a position in the fault list.
type Suspect = (usize, usize);

impl Evidence {
    fn new(design: &Design, setup: &Setup, stimuli: Vectors, responses: &Vectors) -> Result<Self, Failure> {
        let looked_at = setup.access(design.netlist())?.observed;
        let good: Vec<_> = simulate::responses(design, setup, &stimuli).rows().collect();
        let masked = |row: Vec<Logic>| {
            row.iter().zip(&looked_at).map(|(&bit, &counts)| if counts { bit } else { Logic::X }).collect()
        };
        let observed: Vec<Vec<Logic>> = responses.rows().map(masked).collect();
        let failing = good.iter().zip(&observed).map(|(good, seen)| plain::differ(good, seen)).collect();
        let is_clean = |(good, seen): (&Vec<Logic>, &Vec<Logic>)| {
            good.iter()
                .zip(seen)
                .zip(&looked_at)
                .all(|((good, seen), counts)| !counts || *good == Logic::X || good == seen)
        };
        let clean = good.iter().zip(&observed).map(is_clean).collect();
        Ok(Self { stimuli, good, observed, failing, clean })
    }

    async fn by_failing_rows(
        &self,
        subject: &Subject,
        setup: &Setup,
        control: &Control,
    ) -> Result<Vec<Suspect>, Failure> {
        let (netlist, failing_rows) = (subject.netlist(), self.failing.iter().filter(|&&fails| fails).count());
        let looked_at = setup.access(netlist)?.observed;
        let graph = Graph::new(netlist, |position| looked_at[position]);
        let probes = Probes::new(&graph, netlist, &subject.targets());
        let mut counts = vec![[0, 0]; subject.faults.len()];
        let mut count = |fault: usize, first: usize, lanes: &Wide| {
            for row in set_bits(&lanes.0).map(|lane| first + lane) {
                counts[fault][0] += usize::from(self.failing[row]);
                counts[fault][1] += usize::from(self.clean[row]);
            }
        };
        scan::simulate(&graph, &probes, &self.stimuli, Dropping::Keep, control, &mut count).await;
        let suspect = |(index, &[hits, misses]): (usize, &[usize; 2])| {
            (hits > 0).then_some((failing_rows - hits + misses, index))
        };
        Ok(counts.iter().enumerate().filter_map(suspect).collect())
    }

    /// Without scan the fast simulator drops a fault at its first detection, so that row is what is compared.
    async fn by_first_failure(
        &self,
        design: &Design,
        setup: &Setup,
        control: &Control,
    ) -> Result<Vec<Suspect>, Failure> {
        let subject = Subject::new(design, setup, None)?;
        let first_rows = test_set::grade_for(&subject, setup, self.stimuli.clone(), control).await?.first_rows;
        let first_failure = self.failing.iter().position(|&fails| fails).unwrap_or(0);
        let distance =
            |row: usize| if row < first_failure && !self.clean[row] { 0 } else { row.abs_diff(first_failure) };
        Ok(first_rows.iter().enumerate().filter_map(|(index, row)| Some((distance((*row)? as usize), index))).collect())
    }

    /// The failing bits and the passing bits that `fault` would fail, unless the run is stopped.
    async fn compare(
        &self,
        design: &Design,
        setup: &Setup,
        subject: &Subject,
        fault: Fault,
        progress: Progress,
        control: &Control,
    ) -> Option<[usize; 2]> {
        let netlist = subject.netlist();
        let mut machine = plain::Machine::new(netlist, setup.initial_state(design, netlist), Some(fault));
        let mut counts = [0, 0];
        for (index, row) in self.stimuli.rows().enumerate() {
            let faulty = match setup.is_sequential(netlist) {
                true => machine.step(&row).outputs,
                false => plain::observe(netlist, &plain::settle(netlist, &row, Some(fault)), Scan::Full, Some(fault)),
            };
            for ((good, faulty), &seen) in self.good[index].iter().zip(faulty).zip(&self.observed[index]) {
                if good.opposes(faulty) && seen != Logic::X {
                    counts[usize::from(seen == *good)] += 1;
                }
            }
            if index % (1 + 500_000 / netlist.len()) == 0 && control.checkpoint(progress.clone()).await.stops() {
                return None;
            }
        }
        Some(counts)
    }
}
