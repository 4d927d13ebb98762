//! One fault, as a solver leaves it.

use crate::fault::Verdict;
use crate::netlist::Vectors;
use crate::sat::{Formula, Valuation};
use crate::source::Span;

/// What a solver made of one fault.
#[derive(Debug)]
pub(super) struct Attempt {
    pub name: String,
    pub verdict: Verdict,
    /// No rows unless the fault is detected.
    pub stimuli: Vectors,
    pub remarks: Vec<(String, Option<Span>)>,
    pub formula: Formula,
    pub model: Option<Valuation>,
    /// If the formula is solved in steps: each step's title, and the number of clauses after it.
    pub stages: Vec<(String, usize)>,
}
