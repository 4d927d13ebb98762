//! A user's text as the tokens that synthesis sees, and the one way to edit it. The text is known
//! to parse.
//!
//! Positions and ranges count tokens, unless they are called bytes. Text that a pragma hides has no
//! tokens, so an edit beside a token is never hidden.

mod edit;
mod style;

pub use edit::{Edit, apply};
pub use style::Lines;

use super::lexer::{Kind, pieces};
use crate::source::{FileId, SourceFile, Span};
use std::ops::Range;

pub struct Text<'a> {
    file: FileId,
    pub source: &'a str,
    tokens: Vec<Range<usize>>,
    /// The bytes of each hidden region, with its pragmas.
    hidden: Vec<Range<usize>>,
    hidden_tokens: Vec<Range<usize>>,
    pub newline: &'static str,
    shouts: bool,
}

/// Each file as synthesis sees it.
pub fn texts(files: &[SourceFile]) -> Vec<Text<'_>> {
    (0..).zip(files).map(|(id, file)| Text::new(FileId(id), &file.text)).collect()
}

/// Each file as a simulator sees it, with nothing hidden.
pub fn simulated_texts(files: &[SourceFile]) -> Vec<Text<'_>> {
    let mut texts = texts(files);
    for text in &mut texts {
        text.hidden.clear();
        text.tokens.append(&mut text.hidden_tokens);
        text.tokens.sort_by_key(|bytes| bytes.start);
    }
    texts
}

/// A name with text around it, inside the backslashes if it is an extended identifier.
pub fn decorated(before: &str, name: &str, after: &str) -> String {
    match name.strip_prefix('\\').and_then(|name| name.strip_suffix('\\')) {
        Some(inner) => format!("\\{before}{inner}{after}\\"),
        None => format!("{before}{name}{after}"),
    }
}

/// Letter case matters only in an extended identifier or a character.
fn is_same(token: &str, word: &str) -> bool {
    if word.starts_with(['\\', '\'']) { token == word } else { token.eq_ignore_ascii_case(word) }
}

/// The ranges of a sorted list that start within `bytes`.
fn starting_in(ranges: &[Range<usize>], bytes: Range<usize>) -> Range<usize> {
    let first_from = |offset: usize| ranges.partition_point(|range| range.start < offset);
    first_from(bytes.start)..first_from(bytes.end)
}

impl<'a> Text<'a> {
    pub fn new(file: FileId, source: &'a str) -> Self {
        let (mut tokens, mut hidden_tokens, mut hidden) =
            (Vec::new(), Vec::new(), Vec::<Range<usize>>::new());
        for piece in pieces(source) {
            match hidden.last_mut() {
                _ if !piece.is_hidden => {}
                Some(region) if region.end == piece.bytes.start => region.end = piece.bytes.end,
                _ => hidden.push(piece.bytes.clone()),
            }
            if piece.kind == Kind::Token {
                if piece.is_hidden { &mut hidden_tokens } else { &mut tokens }.push(piece.bytes);
            }
        }
        let newline =
            ["\r\n", "\n", "\r"].into_iter().find(|end| source.contains(end)).unwrap_or("\n");
        let count = |spelling: &str| {
            tokens.iter().filter(|&bytes| &source[bytes.clone()] == spelling).count()
        };
        Self {
            shouts: count("END") > count("end"),
            file,
            source,
            tokens,
            hidden,
            hidden_tokens,
            newline,
        }
    }

    pub fn all(&self) -> Range<usize> {
        0..self.tokens.len()
    }

    /// The tokens that start within `span`.
    pub fn within(&self, span: Span) -> Range<usize> {
        starting_in(&self.tokens, span.start as usize..span.end as usize)
    }

    /// An empty range stands just before its token.
    pub fn bytes(&self, range: Range<usize>) -> Range<usize> {
        let start = self.tokens.get(range.start).map_or(self.source.len(), |bytes| bytes.start);
        start
            ..self.tokens.get(range.end.wrapping_sub(1)).map_or(start, |bytes| bytes.end.max(start))
    }

