//! Loops, which are unrolled.

use super::scope::Item;
use super::statements::{ExitKind, Flow};
use super::types::{Range, Ty};
use super::value::{Value, build};
use super::{Elaborator, Res};
use crate::rtl::Binary;
use crate::source::Span;
use crate::vhdl::syntax::{Expr, ExprKind, Ident, Scheme, Statement};

const MAX_TURNS: usize = 1 << 20;
/// Turns whose number is decided at run time.
const MAX_UNCERTAIN_TURNS: usize = 1024;

type RunTimeBounds = Vec<(Binary, Value)>;

impl<'a> Elaborator<'a> {
    pub fn loop_statement(
        &mut self,
        label: Option<&'a Ident>,
        scheme: &'a Scheme,
        body: &'a [Statement],
        span: Span,
    ) -> Res<Flow> {
        let label = label.map(|label| &*label.key);
        let turn = |this: &mut Self| {
            this.block(ExitKind::Turn(label), span, |this| this.statements(body))
                .map(|ended| ended.0)
        };
        let ended = self.block(ExitKind::Loop(label), span, |this| match scheme {
            Scheme::For(name, range) => this.for_loop(name, range, span, turn),
            Scheme::While(condition) => this.while_loop(Some(condition), span, turn),
            Scheme::Forever => {
                let outer = std::mem::replace(&mut this.code.is_unbounded, true);
                let flow = this.while_loop(None, span, turn);
                this.code.is_unbounded = outer;
                flow
            }
        });
        ended.map(|ended| ended.0)
    }

    fn for_loop(
        &mut self,
        name: &Ident,
        range: &'a Expr,
        span: Span,
        turn: impl Fn(&mut Self) -> Res<Flow>,
    ) -> Res<Flow> {
        let (range, ty, limits) = self.loop_range(range)?;
        if range.length() > if limits.is_empty() { MAX_TURNS } else { MAX_UNCERTAIN_TURNS } {
            return Err(self.endless(span, !limits.is_empty()));
        }
        for index in (0..range.length()).map(|position| range.at(position)) {
            let tests = limits.iter().map(|(test, limit)| {
                build::binary(
                    *test,
                    None,
                    build::integer(index, span),
                    limit.clone().operand(),
                    1,
                    span,
                )
            });
            let within = tests
                .reduce(|a, b| build::binary(Binary::And, None, a, b, 1, span))
                .unwrap_or_else(|| build::integer(1, span));
            let flow = self.scoped(self.scope, |this| {
                this.declare(name, Item::Value(Value::int(&ty, index, name.span)));
                this.spend(4, span)?;
                this.when(Value::word(&this.standard.boolean, within), span, &turn)
            })?;
            if flow.is_some() {
                return Ok(flow);
            }
        }
        Ok(None)
    }

    /// Every value that the index can take, and how it must compare with each bound that is only
    /// known at run time.
    fn loop_range(&mut self, range: &'a Expr) -> Res<(Range, Ty, RunTimeBounds)> {
        let &ExprKind::Range { ref left, ascending, ref right } = &range.kind else {
            return self.range(range).map(|(range, ty)| (range, ty, Vec::new()));
        };
        let [left, right] =
            self.bounds(left, right, None)?.map(|bound| self.constant_if_known(bound));
        let ty = left.ty.clone();
        let [low, high] = if ascending { [left, right] } else { [right, left] };
        let hull = Range::up(low.interval().low(), high.interval().high());
        let mut limits = Vec::new();
        for (test, bound) in [(Binary::GreaterEqual, low), (Binary::LessEqual, high)]
            .into_iter()
            .filter(|it| !it.1.is_constant())
        {
            let copy = self.temporary("bound", range.span, bound)?;
            limits.push((test, self.read(&copy, range.span)?));
        }
        Ok((if ascending { hull } else { hull.reversed() }, ty, limits))
    }

    fn while_loop(
        &mut self,
        condition: Option<&'a Expr>,
        span: Span,
        turn: impl Fn(&mut Self) -> Res<Flow>,
    ) -> Res<Flow> {
        let whole = self.code.exits.len() - 1;
        let failures = self.code.failures;
        for turns in 0.. {
            let is_uncertain = self.code.exits[whole].id.is_some();
            if turns > if is_uncertain { MAX_UNCERTAIN_TURNS } else { MAX_TURNS } {
                return Err(self.endless(span, is_uncertain));
            }
            let mut flow = None;
            if let Some(condition) = condition {
                let goes_on = self.condition(condition)?;
                let ends = Value::word(
                    &self.standard.boolean.clone(),
                    build::not(self.constant_if_known(goes_on).expr()),
                );
                flow = self.when(ends, condition.span, |this| this.leave(whole, span))?;
            }
            self.spend(4, span)?;
            flow = if flow.is_some() { flow } else { turn(self)? };
            if flow.is_some() || self.code.failures > failures && self.errors > 0 {
                return Ok(flow);
            }
        }
        Ok(None)
    }

    fn endless(&mut self, span: Span, is_uncertain: bool) -> super::Failed {
        let limit = if is_uncertain { MAX_UNCERTAIN_TURNS } else { MAX_TURNS };
        let help = "each turn becomes gates of its own, so give the loop a constant bound: `for i \
                    in 0 to N loop exit when ...`";
        self.give_up(
            "endless-loop",
            span,
            format!("this loop can run more than {limit} times"),
            help,
        )
    }

    pub fn exit_or_next(
        &mut self,
        is_exit: bool,
        label: Option<&Ident>,
        condition: Option<&'a Expr>,
        span: Span,
    ) -> Res<Flow> {
        let mut enclosing = self
            .code
            .exits
            .iter()
            .enumerate()
            .rev()
            .take_while(|(_, exit)| !matches!(exit.kind, ExitKind::Call { .. }));
        let target = enclosing.find_map(|(at, exit)| match exit.kind {
            ExitKind::Loop(name) | ExitKind::Turn(name)
                if is_exit == matches!(exit.kind, ExitKind::Loop(_)) =>
            {
                label.is_none_or(|label| name == Some(&label.key)).then_some(at)
            }
            _ => None,
        });
        drop(enclosing);
        let target = target.ok_or_else(|| {
            self.error("misplaced", span, "there is no such loop around this statement")
        })?;
        let Some(condition) = condition else { return self.leave(target, span) };
        let holds = self.condition(condition)?;
        let holds = if self.code.is_unbounded { self.constant_if_known(holds) } else { holds };
        self.when(holds, span, |this| this.leave(target, span))
    }
}
