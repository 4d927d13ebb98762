use super::design::{Content, Vhdl};
use super::problem::Failure;
use super::{Design, Problem, Source};
use crate::fault::{Fault, stuck_at::Lines};
use crate::netlist::{Scan, Vectors};
use crate::source::Diagnostic;
use crate::source::SourceFile;
use crate::{rtl, vhdl};

pub(super) fn read_design(source: &Source, diagnostics: &mut Vec<Diagnostic>) -> Option<Content> {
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

pub(super) fn read_patterns(_: &Design, _: &SourceFile, _: Scan) -> Result<Patterns, Failure> {
    Err(Diagnostic::error("unsupported", "this is not written yet").into())
}

pub(super) fn read_fault_list(_: &Lines, _: &SourceFile) -> Result<Vec<Fault>, Failure> {
    Err(Diagnostic::error("unsupported", "this is not written yet").into())
}
