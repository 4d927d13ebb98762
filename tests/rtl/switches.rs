//! With its switches off, the netlist that RTL faults are built into is the design.

use super::*;

/// Registers whose controls come through other logic.
fn designs() -> Vec<(String, Design)> {
    let register = |controls: &str, body: &str| {
        let declarations = "signal c, e, nb : std_logic; signal r : std_logic := '1';";
        let statements = format!("{controls}\nprocess (all) begin\n{body}\nend process;\nq <= r;");
        entity("clk, a, b, d : in std_logic; q : out std_logic", declarations, &statements)
    };
    vec![
        case("inverted_reset"),
        case("outer_enable"),
        register(
            "c <= not a;\ne <= c;",
            "if e = '1' or b = '1' then r <= '0';\nelsif rising_edge(clk) then r <= d; end if;",
        ),
        register(
            "c <= not a;",
            "if c = '1' then r <= '0';\nelsif b = '1' then r <= '0';\nelsif rising_edge(clk) then \
             r <= d; end if;",
        ),
        register(
            "c <= not a;",
            "if c = '1' then r <= '0';\nelsif b = '1' then r <= '1';\nelsif rising_edge(clk) then \
             r <= d; end if;",
        ),
        // The reset is active for one delta cycle when both inputs rise.
        register(
            "nb <= not b;\nc <= a and nb;",
            "if c = '1' then r <= '0';\nelsif rising_edge(clk) then r <= r or d; end if;",
        ),
        register(
            "c <= not a;\nprocess (all) begin e <= '0';\nif c = '1' then e <= b; end if; end \
             process;",
            "if rising_edge(clk) then r <= e xor d; end if;",
        ),
    ]
}

#[test]
fn an_inverted_reset_hides_only_the_bit_that_it_clears() {
    let report = generate(&case("inverted_reset").1, &setup(Model::RtlBit, Scan::None));
    assert_eq!(
        (named(&report, Verdict::Untestable), report.faults.detected),
        (vec!["line 16: r /0"], 7)
    );
}

#[test]
fn a_whole_run_agrees_with_each_fault_alone() {
    for (_, design) in designs() {
        for setup in MODELS
            .into_iter()
            .flat_map(|model| [Scan::Full, Scan::None].map(|scan| setup(model, scan)))
        {
            let report = generate(&design, &setup);
            assert!(!codes(&report.warnings).contains(&"switch-mismatch"), "{:?}", report.warnings);
            assert!(report.faults.detected > report.faults.total / 2, "{:?}", report.faults);
            assert_agrees_alone(&design, &setup, &report);
        }
    }
}

#[test]
fn ghdl_sees_no_untestable_fault_in_random_rows() {
    for (text, design) in designs() {
        let mut random = faultlab::api::Simulate::default();
        random.random = 300;
        let table = design.run(random).unwrap().table;
        assert_passes(&text, &design, &setup(Model::RtlBit, Scan::None), &table);
        for setup in MODELS.map(|model| setup(model, Scan::None)) {
            let report = generate(&design, &setup);
            assert_passes(&text, &design, &setup, &report.table);
            for fault in named(&report, Verdict::Untestable) {
                assert_passes(&inject(&design, fault), &design, &setup, &table);
            }
        }
    }
}

#[test]
fn a_reset_that_never_acts_is_not_untestable() {
    let (_, design) = entity(
        "clk, rst, d : in std_logic; q : buffer std_logic",
        "",
        "q <= '1' when rst = '1' else q or d when rising_edge(clk);",
    );
    let setup = setup(Model::Mutation, Scan::None);
    let report = generate(&design, &setup);
    assert!(named(&report, Verdict::Undecided).contains(&"line 2: rst stuck at 0"));
    assert_agrees_alone(&design, &setup, &report);
}

#[test]
fn storage_that_time_zero_disturbs_starts_unknown() {
    let ports = "clk, a, d : in std_logic; q : out std_logic";
    let cleared = "c <= not a;\nr <= '0' when c = '0' else d when rising_edge(clk);\nq <= r;";
    let otherwise = "c <= not a;\nprocess (clk, c) begin\nif c = '1' then if rising_edge(clk) \
                     then r <= d; end if;\nelse r <= '0'; end if; end process;\nq <= r;";
    let latched =
        "s <= d;\nc <= not a;\nr <= s when c = '0';\nq <= r;\nspare <= d when rising_edge(clk);";
    for (first, statements, is_disturbed) in [
        (":= '0'", cleared, true),
        (":= '1'", cleared, false),
        ("", cleared, false),
        ("", otherwise, true),
        (":= '0'", latched, true),
        ("", latched, false),
    ] {
        let declarations = format!(
            "signal s, spare : std_logic; signal r : std_logic := '1'; signal c : std_logic \
             {first};"
        );
        let (text, design) = entity(ports, &declarations, statements);
        assert_eq!(codes(design.warnings()).contains(&"power-up"), is_disturbed, "{text}");
        assert_passes(&text, &design, &setup(Model::StuckAt, Scan::None), "a d\n0 1\n0 1\n");
    }
}

