//! Tables to gates: the functions and state tables of library cells.

mod state;
mod truth;

pub use state::{MOST_STATE_INPUTS, Storage};
pub use truth::{MOST_INPUTS, Truth};
