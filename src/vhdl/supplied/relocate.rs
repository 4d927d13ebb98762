//! Gives what came from supplied text a place in the user's.

use super::{NOWHERE, xilinx};
use crate::rtl::{Design, Expr, ExprKind, ProcessKind, Statement, StatementId, StatementKind};
use crate::source::Span;
use rustc_hash::FxHashMap;

/// Moves `span` to the start of `near` if it has no place, and gives its place.
fn place(span: &mut Span, near: Span) -> Span {
    if *span == NOWHERE {
        *span = Span { end: near.start, ..near };
    }
    *span
}

pub fn relocate(design: &mut Design) {
    let mut buffers = Vec::new();
    for instance in &mut design.instances {
        let near = instance.parent.map_or(NOWHERE, |(span, _)| span);
        buffers.push(instance.entity_span == NOWHERE && xilinx::is_wire(&instance.entity));
        place(&mut instance.entity_span, near);
        place(&mut instance.architecture_span, near);
    }
    let mut mover = Mover::default();
    for process in &mut design.processes {
        // Xilinx's flip-flops have delays, so in its models a buffer in a clock starts no race.
        if buffers[process.instance] {
            process.kind = ProcessKind::Connection;
        }
        process.sensitivity = process.sensitivity.filter(|&span| span != NOWHERE);
        let near = place(&mut process.span, design.instances[process.instance].architecture_span);
        mover.body(&mut process.body, near);
    }
    for (index, object) in design.objects.iter_mut().enumerate() {
        let instance = design.instances[object.instance].architecture_span;
        place(&mut object.span, mover.assigned.get(&index).copied().unwrap_or(instance));
    }
    for check in &mut design.checks {
        place(&mut check.span, mover.statements.get(&check.statement).copied().unwrap_or(NOWHERE));
    }
}

#[derive(Default)]
struct Mover {
    statements: FxHashMap<StatementId, Span>,
    assigned: FxHashMap<usize, Span>,
}

impl Mover {
    /// The statements of an inlined call stand before the one that makes the call.
    fn body(&mut self, body: &mut [Statement], mut near: Span) {
        for statement in body.iter_mut().rev() {
            near = place(&mut statement.span, near);
            self.statements.insert(statement.id, near);
            match &mut statement.kind {
                StatementKind::Assign { target, value } => {
                    place(&mut target.span, near);
                    self.assigned.insert(target.object.index(), near);
                    target.subscripts.iter_mut().for_each(|it| expression(&mut it.index, near));
                    expression(value, near);
                }
                StatementKind::If { branches, otherwise } => {
                    for branch in branches {
                        expression(&mut branch.condition, place(&mut branch.span, near));
                        self.body(&mut branch.body, near);
                    }
                    self.body(otherwise, near);
                }
                StatementKind::Case { selector, arms } => {
                    expression(selector, near);
                    for arm in arms {
                        self.body(&mut arm.body, place(&mut arm.span, near));
                    }
                }
                StatementKind::Block(body) => self.body(body, near),
                StatementKind::Leave(_) => {}
            }
        }
    }
}

fn expression(root: &mut Expr, near: Span) {
    let mut pending = vec![(root, near)];
    while let Some((expr, near)) = pending.pop() {
        let near = place(&mut expr.span, near);
        let parts: Vec<&mut Expr> = match &mut expr.kind {
            ExprKind::Constant { .. } | ExprKind::Read { .. } | ExprKind::Edge { .. } => continue,
            ExprKind::Slice { of, .. } | ExprKind::Resize(of) => vec![of],
            ExprKind::Index { of, subscript } => vec![of, &mut subscript.index],
            ExprKind::Concat(parts) => parts.iter_mut().collect(),
            ExprKind::Unary { token, operand, .. } => {
                token.take_if(|token| *token == NOWHERE);
                vec![operand]
            }
            ExprKind::Binary { token, left, right, .. } => {
                token.take_if(|token| *token == NOWHERE);
                vec![left, right]
            }
            ExprKind::Select { condition, then, otherwise } => vec![condition, then, otherwise],
        };
        pending.extend(parts.into_iter().map(|part| (part, near)));
    }
}
