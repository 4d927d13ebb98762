use super::{SUBTRACTOR_TEST, answered, coverage_exercise, exercise, hand_in, link, mark};
use faultlab::api::{self, SourceFile, Standing};
use serde_json::{Value, json};

fn solved(name: &str) -> Value {
    answered(&coverage_exercise(), json!({"name": name, "rows": SUBTRACTOR_TEST}))
}

#[test]
fn a_cut_foreign_or_altered_hand_in_gets_its_own_row_among_two_hundred() {
    let mut links: Vec<String> =
        (0..200).map(|number| link(&solved(&format!("Student {number}")).to_string())).collect();
    let mut change = |at: usize, edit: &dyn Fn(&mut Value)| {
        let mut work = solved(&format!("Student {at}"));
        edit(&mut work);
        links[at] = link(&work.to_string());
    };
    change(3, &|work| work["state"]["exercise"]["id"] = json!("week/2"));
    change(4, &|work| work["state"] = json!({}));
    change(5, &|work| {
        work["state"]["exercise"]["goal"]["percent"] = json!(1);
        work["state"]["answer"]["rows"] = json!("a b bin\n0 0 0");
    });
    change(6, &|work| work["files"][0]["text"] = json!("INPUT(a)\nOUTPUT(a)"));
    change(7, &|work| work["state"]["exercise"]["views"] = json!(["+solver"]));
    change(8, &|work| work["state"]["exercise"]["setup"] = json!({"observe": ["d"]}));
    change(9, &|work| work["state"]["answer"]["rows"] = json!("a b bin\n0 2 0"));
    change(10, &|work| work["state"]["exercise"]["task"] = json!("An earlier wording."));
    links[1].truncate(300);
    links[2] = "https://example.org/lab/".into();

    let rows = mark(&coverage_exercise(), vec![hand_in("links.txt", links.join("\n"))]).rows;
    assert_eq!(rows.len(), 200);
    let wanted = [
        (Standing::Unreadable, None, "cut off"),
        (Standing::Unreadable, None, "cut off"),
        (Standing::Foreign, None, "another exercise"),
        (Standing::Foreign, None, "no exercise"),
        (Standing::Altered, Some(46), "the goal"),
        (Standing::Altered, Some(100), "the design"),
        (Standing::Altered, Some(100), "the allowed views"),
        (Standing::Altered, Some(100), "the options"),
        (Standing::Wrong, Some(0), "line 2 of the rows"),
    ];
    for (row, (status, score, words)) in rows[1..].iter().zip(wanted) {
        assert_eq!((row.status, row.score), (status, score), "{row:?}");
        assert!(row.remark.contains(words), "{row:?}");
    }
    assert_eq!(rows[1].name, "links.txt, line 2");
    assert!(rows[10..].iter().all(|row| (row.status, row.score) == (Standing::Right, Some(100))));
    assert_eq!(rows[199].name, "Student 199");
}

#[test]
fn links_are_found_as_people_send_them() {
    let address = link(&solved("Ann").to_string());
    let forms = [
        format!("Dear all,\nmy answer is at {address}.\nAnn"),
        format!("<p><a href=\"{address}\">{address}</a></p>"),
        format!("[InternetShortcut]\r\nURL={address}\r\n"),
        format!("https://filter.example/?url={}&data=1", address.replace('#', "%23")),
        address.split('#').nth(1).unwrap().to_owned(),
        format!("\u{feff}{:#}", solved("Ann")),
    ];
    let rows = mark(&coverage_exercise(), forms.iter().map(|it| hand_in("it", it)).collect()).rows;
    assert_eq!(rows.iter().map(|row| row.score).collect::<Vec<_>>(), [Some(100); 6]);
    assert!(rows[0].remark.ends_with("6 hand-ins have this name."));
}

#[test]
fn a_link_that_is_too_new_or_too_large_says_so() {
    let large = link(&format!("[{}0]", "0,".repeat(1_500_000)));
    let texts =
        [&large, "https://example.org/#v2.abcd", "{\"faultlab\": 2}", "", "{\"faultlab\": 1"];
    let rows = mark(&coverage_exercise(), texts.iter().map(|it| hand_in("it", it)).collect()).rows;
    for (row, words) in rows.iter().zip(["2 MB", "newer", "newer", "holds no", "cut off"]) {
        assert!(row.status == Standing::Unreadable && row.remark.contains(words), "{row:?}");
    }
    assert_eq!(rows.len(), 5);
}

#[test]
fn names_stay_text_in_the_csv() {
    let names = ["=1+1", "@SUM(A1)", "007", "3-11", "O\"Neil, Pat\nx", "Žofia"];
    let csv = mark(&coverage_exercise(), names.map(|name| hand_in("it", solved(name))).into()).csv;
    let mut reader = csv::Reader::from_reader(csv.strip_prefix('\u{feff}').unwrap().as_bytes());
    let cells: Vec<String> = reader.records().map(|row| row.unwrap()[0].to_owned()).collect();
    assert_eq!(cells, ["'=1+1", "'@SUM(A1)", "'007", "'3-11", "O\"Neil, Pat x", "Žofia"]);
}

#[test]
fn a_bad_exercise_is_refused_and_not_blamed_on_the_students() {
    let finding = |goal| exercise("pump.bench", "find-test", json!({}), goal);
    let bad = [
        (finding(json!({"fault": "gone /0", "rows": 1})), "unknown-fault"),
        (finding(json!({"fault": "low /0"})), "bad-exercise"),
        (exercise("pump.bench", "sing", json!({}), json!({})), "bad-exercise"),
        (exercise("pump.bench", "", json!({}), json!({})), "no-exercise"),
        (json!("nothing"), "bad-link"),
    ];
    for (exercise, code) in bad {
        let file = SourceFile::new("exercise", exercise.to_string());
        let error = api::mark(file, vec![hand_in("it", solved("Ann"))]).unwrap_err();
        assert_eq!(error.problems[0].code, code);
    }
}
