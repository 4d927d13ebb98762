//! Faults by name and place.

use super::Design;
use crate::source::Span;
use serde::Serialize;
use tsify::Tsify;

/// Faults as parallel columns, which stay quick to hand over at 100,000 rows.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Tsify)]
#[non_exhaustive]
pub struct FaultList {
    pub names: Vec<String>,
    /// The position of each fault's file in the source.
    pub files: Vec<u32>,
    /// Each fault's line, or 0 if it has none.
    pub lines: Vec<u32>,
}

impl FaultList {
    pub(super) fn new(
        design: &Design,
        entries: impl IntoIterator<Item = (String, Option<Span>)>,
    ) -> Self {
        let entries = entries.into_iter();
        let count = entries.size_hint().0;
        let mut list = Self {
            names: Vec::with_capacity(count),
            files: Vec::with_capacity(count),
            lines: Vec::with_capacity(count),
        };
        for (name, span) in entries {
            list.names.push(name);
            list.files.push(span.map_or(0, |span| span.file.0));
            list.lines.push(span.map_or(0, |span| design.files().first_line(span)));
        }
        list
    }
}
