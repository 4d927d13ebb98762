//! Faults of the VHDL text.
//!
//! A fault belongs to a stretch of text, so it is in every copy that loops, calls and instances
//! make of it. It has two forms that must agree: a switch in the netlist (`switches`) and an edit
//! of the source (`inject`). Text that elaboration works out by itself has no gates to hold a
//! switch, and so has no faults (`catalog`).

mod catalog;
mod dataflow;
mod fit;
pub mod functional;
pub mod inject;
mod names;
mod objects;
pub mod operator;
mod switches;

pub use catalog::Catalog;
pub use fit::{Memory, Switched};
pub use names::Site;
pub use switches::Watch;

pub use crate::rtl::fault::{Bounds, Kind, RtlFault, contains};

/// The value of at most 63 bits.
pub fn number(bits: &[bool], signed: bool) -> i64 {
    bits.iter().rev().fold(-i64::from(signed && bits.last() == Some(&true)), |high, &bit| {
        high << 1 | i64::from(bit)
    })
}

pub fn bits_of(number: i64, width: u32) -> Vec<bool> {
    (0..width).map(|bit| number >> bit.min(63) & 1 == 1).collect()
}
