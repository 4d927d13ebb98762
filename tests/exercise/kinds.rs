use super::{SUBTRACTOR_TEST, coverage_exercise, design, exercise, hand_in};
use super::{mark, mark_answers, priority_exercise};
use crate::support::{self, Random};
use faultlab::api::*;
use serde_json::{Value, json};

fn scores(exercise: &Value, answers: impl IntoIterator<Item = Value>) -> Vec<u32> {
    mark_answers(exercise, answers).iter().map(|row| row.score.unwrap()).collect()
}

fn table(header: &str, rows: impl IntoIterator<Item = usize>) -> String {
    let width = header.split(' ').count();
    let row = |number| format!("{number:0width$b}").chars().flat_map(|bit| [bit, ' ']).collect();
    [header.to_owned()].into_iter().chain(rows.into_iter().map(row)).collect::<Vec<_>>().join("\n")
}

/// The pump's output, with a net stuck, written here without the engine.
fn pump(row: usize, stuck: Option<(&str, bool)>) -> bool {
    let net = |name, value| stuck.filter(|it| it.0 == name).map_or(value, |it| it.1);
    let (manual, switch, low) =
        (net("manual", row & 4 > 0), net("switch", row & 2 > 0), net("low", row & 1 > 0));
    let by_level = net("by_level", net("auto", !manual) && low);
    net("pump", net("by_hand", manual && switch) || by_level || net("agreed", switch && low))
}

