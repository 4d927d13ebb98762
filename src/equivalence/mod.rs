//! Whether two designs are the same at their ports.
//!
//! The first is the reference. They are *equal* if, for every sequence of rows, the second gives each
//! output value that the first gives, and that is proved. They are *different* if a sequence has been
//! simulated in which it does not. Anything else is undecided.

mod checker;
mod confirm;
mod decide;
mod miter;
mod ports;
mod start;

pub use start::likely_resets;

use crate::atpg::Effort;
use crate::control::Control;
use crate::netlist::{Netlist, Vectors};
use crate::source::Diagnostic;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use tsify::Tsify;

/// A netlist, and what its source says beyond the gates. Inputs and outputs are given by position.
pub struct Subject<'a> {
    pub netlist: &'a Netlist,
    /// The inputs that reset it, each with its active level. Without any, names are the guide.
    pub resets: Vec<(usize, bool)>,
    /// The name of the clock that has no column.
    pub clock: Option<String>,
    pub clock_columns: Vec<usize>,
    /// Rows cannot tell the edges apart, so designs that differ in this are never called equal.
    pub uses_falling_edge: Option<bool>,
    /// Whether a missing first value may only be one that its format has lost.
    pub may_have_lost_first_values: bool,
    /// It has the same inputs, and its last output is 1 in a legal row. Only the first design's
    /// counts, as with the two below.
    pub monitor: Option<Netlist>,
    pub ranges: Vec<InputRange>,
    /// For each output, whether an X there may be `'Z'`, and so is no don't-care. May be empty.
    pub may_float: Vec<bool>,
}

impl<'a> Subject<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        Self {
            netlist,
            resets: Vec::new(),
            clock: None,
            clock_columns: Vec::new(),
            uses_falling_edge: None,
            may_have_lost_first_values: false,
            monitor: None,
            ranges: Vec::new(),
            may_float: Vec::new(),
        }
    }
}

/// The values of an integer or an enumeration among the inputs. No other code is applied.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputRange {
    /// Leftmost first, and two's complement if `low` is negative.
    pub bits: Range<usize>,
    pub low: i64,
    pub high: i64,
}

/// From when the outputs are compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CompareFrom {
    /// After a reset if there is one and some flip-flop has no first value, else from the first row.
    #[default]
    Auto,
    Initial,
    Reset,
}

/// The flip-flops' values at power-up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PowerUp {
    /// As declared, and unknown where nothing is.
    #[default]
    Declared,
    Unknown,
    /// As declared, and 0 where nothing is.
    Zero,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub start: CompareFrom,
    pub power_up: PowerUp,
    /// Inputs with the values that reset the designs, as the user wrote them.
    pub reset: Vec<(String, String)>,
    /// Inputs of either design that are held at a value.
    pub set: Vec<(String, String)>,
    /// The only outputs to compare. None means all.
    pub observe: Vec<String>,
    pub by_position: bool,
    pub effort: Effort,
}

pub struct Comparison {
    pub outcome: Outcome,
    /// What the outcome rests on, in sentences.
    pub notes: Vec<String>,
    /// The rows of reset after which the outcome holds.
    pub reset_rows: usize,
}

pub enum Outcome {
    Equal,
    Different(Counterexample),
    /// No difference shows within `depth` rows.
    Undecided {
        depth: usize,
        reason: String,
    },
}

/// How an output differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DifferenceKind {
    /// One design gives 0 and the other 1.
    Opposite,
    /// The first gives a value, and the second X or none.
    Undefined,
    /// The first lets the output float, and the second drives it.
    Driven,
    /// The first gives a value, and the second the other one after some power-ups.
    PowerUp,
}

/// Rows from power-up on, in the last of which the designs differ.
pub struct Counterexample {
    pub stimuli: Vectors,
    /// The same rows, as the second design's inputs.
    pub second_stimuli: Vectors,
    /// What each design gives, as the first design's outputs. One that is not compared is X in the
    /// second.
    pub outputs: [Vectors; 2],
    /// What the first design gives, as the second design's outputs.
    pub second_expected: Vectors,
    /// An output that differs.
    pub bit: usize,
    pub kind: DifferenceKind,
    /// Whether it is proved that no fewer rows show a difference of this kind.
    pub is_shortest: bool,
}

/// Fails if the ports do not match, or the options name one that is not there.
pub async fn compare(
    first: &Subject<'_>,
    second: &Subject<'_>,
    options: &Options,
    control: &Control,
) -> Result<Comparison, Diagnostic> {
    decide::decide([first, second], options, control).await
}
