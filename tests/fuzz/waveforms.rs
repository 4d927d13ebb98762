//! Waveforms, of a design with a clock, one with two, and one without.

use super::fuzz;
use crate::recording::read_with;
use crate::support;
use faultlab::api::*;

const TWO_CLOCKS: &str =
    "entity two is port (a, b : in bit; d : in bit_vector(0 to 1); q : out bit); end;
architecture x of two is signal s : bit; begin
  s <= d(0) xor d(1) when a'event and a = '1';
  q <= s when b'event and b = '1';
end;";

#[test]
fn waveforms() {
    let examples = ["timer.vhd", "adder.bench"]
        .map(|it| support::load(&support::project("examples").join(it)));
    for design in examples.into_iter().chain([support::load_text("two.vhd", TWO_CLOCKS)]) {
        let mut simulate = Simulate::default();
        simulate.random = 12;
        let mut export = ExportPatterns::default();
        export.patterns = Some(SourceFile::new("rows", design.run(simulate).unwrap().table));
        (export.setup.scan, export.format) = (Scan::None, PatternFormat::Vcd);
        fuzz(&[design.run(export).unwrap().text], |text| {
            let recording = read_with(&design, text, RecordingOptions::default())?;
            let (rows, table) = (recording.rows, recording.table(&design).unwrap());
            let mut request = GradeTestbench::default();
            (request.patterns, request.is_recorded) = (Some(SourceFile::new("rows", table)), true);
            let graded = design.run(request).unwrap().report;
            assert_eq!((graded.patterns, graded.mismatches), (rows, recording.mismatches));
            Ok(())
        });
    }
}
