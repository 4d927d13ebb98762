//! What every export gives.

use crate::api::Problem;
use serde::Serialize;
use tsify::Tsify;

/// The text of a file.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Exported {
    pub text: String,
    pub warnings: Vec<Problem>,
}
