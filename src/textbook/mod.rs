//! The algorithms of a first course, written to be read beside the book and to be traced.
//!
//! They take one row at a time, with every flip-flop scanned. Nothing else in the engine uses them.

mod d_algorithm;
mod effort;
mod five;
mod podem;
mod search;
pub mod simulation;
mod state;
#[cfg(test)]
mod tests;
mod trace;

pub use effort::derived_clauses;
pub use search::{Algorithm, Ending, Guidance, Plan, search};
pub use trace::{Decision, MOST_STEPS, SearchStep, StepKind};
