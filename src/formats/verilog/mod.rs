//! Structural Verilog, as the ISCAS sets and Yosys write it.
//!
//! A module that cannot be read is an error only if the top needs it, so a testbench may share the
//! file.

mod always;
mod expression;
mod flatten;
mod lexer;
mod parse_expression;
mod parser;
mod syntax;
pub mod testbench;
mod write;

pub use write::write;

use super::hierarchy::{Hierarchy, Outline};
use super::nets::{Circuit, Nets};
use super::text::Text;
use crate::source::Diagnostic;
use syntax::Module;

pub fn read(
    texts: &[Text],
    top: Option<&str>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Circuit> {
    let mut nets = Nets::default();
    let name = flatten_top(texts, top, &mut nets).unwrap_or_else(|error| {
        nets.report(error);
        ""
    });
    nets.finish(name, diagnostics)
}

fn flatten_top<'a>(
    texts: &[Text<'a>],
    top: Option<&str>,
    nets: &mut Nets<'a>,
) -> Result<&'a str, Diagnostic> {
    let mut modules = Vec::new();
    for &text in texts {
        modules.extend(parser::modules(text)?);
    }
    // Some ISCAS files build their flip-flop from transistors. The library has it as a cell.
    modules.retain(|module| !module.is_switch_level_dff());
    if modules.is_empty() {
        return Err(Diagnostic::error("no-module", "there is no module to test")
            .help("check that the file is complete"));
    }
    let outlines: Vec<Outline> = modules.iter().map(Module::outline).collect();
    let hierarchy = Hierarchy::new(&outlines, top).map_err(|error| {
        // What a broken module instantiates is not known, so its own error is the better clue.
        let broken = modules
            .iter()
            .filter(|module| !module.ports.is_empty())
            .find_map(|module| module.error.clone());
        broken.filter(|_| error.code == "ambiguous-top").unwrap_or(error)
    })?;
    flatten::Flattener::new(&modules, &hierarchy, nets).top()?;
    Ok(modules[hierarchy.top].name)
}
