//! Files that users keep: they still open, and the fault names in them still mean the same faults.

use super::{design, file, json, kept};
use faultlab::api::{EvolveSelfTest, Generate, Grade, Setup, SourceFile, Verdict};
use serde::Deserialize;
use std::collections::BTreeMap;

/// The faults of one model. Each is known by the tests that detect it, with a `1` for each that
/// does.
#[derive(Deserialize)]
struct Dictionary {
    setup: Setup,
    header: String,
    tests: Vec<String>,
    detected_by: BTreeMap<String, String>,
}

#[test]
fn each_fault_name_is_detected_by_the_same_tests() {
    let entries: Vec<_> =
        std::fs::read_dir(kept("faults")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(entries.len() >= 10);
    for path in entries {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let design = design(name);
        for Dictionary { setup, header, tests, detected_by } in
            json::<Vec<_>>(&format!("faults/{name}.json"))
        {
            let case = format!("{name}, {:?}, scan {:?}", setup.model, setup.scan);
            let mut found = BTreeMap::<String, String>::new();
            for rows in tests {
                let mut grade = Grade::default();
                grade.setup = setup.clone();
                grade.patterns = Some(SourceFile::new("test.pat", format!("{header}\n{rows}\n")));
                let report = design.run(grade).unwrap();
                assert_eq!(report.mismatches, [], "{case}");
                for (fault, verdict) in report.list.names.into_iter().zip(report.verdicts) {
                    found.entry(fault).or_default().push(if verdict == Verdict::Detected {
                        '1'
                    } else {
                        '.'
                    });
                }
            }
            for (fault, tests) in &detected_by {
                assert_eq!(found.get(fault), Some(tests), "{case}: {fault}");
            }
        }
    }
}

#[test]
fn pattern_files_grade_as_they_did() {
    for (name, patterns, rows, detected) in
        [("timer.vhd", "timer.pat", 10, 88), ("multiplexer.bench", "multiplexer.test", 4, 16)]
    {
        let mut grade = Grade::default();
        grade.patterns = Some(file(patterns));
        let report = design(name).run(grade).unwrap();
        assert_eq!(
            (report.patterns, report.faults.detected, report.mismatches),
            (rows, detected, vec![])
        );
    }
}

#[test]
fn a_fault_list_selects_its_faults() {
    let list = file("multiplexer.flt");
    let mut generate = Generate::default();
    generate.setup.fault_list = Some(list.clone());
    let report = design("multiplexer.bench").run(generate).unwrap();
    assert_eq!(report.list.names, list.text.lines().collect::<Vec<_>>());
    assert_eq!((report.faults.detected, report.faults.untestable), (11, 1));
}

#[test]
fn a_processor_description_assembles_a_program_to_the_same_words() {
    let mut request = EvolveSelfTest::default();
    (request.isa, request.program) = (Some(file("acc8.toml")), Some(file("acc8.asm")));
    let test = design("acc8.vhd").run(request).unwrap();
    assert_eq!(test.images[0].text, file("acc8.hex").text);
    assert_eq!(test.results, file("acc8_stores.csv").text);
    assert_eq!((test.rtl.faults.detected, test.gates.faults.detected), (293, 1055));
}
