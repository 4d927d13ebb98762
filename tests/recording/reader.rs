//! Waveforms as other simulators spell them, bad ones, and a large one.

use super::*;
use std::io::Write;

const REGISTER: &str = "INPUT(d[1])\nINPUT(d[0])\nOUTPUT(y)\nx = XOR(d[1], d[0])\ny = DFF(x)\n";
const HEADER: &str = "$timescale 10 ps $end $scope module tb $end $scope module dut $end
$var wire 1 ! CK $end $var wire 2 $ d [1:0] $end $var wire 1 # y $end $var real 1 r d_delay $end
$upscope $end $upscope $end $enddefinitions $end\n";
const CHANGES: &str = "$dumpvars 0! b1 $ x# r1.5 r $end\n#5 1! 1#\n#10 0! $comment 1! $end bH0 $\n#15 1!\n#20 0! bz $\n#25 1!\n";

fn design() -> Design {
    support::load_text("r.bench", REGISTER)
}

#[test]
fn vectors_may_be_short_split_or_weak() {
    assert_eq!(inputs(&design(), &read(&design(), &format!("{HEADER}{CHANGES}"))), "01,10,XX");
    let split = HEADER
        .replace("$var wire 2 $ d [1:0] $end", "$var wire 1 a D [0] $end $var wire 1 b D [1] $end");
    let recording = read(&design(), &format!("\u{feff}{split}#0\r\n0!\r\n1a\r\n0b\r\n#5\r\n1!"));
    assert_eq!((inputs(&design(), &recording), recording.clock), ("01".into(), Some("CK".into())));
}

#[test]
fn of_two_instances_one_is_taken_with_a_warning_or_named() {
    let second = "$scope module twin $end $var wire 1 ! CK $end $var wire 2 % d [1:0] $end $var wire 1 # y $end $upscope $end $upscope $end $enddefinitions";
    let vcd =
        HEADER.replace("$upscope $end $enddefinitions", second) + "#0 0! b01 $ b11 %\n#5 1!\n";
    let found = read(&design(), &vcd);
    assert_eq!((&*found.scope, found.warnings[0].code), ("tb.dut", "vcd-scope"));
    let mut options = RecordingOptions::default();
    options.scope = Some("twin".into());
    assert_eq!(inputs(&design(), &read_with(&design(), &vcd, options).unwrap()), "11");
}

#[test]
fn a_bad_waveform_is_refused_with_its_cause() {
    let whole = format!("{HEADER}{CHANGES}");
    for (from, to, code, line) in [
        ("#15", "#3", "bad-vcd", Some(7)),
        ("bH0", "b20", "bad-vcd", Some(6)),
        ("$enddefinitions", "$comment", "bad-vcd", Some(5)),
        ("d [1:0]", "e [1:0]", "vcd-ports", None),
        ("CK", "tick", "vcd-clock", None),
        ("1!", "0!", "no-rows", None),
    ] {
        let refusal = read_with(&design(), &whole.replace(from, to), RecordingOptions::default());
        let problem = &refusal.unwrap_err().problems[0];
        assert_eq!(
            (problem.code, problem.location.as_ref().map(|it| it.line)),
            (code, line),
            "{from}"
        );
    }
    let cut = read(&design(), &whole[..whole.find("$\n#15").unwrap()]);
    assert!(cut.warnings.iter().any(|it| it.code == "vcd-cut"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_hundred_megabytes_are_graded_in_far_less_memory() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("r.bench"), REGISTER).unwrap();
    let mut child = std::process::Command::new(env!("CARGO_BIN_EXE_faultlab"))
        .current_dir(folder.path())
        .args(["grade", "r.bench", "--patterns", "-", "--json"])
        .stdin(std::process::Stdio::piped())
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    let (mut pipe, other) = (child.stdin.take().unwrap(), format!("b{} ~\n", "10".repeat(2500)));
    pipe.write_all(HEADER.as_bytes()).unwrap();
    for row in 0..20_000 {
        let (time, parity) = (row * 10, (row % 4_u32).count_ones() % 2);
        let text = format!("#{time}\n0!\nb{:b} $\n{other}#{}\n1!\n{parity}#\n", row % 4, time + 5);
        pipe.write_all(text.as_bytes()).unwrap();
    }
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    assert!(peak.trim_end_matches("kB").trim().parse::<usize>().unwrap() < 40_000, "{peak}");
    drop(pipe);
    let json: serde_json::Value =
        serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!((&json["patterns"], &json["coverage"]), (&20_000.into(), &100.0.into()));
}
