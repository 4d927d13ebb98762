//! Seeded fuzzing of every reader, and of the VHDL elaborator. A damaged file may be refused or
//! read, but nothing may panic, a refusal must say where or what to do, and whatever is read must
//! survive being written and read again.
//!
//! `FUZZ_ROUNDS=100000 cargo test --test integration fuzz::` goes on for longer, and `FUZZ_SEED`
//! starts elsewhere.

mod cells;
mod exercises;
mod waveforms;

use crate::support::{self, Random};
use faultlab::api::*;

const PIECES: [&str; 30] = [
    "\n",
    "\r",
    " ",
    ",",
    ";",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "=",
    "|",
    "\\",
    "#",
    "*",
    "/",
    "\"",
    "'",
    ":",
    "0",
    "1",
    "-1",
    "999999999",
    "4294967296",
    "{0{a}}",
    "é",
    "\u{a0}",
    "\u{feff}",
    "\u{1f600}",
];

/// A few edits, to words and to lines, so that much of the file stays well formed.
fn damage(text: &str, random: &mut Random) -> String {
    let mut text = text.to_owned();
    for _ in 0..=random.below(3) {
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let mut parts: Vec<&str> = match random.below(4) {
            0 => text.split_inclusive('\n').collect(),
            _ => text
                .split_inclusive(|c| !is_word(c))
                .flat_map(|part| {
                    <[_; 2]>::from(part.split_at(part.trim_end_matches(|c| !is_word(c)).len()))
                })
                .collect(),
        };
        parts.retain(|part| !part.is_empty());
        parts.push("");
        let (here, there) = (random.below(parts.len()), random.below(parts.len()));
        match random.below(12) {
            0 => parts.truncate(here),
            1..=2 => parts[here] = "",
            3..=4 => parts.swap(here, there),
            5 => parts.insert(here, parts[there]),
            6..=7 => parts[here] = PIECES[random.below(PIECES.len())],
            _ => {
                let is_alike =
                    |part: &&&str| part.starts_with(is_word) == parts[here].starts_with(is_word);
                parts[here] = parts[there..].iter().find(is_alike).unwrap_or(&"");
            }
        }
        text = parts.concat();
    }
    text
}

/// Gives `check` damaged copies of `samples`. It must accept some of them, and refuse some.
fn fuzz(samples: &[String], check: impl Fn(&str) -> Result<(), Error>) {
    let setting =
        |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let (first, rounds, mut accepted) = (setting("FUZZ_SEED", 0), setting("FUZZ_ROUNDS", 600), 0);
    let mut failures = Vec::new();
    for seed in first..first + rounds {
        let mut random = Random(u64::wrapping_mul(seed, 0x9e37_79b9_7f4a_7c15));
        let text = damage(&samples[seed as usize % samples.len()], &mut random);
        let is_helpful = |problem: &Problem| problem.help.is_some() || problem.location.is_some();
        match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(&text))) {
            Ok(Ok(())) => accepted += 1,
            Ok(Err(error))
                if error
                    .problems
                    .iter()
                    .any(|p| p.severity == Severity::Error && is_helpful(p)) => {}
            Ok(Err(error)) => {
                failures.push(format!("seed {seed} was refused with only: {error}\n{text}"))
            }
            Err(_) => failures.push(format!("seed {seed} panicked:\n{text}")),
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!((1..rounds).contains(&accepted), "{accepted} of {rounds} were accepted");
}

fn sample(name: &str) -> String {
    support::read(&support::project("tests/formats/samples").join(name)).text
}

fn load(text: &str) -> Result<Design, Error> {
    Design::load(Source::new([SourceFile::new("fuzz", text)]))
}

fn export(design: &Design, table: &str, format: PatternFormat) -> String {
    let mut request = ExportPatterns::default();
    (request.patterns, request.format) = (Some(SourceFile::new("table", table)), format);
    design.run(request).unwrap_or_else(|error| panic!("{error}")).text
}

fn grade(design: &Design, patterns: &str) -> Result<TestReport, Error> {
    let mut request = Grade::default();
    request.patterns = Some(SourceFile::new("patterns", patterns));
    design.run(request)
}

fn check_design(text: &str) -> Result<(), Error> {
    let design = load(text)?;
    let summary = design.summary();
    if summary.gates > 2000 || summary.outputs.is_empty() {
        return Ok(());
    }
    for format in
        [NetlistFormat::Bench, NetlistFormat::Verilog, NetlistFormat::Blif, NetlistFormat::Vhdl]
    {
        let mut request = Convert::default();
        request.format = format;
        let written = design.run(request).unwrap().text;
        let copy = load(&written).unwrap_or_else(|error| panic!("{error}\n{written}"));
        // VHDL is synthesised, which may remove a flip-flop that nothing reads.
        assert!(
            format == NetlistFormat::Vhdl
                || copy.summary().flip_flops.len() == summary.flip_flops.len()
        );
    }
    let mut request = Generate::default();
    request.effort = Effort::Fast;
    let report = design.run(request).unwrap();
    for format in [PatternFormat::Table, PatternFormat::Test] {
        let written = export(&design, &report.table, format);
        let graded = grade(&design, &written).unwrap_or_else(|error| panic!("{error}\n{written}"));
        assert_eq!(
            (graded.faults.detected, graded.mismatches),
            (report.faults.detected, vec![]),
            "{written}"
        );
    }
    for format in [
        PatternFormat::VhdlTestbench,
        PatternFormat::VerilogTestbench,
        PatternFormat::Stil,
        PatternFormat::Vcd,
    ] {
        export(&design, &report.table, format);
    }
    Ok(())
}

