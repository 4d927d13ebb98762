//! Where the shift arcs may go: a line in each arm of the machine's `case`, one statement behind
//! its assignments, or further alternatives of a conditional assignment.

use super::shift::Shift;
use crate::fsm::machine::{Field, Flow, Machine, Write};
use crate::rtl::{
    Arm, Binary, Choice, Expr, ExprKind, Form, Net, ObjectKind, Process, ProcessKind, Statement,
    StatementKind, walk,
};
use crate::source::Span;
use crate::vhdl::text::{Edit, Lines, Text};
use std::ops::Range;

/// How many statements of one process are tried as the one to follow.
const MOST_PLACES: usize = 8;

/// A process that assigns the register or one of its carriers.
pub struct Driver<'a> {
    pub instance: usize,
    process: &'a Process,
    writes: Vec<&'a Write<'a>>,
    field: Field,
    target: String,
    /// The target and its `<=` or `:=`.
    assign: String,
    /// What the process calls the present state.
    present: String,
    /// Whether assigning the target loses the present state.
    overwrites: bool,
}

/// Those nearest to the choice of the next state come first, unless it passes through a latch.
pub fn drivers<'a>(flow: &'a Flow<'a>, texts: &[Text], machine: &Machine) -> Vec<Driver<'a>> {
    let (design, register) = (flow.design, &machine.register);
    let name_of = |field: Field| {
        let (span, fields) =
            (design.object(field.object).span, Field::all_of(design, field.object));
        let text = texts.get(span.file.index())?;
        Some(text.spelling(text.within(span)) + &fields.iter().find(|known| known.0 == field)?.2)
    };
    let driver = |field: Field| {
        let index = flow.writes(field).next()?.process;
        let (process, kind) = (&design.processes[index], design.object(field.object).kind);
        let own = design.processes.iter().filter(|other| {
            other.instance == process.instance && other.kind != ProcessKind::Connection
        });
        let statements = [process].into_iter().chain(own).flat_map(|process| walk(&process.body));
        let mut reads = statements
            .flat_map(Statement::expressions)
            .flat_map(Expr::walk)
            .filter_map(Field::read_by);
        let is_present = |read: &Field| {
            design.object(read.object).kind == ObjectKind::Signal
                && flow.is_alias(*read, register.field)
        };
        let is_own = design.object(register.field.object).instance == process.instance;
        let present = if index == register.process {
            register.field
        } else {
            reads.find(is_present).or(is_own.then_some(register.field))?
        };
        let (target, is_variable) = (name_of(field)?, kind == ObjectKind::Variable);
        let is_editable = kind != ObjectKind::Temporary && process.kind != ProcessKind::Connection;
        is_editable.then_some(Driver {
            instance: process.instance,
            process,
            writes: flow.writes(field).filter(|write| write.process == index).collect(),
            field,
            assign: format!("{target} {}", if is_variable { ":=" } else { "<=" }),
            target,
            present: name_of(present)?,
            overwrites: is_variable && present == field,
        })
    };
    let carriers = register
        .carriers
        .iter()
        .filter(|&&field| field == register.field || !flow.is_alias(field, register.field));
    let mut drivers: Vec<Driver> = carriers.filter_map(|&field| driver(field)).collect();
    let chooses = |driver: &Driver| {
        driver.writes.iter().filter(|write| register.loads.contains(&write.statement.id)).count()
            > 1
    };
    drivers.sort_by_key(|driver| machine.wiring.latches.is_empty() && !chooses(driver));
    drivers
}

/// Each with the instance that must be given the input.
pub fn edits(
    flow: &Flow,
    texts: &[Text],
    drivers: &[Driver],
    shift: &Shift,
) -> Vec<(usize, Vec<Edit>)> {
    let mut found = Vec::new();
    for driver in drivers {
        let editor = Editor { flow, text: &texts[driver.process.span.file.index()], driver, shift };
        let Some(common) = editor.waking() else { continue };
        let edits =
            editor.edits().into_iter().map(|edit| (driver.instance, [&common[..], &edit].concat()));
        found.extend(edits);
    }
    found
}

struct Editor<'a> {
    flow: &'a Flow<'a>,
    text: &'a Text<'a>,
    driver: &'a Driver<'a>,
    shift: &'a Shift<'a>,
}

