//! Designs, tests and verdicts as the files of other tools.

use super::problem::Failure;
use super::{Design, Problem, Setup, SourceFile};
use crate::control::Control;
use crate::formats::bench;
use crate::source::Diagnostic;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

operations! {
    "convert": Convert => Exported = convert,
    "export-patterns": ExportPatterns => Exported = export_patterns,
}

/// The text of a file.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Exported {
    pub text: String,
    pub warnings: Vec<Problem>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NetlistFormat {
    #[default]
    Bench,
    Verilog,
    Blif,
    Vhdl,
}

/// Writes the design's gates.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct Convert {
    pub format: NetlistFormat,
    /// Whether to join the flip-flops into a scan chain.
    pub insert_scan: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PatternFormat {
    #[default]
    Table,
    /// The `.test` file of Atalanta and HOPE.
    Test,
    VhdlTestbench,
    VerilogTestbench,
    Stil,
    Vcd,
}

/// Writes patterns in another form, with the outputs that the design gives as their expected values.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct ExportPatterns {
    /// The setup that the patterns were made for. Its model, scan and initial state matter.
    pub setup: Setup,
    pub patterns: Option<SourceFile>,
    pub format: PatternFormat,
}

async fn convert(design: &Design, request: Convert, _: &Control) -> Result<Exported, Failure> {
    if request.format != NetlistFormat::Bench || request.insert_scan {
        return Err(Diagnostic::error("unsupported", "this is not written yet").into());
    }
    let mut warnings = Vec::new();
    let text = bench::write(design.netlist(), &mut warnings);
    Ok(Exported { text, warnings: design.files().problems(warnings) })
}

async fn export_patterns(design: &Design, request: ExportPatterns, _: &Control) -> Result<Exported, Failure> {
    let (Some(vhdl), Some(file), PatternFormat::VhdlTestbench) = (design.vhdl(), &request.patterns, request.format)
    else {
        return Err(Diagnostic::error("unsupported", "this is not written yet").into());
    };
    let stimuli = super::load::read_patterns(design, file, request.setup.scan)?.stimuli;
    let expected = super::simulate::responses(design, &request.setup, &stimuli);
    let text = crate::formats::testbench::write(&vhdl.design, design.netlist(), &stimuli, &expected)?;
    Ok(Exported { text, warnings: Vec::new() })
}
