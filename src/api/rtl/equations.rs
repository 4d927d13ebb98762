//! The design as a system of equations modulo 2^n, with the equations that a fault adds.
//!
//! Each process is run symbolically. A value is written out within the `if` that selects it, and gets an equation and
//! an index of its own only if something reads it or it grows long. The faulty circuit's values are primed.

use super::Lab;
use super::explain::quote;
use super::terms::{Piece, Printer, Term, equality, number, part};
use crate::api::problem::Failure;
use crate::api::{Design, Location, Setup, values};
use crate::control::Control;
use crate::fault::rtl::{Kind, RtlFault};
use crate::netlist::Scan;
use crate::rtl::{
    self, Choice, Direction, Expr, ExprKind, Form, ObjectId, ObjectKind, Statement, StatementKind, Target, walk,
};
use crate::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use tsify::Tsify;

const MOST_EQUATIONS: usize = 2000;
const MOST_STATEMENTS: usize = 20_000;
const LONGEST_TERM: usize = 60;

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
pub struct WriteEquations {
    pub setup: Setup,
    pub fault: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Tsify)]
pub struct Equations {
    pub good: Vec<Equation>,
    /// The primed equations that hold the fault.
    pub fault: Vec<Equation>,
    /// The primed copies of those downstream of it.
    pub propagation: Vec<Equation>,
    /// The held inputs, and the demand that an output differ.
    pub demands: Vec<String>,
    /// Whether the design has more equations.
    pub truncated: bool,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Equation {
    pub left: String,
    pub right: String,
    /// The n of modulo 2^n.
    pub width: u32,
    pub location: Option<Location>,
}

struct Definition {
    symbol: (ObjectId, u32),
    term: Term,
    span: Span,
}

/// What a process has assigned so far, and where. A block that `Leave` can end has a flag among the objects.
type State = BTreeMap<ObjectId, (Term, Span)>;

struct System<'a> {
    design: &'a rtl::Design,
    fault: Option<&'a RtlFault>,
    definitions: Vec<Definition>,
    versions: FxHashMap<ObjectId, u32>,
    /// The symbols that a process leaves behind, and whether they wait for a clock.
    results: FxHashMap<(ObjectId, u32), bool>,
    statements: usize,
}

