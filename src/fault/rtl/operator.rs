//! One operator of a design as a circuit of its own, whose gate-level test can be lifted to
//! functional faults.

use crate::netlist::Netlist;
use crate::rtl::{
    self, ArrayType, Bit, Design, Direction, Expr, ExprKind, Form, Object, ObjectId, ObjectKind,
    Port, Process, ProcessKind, Statement, StatementId, StatementKind, Target, Type,
};
use std::sync::Arc;

/// `operation` with other operands.
pub fn with_operands(operation: &Expr, mut replace: impl FnMut(usize, &Expr) -> ExprKind) -> Expr {
    let mut copy = operation.clone();
    if let ExprKind::Binary { left, right, .. } = &mut copy.kind {
        (left.kind, right.kind) = (replace(0, left), replace(1, right));
    }
    copy
}

/// The right result of a binary operation.
pub fn result(operation: &Expr, operands: &[Vec<bool>; 2]) -> Option<Vec<bool>> {
    let constant = |side: usize, _: &Expr| ExprKind::Constant {
        bits: operands[side].iter().map(|&bit| Bit::from(bit)).collect(),
        name: None,
    };
    Some(
        rtl::fold(&with_operands(operation, constant))?
            .into_iter()
            .map(|bit| bit == Bit::One)
            .collect(),
    )
}

/// The gates of a binary operation. Its input ports are the operands that are not constant, and it
/// has one output.
pub fn netlist(operation: &Expr) -> Option<Netlist> {
    let (mut design, span) = (
        Design { name: "operator".into(), statement_count: 1, ..Design::default() },
        operation.span,
    );
    let mut add_port = |name: &str, like: &Expr, direction| {
        let object = ObjectId(design.objects.len() as u32);
        let of_type = Type::Array(Arc::new(ArrayType {
            left: i64::from(like.width) - 1,
            length: like.width,
            ascending: false,
            index_literals: None,
            element: Type::Bit,
            continues: false,
            signed: like.signed,
        }));
        design.objects.push(Object {
            name: name.into(),
            kind: ObjectKind::Signal,
            of_type: of_type.clone(),
            initial: vec![Bit::Zero; like.width as usize],
            span,
            instance: 0,
            folded: false,
            is_inner_port: false,
        });
        design.ports.push(Port { object, direction, subtype: String::new(), is_bus: false });
        (object, of_type)
    };
    let value = with_operands(operation, |side, operand| match operand.constant_bits() {
        Some(_) => operand.kind.clone(),
        None => ExprKind::Read {
            object: add_port(["left", "right"][side], operand, Direction::In).0,
            offset: 0,
        },
    });
    let (object, of_type) = add_port("result", operation, Direction::Out);
    let target =
        Target { object, offset: 0, width: operation.width, subscripts: Vec::new(), span, of_type };
    let body = vec![Statement {
        id: StatementId(0),
        span,
        form: Form::Whole,
        kind: StatementKind::Assign { target, value },
    }];
    design.processes.push(Process {
        wakers: Vec::new(),
        kind: ProcessKind::Concurrent,
        label: None,
        span,
        sensitivity: None,
        instance: 0,
        body,
    });
    rtl::lower(&design, &mut Vec::new()).map(|lowered| lowered.netlist)
}
