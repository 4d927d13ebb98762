//! Runs each process symbolically, and keeps the definitions that it makes.

use super::terms::{Piece, Printer, Term, equality, number, part};
use crate::rtl::fault::{Kind, RtlFault};
use crate::rtl::{
    self, Choice, Expr, ExprKind, Form, ObjectId, ObjectKind, Statement, StatementKind, Target,
    walk,
};
use crate::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

const MOST_EQUATIONS: usize = 2000;
const MOST_STATEMENTS: usize = 20_000;
const LONGEST_TERM: usize = 60;

pub struct Definition {
    pub symbol: (ObjectId, u32),
    pub term: Term,
    pub span: Span,
}

/// What a process has assigned so far, and where. A block that `Leave` can end has a flag among the
/// objects.
type State = BTreeMap<ObjectId, (Term, Span)>;

pub struct System<'a> {
    pub design: &'a rtl::Design,
    fault: Option<&'a RtlFault>,
    pub definitions: Vec<Definition>,
    versions: FxHashMap<ObjectId, u32>,
    /// The symbols that a process leaves behind, and whether they wait for a clock.
    pub results: FxHashMap<(ObjectId, u32), bool>,
    statements: usize,
}

impl<'a> System<'a> {
    pub fn new(rtl: &'a rtl::Design, fault: Option<&'a RtlFault>) -> Self {
        let (definitions, versions, results) = Default::default();
        let mut system = Self { design: rtl, fault, definitions, versions, results, statements: 0 };
        for process in &rtl.processes {
            let (mut state, is_clocked) = (State::new(), process.is_clocked());
            system.body(&mut state, &process.body);
            let mut assigned: Vec<_> = state.into_iter().collect();
            assigned.retain(|(object, _)| {
                !system.is_full()
                    && rtl
                        .objects
                        .get(object.index())
                        .is_some_and(|it| it.kind != ObjectKind::Temporary)
            });
            assigned.sort_by_key(|(_, (_, span))| *span);
            for (object, (term, span)) in assigned {
                let symbol = system.define(object, term, span);
                system.results.insert(symbol, is_clocked);
            }
        }
        system
    }

    /// Writes in a stuck object, and gives the positions of the definitions that this adds for
    /// inputs.
    pub fn force_stuck(&mut self) -> Vec<usize> {
        let mut stuck = Vec::new();
        if let Some(RtlFault { kind: Kind::Stuck { offset, value }, span, .. }) = self.fault {
            for (object, id) in
                self.design.objects.iter().zip(0..).filter(|(object, _)| object.span == *span)
            {
                let (id, part) = (ObjectId(id), part(&object.of_type, *offset, value.len() as u32));
                let value = number(
                    value,
                    Some(&object.of_type).filter(|_| part.is_empty()),
                    part.is_empty() && object.of_type.is_signed(),
                );
                let force = |term: &Term| {
                    term.clone().or_faulty(with_part(term.clone(), &part, value.clone()))
                };
                self.definitions
                    .iter_mut()
                    .filter(|it| it.symbol.0 == id)
                    .for_each(|it| it.term = force(&it.term));
                if !self.versions.contains_key(&id) {
                    stuck.push(self.definitions.len());
                    self.definitions.push(Definition {
                        symbol: (id, 0),
                        term: force(&Term::of(Piece::Symbol(id, 0))),
                        span: *span,
                    });
                    self.results.insert((id, 0), false);
                }
            }
        }
        stuck
    }

    pub fn is_full(&self) -> bool {
        self.definitions.len() >= MOST_EQUATIONS || self.statements >= MOST_STATEMENTS
    }

    fn flag(&self, block: rtl::StatementId) -> ObjectId {
        ObjectId(self.design.objects.len() as u32 + block.0)
    }

    fn define(&mut self, object: ObjectId, term: Term, span: Span) -> (ObjectId, u32) {
        if let [Piece::Symbol(same, version @ 1..)] = term.pieces[..]
            && same == object
        {
            return (object, version);
        }
        let version = self.versions.entry(object).or_default();
        *version += 1;
        self.definitions.push(Definition { symbol: (object, *version), term, span });
        (object, *version)
    }

    fn present(&self, state: &State, object: ObjectId) -> Term {
        let before = || {
            if object.index() < self.design.objects.len() {
                Term::of(Piece::Symbol(object, 0))
            } else {
                "0".into()
            }
        };
        state.get(&object).map_or_else(before, |value| value.0.clone())
    }

