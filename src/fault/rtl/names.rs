//! A name starts with the line, as in `line 19: G[2] /1`. Like things on one line count on as
//! `line 19.2`, and in a design of several files the file takes the place of the word:
//! `alu.vhd:19`.

use super::{Kind, RtlFault};
use crate::source::compact;
use crate::source::{LineIndex, SourceFile, Span};
use rustc_hash::FxHashMap;

/// An assignment or an operator that can have faults.
#[derive(Clone, Debug)]
pub struct Site {
    /// As in `line 19`.
    pub place: String,
    /// The target, or the operator.
    pub text: String,
    pub span: Span,
}

pub struct Namer<'a> {
    pub files: &'a [SourceFile],
    lines: Vec<LineIndex>,
    prefixes: Vec<String>,
    uses: FxHashMap<String, u32>,
}

impl<'a> Namer<'a> {
    pub fn new(files: &'a [SourceFile]) -> Self {
        let base = |file: &'a SourceFile| file.name.rsplit(['/', '\\']).next().unwrap_or_default();
        let prefix = |file: &'a SourceFile| match files
            .iter()
            .filter(|other| base(other) == base(file))
            .count()
        {
            _ if files.len() == 1 => "line ".to_owned(),
            1 => format!("{}:", base(file)),
            _ => format!("{}:", file.name),
        };
        let lines = files.iter().map(|file| LineIndex::new(&file.text)).collect();
        Self {
            files,
            lines,
            prefixes: files.iter().map(prefix).collect(),
            uses: FxHashMap::default(),
        }
    }

    /// `role` and the text tell which things on a line are alike.
    pub fn site(&mut self, role: &str, span: Span, text: Option<Span>) -> Site {
        let text = text.map(|text| compact(text.text(self.files))).unwrap_or_default();
        let mut place = format!(
            "{}{}",
            self.prefixes[span.file.index()],
            self.lines[span.file.index()].line(span.start)
        );
        let word: String = text.chars().take_while(|&letter| letter != '(').collect();
        let uses = self.uses.entry(format!("{place} {role} {word}").to_lowercase()).or_default();
        *uses += 1;
        if *uses > 1 {
            place += &format!(".{uses}");
        }
        Site { place, text, span }
    }
}

impl Site {
    pub fn name(&self) -> String {
        format!("{}: {}", self.place, self.text)
    }

    pub fn fault(&self, description: String, kind: Kind) -> RtlFault {
        RtlFault { name: format!("{}: {description}", self.place), span: self.span, kind }
    }
}
