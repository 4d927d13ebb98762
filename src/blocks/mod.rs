//! The design as it was written: operators, multiplexers and registers on words, nested as the
//! source nests them.
//!
//! `build` walks the processes into a [`Circuit`], `tree` groups its blocks, and `sheet` wires up
//! one level of that tree. Values never come from this picture: `gates` reads them from the netlist
//! that the tests run on.

mod branches;
mod build;
mod circuit;
mod cluster;
mod expressions;
mod gates;
mod sheet;
mod signals;
mod storage;
mod tree;

#[cfg(test)]
pub use circuit::Input;
pub use circuit::{Circuit, Kind, PinRole, Tap, local_name, part_name, selection};
pub use gates::Gates;
pub use sheet::{Feed, Net, Sheet, Shows, Symbol, sheets};
pub use tree::{Group, Tree};
