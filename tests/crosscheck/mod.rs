//! The quick run of `scripts/cross-check.py`, and proof that it notices a wrong verdict.
#![cfg(unix)]

use crate::support;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

const FAULTLAB: &str = env!("CARGO_BIN_EXE_faultlab");

/// Its output is `a`, so half its faults are untestable.
const ABSORBING: &str = "library ieee;
use ieee.std_logic_1164.all;
entity absorbing is
  port (a, b : in std_logic; y : out std_logic);
end entity;
architecture rtl of absorbing is
  signal both : std_logic;
begin
  both <= a and b;
  y <= a or both;
end architecture;
";

/// Whether the check passed, and what it printed.
fn cross_check(folder: &Path, program: &str, arguments: &[&str]) -> (bool, String) {
    support::tool("ghdl");
    let mut python = support::tool("python3");
    python.current_dir(folder).arg(support::project("scripts/cross-check.py"));
    let output = python
        .args(["--faultlab", program, "--out", "out", "--jobs", "2"])
        .args(arguments)
        .output()
        .unwrap();
    (output.status.success(), support::printed(&output))
}

/// Checks `ABSORBING` with a FaultLab whose whole runs say `claim` in place of `truth`.
fn check_liar(truth: &str, claim: &str) -> (bool, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("absorbing.vhd"), ABSORBING).unwrap();
    let liar = folder.path().join("liar");
    let script = format!(
        "#!/bin/sh\n'{FAULTLAB}' \"$@\" || exit\ncase \"$*\" in atpg*--report*)\n  sed \
         's/\"{truth}\"/\"{claim}\"/' report.json > lie.json && mv lie.json report.json\nesac\n"
    );
    fs::write(&liar, script).unwrap();
    fs::set_permissions(&liar, fs::Permissions::from_mode(0o755)).unwrap();
    let (passed, printed) = cross_check(folder.path(), "liar", &[".", "--detected", "100"]);
    assert_eq!(
        folder.path().join("out/designs/absorbing-absorbing-vhd/repeat.sh").exists(),
        !passed,
        "{printed}"
    );
    (passed, printed)
}

#[test]
fn generated_designs_give_no_contradiction() {
    let folder = tempfile::tempdir().unwrap();
    let (passed, printed) = cross_check(folder.path(), FAULTLAB, &["--seeds", "1-40"]);
    assert!(passed && printed.contains("40 designs, 0 with a contradiction"), "{printed}");
    assert!(printed.contains("Untestable, injected in GHDL"), "{printed}");
}

#[test]
fn true_verdicts_pass() {
    let (passed, printed) = check_liar("detected", "detected");
    assert!(passed, "{printed}");
}

#[test]
fn a_false_proof_is_found_in_three_ways() {
    let (passed, printed) = check_liar("detected", "untestable");
    let kinds = ["untestable but detected", "--fault disagrees", "untestable but fails"];
    assert!(!passed && kinds.iter().all(|kind| printed.contains(kind)), "{printed}");
}

#[test]
fn a_false_detection_is_found_in_two_ways() {
    let (passed, printed) = check_liar("untestable", "detected");
    let kinds = ["missed by its own test", "detected but passes"];
    assert!(!passed && kinds.iter().all(|kind| printed.contains(kind)), "{printed}");
}
