//! Design units that FaultLab supplies as VHDL text, where the user's files name them and lack them.
//!
//! That text is in no file, so all of it has the span `NOWHERE`. After elaboration each such span
//! becomes an empty one at the user's call or instance, and an empty span has no RTL faults.

mod fixed_point;
mod relocate;
mod xilinx;

pub use relocate::relocate;

use super::library::Library;
use super::syntax::{self, Declaration, Unit};
use crate::source::{FileId, SourceFile, Span};

pub const NOWHERE: Span = Span { file: FileId(0), start: 0, end: 0 };

pub fn units(files: &[SourceFile], given: &[Unit]) -> Vec<Unit> {
    let library = Library::new(given);
    let lacks = |name: &str| library.find(name, |_| true).is_none();
    let mut text = String::new();
    if files.iter().any(|file| fixed_point::is_named_in(&file.text)) {
        let packages = fixed_point::packages().into_iter();
        text.extend(packages.filter(|(name, _)| lacks(name)).map(|(_, package)| package));
    }
    let names_unisim = given
        .iter()
        .flat_map(|unit| &unit.context)
        .any(|clause| matches!(clause, Declaration::Library(name) if &*name.key == "unisim"));
    let missing = library.all_instantiated().into_iter().filter(|name| lacks(name));
    text.extend(missing.filter_map(|name| xilinx::primitive(name, names_unisim)));
    if text.is_empty() { Vec::new() } else { syntax::parse_unplaced(&text, NOWHERE) }
}

/// What to say of a missing entity, if it is a primitive that is not supplied.
pub fn help_for_missing(name: &str) -> Option<&'static str> {
    xilinx::is_hard_block(name).then_some(
        "of Xilinx's primitives, only buffers, gates, LUTs, flip-flops, latches, carry chains, \
         shift registers and LUT memories are built in: choose a top below this one, or add a \
         model of it",
    )
}
