//! Delay faults: a slow line, a slow path, or a slow way from an input to an output.
//!
//! A test is a launch vector and a capture vector. The flip-flops of the second hold what the first
//! captures, so a test is kept as one row: the inputs and flip-flops at launch, and then the inputs
//! at capture.

pub mod delays;
pub mod frames;
pub mod io;
pub mod longest;
pub mod path;
pub mod transition;

use crate::netlist::Netlist;

/// The frames' numbers, as people see them.
pub const LAUNCH: u32 = 1;
pub const CAPTURE: u32 = 2;

/// The number of bits in a test.
pub fn test_width(netlist: &Netlist) -> usize {
    netlist.source_count() + netlist.inputs().len()
}

pub fn edge_name(rises: bool) -> &'static str {
    if rises { "rise" } else { "fall" }
}

fn with_edge(subject: &str, rises: bool) -> String {
    format!("{subject} /{}", edge_name(rises))
}

/// Splits `G7 /rise`. A line that is slow to rise looks stuck at 0, so other tools write that as
/// `/0`.
fn split_edge(name: &str) -> Option<(&str, bool)> {
    let (subject, edge) = name.rsplit_once('/')?;
    let rises = match edge.trim().to_ascii_lowercase().as_str() {
        "rise" | "r" | "str" | "0" => true,
        "fall" | "f" | "stf" | "1" => false,
        _ => return None,
    };
    Some((subject.trim(), rises))
}
