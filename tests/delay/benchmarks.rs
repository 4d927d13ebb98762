//! Known answers for the ISCAS circuits, where they are at hand.

use super::*;
use faultlab::api::{Effort, IoMethod, ListPaths};

fn iscas(name: &str) -> (Design, std::path::PathBuf) {
    let year = if name.starts_with('c') { 85 } else { 89 };
    let path = support::benchmark(&format!("iscas{year}/{name}.bench"));
    (support::load(&path), path)
}

#[test]
fn the_reference_simulator_confirms_transition_tests() {
    for (name, total, detected) in [("c17", 34, 34), ("c880", 1760, 1760), ("s27", 52, 52)] {
        let (design, path) = iscas(name);
        let report = generate(&design, &setup(Model::Transition)).unwrap();
        assert_eq!(
            (report.faults.total, report.faults.detected, report.faults.undecided),
            (total, detected, 0),
            "{name}"
        );
        let reference = support::refsim(&path, &report.table, &["--model", "transition"]);
        assert_eq!(
            (&reference["total"], &reference["detected"]),
            (&total.into(), &detected.into()),
            "{name}"
        );
    }
}

#[test]
fn paths_are_counted_and_too_many_are_refused() {
    for (name, count) in [("c17", "11"), ("c880", "8642"), ("c6288", "about 9.9e19")] {
        let (design, _) = iscas(name);
        assert_eq!(design.run(ListPaths::default()).unwrap().rounded_count, count);
    }
    let (design, _) = iscas("c6288");
    let problem = &generate(&design, &setup(Model::Path)).unwrap_err().problems[0];
    assert!(
        problem.code == "too-many-paths" && problem.help.as_ref().unwrap().contains("--longest")
    );
}

#[test]
fn every_path_of_c880_gets_a_verdict() {
    let (design, _) = iscas("c880");
    let mut request = Generate::default();
    (request.setup, request.effort) = (setup(Model::Path), Effort::Fast);
    let report = design.run(request).unwrap();
    let count = |wanted| report.kinds.iter().filter(|&&kind| kind == wanted).count();
    assert_eq!(
        (report.faults.total, count("robust"), count("non-robust"), report.faults.untestable),
        (17_284, 16_083, 569, 632)
    );
}

#[test]
fn bdds_and_sat_agree() {
    for name in ["c432", "c880", "s1196"] {
        let (design, _) = iscas(name);
        let [by_bdd, by_sat] = [IoMethod::Bdd, IoMethod::Sat].map(|method| {
            let mut setup = setup(Model::IoDelay);
            setup.delay.io_method = method;
            generate(&design, &setup).unwrap()
        });
        assert!(
            by_bdd.faults.undecided == 0
                && by_bdd.verdicts == by_sat.verdicts
                && by_bdd.kinds == by_sat.kinds,
            "{name}"
        );
    }
}
