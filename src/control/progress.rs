use serde::Serialize;
use tsify::Tsify;

/// How far a job has come in its current stage.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Tsify)]
#[non_exhaustive]
pub struct Progress {
    /// A short phrase for people, such as "Generating tests".
    pub stage: &'static str,
    pub done: usize,
    pub total: usize,
    /// What has been sampled since the last progress. A front end that skips progress must keep
    /// these.
    pub samples: Vec<Sample>,
}

impl Progress {
    pub(crate) fn new(stage: &'static str, done: usize, total: usize) -> Self {
        Self { stage, done, total, samples: Vec::new() }
    }
}

/// A chart's next point, or a growing text.
#[derive(Clone, Debug, PartialEq, Serialize, Tsify)]
#[non_exhaustive]
pub struct Sample {
    pub series: &'static str,
    pub values: Vec<f64>,
    pub text: String,
}

impl Sample {
    pub(crate) fn values(series: &'static str, values: impl Into<Vec<f64>>) -> Self {
        Self { series, values: values.into(), text: String::new() }
    }

    pub(crate) fn text(series: &'static str, text: String) -> Self {
        Self { series, values: Vec::new(), text }
    }
}
