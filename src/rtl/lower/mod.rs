use super::Design;
use crate::netlist::Netlist;
use crate::source::Diagnostic;

pub struct Lowered {
    pub netlist: Netlist,
    /// Input bits that reset the design, each with its active level.
    pub resets: Vec<(usize, bool)>,
}

pub fn lower(_: &Design, diagnostics: &mut Vec<Diagnostic>) -> Option<Lowered> {
    diagnostics.push(Diagnostic::error("unsupported", "lowering is not written yet"));
    None
}
