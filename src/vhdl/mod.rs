use crate::rtl::Design;
use crate::source::{Diagnostic, SourceFile};

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub top: Option<String>,
    pub generics: Vec<(String, String)>,
}

pub fn elaborate(_: &[SourceFile], _: &Options, diagnostics: &mut Vec<Diagnostic>) -> Option<Design> {
    diagnostics.push(Diagnostic::error("unsupported", "the VHDL reader is not written yet"));
    None
}

pub fn top_candidates(_: &[SourceFile]) -> Vec<String> {
    Vec::new()
}
