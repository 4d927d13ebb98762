//! Comparing two designs, against ABC, GHDL and exhaustive search.

mod command_line;
mod netlists;
mod random;
mod vhdl;

use crate::support;
use faultlab::api::*;
use std::path::Path;

fn compare_with(
    first: &SourceFile,
    second: &SourceFile,
    choose: impl FnOnce(&mut Compare),
) -> Result<Equivalence, Error> {
    let mut request = Compare::default();
    (request.with, request.effort) = (Source::new([second.clone()]), Effort::Fast);
    choose(&mut request);
    support::load_text(&first.name, &first.text).run(request)
}

fn compare(first: &SourceFile, second: &SourceFile) -> Equivalence {
    compare_with(first, second, |_| ()).unwrap_or_else(|error| panic!("{error}"))
}

fn converted(file: &SourceFile, format: NetlistFormat, name: &str) -> SourceFile {
    let mut request = Convert::default();
    request.format = format;
    SourceFile::new(name, support::load_text(&file.name, &file.text).run(request).unwrap().text)
}

/// The rows of `table` in which the design does not give the expected outputs.
fn failing_rows(file: &SourceFile, table: &str) -> Vec<usize> {
    let mut request = Simulate::default();
    (request.patterns, request.init) =
        (Some(SourceFile::new("t.pat", table)), Some(Init::Declared));
    let simulation = support::load_text(&file.name, &file.text).run(request).unwrap();
    let mut rows: Vec<usize> = simulation.mismatches.iter().map(|it| it.row).collect();
    rows.dedup();
    rows
}

/// Runs ABC's `script` in `folder`, and gives what it prints.
fn abc(folder: &Path, script: &str) -> String {
    std::fs::write(folder.join("script"), script).unwrap();
    let mut abc = support::tool("berkeley-abc");
    support::printed(&abc.current_dir(folder).args(["-f", "script"]).output().unwrap())
}
