//! Links and project files, as hand-ins and as the lecturer's copy.

use super::fuzz;
use crate::exercise::{answered, coverage_exercise, exercise, hand_in, link, priority_exercise};
use faultlab::api::{self, Project, SourceFile, Standing};
use serde_json::{Value, json};

/// An exercise of each kind, with an answer.
fn samples() -> Vec<Value> {
    let pump = |kind, goal| exercise("pump.bench", kind, json!({"seed": 1}), goal);
    let rows = "manual switch low\n1 1 0\n0 0 1\n";
    let mutants = json!({"mutants": ["line 18: < becomes <="], "rows": 4, "expects": false});
    let naming = json!({"name": "Ann", "values": [{"name": "fault", "value": "low /0"}]});
    vec![
        answered(&pump("find-test", json!({"fault": "low /0", "rows": 2})), json!({"rows": rows})),
        answered(&pump("name-fault", json!({"rows": rows})), naming),
        answered(&coverage_exercise(), json!({"rows": "a b bin\n0 1 1\n"})),
        answered(
            &exercise("limiter.vhd", "catch-mutants", json!({"model": "mutation"}), mutants),
            json!({"rows": "level\n0011\n"}),
        ),
        priority_exercise(),
    ]
}

#[test]
fn exercises() {
    for sample in samples() {
        fuzz(&[sample["state"].to_string()], |state| {
            let text =
                format!("{{\"faultlab\":1,\"files\":{},\"state\":{state}}}", sample["files"]);
            let hand_ins = vec![hand_in("file", &text), hand_in("link", link(&text))];
            let rows = api::mark(SourceFile::new("exercise", &text), hand_ins)?.rows;
            assert_eq!((rows[0].status, rows[0].score), (rows[1].status, rows[1].score));
            Ok(())
        });
    }
}

#[test]
fn hand_ins() {
    let work = answered(&coverage_exercise(), json!({"name": "Ann", "rows": "a b bin\n0 1 1\n"}));
    let copy = SourceFile::new("exercise", coverage_exercise().to_string());
    fuzz(&[work.to_string(), link(&work.to_string())], |text| {
        let rows = api::mark(copy.clone(), vec![hand_in("it", text)]).unwrap().rows;
        assert!(!rows.is_empty() && rows.iter().all(|row| row.status != Standing::Right));
        Project::read(&SourceFile::new("it", text)).map(|project| drop(project.source()))
    });
}
