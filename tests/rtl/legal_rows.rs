//! Tests for the user's text do not stop GHDL on it, and a fault that needs such a row says so.

use super::*;
use faultlab::api::{EvolveWeights, Grade, Simulate, WeightsMethod};

fn counter() -> (String, Design) {
    entity(
        "clk, rst, up : in std_logic; y : out std_logic_vector(2 downto 0)",
        "signal n : integer range 0 to 5;",
        "process (clk) begin if rising_edge(clk) then\nif rst = '1' then n <= 0; elsif up = '1' \
         then n <= n + 1; end if;\nend if; end process;\ny <= std_logic_vector(to_unsigned(n, 3));",
    )
}

fn designs() -> Vec<(String, Design)> {
    let table =
        "v : in std_logic_vector(4 downto 0); sel : in unsigned(2 downto 0); y : out std_logic";
    vec![
        case("short_table"),
        case("divide"),
        counter(),
        // The guard comes a delta cycle late, so a legal row may not follow every other.
        entity(
            table,
            "signal ok : boolean;",
            "ok <= sel < 5;\ny <= v(to_integer(sel)) when ok else '0';",
        ),
        // The index is state that starts unknown, and is checked again after the edge.
        entity(
            &format!("clk : in std_logic; {table}"),
            "signal held : unsigned(2 downto 0);",
            "held <= sel when rising_edge(clk);\ny <= v(to_integer(held));",
        ),
        entity(
            "a, b : in std_logic; y : out std_logic",
            "",
            "assert (a and b) /= '1' severity failure;\ny <= a or b;",
        ),
    ]
}

#[test]
fn generated_tests_pass_in_ghdl() {
    for (text, design) in designs() {
        for setup in
            [Model::StuckAt, Model::RtlBit, Model::Mutation].map(|model| setup(model, Scan::None))
        {
            let report = generate(&design, &setup);
            assert!(
                report.faults.detected > 0 && !codes(&report.warnings).contains(&"illegal-row"),
                "{text}"
            );
            assert_passes(&text, &design, &setup, &report.table);
            assert_agrees_alone(&design, &setup, &report);
        }
    }
}

#[test]
fn delay_tests_and_tests_of_one_fault_pass_in_ghdl() {
    let (text, design) = case("short_table");
    for setup in [Model::StuckAt, Model::Transition, Model::Path, Model::IoDelay]
        .map(|model| setup(model, Scan::Full))
    {
        let report = generate(&design, &setup);
        assert_passes(&text, &design, &setup, &report.table);
        assert_agrees_alone(&design, &setup, &report);
        let tests = named(&report, Verdict::Detected)
            .into_iter()
            .map(|fault| explain(&design, &setup, fault).table);
        let header = report.table.lines().find(|line| !line.starts_with('#')).unwrap();
        let all = tests
            .flat_map(|table| rows(&table))
            .fold(header.to_owned(), |all, row| all + "\n" + &row);
        assert_passes(&text, &design, &setup, &all);
    }
}

#[test]
fn random_and_weighted_rows_are_legal_and_as_many_as_asked() {
    for (text, design) in designs() {
        let (setup, mut random) = (setup(Model::StuckAt, Scan::None), Simulate::default());
        random.random = 200;
        let mut tables = vec![design.run(random).unwrap().table];
        for method in [WeightsMethod::Sets, WeightsMethod::Published] {
            let mut request = EvolveWeights::default();
            (request.method, request.length, request.generations) = (method, Some(200), Some(2));
            tables.push(design.run(request).unwrap().report.table);
        }
        for table in tables {
            assert_eq!(rows(&table).len(), 200, "{text}");
            assert_passes(&text, &design, &setup, &table);
        }
    }
}

#[test]
fn the_verdicts_are_those_of_grading_every_legal_row() {
    let (_, design) = case("divide");
    let mut request = Grade::default();
    let rows: String = (0..256)
        .filter(|row| row % 16 != 0)
        .map(|row| format!("{:04b} {:04b}\n", row / 16, row % 16))
        .collect();
    request.patterns = Some(SourceFile::new("legal.pat", format!("a b\n{rows}")));
    let (graded, report) = (design.run(request).unwrap(), generate(&design, &Setup::default()));
    assert!(graded.warnings.is_empty());
    assert_eq!(named(&report, Verdict::Detected), named(&graded, Verdict::Detected));
    assert_eq!(named(&report, Verdict::Untestable), named(&graded, Verdict::Undecided));
}

#[test]
fn a_fault_that_needs_an_illegal_row_says_so_and_the_option_tests_it() {
    let (_, design) = designs().pop().unwrap();
    let (mut setup, fault) = (setup(Model::Mutation, Scan::Full), "line 7: or becomes xor");
    let report = generate(&design, &setup);
    assert_eq!(named(&report, Verdict::Untestable), [fault]);
    assert_eq!((report.caveats[0].code, report.caveats[0].faults), ("illegal-rows", 1));
    assert!(report.warnings[0].help.as_ref().unwrap().contains("--allow-illegal"));
    let alone = explain(&design, &setup, fault);
    assert!(alone.remarks[0].message.contains("No legal row"));
    assert_eq!(alone.remarks[1].location.as_ref().unwrap().line, 6);
    setup.allow_illegal = true;
    let report = generate(&design, &setup);
    assert_eq!((report.faults.untestable, codes(&report.warnings)), (0, vec!["illegal-row"]));
}

