//! The design as equations and as graphs, and its text with a fault written in.
//!
//! The requests behind the page's equations and graphs are shaped for it, and are not public in
//! Rust.

mod equations;
mod flow;
mod inject;
mod lift;
mod solve;

pub use inject::{Inject, Injection};
pub use lift::{Lift, LiftedPattern, LiftedTest, ListOperators, OperatorName, Operators, Reach};
pub use solve::{Solution, Solve, SolvedValue, ValueRole};

use crate::rtl::equations::Equations;
use crate::rtl::flow::StatementFlow;
use equations::WriteEquations;
use flow::TraceFlow;

operations! {
    "equations": WriteEquations => Equations = equations::write,
    "flow": TraceFlow => StatementFlow = flow::trace,
    "inject": Inject => Injection = inject::inject,
    "lift": Lift => LiftedTest = lift::lift,
    "operators": ListOperators => Operators = lift::list,
    "solve": Solve => Solution = solve::solve,
}
