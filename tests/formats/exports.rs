use super::*;

fn ghdl(design: &Design, netlist: &str, testbench: &str) -> Output {
    let files = [netlist, testbench];
    support::ghdl(
        &files[usize::from(netlist.is_empty())..],
        &format!("{}_tb", design.summary().name),
        "93",
    )
}

#[test]
fn a_scan_testbench_runs_alone_and_catches_a_broken_chain() {
    for name in ["gates.bench", "names.bench", "structure.v", "counter.vhd"] {
        let (design, setup) = (sample(name), setup(Scan::Full));
        let table = generate(&design).table;
        let vhdl = export(&design, &setup, &table, PatternFormat::VhdlTestbench);
        assert_passes(ghdl(&design, "", &vhdl));
        assert_fails_in_a_row(ghdl(
            &design,
            "",
            &vhdl.replacen("<= scan_capture and", "<= scan_capture nand", 1),
        ));
        let verilog = export(&design, &setup, &table, PatternFormat::VerilogTestbench);
        assert_passes(icarus("", &verilog));
        assert_fails_in_a_row(icarus("", &verilog.replacen("  and (", "  nand (", 1)));
    }
}

#[test]
fn without_scan_a_testbench_drives_the_converted_netlist() {
    for name in ["gates.bench", "names.bench", "structure.v", "covers.blif"] {
        let (design, setup) = (sample(name), setup(Scan::None));
        let table = sequence(&design, 60);
        let vhdl = export(&design, &setup, &table, PatternFormat::VhdlTestbench);
        let netlist = convert(&design, NetlistFormat::Vhdl, false);
        assert_passes(ghdl(&design, &netlist, &vhdl));
        assert_fails_in_a_row(ghdl(
            &design,
            &netlist.replace("if rising_edge", "if false and rising_edge"),
            &vhdl,
        ));
        let verilog = export(&design, &setup, &table, PatternFormat::VerilogTestbench);
        let netlist = convert(&design, NetlistFormat::Verilog, false);
        assert_passes(icarus(&netlist, &verilog));
        assert_fails_in_a_row(icarus(&netlist.replace(" <= ", " <= ~"), &verilog));
    }
}

#[test]
fn converted_vhdl_keeps_its_clock_and_is_read_back() {
    let design = sample("counter.vhd");
    let netlist = convert(&design, NetlistFormat::Vhdl, false);
    assert!(netlist.contains("rising_edge(tick)"));
    assert_eq!(sequence(&support::load_text("copy", &netlist), 0), sequence(&design, 0));
    let mut request = Simulate::default();
    request.patterns = Some(SourceFile::new("table", sequence(&design, 100)));
    assert_eq!(support::load_text("copy", &netlist).run(request).unwrap().mismatches, []);
}

#[test]
fn a_pair_is_launched_and_captured_with_no_shift_between() {
    let (design, mut setup) = (sample("gates.bench"), setup(Scan::Full));
    setup.model = Model::Transition;
    let pairs = "a b c q r\n1 1 0 0 1\n0 1 1 1 1\n0 0 0 1 0\n1 0 1 1 1\n";
    let vhdl = export(&design, &setup, pairs, PatternFormat::VhdlTestbench);
    let calls = vhdl.lines().filter_map(|line| line.trim().split_once('(')).map(|(call, _)| call);
    let calls: Vec<&str> = calls.filter(|call| ["shift", "cycle"].contains(call)).collect();
    assert_eq!(calls, ["shift", "cycle", "cycle", "shift", "cycle", "cycle", "shift"]);
    assert_passes(ghdl(&design, "", &vhdl));
    assert_passes(icarus("", &export(&design, &setup, pairs, PatternFormat::VerilogTestbench)));
}

#[test]
fn stil_vectors_pass_on_the_scan_inserted_netlist() {
    let design = sample("gates.bench");
    let report = generate(&design);
    let stil = export(&design, &setup(Scan::Full), &report.table, PatternFormat::Stil);
    let value = |line: &str, signal: &str| {
        let rest = line.split_once(&format!("\"{signal}\" = ")).unwrap().1;
        rest.split_once(';').unwrap().0.replace('L', "0").replace('H', "1")
    };
    let mut rows = Vec::new();
    for line in stil.lines().skip_while(|line| !line.starts_with("Pattern \"")) {
        if line.contains("Call") {
            let (load, unload) = (value(line, "scan_in"), value(line, "scan_out"));
            rows.extend(
                load.chars()
                    .zip(unload.chars())
                    .map(|(load, unload)| format!("0001{load} XXX{unload}")),
            );
        } else if line.contains(": V") {
            rows.push(format!("{} {}", value(line, "_pi"), value(line, "_po")));
        }
    }
    assert_eq!(rows.len(), 3 * report.patterns + 2);
    let scanned = support::load_text("scanned", &convert(&design, NetlistFormat::Bench, true));
    let sequence: String = rows.iter().map(|row| format!("1: {row}\n")).collect();
    assert_eq!(grade(&scanned, Scan::None, &sequence).unwrap().mismatches, []);
}

#[test]
fn a_waveform_lists_each_change_once() {
    let design = sample("structure.v");
    let vcd = export(&design, &setup(Scan::None), &sequence(&design, 40), PatternFormat::Vcd);
    assert!(vcd.contains("$var wire 3 ( b [0:2] $end") && vcd.ends_with("#4000\n1!\n"), "{vcd}");
    let design =
        support::load_text("m.v", "module m(input [1:0] a, output y); assign y = &a; endmodule");
    let vcd = export(&design, &setup(Scan::None), "a\n11\n11\nX1\n", PatternFormat::Vcd);
    assert!(
        vcd.ends_with("$enddefinitions $end\n#0\nb11 %\n1&\n#100\n#200\nbx1 %\nx&\n#300\n"),
        "{vcd}"
    );
}