#[test]
fn bench() {
    fuzz(&["gates.bench", "names.bench"].map(sample), check_design);
}

#[test]
fn blif() {
    let cells = ".model m\n.inputs c a r\n.outputs q y\n.subckt $_SDFFE_PN1P_ C=c D=y E=a Q=q \
                 R=r\n.subckt $_AOI3_ A=a B=p C=q Y=y\n.latch y p re c 2\n.end\n";
    fuzz(&[sample("covers.blif"), cells.into()], check_design);
}

fn case(name: &str) -> String {
    support::read(&support::project("tests/cases/files").join(name)).text
}

#[test]
fn course_netlists() {
    let names = ["isc/small.isc", "ckt-usc/small.ckt", "ckt-ntu/small.ckt", "gatech/small.txt"];
    names.into_iter().for_each(|name| fuzz(&[case(name)], check_design));
    fuzz(&["bench-lut/luts.bench", "bench-pseudo/cut.bench"].map(case), check_design);
}

#[test]
fn aiger() {
    let latches = "aag 4 1 2 2 1 1\n2\n4 8 1\n6 7\n4\n1\n9\n8 2 7\ni0 d\nl1 t\no0 q\nc\nend\n";
    fuzz(&[case("aiger/pair.aag"), latches.into()], check_design);
    let mut random = Random(2);
    for _ in 0..600 {
        let mut bytes = b"aig 5 2 1 1 2\n8 1\n11\n\x02\x03\x01\x04i0 a\no0 y\nc\n".to_vec();
        let at = random.below(bytes.len());
        bytes[at] = random.below(256) as u8;
        bytes.truncate(at + 1 + random.below(60));
        let _ = decode("fuzz", &bytes).and_then(|decoded| check_design(&decoded.file.text));
    }
}

#[test]
fn state_tables() {
    let named = ".i 2\n.o 2\n.ilb a b\n.ob y z\n0- s t 1-\n10 s * 01\n11 * s 00\n0- t u --\n";
    fuzz(&[case("kiss2/edge.kiss2"), named.into()], |text| {
        // Only the table can be at fault, and never the VHDL that is made from it.
        check_design(text).inspect_err(|error| assert!(!error.to_string().contains("fuzz.vhd")))
    });
}

#[test]
fn stil_and_course_patterns() {
    let design = load(&sample("chains.bench")).unwrap();
    let ours =
        export(&design, &design.run(Generate::default()).unwrap().table, PatternFormat::Stil);
    fuzz(&[sample("chains.stil"), ours], |text| grade(&design, text).map(drop));
    let design = load(&case("stil/c.bench")).unwrap();
    let rows = ["PI b PI a\n01 0\n1X\n", "T'01'\nT'11 0'\n", "a,1\nb,0\n"].map(String::from);
    let samples = [&rows[..], &["stil/c.stil", "csv-remarks/rows.csv"].map(case)].concat();
    fuzz(&samples, |text| grade(&design, text).map(drop));
}

#[test]
fn verilog() {
    let cells = "module m(CK, a, y);\ninput CK, a;\noutput y;\ndff f(CK, q, n);\nnor g(n, a, \
                 q);\nbuf (y, w, p);\n\\$_DFFSR_PPN_ h(.C(CK), .D(w), .Q(p), .R(a), \
                 .S(1'h0));\nendmodule\n";
    fuzz(&[sample("structure.v"), cells.into()], check_design);
}

#[test]
fn vhdl() {
    fuzz(&["counter.vhd", "features.vhd", "features.vhd"].map(sample), check_design);
}

#[test]
fn patterns() {
    let design = load(&sample("structure.v")).unwrap();
    let table = design
        .run(Generate::default())
        .unwrap()
        .table
        .lines()
        .take(4)
        .collect::<Vec<_>>()
        .join("\n");
    let csv = table
        .lines()
        .map(|row| row.split_whitespace().collect::<Vec<_>>().join(",") + "\n")
        .collect();
    fuzz(&[export(&design, &table, PatternFormat::Test), table, csv], |text| {
        grade(&design, text).map(drop)
    });
}

#[test]
fn fault_lists() {
    let design = load(&sample("gates.bench")).unwrap();
    let lists = [
        "* list\na /0 /1\nq->OUTPUT /1\nr->next /0\n",
        "a@0\nq 1\n# SA0 DT y (primary output)\n",
        "odd/I7 S-A-0\n= q/D S-A-1\nr/Q S-A-1\ny/O S-A-0\n",
    ];
    fuzz(&lists.map(String::from), |text| {
        let mut request = Grade::default();
        (request.random, request.setup.fault_list) = (8, Some(SourceFile::new("list", text)));
        design.run(request).map(drop)
    });
}

#[test]
fn any_bytes_are_refused_or_decoded_and_a_code_page_loses_none() {
    let mut random = Random(1);
    for _ in 0..20_000 {
        let byte = |random: &mut Random| {
            [0, 0xff, 0xfe, b'a', b' ', random.below(256) as u8][random.below(12).min(5)]
        };
        let bytes: Vec<u8> =
            (0..random.below(12)).map(|_| byte(&mut random)).chain([b'\n']).collect();
        let Ok(Decoded { file, charset, warnings, .. }) = decode("bytes", &bytes) else { continue };
        recognise(&file);
        if !warnings.is_empty() {
            assert_eq!(charset.encode(&file.text), bytes);
        }
    }
}
