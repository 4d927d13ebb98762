//! Testable state machines: an input `Sh` that walks one cycle through all states.
//!
//! [`machine`] finds a state register and reads its [`Table`] from the lowered logic. [`cost`]
//! prices the cycles through that table and finds a cheap one. [`rewrite`] proposes edits of the
//! user's text, and [`proof`] decides whether one of them is right: nothing else needs to be
//! trusted.
//!
//! Miroshnyk, Pakhomov, Shkil, Kulak, Kucherenko and Filippenko, "Analysis of hardware costs during
//! the design for testability of control finite state machines".

mod cube;
mod minimise;
mod table;

pub mod cost;
pub mod experiment;
pub mod machine;
pub mod proof;
pub mod rewrite;

pub use cube::Cube;
pub use table::{Table, successors};
