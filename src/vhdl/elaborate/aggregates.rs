//! Aggregates and concatenation.

use super::coerce::suits;
use super::types::{Array, Base, Kind, Range, Ty};
use super::value::{Data, Value, build};
use super::{Elaborator, Failed, Res};
use crate::rtl;
use crate::source::Span;
use crate::vhdl::syntax::{Association, ExprKind, Ident, Operator};

/// Joins parts, leftmost first. One that is flagged is a row of elements, not an element.
fn join(ty: &Ty, parts: Vec<(Value, bool)>, span: Span) -> Value {
    if parts.iter().all(|part| part.0.is_constant()) {
        let mut items = Vec::new();
        for (part, is_row) in parts {
            if is_row { items.extend_from_slice(part.data.items()) } else { items.push(part.data) }
        }
        return Value::new(ty, Data::list(items), span);
    }
    let flat = parts.into_iter().flat_map(|part| match part.0.expr() {
        rtl::Expr { kind: rtl::ExprKind::Concat(inner), .. } => inner,
        other => vec![other],
    });
    Value::word(ty, build::concat(flat.collect(), span))
}

impl<'a> Elaborator<'a> {
    pub fn concatenate(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
        hint: Option<&Ty>,
        span: Span,
    ) -> Res<Value> {
        let is_text = |value: &Value| {
            value.is_loose && matches!(value.ty.base, Base::Character | Base::String)
        };
        let holds = |array: &Ty, part: &Value| {
            suits(part, array) || array.array().is_some_and(|array| suits(part, &array.element))
        };
        let holds_both =
            |array: &Ty| array.array().is_some() && holds(array, &left) && holds(array, &right);
        let sides = [&left, &right];
        let firm =
            sides.iter().filter(|side| !side.is_loose).map(|side| side.ty.clone()).find(holds_both);
        let hinted =
            hint.filter(|hint| holds_both(hint) && (firm.is_none() || !hint.is_vector())).cloned();
        let is_loose = firm.is_none();
        let typed = sides.iter().filter(|side| !is_text(side)).chain(&sides);
        let guesses =
            typed.flat_map(|side| [side.ty.clone(), self.vector_of(&side.ty)]).find(holds_both);
        let alike = sides
            .iter()
            .map(|side| side.ty.clone())
            .find(|ty| ty.is_vector() && sides.iter().all(|side| side.ty.is_vector()));
        let ty = hinted
            .or(firm)
            .or(guesses)
            .or(alike)
            .ok_or_else(|| self.no_operator(operator, &sides))?;
        let mut array = Array { range: None, ..ty.array().ok_or(Failed)?.clone() };
        let (mut parts, mut length) = (Vec::new(), 0);
        for side in [left, right] {
            let is_row = side.ty.array().is_some() && !suits(&side, &array.element)
                || side.ty.base == ty.base;
            let part = self.coerce(
                side,
                &if is_row { ty.with(Kind::Array(array.clone())) } else { array.element.clone() },
            )?;
            array.element =
                part.ty.array().filter(|_| is_row).map_or(&part.ty, |row| &row.element).clone();
            length += if is_row { part.ty.length() } else { 1 };
            parts.push((part, is_row));
        }
        let ty = ty.with(Kind::Array(array)).of_length(length);
        self.check_width(&ty, span)?;
        Ok(join(&ty, parts, span).loose(is_loose))
    }

    pub fn aggregate(
        &mut self,
        elements: &'a [Association],
        hint: Option<&Ty>,
        span: Span,
    ) -> Res<Value> {
        match hint.map(|ty| (ty, &ty.kind)) {
            Some((ty, Kind::Record(fields))) => self.record(elements, ty, fields, span),
            Some((ty, Kind::Array(array))) => {
                self.array(elements, ty, array.clone(), span).map(|value| value.loose(true))
            }
            _ => {
                // Nothing but its first element can tell its type.
                let (start, mark) = (self.code.body.len(), self.code.trail.len());
                let first = self.expr(&elements.first().ok_or(Failed)?.value, None)?;
                self.code.body.truncate(start);
                self.undo_assignments(mark);
                let first = self.alone(first)?;
                let ty = if first.ty.is_vector() {
                    self.vector_of(&first.ty.array().ok_or(Failed)?.element)
                } else {
                    self.vector_of(&if first.ty.is_discrete() {
                        first.ty.unconstrained()
                    } else {
                        first.ty
                    })
                };
                self.aggregate(elements, Some(&ty), span)
            }
        }
    }

    fn record(
        &mut self,
        elements: &'a [Association],
        ty: &Ty,
        fields: &[(Ident, Ty)],
        span: Span,
    ) -> Res<Value> {
        let (mut parts, mut typed) = (Vec::new(), Vec::new());
        let names = |element: &Association, field: &Ident| {
            element.choices.iter().any(|it| it.name().is_some_and(|name| name.key == field.key))
        };
        let is_others = |element: &&Association| {
            element.choices.iter().any(|choice| matches!(choice.kind, ExprKind::Others))
        };
        let mut stray =
            elements.iter().enumerate().filter(|(at, element)| match element.choices.is_empty() {
                true => *at >= fields.len(),
                false => {
                    !is_others(element) && !fields.iter().any(|field| names(element, &field.0))
                }
            });
        if let Some((_, stray)) = stray.next() {
            return Err(self.error(
                "aggregate",
                stray.value.span,
                format!("{ty} has no field for this value"),
            ));
        }
        for (position, (name, field)) in fields.iter().enumerate() {
            let positional = elements.get(position).filter(|element| element.choices.is_empty());
            let element = positional
                .or(elements.iter().find(|element| names(element, name)))
                .or(elements.iter().find(is_others));
            let element = element.ok_or_else(|| {
                self.error(
                    "aggregate",
                    span,
                    format!("no value is given for the field `{}`", name.text),
                )
            })?;
            let value = self.value_as(&element.value, field)?;
            typed.push((name.clone(), value.ty.clone()));
            parts.push((value, false));
        }
        Ok(join(&ty.with(Kind::Record(typed)), parts, span))
    }

