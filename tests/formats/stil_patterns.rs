//! STIL as patterns to grade.

use super::*;

fn bits(design: &Design, setup: &Setup, patterns: &str) -> String {
    export(design, setup, patterns, PatternFormat::Table)
}

#[test]
fn our_own_files_give_back_their_rows() {
    let clocks = "library ieee; use ieee.std_logic_1164.all;
        entity e is port (c, k, d : in std_logic; p, q : out std_logic := '0'); end;
        architecture r of e is begin p <= d when rising_edge(c); q <= d when rising_edge(k); end;";
    let samples = ["gates.bench", "names.bench", "structure.v", "counter.vhd"].map(sample);
    for design in samples.into_iter().chain([support::load_text("e.vhd", clocks)]) {
        for (scan, model) in [
            (Scan::Full, Model::StuckAt),
            (Scan::Full, Model::Transition),
            (Scan::None, Model::StuckAt),
        ] {
            let mut request = Generate::default();
            (request.setup, request.effort) = (setup(scan), Effort::Fast);
            request.setup.model = model;
            let (setup, report) = (request.setup.clone(), design.run(request).unwrap());
            let stil = export(&design, &setup, &report.table, PatternFormat::Stil);
            assert_eq!(bits(&design, &setup, &stil), report.table, "{stil}");
            let mut request = Grade::default();
            (request.setup, request.patterns) = (setup, Some(SourceFile::new("p", &*stil)));
            let graded = design.run(request).unwrap();
            assert_eq!(graded.mismatches, [], "{stil}");
            assert!(graded.warnings.iter().all(|warning| warning.code != "uncompared"), "{stil}");
        }
    }
}

#[test]
fn chains_procedures_and_loops_become_rows() {
    let (design, stil) = (sample("chains.bench"), sample_file("chains.stil").text);
    let table = bits(&design, &setup(Scan::Full), &stil).replace(' ', "");
    let [first, second] = ["10001|1100", "00110|0001"];
    assert_eq!(table.lines().skip(1).collect::<Vec<_>>(), [first, second, first, second, first]);
    let graded = grade(&design, Scan::Full, &stil).unwrap();
    assert_eq!((graded.mismatches, graded.warnings), (vec![], vec![]));

    let wrong = grade(&design, Scan::Full, &stil.replace("so1 = LH", "so1 = LL")).unwrap();
    let places: Vec<_> = wrong.mismatches.iter().map(|it| (it.row, &*it.output)).collect();
    assert_eq!(places, [(2, "p"), (4, "p")]);
    let masked = grade(&design, Scan::Full, &stil.replace("XXL", "XXX")).unwrap();
    assert_eq!(masked.warnings[0].code, "uncompared");
}

#[test]
fn what_cannot_be_rows_is_refused() {
    let (design, stil) = (sample("chains.bench"), sample_file("chains.stil").text);
    assert_eq!(cause(grade(&design, Scan::None, &stil)), ("wrong-scan", 14));
    for (old, new, expected) in [
        ("top.p.SI", "top.z.SI", ("scan-chain", 14)),
        (" ! ", " ", ("scan-chain", 14)),
        ("0000 10;", "0000 1;", ("wrong-row-length", 27)),
        ("XXH", "XXQ", ("bad-value", 21)),
        ("Macro setup", "Macro other", ("syntax", 25)),
        ("setup { W w;", "setup { Macro setup;", ("too-deep", 23)),
        ("\\r6 0", "\\r999999999999 0", ("too-large", 23)),
        ("\"a\"[1..0] In", "\"a\"[4000000000..0] In", ("too-large", 4)),
        ("Macro setup", "Goto start", ("unsupported", 25)),
        ("Pattern test {", "Pattern test { {", ("syntax", 24)),
    ] {
        assert_eq!(cause(grade(&design, Scan::Full, &stil.replace(old, new))), expected, "{new}");
    }
    assert_eq!(cause(grade(&sample("gates.bench"), Scan::Full, &stil)).0, "missing-column");
}
