//! The small netlist formats of benchmarks and university courses.

use super::kind::FileKind;
use super::{Circuit, Text, bench};
use crate::source::Diagnostic;

pub fn read(
    _kind: FileKind,
    text: Text,
    name: &str,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Circuit> {
    bench::read(text, name, diagnostics)
}
