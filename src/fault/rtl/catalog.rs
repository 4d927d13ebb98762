//! The faults that a design has.

use super::dataflow::{self, Dataflow};
use super::names::{Namer, Site};
use super::objects::stuck_objects;
use super::{Bounds, Kind, RtlFault};
use crate::rtl::fault::token_of;
use crate::rtl::{
    Binary, Bit, Design, Expr, ExprKind, Form, ObjectId, Process, ProcessKind, Statement,
    StatementKind, Target, Type, Unary, walk,
};
use crate::source::{SourceFile, Span};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

pub struct Catalog {
    pub design: Design,
    pub assignments: Vec<Site>,
    /// The binary ones.
    pub operators: Vec<Site>,
    pub bit_faults: Vec<RtlFault>,
    pub mutations: Vec<RtlFault>,
    /// Dropped assignments that leave their target undefined for good. They are accepted by name
    /// only.
    pub unlisted: Vec<RtlFault>,
    pub(super) files: Vec<SourceFile>,
    pub(super) dataflow: Dataflow,
}

/// The copies of each piece of text, and the text of which some copy is out of a switch's reach.
#[derive(Default)]
struct Copies<'a> {
    assignments: BTreeMap<Span, Vec<&'a Target>>,
    targets: BTreeMap<Span, Vec<&'a Target>>,
    conditions: BTreeSet<Span>,
    operators: BTreeMap<Span, Vec<&'a Expr>>,
    /// The bits to which an assignment gives 'Z'.
    floating: FxHashSet<(Span, u32)>,
    barred: FxHashSet<Span>,
}

impl<'a> Copies<'a> {
    fn new(design: &'a Design, dataflow: &Dataflow) -> Self {
        let mut copies =
            Self { barred: design.computed.iter().copied().collect(), ..Self::default() };
        for (process, &is_clocked) in design.processes.iter().zip(&dataflow.is_clocked) {
            let mut targets = dataflow::assignments(process).map(|(_, target, _)| target.object);
            let is_wiring = process.kind == ProcessKind::Connection
                || !is_clocked && targets.any(|object| dataflow.feeds_clock[object.index()]);
            let clocks: Vec<ObjectId> = dataflow::clocks(process).collect();
            walk(&process.body)
                .for_each(|statement| copies.add(design, statement, is_wiring, &clocks));
        }
        copies
    }

    fn add(
        &mut self,
        design: &Design,
        statement: &'a Statement,
        is_wiring: bool,
        clocks: &[ObjectId],
    ) {
        let is_timing =
            |expr: &Expr| expr.has_edge() || expr.reads().any(|object| clocks.contains(&object));
        let is_written = statement.form != Form::Implied;
        let mut is_barred = is_wiring;
        match &statement.kind {
            StatementKind::Assign { target, value } => {
                is_barred |= design.object(target.object).folded;
                if is_written {
                    self.assignments.entry(statement.span).or_default().push(target);
                    self.targets.entry(target.span).or_default().push(target);
                    self.barred.extend(Some(target.span).filter(|_| is_barred || value.has_edge()));
                    let bits = value.constant_bits().unwrap_or_default().iter().zip(0..);
                    self.floating.extend(
                        bits.filter(|bit| *bit.0 == Bit::Floating)
                            .map(|bit| (statement.span, bit.1)),
                    );
                }
            }
            StatementKind::If { branches, .. } => {
                for branch in branches {
                    let is_folded =
                        branch.condition.reads().any(|object| design.object(object).folded);
                    is_barred |=
                        is_folded && (!is_written || design.computed.contains(&branch.span));
                    self.conditions.extend(is_written.then_some(branch.span));
                    self.barred.extend(
                        Some(branch.span).filter(|_| is_wiring || is_timing(&branch.condition)),
                    );
                }
            }
            _ => {}
        }
        for expr in statement.expressions().into_iter().flat_map(Expr::walk) {
            if let Some(token) = token_of(expr) {
                self.operators.entry(token).or_default().push(expr);
                self.barred.extend(
                    Some(token).filter(|_| is_barred || !clocks.is_empty() && is_timing(expr)),
                );
            }
        }
    }
}

pub(super) fn is_bit_vector(of_type: &Type) -> bool {
    matches!(of_type, Type::Array(array) if matches!(array.element, Type::Logic | Type::Bit))
}

/// The operators that are tried in place of one: those that a slip of the pen gives, and that keep
/// the types right.
fn replacements(operator: Binary) -> &'static [Binary] {
    use Binary::*;
    match operator {
        And => &[Or, Xor],
        Or => &[And, Xor],
        Xor => &[Or, Xnor],
        Nand => &[Nor, And],
        Nor => &[Nand, Or],
        Xnor => &[Xor, And],
        Add => &[Subtract],
        Subtract | Multiply => &[Add],
        Equal => &[NotEqual],
        NotEqual => &[Equal],
        Less => &[LessEqual, Greater],
        LessEqual => &[Less, GreaterEqual],
        Greater => &[GreaterEqual, Less],
        GreaterEqual => &[Greater, LessEqual],
        ShiftLeft => &[ShiftRight],
        ShiftRight => &[ShiftLeft],
        RotateLeft => &[RotateRight],
        RotateRight => &[RotateLeft],
        Divide | Mod | Rem => &[],
    }
}

