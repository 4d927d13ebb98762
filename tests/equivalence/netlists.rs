//! Designs against their own gates, in each format and after ABC.

use super::{abc, compare, compare_with, converted};
use crate::support;
use faultlab::api::EquivalenceVerdict::{Different, Equal, Undecided};
use faultlab::api::*;

fn optimised(file: &SourceFile, steps: &str) -> SourceFile {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(&file.name), &file.text).unwrap();
    abc(folder.path(), &format!("read {}; strash; {steps}; write_blif out.blif", file.name));
    support::read(&folder.path().join("out.blif"))
}

fn bench(text: &str) -> SourceFile {
    SourceFile::new("c.bench", text.replace("; ", "\n"))
}

#[test]
fn the_examples_equal_their_gates_in_every_format_and_after_abc() {
    use NetlistFormat::{Bench, Blif, Verilog, Vhdl};
    for name in ["voter", "timer", "traffic_light", "code_lock", "short_table"] {
        let design = support::read(&support::project(&format!("examples/{name}.vhd")));
        let formats = [(Blif, "g.blif"), (Bench, "g.bench"), (Verilog, "g.v"), (Vhdl, "g.vhd")];
        let mut others = formats.map(|(format, name)| converted(&design, format, name)).to_vec();
        others.push(optimised(&others[0], "dc2"));
        for other in others {
            let result = compare(&design, &other);
            assert_eq!(result.verdict, Equal, "{name}, {}: {}", other.name, result.summary);
        }
    }
}

#[test]
fn iscas_circuits_equal_what_abc_makes_of_them() {
    for name in ["iscas85/c432", "iscas85/c1908", "iscas89/s298", "iscas89/s1196"] {
        let design = support::read(&support::benchmark(&format!("{name}.bench")));
        let result = compare(&design, &optimised(&design, "dc2"));
        assert_eq!(result.verdict, Equal, "{name}: {}", result.summary);
    }
    let [xors, nands] = ["c499", "c1355"]
        .map(|it| support::read(&support::benchmark(&format!("iscas85/{it}.bench"))));
    assert_eq!(compare_with(&xors, &nands, |it| it.by_position = true).unwrap().verdict, Equal);
}

#[test]
fn ports_are_matched_by_name_in_any_order_and_case() {
    let first =
        bench("INPUT(a); INPUT(b); OUTPUT(y); OUTPUT(z); n = NOT(b); y = AND(a, n); z = OR(a, b)");
    let second = bench(
        "INPUT(B); INPUT(spare); INPUT(A); OUTPUT(Z); OUTPUT(Y); n = NOT(A); Y = NOR(B, n); Z = OR(A, B)",
    );
    let result = compare(&first, &second);
    assert!(result.verdict == Equal && result.notes[0].contains("`spare`"), "{result:?}");
    // Names that differ only in case are told apart.
    let cased = |gate: &str| bench(&format!("INPUT(a); INPUT(A); OUTPUT(y); y = BUFF({gate})"));
    assert_eq!(compare(&cased("a"), &cased("A")).verdict, Different);
}

#[test]
fn further_ports_are_refused_unless_they_are_held_or_left_out() {
    let first = bench("INPUT(a); OUTPUT(y); y = NOT(a)");
    let second =
        bench("INPUT(a); INPUT(test); OUTPUT(y); OUTPUT(z); y = NOR(a, test); z = BUFF(a)");
    let refusal = compare_with(&first, &second, |_| ()).unwrap_err().to_string();
    assert!(refusal.contains("input `test`") && refusal.contains("output `z`"), "{refusal}");
    for (value, verdict) in [("0", Equal), ("1", Different)] {
        let choose = |it: &mut Compare| {
            (it.set, it.observe) = (vec![Assignment::new("test", value)], vec!["y".into()])
        };
        assert_eq!(compare_with(&first, &second, choose).unwrap().verdict, verdict);
    }
}

#[test]
fn circuits_that_never_leave_x_are_not_equal_for_that() {
    let circuit = |gate: &str| bench(&format!("INPUT(a); OUTPUT(q); q = DFF(d); d = {gate}(a, q)"));
    assert_eq!(compare(&circuit("XOR"), &circuit("XOR")).verdict, Equal);
    let result = compare(&circuit("XOR"), &circuit("XNOR"));
    assert_eq!((result.verdict, result.depth), (Undecided, Some(1)));
    let zeroed = compare_with(&circuit("XOR"), &circuit("XNOR"), |it| it.power_up = PowerUp::Zero);
    assert_eq!(zeroed.unwrap().difference.unwrap().row, 2);
}

#[test]
fn a_comparison_that_is_stopped_is_undecided() {
    let design = support::read(&support::project("examples/timer.vhd"));
    let mut request = Compare::default();
    request.with =
        Source::new([optimised(&converted(&design, NetlistFormat::Blif, "g.blif"), "dc2")]);
    let result = support::load_text("t.vhd", &design.text).run_observed(request, 1, |_| Flow::Stop);
    assert_eq!(result.unwrap().verdict, Undecided);
}
