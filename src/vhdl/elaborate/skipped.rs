//! Expressions that a simulator may skip: the right side of `and` and `or`, and the condition of an
//! `elsif`.
//!
//! The statements of their inlined calls come before the statement that uses them. Those run
//! unconditionally, which costs no gates, unless that would show: in an assignment to an outer
//! variable, or in a check.

use super::types::{Base, Ty};
use super::value::{Value, build};
use super::{Elaborator, Res};
use crate::rtl::{self, Branch, Form, StatementKind};
use crate::source::Span;
use crate::vhdl::syntax::{Expr, Operator};

/// The statements that evaluating an expression takes.
pub struct Prelude {
    pub body: Vec<rtl::Statement>,
    has_checks: bool,
    /// Whether they assign something that was declared before them.
    pub has_effects: bool,
    /// The variables that they assign, if they have effects.
    pub touched: Vec<usize>,
}

impl Prelude {
    fn would_show(&self) -> bool {
        self.has_effects || self.has_checks
    }
}

impl<'a> Elaborator<'a> {
    /// Elaborates something that may not be evaluated, and holds its statements back.
    pub fn aside<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> (T, Prelude) {
        let (start, mark) = (self.code.body.len(), self.code.trail.len());
        let (objects, checks) = (self.design.objects.len(), self.design.checks.len());
        self.code.conditions += 1;
        let result = inner(self);
        self.code.conditions -= 1;
        let body = self.code.body.split_off(start);
        let has_effects = rtl::walk(&body).any(|statement| {
            matches!(&statement.kind, StatementKind::Assign { target, .. }
                    if target.object.index() < objects)
        });
        let touched =
            self.code.trail[mark..].iter().filter(|_| has_effects).map(|entry| entry.0).collect();
        (
            result,
            Prelude { body, has_checks: self.design.checks.len() > checks, has_effects, touched },
        )
    }

    pub fn run_always(&mut self, prelude: Prelude) {
        self.code.body.extend(prelude.body);
    }

    /// Runs `prelude` only if no branch of `earlier` is taken. Their conditions may be replaced by
    /// copies that it cannot change.
    pub fn run_unless(&mut self, earlier: &mut [Branch], prelude: Prelude, span: Span) -> Res<()> {
        if !prelude.would_show() {
            self.run_always(prelude);
            return Ok(());
        }
        let mut branches = Vec::new();
        // Each test keeps the span of its condition, so that a fault in that acts here too.
        for &mut Branch { ref mut condition, span, .. } in earlier {
            if prelude.has_effects && !condition.has_edge() && condition.constant_bits().is_none() {
                *condition = self.store_bit("condition", condition.clone(), condition.span)?;
            }
            branches.push(Branch { condition: condition.clone(), span, body: Vec::new() });
        }
        self.emit(StatementKind::If { branches, otherwise: prelude.body }, span, Form::Implied)
    }

    /// The value of a left operand that makes `operator` skip its right one.
    pub fn deciding_value(&self, operator: Operator, left: &Value) -> Option<bool> {
        let at =
            ["and", "nand", "or", "nor"].iter().position(|symbol| *symbol == operator.symbol)?;
        matches!(left.ty.base, Base::Boolean | Base::Bit).then_some(at >= 2)
    }

    /// Both operands of an operator that skips `right` if `left` is `deciding`.
    pub fn short_circuit(
        &mut self,
        left: Value,
        deciding: bool,
        right: &'a Expr,
        hint: Option<&Ty>,
    ) -> Res<(Value, Value)> {
        let span = right.span;
        let (right, mut prelude) = self.aside(|this| this.operand(right, Some(&left.ty), hint));
        let right = match right {
            // It is out of range, so only the runs that skip it go on.
            Err(_) if self.errors == 0 && hint.is_none_or(|hint| hint.array().is_none()) => {
                Ok(Value::int(&left.ty, deciding.into(), span))
            }
            other => other,
        };
        // A bit beside a vector or a `std_logic` has another operator, which is a function like any
        // other.
        if !right.as_ref().is_ok_and(|right| right.ty.base == left.ty.base) {
            self.run_always(prelude);
            return Ok((left, right?));
        }
        if !prelude.would_show() {
            self.run_always(prelude);
            return Ok((left, right?));
        }
        self.code.forget(&mut self.variables, std::mem::take(&mut prelude.touched));
        let left = match left.clone().expr() {
            word if prelude.has_effects && !left.is_constant() && !word.has_edge() => {
                Value::word(&left.ty, self.store_bit("left", word, left.span)?)
            }
            _ => left,
        };
        let condition =
            if deciding { left.clone().expr() } else { build::not(left.clone().expr()) };
        self.run_unless(&mut [Branch { condition, span, body: Vec::new() }], prelude, span)?;
        Ok((left, right?))
    }
}
