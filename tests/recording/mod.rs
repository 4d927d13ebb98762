//! Grading the waveforms that GHDL and Icarus Verilog write, and topping them up.

mod reader;
mod simulators;
mod top_up;

use crate::support;
use faultlab::api::*;

/// The waveform of `top`, of which `files` are the design and the testbench.
fn ghdl(files: &[&str], top: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("all.vhd"), files.join("\n")).unwrap();
    for arguments in
        [&["-a", "--std=08", "all.vhd"][..], &["--elab-run", "--std=08", top, "--vcd=w.vcd"]]
    {
        let output =
            support::tool("ghdl").current_dir(folder.path()).args(arguments).output().unwrap();
        assert!(output.status.success(), "{}", support::printed(&output));
    }
    support::read(&folder.path().join("w.vcd")).text
}

pub fn read_with(
    design: &Design,
    vcd: &str,
    options: RecordingOptions,
) -> Result<Recording, Error> {
    let mut reader = RecordingReader::new(design, "w.vcd", options);
    vcd.as_bytes().chunks(7).try_for_each(|piece| reader.feed(piece))?;
    reader.finish()
}

fn read(design: &Design, vcd: &str) -> Recording {
    read_with(design, vcd, RecordingOptions::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// The inputs of each row, joined by commas.
fn inputs(design: &Design, recording: &Recording) -> String {
    let table = recording.table(design).unwrap();
    let rows = table.lines().skip(1).map(|row| row.split('|').next().unwrap().replace(' ', ""));
    rows.collect::<Vec<_>>().join(",")
}

fn setup(model: Model) -> Setup {
    let mut setup = Setup::default();
    (setup.model, setup.scan) = (model, Scan::None);
    setup
}

fn random_table(design: &Design, rows: usize) -> String {
    let mut request = Simulate::default();
    request.random = rows;
    design.run(request).unwrap().table
}

fn export(design: &Design, table: &str, format: PatternFormat) -> String {
    let mut request = ExportPatterns::default();
    (request.setup, request.format) = (setup(Model::StuckAt), format);
    request.patterns = Some(SourceFile::new("t.pat", table));
    design.run(request).unwrap().text
}

fn grade_table(design: &Design, table: &str, model: Model) -> TestReport {
    let mut request = Grade::default();
    (request.setup, request.patterns) = (setup(model), Some(SourceFile::new("t.pat", table)));
    design.run(request).unwrap()
}

fn grade(design: &Design, recording: &Recording, model: Model, top_up: bool) -> TestbenchReport {
    let mut request = GradeTestbench::default();
    (request.setup.model, request.recording) = (model, Some(recording.clone()));
    (request.top_up, request.effort) = (top_up, Effort::Fast);
    design.run(request).unwrap()
}
