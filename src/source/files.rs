//! Texts with their lines indexed, and places in them as people count.

use super::{LineIndex, SourceFile, Span};
use serde::Serialize;
use std::fmt;
use tsify::Tsify;

const LONGEST_QUOTE: usize = 72;

/// A stretch of a source text. Lines and columns count from 1, columns in UTF-16 units; the end is
/// exclusive.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Tsify)]
#[non_exhaustive]
pub struct Location {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}

pub struct Files {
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
        [span.start, span.end]
            .map(|offset| self.lines.get(span.file.index()).map_or(0, |lines| lines.line(offset)))
    }

    pub fn locate(&self, span: Span) -> Option<Location> {
        let (file, lines) = self.list.iter().zip(&self.lines).nth(span.file.index())?;
        let [line, end_line] = self.lines(span);
        let column = |line: u32, offset: u32| {
            let before =
                lines.start(line).and_then(|start| file.text.get(start as usize..offset as usize));
            before.map_or(
                0,
                |text| if text.is_ascii() { text.len() } else { text.encode_utf16().count() },
            ) as u32
                + 1
        };
        Some(Location {
            file: file.name.clone(),
            line,
            column: column(line, span.start),
            end_line,
            end_column: column(end_line, span.end),
        })
    }

    /// The first line of a statement, and its span.
    pub fn quote(&self, span: Span) -> (String, Span) {
        let line = span.text(&self.list).split(['\n', '\r']).next().unwrap_or_default();
        let line = line
            .split("--")
            .next()
            .filter(|code| code.matches('"').count() % 2 == 0)
            .unwrap_or(line)
            .trim_end();
        let mut text = compact(line);
        if let Some((cut, _)) = text.char_indices().nth(LONGEST_QUOTE) {
            text.replace_range(cut.., "…");
        }
        (text, Span { end: span.start + line.len() as u32, ..span })
    }
}

/// Text as names hold it: on one line, with single blanks.
pub fn compact(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
