//! VHDL text as tokens and lines, to add to it in its own style.
//!
//! Every edit is an insertion, so no character of the user's text is lost.

use crate::source::{FileId, Span};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Insertion {
    pub file: FileId,
    pub at: usize,
    pub text: String,
}

/// Lines to insert, each with its depth of indentation.
pub type Lines = Vec<(usize, String)>;

pub struct Text<'a> {
    file: FileId,
    source: &'a str,
    /// Without comments. A delimiter of two characters is two tokens.
    tokens: Vec<Range<usize>>,
    pub newline: &'static str,
    shouts: bool,
}

impl<'a> Text<'a> {
    pub fn new(file: FileId, source: &'a str) -> Self {
        let newline = ["\r\n", "\n", "\r"].into_iter().find(|end| source.contains(end)).unwrap_or("\n");
        let text = Self { file, source, tokens: tokens(source), newline, shouts: false };
        let count = |spelling: &str| text.all().filter(|&token| text.word(token) == spelling).count();
        Self { shouts: count("END") > count("end"), ..text }
    }

    pub fn all(&self) -> Range<usize> {
        0..self.tokens.len()
    }

    /// The tokens that start within `span`.
    pub fn within(&self, span: Span) -> Range<usize> {
        let first_from = |offset: u32| self.tokens.partition_point(|token| token.start < offset as usize);
        first_from(span.start)..first_from(span.end)
    }

    /// `tokens` must not be empty.
    pub fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        self.tokens[tokens.start].start..self.tokens[tokens.end - 1].end
    }

    /// Empty past the end.
    pub fn word(&self, token: usize) -> &'a str {
        self.tokens.get(token).map_or("", |bytes| &self.source[bytes.clone()])
    }

    pub fn is(&self, token: usize, word: &str) -> bool {
        self.word(token).eq_ignore_ascii_case(word)
    }

    /// The first of `tokens` that is `word` and stands in no bracket that opens among them.
    pub fn find_outside_brackets(&self, tokens: Range<usize>, word: &str) -> Option<usize> {
        let mut depth = 0;
        tokens.into_iter().find(|&token| {
            let is_found = depth == 0 && self.is(token, word);
            depth += i32::from(self.is(token, "(")) - i32::from(self.is(token, ")"));
            is_found
        })
    }

    /// `tokens` on one line, without comments.
    pub fn spelling(&self, tokens: Range<usize>) -> String {
        let spaced = |token: usize| token > tokens.start && self.tokens[token - 1].end < self.tokens[token].start;
        tokens.clone().flat_map(|token| [if spaced(token) { " " } else { "" }, self.word(token)]).collect()
    }

    /// `words`, which are all reserved or standard, in the letter case of this file.
    pub fn keyword(&self, words: &str) -> String {
        if self.shouts { words.to_ascii_uppercase() } else { words.to_owned() }
    }

    /// The line of `token` up to it.
    pub fn line_before(&self, token: usize) -> &'a str {
        self.source[..self.tokens[token].start].rsplit(['\n', '\r']).next().unwrap_or("")
    }

    fn line_after(&self, token: usize) -> &'a str {
        self.source[self.tokens[token].end..].split(['\n', '\r']).next().unwrap_or("")
    }

    pub fn starts_line(&self, token: usize) -> bool {
        self.line_before(token).trim().is_empty()
    }

    fn ends_line(&self, token: usize) -> bool {
        let rest = self.line_after(token).trim_start();
        rest.is_empty() || rest.starts_with("--")
    }

    /// The indentation of the line of `token`.
    pub fn indent(&self, token: usize) -> &'a str {
        let line = self.line_before(token);
        &line[..line.len() - line.trim_start().len()]
    }

    /// Blanks that reach as far as `token`.
    pub fn column(&self, token: usize) -> String {
        self.line_before(token).chars().map(|letter| if letter == '\t' { letter } else { ' ' }).collect()
    }

    /// One level of indentation, as the lines before `token` have it.
    pub fn step(&self, token: usize) -> &'a str {
        let own = self.indent(token);
        let mut outer = (0..token).rev().take(2000).map(|token| self.indent(token));
        let step = outer.find_map(|outer| own.strip_prefix(outer).filter(|step| (1..=4).contains(&step.len())));
        if own.ends_with('\t') { "\t" } else { step.unwrap_or("  ") }
    }

    pub fn before(&self, token: usize, text: String) -> Insertion {
        Insertion { file: self.file, at: self.tokens[token].start, text }
    }

    pub fn after(&self, token: usize, text: String) -> Insertion {
        Insertion { file: self.file, at: self.tokens[token].end, text }
    }

    /// `lines` below the line that `token` ends, past its comment. If it ends none, they follow it on its line.
    pub fn below(&self, token: usize, indent: &str, lines: &Lines) -> Insertion {
        if !self.ends_line(token) {
            return self.after(token, lines.iter().flat_map(|line| [" ", &line.1]).collect());
        }
        let step = self.step(token);
        let text = lines.iter().map(|(depth, line)| format!("{}{indent}{}{line}", self.newline, step.repeat(*depth)));
        Insertion { file: self.file, at: self.tokens[token].end + self.line_after(token).len(), text: text.collect() }
    }

    /// Adds `item` to the end of the list whose last item is `last`.
    pub fn append(&self, last: Range<usize>, separator: &str, item: &str) -> Vec<Insertion> {
        let (indent, end) = (self.column(last.start), last.end - 1);
        let has_own_line = self.starts_line(last.start);
        if has_own_line && self.ends_line(end) {
            let mut line = self.below(end, &indent, &vec![(0, item.to_owned())]);
            if self.line_after(end).is_empty() {
                line.text.insert_str(0, separator);
                return vec![line];
            }
            return vec![self.after(end, separator.to_owned()), line];
        }
        // A comment behind the closing bracket stays on the line of the item that it speaks of.
        let breaks = has_own_line && !self.line_after(end).contains("--");
        let gap = if breaks { format!("{}{indent}", self.newline) } else { " ".to_owned() };
        vec![self.after(end, format!("{separator}{gap}{item}"))]
    }
}

fn tokens(source: &str) -> Vec<Range<usize>> {
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
    let (mut tokens, mut at) = (Vec::<Range<usize>>::new(), 0);
    while let Some(first) = source[at..].chars().next() {
        let rest = &source[at..];
        let line = || rest.find(['\n', '\r']).unwrap_or(rest.len());
        let is_comment = rest.starts_with("--") || rest.starts_with("/*");
        // In `bit'('1')` the first apostrophe is a tick.
        let is_tick =
            || rest.starts_with("'('") && rest.chars().nth(4) == Some('\'') && source[..at].ends_with(is_letter);
        let length = match first {
            '-' if is_comment => line(),
            '/' if is_comment => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
            '"' | '\\' => rest[1..line()].find(first).map_or(1, |end| end + 2),
            '\'' if rest.chars().nth(2) == Some('\'') && !is_tick() => rest.chars().take(3).map(char::len_utf8).sum(),
            _ if is_letter(first) => rest.find(|letter| !is_letter(letter)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        if !is_comment && !first.is_whitespace() {
            tokens.push(at..at + length);
        }
        at += length;
    }
    tokens
}

/// The tokens of each file.
pub fn texts(files: &[crate::source::SourceFile]) -> Vec<Text<'_>> {
    (0..).zip(files).map(|(id, file)| Text::new(FileId(id), &file.text)).collect()
}
