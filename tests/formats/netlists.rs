use super::*;

const FORMATS: [NetlistFormat; 3] =
    [NetlistFormat::Bench, NetlistFormat::Verilog, NetlistFormat::Blif];

fn assert_equivalent(files: [(&str, &str); 2], command: &str) {
    let script = format!("{command} {} {}", files[0].0, files[1].0);
    let printed =
        run_tool("berkeley-abc", tempfile::tempdir().unwrap().path(), &files, &["-q", &script]);
    assert!(printed.contains("Networks are equivalent"), "{printed}");
}

/// Icarus, running the user's own text, must give the outputs that we simulate.
fn assert_icarus_agrees(design: &Design, verilog: &str) {
    let table = sequence(design, 300);
    let last_row = table.lines().last().unwrap();
    assert!(!last_row.contains('X'), "{last_row}");
    assert_passes(icarus(
        verilog,
        &export(design, &setup(Scan::None), &table, PatternFormat::VerilogTestbench),
    ));
}

#[test]
fn a_netlist_keeps_its_faults_and_behaviour_in_every_format() {
    let design = sample("gates.bench");
    let stimuli =
        |table: &str| table.lines().skip(1).map(|row| row.replace(' ', "")).collect::<Vec<_>>();
    for format in FORMATS {
        // The name says nothing, so the content must.
        let copy = support::load_text("copy", &convert(&design, format, false));
        assert_eq!(stimuli(&sequence(&copy, 50)), stimuli(&sequence(&design, 50)), "{format:?}");
    }
    let copy = support::load_text("copy", &convert(&design, NetlistFormat::Bench, false));
    assert_eq!(fault_names(&copy, None), fault_names(&design, None));
}

#[test]
fn abc_finds_what_we_write_equivalent_to_what_we_read() {
    // ABC reads only an XOR of two, so it is given our XOR of seven as a chain.
    let chain = "x1 = XOR(a, b)\nx2 = XOR(x1, c)\nx3 = XOR(x2, q)\nx4 = XOR(x3, r)\nx5 = XOR(x4, \
                 both)\nodd = XOR(x5, none)";
    let design = sample("gates.bench");
    let original =
        sample_file("gates.bench").text.replace("odd = XOR(a, b, c, q, r, both, none)", chain);
    assert_equivalent(
        [("a.bench", &original), ("b.blif", &convert(&design, NetlistFormat::Blif, false))],
        "cec",
    );
    let design = sample("covers.blif");
    let original = sample_file("covers.blif").text;
    assert_equivalent(
        [("a.blif", &original), ("b.blif", &convert(&design, NetlistFormat::Blif, false))],
        "dsec",
    );
    assert_equivalent(
        [("a.blif", &original), ("b.bench", &convert(&design, NetlistFormat::Bench, false))],
        "cec -n",
    );
}

#[test]
fn benchmarks_keep_their_fault_counts_and_functions() {
    for (file, faults) in [
        ("iscas85/c432.bench", 524),
        ("iscas85/c2670.bench", 2747),
        ("iscas89/s298.bench", 308),
        ("formats/iscas85_c17.v", 22),
        ("formats/iscas85_c432.v", 524),
        ("formats/iscas89_s27.v", 32),
        ("formats/iscas89_s298.v", 308),
        ("formats/b01.blif", 118),
    ] {
        let design = support::load(&support::benchmark(file));
        for format in FORMATS {
            let copy = support::load_text("copy", &convert(&design, format, false));
            assert_eq!(fault_names(&copy, None).unwrap().len(), faults, "{file} as {format:?}");
        }
    }
    for (original, file, format, name, command) in [
        ("iscas85/c432.bench", "iscas85/c432.bench", NetlistFormat::Verilog, "b.v", "cec"),
        ("iscas89/s298.bench", "iscas89/s298.bench", NetlistFormat::Verilog, "b.v", "cec"),
        ("iscas85/c432.bench", "formats/iscas85_c432.v", NetlistFormat::Blif, "b.blif", "cec -n"),
        ("iscas89/s298.bench", "formats/iscas89_s298.v", NetlistFormat::Bench, "b.bench", "cec"),
    ] {
        let written = convert(&support::load(&support::benchmark(file)), format, false);
        let clock = if written.contains("posedge clk") { "INPUT(clk)\n" } else { "" };
        let original = clock.to_owned() + &support::read(&support::benchmark(original)).text;
        assert_equivalent([("a.bench", &original), (name, &written)], command);
    }
}

