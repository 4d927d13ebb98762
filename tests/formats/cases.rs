//! Each folder of `tests/cases/files` with its command, as `cases.tsv` lists them.

use crate::support;
use serde_json::Value;

#[test]
fn every_case_gives_its_answer() {
    let folder = support::project("tests/cases/files");
    let list = std::fs::read_to_string(folder.join("cases.tsv")).unwrap();
    let mut failures = Vec::new();
    for row in list.lines().skip(1) {
        let [name, command, counts] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let output = support::faultlab(&folder.join(name), command.split(' ').chain(["--json"]));
        let json: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        let mut counts = counts.split(' ').filter_map(|count| count.split_once('='));
        if !output.status.success()
            || !counts.all(|(key, count)| json["faults"][key].as_u64() == count.parse().ok())
        {
            failures.push(format!("{row}\n{}", support::printed(&output)));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_folder_is_searched_past_its_hidden_copies_and_its_other_files() {
    let folder = tempfile::tempdir().unwrap();
    let case = support::project("tests/cases/files/subfolders");
    for (name, bytes) in [
        ("p/a/b/inv.VHD", std::fs::read(case.join("hdl/gates/inv.vhd")).unwrap()),
        ("p/top.vhdl", std::fs::read(case.join("hdl/circuit/top.vhd")).unwrap()),
        ("p/.git/top.vhd", b"entity broken".to_vec()),
        ("p/._top.vhdl", vec![0, 5, 22, 7]),
        ("p/z/top.vhd", b"entity top is port (old : out bit); end;".to_vec()),
        ("p/db/top.v", b"module".to_vec()),
        ("rows.pat", std::fs::read(case.join("expected.pat")).unwrap()),
    ] {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    let output = support::faultlab(folder.path(), ["sim", "p", "--patterns", "rows.pat"]);
    assert!(output.status.success(), "{}", support::printed(&output));
}

#[test]
fn a_folder_s_own_design_opens_whatever_is_below_it() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("drafts")).unwrap();
    std::fs::write(folder.path().join("drafts/half.vhd"), "entity half is port (").unwrap();
    let counter = support::project("tests/cases/counter.vhd");
    std::fs::copy(counter, folder.path().join("counter.vhd")).unwrap();
    let output = support::faultlab(folder.path(), ["check", "."]);
    let printed = support::printed(&output);
    assert!(output.status.success() && printed.contains("half.vhd:1"), "{printed}");
}
