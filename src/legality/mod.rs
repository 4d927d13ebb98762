//! Which rows a VHDL simulator accepts.
//!
//! A row is *illegal* if it stops the simulator on the fault-free design: an index or an integer
//! leaves its range, a divisor is zero, or an assertion fails. Gates just go on, so such a row is a
//! fine test of them, and useless in a testbench for the text.
//!
//! The [`Monitor`] is a circuit that knows illegal rows. It has the design's inputs and a state of
//! its own, so no fault reaches it. A [`Guarded`] design ignores every row that its monitor
//! refuses. The generators run on that as on any netlist, and so find legal tests, or prove that
//! there are none.

mod draw;
mod guard;
mod monitor;

pub use guard::Guarded;
pub use monitor::{Monitor, Violation};
