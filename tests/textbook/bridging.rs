use super::circuit::{Circuit, INPUTS, rows};
use crate::support::{self, load_text};
use faultlab::api::*;

fn bridging() -> Setup {
    let mut setup = Setup::default();
    setup.model = Model::Bridging;
    setup
}

fn explain(design: &Design, setup: &Setup, fault: &str) -> Result<Explanation, Error> {
    let mut request = Explain::default();
    (request.setup, request.fault, request.dimacs) = (setup.clone(), fault.into(), true);
    design.run(request)
}

fn detects(circuit: &Circuit, name: &str, row: usize) -> bool {
    let (kind, nets) = name.trim_end_matches(')').split_once("(n").unwrap();
    let [a, b] = <[&str; 2]>::from(nets.split_once(", n").unwrap()).map(|it| it.parse().unwrap());
    let driven: Vec<bool> = circuit.values(row, &[]);
    let [first, second]: [bool; 2] = [a, b].map(|net: usize| driven[net]);
    let value = match kind {
        "wired-and" => first && second,
        "wired-or" => first || second,
        _ => first,
    };
    circuit.response(row, &[(a, value), (b, value)]) != circuit.response(row, &[])
}

#[test]
fn verdicts_equal_exhaustive_search() {
    let mut untestable = 0;
    for seed in 0..25 {
        let circuit = Circuit::random(seed);
        let (design, mut request) = (circuit.design(), Generate::default());
        request.setup = bridging();
        request.setup.bridging.sample = Some(1000);
        let report = design.run(request.clone()).unwrap();
        let pairs = (0..circuit.nets()).flat_map(|b| (0..b).map(move |a| (a, b)));
        assert_eq!(report.faults.total, 4 * pairs.filter(|&(a, b)| !circuit.depends(b, a)).count());
        untestable += report.faults.untestable;

        let mut grade = Grade::default();
        grade.setup = request.setup.clone();
        grade.patterns = Some(SourceFile::new("rows.pat", &report.table));
        assert_eq!(design.run(grade).unwrap().first_rows, report.first_rows);
        for (index, name) in report.list.names.iter().enumerate() {
            let is_testable = (0..1 << INPUTS).any(|row| detects(&circuit, name, row));
            let expected = if is_testable { Verdict::Detected } else { Verdict::Untestable };
            assert_eq!(report.verdicts[index], expected, "seed {seed}, {name}");
            let first = rows(&report.table).iter().position(|&row| detects(&circuit, name, row));
            assert_eq!(report.first_rows[index], first.map_or(0, |row| row as u32 + 1));
            if index % 17 == 0 {
                let alone = explain(&design, &request.setup, name).unwrap();
                assert_eq!(alone.verdict, expected, "seed {seed}, {name}");
                assert!(rows(&alone.table).iter().all(|&row| detects(&circuit, name, row)));
            }
        }
    }
    assert!(untestable > 100);
}

#[test]
fn cadical_agrees_on_the_formulas() {
    let design = Circuit::random(3).design();
    let mut request = ListFaults::default();
    request.setup = bridging();
    for name in design.run(request).unwrap().names.iter().step_by(9) {
        let found = explain(&design, &bridging(), name).unwrap();
        assert_eq!(support::cadical(&found.dimacs.unwrap()), found.verdict == Verdict::Detected);
    }
}

#[test]
fn a_bridge_acts_in_every_cycle_of_a_sequence() {
    // Under scan the two flip-flops can differ. In use they never do.
    let text =
        "INPUT(a)\nINPUT(b)\nOUTPUT(y)\np = DFF(a)\nq = DFF(a)\nr = DFF(b)\ny = XOR(p, q, r)\n";
    let (design, mut setup) = (load_text("twins.bench", text), bridging());
    let verdict = |setup: &Setup, name| explain(&design, setup, name).unwrap().verdict;
    assert_eq!(verdict(&setup, "wired-and(p, q)"), Verdict::Detected);
    setup.scan = Scan::None;
    assert_ne!(verdict(&setup, "wired-and(p, q)"), Verdict::Detected);
    assert_eq!(verdict(&setup, "dominant(a, r)"), Verdict::Detected);
}

#[test]
fn feedback_and_bad_pairs_are_refused() {
    let design = support::load(&support::project("examples/multiplexer.bench"));
    for (pair, code) in [
        ("s, y", "feedback-bridge"),
        ("a, a", "bad-bridge"),
        ("a", "bad-bridge"),
        ("a, nowhere", "unknown-net"),
    ] {
        let mut request = Generate::default();
        request.setup = bridging();
        request.setup.bridging.pairs = vec![pair.into()];
        assert_eq!(design.run(request).unwrap_err().problems[0].code, code);
    }
    let refusal = explain(&design, &bridging(), "wired-or(y, s)").unwrap_err().to_string();
    assert!(refusal.contains("multiplexer.bench:12") && refusal.contains("`y` depends on `s`"));
}
