//! Changes to a text. None of them loses a pragma or the text that it hides.

use super::{Text, starting_in};
use crate::source::{FileId, LineIndex};
use crate::vhdl::lexer::{Kind, is_word_letter, pieces};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub file: FileId,
    /// What `text` replaces. Empty for an insertion.
    pub bytes: Range<usize>,
    pub text: String,
}

/// `bytes` of `source` with `edits`, which are sorted and lie within them.
pub fn apply<'a>(
    source: &str,
    bytes: Range<usize>,
    edits: impl IntoIterator<Item = &'a Edit>,
) -> String {
    let (mut result, mut copied) = (String::new(), bytes.start);
    for edit in edits {
        append(&mut result, &source[copied..edit.bytes.start]);
        append(&mut result, &edit.text);
        copied = edit.bytes.end;
    }
    append(&mut result, &source[copied..bytes.end]);
    result
}

/// Keeps apart words that a bracket or a quote had kept apart, as in `if(a)then`.
fn append(text: &mut String, next: &str) {
    if text.ends_with(is_word_letter) && next.starts_with(is_word_letter) {
        text.push(' ');
    }
    text.push_str(next);
}

fn line_ends(text: &str) -> usize {
    let index = LineIndex::new(text);
    (2..).map_while(|line| index.start(line)).count()
}

impl Text<'_> {
    pub(super) fn insert(&self, at: usize, text: String) -> Edit {
        Edit { file: self.file, bytes: at..at, text }
    }

    pub fn before(&self, token: usize, text: String) -> Edit {
        self.insert(self.tokens[token].start, text)
    }

    pub fn after(&self, token: usize, text: String) -> Edit {
        self.insert(self.tokens[token].end, text)
    }

    /// Later lines keep their numbers. Hidden text that has no place in `text` follows it as a
    /// comment, since it was part of what is gone.
    pub fn replace(&self, range: Range<usize>, mut text: String) -> Edit {
        let (bytes, mut unmatched) = (self.bytes(range), text.clone());
        for region in &self.hidden[starting_in(&self.hidden, bytes.clone())] {
            let region = &self.source[region.clone()];
            match unmatched.find(region) {
                Some(at) => unmatched.replace_range(at..at + region.len(), ""),
                None => text += &self.commented(region),
            }
        }
        text += &self
            .newline
            .repeat(line_ends(&self.source[bytes.clone()]).saturating_sub(line_ends(&text)));
        Edit { file: self.file, bytes, text }
    }

    fn commented(&self, region: &str) -> String {
        let (mut text, mut is_open) = (String::from(" "), false);
        for piece in pieces(region) {
            let own = &region[piece.bytes];
            match piece.kind {
                // A block comment ends by itself, and may be all that a text of one line has.
                Kind::Token if region.starts_with("/*") && !own.contains("*/") => {
                    text += &format!("/* {own} */")
                }
                Kind::Token if !is_open => (text, is_open) = (format!("{text}-- {own}"), true),
                Kind::Comment if is_open && own.starts_with("/*") => {
                    (text, is_open) = (format!("{text}{}{own}", self.newline), false);
                }
                _ => {
                    text += own;
                    is_open = is_open && !own.contains(['\n', '\r']) || own.starts_with("--");
                }
            }
        }
        text + if is_open { self.newline } else { " " }
    }
}
