use super::explain::Attempt;
use super::faults::Subject;
use super::problem::Failure;
use super::report::Findings;
use super::{Design, Generate, Setup};
use crate::control::Control;
use crate::netlist::Vectors;
use crate::source::Diagnostic;

#[derive(Clone, Debug, Default, serde::Deserialize, tsify::Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct SequenceOptions {}

operations! {}

pub(super) async fn generate(_: &Design, _: Subject, _: &Generate, _: &Control) -> Result<Findings, Failure> {
    Err(Diagnostic::error("unsupported", "this is not written yet").into())
}

pub(super) async fn grade(_: &Design, _: Subject, _: &Setup, _: Vectors, _: &Control) -> Result<Findings, Failure> {
    Err(Diagnostic::error("unsupported", "this is not written yet").into())
}

pub(super) async fn attempt(_: &Design, _: &Subject, _: &Setup, _: &Control) -> Result<Attempt, Failure> {
    Err(Diagnostic::error("unsupported", "this is not written yet").into())
}
