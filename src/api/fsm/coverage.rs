//! What an edit buys: tests without scan, generated before and after it.

use crate::api::problem::Failure;
use crate::api::{Design, Effort, Generate, Scan, Setup, SourceFile, Tally, test_set};
use crate::control::Control;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Generates a stuck-at test without scan for the design, and for the design with some files
/// replaced.
#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct CompareCoverage {
    /// Each stands in for the design's file of the same name.
    pub files: Vec<SourceFile>,
    pub effort: Effort,
    pub seed: u64,
}

impl Default for CompareCoverage {
    fn default() -> Self {
        Self { files: Vec::new(), effort: Effort::default(), seed: Setup::default().seed }
    }
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct CoverageComparison {
    pub before: SequenceCoverage,
    pub after: SequenceCoverage,
    /// Whether the run was stopped, so that the two did not get the same effort.
    pub stopped: bool,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct SequenceCoverage {
    pub faults: Tally,
    /// Detected faults in percent of all faults.
    pub coverage: f64,
    /// The length of the test, in clocks.
    pub patterns: usize,
}

pub(super) async fn compare(
    design: &Design,
    request: CompareCoverage,
    control: &Control,
) -> Result<CoverageComparison, Failure> {
    let edited = |old: &SourceFile| {
        request.files.iter().find(|new| new.name == old.name).unwrap_or(old).clone()
    };
    let after = Design::load(design.source_with(design.files().list.iter().map(edited).collect()))?;
    let setup = Setup { scan: Scan::None, seed: request.seed, ..Setup::default() };
    let generate = Generate { setup, effort: request.effort, ..Generate::default() };
    let measure = async |design: &Design| {
        let report = test_set::generate(design, generate.clone(), control)
            .await
            .map_err(|failure| design.error(failure))?;
        Ok::<_, Failure>(SequenceCoverage {
            faults: report.faults,
            coverage: report.coverage,
            patterns: report.patterns,
        })
    };
    Ok(CoverageComparison {
        before: measure(design).await?,
        after: measure(&after).await?,
        stopped: control.is_stopped(),
    })
}
