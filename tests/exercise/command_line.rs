use super::{SUBTRACTOR_TEST, answered, coverage_exercise, link};
use crate::support::{self, faultlab, printed};
use faultlab::api::{Project, SourceFile};
use serde_json::{Value, json};
use std::fs;
use std::path::Path;

fn run(folder: &Path, arguments: &[&str]) -> Value {
    let output = faultlab(folder, arguments.iter().chain(&["--json"]));
    assert!(output.status.success(), "{}", printed(&output));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn a_folder_and_its_zip_give_the_same_table() {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, exercise) = (scratch.path(), coverage_exercise());
    let work = |name: &str, rows: &str| answered(&exercise, json!({"name": name, "rows": rows}));
    let files = [
        ("exercise.json", exercise.to_string()),
        ("class/ann/answer.json", work("Ann", SUBTRACTOR_TEST).to_string()),
        ("class/bob/onlinetext.html", link(&work("Bob", "a b bin\n0 0 0").to_string())),
        ("class/cy/cut.zip", "PK\x03\x04".to_owned()),
        ("class/dee/report.pdf", "%PDF-1.4".to_owned()),
        ("class/.DS_Store", "litter".to_owned()),
    ];
    for (name, text) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), text).unwrap();
    }
    let mut zip = support::tool("python3");
    zip.current_dir(folder).args(["-m", "zipfile", "-c", "class.zip", "class"]);
    assert!(zip.status().unwrap().success());
    for hand_ins in ["class", "class.zip"] {
        let marks = run(folder, &["mark", "exercise.json", hand_ins, "--csv", "marks.csv"]);
        let rows = marks["rows"].as_array().unwrap();
        let cells: Vec<_> = rows.iter().map(|row| json!([row["score"], row["status"]])).collect();
        let wanted =
            json!([[100, "right"], [46, "wrong"], [null, "unreadable"], [null, "unreadable"]]);
        assert_eq!(json!(cells), wanted);
        let csv = fs::read_to_string(folder.join("marks.csv")).unwrap();
        assert!(csv.starts_with("name,score,status,remark,hand_in\nAnn,100,right,"), "{csv}");
    }
    let links = [link(&exercise.to_string()), link(&work("Ann", SUBTRACTOR_TEST).to_string())];
    assert_eq!(run(folder, &["mark", &links[0], &links[1]])["rows"][0]["score"], 100);
    for refused in [&["missing"][..], &["class", "--csv", "class/ann/answer.json"]] {
        let output = faultlab(folder, ["mark", "exercise.json"].iter().chain(refused));
        assert_eq!(output.status.code(), Some(2), "{}", printed(&output));
    }
}

#[test]
fn the_links_of_the_release_open() {
    let page = support::read(&support::project("tests/release/kept/page.json")).text;
    let page: Value = serde_json::from_str(&page).unwrap();
    let links = page["links"].as_array().unwrap();
    assert!(!links.is_empty());
    for link in links {
        let file = SourceFile::new("link", link["fragment"].as_str().unwrap());
        let files = Project::read(&file).unwrap().source().files;
        let line = link["shown"]["firstLine"].as_str().unwrap();
        assert!(files.iter().any(|file| file.text.starts_with(line)), "{line}");
    }
}

#[test]
fn a_link_or_a_project_file_stands_for_its_files_and_options() {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, timer) = (scratch.path(), support::project("examples/timer.vhd"));
    let state = json!({
        "design": {"generics": [{"name": "WIDTH", "value": "2"}]},
        "setup": {"model": "mutation", "scan": "none", "seed": 7},
    });
    let project = json!({"faultlab": 1, "files": [support::read(&timer)], "state": state});
    fs::write(folder.join("timer.json"), project.to_string()).unwrap();
    fs::write(folder.join("link.txt"), link(&project.to_string()) + "\n").unwrap();
    fs::copy(&timer, folder.join("timer.vhd")).unwrap();
    let atpg = |words: &str| {
        let report = run(folder, &format!("atpg {words}").split(' ').collect::<Vec<_>>());
        json!([report["faults"], report["patterns"]])
    };
    let wanted = atpg("timer.vhd --generic WIDTH=2 --model mutation --scan none --seed 7");
    for input in ["timer.json", "link.txt", &link(&project.to_string())] {
        assert_eq!(atpg(input), wanted);
    }
    assert_eq!(
        atpg("timer.json --model stuck-at --generic width=3"),
        atpg("timer.vhd --generic WIDTH=3 --scan none --seed 7")
    );
    let cut = faultlab(folder, ["check", &link(&project.to_string())[..200]]);
    assert!(cut.status.code() == Some(2) && printed(&cut).contains("cut off"));
}

#[test]
fn a_hand_in_gives_its_rows_as_patterns() {
    let work = link(&answered(&coverage_exercise(), json!({"rows": SUBTRACTOR_TEST})).to_string());
    let graded = run(Path::new("."), &["grade", &work, "--patterns", &work]);
    assert_eq!((&graded["faults"]["detected"], &graded["patterns"]), (&json!(26), &json!(5)));
}
