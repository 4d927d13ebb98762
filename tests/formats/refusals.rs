use super::*;

fn load(files: &[&str]) -> Result<Design, Error> {
    Design::load(Source::new(files.iter().map(|&text| SourceFile::new("file", text))))
}

fn module(body: &str) -> String {
    format!("module m(input c, a, input [3:0] b, output y);\n{body}\nendmodule\n")
}

#[test]
fn a_broken_netlist_is_refused_with_its_cause_and_line() {
    let bench = |body: &str| format!("INPUT(a)\nOUTPUT(y)\n{body}\n");
    let blif = |body: &str| format!(".model m\n.inputs a c\n.outputs y\n{body}\n.end\n");
    for (text, expected) in [
        (bench("y = AND(a, b)"), ("undriven-net", 3)),
        (bench(""), ("undriven-net", 2)),
        (bench("y = NOT(a)\ny = BUFF(a)"), ("driven-twice", 4)),
        (bench("y = NOT(a)\na = NOT(y)"), ("driven-twice", 4)),
        (bench("y = AND(a, z)\nz = NOT(y)"), ("combinational-loop", 3)),
        (bench("y = MAJ(a, a, a)"), ("unknown-gate", 3)),
        (bench("y = NOT(a, a)"), ("wrong-input-count", 3)),
        (bench("y = AND()"), ("wrong-input-count", 3)),
        (bench("y = AND(a, a"), ("syntax", 3)),
        ("INPUT(a)\ny = NOT(a)".into(), ("no-outputs", 2)),
        (blif(".names a b y\n11 1"), ("undriven-net", 4)),
        (blif(".names a y\n11 1"), ("syntax", 5)),
        (blif(".names a y\n1 1\n0 0"), ("syntax", 6)),
        (blif(".latch a y fe c 0"), ("unsupported-clock", 4)),
        (blif(".subckt missing x=a y=y"), ("unknown-cell", 4)),
        (blif(".subckt m a=a y=y"), ("too-deep", 1)),
        (module("assign y = a & d;"), ("undriven-net", 2)),
        (module("assign y = a;\nnot (y, c);"), ("driven-twice", 3)),
        (module("assign y = a + c;"), ("unsupported", 2)),
        (module("assign y = b[4];"), ("bad-index", 2)),
        (module("and (y, a, b);"), ("bad-connection", 2)),
        (module("and (y, a c);"), ("syntax", 2)),
        (module("NAND2X1 g (.A(a), .B(c), .Y(y));"), ("unknown-cell", 2)),
        (module("always @* y = a;"), ("unsupported", 2)),
        (module("always @(posedge c) begin t = a; y <= t; end"), ("unsupported", 2)),
        (module("always @(negedge c or posedge a) y <= a;"), ("unsupported-clock", 2)),
        (
            module("always @(posedge c) t <= a;\nalways @(posedge a) y <= t;"),
            ("unsupported-clock", 3),
        ),
        (module("always @(posedge c) y <= c;"), ("unsupported-clock", 1)),
        (
            module("assign y = a;") + &module("assign y = a;").replace(" m(", " n("),
            ("ambiguous-top", 4),
        ),
    ] {
        assert_eq!(cause(load(&[&text])), expected, "{text}");
    }
}

#[test]
fn what_is_past_a_limit_is_refused_before_it_is_built() {
    let level = |n: usize| format!("module m{}(input a); m{n} x(a), y(a); endmodule\n", n + 1);
    let doubling = (0..60).map(level).collect::<String>() + "module m0(input a); endmodule";
    for (text, code) in [
        (module("wire [999999999:0] w;"), "too-wide"),
        (module("assign y = ^{1000000000{a}};"), "too-wide"),
        (module("assign y = 1000000000'b1;"), "too-wide"),
        (
            module(&format!("assign y = {}a{};", "(".repeat(100_000), ")".repeat(100_000))),
            "too-deep",
        ),
        (module(&format!("assign y = {}a;", "~".repeat(100_000))), "too-deep"),
        (module(&format!("assign y = a{};", " ~^ a".repeat(100_000))), "too-deep"),
        (module(&format!("always @(posedge c) {}", "begin ".repeat(100_000))), "too-deep"),
        (module("m again (c, a, b, y);"), "too-deep"),
        (doubling, "too-large"),
    ] {
        assert_eq!(cause(load(&[&text])).0, code, "{}", &text[..text.len().min(99)]);
    }
}

#[test]
fn a_file_that_is_no_design_is_named_for_what_it_is() {
    let bench = sample_file("gates.bench").text;
    for (files, code) in [
        (vec![" \n"], "empty-file"),
        (vec!["\n<!DOCTYPE html>\n<html><body><pre>\nINPUT(a)\n</pre></body></html>"], "html-page"),
        (vec!["404: Not Found"], "html-page"),
        (vec!["a b | y\n0 1 | 1"], "wrong-kind"),
        (vec!["G1 /0"], "wrong-kind"),
        (vec!["Dear colleague,"], "wrong-kind"),
        (vec![&bench, &bench], "several-designs"),
        (vec![&bench, &module("")], "several-designs"),
    ] {
        assert_eq!(cause(load(&files)), (code, 1), "{files:?}");
    }
}

#[test]
fn each_kind_is_recognised_under_a_wrong_name() {
    let design = sample("gates.bench");
    let table = generate(&design).table;
    for (text, kind) in [
        (sample_file("counter.vhd").text, FileKind::Vhdl),
        ("-- module m;\nENTITY e\nIS END;".into(), FileKind::Vhdl),
        (sample_file("structure.v").text, FileKind::Verilog),
        (sample_file("covers.blif").text, FileKind::Blif),
        (sample_file("names.bench").text, FileKind::Bench),
        (export(&design, &setup(Scan::Full), &table, PatternFormat::Test), FileKind::Patterns),
        (table.replace(' ', ";"), FileKind::Patterns),
        (table, FileKind::Patterns),
        ("* faults\nG1->G2 /0 /1".into(), FileKind::FaultList),
        ("U1/I2 S-A-0 UNDETECTED".into(), FileKind::FaultList),
        ("version = 1\n[[instruction]]\nname = \"add\"".into(), FileKind::Isa),
    ] {
        assert_eq!(recognise(&SourceFile::new("file.txt", &*text)), kind, "{text}");
    }
}

#[test]
fn the_undriven_net_of_s400_is_named() {
    let path = support::benchmark("formats/s400_undriven_net.bench");
    let design = load(&[&support::read(&path).text]).unwrap();
    let warning = &design.warnings()[0];
    assert!(warning.message.contains("`Phi1H` is undriven"), "{warning}");
}
