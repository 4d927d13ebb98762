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
    pub fn lines(self, comment: char) -> impl Iterator<Item = &'a str> + Clone {
        let lines = self.whole.trim_start_matches('\u{feff}').split('\n').flat_map(|line| line.split('\r'));
        lines
            .map(move |line| line.find(comment).map_or(line, |end| &line[..end]))
            .filter(|line| !line.trim().is_empty())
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
    let shown = names.iter().take(SHOWN).map(|name| quoted(name.as_ref())).collect::<Vec<_>>().join(", ");
    if names.len() > SHOWN { format!("{shown} and {} more", names.len() - SHOWN) } else { shown }
}

/// "; did you mean `x`?", or nothing if there are no candidates.
pub fn suggestion<S: AsRef<str>>(typed: &str, candidates: impl IntoIterator<Item = S>) -> String {
    let near = nearest(typed, candidates, 1);
    near.first().map_or_else(String::new, |name| format!("; did you mean {}?", quoted(name.as_ref())))
}
