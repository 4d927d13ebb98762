//! How a command ends, and how its problems are shown.

use faultlab::api::{Error, Location, Problem, SourceFile};
use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;

const LONGEST_SHOWN_LINE: usize = 200;

/// A command's work was done, and the answer is yes (status 0) or no (status 1).
#[derive(Clone, Copy, PartialEq)]
pub enum Answer {
    Yes,
    No,
}

pub type Outcome = Result<Answer, Failure>;

/// Bad input or usage (status 2).
pub struct Failure {
    text: String,
    problems: Value,
}

impl Failure {
    pub fn usage(message: impl AsRef<str>, help: impl AsRef<str>) -> Self {
        Self::new("usage", message.as_ref(), help.as_ref())
    }

    /// `action` is "read" or "write".
    pub fn file(action: &str, path: &Path, error: &std::io::Error) -> Self {
        let message = format!("cannot {action} `{}`: {error}", path.display());
        Self::new("file", &message, "check the path, its permissions and the space on the disk")
    }

    fn new(code: &str, message: &str, help: &str) -> Self {
        let problem = json!({
            "severity": "error",
            "code": code,
            "message": message,
            "help": help,
            "location": null,
        });
        Self {
            text: format!("error[{code}]: {message}\n  help: {help}\n"),
            problems: json!([problem]),
        }
    }

    /// A refusal of the engine, with the lines of `files` that it points at.
    pub fn refused(error: &Error, files: &[SourceFile]) -> Self {
        Self { text: render(&error.problems, files), problems: json!(error.problems) }
    }

    pub fn first_line(&self) -> &str {
        self.text.lines().find(|line| line.contains("error[")).unwrap_or_default()
    }

    pub fn show(&self, as_json: bool) {
        note(&self.text);
        if as_json {
            let _ = writeln!(std::io::stdout(), "{}", json!({"problems": self.problems}));
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::refused(&error, &[])
    }
}

/// Writes to standard error, which may be closed.
pub fn note(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

pub fn render(problems: &[Problem], files: &[SourceFile]) -> String {
    let one = |problem: &Problem| {
        let text = problem
            .to_string()
            .replace(|character: char| character.is_control() && character != '\n', " ");
        let excerpt = problem
            .location
            .as_ref()
            .and_then(|location| excerpt(location, files))
            .unwrap_or_default();
        match text.split_once("\n  help") {
            Some((message, help)) => format!("{message}\n{excerpt}  help{help}\n"),
            None => format!("{text}\n{excerpt}"),
        }
    };
    problems.iter().map(one).collect()
}

/// The line of `location` with its stretch underlined.
fn excerpt(location: &Location, files: &[SourceFile]) -> Option<String> {
    let text = &files.iter().find(|file| file.name == location.file)?.text;
    let line = text
        .lines()
        .flat_map(|line| line.split('\r'))
        .nth(location.line.checked_sub(1)? as usize)?
        .trim_end();
    let length =
        Some(line.chars().count()).filter(|length| (1..=LONGEST_SHOWN_LINE).contains(length))?;
    let start = (location.column as usize).saturating_sub(1).min(length);
    let end =
        if location.end_line == location.line { location.end_column as usize - 1 } else { length };
    let marks = "^".repeat(end.min(length).saturating_sub(start).max(1));
    let (number, line) = (location.line.to_string(), line.replace(char::is_control, " "));
    Some(format!(
        "  {number} | {line}\n  {} | {}{marks}\n",
        " ".repeat(number.len()),
        " ".repeat(start)
    ))
}
