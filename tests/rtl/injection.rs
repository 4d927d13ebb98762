//! GHDL must pass a test on the design, and fail it on the injected source of each fault that we
//! call detected.

use super::{MODELS, explain, generate, inject, setup, support};
use faultlab::api::{
    Design, ExportPatterns, Lift, ListFaults, ListOperators, Model, PatternFormat, Scan, Setup,
    SourceFile, Verdict,
};

/// GHDL takes a while to start, so of a long list only every few faults are tried.
const MOST_TRIED: usize = 25;

struct Trial {
    source: SourceFile,
    design: Design,
}

impl Trial {
    fn new(path: &str) -> Self {
        Self {
            source: support::read(&support::project(path)),
            design: support::load(&support::project(path)),
        }
    }

    fn passes(&self, text: &str, setup: &Setup, table: &str) -> bool {
        let mut request = ExportPatterns::default();
        (request.setup, request.format) = (setup.clone(), PatternFormat::VhdlTestbench);
        request.patterns = Some(SourceFile::new("test.pat", table));
        let (testbench, top) =
            (self.design.run(request).unwrap().text, format!("{}_tb", self.design.summary().name));
        support::ghdl(&[text, &testbench], &top, "93").status.success()
    }

    fn check(&self, setup: &Setup, table: &str, faults: &[(&String, &Verdict)]) {
        let passes = self.passes(&self.source.text, setup, table);
        assert!(passes, "{}", self.source.name);
        for &(fault, &verdict) in faults.iter().filter(|it| *it.1 != Verdict::Undecided) {
            let faulty = inject(&self.design, fault);
            assert_eq!(
                self.passes(&faulty, setup, table),
                verdict == Verdict::Untestable,
                "{fault}\n{faulty}"
            );
        }
    }
}

