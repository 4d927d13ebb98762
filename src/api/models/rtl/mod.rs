//! Faults of the VHDL text, each a switch in the netlist.

mod explain;
mod lab;
mod proved;
mod test_set;

pub use explain::{Activation, activation, explain};
pub use lab::{Kind, Lab, as_sequence, list, memory_under, universe};
pub use test_set::{generate, grade};
