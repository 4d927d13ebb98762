use super::file::Exported;
use crate::api::problem::Failure;
use crate::api::{DescribeFaults, Design, Setup, TestReport, Verdict, describe};
use crate::control::Control;
use crate::formats::fault_report::{self, Entry};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use tsify::Tsify;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum VerdictFormat {
    #[default]
    Csv,
    Json,
    /// The names of the faults that are not detected, one a line. For stuck-at faults this is a
    /// `.flt` list.
    Undetected,
}

/// Writes the verdicts of a [`TestReport`], whose lists these are.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct ExportVerdicts {
    pub format: VerdictFormat,
    pub names: Vec<String>,
    pub files: Vec<u32>,
    pub lines: Vec<u32>,
    pub verdicts: Vec<Verdict>,
    pub first_rows: Vec<u32>,
    pub kinds: Vec<String>,
    pub details: Vec<String>,
    pub potentially_detected: Vec<u32>,
    /// Whether the patterns were only graded, so that an undecided fault is called undetected.
    pub graded: bool,
    /// The setup that the report was made with. With it, each fault is also described.
    pub setup: Option<Setup>,
}

impl ExportVerdicts {
    pub fn new(report: &TestReport, format: VerdictFormat) -> Self {
        Self {
            format,
            names: report.list.names.clone(),
            files: report.list.files.clone(),
            lines: report.list.lines.clone(),
            verdicts: report.verdicts.clone(),
            first_rows: report.first_rows.clone(),
            kinds: report.kinds.iter().map(|&kind| kind.to_owned()).collect(),
            details: report.details.clone(),
            potentially_detected: report.potentially_detected.clone(),
            graded: report.table.is_empty(),
            setup: None,
        }
    }
}

pub(super) async fn export(
    design: &Design,
    mut request: ExportVerdicts,
    control: &Control,
) -> Result<Exported, Failure> {
    request.potentially_detected.sort_unstable();
    let described =
        match request.setup.take().filter(|_| request.format != VerdictFormat::Undetected) {
            // Faults that the setup cannot list still have their verdicts.
            Some(setup) => {
                describe::describe(design, DescribeFaults { setup, faults: None }, control)
                    .await
                    .ok()
            }
            None => None,
        };
    let descriptions: Option<FxHashMap<&str, &str>> = described.as_ref().map(|it| {
        it.names
            .iter()
            .map(String::as_str)
            .zip(it.descriptions.iter().map(String::as_str))
            .collect()
    });
    let entry = |(index, (fault, verdict)): (usize, (_, &Verdict))| {
        let number = |list: &[u32]| list.get(index).copied().unwrap_or(0);
        let file = design
            .files()
            .list
            .get(number(&request.files) as usize)
            .filter(|_| number(&request.lines) > 0);
        Entry {
            fault,
            verdict: match verdict {
                Verdict::Detected => "detected",
                Verdict::Untestable => "untestable",
                _ if request.potentially_detected.binary_search(&(index as u32)).is_ok() => {
                    "potentially-detected"
                }
                _ if request.graded => "undetected",
                _ => "undecided",
            },
            first_row: number(&request.first_rows),
            kind: request.kinds.get(index).map_or("", String::as_str),
            details: request.details.get(index).map_or("", String::as_str),
            file: file.map_or("", |file| &file.name),
            line: number(&request.lines),
            description: descriptions
                .as_ref()
                .map(|all| all.get(fault).copied().unwrap_or_default()),
        }
    };
    let names = request.names.iter().map(String::as_str);
    let entries: Vec<Entry> = names.zip(&request.verdicts).enumerate().map(entry).collect();
    let text = match request.format {
        VerdictFormat::Csv => fault_report::csv(&entries),
        VerdictFormat::Json => fault_report::json(&design.netlist().name, &entries),
        VerdictFormat::Undetected => entries
            .iter()
            .filter(|entry| entry.verdict != "detected")
            .flat_map(|entry| [entry.fault, "\n"])
            .collect(),
    };
    Ok(Exported { text, warnings: Vec::new() })
}