impl<'a> Editor<'a> {
    fn edits(&self) -> Vec<Vec<Edit>> {
        if self.driver.process.kind == ProcessKind::Concurrent {
            return self.alternatives();
        }
        let places = self.places();
        let in_arms = places.iter().filter_map(|statement| self.in_arms(statement)).take(2);
        let blocks =
            places.iter().take(MOST_PLACES).filter_map(|statement| self.behind(statement, ""));
        let guarded = places
            .first()
            .zip(self.reset_guard())
            .and_then(|(statement, guard)| self.behind(statement, &guard));
        in_arms.chain(blocks).chain(guarded).collect()
    }

    /// What makes the process run when the input is 1. Nothing if it would not follow the present
    /// state.
    fn waking(&self) -> Option<Vec<Edit>> {
        let Driver { process, writes, present, .. } = self.driver;
        let list = process.sensitivity.map(|list| self.text.within(list));
        let listed = list
            .iter()
            .map(|list| self.text.after(list.end - 1, format!(", {}", self.shift.input)));
        if process.kind == ProcessKind::Concurrent {
            return Some(Vec::new());
        }
        if let Some((write, (depth, condition))) =
            writes.iter().find_map(|write| Some((write, write.clocking()?)))
        {
            let enable = |guard: &(&Statement, usize)| match &guard.0.kind {
                StatementKind::If { branches, otherwise }
                    if branches.len() == 1 && otherwise.is_empty() =>
                {
                    self.bypass_enables(&branches[0].condition)
                }
                _ => Vec::new(),
            };
            let mut insertions: Vec<Edit> = write.guards[..depth].iter().flat_map(enable).collect();
            insertions.extend(self.bypass_holds(write.guards[depth]));
            insertions.extend(listed.take(insertions.len()));
            return Some([insertions, self.bypass_enables(condition)].concat());
        }
        let object = present.split(['.', '(']).next().unwrap_or(present);
        let follows_state =
            list.clone().is_none_or(|mut list| list.any(|token| self.text.is(token, object)));
        follows_state.then(|| listed.collect())
    }

    /// Closes the branches before the clock edge that only hold the state, as in
    /// `if wait = '1' then state <= state;`.
    fn bypass_holds(&self, (statement, clocked): (&Statement, usize)) -> Vec<Edit> {
        let (StatementKind::If { branches, .. }, Driver { writes, field, .. }) =
            (&statement.kind, self.driver)
        else {
            return Vec::new();
        };
        let holds = |statement: &Statement| {
            writes.iter().any(|write| {
                write.statement.id == statement.id && self.flow.only_holds(write, *field)
            })
        };
        let idle = branches[..clocked]
            .iter()
            .filter(|branch| branch.body.is_empty() || branch.body.iter().any(holds));
        let conditions =
            idle.map(|branch| self.text.within(branch.span)).filter(|tokens| !tokens.is_empty());
        let closed = format!(") {} {} = '0'", self.text.keyword("and"), self.shift.input);
        let close = |tokens: Range<usize>| {
            [
                self.text.before(tokens.start, "(".into()),
                self.text.after(tokens.end - 1, closed.clone()),
            ]
        };
        conditions.flat_map(close).collect()
    }

    /// Turns `rising_edge(clk) and enable = '1'` into `rising_edge(clk) and (enable = '1' or Sh =
    /// '1')`.
    fn bypass_enables(&self, condition: &Expr) -> Vec<Edit> {
        let tokens = self.text.within(condition.span);
        match &condition.kind {
            ExprKind::Binary { operator: Binary::And, left, right, .. } if condition.has_edge() => {
                [self.bypass_enables(left), self.bypass_enables(right)].concat()
            }
            _ if tokens.is_empty() || condition.has_edge() || self.reads_clock(condition) => {
                Vec::new()
            }
            _ => {
                let alternative =
                    format!(" {} {} = '1')", self.text.keyword("or"), self.shift.input);
                vec![
                    self.text.before(tokens.start, "(".into()),
                    self.text.after(tokens.end - 1, alternative),
                ]
            }
        }
    }

    fn reads_clock(&self, condition: &Expr) -> bool {
        condition.reads().any(|read| {
            matches!(self.shift.machine.register.edge.kind, ExprKind::Edge { object, .. }
                    if object == read)
        })
    }

