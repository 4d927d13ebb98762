use super::*;

const DESIGN: &str =
    "module m(input s, input [3:0] a, output [1:0] y); assign y = s ? a[3:2] : a[1:0]; endmodule";
const CLEAN: &str = "s a    | y\n0 0001 | 01\n1 0110 | 01\n";

fn read(table: &str) -> Result<Simulation, Error> {
    let mut request = Simulate::default();
    request.patterns = Some(SourceFile::new("table", table));
    support::load_text("m.v", DESIGN).run(request)
}

#[test]
fn a_table_as_people_save_it_reads_like_the_clean_one() {
    for table in [
        CLEAN,
        "# comment\rS\tA\t|\tY\r\r0\t0001\t|\t01 # why\r1\t0110\t|\t01",
        "y  a    s\n01 0001 0\nx1 0110 1\n",
        "s a | y\n0  0001 | 01\n1 0110  | 01\n",
        "s a|y\n0 0001|01\n1 01_10|01\n",
        "s,a,|,y\r\n0,0001,,01\r\n,,,\r\n1,0110,|,01\r\n",
        "Tests of s and a;;\n;;\ny;a;s\n01;0001;0\n01;0110;1\n",
        "sep=,\n\"No.\",\"s\",\"a\",\"y\",\"Comment\"\n1,FALSE,=\"0001\",'01,\"first, \
         easy\"\n2,1.0,\"0110\",,\n",
        "s;author;a\n0;Ana;0001\n1;;0110\n",
        "s, a | y\n0, 0001 | 01\n1, 0110 | X1\n",
        "| s | a | y |\n|---|---|---|\n| 0 | 0001 | 01 |\n| 1 | 0110 | 01 |\n",
        "a(0) a(1) a[2] a[3] s\n1 0 0 0 0\n0 1 1 0 1\n",
        "* Atalanta\n1: 00001 01\n2: 101\n10\nEND\n",
        "* Primary inputs :\n a[3] a[2] a[1] a[0] s\n* Test patterns\n1: 00010\n2: 01101\n",
        "00001\n10110\n",
    ] {
        let simulation = read(table).unwrap_or_else(|error| panic!("{table}\n{error}"));
        assert_eq!((&*simulation.table, &*simulation.mismatches), (CLEAN, &[][..]), "{table}");
    }
}

#[test]
fn a_doubtful_table_is_refused_with_its_cause_and_line() {
    for (table, expected) in [
        ("s,a\n0,0001\n1,110\n", ("ambiguous-value", 3)),
        ("s,a\n0,1.1E+03\n", ("ambiguous-value", 2)),
        ("s,a\n0,0001\n#N/A,0110\n", ("bad-value", 3)),
        ("s a\n0 0201\n", ("bad-value", 2)),
        ("s a\n0 0001\n0 0001\n0 0201\n", ("bad-value", 4)),
        ("s a\n0 0001\n00 001\n", ("bad-value", 3)),
        ("s a\n0 00011\n", ("bad-value", 2)),
        ("s,a\n,0001\n", ("bad-value", 2)),
        ("s a | y\n0 | 01\n", ("wrong-row-length", 2)),
        ("s a\n0 0001 01\n", ("wrong-row-length", 2)),
        ("s b\n0 0001\n", ("unknown-port", 1)),
        ("a | y\n0001 | 01\n", ("missing-column", 1)),
        ("s a s\n0 0001 1\n", ("repeated-column", 1)),
        ("s | a\n0 | 0001\n", ("wrong-side", 1)),
        ("0 0001\n", ("no-header", 1)),
        ("1: 0001 01\n", ("wrong-row-length", 1)),
        ("", ("empty-file", 1)),
        ("<html>", ("html-page", 1)),
        (DESIGN, ("wrong-kind", 1)),
    ] {
        assert_eq!(cause(read(table)), expected, "{table}");
    }
}

#[test]
fn a_wrong_expected_value_is_found_in_any_layout() {
    for table in ["s a | y\n0 0001 | 11\n", "y;s;a\n11;0;0001\n", "1: 00001 11\n"] {
        let mismatch = read(table).unwrap().mismatches.remove(0);
        assert_eq!((mismatch.row, &*mismatch.output, &*mismatch.actual), (1, "y", "01"));
    }
}

#[test]
fn tables_and_test_files_are_read_back_whatever_the_names() {
    for name in ["gates.bench", "names.bench", "structure.v"] {
        let design = sample(name);
        let report = generate(&design);
        for format in [PatternFormat::Table, PatternFormat::Test] {
            let graded = grade(
                &design,
                Scan::Full,
                &export(&design, &setup(Scan::Full), &report.table, format),
            )
            .unwrap();
            assert_eq!(
                (graded.first_rows, graded.mismatches, graded.warnings),
                (report.first_rows.clone(), vec![], vec![])
            );
        }
        assert_eq!(cause(grade(&design, Scan::None, &report.table)).0, "wrong-scan");
        assert_eq!(cause(grade(&design, Scan::Full, &sequence(&design, 3))).0, "wrong-scan");
    }
}

#[test]
fn nets_called_0_and_1_are_not_taken_for_a_row() {
    let design = support::load_text("n.bench", "INPUT(1)\nINPUT(0)\nOUTPUT(10)\n10 = NAND(0, 1)");
    let graded = grade(&design, Scan::Full, &generate(&design).table).unwrap();
    assert_eq!((graded.patterns, graded.faults.detected), (3, 4));
}

#[test]
fn a_flip_flop_that_is_an_output_has_the_one_column_that_refsim_expects() {
    let report = generate(&sample("gates.bench"));
    assert_eq!(report.table.lines().next(), Some("a b c q r | y c q r"));
    let bench = support::project("tests/formats/samples/gates.bench");
    assert_eq!(support::refsim(&bench, &report.table, &[])["detected"], report.faults.detected);
}

#[test]
fn the_files_of_atalanta_and_hope_detect_what_those_tools_say() {
    for (circuit, file, detected) in [
        ("iscas85/c432", "c432", 520),
        ("iscas85/c880", "c880", 942),
        ("iscas89/s298", "s298_10000", 236),
    ] {
        let design = support::load(&support::benchmark(&format!("{circuit}.bench")));
        let report = grade(
            &design,
            Scan::None,
            &support::read(&support::benchmark(&format!("formats/{file}.test"))).text,
        )
        .unwrap();
        assert_eq!(
            (report.faults.detected, report.mismatches, report.warnings),
            (detected, vec![], vec![])
        );
    }
}
