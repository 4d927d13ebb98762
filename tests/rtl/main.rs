//! RTL faults, equations and verification, against published answers, exhaustive search and GHDL.

#[path = "../support/mod.rs"]
mod support;

mod answers;
mod exhaustive;
mod injection;

use faultlab::api::{Assignment, Design, Explain, Explanation, Generate, Inject, Model, Scan, Setup, TestReport};

const MODELS: [Model; 2] = [Model::RtlBit, Model::Mutation];

fn setup(model: Model, scan: Scan) -> Setup {
    let mut setup = Setup::default();
    (setup.model, setup.scan) = (model, scan);
    setup
}

/// From `A=1 B=2`.
fn assignments(text: &str) -> Vec<Assignment> {
    text.split_whitespace().filter_map(|pair| pair.split_once('=')).map(|it| Assignment::new(it.0, it.1)).collect()
}

fn generate(design: &Design, setup: &Setup) -> TestReport {
    let mut request = Generate::default();
    request.setup = setup.clone();
    design.run(request).unwrap()
}

fn explain(design: &Design, setup: &Setup, fault: &str) -> Explanation {
    let mut request = Explain::default();
    (request.setup, request.fault, request.cnf) = (setup.clone(), fault.into(), true);
    design.run(request).unwrap_or_else(|error| panic!("{fault}: {error}"))
}

fn inject(design: &Design, fault: &str) -> String {
    let mut request = Inject::default();
    request.fault = fault.into();
    design.run(request).unwrap_or_else(|error| panic!("{fault}: {error}")).file.text
}

/// The rows of a pattern table, with single blanks.
fn rows(table: &str) -> Vec<String> {
    let lines = table.lines().filter(|line| !line.starts_with('#') && !line.trim().is_empty()).skip(1);
    lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}
