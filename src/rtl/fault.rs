//! What a fault of the VHDL text changes. Which ones a design has is for `fault::rtl` to say.

use super::{Binary, Expr, ExprKind};
use crate::source::Span;
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RtlFault {
    pub name: String,
    /// The text that it is in, which each kind describes.
    pub span: Span,
    pub kind: Kind,
}

impl RtlFault {
    /// Whether it may give an integer operator a result that the design has no bits for.
    pub fn needs_room(&self) -> bool {
        matches!(
            self.kind,
            Kind::Operator(Binary::Add | Binary::Subtract) | Kind::OperatorResult { .. }
        )
    }
}

/// Values are bits, the rightmost first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One bit of what an assignment writes is stuck. The span is the assignment, or one value of a
    /// conditional one.
    Bit { bit: u32, value: bool, bounds: Option<Bounds> },
    /// An assignment has no effect. The span is its target.
    Drop,
    /// A condition always has this value.
    Condition(bool),
    /// Another operator stands in place of this one.
    Operator(Binary),
    /// A `not` is missing.
    DropNot,
    /// Bits of a signal or variable are stuck. The span is its name in its declaration.
    Stuck { offset: u32, value: Vec<bool> },
    /// An assignment, with the span of `Bit`, writes `wrong` whenever each of these reads has its
    /// value.
    Result { reads: Vec<(Span, Vec<bool>)>, wrong: Vec<bool> },
    /// An operator gives `wrong` for these operands.
    OperatorResult { operands: [Vec<bool>; 2], wrong: Vec<bool> },
}

/// An integer or enumeration with unused codes. A stuck bit that leads to one gives the nearest
/// value that there is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub bits: Range<u32>,
    pub low: i64,
    pub high: i64,
}

pub fn contains(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}

pub fn token_of(expr: &Expr) -> Option<Span> {
    match expr.kind {
        ExprKind::Unary { token, .. } | ExprKind::Binary { token, .. } => token,
        _ => None,
    }
}
