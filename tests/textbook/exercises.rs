use crate::exercise::{answered, hand_in};
use crate::support;
use faultlab::api::{self, SourceFile};
use serde_json::{Value, json};

fn score(goal: &Value, answers: &[&str]) -> Option<u32> {
    let exercise = json!({
        "id": "by hand", "title": "By hand", "task": "", "views": [],
        "kind": "work-it-out", "setup": {}, "goal": goal,
    });
    let design = support::read(&support::project("examples/multiplexer.bench"));
    let exercise = json!({"faultlab": 1, "files": [design], "state": {"exercise": exercise}});
    let value = |(key, text): (usize, _)| json!({"name": key.to_string(), "value": text});
    let values: Vec<Value> = answers.iter().enumerate().map(value).collect();
    let work = hand_in("work", answered(&exercise, json!({"values": values})));
    let marks = api::mark(SourceFile::new("exercise", exercise.to_string()), vec![work]);
    marks.unwrap().rows[0].score
}

#[test]
fn answers_that_were_worked_by_hand_get_full_marks() {
    let search = json!({"fault": "hold /0", "algorithm": "podem", "guidance": "first"});
    for (goal, answers) in [
        (json!({"scoap": {"nets": ["take_a"]}}), &["2", "4", "5"][..]),
        (json!({"cop": {"nets": ["hold"]}}), &["1/4", "0,563"]),
        (json!({"collapsing": {}}), &["28", "17", "15", "18"]),
        (json!({"search": search}), &["a=1", "B = 1", "s = 1", "s = 0", "3"]),
        (
            json!({"simulation": {"rows": ["001"]}}),
            &["y /1, hold/1; take_a /1, take_b /1, b /1, b->take_b /1"],
        ),
        (json!({"dictionary": {"rows": ["001", "001"]}}), &["none", "14"]),
    ] {
        assert_eq!(score(&goal, answers), Some(100), "{goal}");
        let rest = answers.len() as u32 - 1;
        let spoilt = [&["7"], &answers[1..]].concat();
        assert_eq!(score(&goal, &spoilt), Some(100 * rest / (rest + 1)), "{goal}");
    }
}
