//! `dft` as a user runs it.

use crate::support::{self, faultlab, printed, project};
use serde_json::Value;
use std::fs;

#[test]
fn the_rewritten_file_keeps_its_code_page_and_passes_its_experiment() {
    let folder = tempfile::tempdir().unwrap();
    let comment = b"-- \xca\xee\xe4\xee\xe2\xfb\xe9 \xe7\xe0\xec\xee\xea\n";
    fs::write(
        folder.path().join("lock.vhd"),
        [comment, &fs::read(project("examples/lock.vhd")).unwrap()[..]].concat(),
    )
    .unwrap();
    let output =
        faultlab(folder.path(), "dft lock.vhd -o new.vhd --patterns new.pat --json".split(' '));
    assert!(output.status.success(), "{}", printed(&output));
    let json: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(json["order"].as_array().unwrap().len(), 6);
    let [original, natural, chosen] =
        ["original", "natural", "chosen"].map(|key| json["cost"][key].as_u64().unwrap());
    assert!(original < chosen && chosen <= natural);
    assert!(fs::read(folder.path().join("new.vhd")).unwrap().starts_with(comment));
    assert!(faultlab(folder.path(), "sim new.vhd --patterns new.pat".split(' ')).status.success());
    let alone = faultlab(folder.path(), "atpg new.vhd --scan none --effort fast --json".split(' '));
    let alone: Value = serde_json::from_slice(&alone.stdout).unwrap();
    assert_eq!(
        (&json["coverage"]["after"]["faults"], &json["coverage"]["after"]["patterns"]),
        (&alone["faults"], &alone["patterns"])
    );
}

#[test]
fn several_files_go_to_a_folder_or_in_order_to_one_file() {
    let folder = tempfile::tempdir().unwrap();
    let text = support::read(&project("tests/fsm/designs/hierarchy.vhd")).text;
    for (name, unit) in ["c.vhd", "b.vhd", "a.vhd"].iter().zip(text.split("library ieee;").skip(1))
    {
        fs::write(folder.path().join(name), format!("library ieee;{unit}")).unwrap();
    }
    for target in ["all.vhd", "out/"] {
        let command =
            "dft a.vhd b.vhd c.vhd --machine first.state --no-coverage --testbench tb.vhd -o";
        let output = faultlab(folder.path(), command.split(' ').chain([target]));
        assert!(output.status.success(), "{}", printed(&output));
    }
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(read("all.vhd"), ["out/b.vhd", "out/a.vhd", "out/c.vhd"].map(read).concat());
    let run = support::ghdl(&[&read("all.vhd"), &read("tb.vhd")], "board_tb", "93c");
    assert!(run.status.success());
}

#[test]
fn a_refusal_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(project("examples/lock.vhd"), folder.path().join("lock.vhd")).unwrap();
    fs::copy(project("examples/voter.vhd"), folder.path().join("voter.vhd")).unwrap();
    for (command, cause) in [
        ("dft voter.vhd -o new.vhd", "no state machine"),
        ("dft lock.vhd -o new.vhd --name signal", "cannot be the name"),
        ("dft lock.vhd -o new.vhd --machine other", "choose among `state`"),
        ("dft lock.vhd -o lock.vhd", "would be overwritten"),
    ] {
        let output = faultlab(folder.path(), command.split(' '));
        assert!(
            output.status.code() == Some(2) && printed(&output).contains(cause),
            "{}",
            printed(&output)
        );
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}
