//! From a design to its state machines.
//!
//! The statements only say which registers look like machines and what their states are called
//! (`find`). What a machine does is read from the gates (`extract`), so it does not matter how that
//! is written.

mod decide;
mod extract;
mod find;
mod flow;
mod logic;
mod outputs;
mod state_logic;
mod tabulate;

pub use extract::{Machine, extract, known_code};
pub use find::{Evidence, Register, registers, relayed};
pub use flow::{Field, Flow, Write};
pub use logic::Prover;
pub use state_logic::StateLogic;
