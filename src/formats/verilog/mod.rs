//! Structural Verilog, as the ISCAS sets and synthesis tools write it, and the models of cells.
//!
//! A module that cannot be read is an error only if the top needs it, so a testbench or a whole
//! library may share the file.

mod always;
mod connect;
mod constant;
mod definitions;
mod expression;
mod flatten;
mod lexer;
mod parameters;
mod parse_expression;
mod parse_module;
mod parser;
mod preprocess;
mod size;
mod syntax;
pub mod testbench;
mod udp;
mod write;
mod xilinx;

pub use write::write;

use super::liberty::Library;
use super::nets::{Circuit, Nets};
use super::text::Text;
use crate::source::Diagnostic;
use definitions::Definitions;
use preprocess::Sources;

/// `files` come with their names, by which they may include one another.
pub fn read(
    files: &[(&str, Text)],
    libraries: &[Text],
    top: Option<&str>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Circuit> {
    let mut sorted = files.to_vec();
    sorted.sort_by_key(|(_, text)| text.whole.as_ptr());
    let (sources, mut nets) = (Sources(&sorted), Nets::default());
    let mut flatten_top = || {
        files.iter().try_for_each(|&(_, text)| size::check_text(text))?;
        let units = parser::units(sources, &reading_order(files, sources), diagnostics)?;
        let mut definitions = Definitions::new(units, Library::new(libraries)?, top)?;
        flatten::top(&mut definitions, &mut nets).map(|()| definitions.top().name)
    };
    let name = flatten_top().unwrap_or_else(|error| {
        nets.report(error);
        ""
    });
    nets.finish(name, diagnostics)
}

/// Files of nothing but macros come first, and those that another file includes last.
fn reading_order<'a>(files: &[(&str, Text<'a>)], sources: Sources<'a>) -> Vec<&'a str> {
    let mut texts: Vec<&str> = files.iter().map(|(_, text)| text.whole).collect();
    let after =
        texts.iter().filter(|_| files.len() > 1).flat_map(|it| it.split("`include").skip(1));
    let included = after.filter_map(|rest| sources.named(rest.split('"').nth(1)?));
    let included: Vec<*const u8> = included.map(str::as_ptr).collect();
    texts.sort_by_cached_key(|text| {
        (included.contains(&text.as_ptr()), text.contains("module") || !text.contains("`define"))
    });
    texts
}
