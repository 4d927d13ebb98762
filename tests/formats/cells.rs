//! Mapped netlists, checked against Icarus running the models of their cells.

use super::*;
use support::Random;

const LIBRARIES: [&str; 2] = ["gates.lib", "gates.v"];

fn mapped(netlist: &str, library: &str) -> Result<Design, Error> {
    Design::load(Source::new([SourceFile::new("top.v", netlist), sample_file(library)]))
}

fn simulate(netlist: &str, testbench: &str) -> Output {
    icarus(&(sample_file("gates.v").text + netlist), testbench)
}

/// Each instance's cell, name and connections.
struct Netlist(Vec<(&'static str, String, Connections)>);

type Connections = Vec<(&'static str, String)>;

impl Netlist {
    /// Storage is drawn from `registers`, each with the net that clocks it.
    fn random(seed: u64, registers: &[(&'static str, &str)]) -> Self {
        let mut random = Random(seed);
        let mut nets: Vec<String> =
            ["a", "b", "c", "q0", "q1", "q2", "q3"].map(String::from).into();
        let mut cells = vec![
            ("CKINV", vec![("A", "clk".into()), ("Y", "down".into())]),
            ("CKBUF", vec![("A", "clk".into()), ("Y", "leaf".into())]),
            ("GATE", vec![("CK", "clk".into()), ("A", "n3".into()), ("Y", "gated".into())]),
        ];
        for index in 0..10 {
            let (kind, inputs) =
                random.pick(&[("INV", 1), ("AOI", 3), ("XA", 3), ("MUX", 3), ("HA", 2), ("XA", 3)]);
            let pins = ["A", "B", "C"][..inputs].iter();
            let mut pins: Vec<_> =
                pins.map(|&pin| (pin, nets[random.below(nets.len())].clone())).collect();
            for (pin, prefix) in
                [("Y", "n"), ("Z", "m")].into_iter().take(1 + usize::from(kind == "HA"))
            {
                nets.push(format!("{prefix}{index}"));
                pins.push((pin, format!("{prefix}{index}")));
            }
            cells.push((kind, pins));
        }
        for index in 0..4 {
            let (kind, clock) = registers[(index + seed as usize) % registers.len()];
            // Data that `rn` can clear, so that the state becomes known.
            let (from, data) = (format!("n{}", random.below(10)), format!("d{index}"));
            let from = if kind == "LATCH" { "a".into() } else { from };
            cells.push((
                "XA",
                vec![("A", "rn".into()), ("B", from), ("C", "c".into()), ("Y", data.clone())],
            ));
            let mut pins = vec![("A", data), ("CK", clock.into()), ("Y", format!("q{index}"))];
            match kind {
                "DFFE" => pins.push(("B", "b".into())),
                "DFFRS" => pins.extend([("RN", "rn".into()), ("SN", "1'b1".into())]),
                _ => {}
            }
            cells.push((kind, pins));
        }
        Self(
            cells
                .into_iter()
                .zip(0..)
                .map(|((kind, pins), at)| (kind, format!("u{at}"), pins))
                .collect(),
        )
    }

    /// With the fault, such as `u4/A /0`, wired in.
    fn text(&self, fault: &str) -> String {
        let mut text =
            "module top (input clk, rn, g, a, b, c, output n7, n8, n9, q0, q1, q2, q3);\n"
                .to_owned();
        for (kind, name, pins) in &self.0 {
            let mut connections = Vec::new();
            for (pin, net) in pins {
                connections.push(match fault.strip_prefix(&format!("{name}/{pin} /")) {
                    Some(value) if ["Y", "Z"].contains(pin) => {
                        text += &format!("assign {net} = 1'b{value};\n");
                        format!(".{pin}()")
                    }
                    Some(value) => format!(".{pin}(1'b{value})"),
                    None => format!(".{pin}({net})"),
                });
            }
            text += &format!("{kind} {name} ({});\n", connections.join(", "));
        }
        text + "endmodule\n"
    }
}

const CLOCKINGS: [&[(&str, &str)]; 5] = [
    &[("DFF", "leaf"), ("DFFE", "clk"), ("DFFRS", "clk")],
    &[("DFFN", "clk"), ("DFF", "down")],
    &[("DFF", "clk"), ("DFFN", "leaf"), ("DFFRS", "down"), ("DFFN", "down")],
    &[("DFFRS", "gated"), ("DFF", "clk")],
    &[("LATCH", "g"), ("DFF", "clk"), ("LATCH", "down"), ("LATCH", "leaf")],
];

#[test]
fn every_way_of_clocking_runs_as_in_icarus_with_and_without_pin_faults() {
    let mut confirmed = 0;
    for seed in 0..15 {
        let netlist = Netlist::random(seed, CLOCKINGS[seed as usize % CLOCKINGS.len()]);
        let design = mapped(&netlist.text(""), LIBRARIES[seed as usize % 2]).unwrap();
        let table = sequence(&design, 40);
        let last = table.lines().last().unwrap();
        assert!(!last.contains('X'), "seed {seed}: {last}");
        let testbench =
            export(&design, &setup(Scan::None), &table, PatternFormat::VerilogTestbench);
        assert_passes(simulate(&netlist.text(""), &testbench));

        let report = grade(&design, Scan::None, &table).unwrap();
        let faults = report.list.names.iter().zip(&report.first_rows).zip(0..);
        let faults = faults.filter(|((name, _), _)| name.starts_with('u') && !name.contains("->"));
        for ((name, &row), index) in faults.skip(seed as usize % 7).step_by(7) {
            // A stuck asynchronous pin or clock gate has no edge at time zero for Icarus to see.
            if ["RN", "SN", "u2/"].iter().any(|pin| name.contains(pin)) {
                continue;
            }
            let passes = simulate(&netlist.text(name), &testbench).status.success();
            if row > 0 || !report.potentially_detected.contains(&index) {
                assert_eq!(passes, row == 0, "seed {seed}, {name}\n{}", netlist.text(""));
                confirmed += 1;
            }
        }
    }
    assert!(confirmed > 100, "{confirmed}");
}

#[test]
fn faults_sit_on_pins_and_ports_alone() {
    let netlist = "module top (input a, b, c, output y, z);
        HA h (.A(a), .B(b), .Y(s), .Z(z)); MUX m (.A(s), .B(z), .C(c), .Y(y)); endmodule";
    for library in LIBRARIES {
        let design = mapped(netlist, library).unwrap();
        let lines = "a b c h/A h/B h/Y h/Z m/A m/B m/C m/Y y z";
        let all: String = lines.split(' ').map(|line| format!("{line} /0\n{line} /1\n")).collect();
        let named = fault_names(&design, Some(SourceFile::new("all.flt", &*all))).unwrap();
        assert_eq!(named, all.lines().collect::<Vec<_>>());
        let collapsed = fault_names(&design, None).unwrap();
        assert!(collapsed.iter().all(|name| named.contains(name)), "{collapsed:?}");
        assert_eq!(generate(&design).faults.detected, collapsed.len());
    }
}

#[test]
fn pins_that_meet_inside_a_cell_are_collapsed() {
    let netlist =
        "module top (input a, b, c, output y); AOI u (.A(a), .B(b), .C(c), .Y(y)); endmodule";
    let design = mapped(netlist, "gates.lib").unwrap();
    assert_eq!(
        fault_names(&design, None).unwrap(),
        ["u/A /1", "u/B /0", "u/B /1", "u/C /0", "y /0", "y /1"]
    );
    assert_eq!((design.summary().gates, design.summary().depth), (1, 1));
}

#[test]
fn the_other_fault_models_name_pins_and_nets() {
    let netlist = "module top (input a, b, output y);
        HA h (.A(a), .B(b), .Z(a_long_name)); INV i (.A(a_long_name), .Y(y)); endmodule";
    let names = |model| {
        let mut request = Generate::default();
        request.setup.model = model;
        mapped(netlist, "gates.lib").unwrap().run(request).unwrap().list.names
    };
    assert!(names(Model::Transition).contains(&"h/Z /rise".into()));
    assert!(names(Model::Path).contains(&"a->h/A->a_long_name->i/A->y /rise".into()));
    assert!(names(Model::Bridging).iter().all(|name| !name.contains('/')));
}

#[test]
fn buses_ties_banks_and_power_pins_run_as_in_icarus() {
    let netlist = "module top (VDD, VSS, clk, a, b, c, e, y, z, q);
        inout VDD, VSS; input clk, a, b, c, e; output y, z; output [1:0] q;
        TIE t (.Y(one), .Z(zero));
        AOI g (.A(a), .B(one), .C(zero), .Y(n), .VDD(VDD), .VSS(VSS));
        TBUF d1 (.A(n), .OFF(e), .Y(y)), d2 (.A(b), .OFF(c), .Y(y)), d3 (.A(b), .OFF(e), .Y(z));
        DFF2 r (.CK(clk), .D({a, b}), .Y(q[1]), .Z(q[0]));
        FILL f (.VDD(VDD), .VSS(VSS));
        endmodule\n";
    let tables = LIBRARIES.map(|library| sequence(&mapped(netlist, library).unwrap(), 60));
    assert_eq!(tables[0], tables[1]);
    let mut known = tables[0].lines().filter_map(|row| row.split("| ").nth(1)?.chars().next());
    assert!("01X".chars().all(|value| known.any(|seen| seen == value)));
    let design = mapped(netlist, "gates.lib").unwrap();
    let testbench =
        export(&design, &setup(Scan::None), &tables[0], PatternFormat::VerilogTestbench);
    let filler = "module FILL (inout VDD, VSS); endmodule";
    assert_passes(simulate(&format!("{netlist}{filler}"), &testbench));
}

const SCANNED: &str = "module top (input clk, rn, a, b, shift_n, in1, in2, output y, out1, out2);
    INV e (.A(shift_n), .Y(shift));
    MUX enable (.A(a), .B(1'b1), .C(shift), .Y(open));
    GATE g (.CK(clk), .A(open), .Y(gated));
    XA x (.A(q1), .B(q2), .C(b), .Y(n));
    AOI o (.A(n), .B(q3), .C(out2), .Y(y));
    SDFF r1 (.A(y), .CK(clk), .RN(rn), .SE(shift), .SI(q3n), .Y(q1));
    SDFF r2 (.A(n), .CK(gated), .RN(rn), .SE(shift), .SI(q1), .Y(q2));
    SDFF r3 (.A(a), .CK(clk), .RN(rn), .SE(shift), .SI(in1), .Y(q3), .Z(q3n));
    SDFF r4 (.A(q2), .CK(clk), .RN(1'b1), .SE(shift), .SI(in2), .Y(q4));
    INV i1 (.A(q2), .Y(out1)), i2 (.A(q4), .Y(out2));
    endmodule\n";

#[test]
fn existing_chains_are_used_and_no_other_is_added() {
    for library in LIBRARIES {
        let design = mapped(SCANNED, library).unwrap();
        let (report, setup) = (generate(&design), setup(Scan::Full));
        let written = |format| export(&design, &setup, &report.table, format);
        let testbench = written(PatternFormat::VerilogTestbench);
        assert_passes(simulate(SCANNED, &testbench));
        for (good, bad) in [(".B(q2)", ".B(1'b0)"), (".SI(q1)", ".SI(1'b1)"), (".A(y)", ".A(1'b0)")]
        {
            assert_fails_in_a_row(simulate(&SCANNED.replace(good, bad), &testbench));
        }
        assert_passes(support::ghdl(&[&written(PatternFormat::VhdlTestbench)], "top_tb", "08"));
        let stil = written(PatternFormat::Stil);
        assert!(stil.contains("ScanIn \"in1\"") && stil.contains("ScanOut \"out2\""), "{stil}");
        assert!(stil.contains("ScanCells \"q3_reg\" ! \"q1_reg\" \"q2_reg\" !;"), "{stil}");
        let verilog = |insert| convert(&design, NetlistFormat::Verilog, insert);
        assert_eq!(verilog(true), verilog(false));
        assert!(!stil.contains("scan_in") && !testbench.contains("scan_in"));
    }
}

#[test]
fn a_chain_of_plain_gates_is_recognised_too() {
    let plain = "module m (input clk, a, output reg q); reg p;
        always @(posedge clk) begin p <= a ^ q; q <= p & a; end endmodule";
    let scanned = convert(&support::load_text("m.v", plain), NetlistFormat::Verilog, true);
    let design = support::load_text("m.v", &scanned);
    let table = generate(&design).table;
    assert_passes(icarus(
        &scanned,
        &export(&design, &setup(Scan::Full), &table, PatternFormat::VerilogTestbench),
    ));
}

#[test]
fn a_chain_that_misses_a_flip_flop_cannot_load_a_test() {
    let netlist = SCANNED.replace("INV e", "DFF lone (.A(a), .CK(clk), .Y(spare)); INV e");
    let design = mapped(&netlist, "gates.lib").unwrap();
    let mut request = ExportPatterns::default();
    request.patterns = Some(SourceFile::new("t", generate(&design).table));
    request.format = PatternFormat::Stil;
    assert_eq!(cause(design.run(request)), ("partial-scan", 2));
}

#[test]
fn the_lists_of_other_tools_may_name_clock_pins_and_open_outputs() {
    let mut request = Generate::default();
    let list = "r1/CK /0\nr1/CK /1\nclk /0\nclk /1\nr1/Z /0\n";
    request.setup.fault_list = Some(SourceFile::new("list.flt", list));
    let report = mapped(SCANNED, "gates.lib").unwrap().run(request).unwrap();
    assert_eq!(report.list.names, list.lines().collect::<Vec<_>>());
    assert_eq!((report.faults.detected, report.faults.untestable), (4, 1));
}

#[test]
fn delayed_signals_of_timing_checks_follow_their_pins() {
    let model = "\nmodule TIMED (Y, A, CK); output Y; input A, CK; reg notifier;
        store (Y, late_a, late_ck, 1'b0, 1'b0, notifier);
        specify $setuphold (posedge CK &&& (A === 1'b1), negedge A, 0:0:0, 0, notifier, , , late_ck, late_a);
        endspecify endmodule
        module STRIPPED (Y, A, CK); output Y; input A, CK; wire A_delayed, CK_delayed;
        store (Y, A_delayed, CK_delayed, 1'b0, 1'b0, ); choose (A, A, A, CK); endmodule";
    let table = |cell: &str| {
        let top = format!(
            "module top (input clk, a, output y); {cell} u (.Y(y), .A(a), .CK(clk)); endmodule"
        );
        sequence(&mapped(&(top + model), "gates.v").unwrap(), 12)
    };
    assert_eq!(table("TIMED"), table("DFF"));
    assert_eq!(table("STRIPPED"), table("DFF"));
}

#[test]
fn models_of_plain_gates_keep_the_names_of_their_nets() {
    let text = "`celldefine\nmodule ND (Y, A, B); output Y; input A, B; nand (Y, A, B);
        specify (A => Y) = 1; endspecify endmodule\n`endcelldefine
        module top (input a, b, output y); ND u (y, a, b); endmodule";
    let names = fault_names(&support::load_text("top.v", text), None).unwrap();
    assert_eq!(names, ["a /1", "b /1", "y /0", "y /1"]);
}

#[test]
fn only_a_cell_that_is_used_is_an_error() {
    for (instance, code) in [
        ("BROKEN u (.A(a), .Y(y));", "bad-cell"),
        ("RAM u (.A(a), .Y(y));", "no-function"),
        ("INV u (.B(a), .Y(y));", "bad-connection"),
        ("INV u (y, a);", "bad-connection"),
        ("IMV u (.A(a), .Y(y));", "unknown-cell"),
        ("DFF t (.A(a), .CK(clk), .Y(n)), u (.A(a), .CK(n), .Y(y));", "unsupported-clock"),
        ("DFF t (.A(a), .CK(clk), .Y(n)), u (.A(a), .CK(clk & n), .Y(y));", "unsupported-clock"),
        ("INV i (.A(y), .Y(n)); LATCH u (.A(n), .CK(a), .Y(y));", "combinational-loop"),
    ] {
        let netlist = format!("module top (input clk, a, output y); {instance} endmodule");
        assert_eq!(cause(mapped(&netlist, "gates.lib")).0, code, "{instance}");
    }
    let cut_short = SourceFile::new("cut.lib", &sample_file("gates.lib").text[..900]);
    assert_eq!(
        cause(Design::load(Source::new([SourceFile::new("top.v", SCANNED), cut_short]))).0,
        "syntax"
    );
}

#[test]
fn the_primitives_of_xilinx_need_no_models() {
    let vivado = "module top (input clk, r, e, a, b, output y, q);
        BUFG c (.I(clk), .O(k)); LUT2 #(.INIT(4'h2)) l (.I0(a), .I1(b), .O(y));
        FDSE #(.INIT(1'b0)) f (.C(k), .CE(e), .D(y), .S(r), .Q(q)); endmodule";
    let plain = "module top (input clk, r, e, a, b, output y, output reg q = 0); assign y = a & ~b;
        always @(posedge clk) if (r) q <= 1; else if (e) q <= y; endmodule";
    let [vivado, plain] =
        [vivado, plain].map(|text| sequence(&support::load_text("top.v", text), 40));
    assert_eq!(vivado, plain);
}