    /// The present value, as a symbol.
    fn named(&mut self, state: &mut State, object: ObjectId) -> Term {
        if let Some((term, span)) = state.get_mut(&object) {
            *term = Term::of(Piece::Symbol(object, self.define(object, term.clone(), *span).1));
        }
        self.present(state, object)
    }

    fn set(&mut self, state: &mut State, object: ObjectId, term: Term, span: Span) {
        let is_long = term.flat(true).len() > LONGEST_TERM;
        state.insert(object, (term, span));
        if is_long {
            self.named(state, object);
        }
    }

    fn term(&mut self, state: &mut State, expr: &Expr) -> Term {
        let (design, fault) = (self.design, self.fault);
        let read = &mut |object| match design.object(object).kind {
            ObjectKind::Signal => Term::of(Piece::Symbol(object, 0)),
            _ => self.named(state, object),
        };
        Printer { design, fault, read }.term(expr)
    }

    fn body(&mut self, state: &mut State, body: &[Statement]) {
        let mut left: Vec<ObjectId> = Vec::new();
        for statement in body {
            self.statements += 1;
            if self.is_full() {
                return;
            }
            let flags: Vec<Term> = left.iter().map(|&flag| self.named(state, flag)).collect();
            if flags.is_empty() {
                self.statement(state, statement);
            } else {
                let ended = Term::joined(flags, " ∨ ");
                self.choose(
                    state,
                    vec![(ended.clone(), &[]), (ended.negated(), std::slice::from_ref(statement))],
                    statement.span,
                );
            }
            left.extend(walk(std::slice::from_ref(statement)).filter_map(
                |inner| match inner.kind {
                    StatementKind::Leave(block) => Some(self.flag(block)),
                    _ => None,
                },
            ));
            left.sort_unstable();
            left.dedup();
            left.retain(|flag| state.contains_key(flag));
        }
    }

    /// Exactly one of the ways is taken.
    fn choose(&mut self, state: &mut State, ways: Vec<(Term, &[Statement])>, span: Span) {
        // A variable that a way reads gets its name once, and not in each way.
        let inner = ways
            .iter()
            .flat_map(|way| walk(way.1))
            .flat_map(Statement::expressions)
            .flat_map(Expr::reads);
        let design = self.design;
        for object in inner.filter(|&object| design.object(object).kind != ObjectKind::Signal) {
            self.named(state, object);
        }
        let mut ends = vec![state.clone(); ways.len()];
        ends.iter_mut().zip(&ways).for_each(|(end, way)| self.body(end, way.1));
        let mut changed: Vec<ObjectId> = ends
            .iter()
            .flatten()
            .filter(|(it, value)| state.get(it) != Some(value))
            .map(|it| *it.0)
            .collect();
        changed.sort_unstable();
        changed.dedup();
        for object in changed {
            let values = ways
                .iter()
                .zip(&ends)
                .map(|(way, end)| (way.0.clone(), self.present(end, object)))
                .collect();
            self.set(state, object, Term::selection(values), span);
        }
    }

    fn statement(&mut self, state: &mut State, statement: &Statement) {
        match &statement.kind {
            StatementKind::Assign { target, value } => self.assign(state, statement, target, value),
            StatementKind::If { branches, otherwise } => {
                let (mut ways, mut failed) = (Vec::new(), Vec::new());
                for branch in branches {
                    let mut holds = self.term(state, &branch.condition);
                    if let Some(&Kind::Condition(always)) =
                        self.fault.filter(|it| it.span == branch.span).map(|it| &it.kind)
                    {
                        holds = holds.or_faulty(u8::from(always).to_string().into());
                    }
                    ways.push((
                        Term::joined(failed.iter().cloned().chain([holds.clone().operand()]), "·"),
                        &branch.body[..],
                    ));
                    failed.push(holds.negated());
                }
                ways.push((Term::joined(failed, "·"), otherwise));
                // A register's equation speaks of the next cycle, so its clock goes without saying.
                match (&branches[..], otherwise.is_empty()) {
                    ([earlier @ .., last], true)
                        if matches!(last.condition.kind, ExprKind::Edge { .. }) =>
                    {
                        ways.pop();
                        let Some((mut condition, body)) = ways.pop() else { return };
                        if earlier.is_empty() {
                            return self.body(state, body);
                        }
                        condition.pieces.truncate(condition.pieces.len() - 2);
                        ways.push((condition, body));
                    }
                    _ => {}
                }
                self.choose(state, ways, statement.span);
            }
            StatementKind::Case { selector, arms } => {
                let (selector, mut ways) =
                    (self.term(state, selector), Vec::<(Term, &[Statement])>::new());
                for arm in arms {
                    let test = |choice: &Choice| match choice {
                        Choice::Value(value) => equality(selector.clone(), self.term(state, value)),
                        Choice::Range(low, high) => selector
                            .clone()
                            .operand()
                            .between(&format!("({low} ≤ "), &format!(" ≤ {high})")),
                    };
                    let named = Term::joined(arm.choices.iter().map(test), " ∨ ");
                    let others =
                        || Term::joined(ways.iter().map(|way| way.0.clone()), " ∨ ").negated();
                    ways.push((if arm.choices.is_empty() { others() } else { named }, &arm.body));
                }
                self.choose(state, ways, statement.span);
            }
            StatementKind::Block(body) => {
                self.body(state, body);
                state.remove(&self.flag(statement.id));
            }
            StatementKind::Leave(block) => {
                self.set(state, self.flag(*block), "1".into(), statement.span)
            }
        }
    }

