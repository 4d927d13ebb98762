use super::*;

#[test]
fn a_ghdl_waveform_grades_exactly_as_the_rows_that_made_it() {
    for name in ["voter", "timer", "traffic_light", "code_lock", "short_table"] {
        let file = support::read(&support::project(&format!("examples/{name}.vhd")));
        let design = support::load_text(&file.name, &file.text);
        let table = random_table(&design, 60);
        let testbench = export(&design, &table, PatternFormat::VhdlTestbench);
        let recording = read(&design, &ghdl(&[&file.text, &testbench], &format!("{name}_tb")));
        assert_eq!((recording.rows, &recording.mismatches[..]), (60, &[][..]), "{name}");
        assert_eq!(recording.scope, format!("{name}_tb.tb_design"));
        let delay = design.summary().flip_flops.is_empty().then_some(Model::Transition);
        for model in [Model::StuckAt, Model::RtlBit, Model::Mutation].into_iter().chain(delay) {
            let graded = grade(&design, &recording, model, false);
            let of_rows = grade_table(&design, &table, model);
            assert_eq!(graded.report.first_rows, of_rows.first_rows, "{name}, {model:?}");
            assert!(graded.notes[0].contains("does not show that the testbench checks"));
        }
        let own = read(&design, &export(&design, &table, PatternFormat::Vcd));
        assert_eq!(own.table(&design).unwrap(), table, "{name}");
    }
}

const ADDER: &str = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity sum is port (clk, rst : in std_logic; d : in integer range -2 to 1; q : out signed(3 downto 0); odd : out boolean); end;
architecture a of sum is signal s : signed(3 downto 0); begin
  process (clk, rst) begin
    if rst = '1' then s <= x\"0\"; elsif rising_edge(clk) then s <= s + d; end if;
  end process;
  q <= s; odd <= d = 1 or d = -1;
end;";

/// The clock changes every 5 ns, until 60 ns.
fn by_hand(design: &str, stimuli: &str) -> String {
    let testbench = format!(
        "library ieee; use ieee.std_logic_1164.all;
        entity tb is end;
        architecture a of tb is
          signal clock : std_logic := '0'; signal r : std_logic := '1'; signal n : integer range -2 to 1 := 0;
        begin
          clock <= not clock after 5 ns when now < 60 ns;
          uut : entity work.sum port map (clock, r, n, open, open);
          process begin {stimuli} wait; end process;
        end;"
    );
    ghdl(&[design, &testbench], "tb")
}

#[test]
fn the_recorded_outputs_tell_whether_an_edge_took_the_inputs_that_changed_with_it() {
    let design = support::load_text("sum.vhd", ADDER);
    let run = |stimuli: &str| {
        read(&design, &by_hand(ADDER, &format!("wait for 7 ns; r <= '0'; {stimuli}")))
    };
    let after = run(&"@ n <= 1; @ n <= -2; @ n <= -1;".replace('@', "wait until clock = '1';"));
    assert_eq!(inputs(&design, &after), "100,000,001,010,011,011");
    let racing = run("n <= 1 after 8 ns, -2 after 18 ns, -1 after 28 ns;");
    assert_eq!(inputs(&design, &racing), "100,001,010,011,011,011");
    assert!(
        after.mismatches.is_empty() && racing.mismatches.is_empty() && after.warnings.is_empty()
    );
    assert_eq!(racing.warnings[0].code, "vcd-race");
}

#[test]
fn a_reset_between_edges_and_a_falling_edge_are_followed() {
    let design = support::load_text("sum.vhd", ADDER);
    let stimuli =
        "wait for 2 ns; r <= '0'; n <= 1; wait for 25 ns; r <= '1'; wait for 1 ns; r <= '0';";
    let pulsed = read(&design, &by_hand(ADDER, stimuli));
    assert_eq!(inputs(&design, &pulsed), "100,001,001,001,101,001,001,001");
    let falling = ADDER.replace("rising", "falling");
    let design = support::load_text("sum.vhd", &falling);
    let stimuli = "wait for 12 ns; r <= '0'; wait for 5 ns; n <= 1; wait for 10 ns; n <= -2;";
    let recording = read(&design, &by_hand(&falling, stimuli));
    assert_eq!(inputs(&design, &recording), "100,001,010,010,010,010");
    assert!(pulsed.mismatches.is_empty() && recording.mismatches.is_empty());
}

#[test]
fn the_waveform_of_another_design_mismatches_at_its_time() {
    let vcd = by_hand(&ADDER.replace("s + d", "s - d"), "wait for 12 ns; r <= '0'; n <= 1;");
    let recording = read(&support::load_text("sum.vhd", ADDER), &vcd);
    let first = &recording.mismatches[0];
    assert_eq!((first.row, &*first.expected, &*first.actual), (3, "1111", "0001"));
    assert_eq!(recording.mismatch_times[0], "25 ns");
}

#[test]
fn an_icarus_waveform_grades_a_netlist_as_refsim_grades_its_rows() {
    let bench = support::project("examples/divider.bench");
    let (design, folder) = (support::load(&bench), tempfile::tempdir().unwrap());
    let table = random_table(&design, 80);
    let mut convert = Convert::default();
    convert.format = NetlistFormat::Verilog;
    let dump = "module dump; initial begin $dumpfile(\"w.vcd\"); $dumpvars; end endmodule";
    let files = [
        design.run(convert).unwrap().text,
        export(&design, &table, PatternFormat::VerilogTestbench),
    ];
    std::fs::write(folder.path().join("all.v"), files.join("\n") + dump).unwrap();
    for (tool, arguments) in [("iverilog", &["-o", "all", "all.v"][..]), ("vvp", &["all"])] {
        assert!(
            support::tool(tool)
                .current_dir(folder.path())
                .args(arguments)
                .output()
                .unwrap()
                .status
                .success()
        );
    }
    let line = ["grade", bench.to_str().unwrap(), "--patterns", "w.vcd", "--json"];
    let output = support::faultlab(folder.path(), line);
    assert!(output.status.success(), "{}", support::printed(&output));
    let ours: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let theirs = support::refsim(&bench, &table, &["--scan", "none"]);
    assert_eq!((&ours["patterns"], &ours["faults"]["detected"]), (&80.into(), &theirs["detected"]));
}

#[test]
fn with_two_clocks_the_rows_without_a_pulse_are_kept() {
    let text = "entity two is port (a, b, d : in bit; q : out bit); end;
        architecture x of two is signal s : bit; begin
          s <= d when a'event and a = '1';
          q <= s when b'event and b = '1';
        end;";
    let design = support::load_text("two.vhd", text);
    let table = random_table(&design, 60);
    let testbench = export(&design, &table, PatternFormat::VhdlTestbench);
    for vcd in [ghdl(&[text, &testbench], "two_tb"), export(&design, &table, PatternFormat::Vcd)] {
        assert_eq!(read(&design, &vcd).table(&design).unwrap(), table);
    }
}
