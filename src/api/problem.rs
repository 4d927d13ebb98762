//! Diagnostics as front ends see them: with file names, lines and UTF-16 columns.

use crate::source::{Diagnostic, Files, Location, Severity, SourceFile};
use serde::Serialize;
use std::fmt;
use tsify::Tsify;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Tsify)]
#[non_exhaustive]
pub struct Problem {
    pub severity: Severity,
    /// A stable name for the kind of problem.
    pub code: &'static str,
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    pub location: Option<Location>,
}

/// Why a design could not be loaded or a request was refused. At least one problem is an error.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename = "Refusal")]
#[non_exhaustive]
pub struct Error {
    pub problems: Vec<Problem>,
}

/// An operation's error on its way out. A plain diagnostic points into the design's files.
#[derive(Debug)]
pub enum Failure {
    InDesign(Vec<Diagnostic>),
    Located(Error),
}

impl Failure {
    /// Diagnostics that point into a file which came with the request.
    pub fn in_file(file: &SourceFile, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Self {
        Self::Located(Error { problems: Files::new(vec![file.clone()]).problems(diagnostics) })
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::InDesign(vec![diagnostic])
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Located(error)
    }
}

impl Files {
    pub fn problems(&self, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Vec<Problem> {
        let located = |Diagnostic { severity, code, message, help, span }| Problem {
            severity,
            code,
            message,
            help,
            location: span.and_then(|span| self.locate(span)),
        };
        diagnostics.into_iter().map(located).collect()
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(out, "{location}: ")?;
        }
        let severity = if self.severity == Severity::Error { "error" } else { "warning" };
        write!(out, "{severity}[{}]: {}", self.code, self.message)?;
        self.help.iter().try_for_each(|help| write!(out, "\n  help: {help}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.problems.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Error {}
