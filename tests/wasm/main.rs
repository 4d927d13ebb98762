//! The engine in a browser, where `usize` has 32 bits and lanes are SIMD128.
//!
//! Run by scripts/test-wasm.js.
#![cfg(target_arch = "wasm32")]

use faultlab::api::{
    Design, Diagnose, Error, Explain, Generate, Grade, Source, SourceFile, Verdict,
};
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_dedicated_worker);

fn load(name: &str, text: &str) -> Result<Design, Error> {
    Design::load(Source::new([SourceFile::new(name, text)]))
}

#[wasm_bindgen_test]
fn generated_tests_agree_with_grading_and_with_checked_proofs() {
    let examples = [
        ("voter.vhd", include_str!("../../examples/voter.vhd")),
        ("timer.vhd", include_str!("../../examples/timer.vhd")),
        ("multiplexer.bench", include_str!("../../examples/multiplexer.bench")),
    ];
    for (name, text) in examples {
        let design = load(name, text).unwrap();
        let report = design.run(Generate::default()).unwrap();
        let mut grade = Grade::default();
        grade.patterns = Some(SourceFile::new("generated.pat", &report.table));
        let graded = design.run(grade).unwrap();
        assert_eq!(
            (graded.first_rows, graded.mismatches),
            (report.first_rows, Vec::new()),
            "{name}"
        );
        for (fault, verdict) in report.list.names.iter().zip(report.verdicts) {
            let mut explain = Explain::default();
            explain.fault.clone_from(fault);
            assert_ne!(verdict, Verdict::Undecided, "{fault}");
            assert_eq!(design.run(explain).unwrap().verdict, verdict, "{fault}");
        }
    }
}

#[wasm_bindgen_test]
fn diagnosis_finds_the_fault_of_the_example() {
    let design = load("adder.bench", include_str!("../../examples/adder.bench")).unwrap();
    let mut request = Diagnose::default();
    request.observed =
        Some(SourceFile::new("failing.pat", include_str!("../../examples/adder_failing.pat")));
    let best = &design.run(request).unwrap().candidates[0];
    assert_eq!((best.fault.as_str(), best.is_exact()), ("t0 /0", true));
}
