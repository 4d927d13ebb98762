use super::explain::Attempt;
use super::faults::Subject;
use super::problem::Failure;
use super::{Design, Setup};
use crate::control::Control;
use crate::source::Diagnostic;

#[derive(Clone, Debug, Default, serde::Deserialize, tsify::Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct RtlOptions {}

operations! {}

pub(super) fn subject(_: &Design, _: &Setup, _only: Option<&str>) -> Result<Subject, Failure> {
    Err(Diagnostic::error("unsupported", "this is not written yet").into())
}

pub(super) async fn attempt(_: &Design, _: &Subject, _: &Setup, _: &Control) -> Result<Attempt, Failure> {
    Err(Diagnostic::error("unsupported", "this is not written yet").into())
}
