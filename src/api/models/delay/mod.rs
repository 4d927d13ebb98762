//! Transition, path and input-to-output delay faults, each tested by a pair of vectors.

mod explain;
mod faults;
mod test_set;

pub use explain::{Named, explain};
pub use faults::{DelayLab, Faults, Kind, input_names, list, output_names, rounded};
pub use test_set::{generate, grade};
