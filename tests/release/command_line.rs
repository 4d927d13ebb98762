//! Each command's flags, exit status and JSON keys.

use super::{json, kept, support};
use serde::Deserialize;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;

#[test]
fn every_flag_is_taken_with_each_of_its_values() {
    let refusal = |arguments: &[&str]| {
        // The parser reads from the left, so it shows the help only if it has taken what stands
        // before.
        let output = support::faultlab(&kept(""), arguments.iter().chain(&["--help"]));
        (!output.status.success()).then(|| support::printed(&output))
    };
    assert!(
        refusal(&["atpg", "--absent"]).is_some()
            && refusal(&["atpg", "--effort", "huge"]).is_some()
    );

    for (command, usages) in json::<BTreeMap<String, Vec<String>>>("flags.json") {
        for usage in usages {
            let mut words: Vec<&str> = usage.split(' ').collect();
            for last in words.pop().unwrap().split('|') {
                let refusal = refusal(&[&[command.as_str()], &words[..], &[last]].concat());
                assert_eq!(refusal, None, "{command} {usage}");
            }
        }
    }
}

#[derive(Deserialize)]
struct Run {
    arguments: Vec<String>,
    status: i32,
    keys: Vec<String>,
    code: Option<String>,
}

/// Every path into `value`, such as `.ports[].name`, alone and with the type that is found there.
fn add_keys(value: &Value, path: &str, keys: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(items) => {
            items.iter().for_each(|item| add_keys(item, &format!("{path}[]"), keys));
            "array"
        }
        Value::Object(fields) => {
            fields.iter().for_each(|(key, field)| add_keys(field, &format!("{path}.{key}"), keys));
            "object"
        }
    };
    keys.extend([path.to_owned(), format!("{path}: {kind}")]);
}

#[test]
fn every_command_gives_its_status_and_its_json_keys() {
    let folder = tempfile::tempdir().unwrap();
    for path in fs::read_dir(kept(""))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
    {
        fs::copy(&path, folder.path().join(path.file_name().unwrap())).unwrap();
    }
    for Run { arguments, status, keys, code } in json::<Vec<Run>>("runs.json") {
        let output = support::faultlab(
            folder.path(),
            arguments.iter().map(String::as_str).chain(["--json"]),
        );
        assert_eq!(
            output.status.code(),
            Some(status),
            "{arguments:?}\n{}",
            support::printed(&output)
        );
        let mut result: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(result["problems"][0]["code"].as_str(), code.as_deref(), "{arguments:?}");
        if arguments.iter().any(|argument| argument == "out.json") {
            result["out.json"] =
                serde_json::from_slice(&fs::read(folder.path().join("out.json")).unwrap()).unwrap();
        }
        let mut found = BTreeSet::new();
        add_keys(&result, "", &mut found);
        let lost: Vec<_> = keys.iter().filter(|key| !found.contains(*key)).collect();
        assert!(lost.is_empty(), "{arguments:?} no longer gives {lost:?}");
    }
}
