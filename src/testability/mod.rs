//! Testability measures: estimates of how hard each line is to set and to see.
//!
//! Both measures treat the inputs of a gate as independent. That makes them quick, and wrong where
//! fanout meets again, so neither ever decides a verdict.

mod cop;
mod derivation;
mod scoap;

pub use cop::Cop;
pub use derivation::Derivation;
pub use scoap::{Cost, Count, Scoap};

use crate::fault::Line;
use crate::netlist::{Netlist, NodeId};

/// The nets on the other pins of the gate that `pin` enters.
fn side_inputs(netlist: &Netlist, reader: NodeId, pin: u32) -> impl Iterator<Item = NodeId> + '_ {
    netlist.fanins(reader).iter().zip(0..).filter(move |it| it.1 != pin).map(|it| *it.0)
}

/// Whether a test reads `arm` itself, at an output or a scanned flip-flop.
fn is_read(netlist: &Netlist, observed: &[bool], arm: Line) -> bool {
    arm.observation(netlist).is_some_and(|position| observed[position])
}