#[test]
fn ghdl_agrees_with_the_verdicts() {
    for path in ["examples/checkout.vhd", "examples/timer.vhd", "tests/rtl/designs/forms.vhd"] {
        let trial = Trial::new(path);
        for setup in MODELS.map(|model| setup(model, Scan::None)) {
            let report = generate(&trial.design, &setup);
            let faults = report
                .list
                .names
                .iter()
                .zip(&report.verdicts)
                .step_by(report.faults.total.div_ceil(MOST_TRIED));
            trial.check(&setup, &report.table, &faults.collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_stuck_bit_drives_a_floating_line() {
    let (trial, setup) =
        (Trial::new("tests/rtl/designs/strengths.vhd"), setup(Model::RtlBit, Scan::None));
    let report = generate(&trial.design, &setup);
    let detected: Vec<_> = report
        .list
        .names
        .iter()
        .zip(&report.verdicts)
        .filter(|it| *it.1 == Verdict::Detected)
        .collect();
    assert!(detected.iter().any(|fault| fault.0 == "line 14: high /0"));
    trial.check(&setup, &report.table, &detected);
}

#[test]
fn ghdl_sees_functional_faults() {
    let (trial, setup) =
        (Trial::new("tests/rtl/designs/forms.vhd"), setup(Model::StuckAt, Scan::None));
    for operator in trial.design.run(ListOperators::default()).unwrap().operators {
        let mut request = Lift::default();
        (request.setup, request.operator) = (setup.clone(), operator.name);
        let Ok(lifted) = trial.design.run(request) else { continue };
        let faults = lifted.report.list.names.iter().zip(&lifted.report.verdicts);
        trial.check(
            &setup,
            &lifted.report.table,
            &faults.filter(|it| *it.1 == Verdict::Detected).take(1).collect::<Vec<_>>(),
        );
    }
    let typed = explain(&trial.design, &setup, "seen.mode=idle when mode=busy");
    assert_eq!(typed.verdict, Verdict::Detected);
    trial.check(&setup, &typed.table, &[(&typed.fault, &typed.verdict)]);
}

#[test]
fn text_that_elaboration_computes_has_no_faults() {
    let trial = Trial::new("tests/rtl/designs/forms.vhd");
    let marked: Vec<u32> = (1..)
        .zip(trial.source.text.lines())
        .filter(|it| it.1.ends_with("-- computed"))
        .map(|it| it.0)
        .collect();
    assert_eq!(marked.len(), 4);
    for model in MODELS {
        let mut request = ListFaults::default();
        request.setup.model = model;
        let list = trial.design.run(request).unwrap();
        assert!(!list.lines.iter().any(|line| marked.contains(line)));
        for fault in &list.names {
            assert_eq!(list.names.iter().filter(|name| *name == fault).count(), 1, "{fault}");
            assert_eq!(
                inject(&trial.design, fault).lines().count(),
                trial.source.text.lines().count(),
                "{fault}"
            );
        }
    }
}

/// Every fault must be written, keep every pragma and line, and do in GHDL what its verdict says.
fn check_hidden(text: &str, standard: &str) {
    let design = support::load_text("e.vhd", text);
    let pragmas =
        |text: &str| ["translate_off", "translate_on"].map(|pragma| text.matches(pragma).count());
    for setup in MODELS.map(|model| setup(model, Scan::None)) {
        let report = generate(&design, &setup);
        let mut request = ExportPatterns::default();
        (request.setup, request.format) = (setup.clone(), PatternFormat::VhdlTestbench);
        request.patterns = Some(SourceFile::new("test.pat", &report.table));
        let (testbench, top) =
            (design.run(request).unwrap().text, format!("{}_tb", design.summary().name));
        for (fault, &verdict) in report.list.names.iter().zip(&report.verdicts) {
            let faulty = inject(&design, fault);
            assert_eq!(pragmas(&faulty), pragmas(text), "{fault}\n{faulty}");
            assert_eq!(faulty.lines().count(), text.lines().count(), "{fault}\n{faulty}");
            let warnings = support::load_text("faulty.vhd", &faulty).warnings().to_vec();
            assert!(warnings.iter().all(|warning| warning.code != "delay"), "{fault}\n{faulty}");
            let run = support::ghdl(&[&faulty, &testbench], &top, standard);
            assert_eq!(run.status.success(), verdict == Verdict::Untestable, "{fault}\n{faulty}");
        }
    }
}

#[test]
fn hidden_text_stays_hidden() {
    let delayed = support::read(&support::project("tests/cases/verdicts/hidden_delay.vhd")).text;
    check_hidden(&delayed, "93");
    let text = r#"library ieee; use ieee.std_logic_1164.all;
        entity e is port (\a b\, s : in std_logic; v : in std_logic_vector(1 downto 0);
          y, z, w : out std_logic; u : out std_logic_vector(1 downto 0) [; debug : out bit]); end;
        architecture r of e is [signal v_inside : bit;] begin
          y <= ['X' when is_x(s) else] \a b\ [and '1'] when s = '1' [and true] else std_logic'('0') [after 1 ns];
          with v select z <= ['X' when "XX",] s when "00", \a b\ xor s when others;
          u <= [transport] v [after 1 ns];
          process (s, v [, v_inside]) begin
            [if character'('"') /= '-' then] if s = '1' [and true] and v(0) = '1' then w <= not s; else w <= v(1); end if; [end if;]
          end process;
        end;"#;
    let hide = |off: &str, on: &str| text.replace('[', off).replace(']', on);
    check_hidden(&hide("-- synopsys translate_off\n", "\n--pragma translate_on\n"), "93");
    check_hidden(&hide("/* synthesis translate_off */", "/*synthesis translate_on*/"), "08");
}

#[test]
fn a_stuck_input_bit_does_not_delay_the_others() {
    let text = "entity e is port (g : in bit; a : in bit_vector(1 downto 0); q, r : out bit); end;
        architecture rtl of e is signal en : bit; begin
          en <= g; q <= a(1) when en = '1';
          process (a) begin r <= a(1) or (a(0) and not a(0)); end process;
        end;";
    let (design, setup) = (support::load_text("e.vhd", text), setup(Model::RtlBit, Scan::None));
    let faulty = inject(&design, "line 1: a[0] stuck at 1");
    let trial = Trial { source: SourceFile::new("e.vhd", text), design };
    assert!(trial.passes(&faulty, &setup, "g a\n1 00\n1 00\n0 10\n0 00\n"), "{faulty}");
}
