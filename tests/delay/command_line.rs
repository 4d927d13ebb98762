use super::*;
use serde_json::{Value, json};
use std::process::Output;
use tempfile::TempDir;

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in
        [("mux.bench", COVERED_MUX), ("toggles.bench", TOGGLES), ("gates.txt", "r 5\nor 2\n")]
    {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

/// A `_` in an argument stands for a space.
fn run(folder: &TempDir, line: &str) -> Output {
    support::faultlab(folder.path(), line.split(' ').map(|argument| argument.replace('_', " ")))
}

fn json_of(folder: &TempDir, line: &str) -> Value {
    let output = run(folder, &format!("{line} --json"));
    assert!(output.status.success(), "{}", support::printed(&output));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn paths_are_chosen_by_delay_or_by_name() {
    let folder = folder();
    let listed = json_of(&folder, "paths mux.bench --longest 2 --delays gates.txt --delay or=3");
    assert_eq!((&listed["count"], &listed["paths"][1]["delay"]), (&json!("6"), &json!(8.0)));
    let faults =
        run(&folder, "faults mux.bench --model path --path a,p,y --longest 1 --delays gates.txt")
            .stdout;
    assert_eq!(
        String::from_utf8_lossy(&faults),
        "a->p->y /rise\na->p->y /fall\nb->r->y /rise\nb->r->y /fall\n"
    );
    let timing = json_of(
        &folder,
        "timing mux.bench --model path --fault b->p->y_/rise --delays gates.txt --extra 1",
    );
    assert_eq!(
        (&timing["clock"], &timing["output"]["slow"]["times"]),
        (&json!(7.7), &json!([4.0]))
    );
}

#[test]
fn a_function_needs_no_file_and_its_table_grades_against_its_netlist() {
    let folder = folder();
    let found = json_of(&folder, "function s=a^b;c=a&b -o pairs.pat --bench half.bench");
    assert_eq!(
        (&found["outputs"][0]["count"], &found["outputs"][1]["count"]),
        (&json!("8"), &json!("4"))
    );
    assert_eq!(
        json_of(&folder, "grade half.bench --model io-delay --patterns pairs.pat")["faults"]["detected"],
        12
    );
    assert_eq!(
        json_of(&folder, "bdd half.bench --output c")["outputs"],
        json!([found["outputs"][1]])
    );
}

#[test]
fn misuse_exits_with_2_and_says_what_to_do() {
    let folder = folder();
    for (line, advice) in [
        ("atpg mux.bench --longest 3", "--model path"),
        ("atpg mux.bench --model path --connected", "--model io-delay"),
        ("atpg toggles.bench --model transition --scan none", "full scan"),
        ("paths mux.bench --delay and", "nand=1.5"),
        ("paths mux.bench --path a->q", "`a->na`"),
        ("bdd mux.bench --output z", "`y`"),
        ("function a_&", "operand"),
    ] {
        let output = run(&folder, line);
        assert!(
            output.status.code() == Some(2) && support::printed(&output).contains(advice),
            "{}",
            support::printed(&output)
        );
    }
}
