//! Transition faults: a stem or a fanout branch is slow to rise, or slow to fall. They are not
//! collapsed.

use crate::fault::stuck_at::Lines;
use crate::fault::{Fault, Line};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transition {
    pub line: Line,
    pub rises: bool,
}

impl Transition {
    pub fn all<'a>(lines: &'a Lines) -> impl Iterator<Item = Self> + 'a {
        lines.all().flat_map(|line| [true, false].map(|rises| Self { line, rises }))
    }

    /// What the fault looks like at capture: the line keeps its old value.
    pub fn at_capture(self) -> Fault {
        Fault { line: self.line, stuck: !self.rises }
    }

    pub fn name(self, lines: &Lines) -> String {
        super::with_edge(&lines.line_name(self.line), self.rises)
    }

    pub fn parse(lines: &Lines, name: &str) -> Option<Self> {
        let (line, rises) = super::split_edge(name)?;
        Some(Self { line: lines.parse_line(line)?, rises })
    }
}