impl System<'_> {
    fn is_full(&self) -> bool {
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
        let before =
            || if object.index() < self.design.objects.len() { Term::of(Piece::Symbol(object, 0)) } else { "0".into() };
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
            left.extend(walk(std::slice::from_ref(statement)).filter_map(|inner| match inner.kind {
                StatementKind::Leave(block) => Some(self.flag(block)),
                _ => None,
            }));
            left.sort_unstable();
            left.dedup();
            left.retain(|flag| state.contains_key(flag));
        }
    }

    /// Exactly one of the ways is taken.
    fn choose(&mut self, state: &mut State, ways: Vec<(Term, &[Statement])>, span: Span) {
        // A variable that a way reads gets its name once, and not in each way.
        let inner = ways.iter().flat_map(|way| walk(way.1)).flat_map(Statement::expressions).flat_map(Expr::reads);
        let design = self.design;
        for object in inner.filter(|&object| design.object(object).kind != ObjectKind::Signal) {
            self.named(state, object);
        }
        let mut ends = vec![state.clone(); ways.len()];
        ends.iter_mut().zip(&ways).for_each(|(end, way)| self.body(end, way.1));
        let mut changed: Vec<ObjectId> =
            ends.iter().flatten().filter(|(it, value)| state.get(it) != Some(value)).map(|it| *it.0).collect();
        changed.sort_unstable();
        changed.dedup();
        for object in changed {
            let values = ways.iter().zip(&ends).map(|(way, end)| (way.0.clone(), self.present(end, object))).collect();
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
                    ([earlier @ .., last], true) if matches!(last.condition.kind, ExprKind::Edge { .. }) => {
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
                let (selector, mut ways) = (self.term(state, selector), Vec::<(Term, &[Statement])>::new());
                for arm in arms {
                    let test = |choice: &Choice| match choice {
                        Choice::Value(value) => equality(selector.clone(), self.term(state, value)),
                        Choice::Range(low, high) => {
                            selector.clone().operand().between(&format!("({low} ≤ "), &format!(" ≤ {high})"))
                        }
                    };
                    let named = Term::joined(arm.choices.iter().map(test), " ∨ ");
                    let others = || Term::joined(ways.iter().map(|way| way.0.clone()), " ∨ ").negated();
                    ways.push((if arm.choices.is_empty() { others() } else { named }, &arm.body));
                }
                self.choose(state, ways, statement.span);
            }
            StatementKind::Block(body) => {
                self.body(state, body);
                state.remove(&self.flag(statement.id));
            }
            StatementKind::Leave(block) => self.set(state, self.flag(*block), "1".into(), statement.span),
        }
    }

    fn assign(&mut self, state: &mut State, statement: &Statement, target: &Target, value: &Expr) {
        let mut term = self.term(state, value);
        let fault =
            self.fault.filter(|it| statement.form != Form::Implied && [statement.span, target.span].contains(&it.span));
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
                    let read = value.walk().find(|it| it.span == *span && matches!(it.kind, ExprKind::Read { .. }));
                    tests.extend(read.map(|read| equality(self.term(state, read), number(bits, None, read.signed))));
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
        let (old, of_type) = (self.present(state, target.object), &self.design.object(target.object).of_type);
        if target.subscripts.is_empty() {
            term = with_part(old.clone(), &part(of_type, target.offset, target.width), term);
        } else {
            let indices: Vec<Term> =
                target.subscripts.iter().map(|it| self.term(state, &it.index).between("[", "]")).collect();
            term = Term::joined(
                [old.clone().operand(), Term::joined([Term::joined(indices, ""), term], " ← ").between("{", "}")],
                "",
            );
        }
        if fault.is_some_and(|fault| fault.kind == Kind::Drop) {
            term = term.or_faulty(old);
        }
        self.set(state, target.object, term, statement.span);
    }

    fn name(&self, symbol @ (object, version): (ObjectId, u32), is_left: bool) -> String {
        let name = self.design.objects.get(object.index()).map_or("done", |object| &object.name);
        match self.results.get(&symbol) {
            Some(true) => format!("{name}⁺"),
            Some(false) => name.to_owned(),
            None if version == 0 && !is_left => name.to_owned(),
            None => name
                .chars()
                .chain(version.to_string().bytes().filter_map(|digit| char::from_u32(0x2080 + u32::from(digit - b'0'))))
                .collect(),
        }
    }

    /// The symbols that the fault reaches.
    fn affected(&self) -> FxHashSet<(ObjectId, u32)> {
        let (mut affected, mut count) = (FxHashSet::default(), usize::MAX);
        while std::mem::replace(&mut count, affected.len()) != affected.len() {
            for Definition { symbol, term, .. } in &self.definitions {
                let is_read = |piece: &&Piece| matches!(piece, &&Piece::Symbol(object, version) if affected.contains(&(object, version)));
                if has_fault(term) || term.flat(true).iter().any(is_read) {
                    affected.insert(*symbol);
                    affected.extend(self.results.contains_key(symbol).then_some((symbol.0, 0)));
                }
            }
        }
        affected
    }
}

