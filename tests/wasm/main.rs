//! The engine in a browser, where `usize` has 32 bits, lanes are SIMD128 and the stack is short.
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

#[wasm_bindgen_test]
fn designs_past_the_limits_are_refused_with_a_line() {
    let design = |declarations: &str, statements: &str| {
        format!(
            "entity e is port (a : in bit; y : out bit); end;\narchitecture r of e is \
             {declarations} begin\n{statements}\nend;"
        )
    };
    let cases = [
        (
            "a billion bits",
            design("signal s : bit_vector(999999999 downto 0);", "s <= (others => a); y <= s(0);"),
        ),
        ("a recursive entity", design("", "u : entity work.e port map (a, y);")),
        ("an endless loop", design("", "process (a) begin loop y <= a; end loop; end process;")),
        (
            "a recursive function",
            design("function f(x : bit) return bit is begin return f(x); end;", "y <= f(a);"),
        ),
        (
            "nested brackets",
            design("", &format!("y <= {}a{};", "(".repeat(100_000), ")".repeat(100_000))),
        ),
    ];
    for (case, text) in cases {
        let error = load("e.vhd", &text).err().unwrap_or_else(|| panic!("{case} was accepted"));
        assert!(error.problems.iter().any(|problem| problem.location.is_some()), "{case}: {error}");
    }
}

#[wasm_bindgen_test]
fn a_chain_of_a_million_gates_is_tested() {
    const GATES: usize = 1_000_000;
    let gates = (1..=GATES).map(|gate| format!("n{gate} = NOT(n{})\n", gate - 1));
    let text: String =
        std::iter::once(format!("INPUT(n0)\nOUTPUT(n{GATES})\n")).chain(gates).collect();
    let report = load("chain.bench", &text).unwrap().run(Generate::default()).unwrap();
    assert_eq!((report.faults.total, report.faults.detected, report.patterns), (2, 2, 2));
}