    /// The statements that hold an assignment, within the clock edge if there is one: the outer
    /// first, then the later.
    fn places(&self) -> Vec<&'a Statement> {
        let (register, whole) = (&self.shift.machine.register, self.driver.process.span);
        let mut places = Vec::new();
        let is_reset =
            |write: &Write| register.resets.iter().any(|reset| reset.0 == write.statement.id);
        let is_off_edge =
            |write: &Write| self.driver.field == register.field && write.clocking().is_none();
        for write in
            self.driver.writes.iter().filter(|write| !is_reset(write) && !is_off_edge(write))
        {
            let around = write.guards.iter().map(|guard| guard.0).chain([write.statement]);
            places.extend(
                around.enumerate().skip(write.clocking().map_or(0, |clocking| clocking.0 + 1)),
            );
        }
        let is_in_process = |span: Span| {
            span.file == whole.file && whole.start <= span.start && span.end <= whole.end
        };
        let is_written = |statement: &Statement| {
            matches!(statement.form, Form::Whole | Form::Choice) && is_in_process(statement.span)
        };
        places.retain(|place| is_written(place.1));
        places.sort_by_key(|place| (place.0, std::cmp::Reverse(place.1.span)));
        places.dedup_by_key(|place| place.1.span);
        places.into_iter().map(|place| place.1).collect()
    }

    fn in_arms(&self, statement: &Statement) -> Option<Vec<Edit>> {
        let (Self { text, driver, shift, .. }, register) = (self, &self.shift.machine.register);
        let StatementKind::Case { selector, arms } = &statement.kind else { return None };
        Field::read_by(selector).filter(|&read| {
            statement.form == Form::Whole && self.flow.may_copy(read, register.field)
        })?;
        let arm_of = |state: &usize| {
            let code = shift.machine.table.states[*state].code;
            arms.iter()
                .position(|arm| names(arm, code, register.number(code)))
                .unwrap_or(arms.len() - 1)
        };
        let starts: Vec<usize> =
            arms.iter().map(|arm| text.within(arm.span).start.saturating_sub(1)).collect();
        let end = text.within(statement.span).rfind(|&token| text.is(token, "end"))?;
        starts.iter().all(|&start| text.is(start, "when")).then_some(())?;
        let mut insertions = Vec::new();
        for (index, (arm, &start)) in arms.iter().zip(&starts).enumerate() {
            let states: Vec<usize> =
                (0..shift.order.len()).filter(|state| arm_of(state) == index).collect();
            let present = Some(&*driver.present).filter(|_| states.len() > 1);
            let shifted = states.into_iter().filter(|&state| shift.needs_arc(state));
            let lines: Lines = shifted
                .map(|state| (0, shift.line(text, present, &driver.assign, state)))
                .collect();
            let first = arm.body.first().filter(|first| {
                first.span.file == arm.span.file && first.span.start > arm.span.start
            });
            let indent = match first
                .map(|first| text.within(first.span).start)
                .filter(|&first| first < end)
            {
                Some(first) if text.starts_line(first) || arm.body.len() > 1 => text.column(first),
                _ => text.indent(start).to_owned() + text.step(start),
            };
            let last = starts.get(index + 1).unwrap_or(&end) - 1;
            insertions.extend((!lines.is_empty()).then(|| text.below(last, &indent, &lines)));
        }
        Some(insertions)
    }

    fn behind(&self, statement: &Statement, guard: &str) -> Option<Vec<Edit>> {
        let (Self { text, driver, shift, .. }, tokens) = (self, self.text.within(statement.span));
        let (last, indent) =
            (tokens.clone().last().filter(|&last| text.is(last, ";"))?, text.indent(tokens.start));
        if !driver.overwrites {
            return Some(vec![text.below(
                last,
                indent,
                &shift.block(text, &driver.present, &driver.assign, guard),
            )]);
        }
        let declared = self.flow.design.object(driver.field.object).span;
        let name =
            Some(text.within(declared).start).filter(|_| declared.file == statement.span.file)?;
        let colon = text.find_outside_brackets(name..last, ":")?;
        let end = text.find_outside_brackets(colon..last, ";")?;
        let subtype = text
            .spelling(colon + 1..text.find_outside_brackets(colon + 1..end, ":=").unwrap_or(end));
        let (object, path) = driver.target.split_at(text.word(name).len());
        let clocked = driver.writes.iter().find_map(|write| {
            Some(write.guards.get(write.clocking()?.0 + 1).map_or(write.statement, |guard| guard.0))
        })?;
        let first = text.within(clocked.span).start;
        let first = if text.is(first - 1, ":") { first - 2 } else { first };
        Some(vec![
            text.below(
                end,
                text.indent(name),
                &vec![(0, format!("{} {} : {subtype};", text.keyword("variable"), shift.saved))],
            ),
            text.below(
                first - 1,
                text.indent(first),
                &vec![(0, format!("{} := {object};", shift.saved))],
            ),
            text.below(
                last,
                indent,
                &shift.block(text, &format!("{}{path}", shift.saved), &driver.assign, guard),
            ),
        ])
    }

    /// ` and reset = '0'`, in the names that a clocked process has for the machine's resets.
    fn reset_guard(&self) -> Option<String> {
        let (design, wiring) = (self.flow.design, &self.shift.machine.wiring);
        let term = |&(input, active): &(_, bool)| {
            let mut own = design
                .objects
                .iter()
                .zip(&wiring.model.lowered.objects)
                .filter(|(object, _)| object.instance == self.driver.instance);
            own.find_map(|(object, nets)| match nets[..] {
                [Some(Net::Node { node, inverted })]
                    if node == input && object.kind == ObjectKind::Signal =>
                {
                    Some(format!(
                        " {} {} = '{}'",
                        self.text.keyword("and"),
                        object.name.rsplit('.').next()?,
                        u8::from(active == inverted)
                    ))
                }
                _ => None,
            })
        };
        wiring
            .resets
            .iter()
            .map(term)
            .collect::<Option<String>>()
            .filter(|_| self.driver.process.is_clocked())
    }

    /// The shift arcs in front of the first value of a concurrent assignment, or in front of its
    /// second. In a register they wait for the clock, in front of the first value that does, or of
    /// an earlier one that holds the state.
    fn alternatives(&self) -> Vec<Vec<Edit>> {
        let Self { text, driver, shift, .. } = self;
        let tokens = text.within(driver.process.span);
        let find = |from: usize, word: &str| text.find_outside_brackets(from..tokens.end, word);
        let Some(arrow) =
            find(tokens.start, "<=").filter(|_| find(tokens.start, "select").is_none())
        else {
            return Vec::new();
        };
        let mechanism = find(arrow, "transport").or(find(arrow, "inertial")).unwrap_or(arrow);
        let starts =
            std::iter::successors(Some(mechanism + 1), |&start| Some(find(start, "else")? + 1));
        let [when, otherwise, and] = ["when", "else", "and"].map(|word| text.keyword(word));
        let edit = |first: usize, edge: &str| {
            let alternative = |&state: &usize| {
                let (next, test) = (
                    shift.spelling(shift.successors[state]),
                    shift.test(text, Some(&driver.present), state),
                );
                format!(
                    "{next} {when} {edge}{test} {otherwise}{}{}",
                    text.newline,
                    text.column(first)
                )
            };
            let shifted = shift.order.iter().filter(|&&state| shift.needs_arc(state));
            vec![text.before(first, shifted.map(alternative).collect())]
        };
        let Some((_, condition)) = driver.writes.iter().find_map(|write| write.clocking()) else {
            return starts.take(2).map(|first| edit(first, "")).collect();
        };
        let edge: String =
            self.edge_terms(condition).iter().map(|term| format!("{term} {and} ")).collect();
        let firsts: Vec<usize> =
            starts.take_while(|&start| start < text.within(condition.span).start).collect();
        firsts.into_iter().rev().take(MOST_PLACES).map(|first| edit(first, &edge)).collect()
    }

    /// The terms of a condition that make its clock edge, without its enables.
    fn edge_terms(&self, condition: &Expr) -> Vec<String> {
        match &condition.kind {
            ExprKind::Binary { operator: Binary::And, left, right, .. }
                if left.span != condition.span && right.span != condition.span =>
            {
                [self.edge_terms(left), self.edge_terms(right)].concat()
            }
            _ if condition.has_edge() || self.reads_clock(condition) => {
                vec![self.text.spelling(self.text.within(condition.span))]
            }
            _ => Vec::new(),
        }
    }
}

fn names(arm: &Arm, code: u128, number: i128) -> bool {
    arm.choices.iter().any(|choice| match choice {
        Choice::Value(value) => {
            (value.constant_bits().unwrap_or_default().iter().zip(0..u128::BITS))
                .all(|(&bit, place)| bit != (code >> place & 1 == 0).into())
        }
        &Choice::Range(low, high) => (low.into()..=high.into()).contains(&number),
    })
}
