//! A program against each public operation, as a user of the crate writes it.

use super::{design, file};
use faultlab::api::*;

/// A request with these fields set, and the others at their defaults.
macro_rules! request {
    ($type:ty { $($($field:ident).+: $value:expr),* }) => {{
        let mut request = <$type>::default();
        $(request.$($field).+ = $value;)*
        request
    }};
}

#[test]
fn files_are_decoded_recognised_and_loaded() {
    let bytes = Charset::Cp1251.encode("# схема\nINPUT(a)\nOUTPUT(y)\ny = NOT(a)\n");
    let decoded: Decoded = decode_as("n.bench", &bytes, Some(Charset::Cp1251)).unwrap();
    assert!(decoded.file.text.starts_with("# схема"));
    assert_eq!(decode("n.bench", decoded.file.text.as_bytes()).unwrap().charset, Charset::Utf8);
    assert_eq!(recognise(&decoded.file), FileKind::Bench);
    let summary: Summary = Design::load(Source::new([decoded.file])).unwrap().summary();
    assert_eq!(
        (summary.language, summary.gates, summary.inputs[0].name.as_str()),
        (Language::Netlist, 1, "a")
    );

    let error: Error = Design::load(Source::new([file("broken.bench")])).err().unwrap();
    let problem = &error.problems[0];
    assert_eq!((problem.severity, problem.code), (Severity::Error, "undriven-net"));
    assert_eq!(problem.location.as_ref().unwrap().line, 3);
}

#[test]
fn stuck_at_faults_are_listed_tested_graded_and_explained() {
    let design = design("multiplexer.bench");
    let list: FaultList = design.run(ListFaults::default()).unwrap();
    let generate = request!(Generate { effort: Effort::High, check_proofs: true });
    let report: TestReport =
        design.run_observed(generate, 2, |_: Progress| Flow::Continue).unwrap();
    assert_eq!((&report.list, list.names.len(), report.faults.untestable), (&list, 17, 1));

    let patterns = Some(SourceFile::new("m.pat", &report.table));
    let graded: TestReport = design.run(request!(Grade { patterns: patterns.clone() })).unwrap();
    assert_eq!(graded.faults.detected, 16);
    let simulation: Simulation = design.run(request!(Simulate { patterns: patterns })).unwrap();
    assert_eq!((simulation.rows, simulation.mismatches), (report.patterns, vec![]));

    let explanation: Explanation =
        design.run(request!(Explain { fault: "hold /0".into(), cnf: true, dimacs: true })).unwrap();
    assert_eq!(explanation.verdict, Verdict::Untestable);
    assert!(
        explanation.dimacs.unwrap().contains("p cnf")
            && explanation.cnf.unwrap().solution.is_none()
    );

    let verdicts: Exported = design.run(ExportVerdicts::new(&report, VerdictFormat::Csv)).unwrap();
    assert!(verdicts.text.starts_with("fault,verdict,first_row,file,line,kind,details"));
}

#[test]
fn designs_and_patterns_are_exported() {
    let design = design("timer.vhd");
    let blif: Exported =
        design.run(request!(Convert { format: NetlistFormat::Blif, insert_scan: true })).unwrap();
    assert!(blif.text.contains(".latch"));
    let export =
        request!(ExportPatterns { patterns: Some(file("timer.pat")), format: PatternFormat::Stil });
    let stil: Exported = design.run(export).unwrap();
    assert!(stil.text.contains("STIL 1.0"));
}

#[test]
fn a_failing_device_is_diagnosed() {
    let diagnose = request!(Diagnose { observed: Some(file("adder_failing.pat")) });
    let diagnosis: Diagnosis = design("adder.bench").run(diagnose).unwrap();
    assert_eq!(
        (diagnosis.candidates[0].fault.as_str(), diagnosis.candidates[0].is_exact()),
        ("t0 /0", true)
    );
}

#[test]
fn rtl_faults_are_injected_and_lifted_and_equations_solved() {
    let design = design("checkout.vhd");
    let injection: Injection =
        design.run(request!(Inject { fault: "line 28: + becomes -".into() })).unwrap();
    assert!(injection.file.text.contains("each - postage"));
    let operators: Operators = design.run(ListOperators::default()).unwrap();
    assert!(operators.operators.iter().any(|operator| operator.name == "line 28: +"));
    let lifted: LiftedTest = design.run(request!(Lift { operator: "line 28: +".into() })).unwrap();
    assert!(lifted.patterns.iter().any(|pattern| pattern.reach == Reach::Observed));

    let set = vec![Assignment::new("total", "1"), Assignment::new("count", "0")];
    let solution: Solution =
        design.run(request!(Solve { set: set, strategy: Strategy::BitByBit })).unwrap();
    assert_eq!(solution.satisfiable, Some(false));
}

#[test]
fn delay_faults_are_listed_timed_and_counted() {
    let design = design("carry_skip.bench");
    let paths: PathList = design.run(request!(ListPaths { setup.delay.longest: Some(3) })).unwrap();
    assert_eq!((paths.count.as_str(), paths.paths.len()), ("28", 3));
    let time =
        request!(TimeTest { setup.model: Model::Path, fault: "a0->g0->c1->s1 /rise".into() });
    let timing: Timing = design.run(time).unwrap();
    assert_ne!(timing.sampled, timing.expected);

    let function = Design::load(Source::from_function("y = a & b").unwrap()).unwrap();
    let differences: Differences = function.run(FindDifferences::default()).unwrap();
    assert_eq!((differences.output.as_str(), differences.count.as_deref()), ("y", Some("4")));
}

#[test]
fn weights_are_evolved() {
    let evolve =
        request!(EvolveWeights { setup.scan: Scan::None, length: Some(40), generations: Some(1) });
    let test: WeightedTest = design("code_lock.vhd").run(evolve).unwrap();
    assert_eq!(test.sets[0].weights.len(), test.inputs.len());
    assert!(test.report.faults.detected > 0);
}

#[test]
fn a_state_machine_gains_a_shift_input() {
    let design = design("lock.vhd");
    let list: MachineList = design.run(ListMachines::default()).unwrap();
    let request = request!(PlanShift { machine: Some(list.machines[0].name.clone()) });
    let plan: ShiftPlan = design.run(request.clone()).unwrap();
    assert_eq!(plan.order.len(), 6);
    let shifted: ShiftedDesign = design.run(request!(AddShift { plan: request })).unwrap();
    assert_eq!(shifted.input, "Sh");
    let compare = request!(CompareCoverage { files: shifted.files, effort: Effort::Fast });
    let comparison: CoverageComparison = design.run(compare).unwrap();
    assert!(comparison.after.faults.total > comparison.before.faults.total);
}

#[test]
fn a_self_test_is_evolved() {
    let (design, isa) = (design("acc8.vhd"), Some(file("acc8.toml")));
    let summary: ProcessorSummary =
        design.run(request!(CheckProcessor { isa: isa.clone() })).unwrap();
    assert_eq!(summary.instructions, 30);
    let evolve = request!(EvolveSelfTest {
        isa: isa,
        method: SelfTestMethod::Random,
        length: Some(40),
        evaluations: Some(2)
    });
    let test: SelfTest = design.run(evolve).unwrap();
    assert!(test.words <= 40 && test.rtl.faults.detected > 0);
}