    /// With the comments and the hidden text between the tokens.
    pub fn text(&self, range: Range<usize>) -> &'a str {
        &self.source[self.bytes(range)]
    }

    /// On one line, without comments or hidden text.
    pub fn spelling(&self, range: Range<usize>) -> String {
        let spaced = |token: usize| token > range.start && !self.gap(token).is_empty();
        range
            .clone()
            .flat_map(|token| [if spaced(token) { " " } else { "" }, self.word(token)])
            .collect()
    }

    /// Empty past either end.
    pub fn word(&self, token: usize) -> &'a str {
        self.tokens.get(token).map_or("", |bytes| &self.source[bytes.clone()])
    }

    pub fn is(&self, token: usize, word: &str) -> bool {
        is_same(self.word(token), word)
    }

    /// The bytes between `token` and the one before it.
    pub fn gap(&self, token: usize) -> Range<usize> {
        self.tokens.get(token.wrapping_sub(1)).map_or(0, |bytes| bytes.end)
            ..self.bytes(token..token).start
    }

    /// The words that only a simulator sees between `token` and the one before it.
    pub fn hidden_before(&self, token: usize) -> Vec<&'a str> {
        let hidden = &self.hidden_tokens[starting_in(&self.hidden_tokens, self.gap(token))];
        hidden.iter().map(|bytes| &self.source[bytes.clone()]).collect()
    }

    fn depth_change(&self, token: usize) -> i32 {
        i32::from(self.is(token, "(")) - i32::from(self.is(token, ")"))
    }

    /// The first of `words` outside brackets, or else the bracket that closes around `from`, or the
    /// end.
    pub fn find(&self, from: usize, words: &[&str]) -> usize {
        let mut depth = 0;
        let ends = |&token: &usize| {
            depth += self.depth_change(token);
            depth < 0 || depth == 0 && words.iter().any(|word| self.is(token, word))
        };
        (from..self.tokens.len()).find(ends).unwrap_or(self.tokens.len())
    }

    /// The first token of `range` that is `word` and stands in no bracket that opens there.
    pub fn find_outside_brackets(&self, mut range: Range<usize>, word: &str) -> Option<usize> {
        let mut depth = 0;
        range.find(|&token| {
            let is_found = depth == 0 && self.is(token, word);
            depth += self.depth_change(token);
            is_found
        })
    }

    /// The last `word` before `end`.
    pub fn last(&self, end: usize, word: &str) -> Option<usize> {
        (0..end).rev().find(|&token| self.is(token, word))
    }

    /// The operands on each side of the operator at `token`, without the brackets that `whole` may
    /// have around both.
    pub fn operands(&self, whole: Range<usize>, token: usize) -> [Range<usize>; 2] {
        let unclosed =
            (whole.start..token).map(|at| self.depth_change(at)).sum::<i32>().max(0) as usize;
        [whole.start + unclosed..token, token + 1..whole.end.saturating_sub(unclosed)]
    }

    /// The text, in brackets unless it is a name, a literal or bracketed already.
    pub fn primary(&self, range: Range<usize>) -> String {
        let open =
            range.start + usize::from(!self.is(range.start, "(") && !self.is(range.start, "not"));
        let is_primary =
            range.len() == 1 || self.is(open, "(") && self.find(open + 1, &[]) + 1 == range.end;
        let is_signed = ["-", "+", "abs"].iter().any(|sign| self.is(range.start, sign));
        if is_primary && !is_signed {
            self.spelling(range)
        } else {
            format!("({})", self.spelling(range))
        }
    }

    /// `wanted`, or that with a number if the text already has the word, hidden or not.
    pub fn fresh_name(&self, wanted: &str) -> String {
        let numbered = (2..).map(|number| decorated("", wanted, &format!("_{number}")));
        let words = || {
            self.tokens.iter().chain(&self.hidden_tokens).map(|bytes| &self.source[bytes.clone()])
        };
        let is_free = |name: &String| !words().any(|word| is_same(word, name));
        std::iter::once(wanted.to_owned()).chain(numbered).find(is_free).unwrap_or_default()
    }
}
