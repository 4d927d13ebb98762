//! Type definitions, subtype indications and ranges.

use super::names::Named;
use super::scope::Item;
use super::types::{Array, Base, Kind, Range, Ty, Type};
use super::value::Value;
use super::{Elaborator, Failed, MAX_WIDTH, Res};
use crate::source::Span;
use crate::vhdl::syntax::{Association, Expr, ExprKind, Ident, TypeDefinition};

/// The nesting of arrays and records, and the parts of one type.
const MAX_COMPLEXITY: (usize, usize) = (32, 5000);

impl<'a> Elaborator<'a> {
    pub fn subtype(&mut self, indication: &'a Expr) -> Res<Ty> {
        let ty = match &indication.kind {
            ExprKind::Constrained(mark, bounds) => {
                let ty = self.subtype(mark)?;
                match ty.kind {
                    Kind::Real | Kind::Physical => ty,
                    _ if ty.is_discrete() => ty.ranged(self.range_like(bounds, Some(&ty))?.0),
                    _ => {
                        return Err(self.error_with(
                            "type-mismatch",
                            indication.span,
                            format!("{ty} takes no `range`"),
                            "an array's range stands in brackets",
                        ));
                    }
                }
            }
            ExprKind::Apply(mark, constraints) => {
                let ty = self.nested(mark.span, |this| this.subtype(mark))?;
                let depth = std::iter::successors(Some(&**mark), |it| {
                    if let ExprKind::Apply(inner, _) = &it.kind { Some(&**inner) } else { None }
                });
                self.constrain_at(&ty, constraints, depth.count() - 1)?
            }
            _ => match self.resolve(indication, None)? {
                Named::Type(ty) => ty,
                _ => {
                    return Err(self.error(
                        "type-mismatch",
                        indication.span,
                        format!("`{}` is not a type", self.text(indication.span)),
                    ));
                }
            },
        };
        self.check_width(&ty, indication.span)?;
        Ok(ty)
    }

    pub fn check_width(&mut self, ty: &Type, span: Span) -> Res<()> {
        if ty.width() <= MAX_WIDTH && ty.array().is_none_or(|_| ty.length() <= MAX_WIDTH as usize) {
            return Ok(());
        }
        Err(self.error_with(
            "too-large",
            span,
            format!("this has more than {MAX_WIDTH} bits"),
            "make it smaller: every bit becomes gates of its own",
        ))
    }

    /// Constrains the element `depth` levels down, as the second brackets of
    /// `t(0 to 3)(7 downto 0)` do.
    fn constrain_at(&mut self, ty: &Ty, constraints: &'a [Association], depth: usize) -> Res<Ty> {
        let Some(array) = ty.array().filter(|_| depth > 0) else {
            return self.constrain(ty, constraints);
        };
        let element =
            self.constrain_at(&array.element, constraints, depth - usize::from(!array.continues))?;
        Ok(ty.with(Kind::Array(Array { element, ..array.clone() })))
    }

    pub fn constrain(&mut self, ty: &Ty, constraints: &'a [Association]) -> Res<Ty> {
        let [first, rest @ ..] = constraints else { return Ok(ty.clone()) };
        let constrained = match &ty.kind {
            Kind::Array(array) if array.continues != rest.is_empty() => {
                let range = Some(self.range_like(&first.value, Some(&array.index))?.0);
                ty.with(Kind::Array(Array {
                    range,
                    element: self.constrain(&array.element, rest)?,
                    ..array.clone()
                }))
            }
            Kind::Record(fields) => {
                let mut fields = fields.clone();
                for constraint in constraints.iter().map(|constraint| &constraint.value) {
                    let field = fields.iter_mut().find(|field| {
                        constraint.first_name().is_some_and(|name| name.key == field.0.key)
                    });
                    let (name, ty) = field.ok_or_else(|| {
                        self.error("undeclared", constraint.span, format!("{ty} has no such field"))
                    })?;
                    *ty = self.scoped(self.scope, |this| {
                        this.scopes.declare(this.scope, &name.key, Item::Type(ty.clone()));
                        this.subtype(constraint)
                    })?;
                }
                ty.with(Kind::Record(fields))
            }
            _ => {
                return Err(self.error(
                    "type-mismatch",
                    first.value.span,
                    format!("{ty} does not take these ranges"),
                ));
            }
        };
        self.check_width(&constrained, first.value.span)?;
        Ok(constrained)
    }

    /// Whether an index or a choice stands for a range of values.
    pub fn is_range(&mut self, expr: &'a Expr) -> bool {
        match &expr.kind {
            ExprKind::Range { .. } | ExprKind::Constrained(..) => true,
            ExprKind::Attribute(_, name, _) => matches!(&*name.key, "range" | "reverse_range"),
            ExprKind::Name(name) => {
                matches!(self.scopes.find(self.scope, &name.key)[..], [Item::Type(_)])
            }
            ExprKind::Selected(..) => {
                let root = expr
                    .first_name()
                    .map_or_else(Vec::new, |name| self.scopes.find(self.scope, &name.key));
                matches!(root[..], [Item::Library | Item::Package(_)])
                    && matches!(self.resolve(expr, None), Ok(Named::Type(_)))
            }
            _ => false,
        }
    }