    fn assign(&mut self, state: &mut State, statement: &Statement, target: &Target, value: &Expr) {
        let mut term = self.term(state, value);
        let fault = self.fault.filter(|it| {
            statement.form != Form::Implied && [statement.span, target.span].contains(&it.span)
        });
        match fault.map(|fault| &fault.kind) {
            Some(Kind::Bit { bit, value, .. }) => {
                term = term.clone().or_faulty(with_part(
                    term,
                    &part(&target.of_type, *bit, 1),
                    u8::from(*value).to_string().into(),
                ));
            }
            Some(Kind::Result { reads, wrong }) => {
                let mut tests = Vec::new();
                for (span, bits) in reads {
                    let read = value
                        .walk()
                        .find(|it| it.span == *span && matches!(it.kind, ExprKind::Read { .. }));
                    tests.extend(read.map(|read| {
                        equality(self.term(state, read), number(bits, None, read.signed))
                    }));
                }
                let wrong = number(wrong, Some(&target.of_type), target.of_type.is_signed());
                term = term.clone().or_faulty(if tests.is_empty() {
                    wrong
                } else {
                    Term::either(Term::joined(tests, " ∧ "), wrong, term)
                });
            }
            _ => {}
        }
        let (old, of_type) =
            (self.present(state, target.object), &self.design.object(target.object).of_type);
        if target.subscripts.is_empty() {
            term = with_part(old.clone(), &part(of_type, target.offset, target.width), term);
        } else {
            let indices: Vec<Term> = target
                .subscripts
                .iter()
                .map(|it| self.term(state, &it.index).between("[", "]"))
                .collect();
            term = Term::joined(
                [
                    old.clone().operand(),
                    Term::joined([Term::joined(indices, ""), term], " ← ").between("{", "}"),
                ],
                "",
            );
        }
        if fault.is_some_and(|fault| fault.kind == Kind::Drop) {
            term = term.or_faulty(old);
        }
        self.set(state, target.object, term, statement.span);
    }

    pub fn name(&self, symbol @ (object, version): (ObjectId, u32), is_left: bool) -> String {
        let name = self.design.objects.get(object.index()).map_or("done", |object| &object.name);
        match self.results.get(&symbol) {
            Some(true) => format!("{name}⁺"),
            Some(false) => name.to_owned(),
            None if version == 0 && !is_left => name.to_owned(),
            None => name
                .chars()
                .chain(
                    version
                        .to_string()
                        .bytes()
                        .filter_map(|digit| char::from_u32(0x2080 + u32::from(digit - b'0'))),
                )
                .collect(),
        }
    }

    /// The symbols that the fault reaches.
    pub fn affected(&self) -> FxHashSet<(ObjectId, u32)> {
        let (mut affected, mut count) = (FxHashSet::default(), usize::MAX);
        while std::mem::replace(&mut count, affected.len()) != affected.len() {
            for Definition { symbol, term, .. } in &self.definitions {
                let is_read = |piece: &&Piece| {
                    matches!(piece, &&Piece::Symbol(object, version)
                        if affected.contains(&(object, version)))
                };
                if has_fault(term) || term.flat(true).iter().any(is_read) {
                    affected.insert(*symbol);
                    affected.extend(self.results.contains_key(symbol).then_some((symbol.0, 0)));
                }
            }
        }
        affected
    }
}

pub fn has_fault(term: &Term) -> bool {
    term.pieces.iter().any(|piece| matches!(piece, Piece::Fault(_)))
}

/// `whole{[3] ← value}`, or the value alone if the part is all there is.
fn with_part(whole: Term, part: &str, value: Term) -> Term {
    if part.is_empty() {
        value
    } else {
        Term::joined([whole.operand(), value.between(&format!("{{{part} ← "), "}")], "")
    }
}
