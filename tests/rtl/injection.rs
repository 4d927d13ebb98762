//! GHDL must pass a test on the design, and fail it on the injected source of each fault that we call detected.

use crate::{MODELS, explain, generate, inject, setup, support};
use faultlab::api::{
    Design, ExportPatterns, Lift, ListFaults, ListOperators, Model, PatternFormat, Scan, Setup, SourceFile, Verdict,
};

/// GHDL takes a while to start, so of a long list only every few faults are tried.
const MOST_TRIED: usize = 25;

struct Trial {
    source: SourceFile,
    design: Design,
}

impl Trial {
    fn new(path: &str) -> Self {
        Self { source: support::read(&support::project(path)), design: support::load(&support::project(path)) }
    }

    fn passes(&self, text: &str, setup: &Setup, table: &str) -> Option<bool> {
        let mut request = ExportPatterns::default();
        (request.setup, request.format) = (setup.clone(), PatternFormat::VhdlTestbench);
        request.patterns = Some(SourceFile::new("test.pat", table));
        let (testbench, top) = (self.design.run(request).unwrap().text, format!("{}_tb", self.design.summary().name));
        support::ghdl(&[text, &testbench], &top, "93").map(|run| run.status.success())
    }

    fn check(&self, setup: &Setup, table: &str, faults: &[(&String, &Verdict)]) {
        let Some(passes) = self.passes(&self.source.text, setup, table) else { return };
        assert!(passes, "{}", self.source.name);
        for &(fault, &verdict) in faults.iter().filter(|it| *it.1 != Verdict::Undecided) {
            let faulty = inject(&self.design, fault);
            assert_eq!(self.passes(&faulty, setup, table), Some(verdict == Verdict::Untestable), "{fault}\n{faulty}");
        }
    }
}

#[test]
fn ghdl_agrees_with_the_verdicts() {
    for path in ["examples/checkout.vhd", "examples/timer.vhd", "tests/rtl/designs/forms.vhd"] {
        let trial = Trial::new(path);
        for setup in MODELS.map(|model| setup(model, Scan::None)) {
            let report = generate(&trial.design, &setup);
            let faults =
                report.list.names.iter().zip(&report.verdicts).step_by(report.faults.total.div_ceil(MOST_TRIED));
            trial.check(&setup, &report.table, &faults.collect::<Vec<_>>());
        }
    }
}

#[test]
fn ghdl_sees_functional_faults() {
    let (trial, setup) = (Trial::new("tests/rtl/designs/forms.vhd"), setup(Model::StuckAt, Scan::None));
    for operator in trial.design.run(ListOperators::default()).unwrap().operators {
        let mut request = Lift::default();
        (request.setup, request.operator) = (setup.clone(), operator.name);
        let Ok(lifted) = trial.design.run(request) else { continue };
        let faults = lifted.report.list.names.iter().zip(&lifted.report.verdicts);
        trial.check(
            &setup,
            &lifted.report.table,
            &faults.filter(|it| *it.1 == Verdict::Detected).take(1).collect::<Vec<_>>(),
        );
    }
    let typed = explain(&trial.design, &setup, "seen.mode=idle when mode=busy");
    assert_eq!(typed.verdict, Verdict::Detected);
    trial.check(&setup, &typed.table, &[(&typed.fault, &typed.verdict)]);
}

#[test]
fn text_that_elaboration_computes_has_no_faults() {
    let trial = Trial::new("tests/rtl/designs/forms.vhd");
    let marked: Vec<u32> =
        (1..).zip(trial.source.text.lines()).filter(|it| it.1.ends_with("-- computed")).map(|it| it.0).collect();
    assert_eq!(marked.len(), 4);
    for model in MODELS {
        let mut request = ListFaults::default();
        request.setup.model = model;
        let list = trial.design.run(request).unwrap();
        assert!(!list.lines.iter().any(|line| marked.contains(line)));
        for fault in &list.names {
            assert_eq!(list.names.iter().filter(|name| *name == fault).count(), 1, "{fault}");
            assert_eq!(inject(&trial.design, fault).lines().count(), trial.source.text.lines().count(), "{fault}");
        }
    }
}
