//! Lines and words that know their place in a file.

use crate::source::{FileId, Span, nearest};

/// A file's text, which turns any slice of itself into a span.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub whole: &'a str,
    file: FileId,
}

impl<'a> Text<'a> {
    pub fn new(whole: &'a str, file: FileId) -> Self {
        Self { whole, file }
    }

    /// A file that comes alone with a request.
    pub fn alone(whole: &'a str) -> Self {
        Self::new(whole, FileId(0))
    }

    /// `part` must be a slice of this text.
    pub fn span(self, part: &str) -> Span {
        let start = part.as_ptr().addr() - self.whole.as_ptr().addr();
        Span::new(self.file, start..start + part.len())
    }

    /// The lines that are not blank, whatever ends them, each cut at its first `comment` character.
    pub fn lines(self, comment: u8) -> impl Iterator<Item = &'a str> + Clone {
        let mut rest = self.whole.trim_start_matches('\u{feff}');
        let lines = std::iter::from_fn(move || {
            let (line, after) = rest.split_at(find_any(rest, [b'\n', b'\r', comment]));
            let line_end = find_any(after, [b'\n', b'\r', b'\r']);
            (!std::mem::replace(&mut rest, after.get(line_end + 1..).unwrap_or("")).is_empty())
                .then_some(line)
        });
        lines.filter(|line| !trim(line).is_empty())
    }
}

/// The offset of the first of three ASCII characters, or the length of `text`. Whole blocks are
/// searched without a branch, which the compiler turns into vector instructions.
#[inline]
fn find_any(text: &str, [a, b, c]: [u8; 3]) -> usize {
    let is_wanted = |&byte: &u8| (byte == a) | (byte == b) | (byte == c);
    let blocks = text.as_bytes().as_chunks::<16>().0.iter();
    let passed = 16
        * blocks
            .take_while(|block| !block.iter().fold(false, |any, byte| any | is_wanted(byte)))
            .count();
    text.as_bytes()[passed..]
        .iter()
        .position(is_wanted)
        .map_or(text.len(), |offset| passed + offset)
}

/// `str::split_once` at an ASCII character, which is several times quicker on short lines.
#[inline]
pub fn cut(text: &str, separator: u8) -> Option<(&str, &str)> {
    text.bytes()
        .position(|byte| byte == separator)
        .map(|offset| (&text[..offset], &text[offset + 1..]))
}

/// `str::trim`, quick for ASCII.
#[inline]
pub fn trim(text: &str) -> &str {
    let text = text.trim_ascii();
    match text.as_bytes() {
        [0x80..=0xff, ..] | [.., 0x80..=0xff] => text.trim(),
        _ => text,
    }
}

/// A piece of the user's text as a message shows it: quoted, short and on one line.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = text.chars().take(LONGEST).collect();
    format!("`{}{}`", one_line(&shown), if shown.len() < text.len() { "…" } else { "" })
}

/// Text that cannot leave a line comment.
pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The first few of `names`, and how many more there are.
pub fn some_of<S: AsRef<str>>(names: &[S]) -> String {
    const SHOWN: usize = 6;
    let shown =
        names.iter().take(SHOWN).map(|name| quoted(name.as_ref())).collect::<Vec<_>>().join(", ");
    if names.len() > SHOWN { format!("{shown} and {} more", names.len() - SHOWN) } else { shown }
}

/// "; did you mean `x`?", or nothing if there are no candidates.
pub fn suggestion<S: AsRef<str>>(typed: &str, candidates: impl IntoIterator<Item = S>) -> String {
    let near = nearest(typed, candidates, 1);
    near.first()
        .map_or_else(String::new, |name| format!("; did you mean {}?", quoted(name.as_ref())))
}
