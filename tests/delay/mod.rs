//! Delay tests through the API and the command line. The search over all vector pairs is in
//! `src/atpg/delay`.

mod benchmarks;
mod command_line;
mod functions;
mod models;
mod timing;
mod vhdl;

use crate::support;
use faultlab::api::{
    Design, Error, Explain, Explanation, Generate, Grade, Model, Setup, SourceFile, TestReport,
};

/// `y = a b + a' c + b c`. The last term only covers the hazard between the others, so no edge gets
/// through it alone.
const COVERED_MUX: &str = "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nna = NOT(a)\np = AND(a, b)\nq \
                           = AND(na, c)\nr = AND(b, c)\ny = OR(p, q, r)\n";

/// Both flip-flops toggle on every clock, so neither can be held.
const TOGGLES: &str =
    "INPUT(a)\nOUTPUT(y)\np = DFF(np)\nq = DFF(nq)\nnp = NOT(p)\nnq = NOT(q)\ny = AND(a, p, q)\n";

fn bench(text: &str) -> Design {
    support::load_text("circuit.bench", text)
}

fn setup(model: Model) -> Setup {
    let mut setup = Setup::default();
    setup.model = model;
    setup
}

fn generate(design: &Design, setup: &Setup) -> Result<TestReport, Error> {
    let mut request = Generate::default();
    request.setup = setup.clone();
    design.run(request)
}

fn grade(design: &Design, setup: &Setup, table: &str) -> Result<TestReport, Error> {
    let mut request = Grade::default();
    (request.setup, request.patterns) = (setup.clone(), Some(SourceFile::new("pairs.pat", table)));
    design.run(request)
}

fn explain(design: &Design, setup: &Setup, fault: &str) -> Result<Explanation, Error> {
    let mut request = Explain::default();
    (request.setup, request.fault, request.cnf, request.dimacs) =
        (setup.clone(), fault.into(), true, true);
    design.run(request)
}

fn refusal<T: std::fmt::Debug>(result: Result<T, Error>) -> &'static str {
    result.unwrap_err().problems[0].code
}

/// The kind of a fault's test and its details.
fn kind_of<'a>(report: &'a TestReport, fault: &str) -> (&'a str, &'a str) {
    let index = report
        .list
        .names
        .iter()
        .position(|name| name == fault)
        .unwrap_or_else(|| panic!("no {fault}"));
    (report.kinds[index], &report.details[index])
}
