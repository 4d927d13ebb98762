//! The word-level design: processes of statements over typed signals and variables, and its lowering to gates.

mod design;
mod expr;
mod feedback;
mod lower;
mod pessimism;
mod types;

pub use design::*;
pub use expr::{Binary, Bit, Expr, ExprKind, Subscript, Unary};
pub use feedback::Influences;
pub use lower::*;
pub use pessimism::pessimistic;
pub use types::{ArrayType, Type, integer_width};
