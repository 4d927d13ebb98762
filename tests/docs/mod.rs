//! Runs the manual: every `sh` block that calls `faultlab`, page by page, in a scratch copy of the
//! project.
#![cfg(unix)]

use crate::support;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Lines that build or install are left to the project's own scripts, and the program is the one
/// under test.
const BUILD_COMMANDS: [&str; 5] = ["cargo ", "npm ", "git clone", "scripts/", "./scripts/"];
const OUTSIDE_TOOLS: [&str; 7] =
    ["ghdl", "iverilog", "vvp", "yosys", "berkeley-abc", "cadical", "python3"];

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(support::project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut pages: Vec<PathBuf> =
        docs.chain(["README.md", "CONTRIBUTING.md"].map(support::project)).collect();
    pages.retain(|page| {
        page.is_file() && page.extension().is_some_and(|extension| extension == "md")
    });
    pages.sort();
    pages
}

fn runs(script: &str, program: &str) -> bool {
    script
        .split(['\n', '|', '&', ';'])
        .any(|command| command.split_whitespace().next() == Some(program))
}

/// The blocks of `page` that call `faultlab`.
fn scripts(page: &str) -> Vec<String> {
    let blocks = page.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
    let script = |block: &str| {
        let lines = block.lines().filter(|line| {
            !BUILD_COMMANDS.iter().any(|start| line.trim_start().starts_with(start))
        });
        lines
            .collect::<Vec<_>>()
            .join("\n")
            .replace("./target/release/", "")
            .replace("target/release/", "")
    };
    blocks.map(script).filter(|script| runs(script, "faultlab")).collect()
}

#[test]
fn every_command_in_the_manual_works() {
    let programs = Path::new(env!("CARGO_BIN_EXE_faultlab")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let (mut count, mut failures) = (0, Vec::new());
    for page in pages() {
        let scratch = tempfile::tempdir().unwrap();
        assert!(
            Command::new("cp")
                .arg("-R")
                .arg(support::project("examples"))
                .arg(scratch.path())
                .status()
                .unwrap()
                .success()
        );
        for script in scripts(&fs::read_to_string(&page).unwrap()) {
            for tool in OUTSIDE_TOOLS.iter().filter(|tool| runs(&script, tool)) {
                support::tool(tool);
            }
            let mut shell = Command::new("sh");
            shell
                .args(["-e", "-c", &script])
                .current_dir(scratch.path())
                .env("PATH", &path)
                .env("HOME", scratch.path());
            let output = shell.output().unwrap();
            count += 1;
            if !output.status.success() {
                failures.push(format!(
                    "{}:\n{script}\n{}",
                    page.display(),
                    String::from_utf8_lossy(&output.stderr)
                ));
            }
        }
    }
    assert!(count > 0 && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let exists = target.contains("://") || page.parent().unwrap().join(target).exists();
            assert!(exists, "{} links to {target}", page.display());
        }
    }
}