fn has_fault(term: &Term) -> bool {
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

pub async fn write(design: &Design, request: WriteEquations, _: &Control) -> Result<Equations, Failure> {
    let lab = Lab::new(design)?;
    let (rtl, fault) = (&lab.catalog.design, request.fault.map(|name| lab.find(&name)).transpose()?);
    let (definitions, versions, results) = Default::default();
    let mut system = System { design: rtl, fault: fault.as_ref(), definitions, versions, results, statements: 0 };
    for process in &rtl.processes {
        let (mut state, is_clocked) = (State::new(), process.is_clocked());
        system.body(&mut state, &process.body);
        let mut assigned: Vec<_> = state.into_iter().collect();
        assigned.retain(|(object, _)| {
            !system.is_full() && rtl.objects.get(object.index()).is_some_and(|it| it.kind != ObjectKind::Temporary)
        });
        assigned.sort_by_key(|(_, (_, span))| *span);
        for (object, (term, span)) in assigned {
            let symbol = system.define(object, term, span);
            system.results.insert(symbol, is_clocked);
        }
    }
    let mut stuck = Vec::new();
    if let Some(RtlFault { kind: Kind::Stuck { offset, value }, span, .. }) = &fault {
        for (object, id) in rtl.objects.iter().zip(0..).filter(|(object, _)| object.span == *span) {
            let (id, part) = (ObjectId(id), part(&object.of_type, *offset, value.len() as u32));
            let value = number(
                value,
                Some(&object.of_type).filter(|_| part.is_empty()),
                part.is_empty() && object.of_type.is_signed(),
            );
            let force = |term: &Term| term.clone().or_faulty(with_part(term.clone(), &part, value.clone()));
            system.definitions.iter_mut().filter(|it| it.symbol.0 == id).for_each(|it| it.term = force(&it.term));
            if !system.versions.contains_key(&id) {
                stuck.push(system.definitions.len());
                system.definitions.push(Definition {
                    symbol: (id, 0),
                    term: force(&Term::of(Piece::Symbol(id, 0))),
                    span: *span,
                });
                system.results.insert((id, 0), false);
            }
        }
    }

    let affected = system.affected();
    let mut equations = Equations { truncated: system.is_full(), ..Equations::default() };
    for (index, Definition { symbol, term, span }) in system.definitions.iter().enumerate() {
        let is_input = stuck.contains(&index);
        let equation = |is_faulty: bool| {
            let name = |symbol, is_left: bool| {
                let is_primed = is_faulty && affected.contains(&symbol) && (is_left || !is_input);
                system.name(symbol, is_left) + if is_primed { "′" } else { "" }
            };
            let text = |piece: &Piece| match piece {
                &Piece::Symbol(object, version) => name((object, version), false),
                Piece::Text(text) => text.clone(),
                Piece::Fault(_) => String::new(),
            };
            let (right, width) = (
                term.flat(is_faulty).into_iter().map(text).collect(),
                rtl.objects.get(symbol.0.index()).map_or(1, |it| it.width()),
            );
            Equation { left: name(*symbol, true), right, width, location: design.locate(quote(design, *span).1) }
        };
        equations.good.extend((!is_input).then(|| equation(false)));
        let primed = if has_fault(term) { &mut equations.fault } else { &mut equations.propagation };
        primed.extend(affected.contains(symbol).then(|| equation(true)));
    }
    if fault.is_some() {
        equations.demands = demands(design, &system, &affected, &request.setup)?;
    }
    Ok(equations)
}

fn demands(
    design: &Design,
    system: &System,
    affected: &FxHashSet<(ObjectId, u32)>,
    setup: &Setup,
) -> Result<Vec<String>, Failure> {
    let (netlist, rtl) = (design.netlist(), system.design);
    let observed = setup.access(netlist)?.observed;
    let mut columns = values::response_columns(netlist, setup.scan);
    columns.retain(|column| observed[column.bits.start]);
    let is_seen =
        |name: &str| columns.iter().any(|column| column.name.split(['[', '.']).next() == name.split('.').next());
    let outputs = rtl.ports.iter().filter(|port| port.direction != Direction::In).map(|port| (port.object, 0));
    let captured = system
        .definitions
        .iter()
        .map(|it| it.symbol)
        .filter(|it| setup.scan == Scan::Full && system.results.get(it) == Some(&true));
    let seen = outputs
        .chain(captured)
        .filter(|it| affected.contains(it) && (setup.observe.is_empty() || is_seen(&rtl.object(it.0).name)));
    let differences: Vec<String> =
        seen.map(|symbol| system.name(symbol, false)).map(|name| format!("{name}′ ≠ {name}")).collect();
    let mut demands: Vec<String> = setup.set.iter().map(|held| format!("{} = {}", held.name, held.value)).collect();
    demands.push(if differences.is_empty() {
        "false, since no observed output depends on the fault".into()
    } else {
        differences.join("  ∨  ")
    });
    Ok(demands)
}
