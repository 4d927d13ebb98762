use crate::support::{self, faultlab};
use serde_json::Value;

#[test]
fn the_status_and_the_files_follow_the_verdict() {
    let folder = tempfile::tempdir().unwrap();
    let text = support::read(&support::project("examples/traffic_light.vhd")).text;
    std::fs::write(folder.path().join("a.vhd"), &text).unwrap();
    std::fs::write(folder.path().join("b.vhd"), text.replace(">= WALK", "> WALK")).unwrap();
    let run = |line: &str| {
        let output = faultlab(folder.path(), line.split(' ').chain(["--json"]));
        let json: Value = serde_json::from_slice(&output.stdout).unwrap();
        (output.status.code().unwrap(), json["verdict"].as_str().unwrap_or("").to_owned())
    };
    assert_eq!(
        run("equiv a.vhd --with a.vhd --generic WALK_TICKS=2 -o same.pat"),
        (0, "equal".into())
    );
    assert!(!folder.path().join("same.pat").exists());
    assert_eq!(run("equiv a.vhd --with b.vhd --with-generic WALK_TICKS=3"), (0, "equal".into()));
    assert_eq!(
        run("equiv a.vhd --with b.vhd -o d.pat --testbench tb.vhd"),
        (1, "different".into())
    );
    assert_eq!([run("sim a.vhd --patterns d.pat").0, run("sim b.vhd --patterns d.pat").0], [0, 1]);
    assert_eq!(run("equiv a.vhd --with b.vhd -o b.vhd").0, 2);
    let [first, second, testbench] =
        ["a.vhd", "b.vhd", "tb.vhd"].map(|it| support::read(&folder.path().join(it)).text);
    let passes = |design: &str| {
        support::ghdl(&[design, &testbench], "traffic_light_tb", "08").status.success()
    };
    assert!(passes(&first) && !passes(&second));
}
