//! A formula's answer in a form that a person can follow: a minimal set of clauses that contradict
//! each other, and chains of implications that lead to the contradiction or to a solution.

mod construct;
mod core;
mod refute;
mod trail;

pub use self::core::{Finding, minimal_core};
pub use construct::construct;
pub use refute::refute;

use super::Lit;

/// One link of a chain. What it concludes holds until a link of smaller depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// How many suppositions it stands under.
    pub depth: u32,
    pub inference: Inference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inference {
    /// The other literals of this clause are false.
    Implied(Lit, usize),
    /// This clause is open to several literals, and the solution has this one.
    Chosen(Lit, usize),
    Supposed(Lit),
    /// Supposing the opposite has just led to a conflict.
    Refuted(Lit),
    /// Every literal of this clause is false.
    Conflict(usize),
    /// The chain is given up here, because the rest would be too long to read.
    Cut,
}

impl Inference {
    pub fn conclusion(self) -> Option<Lit> {
        match self {
            Self::Implied(lit, _) | Self::Chosen(lit, _) => Some(lit),
            Self::Supposed(lit) | Self::Refuted(lit) => Some(lit),
            Self::Conflict(_) | Self::Cut => None,
        }
    }
}
