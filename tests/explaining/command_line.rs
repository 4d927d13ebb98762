use crate::support::{cadical, faultlab, printed, project};
use std::fs;

#[test]
fn a_core_is_written_only_where_there_is_one() {
    let (folder, design) = (tempfile::tempdir().unwrap(), project("examples/multiplexer.bench"));
    let cnf = |fault: &str, rest: &str| {
        let start = ["cnf", design.to_str().unwrap(), "--fault", fault];
        faultlab(folder.path(), start.into_iter().chain(rest.split(' ')))
    };
    let clauses = |name: &str| -> Vec<String> {
        let text = fs::read_to_string(folder.path().join(name)).unwrap();
        assert!(!cadical(&text));
        text.lines().filter(|line| !line.starts_with(['c', 'p'])).map(String::from).collect()
    };
    assert!(cnf("hold /0", "-o whole.cnf").status.success());
    let told = printed(&cnf("hold /0", "--core -o core.cnf"));
    assert!(told.contains("unsatisfiable") && told.contains("That contradicts step"), "{told}");
    let (whole, core) = (clauses("whole.cnf"), clauses("core.cnf"));
    assert!(core.len() < whole.len() && core.iter().all(|clause| whole.contains(clause)));

    assert_eq!(cnf("take_a /0", "--core -o none.cnf").status.code(), Some(1));
    assert!(!folder.path().join("none.cnf").exists());
    assert!(printed(&cnf("take_a /0", "--steps")).contains("To activate the fault, take_a = 1."));
}

#[test]
fn a_fault_is_described_wherever_it_is_shown() {
    let (folder, design) = (tempfile::tempdir().unwrap(), project("tests/cases/counter.vhd"));
    for arguments in [
        &["faults", "--describe"][..],
        &["atpg", "--fault", "cnt.g24 /0"],
        &["atpg", "--report", "-", "-o", "counter.pat"],
        &["cnf", "--fault", "cnt.g24 /0"],
    ] {
        let output = faultlab(folder.path(), arguments.iter().chain([&design.to_str().unwrap()]));
        let text = printed(&output);
        assert!(text.contains("bit 2 of the reset of cnt, line 14, stuck at 0"), "{text}");
    }
}