impl Catalog {
    /// `design` must have been elaborated with room for replaced operators.
    pub fn new(design: Design, files: &[SourceFile]) -> Self {
        let dataflow = Dataflow::new(&design);
        let (copies, mut namer) = (Copies::new(&design, &dataflow), Namer::new(files));
        // What a supplied package or primitive does has no text to name a fault by.
        let is_open = |span: &Span| !span.bytes().is_empty() && !copies.barred.contains(span);
        let (mut assignments, mut operators) = (Vec::new(), Vec::new());
        let (mut bit_faults, mut mutations, mut unlisted) = (Vec::new(), Vec::new(), Vec::new());
        for (&span, targets) in
            copies.assignments.iter().filter(|(_, targets)| is_open(&targets[0].span))
        {
            let site = namer.site("assignment", span, Some(targets[0].span));
            bit_faults
                .extend(stuck_bits(&site, targets, |bit| !copies.floating.contains(&(span, bit))));
            assignments.push(site);
        }
        for (&span, targets) in copies.targets.iter().filter(|(span, _)| is_open(span)) {
            let site = namer.site("drop", span, Some(span));
            let is_undefined = |target: &&Target| {
                let initial = &design.object(target.object).initial[target.offset as usize..]
                    [..target.width as usize];
                dataflow.is_sole(target)
                    && initial.iter().all(|bit| matches!(bit, Bit::Unknown | Bit::Floating))
            };
            let list =
                if targets.iter().all(is_undefined) { &mut unlisted } else { &mut mutations };
            list.push(site.fault(format!("drop {}", site.text), Kind::Drop));
        }
        for &span in copies.conditions.iter().filter(|span| is_open(span)) {
            let site = namer.site("condition", span, None);
            mutations.extend(
                [true, false]
                    .map(|it| site.fault(format!("condition always {it}"), Kind::Condition(it))),
            );
        }
        for (&span, exprs) in copies.operators.iter().filter(|(span, _)| is_open(span)) {
            let site = namer.site("operator", span, Some(span));
            match exprs[0].kind {
                ExprKind::Unary { operator: Unary::Not, .. } => {
                    mutations.push(site.fault("drop not".into(), Kind::DropNot))
                }
                ExprKind::Binary { operator, .. }
                    if site.text.eq_ignore_ascii_case(operator.symbol()) =>
                {
                    for &other in replacements(operator) {
                        let description =
                            format!("{} becomes {}", operator.symbol(), other.symbol());
                        mutations.push(site.fault(description, Kind::Operator(other)));
                    }
                    operators.push(site);
                }
                _ => {}
            }
        }
        mutations.extend(stuck_objects(&design, &dataflow, &mut namer));
        mutations.sort_by_key(|fault| (fault.span.file, fault.span.start));
        Self {
            design,
            assignments,
            operators,
            bit_faults,
            mutations,
            unlisted,
            files: files.to_vec(),
            dataflow,
        }
    }

    /// For a design that cannot be elaborated with that room. Its arithmetic operators are not
    /// replaced.
    pub fn without_room(design: Design, files: &[SourceFile]) -> Self {
        let mut catalog = Self::new(design, files);
        catalog.mutations.retain(|fault| !fault.needs_room());
        catalog
    }

    pub fn all(&self) -> impl Iterator<Item = &RtlFault> + Clone {
        self.bit_faults.iter().chain(&self.mutations).chain(&self.unlisted)
    }

    /// The copies of the assignment that has `span` as its own or as its target's.
    pub fn copies(&self, span: Span) -> impl Iterator<Item = (&Process, &Target, &Expr)> {
        self.design.processes.iter().flat_map(move |process| {
            let is_meant = move |it: &(&Statement, &Target, &Expr)| {
                it.0.form != Form::Implied && (it.0.span == span || it.1.span == span)
            };
            dataflow::assignments(process)
                .filter(is_meant)
                .map(move |(_, target, value)| (process, target, value))
        })
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.design.processes.iter().flat_map(dataflow::expressions)
    }

    /// The copies of the operation whose operator is `token`.
    pub fn operations(&self, token: Span) -> impl Iterator<Item = &Expr> {
        self.expressions().filter(move |expr| token_of(expr) == Some(token))
    }
}

/// Copies may differ in their types, by generics or by a loop's index. One edit must then serve
/// them all.
fn stuck_bits(site: &Site, targets: &[&Target], is_driven: impl Fn(u32) -> bool) -> Vec<RtlFault> {
    let first = &targets[0].of_type;
    let all = |test: &dyn Fn(&Type) -> bool| targets.iter().all(|target| test(&target.of_type));
    let is_uniform = all(&|of_type| of_type == first);
    let named = match () {
        () if is_uniform => Some(&targets[0]),
        () if all(&is_bit_vector) => targets.iter().rev().max_by_key(|target| target.width),
        () if all(&|it| matches!(it, Type::Integer { low: 0.., .. })) => {
            targets.iter().min_by_key(|target| target.width)
        }
        () => None,
    };
    let mut faults = Vec::new();
    let Some(Target { of_type, width, .. }) = named else { return faults };
    for bit in (0..*width).rev().filter(|&bit| is_driven(bit)) {
        let scalar = of_type.scalar_at(bit);
        let bits = scalar.offset..scalar.offset + scalar.kind.width();
        let has_gaps = |&(low, high): &(i64, i64)| {
            is_uniform && i128::from(high) - i128::from(low) + 1 < 1 << bits.len()
        };
        let bounds = scalar.kind.bounds().filter(has_gaps).map(|(low, high)| Bounds {
            bits: bits.clone(),
            low,
            high,
        });
        for value in [false, true] {
            let description =
                format!("{}{} /{}", site.text, of_type.bit_suffix(bit), u8::from(value));
            faults.push(site.fault(description, Kind::Bit { bit, value, bounds: bounds.clone() }));
        }
    }
    faults
}
