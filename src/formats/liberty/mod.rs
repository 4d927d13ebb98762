//! Liberty cell libraries. Only the logic of a cell is read, and only when a netlist uses the cell,
//! so that its tables of timing cost little and an odd cell elsewhere does no harm.

mod cell;
mod expression;
mod state_table;
mod syntax;

use super::nets::Model;
use super::text::Text;
use crate::source::Diagnostic;
use rustc_hash::FxHashMap;
use std::fmt::Write;
use syntax::{Group, Unread};

#[derive(Default)]
pub struct Library<'a> {
    cells: FxHashMap<&'a str, Unread<'a>>,
    /// The ranges of buses.
    types: Vec<Group<'a>>,
}

impl<'a> Library<'a> {
    /// Corners of one library have the same logic, so the first cell of a name counts.
    pub fn new(texts: &[Text<'a>]) -> Result<Self, Diagnostic> {
        let mut library = Self::default();
        for &text in texts {
            for group in syntax::outline(text)? {
                match group.kind {
                    "cell" => _ = library.cells.entry(group.name).or_insert(group),
                    _ => library.types.extend(group.read().ok()),
                }
            }
        }
        Ok(library)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.cells.keys().copied()
    }

    pub fn has(&self, name: &str) -> bool {
        self.cells.contains_key(name)
    }

    pub fn model(&self, name: &str) -> Option<Result<Model<'a>, Diagnostic>> {
        let unread = self.cells.get(name)?;
        Some(unread.read().and_then(|cell| cell::model(unread.text, &cell, &self.types)))
    }
}

/// The library with nothing but what is read of it, a cell to a line. Nothing if it is malformed.
#[cfg_attr(not(target_arch = "wasm32"), allow(dead_code))]
pub fn condense(text: &str) -> Option<String> {
    let mut short = "library (cells) {\n/* Only the logic of the cells is kept. */\n".to_owned();
    for unread in syntax::outline(Text::alone(text)).ok()? {
        let _ = match unread.read() {
            Ok(group) => writeln!(short, "{group}"),
            Err(_) => writeln!(short, "{} (\"{}\") {{{}", unread.kind, unread.name, unread.body),
        };
    }
    Some(short + "}\n")
}
