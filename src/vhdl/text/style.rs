//! Additions in a text's own style: its letter case, indentation and line ends.

use super::{Edit, Text, starting_in};
use std::ops::Range;

/// Lines to insert, each with its depth of indentation.
pub type Lines = Vec<(usize, String)>;

impl<'a> Text<'a> {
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

    /// Not if a pragma hides the end of the line.
    fn ends_line(&self, token: usize) -> bool {
        let (rest, end) = (self.line_after(token), self.tokens[token].end);
        let is_hidden = !starting_in(&self.hidden, end..end + rest.len()).is_empty();
        !is_hidden && (rest.trim().is_empty() || rest.trim_start().starts_with("--"))
    }

    /// The indentation of the line of `token`.
    pub fn indent(&self, token: usize) -> &'a str {
        let line = self.line_before(token);
        &line[..line.len() - line.trim_start().len()]
    }

    /// Blanks that reach as far as `token`.
    pub fn column(&self, token: usize) -> String {
        self.line_before(token)
            .chars()
            .map(|letter| if letter == '\t' { letter } else { ' ' })
            .collect()
    }

    /// One level of indentation, as the lines before `token` have it.
    pub fn step(&self, token: usize) -> &'a str {
        let own = self.indent(token);
        let mut outer = (0..token).rev().take(2000).map(|token| self.indent(token));
        let step = outer
            .find_map(|outer| own.strip_prefix(outer).filter(|step| (1..=4).contains(&step.len())));
        if own.ends_with('\t') { "\t" } else { step.unwrap_or("  ") }
    }

    /// `lines` below the line that `token` ends, past its comment. If it ends none, they follow it
    /// on its line.
    pub fn below(&self, token: usize, indent: &str, lines: &Lines) -> Edit {
        if !self.ends_line(token) {
            return self.after(token, lines.iter().flat_map(|line| [" ", &line.1]).collect());
        }
        let step = self.step(token);
        let text = lines
            .iter()
            .map(|(depth, line)| format!("{}{indent}{}{line}", self.newline, step.repeat(*depth)));
        self.insert(self.tokens[token].end + self.line_after(token).len(), text.collect())
    }

    /// Adds `item` to the end of the list whose last item is `last`.
    pub fn append(&self, last: Range<usize>, separator: &str, item: &str) -> Vec<Edit> {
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