fn pump_faults() -> impl Iterator<Item = (String, Option<(&'static str, bool)>)> {
    let nets = ["manual", "switch", "low", "auto", "by_hand", "by_level", "agreed", "pump"];
    let faults = nets.into_iter().flat_map(|net| [(net, false), (net, true)]);
    faults.map(|(net, value)| (format!("{net} /{}", u8::from(value)), Some((net, value))))
}

#[test]
fn every_row_and_claim_for_every_fault_is_marked_as_exhaustive_search_says() {
    for (name, fault) in pump_faults() {
        let goal = json!({"fault": name, "rows": 1});
        let rows = (0..8).map(|row| json!({"rows": table("manual switch low", [row])}));
        let all_at_once = json!({"rows": table("manual switch low", 0..8)});
        let mut right: Vec<bool> = (0..8).map(|row| pump(row, None) != pump(row, fault)).collect();
        right.extend([!right.contains(&true), false, false]);
        let answers = rows.chain([json!({"noTest": true}), all_at_once, json!({})]);
        let wanted: Vec<u32> = right.iter().map(|&right| 100 * u32::from(right)).collect();
        assert_eq!(scores(&exercise("pump.bench", "find-test", json!({}), goal), answers), wanted);
    }
}

#[test]
fn a_delay_test_is_a_pair_in_the_right_order() {
    let goal = json!({"fault": "intruder /rise", "rows": 2});
    let exercise = exercise("alarm.bench", "find-test", json!({"model": "transition"}), goal);
    let pairs = (0..256).map(|pair| [pair / 16, pair % 16]);
    let intruder = |row: usize| row & 12 > 0 && row & 2 > 0;
    let is_test =
        |[first, second]: [usize; 2]| !intruder(first) && intruder(second) && second & 1 == 0;
    let answers = pairs.clone().map(|pair| json!({"rows": table("door window armed panic", pair)}));
    let wanted: Vec<u32> = pairs.map(|pair| 100 * u32::from(is_test(pair))).collect();
    assert_eq!(scores(&exercise, answers), wanted);
}

#[test]
fn rows_must_hold_what_the_options_hold() {
    let setup = json!({"set": [{"name": "door", "value": "0"}]});
    let exercise =
        exercise("alarm.bench", "find-test", setup, json!({"fault": "opened /0", "rows": 1}));
    let answers =
        [0b1010, 0b0110].map(|row| json!({"rows": table("door window armed panic", [row])}));
    let rows = mark_answers(&exercise, answers);
    assert_eq!(rows[0].remark, "Row 1 changes door, which must stay 0.");
    assert_eq!(rows[1].score, Some(100));
}

#[test]
fn coverage_is_what_the_reference_simulator_counts_in_the_allowed_rows() {
    let mut random = Random(3);
    let drawn: Vec<Vec<usize>> =
        (1..=8).map(|rows| (0..rows).map(|_| random.below(8)).collect()).collect();
    let answers = drawn.iter().map(|rows| json!({"rows": table("a b bin", rows.clone())}));
    for (rows, score) in drawn.iter().zip(scores(&coverage_exercise(), answers)) {
        let allowed = table("a b bin", rows.iter().copied().take(5));
        let counted = support::refsim(&design("subtractor.bench"), &allowed, &[]);
        let [detected, total] = ["detected", "total"].map(|key| counted[key].as_u64().unwrap());
        assert_eq!(u64::from(score), 100 * detected / total, "{allowed}");
    }
    assert_eq!(scores(&coverage_exercise(), [json!({"rows": SUBTRACTOR_TEST})]), [100]);
}

fn naming(student: &str, fault: &str) -> Value {
    json!({"name": student, "values": [{"name": "fault", "value": fault}]})
}

#[test]
fn any_fault_with_the_devices_responses_is_right_and_no_other() {
    let responses = |fault| (0..8).map(|row| pump(row, fault)).collect::<Vec<_>>();
    let rows = table("manual switch low", 0..8);
    for (_, hidden) in pump_faults().filter(|&(_, fault)| responses(fault) != responses(None)) {
        let outputs = responses(hidden).into_iter().map(|bit| u8::from(bit).to_string());
        let lines = rows.lines().zip(["pump".to_owned()].into_iter().chain(outputs));
        let observed: String =
            lines.map(|(inputs, output)| format!("{inputs} | {output}\n")).collect();
        let goal = json!({"rows": rows, "observed": observed});
        let wanted =
            pump_faults().map(|(_, it)| 100 * u32::from(responses(it) == responses(hidden)));
        let answers = pump_faults().map(|(name, _)| naming("", &name));
        let exercise = exercise("pump.bench", "name-fault", json!({}), goal);
        assert_eq!(scores(&exercise, answers), wanted.collect::<Vec<_>>());
    }
}

#[test]
fn a_name_draws_one_device_however_it_is_typed() {
    let goal = json!({"rows": table("a1 a0 b1 b0", 0..16)});
    let exercise = exercise("multiplier.bench", "name-fault", json!({}), goal);
    let faults =
        support::load(&design("multiplier.bench")).run(ListFaults::default()).unwrap().names;
    let right = |student: &str| {
        let scores = scores(&exercise, faults.iter().map(|fault| naming(student, fault)));
        let right = faults.iter().zip(scores).filter(|(_, score)| *score == 100);
        right.map(|(fault, _)| fault.as_str()).collect::<Vec<_>>()
    };
    assert_eq!(right("Éva Novák"), right("  éva   NOVÁK "));
    assert_eq!(right(""), [""; 0]);
    // Hand-ins of any age are marked by this draw.
    assert_eq!([right("Éva Novák"), right("Ann")], [["a0->m01 /1"]; 2]);
    let mut drawn: Vec<_> = (0..30).map(|number| right(&format!("Student {number}"))).collect();
    assert!(drawn.iter().all(|right| !right.is_empty()));
    drawn.sort();
    drawn.dedup();
    assert!(drawn.len() >= 15, "{drawn:?}");
}

const MUTANTS: [&str; 4] = [
    "line 21: drop cars",
    "line 22: < becomes <=",
    "line 24: > becomes >=",
    "line 25: - becomes +",
];

#[test]
fn a_mutant_is_caught_just_when_it_fails_the_rows_in_ghdl() {
    let good = support::load(&design("car_park.vhd"));
    let mut random = Random(5);
    let mut rows = |count| {
        table("reset arrive depart", (0..count).map(|_| random.pick(&[1, 2, 2, 2, 2, 3, 4])))
    };
    let (tables, mut outcomes) = ([rows(3), rows(30)], Vec::new());
    for mutant in MUTANTS {
        let mut inject = Inject::default();
        inject.fault = mutant.to_owned();
        let faulty = good.run(inject).unwrap().file.text;
        let goal = json!({"mutants": [mutant], "rows": 30, "expects": false});
        let setup = json!({"model": "mutation", "scan": "none"});
        let exercise = exercise("car_park.vhd", "catch-mutants", setup, goal);
        for table in &tables {
            let mut export = ExportPatterns::default();
            export.patterns = Some(SourceFile::new("rows", table));
            (export.format, export.setup.scan) = (PatternFormat::VhdlTestbench, Scan::None);
            let testbench = good.run(export).unwrap().text;
            let fails =
                !support::ghdl(&[&faulty, &testbench], "car_park_tb", "08").status.success();
            assert_eq!(scores(&exercise, [json!({"rows": table})]), [100 * u32::from(fails)]);
            outcomes.push(fails);
        }
    }
    assert!(outcomes.contains(&true) && outcomes.contains(&false));
}

#[test]
fn a_test_that_checks_catches_only_what_it_expects() {
    let mutants = ["line 18: < becomes <=", "line 21: > becomes >="];
    let goal = json!({"mutants": mutants, "rows": 4, "expects": true});
    let exercise = exercise("limiter.vhd", "catch-mutants", json!({"model": "mutation"}), goal);
    let answers = [
        "level | limited clipped\n0011 | 0011 0\n1100 | 1100 0",
        "level | limited clipped\n0011 | 0011 0\n1100 | 1100 X",
        "level | limited clipped\n0011 | 0011 0\n1100 | 1101 0",
        "level\n0011\n1100",
    ];
    assert_eq!(scores(&exercise, answers.map(|rows| json!({"rows": rows}))), [100, 50, 0, 0]);
}

#[test]
fn written_vhdl_is_right_just_when_it_passes_every_row_in_ghdl() {
    let text = support::read(&design("priority.vhd")).text;
    let edits = [
        ("", ""),
        (
            "'0' when request = \"0000\" else '1'",
            "request(0) or request(1) or request(2) or request(3)",
        ),
        ("request(2) = '1'", "request(3 downto 2) = \"01\""),
        ("request(2) = '1'", "request(2 downto 1) = \"10\""),
        ("request = \"0000\"", "request(3 downto 1) = \"000\""),
        ("\"00\";", "\"XX\";"),
        ("busy <= ", "assert false severity failure; busy <= '1'; -- "),
    ];
    let mut export = ExportPatterns::default();
    let rows: String = (0..16).map(|row| format!("{row:04b}\n")).collect();
    export.patterns = Some(SourceFile::new("rows", format!("request\n{rows}")));
    export.format = PatternFormat::VhdlTestbench;
    let testbench = support::load(&design("priority.vhd")).run(export).unwrap().text;
    let mut right = 0;
    for (old, new) in edits {
        let (mut work, edited) = (priority_exercise(), text.replacen(old, new, 1));
        let passes = support::ghdl(&[&edited, &testbench], "priority_tb", "08").status.success();
        work["files"][0]["text"] = json!(edited);
        let row = mark(&priority_exercise(), vec![hand_in("it", work)]).rows.remove(0);
        assert_eq!(row.status, if passes { Standing::Right } else { Standing::Wrong }, "{row:?}");
        right += usize::from(passes);
    }
    assert_eq!(right, 3);
}

#[test]
fn other_ports_a_syntax_error_and_a_netlist_are_wrong_answers() {
    let text = support::read(&design("priority.vhd")).text;
    let answers = [
        (text.replace("busy", "active"), "busy"),
        (text.replace("end entity;", "end entity"), "of priority.vhd"),
        ("INPUT(a)\nOUTPUT(a)\n".to_owned(), ""),
    ];
    for (edited, words) in answers {
        let mut work = priority_exercise();
        work["files"][0]["text"] = json!(edited);
        let row = mark(&priority_exercise(), vec![hand_in("it", work)]).rows.remove(0);
        assert!(row.score == Some(0) && row.remark.contains(words), "{row:?}");
    }
}
