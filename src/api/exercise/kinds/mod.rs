//! The contract of a kind of exercise, and the list of kinds. The page has a file for each in
//! `www/src/views/exercise/kinds/`, with the lecturer's fields.

mod catch_mutants;
mod find_test;
mod name_fault;
mod reach_coverage;
mod work_it_out;
mod write_vhdl;

use super::sheet::{Mark, Sheet};
use super::{Subject, Work, damaged, parse};
use crate::api::problem::Failure;
use crate::control::Control;
use crate::source::Diagnostic;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// What the lecturer is told when an exercise is made.
#[derive(Default)]
pub(super) struct Notes {
    pub remarks: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

trait Kind: Sized {
    /// What the lecturer chooses.
    type Choices: DeserializeOwned;
    /// What links and files hold, so a field is never renamed and a new one has a default. A
    /// student can read it, so it does not spell out the answer.
    type Goal: Serialize + DeserializeOwned;
    /// Whether the student's source files are the answer. Otherwise they must stay as they are.
    const ANSWER_IS_SOURCE: bool = false;

    /// Refuses choices that no student could meet, or that could not be marked.
    async fn set(
        choices: Self::Choices,
        subject: &Subject,
        notes: &mut Notes,
        control: &Control,
    ) -> Result<Self::Goal, Failure>;

    /// Does once the work that all hand-ins share. The goal may be damaged.
    async fn prepare(
        goal: Self::Goal,
        subject: &Subject,
        control: &Control,
    ) -> Result<Self, Failure>;

    fn sheet(&mut self, student: &str) -> Result<Sheet, Failure>;

    /// A failure counts as a wrong answer, and is shown to the student.
    async fn mark(&mut self, work: &Work<'_>, control: &Control) -> Result<Mark, Failure>;
}

fn unknown_kind(name: &str) -> Failure {
    Diagnostic::error("bad-exercise", format!("there is no kind of exercise called `{name}`"))
        .help("it may come from a newer FaultLab; open it where it was made")
        .into()
}

/// Lists the kinds as `"stored name": module::Type`.
macro_rules! kinds {
    ($($name:literal: $module:ident :: $kind:ident),* $(,)?) => {
        pub(super) enum Marker {
            $($kind(Box<$module::$kind>),)*
        }

        impl Marker {
            pub async fn set(
                kind: &str,
                choices: &Value,
                subject: &Subject,
                notes: &mut Notes,
                control: &Control,
            ) -> Result<Value, Failure> {
                match kind {
                    $($name => {
                        let goal = $module::$kind::set(parse(choices)?, subject, notes, control);
                        serde_json::to_value(Box::pin(goal).await?).map_err(damaged)
                    })*
                    _ => Err(unknown_kind(kind)),
                }
            }

            pub async fn prepare(
                kind: &str,
                goal: &Value,
                subject: &Subject,
                control: &Control,
            ) -> Result<Self, Failure> {
                match kind {
                    $($name => {
                        let marker = $module::$kind::prepare(parse(goal)?, subject, control);
                        Ok(Self::$kind(Box::new(Box::pin(marker).await?)))
                    })*
                    _ => Err(unknown_kind(kind)),
                }
            }

            pub fn answer_is_source(&self) -> bool {
                match self {
                    $(Self::$kind(_) => $module::$kind::ANSWER_IS_SOURCE,)*
                }
            }

            pub fn sheet(&mut self, student: &str) -> Result<Sheet, Failure> {
                match self {
                    $(Self::$kind(kind) => kind.sheet(student),)*
                }
            }

            pub async fn mark(
                &mut self,
                work: &Work<'_>,
                control: &Control,
            ) -> Result<Mark, Failure> {
                match self {
                    $(Self::$kind(kind) => Box::pin(kind.mark(work, control)).await,)*
                }
            }
        }
    };
}

kinds! {
    "find-test": find_test::FindTest,
    "reach-coverage": reach_coverage::ReachCoverage,
    "name-fault": name_fault::NameFault,
    "write-vhdl": write_vhdl::WriteVhdl,
    "catch-mutants": catch_mutants::CatchMutants,
    "work-it-out": work_it_out::WorkItOut,
}
