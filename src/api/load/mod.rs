//! The user's files on their way in: bytes to text, text to its kind, and each kind to its reader.

mod decode;

pub use crate::formats::encoding::Charset;
pub use decode::{Decoded, MOST_FILE_BYTES, decode, decode_as};

use super::design::{Content, Vhdl};
use super::problem::Failure;
use super::{Design, Problem, Source};
use crate::fault::{Fault, stuck_at::Lines};
use crate::formats::{Text, bench, pattern_table};
use crate::netlist::{Scan, Vectors};
use crate::source::Diagnostic;
use crate::source::SourceFile;
use crate::{rtl, vhdl};

pub(super) fn read_design(source: &Source, diagnostics: &mut Vec<Diagnostic>) -> Option<Content> {
    if let [file] = &source.files[..]
        && let Some((name, "bench" | "ben")) = file.name.rsplit(['/', '\\']).next()?.rsplit_once('.')
    {
        return Some(Content::Netlist(bench::read(Text::alone(&file.text), name, diagnostics)?.netlist));
    }
    let generics = source.generics.iter().map(|generic| (generic.name.clone(), generic.value.clone())).collect();
    let design = vhdl::elaborate(&source.files, &vhdl::Options { top: source.top.clone(), generics }, diagnostics)?;
    let lowered = rtl::lower(&design, diagnostics)?;
    Some(Content::Vhdl(Box::new(Vhdl { design, lowered })))
}

/// A user's table, in the netlist's own order of bits.
pub(super) struct Patterns {
    pub stimuli: Vectors,
    /// X where the table expects nothing.
    pub expected: Option<Vectors>,
    pub warnings: Vec<Problem>,
}

pub(super) fn read_patterns(design: &Design, file: &SourceFile, scan: Scan) -> Result<Patterns, Failure> {
    let table = pattern_table::read(Text::alone(&file.text), design.netlist(), scan);
    let pattern_table::Table { stimuli, expected } = table.map_err(|error| Failure::in_file(file, [error]))?;
    Ok(Patterns { stimuli, expected, warnings: Vec::new() })
}

pub(super) fn read_fault_list(_: &Lines, _: &SourceFile) -> Result<Vec<Fault>, Failure> {
    Err(Diagnostic::error("unsupported", "this is not written yet").into())
}
