//! Fits a value to the subtype that its context demands, and converts between related types.

use super::types::{Array, Base, Kind, Range, Ty, Type};
use super::value::{Data, Value, build};
use super::{Elaborator, Failed, Res};
use crate::rtl;
use std::rc::Rc;

/// The position in `to` of the literal that has `position` in `from`.
fn same_literal(from: &Type, position: i64, to: &Type) -> Option<i64> {
    let literal = from.literals().get(position as usize)?;
    let is_same = |other: &String| {
        other == literal || !literal.starts_with('\'') && other.eq_ignore_ascii_case(literal)
    };
    to.literals().iter().position(is_same).map(|position| position as i64)
}

/// Whether `value` may stand for a `ty`, whatever their lengths and ranges.
pub fn suits(value: &Value, ty: &Type) -> bool {
    let respells = |from: &Type, data: &Data, to: &Type| match *data {
        Data::Int(position) => same_literal(from, position, to).is_some(),
        _ => false,
    };
    match (&value.ty.kind, &ty.kind) {
        _ if value.ty.base == ty.base => true,
        _ if !value.is_loose => false,
        (Kind::Integer(_), Kind::Integer(_)) | (Kind::Real, Kind::Real) => true,
        (Kind::Array(from), Kind::Array(to)) => {
            from.element.base == to.element.base
                || value.is_constant()
                    && value
                        .data
                        .items()
                        .iter()
                        .all(|item| respells(&from.element, item, &to.element))
        }
        _ => respells(&value.ty, &value.data, ty),
    }
}

