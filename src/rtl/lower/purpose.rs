//! What each gate is for, more finely than by its statement: which operator or choice, and which
//! bit of it. Noting this makes no node, so it changes neither the gates nor their names.

use super::cells::Wire;
use super::execute::Run;
use super::graph::{Graph, Lit, Node};
use super::instrument::Instrument;
use super::store::Slot;
use crate::netlist::NodeId;
use crate::rtl::{Arm, Binary, Branch, Expr, ExprKind, ObjectId};
use crate::source::Span;
use rustc_hash::FxHashMap;

/// One bit of a signal or variable.
pub type ObjectBit = (ObjectId, u32);

/// A one-bit value that the source speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Work {
    /// The value of a signal or variable.
    Named(ObjectBit),
    /// A bit of an expression, counted from the right, unless it has only one.
    Expression(Span, Option<u32>),
    /// What the statement with this condition or selector leaves in a bit.
    Choice(Selection, Span, ObjectBit),
    /// Whether the arm with these choices is taken.
    Arm(Span),
    /// Whether this index selects the place that is so many from the right.
    Decoder(Span, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Selection {
    Reset,
    Enable,
    If,
    Case,
    /// An assignment at a run-time index, or after an `exit` or `return` that may be taken.
    Write,
}

/// A gate's share in a `Work`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Share {
    Result,
    Inverse,
    /// It lets a value through while this condition is true, or while it is false.
    Way(Span, bool),
    Carry,
    Step,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Purpose {
    pub work: Work,
    pub share: Share,
}

impl Purpose {
    fn inverted_if(self, inverts: bool) -> Self {
        let share = match self.share {
            Share::Result if inverts => Share::Inverse,
            Share::Inverse if inverts => Share::Result,
            share => share,
        };
        Self { share, ..self }
    }
}

/// The purposes of a graph's nodes. Copies of a node share its entry.
#[derive(Default)]
pub(super) struct Purposes {
    entries: Vec<Purpose>,
    /// For each node, twice its entry's position counted from 1, plus 1 if it is inverted; or 0.
    codes: Vec<u32>,
}

impl Purposes {
    fn code(&self, node: usize) -> u32 {
        self.codes.get(node).copied().unwrap_or(0)
    }

    fn set(&mut self, node: usize, code: u32) {
        self.codes.resize(self.codes.len().max(node + 1), 0);
        self.codes[node] = code;
    }

    /// `copy` has just been made from `node`.
    pub fn inherit(&mut self, node: usize, copy: Lit) {
        if let code @ 1.. = self.code(node) {
            self.set(copy.node(), code ^ u32::from(copy.is_inverted()));
        }
    }

    fn of(&self, lit: Lit) -> Option<Purpose> {
        let code = self.code(lit.node());
        let entry = self.entries.get((code as usize / 2).checked_sub(1)?)?;
        Some(entry.inverted_if((code & 1 == 1) != lit.is_inverted()))
    }
}

/// How many purposes there were before some logic was built.
#[derive(Clone, Copy)]
pub(super) struct Before {
    entries: usize,
}

impl Graph {
    pub(super) fn before(&self) -> Before {
        Before { entries: self.purposes.entries.len() }
    }

    fn lacks_purpose(&self, lit: Lit) -> bool {
        matches!(self.nodes[lit.node()], Node::And(..) | Node::Xor(..))
            && self.purposes.code(lit.node()) == 0
    }

    /// Gives `work` to the gates behind `result` that have no purpose yet. Some may be old: the
    /// condition under which a branch runs is made before anything needs it.
    fn devote(&mut self, since: Before, result: Lit, work: Work, share: impl Fn(Node) -> Share) {
        if !self.lacks_purpose(result) {
            return;
        }
        let mut pending = vec![result];
        while let Some(lit) = pending.pop() {
            let node = self.nodes[lit.node()];
            let (Node::And(a, b) | Node::Xor(a, b)) = node else { continue };
            if !self.lacks_purpose(lit) {
                continue;
            }
            let share = if lit == result { Share::Result } else { share(node) };
            let purpose = Purpose { work, share }.inverted_if(lit.is_inverted());
            if self.purposes.entries[since.entries..].last() != Some(&purpose) {
                self.purposes.entries.push(purpose);
            }
            self.purposes.set(lit.node(), 2 * self.purposes.entries.len() as u32);
            pending.extend([a, b]);
        }
    }

    pub(super) fn note_expression(&mut self, since: Before, expr: &Expr, wires: &[Wire]) {
        if !wires.iter().any(|wire| self.lacks_purpose(wire.value)) {
            return;
        }
        // The parts of a built-in function have the span of the whole call, but not its value.
        if expr.operands().iter().any(|operand| operand.span == expr.span) {
            for entry in &mut self.purposes.entries[since.entries..] {
                if matches!(entry.work, Work::Expression(span, _) if span == expr.span) {
                    *entry =
                        Purpose { work: Work::Expression(expr.span, None), share: Share::Step };
                }
            }
        }
        let adds =
            matches!(expr.kind, ExprKind::Binary { operator: Binary::Add | Binary::Subtract, .. });
        let share =
            |node| if adds && matches!(node, Node::And(..)) { Share::Carry } else { Share::Step };
        for (wire, bit) in wires.iter().zip(0..) {
            let work = Work::Expression(expr.span, (wires.len() > 1).then_some(bit));
            self.devote(since, wire.value, work, share);
        }
    }

    pub(super) fn note_arms(&mut self, since: Before, arms: &[Arm], selects: &[Lit]) {
        for (arm, &select) in arms.iter().zip(selects) {
            self.devote(since, select, Work::Arm(arm.span), |_| Share::Step);
        }
    }

    pub(super) fn note_decoder(&mut self, since: Before, index: Span, place: u32, select: Lit) {
        self.devote(since, select, Work::Decoder(index, place), |_| Share::Step);
    }

    /// The purpose of each of a netlist's `count` nodes, given the literals that they compute.
    pub(super) fn purposes_of(
        &self,
        count: usize,
        nodes: impl Iterator<Item = (Lit, NodeId)>,
    ) -> Vec<Option<Purpose>> {
        let mut purposes = vec![None; count];
        for (lit, node) in nodes {
            let named = self.labels.get(&lit.node()).map(|&(object, bit, inverted)| {
                Purpose { work: Work::Named((object, bit)), share: Share::Result }
                    .inverted_if(inverted != lit.is_inverted())
            });
            purposes[node.index()] = named.or_else(|| self.purposes.of(lit));
        }
        purposes
    }
}

/// The conditions of an `if` or the arms of a `case`, as the source has them.
pub(super) struct Ways {
    /// For each branch. A `case` has one entry, with its selector.
    choices: Vec<(Selection, Span)>,
    spans: FxHashMap<Lit, Span>,
}

impl Ways {
    pub fn of_case(selector: Span, arms: &[Arm], selects: &[Lit]) -> Self {
        let spans = selects.iter().zip(arms).map(|(&select, arm)| (select, arm.span)).collect();
        Self { choices: vec![(Selection::Case, selector)], spans }
    }

    pub fn of_write(target: Span) -> Self {
        Self { choices: vec![(Selection::Write, target)], spans: FxHashMap::default() }
    }
}

impl<I: Instrument> Run<'_, I> {
    pub(super) fn ways_of_if(&self, branches: &[Branch], conditions: &[Lit]) -> Ways {
        const MOST_NESTED_RESETS: usize = 64;
        let resets = self.resets.iter().rev().take(MOST_NESTED_RESETS);
        let choice = |(branch, holds): (&Branch, &Lit)| {
            let resets = resets.clone().any(|reset| reset.0.node() == holds.node());
            (if resets { Selection::Reset } else { Selection::If }, branch.span)
        };
        let choices = branches.iter().zip(conditions).map(choice).collect();
        Ways { choices, spans: FxHashMap::default() }
    }

    /// `Slot::mux` for the slot at `position`, by the condition of one of `ways`.
    pub(super) fn choose(
        &mut self,
        (ways, branch): (&Ways, usize),
        position: usize,
        select: Lit,
        [then, otherwise]: [Slot; 2],
    ) -> Slot {
        let since = self.graph.before();
        let chosen = Slot::mux(self.graph, select, then, otherwise);
        if !self.graph.lacks_purpose(chosen.wire.value) {
            return chosen;
        }
        let Some((bit, &(selection, span))) =
            self.cells.bit_at(position).zip(ways.choices.get(branch).or(ways.choices.last()))
        else {
            return chosen;
        };
        let keeps = !self.edges.is_empty()
            && self
                .cells
                .of(self.graph, otherwise.wire.value)
                .is_some_and(|cell| (self.cells.all[cell].object, self.cells.all[cell].bit) == bit);
        let is_enable = selection == Selection::If && keeps && !self.edges.contains(&select);
        let work = Work::Choice(if is_enable { Selection::Enable } else { selection }, span, bit);
        self.graph.devote(since, chosen.wire.value, work, |node| match node {
            Node::And(..) if matches!(selection, Selection::Write | Selection::Case) => Share::Step,
            Node::And(a, b) if [a, b].contains(&select) => Share::Way(span, true),
            Node::And(a, b) if [a, b].contains(&!select) => Share::Way(span, false),
            _ => Share::Step,
        });
        chosen
    }

    /// `merged` is what a `case` leaves in the slot at `position`.
    pub(super) fn note_case(&mut self, since: Before, ways: &Ways, position: usize, merged: Slot) {
        let (Some(bit), [(Selection::Case, selector)]) =
            (self.cells.bit_at(position), &ways.choices[..])
        else {
            return;
        };
        let work = Work::Choice(Selection::Case, *selector, bit);
        self.graph.devote(since, merged.wire.value, work, |node| {
            let Node::And(a, b) = node else { return Share::Step };
            let arm = ways.spans.get(&a).or_else(|| ways.spans.get(&b));
            arm.map_or(Share::Step, |&arm| Share::Way(arm, true))
        });
    }
}
