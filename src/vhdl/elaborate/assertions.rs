//! Assertions and reports. They make no gates, but one of severity `failure` stops a simulator, and
//! so does an index out of range in any condition. One that is sure to fail says that the generics
//! are wrong.

use super::value::{Value, build};
use super::{Elaborator, MAX_WORK, Res};
use crate::rtl::{self, Bit, Branch, Form, StatementKind};
use crate::source::Span;
use crate::vhdl::syntax::{Expr, ExprKind};

/// The position of `failure` in `severity_level`.
const FAILURE: i64 = 3;

impl<'a> Elaborator<'a> {
    pub fn assertion(
        &mut self,
        condition: &'a Expr,
        report: Option<&'a Expr>,
        severity: Option<&'a Expr>,
        span: Span,
    ) -> Res<()> {
        let is_report = matches!(condition.kind, ExprKind::Null);
        let is_sure = !is_report
            && !self.code.is_conditional()
            && severity.and_then(Expr::name).is_some_and(|name| &*name.key == "failure");
        if !is_sure && !self.code.is_in_process {
            return Ok(());
        }
        let level = severity.and_then(|severity| self.quietly(|this| this.expr(severity, None)));
        let holds = match is_report {
            true => Some(Value::int(&self.standard.boolean, 0, span)),
            false => self.quietly(|this| this.condition(condition)),
        };
        let is_fatal = level.is_some_and(|level| level.as_int() == Some(FAILURE));
        if is_fatal && holds.is_none() && self.code.is_in_process && !self.is_quiet {
            self.design.unchecked.get_or_insert(condition.span);
        }
        let Some(holds) = holds.filter(|holds| is_fatal && holds.as_int() != Some(1)) else {
            return Ok(());
        };
        let text = report.and_then(|report| self.quietly(|this| this.constant_text(report)));
        if is_sure && holds.is_constant() {
            let text = text.unwrap_or_else(|| self.text(condition.span));
            return Err(self.error(
                "assertion",
                condition.span,
                format!("this assertion fails: {text}"),
            ));
        }
        let said = text.map_or(String::new(), |text| format!(" (\"{text}\")"));
        let message = |condition| match is_report {
            true => format!("a report of severity failure is reached{said}"),
            false => format!("the assertion {condition} fails{said}"),
        };
        let (mut holds, span) = (holds.expr(), condition.span);
        match take_edge(&mut holds) {
            _ if holds.has_edge() => _ = self.design.unchecked.get_or_insert(span),
            None => self.check(span, || holds, message),
            // Only the monitor gets the edge, so that an assertion never makes a clock.
            Some(edge) => {
                let ((), check) = self.aside(|this| this.check(span, || holds, message));
                if !check.body.is_empty() {
                    let branches = vec![Branch { condition: edge, span, body: check.body }];
                    let at_edge = StatementKind::If { branches, otherwise: Vec::new() };
                    self.emit(at_edge, span, Form::Implied)?;
                }
            }
        }
        Ok(())
    }

    fn constant_text(&mut self, report: &'a Expr) -> Res<String> {
        let mut text = None;
        self.branch(&mut Vec::new(), |this| {
            text = Some(this.expr(report, None)?)
                .filter(Value::is_constant)
                .map(|text| text.data.string());
            Ok(None)
        })?;
        text.ok_or(super::Failed)
    }

    /// Elaborates text that need not be synthesisable. If it is not, it is passed over without a
    /// word.
    fn quietly<T>(&mut self, inner: impl FnOnce(&mut Self) -> Res<T>) -> Option<T> {
        if self.has_given_up() || self.quiet_work > MAX_WORK {
            return None;
        }
        let outer = (
            std::mem::take(&mut self.diagnostics),
            std::mem::take(&mut self.reported),
            std::mem::take(&mut self.errors),
            std::mem::take(&mut self.may_wrap),
            std::mem::take(&mut self.code.last_values),
            std::mem::take(&mut self.design.computed),
        );
        let (packages, bits, failures) = (self.packages.clone(), self.bits, self.code.failures);
        let (may_stop, mark) = (self.design.may_stop, self.code.trail.len());
        let was_quiet = std::mem::replace(&mut self.is_quiet, true);
        let (result, prelude) = self.aside(|this| this.scoped(this.scope, inner));
        self.is_quiet = was_quiet;
        // The gates cannot tell whether a wire is 'Z' or 'U'.
        let is_exact = self.errors == 0
            && self.code.last_values.is_empty()
            && self.diagnostics.iter().all(|it| it.code != "constant-comparison");
        if self.errors > 0 {
            self.packages = packages;
        }
        (
            self.diagnostics,
            self.reported,
            self.errors,
            self.may_wrap,
            self.code.last_values,
            self.design.computed,
        ) = outer;
        (self.bits, self.code.failures) = (bits, failures);
        let has_edge =
            rtl::walk(&prelude.body).flat_map(rtl::Statement::expressions).any(rtl::Expr::has_edge);
        if !is_exact || has_edge {
            self.design.may_stop = may_stop;
            self.undo_assignments(mark);
            return None;
        }
        if self.checks || prelude.has_effects {
            self.run_always(prelude);
        }
        result.ok()
    }
}

/// Gives the first clock edge in `condition`, and leaves what the condition is at that edge.
fn take_edge(condition: &mut rtl::Expr) -> Option<rtl::Expr> {
    match &mut condition.kind {
        rtl::ExprKind::Edge { rising: Some(_), .. } => {
            let now = build::constant(vec![Bit::One], condition.span);
            Some(std::mem::replace(condition, now))
        }
        rtl::ExprKind::Unary { operand, .. } => take_edge(operand),
        rtl::ExprKind::Binary { left, right, .. } => take_edge(left).or_else(|| take_edge(right)),
        _ => None,
    }
}
