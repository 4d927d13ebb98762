use super::circuit::{Circuit, INPUTS, rows};
use crate::support::{self, Random};
use faultlab::api::*;

/// A fault on a whole net, as the net and its value.
fn stem(name: &str) -> Option<(usize, bool)> {
    let (net, value) = name.strip_prefix('n')?.split_once(" /")?;
    Some((net.parse().ok()?, value == "1"))
}

fn dictionary(design: &Design, setup: &Setup, table: &str) -> FaultDictionary {
    let mut request = BuildDictionary::default();
    (request.setup, request.patterns) = (setup.clone(), Some(SourceFile::new("rows.pat", table)));
    design.run(request).unwrap()
}

#[test]
fn entries_and_essential_rows_are_those_of_plain_simulation() {
    for seed in 0..15 {
        let circuit = Circuit::random(seed);
        let design = circuit.design();
        let mut table = design.run(Generate::default()).unwrap().table;
        table += &format!("{}\n", table.lines().last().unwrap());
        let found = dictionary(&design, &Setup::default(), &table);
        for entry in &found.entries {
            let Some(fault) = stem(&entry.fault) else { continue };
            let mut expected = Vec::new();
            for (row, number) in rows(&table).into_iter().zip(1..) {
                let [good, bad] = [&[][..], &[fault]].map(|it| circuit.response(row, it));
                expected
                    .extend((0..3).filter(|&at| good[at] != bad[at]).map(|at| (number, at as u32)));
            }
            assert!(entry.rows.iter().copied().zip(entry.outputs.iter().copied()).eq(expected));
        }
        let lines: Vec<&str> = table.lines().filter(|line| !line.starts_with('#')).collect();
        let detected_without = |left_out: usize| {
            let kept = lines.iter().enumerate().filter(|it| it.0 != left_out);
            let mut grade = Grade::default();
            let text: String = kept.map(|(_, line)| format!("{line}\n")).collect();
            grade.patterns = Some(SourceFile::new("rows.pat", text));
            design.run(grade).unwrap().faults.detected
        };
        let all = detected_without(usize::MAX);
        let essential = (1..lines.len()).filter(|&row| detected_without(row) < all);
        assert!(essential.eq(found.essential_rows.iter().map(|&row| row as usize)), "seed {seed}");
    }
}

#[test]
fn faults_are_told_apart_just_when_some_row_can() {
    let mut equal = 0;
    for seed in 0..20 {
        let (circuit, mut random) = (Circuit::random(seed), Random(seed));
        let design = circuit.design();
        for _ in 0..12 {
            let faults = [(); 2].map(|()| (random.below(circuit.nets()), random.below(2) == 1));
            let differ =
                |row| circuit.response(row, &faults[..1]) != circuit.response(row, &faults[1..]);
            let mut request = TellApart::default();
            request.faults = faults.map(|(net, value)| format!("n{net} /{}", u8::from(value)));
            let found = design.run(request).unwrap();
            if (0..1 << INPUTS).any(differ) {
                assert!(differ(rows(&found.table)[0]), "seed {seed}, {faults:?}");
            } else {
                assert_eq!(found.verdict, Verdict::Untestable, "seed {seed}, {faults:?}");
                equal += 1;
            }
        }
    }
    assert!(equal > 0);
}

#[test]
fn without_scan_the_rows_are_one_sequence() {
    let design = support::load_text("d.bench", "INPUT(a)\nOUTPUT(q)\nq = DFF(a)\n");
    let mut setup = Setup::default();
    setup.scan = Scan::None;
    let found = dictionary(&design, &setup, "a\n1\n0\n0\n");
    let rows = |name: &str| &found.entries.iter().find(|it| it.fault == name).unwrap().rows;
    assert_eq!([rows("a /0"), rows("q /1")], [&[2], &[3]]);
    assert_eq!((found.indistinguishable.len(), found.essential_rows), (2, vec![2, 3]));
}
