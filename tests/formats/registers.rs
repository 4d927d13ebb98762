//! A register with an enable or an asynchronous control has faults on its pins, and none on the
//! gates that model it.

use super::*;

fn sync2() -> Design {
    support::load(&support::project("tests/cases/files/async-reset/sync2.v"))
}

fn test(design: &Design, model: Model) -> TestReport {
    let mut request = Generate::default();
    request.setup.model = model;
    design.run(request).unwrap_or_else(|error| panic!("{error}"))
}

fn undetected(report: &TestReport) -> Vec<&str> {
    let faults = report.list.names.iter().zip(&report.verdicts);
    faults.filter(|fault| *fault.1 != Verdict::Detected).map(|fault| &**fault.0).collect()
}

/// Two registers in a row, so that the second has a known input while both are reset.
fn chain(register: &str) -> Design {
    let stage = |from: &str, to: &str| register.replace("IN", from).replace("OUT", to);
    let inputs: Vec<&str> = ["clk", "rst", "set", "en", "d"]
        .into_iter()
        .filter(|it| *it == "d" || register.contains(it))
        .collect();
    let kind = if register.starts_with("always") { "reg" } else { "wire" };
    let (ports, stages) = (inputs.join(", input "), stage("d", "p") + &stage("p", "q"));
    support::load_text(
        "m.v",
        &format!("module m(input {ports}, output {kind} q); {kind} p; {stages} endmodule"),
    )
}

#[test]
fn no_fault_is_untestable_because_of_the_gates_around_a_register() {
    assert_eq!(undetected(&test(&sync2(), Model::StuckAt)), [""; 0]);
    for register in [
        "always @(posedge clk or posedge rst) if (rst) OUT <= 0; else OUT <= IN;",
        "always @(posedge clk or negedge rst) if (rst == 1'b0) OUT <= 1; else OUT <= IN;",
        "always @(posedge clk or negedge rst) if (~rst) OUT <= 0; else if (en == 1'b1) OUT <= IN;",
        "always @(posedge clk, posedge rst, negedge set) if (rst) OUT <= 0; else if (!set) OUT <= \
         1; else OUT <= IN;",
        "always @(posedge clk) if (en) OUT <= IN;",
        "\\$_DFF_PN0_ OUT_cell (.C(clk), .R(rst), .D(IN), .Q(OUT));",
        "\\$_DFFE_PP1N_ OUT_cell (.C(clk), .R(rst), .E(en), .D(IN), .Q(OUT));",
        "\\$_DFFSR_PPN_ OUT_cell (.C(clk), .R(rst), .S(set), .D(IN), .Q(OUT));",
        "\\$_SDFFE_PP0P_ OUT_cell (.C(clk), .R(rst), .E(en), .D(IN), .Q(OUT));",
    ] {
        let design = chain(register);
        // The end of a synchronous reset is a real path, and the second register has no 1 to show
        // it with.
        for model in [Model::StuckAt, Model::Path].into_iter().take(if register.contains("SDFF") {
            1
        } else {
            2
        }) {
            assert_eq!(undetected(&test(&design, model)), [""; 0], "{model:?}: {register}");
        }
    }
    let blif = ".model m\n.inputs c r d\n.outputs q\n.subckt $_DFF_PP0_ C=c R=r D=d Q=p\n.subckt \
                $_DFF_PP0_ C=c R=r D=p Q=q\n.end";
    assert_eq!(undetected(&test(&support::load_text("m.blif", blif), Model::StuckAt)), [""; 0]);
}

#[test]
fn the_nets_and_pins_of_the_user_keep_their_faults() {
    let design = chain("always @(posedge clk or posedge rst) if (rst) OUT <= 0; else OUT <= IN;");
    let mut lines: Vec<String> = test(&design, Model::Transition).list.names;
    lines.retain(|name| name.ends_with("/rise"));
    lines.sort();
    assert_eq!(
        lines,
        ["d", "p", "q", "rst", "rst->p~pin1", "rst->q~pin1"].map(|line| format!("{line} /rise"))
    );
    let redundant = "module m(input clk, input rst, input d, output reg q);
        always @(posedge clk or posedge rst) if (rst) q <= 0; else q <= d & ~rst; endmodule";
    assert_eq!(undetected(&test(&support::load_text("m.v", redundant), Model::StuckAt)).len(), 1);
}

#[test]
fn a_fault_within_a_register_can_still_be_named() {
    let design = chain("always @(posedge clk or posedge rst) if (rst) OUT <= 0; else OUT <= IN;");
    // The first two spoil what `p` captures and what it shows, while `rst` is 1.
    let list = SourceFile::new("list", "rst->p~1 /0\nrst->p~3 /0\np_reg /1\n");
    let mut request = Generate::default();
    request.setup.fault_list = Some(list);
    let verdicts = design.run(request).unwrap().verdicts;
    assert_eq!(verdicts, [Verdict::Detected, Verdict::Untestable, Verdict::Detected]);
}