#[test]
fn a_scan_test_may_load_any_state() {
    let (_, design) = counter();
    let mut allowing = Setup::default();
    allowing.allow_illegal = true;
    let report = generate(&design, &Setup::default());
    assert!(report.warnings.is_empty() && report.table == generate(&design, &allowing).table);
}

#[test]
fn an_illegal_row_of_the_user_is_named_as_ghdl_finds_it() {
    let (text, design) = counter();
    for (ups, wanted) in [(5, None), (6, Some("row 7 stops a simulator"))] {
        let mut request = Simulate::default();
        request.patterns =
            Some(SourceFile::new("own.pat", format!("rst up\n1 0\n{}", "0 1\n".repeat(ups))));
        let run = design.run(request).unwrap();
        assert_eq!(
            run.warnings.first().and_then(|warning| warning.message.split(':').next()),
            wanted
        );
        let log = replay(&text, &design, &setup(Model::StuckAt, Scan::None), &run.table);
        assert_eq!(log.contains("rows passed"), wanted.is_none(), "{log}");
    }
}

#[test]
fn random_rows_end_where_the_design_must_overflow() {
    let (_, design) = entity(
        "clk : in std_logic; y : out boolean",
        "signal n : integer range 0 to 9;",
        "n <= n + 1 when rising_edge(clk);\ny <= n = 4;",
    );
    let mut request = Simulate::default();
    request.random = 50;
    let run = design.run(request.clone()).unwrap();
    assert_eq!((run.rows, codes(&run.warnings)), (9, vec!["legal-rows"]));
    request.allow_illegal = true;
    assert_eq!(design.run(request).unwrap().rows, 50);
}

#[test]
fn a_row_is_doubted_if_an_unknown_number_read_as_zero_makes_it_illegal() {
    let (text, design) = entity(
        "clk : in std_logic; a : in unsigned(0 downto 0); q : out unsigned(2 downto 0)",
        "signal r : unsigned(2 downto 0);",
        "r <= to_unsigned(to_integer(r) - to_integer(a), 3) when rising_edge(clk);\nq <= r;",
    );
    for (last, wanted) in [(0, None), (1, Some("row 2 may stop a simulator"))] {
        let mut request = Simulate::default();
        request.patterns = Some(SourceFile::new("own.pat", format!("a\n0\n{last}\n")));
        let run = design.run(request).unwrap();
        let warning = run.warnings.iter().find(|warning| warning.code == "illegal-row");
        assert_eq!(warning.and_then(|warning| warning.message.split(',').next()), wanted);
        let log = replay(&text, &design, &setup(Model::StuckAt, Scan::None), &run.table);
        assert_eq!(log.contains("rows passed"), wanted.is_none(), "{log}");
    }
}

#[test]
fn a_test_without_rows_gives_an_assertion_nothing_to_refuse() {
    let (text, design) = entity(
        "a, b : in std_logic; y : out std_logic",
        "",
        "assert a = '0' or b = '0' severity failure;\ny <= a;",
    );
    assert_passes(&text, &design, &setup(Model::StuckAt, Scan::None), "a b\n");
}

#[test]
fn an_assertion_at_a_clock_edge_is_kept_to() {
    let ports = "clk, write, clear, d : in std_logic; q : out std_logic";
    let register = "q <= d when rising_edge(clk) and write = '1' and clear = '0';";
    for holds in [
        "not (rising_edge(clk) and write = '1' and clear = '1')",
        "write = '0' or clear = '0' or not (clk'event and clk = '1')",
    ] {
        let (text, design) =
            entity(ports, "", &format!("assert {holds} severity failure;\n{register}"));
        let mut request = Simulate::default();
        request.random = 40;
        let run = design.run(request).unwrap();
        assert_eq!((run.rows, codes(&run.warnings)), (40, vec![]));
        assert_passes(&text, &design, &setup(Model::StuckAt, Scan::None), &run.table);
    }
}

#[test]
fn an_assertion_that_gates_cannot_compute_is_named() {
    for holds in ["now < 20 ns or a = '1'", "not rising_edge(a) or b = '1'"] {
        let statements = format!("assert {holds} severity failure;\ny <= a and b;");
        let (_, design) = entity("a, b : in std_logic; y : out std_logic", "", &statements);
        let report = generate(&design, &Setup::default());
        assert_eq!((report.faults.untestable, codes(&report.warnings)), (0, vec!["illegal-row"]));
        assert!(report.warnings[0].message.contains("not checked"), "{:?}", report.warnings);
    }
}
