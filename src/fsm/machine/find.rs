//! Which registers are state machines, and what the source calls their values.
//!
//! A register can be a machine if its own value decides what it is given next. Counters and flags
//! do that too, so the user is only asked to choose among those with the best evidence.

use super::flow::{Field, Flow, Origin, Write, code_of};
use crate::rtl::{
    Binary, Choice, Expr, ExprKind, Lowered, ObjectId, ObjectKind, Statement, StatementId,
    StatementKind, Type,
};
use crate::source::Span;
use std::collections::{BTreeMap, BTreeSet};

/// A counter or a shift register with more bits has too many states.
const MOST_COUNTING_BITS: u32 = 7;

/// How much a register looks like a machine, and not like a counter or a flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    None,
    /// It counts through the arms of a `case`, is set bit by bit, or has a name that says so.
    Weak,
    /// It is an enumeration, or is given constants that are named or that a `case` tests.
    Strong,
}

#[derive(Clone, Debug)]
pub struct Register {
    /// After the path of its instance.
    pub name: String,
    pub span: Span,
    pub field: Field,
    pub of_type: Type,
    pub evidence: Evidence,
    pub process: usize,
    /// The edge that it waits for.
    pub edge: Expr,
    /// The register, then the signals and variables through which its next value passes.
    pub carriers: Vec<Field>,
    /// The assignments of constants to those.
    pub loads: Vec<StatementId>,
    /// The assignments that reset it, each with its constant.
    pub resets: Vec<(StatementId, Option<u128>)>,
    /// Codes that are states even if nothing leads to them.
    pub declared: BTreeSet<u128>,
    /// Every constant that is assigned.
    pub assigned: BTreeSet<u128>,
    pub names: BTreeMap<u128, String>,
    /// Codes that a `case` on it names, so that they may be choices again.
    pub choices: BTreeSet<u128>,
}

impl Register {
    /// What the source calls `code`, or else its value.
    pub fn state_name(&self, code: u128) -> String {
        self.names
            .get(&code)
            .cloned()
            .unwrap_or_else(|| self.literal(code).replace(['"', '\''], ""))
    }

    /// `code` in VHDL, without the help of a constant.
    pub fn literal(&self, code: u128) -> String {
        match &self.of_type {
            Type::Enumeration { literals, .. } => literals[code as usize].clone(),
            Type::Integer { .. } => self.number(code).to_string(),
            Type::Array(_) => format!("\"{code:00$b}\"", self.field.width as usize),
            _ => format!("'{code}'"),
        }
    }

    pub fn number(&self, code: u128) -> i128 {
        let unused = u128::BITS - self.field.width;
        if self.of_type.is_signed() { (code << unused) as i128 >> unused } else { code as i128 }
    }

    pub fn can_hold(&self, code: u128) -> bool {
        self.of_type
            .bounds()
            .is_none_or(|(low, high)| (low.into()..=high.into()).contains(&self.number(code)))
    }

    fn mask(&self) -> u128 {
        u128::MAX >> (u128::BITS - self.field.width)
    }

    /// The code of a constant that is compared with the register or assigned to it. Notes its name.
    fn note(&mut self, constant: &Expr) -> Option<u128> {
        let ExprKind::Constant { bits, name } = &constant.kind else { return None };
        let code = code_of(bits).filter(|_| (1..=u128::BITS).contains(&constant.width))?;
        let is_negative = constant.signed && code >> (constant.width - 1) == 1;
        let code = if is_negative {
            (code | u128::MAX << (constant.width - 1)) & self.mask()
        } else {
            code
        };
        if code > self.mask() || !self.can_hold(code) {
            return None;
        }
        if let Some(name) = name.as_deref().filter(|name| !name.starts_with('\''))
            && !self.names.values().any(|known| known.eq_ignore_ascii_case(name))
        {
            self.names.entry(code).or_insert_with(|| name.to_owned());
        }
        Some(code)
    }

    fn note_choices(&mut self, case: &Statement) {
        let StatementKind::Case { arms, .. } = &case.kind else { return };
        for choice in arms.iter().flat_map(|arm| &arm.choices) {
            if let Choice::Value(value) = choice {
                let code = self.note(value);
                self.choices.extend(code);
            }
        }
    }
}

