//! Generating and grading whole test sets, for every model.

use super::faults::Subject;
use super::problem::Failure;
use super::report::Findings;
use super::simulate;
use super::{Design, Effort, Model, Setup, TestReport, delay, legal_tests, legality, load, obstacles, rtl, sequential};
use crate::atpg::scan::{self, Settings};
use crate::control::Control;
use crate::netlist::Vectors;
use crate::sat::Proofs;
use crate::sim::graph::Graph;
use crate::sim::scan::{Probes, first_detections};
use crate::source::SourceFile;
use serde::Deserialize;
use tsify::Tsify;

/// Generates a compact test set, and proves the faults that it misses untestable where it can.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct Generate {
    pub setup: Setup,
    pub effort: Effort,
    /// Whether each untestable verdict is proved again by varisat, under its proof checker.
    pub check_proofs: bool,
}

impl Generate {
    /// Whether a team divides this work. Any other would only be repeated by each member.
    pub(super) fn is_shared(&self, design: &Design) -> bool {
        !self.setup.is_sequential(design.netlist()) && !matches!(self.setup.model, Model::Path | Model::IoDelay)
    }

    pub(super) fn settings(&self) -> Settings {
        let proofs = if self.check_proofs { Proofs::Checked } else { Proofs::Trusted };
        Settings { effort: self.effort, seed: self.setup.seed, proofs }
    }
}

/// Fault-simulates the given patterns or, without any, `random` rows drawn from the seed.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct Grade {
    pub setup: Setup,
    pub patterns: Option<SourceFile>,
    pub random: usize,
}

pub(super) async fn generate(design: &Design, request: Generate, control: &Control) -> Result<TestReport, Failure> {
    let setup = &request.setup;
    let mut findings = if setup.model.is_delay() {
        delay::generate(design, &request, control).await?
    } else if setup.model != Model::StuckAt {
        rtl::generate(design, &request, control).await?
    } else {
        generate_for(&Subject::new(design, setup, None)?, &request, control).await?
    };
    findings.warnings.extend(legality::warning(design, setup.scan, &findings.stimuli));
    let table = simulate::table(design, setup, &findings.stimuli);
    Ok(findings.report(design, setup.model.rows_per_test(), table, control))
}

/// A test of the subject's faults, with verdicts that hold for the user's design.
pub(super) async fn generate_for(
    subject: &Subject,
    request: &Generate,
    control: &Control,
) -> Result<Findings, Failure> {
    let setup = &request.setup;
    let mut findings = match legality::monitor(&subject.design, setup) {
        Some(monitor) => legal_tests::generate(subject, &monitor, request, control).await?,
        None => {
            let mut findings = search(subject, request, control).await?;
            findings.obstacles = obstacles::withdraw(subject, setup, &mut findings.untestable, control).await?;
            findings
        }
    };
    obstacles::heed_doubt(subject, setup, &mut findings);
    Ok(findings)
}

/// A test of the subject's netlist, whatever that stands for.
pub(super) async fn search(subject: &Subject, request: &Generate, control: &Control) -> Result<Findings, Failure> {
    let netlist = subject.netlist();
    if request.setup.is_sequential(netlist) {
        return sequential::generate(subject, request, control).await;
    }
    if !subject.activations.is_empty() {
        return rtl::one_by_one(subject, request, control).await;
    }
    let access = request.setup.access(netlist)?;
    let tests = scan::generate(netlist, &subject.targets(), &access, request.settings(), control).await;
    let scan::TestSet { stimuli, first_rows, untestable } = tests;
    Ok(Findings { list: subject.list.clone(), stimuli, first_rows, untestable, ..Findings::default() })
}

pub(super) async fn grade(design: &Design, request: Grade, control: &Control) -> Result<TestReport, Failure> {
    let Grade { setup, patterns, random } = &request;
    let mut mismatches = Vec::new();
    let mut warnings;
    let stimuli = match patterns {
        Some(file) => {
            let table = load::read_patterns(design, file, setup.scan)?;
            mismatches = simulate::verify(design, setup, &table);
            warnings = table.warnings;
            table.stimuli
        }
        None => {
            let width = design.netlist().stimulus_width(setup.scan);
            let rows = simulate::random_rows(width, *random, setup.seed)?;
            let (rows, warning) = simulate::legalised(design, setup, rows);
            warnings = design.files().problems(warning);
            rows
        }
    };
    warnings.extend(design.files().problems(legality::warning(design, setup.scan, &stimuli)));
    let findings = if setup.model.is_delay() {
        delay::grade(design, &request, stimuli, control).await?
    } else if setup.model != Model::StuckAt {
        rtl::grade(design, setup, stimuli, control).await?
    } else {
        grade_for(&Subject::new(design, setup, None)?, setup, stimuli, control).await?
    };
    let mut report = findings.report(design, setup.model.rows_per_test(), String::new(), control);
    report.mismatches = mismatches;
    report.warnings.extend(warnings);
    Ok(report)
}

pub(super) async fn grade_for(
    subject: &Subject,
    setup: &Setup,
    stimuli: Vectors,
    control: &Control,
) -> Result<Findings, Failure> {
    let netlist = subject.netlist();
    let mut findings = if setup.is_sequential(netlist) {
        sequential::grade(subject, setup, stimuli, control).await?
    } else {
        let access = setup.access(netlist)?;
        let graph = Graph::new(netlist, |position| access.observed[position]);
        let probes = Probes::new(&graph, netlist, &subject.targets());
        let first_rows = first_detections(&graph, &probes, &stimuli, control).await;
        Findings { list: subject.list.clone(), stimuli, first_rows, ..Findings::default() }
    };
    obstacles::heed_doubt(subject, setup, &mut findings);
    Ok(findings)
}