    /// A constant range, and the type of its bounds.
    pub fn range(&mut self, range: &'a Expr) -> Res<(Range, Ty)> {
        self.range_like(range, None)
    }

    pub fn range_like(&mut self, range: &'a Expr, hint: Option<&Ty>) -> Res<(Range, Ty)> {
        match &range.kind {
            &ExprKind::Range { ref left, ascending, ref right } => {
                let [left, right] = self.bounds(left, right, hint)?;
                let (left, right, ty) = (
                    self.constant(left.clone())?.as_int(),
                    self.constant(right)?.as_int(),
                    left.ty,
                );
                Ok((
                    Range { left: left.ok_or(Failed)?, right: right.ok_or(Failed)?, ascending },
                    ty,
                ))
            }
            ExprKind::Attribute(prefix, name, dimension)
                if matches!(&*name.key, "range" | "reverse_range") =>
            {
                let (range, ty) = self.range_of(prefix, dimension.as_deref())?;
                Ok((if &*name.key == "range" { range } else { range.reversed() }, ty))
            }
            _ => {
                let ty = self.subtype(range)?;
                let bounds = ty.range().filter(|_| ty.is_discrete());
                Ok((
                    bounds.ok_or_else(|| {
                        self.error("type-mismatch", range.span, format!("{ty} is not a range"))
                    })?,
                    ty,
                ))
            }
        }
    }

    pub fn bounds(
        &mut self,
        left: &'a Expr,
        right: &'a Expr,
        hint: Option<&Ty>,
    ) -> Res<[Value; 2]> {
        let left = self.expr(left, hint)?;
        let right = self.expr(right, hint.or(Some(&left.ty)))?;
        if left.ty.is_integer() && right.ty.is_integer() {
            return Ok([left, right]);
        }
        let ty = hint.unwrap_or(if left.is_loose { &right.ty } else { &left.ty }).clone();
        if !ty.is_discrete() {
            return Err(self.mismatch(&left, "an integer or an enumeration value"));
        }
        let fit =
            |bound: &Value| if bound.ty.base == ty.base { bound.ty.clone() } else { ty.clone() };
        let types = [fit(&left), fit(&right)];
        Ok([self.coerce(left, &types[0])?, self.coerce(right, &types[1])?])
    }

    pub fn define_type(&mut self, name: &Ident, definition: &'a TypeDefinition) -> Res<Ty> {
        self.declared_types += 1;
        let (base, full_name) =
            (Base::Declared(self.declared_types), format!("{}{}", self.package_prefix, name.text));
        let new = |kind| Type::new(base, &full_name, kind);
        let ty = match definition {
            TypeDefinition::Subtype(indication) => self.subtype(indication)?,
            TypeDefinition::Opaque => new(Kind::Opaque),
            TypeDefinition::Enumeration(literals) => {
                let texts = literals.iter().map(|literal| literal.text.to_string()).collect();
                let ty = new(Kind::Enumeration(texts, Range::up(0, literals.len() as i64 - 1)));
                for (position, literal) in (0..).zip(literals) {
                    let value = Value {
                        name: Some((*literal.text).into()),
                        ..Value::int(&ty, position, literal.span)
                    };
                    self.declare(literal, Item::Literal(value));
                }
                ty
            }
            TypeDefinition::Numeric(bounds) => match &bounds.kind {
                ExprKind::Range { left, .. }
                    if matches!(self.expr(left, None)?.ty.kind, Kind::Real) =>
                {
                    new(Kind::Real)
                }
                _ => new(Kind::Integer(self.range(bounds)?.0)),
            },
            TypeDefinition::Physical(unit, multiples) => {
                let ty = new(Kind::Physical);
                self.declare(unit, Item::Value(Value::int(&ty, 1, unit.span)));
                for (unit, value) in multiples {
                    let value = self.expr(value, None)?;
                    self.declare(unit, Item::Value(value));
                }
                ty
            }
            TypeDefinition::Array(indices, element) => {
                let mut ty = self.subtype(element)?;
                for (inner, (index, is_constrained)) in
                    indices.iter().rev().enumerate().take(MAX_COMPLEXITY.0 + 1)
                {
                    let (range, bounds) = self.range(index)?;
                    let array = Array {
                        index: bounds.ranged(range),
                        range: is_constrained.then_some(range),
                        element: ty,
                        continues: inner > 0,
                    };
                    ty = new(Kind::Array(array));
                    self.check_width(&ty, name.span)?;
                }
                ty
            }
            TypeDefinition::Record(fields) => new(Kind::Record(
                fields
                    .iter()
                    .map(|(name, subtype)| Ok((name.clone(), self.subtype(subtype)?)))
                    .collect::<Res<_>>()?,
            )),
        };
        let (depth, parts) = ty.complexity();
        if depth > MAX_COMPLEXITY.0 || parts > MAX_COMPLEXITY.1 {
            let message = format!(
                "this type nests more than {} deep, or has more than {} fields in all",
                MAX_COMPLEXITY.0, MAX_COMPLEXITY.1
            );
            return Err(self.error("too-deep", name.span, message));
        }
        self.check_width(&ty, name.span)?;
        Ok(ty)
    }
}