/// The registers whose value decides their next, in the order of their declarations.
pub fn registers(flow: &Flow, lowered: &Lowered) -> Vec<Register> {
    let objects = (0..flow.design.objects.len() as u32).map(ObjectId);
    let lasting =
        objects.filter(|&object| flow.design.object(object).kind != ObjectKind::Temporary);
    let fields = lasting.flat_map(|object| Field::all_of(flow.design, object));
    let mut found: Vec<Register> =
        fields.filter_map(|(field, of_type, path)| examine(flow, field, of_type, &path)).collect();
    // A variable that only carries another register's value through a process has no flip-flops.
    let carried: Vec<Field> =
        found.iter().flat_map(|register| &register.carriers[1..]).copied().collect();
    let has_flops = |field: Field| {
        lowered
            .flops
            .iter()
            .flatten()
            .any(|&(object, offset)| field.overlaps(Field { object, offset, width: 1 }))
    };
    found.retain(|register| !carried.contains(&register.field) || has_flops(register.field));
    if found.iter().any(|register| register.evidence == Evidence::Strong) {
        let weak = found.iter_mut().filter(|register| register.evidence == Evidence::Weak);
        weak.for_each(|register| register.evidence = Evidence::None);
    }
    found
}

/// A would-be state, and its next state, if that is a register too: a common slip.
pub fn relayed(flow: &Flow) -> Option<[ObjectId; 2]> {
    let objects = (0..flow.design.objects.len() as u32).map(ObjectId);
    let fields = objects.flat_map(|object| Field::all_of(flow.design, object)).map(|field| field.0);
    fields.filter(|&state| flow.is_stored(state)).find_map(|state| {
        flow.writes(state).flat_map(|write| write.origins(state)).find_map(|origin| match origin {
            Origin::Copy(next) if next != state && flow.is_stored(next) => {
                let chooses = |write: &&Write| {
                    write.value.constant_bits().is_some() && flow.depends(write.tests(), state)
                };
                flow.writes(next).filter(chooses).nth(1).map(|_| [state.object, next.object])
            }
            _ => None,
        })
    })
}

