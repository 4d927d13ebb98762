use crate::support;
use faultlab::api::*;

fn trace(design: &Design, fault: &str, algorithm: Algorithm, most: usize) -> SearchTrace {
    let mut request = TraceSearch::default();
    (request.fault, request.algorithm, request.most_backtracks) = (fault.into(), algorithm, most);
    design.run(request).unwrap()
}

#[test]
fn both_searches_decide_the_small_benchmarks_as_sat_does() {
    for name in ["iscas85/c17", "iscas89/s27", "iscas89/s298", "iscas89/s349", "iscas89/s444"] {
        let design = support::load(&support::benchmark(&format!("{name}.bench")));
        let report = design.run(Generate::default()).unwrap();
        for (fault, &verdict) in report.list.names.iter().zip(&report.verdicts) {
            for algorithm in [Algorithm::Podem, Algorithm::D] {
                let found = trace(&design, fault, algorithm, 1000).explanation.verdict;
                assert_eq!(found, verdict, "{name}, {fault}, {algorithm:?}");
            }
        }
    }
}

/// It prints the figures of docs/performance.md.
#[test]
fn on_larger_benchmarks_a_search_gives_up_or_agrees_with_sat() {
    for name in ["c432", "c499", "c880"] {
        let design = support::load(&support::benchmark(&format!("iscas85/{name}.bench")));
        let report = design.run(Generate::default()).unwrap();
        for algorithm in [Algorithm::Podem, Algorithm::D] {
            let mut decided = 0;
            for (fault, &verdict) in report.list.names.iter().zip(&report.verdicts) {
                let found = trace(&design, fault, algorithm, 200).explanation.verdict;
                assert!([verdict, Verdict::Undecided].contains(&found), "{name}, {fault}");
                decided += usize::from(found == verdict);
            }
            println!("{name}, {algorithm:?}: {decided} of {} decided", report.faults.total);
            assert!(decided > 0);
        }
    }
}

#[test]
fn the_command_line_prints_each_step() {
    let arguments =
        ["atpg", "multiplexer.bench", "--fault", "hold /0", "--algorithm", "podem", "--json"];
    let output = support::faultlab(&support::project("examples"), arguments);
    let json: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((&json["verdict"], &json["backtracks"]), (&"untestable".into(), &3.into()));
    let labels = json["tree"].as_array().unwrap().iter().map(|it| it["label"].as_str().unwrap());
    assert!(labels.eq(["a = 1", "b = 1", "s = 1", "s = 0", "b = 0", "a = 0"]));
    assert_eq!(json["steps"][2]["text"], "Trace back to an input: hold = 1 ← a = 1.");
}

#[test]
fn a_long_search_is_cut_and_then_gives_up() {
    // Two parity trees of the same inputs never differ, and PODEM must try every row to see it.
    let inputs: Vec<String> = (0..11).map(|input| format!("i{input}")).collect();
    let mut text: String = inputs.iter().map(|input| format!("INPUT({input})\n")).collect();
    text += &format!("OUTPUT(y)\na = XOR({0})\nb = XOR({0})\ny = XOR(a, b)\n", inputs.join(", "));
    let design = support::load_text("parity.bench", &text);
    let whole = trace(&design, "y /0", Algorithm::Podem, 5000);
    assert_eq!((whole.explanation.verdict, whole.backtracks), (Verdict::Untestable, 2047));
    assert!(whole.steps.len() == 2000 && whole.cut.unwrap().contains("cut after 2000 steps"));
    let limited = trace(&design, "y /0", Algorithm::Podem, 5);
    assert_eq!((limited.explanation.verdict, limited.backtracks), (Verdict::Undecided, 5));
}

#[test]
fn a_sequence_is_refused() {
    let mut request = TraceSearch::default();
    (request.fault, request.setup.scan) = ("q /0".into(), Scan::None);
    let design = support::load_text("d.bench", "INPUT(a)\nOUTPUT(q)\nq = DFF(a)\n");
    assert_eq!(design.run(request).unwrap_err().problems[0].code, "needs-scan");
}
