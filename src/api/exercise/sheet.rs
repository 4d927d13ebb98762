//! What a student is shown: the sheet before a check, and the mark after it. The page draws both
//! without knowing the kind.

use crate::api::problem::Failure;
use crate::api::{Location, Problem, Severity};
use crate::source::Files;
use serde::Serialize;
use tsify::Tsify;

#[derive(Clone, Debug, Default, Serialize, Tsify)]
pub struct Sheet {
    /// The goal in a sentence or two, under the lecturer's task.
    pub goal: String,
    /// Whether the problem is drawn from the student's name.
    pub is_personal: bool,
    /// If the answer is a pattern table.
    pub table: Option<TableForm>,
    /// The fault to draw in the schematic, under the student's rows.
    pub fault: Option<String>,
    /// Whether the student may claim that there is no test.
    pub may_claim: bool,
    /// If the answer is a few words or numbers.
    pub questions: Vec<Question>,
    /// What a device under test answered.
    pub device: Option<Device>,
    /// What the rows must catch.
    pub quarry: Vec<Quarry>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct TableForm {
    pub inputs: Vec<TableColumn>,
    /// Empty unless the student must say what to expect.
    pub outputs: Vec<TableColumn>,
    pub most_rows: usize,
    /// Whether the rows are the clock cycles of one run.
    pub is_sequence: bool,
    /// Whether a simulator's waveform can stand for the rows.
    pub takes_waveform: bool,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct TableColumn {
    pub name: String,
    pub width: usize,
}

#[derive(Clone, Debug, Default, Serialize, Tsify)]
pub struct Question {
    /// Hand-ins carry it, so it never changes.
    pub key: String,
    pub label: String,
    /// To offer while the student types. May be empty.
    pub suggestions: Vec<String>,
}

/// The same rows as two pattern tables.
#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Device {
    pub good: String,
    pub observed: String,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Quarry {
    pub name: String,
    pub location: Option<Location>,
}

#[derive(Clone, Debug, Default, Serialize, Tsify)]
pub struct Mark {
    /// 100 if the goal is met, and else less. None if that could not be decided.
    pub score: Option<u32>,
    /// What is right or wrong, in a sentence that also suits the class table.
    pub summary: String,
    /// What to think about next. They never hold the answer.
    pub advice: Vec<String>,
    pub problems: Vec<Problem>,
    /// For each of the sheet's quarry, whether it is caught.
    pub caught: Vec<bool>,
    /// The shortest run in which the student's design is wrong.
    pub counterexample: Vec<Trace>,
}

/// A port's value in each row.
#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Trace {
    pub name: String,
    pub signed: bool,
    pub values: Vec<String>,
    /// For an output, what it should have been.
    pub wanted: Option<Vec<String>>,
}

impl Mark {
    pub fn right(summary: impl Into<String>) -> Self {
        Self { score: Some(100), ..Self::undecided(summary) }
    }

    pub fn wrong(summary: impl Into<String>) -> Self {
        Self { score: Some(0), ..Self::undecided(summary) }
    }

    /// The share of the goal that is reached, rounded down.
    pub fn share(reached: usize, wanted: usize, summary: impl Into<String>) -> Self {
        let score =
            if reached >= wanted { 100 } else { (100 * reached as u64 / wanted as u64) as u32 };
        Self { score: Some(score), ..Self::undecided(summary) }
    }

    pub fn undecided(summary: impl Into<String>) -> Self {
        Self { summary: summary.into(), ..Self::default() }
    }

    pub fn advise(mut self, advice: impl Into<String>) -> Self {
        self.advice.push(advice.into());
        self
    }

    pub fn refused(failure: Failure) -> Self {
        let problems = match failure {
            Failure::Located(error) => error.problems,
            Failure::InDesign(diagnostics) => Files::new(Vec::new()).problems(diagnostics),
        };
        let first = problems.iter().find(|problem| problem.severity == Severity::Error);
        let cause = first.map_or_else(String::new, |Problem { location, message, .. }| {
            let place = location.as_ref().map(|it| format!("line {} of {}: ", it.line, it.file));
            place.unwrap_or_default() + &message.replace('`', "")
        });
        Self { problems, ..Self::wrong(format!("The answer has an error: {cause}.")) }
    }

    pub fn is_right(&self) -> bool {
        self.score == Some(100)
    }
}

/// As in "1 row" and "2 rows".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few of `items`, as a part of a sentence.
pub fn some_of(items: impl IntoIterator<Item = String>) -> String {
    const SHOWN: usize = 4;
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > SHOWN + 1 {
        let more = items.split_off(SHOWN).len();
        items.push(format!("{more} more"));
    }
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
