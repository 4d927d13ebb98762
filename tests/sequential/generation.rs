use super::{assert_table_agrees, column, example, generation, grade, support, without_scan};
use faultlab::api::{
    Assignment, Design, Explain, Explanation, Flow, Init, Model, Setup, SourceFile, Verdict,
};

/// A counter with a synchronous reset, whose output `full` is 1 when every bit is. It wraps there.
fn counter(bits: usize) -> Design {
    let mut text = "INPUT(run)\nINPUT(c0)\nOUTPUT(full)\nk0 = BUF(q0)\n".to_owned();
    for bit in 0..bits {
        let next = bit + 1;
        text += &format!(
            "q{bit} = DFF(d{bit})\nd{bit} = AND(run, s{bit})\ns{bit} = XOR(q{bit}, c{bit})\n"
        );
        text += &format!("c{next} = AND(q{bit}, c{bit})\nk{next} = AND(q{bit}, k{bit})\n");
    }
    support::load_text("counter.bench", &format!("{text}full = BUF(k{bits})\n"))
}

fn explain(design: &Design, setup: Setup, fault: &str) -> Explanation {
    let mut request = Explain::default();
    (request.setup, request.fault, request.dimacs) = (setup, fault.to_owned(), true);
    design.run(request).unwrap()
}

#[test]
fn a_deep_fault_gets_a_shortest_test_and_is_undecided_when_the_depth_is_too_small() {
    let (design, mut setup) = (counter(6), without_scan(1));
    let found = explain(&design, setup.clone(), "full /0");
    assert_eq!((found.verdict, found.patterns), (Verdict::Detected, 1 + 63 + 1));
    assert!(support::cadical(&found.dimacs.unwrap()));

    setup.sequence.depth = Some(20);
    let cut = explain(&design, setup, "full /0");
    assert_eq!(cut.verdict, Verdict::Undecided);
    assert!(
        cut.remarks[0].message.starts_with("No sequence of up to 20 cycles"),
        "{:?}",
        cut.remarks
    );
    assert!(!support::cadical(&cut.dimacs.unwrap()));
}

#[test]
fn an_untestable_fault_comes_with_its_reason() {
    // The two flip-flops always hold opposite values, which only an argument over all cycles shows.
    let text = "INPUT(a)\nOUTPUT(y)\nn = NOT(a)\np = DFF(a)\nq = DFF(n)\nboth = AND(p, q)\nhidden \
                = AND(a, both)\ny = OR(hidden, p)\n";
    let design = support::load_text("twins.bench", text);
    for (fault, reason) in
        [("both /0", "cannot be activated"), ("a->hidden /1", "cannot be observed")]
    {
        let explanation = explain(&design, without_scan(1), fault);
        assert_eq!(explanation.verdict, Verdict::Untestable);
        assert!(explanation.remarks[0].message.contains(reason), "{:?}", explanation.remarks);
    }
}

#[test]
fn a_fault_that_blocks_the_reset_is_potentially_detected_and_never_untestable() {
    let design = counter(2);
    assert_eq!(explain(&design, without_scan(1), "run /1").verdict, Verdict::Undecided);
    let report = design.run(generation(without_scan(1))).unwrap();
    let fault = report.list.names.iter().position(|name| name == "run /1").unwrap();
    assert_eq!(report.verdicts[fault], Verdict::Undecided);
    assert!(report.potentially_detected.contains(&(fault as u32)));
}

#[test]
fn flip_flops_that_stay_unknown_are_named() {
    let design = example("divider.bench");
    let generated = design.run(generation(without_scan(1))).unwrap();
    let graded =
        grade(&design, without_scan(1), SourceFile::new("test.pat", generated.table.clone()));
    for report in [generated, graded] {
        assert_eq!(
            report.warnings[0].message,
            "2 of 3 flip-flops never leave the unknown state: low, high"
        );
    }
    let toggle =
        support::load_text("toggle.bench", "INPUT(t)\nOUTPUT(q)\nq = DFF(d)\nd = XOR(q, t)\n");
    let report = toggle.run(generation(without_scan(1))).unwrap();
    assert_eq!(report.warnings[0].message, "the circuit never leaves the unknown state: q");
    assert_eq!((report.faults.undecided, report.patterns), (report.faults.total, 0));
}

#[test]
fn held_inputs_and_observed_outputs_constrain_the_sequence() {
    let (design, mut setup) = (example("code_lock.vhd"), without_scan(1));
    let free = design.run(generation(setup.clone())).unwrap();
    (setup.set, setup.observe) = (vec![Assignment::new("cancel", "0")], vec!["alarm".to_owned()]);
    let report = design.run(generation(setup.clone())).unwrap();
    assert!(column(&report.table, "cancel").iter().all(|&cell| cell == "0"));
    assert!(
        report.faults.detected < free.faults.detected
            && report.faults.untestable > free.faults.untestable
    );
    assert_table_agrees(&design, setup, &report);
}

#[test]
fn the_whole_list_and_each_fault_alone_get_the_same_verdicts() {
    let design = example("code_lock.vhd");
    for model in [Model::StuckAt, Model::RtlBit] {
        let mut setup = without_scan(2);
        (setup.model, setup.init) = (model, Some(Init::Unknown));
        let report = design.run(generation(setup.clone())).unwrap();
        assert_table_agrees(&design, setup.clone(), &report);
        for (name, &verdict) in report.list.names.iter().zip(&report.verdicts) {
            assert_eq!(explain(&design, setup.clone(), name).verdict, verdict, "{name}");
        }
    }
}

#[test]
fn a_run_that_is_stopped_at_any_checkpoint_reports_what_its_table_detects() {
    let design = counter(7);
    let mut checkpoints = 0;
    let count = |_| {
        checkpoints += 1;
        Flow::Continue
    };
    let whole = design.run_observed(generation(without_scan(1)), 1, count).unwrap();
    for last in (0..checkpoints).step_by(1 + checkpoints / 12) {
        let mut seen = 0..;
        let stop = |_| if seen.next() >= Some(last) { Flow::Stop } else { Flow::Continue };
        let report = design.run_observed(generation(without_scan(1)), 1, stop).unwrap();
        assert!(report.stopped && report.faults.detected <= whole.faults.detected);
        assert_table_agrees(&design, without_scan(1), &report);
    }
}
