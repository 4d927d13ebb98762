use crate::netlist::{Netlist, Vectors};
use crate::rtl::Design;
use crate::source::Diagnostic;

pub fn write(_: &Design, _: &Netlist, _: &Vectors, _: &Vectors) -> Result<String, Diagnostic> {
    Err(Diagnostic::error("unsupported", "the testbench writer is not written yet"))
}
