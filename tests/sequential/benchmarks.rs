//! Published figures on the ISCAS'89 circuits, confirmed by the reference simulator.

use super::{evolution, generation, grade, support, without_scan};
use faultlab::api::{Effort, TestReport, Verdict};
use std::path::{Path, PathBuf};

fn circuit(name: &str) -> PathBuf {
    support::benchmark(&format!("iscas89/{name}.bench"))
}

fn assert_reaches(path: &Path, report: &TestReport, detected: usize, length: usize) {
    let found = (report.faults.detected, report.patterns);
    assert!(found.0 >= detected && found.1 <= length, "{}: {found:?}", path.display());
    let reference = support::refsim(path, &report.table, &["--scan", "none"]);
    assert_eq!(reference["detected"], found.0);
}

#[test]
fn weights_reach_the_published_coverage_within_the_published_length() {
    for (name, seed, detected, length) in
        [("s298", 1, 265, 382), ("s713", 2, 455, 641), ("s1494", 3, 1420, 1843)]
    {
        let path = circuit(name);
        let test = support::load(&path).run(evolution(without_scan(seed), None)).unwrap();
        assert_reaches(&path, &test.report, detected, length);
    }
}

#[test]
fn generation_reaches_the_best_known_coverage_in_half_that_length() {
    for (name, detected, untestable, length) in [("s298", 265, 35, 191), ("s1488", 1444, 40, 981)] {
        let path = circuit(name);
        let mut request = generation(without_scan(1));
        request.effort = Effort::Fast;
        let report = support::load(&path).run(request).unwrap();
        assert_reaches(&path, &report, detected, length);
        assert_eq!(report.faults.untestable, untestable);
    }
}

#[test]
fn the_sequence_that_hope_graded_leaves_the_faults_that_hope_lists() {
    let sample = |name| support::read(&support::benchmark(&format!("formats/s298_10000.{name}")));
    let (path, patterns, undetected) = (circuit("s298"), sample("test"), sample("undetected.flt"));
    let design = support::load(&path);
    let all = grade(&design, without_scan(1), patterns.clone());
    assert_eq!((all.faults.total, all.faults.detected), (308, 236));

    // HOPE names other members of some classes, so its faults are graded themselves.
    let mut setup = without_scan(1);
    setup.fault_list = Some(undetected);
    assert_eq!(grade(&design, setup, patterns).verdicts, [Verdict::Undecided; 308 - 236]);
}
