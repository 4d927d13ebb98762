//! Diagnostics as front ends see them: with file names, lines and UTF-16 columns.

use crate::source::{Diagnostic, LineIndex, Severity, SourceFile, Span};
use serde::Serialize;
use std::fmt;
use tsify::Tsify;

/// A stretch of a source text. Lines and columns count from 1, columns in UTF-16 units; the end is exclusive.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Tsify)]
#[non_exhaustive]
pub struct Location {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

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

/// Texts with their lines indexed.
pub(super) struct Files {
    pub list: Vec<SourceFile>,
    lines: Vec<LineIndex>,
}

impl Files {
    pub fn new(list: Vec<SourceFile>) -> Self {
        Self { lines: list.iter().map(|file| LineIndex::new(&file.text)).collect(), list }
    }

    pub fn first_line(&self, span: Span) -> u32 {
        self.lines.get(span.file.index()).map_or(0, |lines| lines.line(span.start))
    }

    /// The first and last line of `span`.
    pub fn lines(&self, span: Span) -> [u32; 2] {
        [span.start, span.end].map(|offset| self.lines.get(span.file.index()).map_or(0, |lines| lines.line(offset)))
    }

    pub fn locate(&self, span: Span) -> Option<Location> {
        let (file, lines) = self.list.iter().zip(&self.lines).nth(span.file.index())?;
        let [line, end_line] = self.lines(span);
        let column = |line: u32, offset: u32| {
            let before = lines.start(line).and_then(|start| file.text.get(start as usize..offset as usize));
            before.map_or(0, |text| if text.is_ascii() { text.len() } else { text.encode_utf16().count() }) as u32 + 1
        };
        Some(Location {
            file: file.name.clone(),
            line,
            column: column(line, span.start),
            end_line,
            end_column: column(end_line, span.end),
        })
    }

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

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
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