impl Elaborator<'_> {
    pub fn mismatch(&mut self, value: &Value, wanted: impl std::fmt::Display) -> Failed {
        let text = self.text(value.span);
        let found = if value.is_loose && value.is_constant() {
            "does not fit".into()
        } else {
            format!("has type {}", value.ty)
        };
        self.error(
            "type-mismatch",
            value.span,
            format!("`{text}` {found}, where {wanted} is expected"),
        )
    }

    /// Where `ty` leaves a range open, the value keeps its own.
    pub fn coerce(&mut self, value: Value, ty: &Ty) -> Res<Value> {
        if Rc::ptr_eq(&value.ty, ty) {
            return Ok(value.loose(false));
        }
        if !suits(&value, ty) {
            let element = |ty: &Type| ty.array().map(|array| array.element.base);
            let is_related = value.ty.is_integer() && ty.is_integer()
                || element(ty).is_some() && element(ty) == element(&value.ty);
            if !is_related {
                let failed = self.mismatch(&value, ty);
                return Err(failed);
            }
            if !ty.is_integer() {
                let message = format!(
                    "`{}` has type {}, where {ty} is expected",
                    self.text(value.span),
                    value.ty
                );
                self.warn(
                    "type-mismatch",
                    value.span,
                    message,
                    "the bits fit, but other tools refuse this: write a type conversion",
                );
            }
        }
        self.reshape(value, ty)
    }

    fn reshape(&mut self, value: Value, ty: &Ty) -> Res<Value> {
        let span = value.span;
        let is_checked =
            if ty.is_integer() { !value.is_constant() } else { value.ty.base == ty.base };
        if let Some(range) =
            ty.range().filter(|_| ty.is_discrete() && value.ty.is_discrete() && is_checked)
        {
            self.check_range(&value, range, span, |text| {
                format!("{text} is outside the range {}", ty.spell(range))
            });
        }
        let (ty, data) = match (&value.ty.kind, &ty.kind, &value.data) {
            (Kind::Array(from), Kind::Array(to), _) => {
                return self.reshape_array(from, to, &value, ty);
            }
            (Kind::Record(_), Kind::Record(_), _) if !ty.is_constrained() => return Ok(value),
            (_, Kind::Integer(_), Data::Word(_)) => {
                return Ok(Value::word(ty, build::resize(value.expr(), ty.width())));
            }
            (_, _, Data::Word(expr)) if expr.width != ty.width() => {
                return Err(self.mismatch(&value, ty));
            }
            (_, Kind::Integer(range), &Data::Int(number)) if !range.contains(number) => {
                return Err(
                    self.out_of_range(span, format!("{number} is outside the range {range}"))
                );
            }
            (Kind::Enumeration(..), Kind::Enumeration(..), &Data::Int(position))
                if value.ty.base != ty.base =>
            {
                (
                    ty,
                    Data::Int(
                        same_literal(&value.ty, position, ty)
                            .ok_or_else(|| self.mismatch(&value, ty))?,
                    ),
                )
            }
            (Kind::Record(from), Kind::Record(to), _)
                if from.iter().zip(to).any(|(a, b)| a.1.width() != b.1.width()) =>
            {
                return Err(self.mismatch(&value, "a record whose fields have other lengths"));
            }
            _ => (ty, value.data.clone()),
        };
        Ok(Value { name: value.name, ..Value::new(ty, data, span) })
    }

    fn reshape_array(&mut self, from: &Array, to: &Array, value: &Value, ty: &Ty) -> Res<Value> {
        let length = value.ty.length();
        if to.range.is_some_and(|range| range.length() != length) {
            let message = format!(
                "`{}` has {length} elements, where {} are expected",
                self.text(value.span),
                ty.length()
            );
            return Err(self.error_with(
                "length-mismatch",
                value.span,
                message,
                "use `resize`, a slice or `&` to make the lengths agree",
            ));
        }
        let mut element =
            if to.element.is_constrained() { to.element.clone() } else { from.element.clone() };
        let is_same = from.element.base == element.base && from.element.width() == element.width();
        let data = match &value.data {
            _ if is_same || length == 0 => value.data.clone(),
            Data::List(items) => {
                self.spend(length / 4, value.span)?;
                let mut fitted = Vec::with_capacity(length);
                for item in items.iter() {
                    let item = self.reshape(
                        Value::new(&from.element, item.clone(), value.span),
                        &to.element,
                    )?;
                    element = item.ty;
                    fitted.push(item.data);
                }
                Data::list(fitted)
            }
            _ if from.element.width() == element.width() => value.data.clone(),
            _ => {
                return Err(self
                    .mismatch(value, format!("an array of elements of {} bits", element.width())));
            }
        };
        let own = if value.ty.base == Base::String && value.is_loose {
            ty.of_length(length).range()
        } else {
            from.range
        };
        let is_ready = to.range.is_some() && Rc::ptr_eq(&element, &to.element);
        let ty = if is_ready {
            ty.clone()
        } else {
            ty.with(Kind::Array(Array { range: to.range.or(own), element, ..to.clone() }))
        };
        Ok(Value { name: value.name.clone(), ..Value::new(&ty, data, value.span) })
    }

    /// `ty(value)`.
    pub fn convert(&mut self, value: Value, ty: &Ty) -> Res<Value> {
        let span = value.span;
        match (&value.ty.kind, &ty.kind, &value.data) {
            (Kind::Real, Kind::Integer(_), &Data::Real(real)) => {
                self.reshape(Value::int(ty, libm::round(real) as i64, span), ty)
            }
            (Kind::Integer(_), Kind::Real, _) => {
                let whole = self.constant(value)?.as_int().unwrap_or(0);
                Ok(Value::new(ty, Data::Real(whole as f64), span))
            }
            (Kind::Integer(_), Kind::Integer(range), Data::Word(_)) => {
                let own = value.interval();
                self.reshape(value, &if range.covers(own) { ty.ranged(own) } else { ty.clone() })
            }
            (Kind::Integer(_), Kind::Integer(_), _) | (Kind::Real, Kind::Real, _) => {
                self.reshape(value, ty)
            }
            _ => {
                self.coerce(Value { is_loose: value.is_loose || ty.array().is_some(), ..value }, ty)
            }
        }
    }

    /// Gives a character or string literal the type of the operand beside it, or else the usual
    /// one.
    pub fn beside(&mut self, value: Value, other: &Type) -> Res<Value> {
        let is_text = |ty: &Type| matches!(ty.base, Base::Character | Base::String);
        if !value.is_loose
            || !value.is_constant()
            || matches!(value.ty.kind, Kind::Integer(_) | Kind::Real | Kind::Physical)
        {
            return Ok(value);
        }
        let scalar =
            other.array().map_or_else(|| Rc::new(other.clone()), |array| array.element.clone());
        let like = match (value.ty.array(), other.array()) {
            (Some(_), Some(array)) => {
                other.with(Kind::Array(Array { range: None, ..array.clone() }))
            }
            (Some(_), None) => self.vector_of(&scalar),
            (None, _) => scalar,
        };
        let usual = if value.ty.array().is_some() {
            self.standard.logic_vector.clone()
        } else {
            self.standard.logic.clone()
        };
        match [like, usual]
            .into_iter()
            .find(|ty| suits(&value, ty) && (is_text(ty) || ty.is_vector() || ty.array().is_none()))
        {
            Some(ty) => Ok(self.reshape(value, &ty)?.loose(true)),
            None => Ok(value),
        }
    }

    /// The array type that a row of these is taken for, until context says more.
    pub fn vector_of(&self, element: &Ty) -> Ty {
        match element.base {
            Base::Logic => self.standard.logic_vector.clone(),
            Base::Bit => self.standard.bit_vector.clone(),
            Base::Character => self.standard.string.clone(),
            _ => {
                let array = Array {
                    index: self.standard.natural.clone(),
                    range: None,
                    element: element.clone(),
                    continues: false,
                };
                Type::new(Base::Declared(u32::MAX), "array", Kind::Array(array))
            }
        }
    }

    /// A literal with nothing beside it is taken for `std_logic`.
    pub fn alone(&mut self, value: Value) -> Res<Value> {
        let logic = self.standard.logic.clone();
        self.beside(value, &logic)
    }

    /// An integer that `expr` computes, and that is known to lie in `range`.
    pub fn integer_in(
        &self,
        like: &Type,
        range: Range,
        expr: impl FnOnce(u32) -> rtl::Expr,
    ) -> Value {
        let ty = like.ranged(if Range::INTEGER.covers(range) { range } else { Range::INTEGER });
        Value::word(&ty, expr(ty.width()))
    }
}
