//! Delay tests of VHDL designs, and their testbenches in GHDL.

use super::*;
use faultlab::api::{ExportPatterns, PatternFormat};

/// The outputs count up from an odd index, and one of them is unknown for one input value.
const DECODER: &str = "library ieee; use ieee.std_logic_1164.all;
entity decoder is port (sel : in std_logic_vector(1 downto 0); en : in std_logic; y : out \
                       std_logic_vector(3 to 5)); end;
architecture rtl of decoder is begin
  with sel select y <= en & \"00\" when \"00\", '0' & en & '1' when \"01\", \"10\" & not en when \
                       \"10\", \"0X0\" when others;
end;";

#[test]
fn testbenches_of_vector_pairs_pass_in_ghdl() {
    let timer = support::read(&support::project("examples/alarm_clock.vhd")).text;
    for (top, text) in [("alarm_clock", &*timer), ("decoder", DECODER)] {
        let design = support::load_text("design.vhd", text);
        for model in [Model::Transition, Model::Path, Model::IoDelay] {
            let report = generate(&design, &setup(model)).unwrap();
            // Only the decoder's unknown output leaves faults undecided.
            let limited: usize = report.caveats.iter().map(|caveat| caveat.faults).sum();
            assert!(report.faults.detected > 0 && report.faults.undecided == limited);
            assert_eq!(limited > 0, top == "decoder");
            assert_eq!(
                grade(&design, &setup(model), &report.table).unwrap().first_rows,
                report.first_rows
            );
            for (fault, &verdict) in report.list.names.iter().zip(&report.verdicts) {
                assert_eq!(
                    explain(&design, &setup(model), fault).unwrap().verdict,
                    verdict,
                    "{fault}"
                );
            }
            let mut request = ExportPatterns::default();
            (request.setup, request.format) = (setup(model), PatternFormat::VhdlTestbench);
            request.patterns = Some(SourceFile::new("pairs.pat", report.table));
            let testbench = design.run(request).unwrap().text;
            let run = support::ghdl(&[text, &testbench], &format!("{top}_tb"), "08");
            assert!(run.status.success(), "{top}, {model:?}: {}", support::printed(&run));
        }
    }
}

#[test]
fn bits_are_named_by_their_declared_indices() {
    let report =
        generate(&support::load_text("decoder.vhd", DECODER), &setup(Model::IoDelay)).unwrap();
    assert_eq!(kind_of(&report, "en /rise -> y[3] /rise").0, "single-input-change");
    assert_eq!(kind_of(&report, "en /rise -> y[3] /fall").0, "");
    assert_eq!(kind_of(&report, "en /rise -> y[5] /fall").0, "single-input-change");
}