#[test]
fn an_unknown_that_spreads_only_in_a_simulator_is_warned_of() {
    let ports = "clk : in std_logic; a : in unsigned(1 downto 0); q : out unsigned(1 downto 0)";
    for (statements, spreads) in [
        ("r <= resize(r * a, 2) + 1 when rising_edge(clk); q <= r;", true),
        ("r <= a when rising_edge(clk); q <= r xor r;", true),
        ("r <= a when rising_edge(clk); q <= r + 1;", false),
    ] {
        let (text, design) = entity(ports, "signal r : unsigned(1 downto 0);", statements);
        let mut request = faultlab::api::Simulate::default();
        request.patterns = Some(SourceFile::new("rows.pat", "a\n00\n01\n"));
        let run = design.run(request).unwrap();
        assert_eq!(codes(&run.warnings).contains(&"unknown-start"), spreads, "{text}");
        let log = replay(&text, &design, &setup(Model::StuckAt, Scan::None), &run.table);
        assert_eq!(log.contains("rows passed"), !spreads, "{log}");
    }
}

#[test]
fn the_proof_holds_where_a_switch_keeps_what_the_design_folds_away() {
    let ports = "clk, a, b, d : in std_logic; q : out std_logic";
    let designs = [
        // A set that never acts.
        entity(
            ports,
            "signal s, c, r : std_logic;",
            "s <= a and '0';\nc <= not b;\nprocess (all) begin\nif c = '1' then r <= '0'; elsif s \
             = '1' then r <= '1';\nelsif rising_edge(clk) then r <= d; end if; end process;\nq <= \
             r;",
        ),
        // A clock gated by a register that has a derived reset.
        entity(
            ports,
            "signal c, g : std_logic; signal r, h, s : std_logic := '1';",
            "c <= not a;\nprocess (all) begin if c = '1' then r <= '1'; elsif rising_edge(clk) \
             then r <= b; end if;\nend process;\nh <= r when clk = '0';\ng <= clk and h;\ns <= d \
             when rising_edge(g);\nq <= s;",
        ),
    ];
    for (text, design) in designs {
        for setup in MODELS
            .into_iter()
            .flat_map(|model| [Scan::Full, Scan::None].map(|scan| setup(model, scan)))
        {
            let report = generate(&design, &setup);
            assert!(
                !codes(&report.warnings).contains(&"switch-mismatch"),
                "{text}\n{:?}",
                report.warnings
            );
            assert!(report.faults.detected > 0, "{text}");
        }
    }
}

#[test]
fn a_dropped_assignment_leaves_its_driver_on_a_shared_line() {
    let (_, design) = entity(
        "a, b : in std_logic; y : out std_logic",
        "signal w : std_logic := '1';",
        "w <= '0' when a = '1' else 'Z';\nprocess (b) begin\nw <= 'H';\nend process;\ny <= \
         to_x01(w);",
    );
    let report = generate(&design, &setup(Model::Mutation, Scan::None));
    let fault = report.list.names.iter().find(|name| name.starts_with("line 8: drop")).unwrap();
    assert!(inject(&design, fault).contains("if false then w <= 'Z'; end if;"));
}

#[test]
fn only_the_faults_that_spoil_the_proof_are_left_out() {
    let designs = [
        // No row writes the last word, but one would if the difference were a sum.
        entity(
            "clk, d : in std_logic; a, b : in natural range 0 to 1; i : in natural range 0 to 2; \
             q, z : out std_logic",
            "signal m : std_logic_vector(0 to 2);",
            "m(abs (a - b)) <= d when rising_edge(clk);\nq <= m(i);\nz <= d and '0';",
        ),
        // A scan test may load 7, and the design's difference has no bits for that.
        entity(
            "clk, d : in std_logic; a : in natural range 0 to 3; q : out natural range 0 to 4; \
             z : out std_logic",
            "signal n : natural range 0 to 4;",
            "n <= abs (a - n) when rising_edge(clk);\nq <= n;\nz <= d and '0';",
        ),
        // A latch whose data and enable come from a pulled line.
        entity(
            "a, b, d : in std_logic; q, z : out std_logic",
            "signal w, e : std_logic; signal l : std_logic := '0';",
            "w <= 'H';\nw <= '0' when a = '1' else 'Z';\ne <= b nor w;\nl <= w when e = '1';\nq \
             <= l;",
        ),
    ];
    let culprits = ["line 6: - becomes +", "line 6: - becomes +", "line 7: drop w"];
    for ((text, design), culprit) in designs.into_iter().zip(culprits) {
        let report = generate(&design, &setup(Model::Mutation, Scan::Full));
        assert!(codes(&report.warnings).contains(&"switch-mismatch"), "{text}");
        assert!(named(&report, Verdict::Undecided).contains(&culprit), "{text}");
        assert!(report.faults.untestable > 0, "{text}");
        assert!(report.faults.detected > report.faults.undecided, "{:?}", report.faults);
    }
}

#[test]
fn a_stuck_input_bit_does_not_delay_its_neighbours() {
    let (text, design) = entity(
        "a : in std_logic_vector(2 downto 0); y : out std_logic_vector(1 downto 0)",
        "signal e : std_logic; signal l : std_logic_vector(1 downto 0) := \"00\";",
        "e <= a(2);\nl <= a(1 downto 0) or \"01\" when e = '1';\ny <= l;",
    );
    let (setup, fault) = (setup(Model::Mutation, Scan::None), "line 2: a[0] stuck at 0");
    assert_eq!(explain(&design, &setup, fault).verdict, Verdict::Untestable);
    // The data gets into the latch before it closes.
    let table = "a\n100\n010\n110\n000\n";
    assert_passes(&text, &design, &setup, table);
    assert_passes(&inject(&design, fault), &design, &setup, table);
}
