//! A VHDL text as words and delimiters, to find the edges of what an edit replaces. The text is known to parse.

use crate::source::Span;
use std::ops::Range;

/// Ranges are positions of tokens, unless they are called bytes.
pub struct Tokens<'a> {
    pub source: &'a str,
    bytes: Vec<Range<usize>>,
}

pub fn is_word_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The length of the token, blank or comment that `rest` starts with, and whether it is a token.
fn next(rest: &str, previous: &str) -> (usize, bool) {
    let until = |from: usize, end: &str| rest[from..].find(end).map_or(rest.len(), |at| from + at + end.len());
    let mut letters = rest.chars();
    let (first, second, third) = (letters.next().unwrap_or(' '), letters.next(), letters.next());
    match first {
        _ if first.is_whitespace() => (first.len_utf8(), false),
        '-' if second == Some('-') => (rest.find(['\n', '\r']).unwrap_or(rest.len()), false),
        '/' if second == Some('*') => (until(2, "*/"), false),
        '"' => (until(1, "\""), true),
        '\\' => (until(1, "\\"), true),
        // In `bit'('1')` the first tick starts no character.
        '\'' if third == Some('\'')
            && !(second == Some('(')
                && previous.ends_with(is_word_letter)
                && rest[3..].chars().nth(1) == Some('\'')) =>
        {
            (2 + second.map_or(0, char::len_utf8), true)
        }
        _ if is_word_letter(first) => {
            let end = rest.find(|letter| !is_word_letter(letter)).unwrap_or(rest.len());
            let is_base = rest[..end].chars().all(|letter| "0123456789bodxus".contains(letter.to_ascii_lowercase()));
            (if is_base && rest[end..].starts_with('"') { until(end + 1, "\"") } else { end }, true)
        }
        _ if ["<=", ":=", "=>", ">=", "/="].iter().any(|pair| rest.starts_with(pair)) => (2, true),
        _ => (first.len_utf8(), true),
    }
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a str) -> Self {
        let (mut bytes, mut start) = (Vec::<Range<usize>>::new(), 0);
        while start < source.len() {
            let (length, is_token) = next(&source[start..], bytes.last().map_or("", |last| &source[last.clone()]));
            bytes.extend(is_token.then_some(start..start + length));
            start += length;
        }
        Self { source, bytes }
    }

    /// Empty past either end.
    pub fn word(&self, at: usize) -> &'a str {
        self.bytes.get(at).map_or("", |bytes| &self.source[bytes.clone()])
    }

    pub fn is(&self, at: usize, word: &str) -> bool {
        self.word(at).eq_ignore_ascii_case(word)
    }

    pub fn within(&self, span: Span) -> Range<usize> {
        let before = |offset: u32| self.bytes.partition_point(|bytes| bytes.start < offset as usize);
        before(span.start)..before(span.end)
    }

    /// An empty range stands just before its token.
    pub fn bytes(&self, range: Range<usize>) -> Range<usize> {
        let start = self.bytes.get(range.start).map_or(self.source.len(), |bytes| bytes.start);
        start..self.bytes.get(range.end.wrapping_sub(1)).map_or(start, |bytes| bytes.end.max(start))
    }

    pub fn text(&self, range: Range<usize>) -> &'a str {
        &self.source[self.bytes(range)]
    }

    fn depth_change(&self, at: usize) -> i32 {
        i32::from(self.is(at, "(")) - i32::from(self.is(at, ")"))
    }

    /// The first of `words` outside brackets, or else the bracket that closes around `from`, or the end.
    pub fn find(&self, from: usize, words: &[&str]) -> usize {
        let mut depth = 0;
        let ends = |&at: &usize| {
            depth += self.depth_change(at);
            depth < 0 || depth == 0 && words.iter().any(|word| self.is(at, word))
        };
        (from..self.bytes.len()).find(ends).unwrap_or(self.bytes.len())
    }

    /// The last `word` before `end`.
    pub fn last(&self, end: usize, word: &str) -> Option<usize> {
        (0..end).rev().find(|&at| self.is(at, word))
    }

    /// The operands on each side of the operator at `token`, without the brackets that `whole` may have around both.
    pub fn operands(&self, whole: Range<usize>, token: usize) -> [Range<usize>; 2] {
        let unclosed = (whole.start..token).map(|at| self.depth_change(at)).sum::<i32>().max(0) as usize;
        [whole.start + unclosed..token, token + 1..whole.end.saturating_sub(unclosed)]
    }

    /// The text, in brackets unless it is a name, a literal or bracketed already.
    pub fn primary(&self, range: Range<usize>) -> String {
        let open = range.start + usize::from(!self.is(range.start, "(") && !self.is(range.start, "not"));
        let is_primary = range.len() == 1 || self.is(open, "(") && self.find(open + 1, &[]) + 1 == range.end;
        let is_signed = ["-", "+", "abs"].iter().any(|sign| self.is(range.start, sign));
        if is_primary && !is_signed { self.text(range).to_owned() } else { format!("({})", self.text(range)) }
    }

    /// `wanted`, or that with a number if the text already has the word.
    pub fn fresh_name(&self, wanted: &str) -> String {
        let numbered = (2..).map(|number| format!("{wanted}_{number}"));
        let is_free = |name: &String| !(0..self.bytes.len()).any(|at| self.is(at, name));
        std::iter::once(wanted.to_owned()).chain(numbered).find(is_free).unwrap_or_default()
    }
}
