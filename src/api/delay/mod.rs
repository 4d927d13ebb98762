use super::problem::Failure;
use super::report::Findings;
use super::{Design, Explain, Explanation, FaultList, Generate, Grade, Setup};
use crate::control::Control;
use crate::netlist::Vectors;
use crate::source::Diagnostic;

#[derive(Clone, Debug, Default, serde::Deserialize, tsify::Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct DelayOptions {}

operations! {}

pub(super) fn list(_: &Design, _: &Setup) -> Result<FaultList, Failure> {
    Err(Diagnostic::error("unsupported", "this is not written yet").into())
}

pub(super) async fn generate(_: &Design, _: &Generate, _: &Control) -> Result<Findings, Failure> {
    Err(Diagnostic::error("unsupported", "this is not written yet").into())
}

pub(super) async fn grade(_: &Design, _: &Grade, _: Vectors, _: &Control) -> Result<Findings, Failure> {
    Err(Diagnostic::error("unsupported", "this is not written yet").into())
}

pub(super) async fn explain(_: &Design, _: &Explain, _: &Control) -> Result<Explanation, Failure> {
    Err(Diagnostic::error("unsupported", "this is not written yet").into())
}