#[test]
fn verilog_means_to_us_what_it_means_to_icarus() {
    let design = sample("structure.v");
    assert_icarus_agrees(&design, &sample_file("structure.v").text);
    assert_icarus_agrees(&design, &convert(&design, NetlistFormat::Verilog, false));
}

#[test]
fn what_yosys_writes_behaves_as_its_source() {
    let (folder, source) = (tempfile::tempdir().unwrap(), sample_file("behaviour.v").text);
    let script = "read_verilog b.v; synth -top behaviour; write_verilog assigns; write_verilog \
                  -noexpr cells; write_blif covers; flatten; abc -g \
                  AOI3,OAI3,AOI4,OAI4,NMUX,NAND; write_verilog -noexpr flat";
    run_tool("yosys", folder.path(), &[("b.v", &source)], &["-q", "-p", script]);
    for name in ["assigns", "cells", "flat"] {
        assert_icarus_agrees(&support::load(&folder.path().join(name)), &source);
    }
    // BLIF has no buses, so it is given a column for each bit, in the order of Yosys.
    let (cells, covers) =
        (support::load(&folder.path().join("cells")), support::load(&folder.path().join("covers")));
    assert_eq!(grade(&cells, Scan::None, &sequence(&covers, 300)).unwrap().mismatches, []);
}

#[test]
fn yosys_reads_what_we_write_whatever_the_names() {
    for name in ["names.bench", "structure.v"] {
        let design = sample(name);
        let [verilog, blif] = [NetlistFormat::Verilog, NetlistFormat::Blif]
            .map(|format| convert(&design, format, true));
        let script =
            "read_verilog a.v; proc; check -assert; design -reset; read_blif a.blif; check -assert";
        run_tool(
            "yosys",
            tempfile::tempdir().unwrap().path(),
            &[("a.v", &verilog), ("a.blif", &blif)],
            &["-p", script],
        );
        for text in [verilog, blif] {
            assert_eq!(
                support::load_text("copy", &text).summary().flip_flops.len(),
                design.summary().flip_flops.len()
            );
        }
    }
}

#[test]
fn constants_and_buses_become_gates_that_refsim_knows() {
    for name in ["structure.v", "covers.blif", "counter.vhd"] {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        let text = convert(&sample(name), NetlistFormat::Bench, false);
        std::io::Write::write_all(&mut file, text.as_bytes()).unwrap();
        let report = generate(&support::load_text("copy", &text));
        let reference = support::refsim(file.path(), &report.table, &[]);
        assert_eq!(
            [&reference["total"], &reference["detected"]],
            [report.faults.total, report.faults.detected]
        );
    }
}

#[test]
fn keywords_and_nets_may_be_in_any_letter_case() {
    for (text, warnings) in [
        ("input(a)\r\nInput ( b )\r\n\toutput(y)\r\ny\t=\tnand(A,b)", 1),
        ("MODULE M (A, B, Y); INPUT A, B; OUTPUT Y; NAND G (Y, A, B); ENDMODULE", 0),
        (".MODEL m\r.INPUTS a b\r.OUTPUTS y\r.NAMES a b y\r11 0", 0),
    ] {
        let design = support::load_text("wrong.vhd", text);
        assert_eq!((generate(&design).patterns, design.warnings().len()), (3, warnings), "{text}");
    }
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    const GATES: usize = 100_000;
    let chain = |line: fn(usize) -> String| (0..GATES).rev().map(line).collect::<String>();
    let bench =
        format!("INPUT(n0)\nOUTPUT(n{GATES})\n{}", chain(|n| format!("n{} = NOT(n{n})\n", n + 1)));
    assert_eq!(support::load_text("chain", &bench).summary().depth as usize, GATES);
    let wires = chain(|n| format!("assign n{} = n{n};\n", n + 1));
    let verilog = format!("module m(input n0, output n{GATES});\n{wires}endmodule");
    assert_eq!(support::load_text("chain", &verilog).summary().gates, 1);
}