    /// An element of an array aggregate, or in VHDL-2008 a row of them.
    fn element(
        &mut self,
        element: &'a Association,
        ty: &Ty,
        array: &mut Array,
    ) -> Res<(Value, bool)> {
        let row = ty.with(Kind::Array(Array { range: None, ..array.clone() }));
        let is_nested_row =
            array.element.is_discrete() && matches!(element.value.kind, ExprKind::Aggregate(_));
        let value =
            self.expr(&element.value, Some(if is_nested_row { &row } else { &array.element }))?;
        if value.ty.array().is_some() && array.element.array().is_none()
            || !array.continues && value.ty.base == ty.base && !value.is_loose
        {
            return Ok((self.coerce(value, &row)?, true));
        }
        let value = self.coerce(value, &array.element)?;
        array.element = value.ty.clone();
        Ok((value, false))
    }

    fn array(
        &mut self,
        elements: &'a [Association],
        ty: &Ty,
        mut array: Array,
        span: Span,
    ) -> Res<Value> {
        let (mut positional, mut named, mut others) = (Vec::new(), Vec::new(), None);
        for element in elements {
            let (mut value, is_row) = self.element(element, ty, &mut array)?;
            if element.choices.is_empty() {
                positional.push((value, is_row));
                continue;
            }
            value = self.shared("element", value)?;
            for choice in &element.choices {
                if matches!(choice.kind, ExprKind::Others) {
                    others = Some((value.clone(), is_row));
                } else if self.is_range(choice) {
                    named.push((
                        self.range_like(choice, Some(&array.index))?.0,
                        value.clone(),
                        is_row,
                    ));
                } else {
                    let index = self.index_value(ty, choice)?;
                    let index = self.constant(index)?.as_int().ok_or(Failed)?;
                    named.push((Range::up(index, index), value.clone(), is_row));
                }
            }
        }
        let size = |(value, is_row): &(Value, bool)| if *is_row { value.ty.length() } else { 1 };
        let count: usize = positional.iter().map(size).sum();
        let range = match (&others, array.range) {
            (Some(_), Some(range)) => range,
            (Some(_), None) => {
                return Err(self.error_with(
                    "aggregate",
                    span,
                    "nothing tells how many `others` there are",
                    "name their range, as in `(7 downto 0 => '0')`",
                ));
            }
            (None, _) if named.is_empty() => ty.of_length(count).range().ok_or(Failed)?,
            (None, context) => {
                let low = named.iter().map(|it| it.0.low()).min().unwrap_or(0);
                let range = Range::up(low, named.iter().map(|it| it.0.high()).max().unwrap_or(0));
                let row = named.iter().find(|it| it.2).map(|it| it.0);
                if context.or(row).or(array.index.range()).is_none_or(|it| it.ascending) {
                    range
                } else {
                    range.reversed()
                }
            }
        };
        let ty = ty.with(Kind::Array(Array { range: Some(range), ..array }));
        self.check_width(&ty, span)?;
        self.spend(range.length() / 4, span)?;
        let mut runs: Vec<(usize, usize, (Value, bool))> = Vec::new();
        for part in positional {
            runs.push((runs.last().map_or(0, |run| run.0 + run.1), size(&part), part));
        }
        for (choice, value, is_row) in named.into_iter().filter(|it| it.0.length() > 0) {
            let ends = range
                .position(choice.left)
                .zip(range.position(choice.right))
                .filter(|_| !is_row || value.ty.length() == choice.length());
            let ends = ends.ok_or_else(|| {
                self.error(
                    "aggregate",
                    value.span,
                    format!("the choice {choice} does not fit this value or the range {range}"),
                )
            })?;
            runs.push((ends.0.min(ends.1), choice.length(), (value, is_row)));
        }
        runs.sort_by_key(|run| run.0);
        let (mut parts, mut next) = (Vec::new(), 0);
        for (start, length, part) in runs
            .into_iter()
            .map(|run| (run.0, run.1, Some(run.2)))
            .chain([(range.length(), 0, None)])
        {
            match others.as_ref().filter(|others| !others.1) {
                Some(others) if start > next => {
                    parts.push(self.repeated(&ty, &others.0, start - next)?)
                }
                _ if start == next => {}
                _ => {
                    return Err(self.error(
                        "aggregate",
                        span,
                        format!("this must give each index of {range} exactly one value"),
                    ));
                }
            }
            next = start + length;
            match part {
                Some((value, false)) if length > 1 => {
                    parts.push(self.repeated(&ty, &value, length)?)
                }
                part => parts.extend(part),
            }
        }
        Ok(join(&ty, parts, span))
    }

    fn repeated(&mut self, array: &Ty, value: &Value, count: usize) -> Res<(Value, bool)> {
        let ty = array.of_length(count);
        if value.is_constant() {
            return Ok((
                Value::new(&ty, Data::list(vec![value.data.clone(); count]), value.span),
                true,
            ));
        }
        self.spend(count * 10, value.span)?;
        Ok((Value::word(&ty, build::concat(vec![value.clone().expr(); count], value.span)), true))
    }
}
