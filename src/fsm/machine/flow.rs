//! Where the value of a part of an object comes from, followed backwards through the assignments.

use crate::rtl::{
    Bit, Design, Expr, ExprKind, ObjectId, ObjectKind, Statement, StatementKind, Target, Type,
};

/// A whole object, or an element of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub object: ObjectId,
    pub offset: u32,
    pub width: u32,
}

impl Field {
    /// What `expr` reads, if it does nothing else.
    pub fn read_by(expr: &Expr) -> Option<Self> {
        match &expr.kind {
            &ExprKind::Read { object, offset } => Some(Self { object, offset, width: expr.width }),
            ExprKind::Resize(operand) => Self::read_by(operand),
            _ => None,
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.object == other.object
            && self.offset < other.offset + other.width
            && other.offset < self.offset + self.width
    }

    /// The fields of an object that could hold a state, each with its type and what follows the
    /// object's name in its.
    pub fn all_of(design: &Design, object: ObjectId) -> Vec<(Self, &Type, String)> {
        let (mut found, mut pending) =
            (Vec::new(), vec![(0, &design.object(object).of_type, String::new())]);
        while let Some((mut offset, of_type, path)) = pending.pop() {
            match of_type {
                Type::Record(elements) => {
                    for (name, element) in elements.iter().rev() {
                        pending.push((offset, element, format!("{path}.{name}")));
                        offset += element.width();
                    }
                }
                Type::Array(array)
                    if array.element.bounds().is_some() || array.element.width() > 1 =>
                {
                    let (stride, is_listed) =
                        (array.element.width(), array.length <= 16 && !array.continues);
                    let holds_states =
                        !matches!(array.element, Type::Array(_) | Type::Integer { .. });
                    for place in (0..array.length).filter(|_| is_listed && holds_states) {
                        let index = array.index(array.length - 1 - place);
                        pending.push((
                            offset + place * stride,
                            &array.element,
                            format!("{path}({index})"),
                        ));
                    }
                }
                _ => found.push((Self { object, offset, width: of_type.width() }, of_type, path)),
            }
        }
        found.retain(|found| (1..=u128::BITS).contains(&found.0.width));
        found
    }
}

/// An assignment, and the conditions under which it stands.
pub struct Write<'a> {
    pub process: usize,
    pub statement: &'a Statement,
    pub target: &'a Target,
    pub value: &'a Expr,
    /// The statements around it, the outermost first, each with the position of the body that it is
    /// in.
    pub guards: Vec<(&'a Statement, usize)>,
}

/// One thing that a field may be given.
pub enum Origin<'a> {
    /// The expression is there if it is this field's value alone.
    Constant(u128, Option<&'a Expr>),
    Copy(Field),
    Computed(&'a Expr),
}

impl<'a> Write<'a> {
    /// The condition that holds the clock edge that it waits for, and its position in `guards`.
    pub fn clocking(&self) -> Option<(usize, &'a Expr)> {
        self.guards.iter().enumerate().find_map(|(depth, &(guard, body))| match &guard.kind {
            StatementKind::If { branches, .. } => branches
                .get(body)
                .map(|branch| (depth, &branch.condition))
                .filter(|found| found.1.has_edge()),
            _ => None,
        })
    }

    /// The conditions and selectors that decide whether it runs.
    pub fn tests(&self) -> impl Iterator<Item = &'a Expr> + '_ {
        self.guards.iter().flat_map(|&(guard, body)| guard.expressions().into_iter().take(body + 1))
    }

    pub fn origins(&self, field: Field) -> Vec<Origin<'a>> {
        let Target { offset, width, subscripts, .. } = self.target;
        if !subscripts.is_empty()
            || field.offset < *offset
            || field.offset + field.width > offset + width
        {
            return vec![Origin::Computed(self.value)];
        }
        let (mut found, mut pending) =
            (Vec::new(), vec![(self.value, field.offset - offset, field.width)]);
        while let Some((expr, offset, width)) = pending.pop() {
            match &expr.kind {
                ExprKind::Constant { bits, .. } => {
                    let code = code_of(&bits[offset as usize..][..width as usize]);
                    found.extend(code.map(|code| {
                        Origin::Constant(code, Some(expr).filter(|_| width == expr.width))
                    }));
                }
                &ExprKind::Read { object, offset: base } => {
                    found.push(Origin::Copy(Field { object, offset: base + offset, width }))
                }
                ExprKind::Slice { of, offset: base } => pending.push((of, base + offset, width)),
                ExprKind::Resize(operand) if offset == 0 => {
                    pending.push((operand, 0, width.min(operand.width)))
                }
                ExprKind::Select { condition, then, otherwise } => {
                    found.push(Origin::Computed(condition));
                    pending.extend([(&**then, offset, width), (&**otherwise, offset, width)]);
                }
                ExprKind::Concat(parts) => {
                    match part_at(parts, offset).filter(|(part, at)| at + width <= part.width) {
                        Some((part, at)) => pending.push((part, at, width)),
                        None => found.push(Origin::Computed(expr)),
                    }
                }
                _ => found.push(Origin::Computed(expr)),
            }
        }
        found
    }
}

/// The part that holds bit `offset`, and that bit's place in it.
fn part_at(parts: &[Expr], mut offset: u32) -> Option<(&Expr, u32)> {
    for part in parts.iter().rev() {
        if offset < part.width {
            return Some((part, offset));
        }
        offset -= part.width;
    }
    None
}

/// Known bits as a number.
pub fn code_of(bits: &[Bit]) -> Option<u128> {
    bits.iter().rev().try_fold(0u128, |code, bit| match bit {
        Bit::Zero | Bit::One => Some(code << 1 | u128::from(*bit == Bit::One)),
        _ => None,
    })
}

pub struct Flow<'a> {
    pub design: &'a Design,
    /// For each object, in source order.
    writes: Vec<Vec<Write<'a>>>,
    is_clocked_signal: Vec<bool>,
}

