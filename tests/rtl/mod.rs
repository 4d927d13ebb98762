//! RTL faults, equations and verification, against published answers, exhaustive search and GHDL.

mod answers;
mod exhaustive;
mod injection;
mod legal_rows;
mod limits;
mod switches;

use crate::support;
use faultlab::api::{
    Assignment, Design, Explain, Explanation, ExportPatterns, Generate, Inject, Model,
    PatternFormat, Problem, Scan, Setup, SourceFile, TestReport, Verdict,
};

const MODELS: [Model; 2] = [Model::RtlBit, Model::Mutation];

fn setup(model: Model, scan: Scan) -> Setup {
    let mut setup = Setup::default();
    (setup.model, setup.scan) = (model, scan);
    setup
}

/// From `A=1 B=2`.
fn assignments(text: &str) -> Vec<Assignment> {
    text.split_whitespace()
        .filter_map(|pair| pair.split_once('='))
        .map(|it| Assignment::new(it.0, it.1))
        .collect()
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
    let lines =
        table.lines().filter(|line| !line.starts_with('#') && !line.trim().is_empty()).skip(1);
    lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

/// A file of tests/cases/verdicts, as text and loaded.
fn case(name: &str) -> (String, Design) {
    let text = support::read(&support::project(&format!("tests/cases/verdicts/{name}.vhd"))).text;
    let design = support::load_text("case.vhd", &text);
    (text, design)
}

/// The entity `t`, as text and loaded.
fn entity(ports: &str, declarations: &str, statements: &str) -> (String, Design) {
    let text = format!(
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;\nentity t is port \
         ({ports}); end;\narchitecture a of t is\n{declarations}\nbegin\n{statements}\nend;\n"
    );
    let design = support::load_text("t.vhd", &text);
    (text, design)
}

/// What GHDL prints for the testbench of `table` on `text`.
fn replay(text: &str, design: &Design, setup: &Setup, table: &str) -> String {
    let mut request = ExportPatterns::default();
    (request.setup, request.format) = (setup.clone(), PatternFormat::VhdlTestbench);
    request.patterns = Some(SourceFile::new("rows.pat", table));
    let testbench = design.run(request).unwrap().text;
    support::printed(&support::ghdl(
        &[text, &testbench],
        &format!("{}_tb", design.summary().name),
        "08",
    ))
}

fn assert_passes(text: &str, design: &Design, setup: &Setup, table: &str) {
    let log = replay(text, design, setup, table);
    assert!(log.contains("rows passed"), "{:?}\n{text}\n{table}\n{log}", setup.model);
}

fn named(report: &TestReport, wanted: Verdict) -> Vec<&str> {
    let faults = report.list.names.iter().zip(&report.verdicts);
    faults.filter(|(_, verdict)| **verdict == wanted).map(|(name, _)| name.as_str()).collect()
}

fn codes(warnings: &[Problem]) -> Vec<&str> {
    warnings.iter().map(|warning| warning.code).collect()
}

/// Each fault, decided alone, gets the verdict that it has in `report`.
fn assert_agrees_alone(design: &Design, setup: &Setup, report: &TestReport) {
    for (name, verdict) in report.list.names.iter().zip(&report.verdicts) {
        assert_eq!(explain(design, setup, name).verdict, *verdict, "{name} under {:?}", setup.scan);
    }
}
