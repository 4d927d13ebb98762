//! `if` and `case`: each branch runs from the same state, and a multiplexer joins each object that
//! they changed.

use super::build::{Builder, Changes, Joined, MOST_WORK};
use super::circuit::{Arm, Input, Kind, PinRole, Tap};
use crate::rtl::{self, Bit, Branch, Expr, Making, Statement};
use crate::source::{Span, compact};

/// A `case` with more arms than this, all constant, is a table.
const MOST_CONSTANT_LEGS: usize = 8;

impl<'a> Builder<'a> {
    /// `then` where `select` holds, by a multiplexer if one is needed.
    pub fn choose(
        &mut self,
        select: Tap,
        mut then: Vec<Tap>,
        mut otherwise: Vec<Tap>,
        span: Span,
        joined: Option<Joined>,
    ) -> Vec<Tap> {
        match self.circuit.constant(select) {
            Some(Bit::One) => return then,
            Some(Bit::Zero) => return otherwise,
            _ => {}
        }
        // Nothing reads a temporary where it was not assigned.
        for (then, otherwise) in then.iter_mut().zip(&mut otherwise) {
            match (*then, *otherwise) {
                (Tap::VOID, other) => *then = other,
                (other, Tap::VOID) => *otherwise = other,
                _ => {}
            }
        }
        if then == otherwise {
            return then;
        }
        let (select, inverted) = self.circuit.uninverted(select);
        if inverted {
            std::mem::swap(&mut then, &mut otherwise);
        }
        let level = |taps: &[Tap]| self.circuit.constant(taps[0]).filter(|_| taps.len() == 1);
        // Outside the edge, a constant is an asynchronous reset and must stay in sight.
        let is_reset =
            self.clock.is_none() && joined.is_some_and(|it| self.clocks[it.1.index()].is_some());
        let (kind, title, inputs) = match (level(&then), level(&otherwise)) {
            (Some(Bit::One), Some(Bit::Zero)) if !is_reset => return vec![select],
            (Some(Bit::Zero), Some(Bit::One)) if !is_reset => {
                (Kind::Gate, "not", vec![Input::data("", vec![select])])
            }
            _ => {
                let select = Input::new("", PinRole::Select, vec![select]);
                (Kind::Mux, "", vec![Input::data("0", otherwise), Input::data("1", then), select])
            }
        };
        let block = self.add(kind, title, inputs[0].taps.len(), span, inputs);
        joined.into_iter().for_each(|joined| self.record(block, joined));
        self.circuit.result(block)
    }

    fn branch(&mut self, word: &str, title: Option<Span>, body: &'a [Statement]) -> Changes {
        let (outer, mark) = (self.arm, self.trail.len());
        if let (Some(first), false) = (body.first(), word.is_empty()) {
            let text = title.map_or_else(String::new, |span| compact(span.text(self.files)));
            let (title, span) = (format!("{word} {text}"), title.unwrap_or(first.span));
            self.circuit.arms.push(Arm { title, span, parent: outer });
            self.arm = Some(self.circuit.arms.len() - 1);
        }
        self.body(body);
        self.arm = outer;
        self.take_back(mark)
    }

    /// The slots that any branch changed, ascending.
    fn changed(&mut self, statement: &Statement, changes: &[Changes]) -> Vec<usize> {
        (self.statement, self.target) = (statement.id, None);
        let mut slots = Vec::new();
        changes.iter().for_each(|list| slots.extend(list.iter().map(|change| change.0)));
        slots.sort_unstable();
        slots.dedup();
        self.work += slots.len() * changes.len() / 4;
        if self.work > MOST_WORK { Vec::new() } else { slots }
    }

    fn after(&self, changes: &[(usize, Tap)], slots: &[usize]) -> Vec<Tap> {
        let tap = |&slot: &usize| {
            changes
                .binary_search_by_key(&slot, |it| it.0)
                .map_or(self.slots[slot], |at| changes[at].1)
        };
        slots.iter().map(tap).collect()
    }

    pub fn if_statement(
        &mut self,
        statement: &Statement,
        branches: &'a [Branch],
        otherwise: &'a [Statement],
    ) {
        let (mut conditions, mut changes) = (Vec::new(), Vec::new());
        let outer = self.clock.clone();
        for branch in branches {
            (self.statement, self.target, self.tested) = (statement.id, None, None);
            let holds = self.taps(&branch.condition)[0];
            let edge = self.tested.take();
            self.clock = edge.clone().or(outer.clone());
            let word = if edge.is_some() { "" } else { "if" };
            changes.push(self.branch(word, Some(branch.span), &branch.body));
            self.clock = outer.clone();
            conditions.push((holds, edge));
        }
        changes.push(self.branch("else", None, otherwise));
        let changed = self.changed(statement, &changes);
        for (id, slots) in self.by_object(&changed) {
            let (old, mut taps) =
                (self.after(&[], slots), self.after(&changes[branches.len()], slots));
            for (index, (holds, edge)) in conditions.iter().enumerate().rev() {
                let (then, mut select) = (self.after(&changes[index], slots), *holds);
                if let Some(edge) = edge {
                    // The register stands for the edge, unless another branch assigns too.
                    if then == old {
                        continue;
                    } else if taps != old {
                        select = edge.taps[0];
                    }
                    self.clock = Some(edge.clone());
                }
                let joined = id.map(|id| (Making::Join(id, index as u32), id, slots));
                let span = Span { start: branches[index].span.start, ..statement.span };
                let span = if statement.form == rtl::Form::Whole && index > 0 {
                    span
                } else {
                    statement.span
                };
                taps = self.choose(select, then, taps, span, joined);
                self.clock = outer.clone();
            }
            self.set(slots, &taps);
        }
    }

    pub fn case_statement(&mut self, statement: &Statement, selector: &Expr, arms: &'a [rtl::Arm]) {
        let select = self.taps(selector);
        let changes: Vec<Changes> =
            arms.iter().map(|arm| self.branch("when", Some(arm.span), &arm.body)).collect();
        let changed = self.changed(statement, &changes);
        for (id, slots) in self.by_object(&changed) {
            let mut legs: Vec<Input> = Vec::new();
            for (arm, changes) in arms.iter().zip(&changes) {
                let taps = self.after(changes, slots);
                let label = compact(arm.span.text(self.files)).replace(['"', '\''], "");
                let label = if arm.choices.is_empty() { "others" } else { &label };
                match legs.iter_mut().rev().take(64).find(|leg| leg.taps == taps) {
                    Some(leg) if label == "others" => leg.label = label.into(),
                    Some(leg) => leg.label += &format!(" | {label}"),
                    None if taps.iter().all(|&tap| tap == Tap::VOID) => {}
                    None => legs.push(Input::data(label, taps)),
                }
            }
            if legs.len() < 2 {
                legs.iter().for_each(|only| self.set(slots, &only.taps));
                continue;
            }
            let is_table = legs.len() > MOST_CONSTANT_LEGS
                && legs.iter().all(|leg| self.circuit.is_constant(&leg.taps));
            let block = if is_table {
                self.table(arms.len(), slots.len(), statement.span, select.clone())
            } else {
                legs.push(Input::new("", PinRole::Select, select.clone()));
                self.add(Kind::Mux, "", slots.len(), statement.span, legs)
            };
            id.into_iter().for_each(|id| self.record(block, (Making::Join(id, 0), id, slots)));
            self.set(slots, &self.circuit.result(block));
        }
    }
}
