//! A procedure works on a copy of a scalar `out` or `inout` variable, and hands it back at its end.
//! Where nothing can tell the difference it works on the variable itself, so that its assignments
//! are that variable's.

use super::place::{Place, Root};
use super::types::Ty;
use super::value::{Data, Value};
use super::{Elaborator, Res};
use crate::rtl::Direction;
use crate::source::Span;
use crate::vhdl::syntax::{Expr, ExprKind, Ident, Object, Statement, StatementKind, Subprogram};

impl Elaborator<'_> {
    /// The copy of `actual`, if it needs one. `is_repeated` says that another argument is part of
    /// the same variable.
    pub fn copy_in(
        &mut self,
        parameter: &Object,
        ty: &Ty,
        actual: &Place,
        span: Span,
        procedure: &Subprogram,
        is_repeated: bool,
    ) -> Res<Option<Place>> {
        let Some((_, body)) = &procedure.body else { return Ok(None) };
        if !ty.is_discrete() || !matches!(actual.root, Root::Variable(_)) {
            return Ok(None);
        }
        let is_out = parameter.direction == Direction::Out;
        let differs =
            ty.range() != actual.ty.range() || is_out && !always_assigns(body, &parameter.name);
        if !differs && !is_repeated && !self.may_name(body, actual) {
            return Ok(None);
        }
        let first = if is_out {
            Value::new(ty, Data::leftmost(ty), span)
        } else {
            self.read(actual, span)?
        };
        let first = self.coerce(first, ty)?;
        self.temporary(&parameter.name.text, parameter.name.span, first).map(Some)
    }

    /// Whether a procedure can reach a variable by its own name, itself or through an alias or a
    /// call. All of those stand between the variable's declaration and the procedure's end.
    fn may_name(&self, body: &[Statement], variable: &Place) -> bool {
        let Some((object, last)) = self.object_of(variable.root).zip(body.last()) else {
            return true;
        };
        let declared = self.design.object(object).span;
        if declared.file != last.span.file || declared.end > last.span.end {
            return false;
        }
        let between = Span { start: declared.end, ..last.span }.text(self.files);
        let mut words = between.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        words.any(|word| word.eq_ignore_ascii_case(declared.text(self.files)))
    }
}

fn always_assigns(body: &[Statement], name: &Ident) -> bool {
    let is_named = |target: &Expr| matches!(&target.kind, ExprKind::Name(it) if it.key == name.key);
    for statement in body {
        let assigns = match &statement.kind {
            StatementKind::Assign { target, .. } => is_named(target),
            StatementKind::If { branches, otherwise } => branches
                .iter()
                .map(|branch| &branch.1)
                .chain([otherwise])
                .all(|body| always_assigns(body, name)),
            StatementKind::Case { arms, .. } => arms.iter().all(|arm| always_assigns(&arm.1, name)),
            _ => false,
        };
        if assigns || may_return(statement) {
            return assigns;
        }
    }
    false
}

fn may_return(statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Return(_) => true,
        StatementKind::If { branches, otherwise } => {
            branches.iter().flat_map(|branch| &branch.1).chain(otherwise).any(may_return)
        }
        StatementKind::Case { arms, .. } => arms.iter().flat_map(|arm| &arm.1).any(may_return),
        StatementKind::Loop { body, .. } => body.iter().any(may_return),
        _ => false,
    }
}