fn examine(flow: &Flow, field: Field, of_type: &Type, path: &str) -> Option<Register> {
    let (process, clocking) =
        flow.writes(field).find_map(|write| Some((write.process, write.clocking()?.1)))?;
    let object = flow.design.object(field.object);
    let mut register = Register {
        name: format!("{}{path}", object.name),
        span: object.span,
        field,
        of_type: of_type.clone(),
        evidence: Evidence::None,
        process,
        edge: clocking.walk().find(|part| matches!(part.kind, ExprKind::Edge { .. }))?.clone(),
        carriers: flow.carriers(field),
        loads: Vec::new(),
        resets: Vec::new(),
        declared: BTreeSet::new(),
        assigned: BTreeSet::new(),
        names: BTreeMap::new(),
        choices: BTreeSet::new(),
    };
    let writes: Vec<(Field, &Write)> = register
        .carriers
        .iter()
        .flat_map(|&carrier| flow.writes(carrier).map(move |write| (carrier, write)))
        .collect();
    let mut guards: Vec<&Statement> =
        writes.iter().flat_map(|write| &write.1.guards).map(|guard| guard.0).collect();
    guards.sort_by_key(|guard| guard.id);
    guards.dedup_by_key(|guard| guard.id);
    let is_state = |expr: &Expr| {
        Field::read_by(expr)
            .is_some_and(|read| read.width == field.width && flow.may_copy(read, field))
    };
    let tests: Vec<&Expr> = guards.iter().flat_map(|guard| guard.expressions()).collect();
    let cases = guards.iter().filter(
        |guard| matches!(&guard.kind, StatementKind::Case { selector, .. } if is_state(selector)),
    );
    cases.for_each(|case| register.note_choices(case));
    for part in tests.iter().flat_map(|test| test.walk()) {
        if let ExprKind::Binary {
            operator: Binary::Equal | Binary::NotEqual, left, right, ..
        } = &part.kind
        {
            let other = [(left, right), (right, left)]
                .into_iter()
                .find(|pair| pair.1.constant_bits().is_some() && is_state(pair.0));
            other.into_iter().for_each(|pair| _ = register.note(pair.1));
        }
    }
    let mut computed = Vec::new();
    for &(carrier, write) in &writes {
        for origin in write.origins(carrier) {
            match origin {
                Origin::Constant(code, spelt) => {
                    spelt.into_iter().for_each(|spelt| _ = register.note(spelt));
                    register.assigned.insert(code & register.mask());
                    register.loads.push(write.statement.id);
                }
                Origin::Computed(expr) => computed.push(expr),
                Origin::Copy(_) => {}
            }
        }
    }
    register.resets = flow
        .writes(field)
        .filter(|write| is_reset(flow, write) && !flow.only_holds(write, field))
        .map(|write| reset_of(write, field))
        .collect();
    let (is_tested, is_computed) =
        (flow.depends(tests, field), flow.depends(computed.iter().copied(), field));
    let has_names =
        register.names.keys().filter(|code| register.assigned.contains(code)).count() >= 2;
    let (is_narrow, has_case) = (field.width <= MOST_COUNTING_BITS, !register.choices.is_empty());
    let is_enumeration = matches!(of_type, Type::Enumeration { literals, .. }
        if literals.len() > 1 && !is_standard(literals));
    let (is_chosen, is_wide) = (register.assigned.len() >= 2, field.width > 1);
    let is_set_bit_by_bit =
        !computed.is_empty() && computed.iter().all(|expr| expr.constant_bits().is_some());
    let has_constant_states =
        has_case || has_names && is_wide || computed.is_empty() && register.assigned.len() > 2;
    register.evidence = match () {
        _ if is_enumeration && (is_chosen || is_computed || has_case) => Evidence::Strong,
        _ if has_constant_states && is_chosen && !is_computed => Evidence::Strong,
        _ if has_case
            || is_set_bit_by_bit
            || is_called_state(&register.name) && (is_narrow || has_names) =>
        {
            Evidence::Weak
        }
        _ => Evidence::None,
    };
    if is_set_bit_by_bit {
        // The whole constants are then only defaults, on which the bits are set.
        register.assigned.clear();
    }
    register.declared = match of_type {
        Type::Enumeration { literals, .. } if !is_standard(literals) => {
            (0..literals.len() as u128).collect()
        }
        _ => register.choices.iter().chain(register.names.keys()).copied().collect(),
    };
    if let Type::Enumeration { literals, .. } = of_type {
        register.names = (0..).zip(literals.iter().cloned()).collect();
    }
    ((is_tested || is_computed) && (register.evidence > Evidence::None || is_narrow || has_names))
        .then_some(register)
}

/// `boolean` or `character`.
fn is_standard(literals: &[String]) -> bool {
    literals.len() == 256 || literals.len() == 2 && literals[0].eq_ignore_ascii_case("false")
}

fn is_called_state(name: &str) -> bool {
    let own = name.rsplit('.').next().unwrap_or(name).to_lowercase();
    ["state", "stato", "estado", "etat", "zustand", "fsm"].iter().any(|word| own.contains(word))
}

/// Whether `write` waits for no edge, or depends on nothing but one signal that is called a reset.
fn is_reset(flow: &Flow, write: &Write) -> bool {
    let Some((depth, _)) = write.clocking() else { return true };
    let [(guard, _)] = write.guards[depth + 1..] else { return false };
    let mut reads = guard.expressions().into_iter().take(1).flat_map(Expr::reads);
    let is_called_reset = |object: ObjectId| {
        let name = flow.design.object(object).name.rsplit('.').next().unwrap_or("").to_lowercase();
        let has_word = name.contains("reset")
            || name.contains("rst")
                && !["first", "burst", "worst"].iter().any(|word| name.contains(word));
        has_word && flow.design.object(object).width() == 1
    };
    let is_alone = reads.next().is_some_and(is_called_reset) && reads.next().is_none();
    // In `if reset = '1' then state <= idle; else state <= busy;` only the first is one.
    let is_first_constant = || {
        flow.writes(Field {
            object: write.target.object,
            offset: write.target.offset,
            width: write.target.width,
        })
        .find(|other| {
            other.value.constant_bits().is_some()
                && other.guards.last().is_some_and(|last| last.0.id == guard.id)
        })
        .is_some_and(|first| first.statement.id == write.statement.id)
    };
    is_alone && is_first_constant()
}

fn reset_of(write: &Write, field: Field) -> (StatementId, Option<u128>) {
    let code = match write.origins(field)[..] {
        [Origin::Constant(code, _)] => Some(code),
        _ => None,
    };
    (write.statement.id, code)
}
