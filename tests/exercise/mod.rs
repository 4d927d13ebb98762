//! Exercises: each kind's marks against outside programs, the class table, and links as input.

mod class;
mod command_line;
mod kinds;

use crate::support;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use faultlab::api::{self, HandIn, Marked, SourceFile};
use serde_json::{Value, json};
use std::io::Write;
use std::path::PathBuf;

/// A design of the page's course.
fn design(name: &str) -> PathBuf {
    support::project("www/src/views/exercise/course/designs").join(name)
}

pub fn exercise(name: &str, kind: &str, setup: Value, goal: Value) -> Value {
    let exercise = json!({
        "id": "week/1", "title": "Week 1", "task": "", "views": [],
        "kind": kind, "setup": setup, "goal": goal,
    });
    json!({"faultlab": 1, "files": [support::read(&design(name))], "state": {"exercise": exercise}})
}

pub fn answered(exercise: &Value, answer: Value) -> Value {
    let mut work = exercise.clone();
    work["state"]["answer"] = answer;
    work
}

/// Deflated without the dictionary, which a reader cannot tell.
pub fn link(json: &str) -> String {
    let mut deflater = flate2::write::DeflateEncoder::new(Vec::new(), Default::default());
    deflater.write_all(json.as_bytes()).unwrap();
    let mut bytes = deflater.finish().unwrap();
    let hash = bytes
        .iter()
        .fold(0x811c_9dc5_u32, |sum, &byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    bytes.extend([hash >> 24, hash >> 16, hash ^ (hash >> 8)].map(|part| part as u8));
    format!("https://example.org/lab/#v1.{}", URL_SAFE_NO_PAD.encode(bytes))
}

pub fn hand_in(name: &str, text: impl ToString) -> HandIn {
    let mut hand_in = HandIn::default();
    (hand_in.name, hand_in.text) = (name.to_owned(), text.to_string());
    hand_in
}

fn mark(exercise: &Value, hand_ins: Vec<HandIn>) -> api::Marks {
    api::mark(SourceFile::new("exercise", exercise.to_string()), hand_ins)
        .unwrap_or_else(|error| panic!("{error}"))
}

fn mark_answers(exercise: &Value, answers: impl IntoIterator<Item = Value>) -> Vec<Marked> {
    let numbered = answers.into_iter().enumerate();
    let hand_ins = numbered.map(|(at, it)| hand_in(&at.to_string(), answered(exercise, it)));
    mark(exercise, hand_ins.collect()).rows
}

const SUBTRACTOR_TEST: &str = "a b bin\n0 0 0\n1 1 0\n1 0 1\n1 1 1\n0 1 1\n";

pub fn coverage_exercise() -> Value {
    exercise("subtractor.bench", "reach-coverage", json!({}), json!({"percent": 100, "rows": 5}))
}

/// Its reference is written out here, so that the stored form of gates cannot change unnoticed.
pub fn priority_exercise() -> Value {
    let word = |name: &str, width: usize| json!({"name": name, "width": width, "signed": false});
    let gates = json!({
        "inputs": [word("request", 4)],
        "outputs": [word("winner", 2), word("busy", 1)],
        "initial": "",
        "gates": "or 0 1;not 1;and 5 2;or 0 6;or 0 1 2 3",
        "taps": "4 7 8",
    });
    let reference =
        json!({"gates": gates, "resets": [], "clock_columns": [], "ranges": [], "may_float": []});
    exercise(
        "priority.vhd",
        "write-vhdl",
        json!({}),
        json!({"top": "priority", "reference": reference}),
    )
}