impl<'a> Flow<'a> {
    pub fn new(design: &'a Design) -> Self {
        let writes = design.objects.iter().map(|_| Vec::new()).collect();
        let mut flow = Self { design, writes, is_clocked_signal: Vec::new() };
        for (index, process) in design.processes.iter().enumerate() {
            flow.collect(index, &process.body, &mut Vec::new());
        }
        let is_clocked = |writes: &[Write]| writes.iter().any(|write| write.clocking().is_some());
        let objects = design.objects.iter().zip(&flow.writes);
        flow.is_clocked_signal = objects
            .map(|(object, writes)| object.kind == ObjectKind::Signal && is_clocked(writes))
            .collect();
        flow
    }

    fn collect(
        &mut self,
        process: usize,
        body: &'a [Statement],
        guards: &mut Vec<(&'a Statement, usize)>,
    ) {
        for statement in body {
            if let StatementKind::Assign { target, value } = &statement.kind {
                self.writes[target.object.index()].push(Write {
                    process,
                    statement,
                    target,
                    value,
                    guards: guards.clone(),
                });
            }
            for (position, inner) in statement.bodies().into_iter().enumerate() {
                guards.push((statement, position));
                self.collect(process, inner, guards);
                guards.pop();
            }
        }
    }

    pub fn writes(&self, field: Field) -> impl DoubleEndedIterator<Item = &Write<'a>> + Clone {
        self.writes[field.object.index()].iter().filter(move |Write { target, .. }| {
            let &Target { object, offset, width, .. } = *target;
            !target.subscripts.is_empty() || field.overlaps(Field { object, offset, width })
        })
    }

    /// Whether reading `field` gives what an earlier clock edge stored, whatever is assigned now.
    pub fn is_stored(&self, field: Field) -> bool {
        self.is_clocked_signal[field.object.index()]
    }

    /// `field`, and all that is copied to it within one cycle, the nearest first.
    pub fn carriers(&self, field: Field) -> Vec<Field> {
        let mut found = self.copied(field);
        found.retain(|&source| source == field || !self.is_stored(source));
        found
    }

    /// Whether `field` may be given the present value of `register`.
    pub fn may_copy(&self, field: Field, register: Field) -> bool {
        field == register || !self.is_stored(field) && self.copied(field).contains(&register)
    }

    /// Whether `field` is `register` under another name.
    pub fn is_alias(&self, mut field: Field, register: Field) -> bool {
        for _ in 0..self.design.objects.len() {
            let mut writes = self.writes(field);
            let only =
                writes.next().filter(|write| write.guards.is_empty() && writes.next().is_none());
            match only.map(|write| write.origins(field)).as_deref() {
                Some(&[Origin::Copy(source)]) if field != register => field = source,
                _ => break,
            }
        }
        field == register
    }

    /// Whether `write` gives `field` the value that it has, which is the same as not assigning it.
    pub fn only_holds(&self, write: &Write, field: Field) -> bool {
        matches!(write.origins(field)[..], [Origin::Copy(source)] if self.is_alias(source, field))
    }

    fn copied(&self, field: Field) -> Vec<Field> {
        let (mut found, mut visited) = (vec![field], 0);
        while let Some(&next) = found.get(visited) {
            let writes = self.writes(next).filter(|_| visited == 0 || !self.is_stored(next));
            for origin in writes.flat_map(|write| write.origins(next)) {
                if let Origin::Copy(source) = origin
                    && !found.contains(&source)
                {
                    found.push(source);
                }
            }
            visited += 1;
        }
        found
    }

    /// Whether one of `exprs` depends on `register` within one cycle.
    pub fn depends(&self, exprs: impl IntoIterator<Item = &'a Expr>, register: Field) -> bool {
        let mut pending: Vec<Field> =
            exprs.into_iter().flat_map(Expr::walk).filter_map(Field::read_by).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(field) = pending.pop() {
            if field.overlaps(register) {
                return true;
            }
            if self.is_stored(field) || !seen.insert(field) {
                continue;
            }
            for write in self.writes(field) {
                // A variable that is given values under an edge and conditions is most often a
                // register of its own.
                let tests = write.tests().filter(|_| write.clocking().is_none());
                pending.extend(tests.flat_map(Expr::walk).filter_map(Field::read_by));
                for origin in write.origins(field) {
                    match origin {
                        Origin::Copy(source) => pending.push(source),
                        Origin::Computed(expr) => {
                            pending.extend(expr.walk().filter_map(Field::read_by))
                        }
                        Origin::Constant(..) => {}
                    }
                }
            }
        }
        false
    }
}
