//! `if` and `case`: each branch runs from the same state, and multiplexers join what they changed.

use super::execute::Run;
use super::graph::Lit;
use super::instrument::Instrument;
use super::parts::Making;
use super::purpose::Ways;
use super::store::{Changes, Slot};
use super::words::Word;
use crate::rtl::{Arm, Bit, Branch, Choice, Expr, ExprKind, Statement, StatementKind, walk};

/// Selectors up to this wide have their codes listed.
const LISTED_WIDTH: usize = 10;

impl<'a, I: Instrument> Run<'a, I> {
    /// Gives each branch's condition.
    pub fn if_statement(
        &mut self,
        statement: &'a Statement,
        branches: &'a [Branch],
        otherwise: &'a [Statement],
    ) -> Vec<Lit> {
        let outer = self.path;
        let (mut none_yet, mut conditions, mut changes) = (Lit::TRUE, Vec::new(), Vec::new());
        for (index, branch) in branches.iter().enumerate() {
            self.enter(statement);
            self.path = self.graph.and(outer, none_yet);
            let mut holds = self.word(&branch.condition).bits[0];
            if !branch.condition.has_edge() {
                self.hook(|instrument, site| instrument.condition(site, index, &mut holds));
            }
            self.note_reset(&branches[index..], otherwise, holds, index == 0);
            none_yet = self.graph.and(none_yet, !holds);
            if index > 0
                && index + 1 == branches.len()
                && self.graph.tautology(none_yet) == Some(false)
            {
                (holds, none_yet) = (Lit::TRUE, Lit::FALSE);
            }
            let path = self.graph.and(self.path, holds);
            changes.push(self.branch(path, &branch.body));
            conditions.push(holds);
        }
        let path = self.graph.and(outer, none_yet);
        changes.push(self.branch(path, otherwise));
        self.path = outer;
        self.enter(statement);
        self.join_in_order(&self.ways_of_if(branches, &conditions), &conditions, changes);
        conditions
    }

    fn branch(&mut self, path: Lit, body: &'a [Statement]) -> Changes {
        self.path = path;
        let mark = self.store.mark();
        body.iter().for_each(|statement| self.statement(statement));
        self.store.take_back(mark)
    }

    /// Replaces each changed slot by what `merge` makes of its old value and the branches that
    /// changed it.
    fn join(
        &mut self,
        ways: &Ways,
        changes: Vec<Changes>,
        mut merge: impl FnMut(&mut Self, Slot, &[(usize, usize, Slot)]) -> Slot,
    ) {
        let tagged = changes.into_iter().enumerate();
        let mut all: Vec<_> = tagged
            .flat_map(|(branch, list)| list.into_iter().map(move |(at, slot)| (at, branch, slot)))
            .collect();
        all.sort_by_key(|change| change.0);
        for changes in all.chunk_by(|a, b| a.0 == b.0) {
            if !self.graph.is_exhausted() {
                let since = self.graph.before();
                let merged = merge(self, self.store.get(changes[0].0), changes);
                self.note_case(since, ways, changes[0].0, merged);
                self.store.set(changes[0].0, merged);
            }
        }
    }

    /// What `build` makes is the multiplexer of this branch for the slot at `position`.
    fn multiplexer(
        &mut self,
        position: usize,
        branch: usize,
        build: impl FnOnce(&mut Self) -> Slot,
    ) -> Slot {
        let place = self.graph.recorder.is_on.then(|| self.cells.bit_at(position)).flatten();
        let Some((object, bit)) = place else { return build(self) };
        self.graph.begin_part(Making::Join(object, branch as u32));
        let slot = build(self);
        self.graph.note_result(bit, slot.wire);
        self.graph.part = 0;
        slot
    }

    /// `changes` has one more entry than `conditions`, for when none holds.
    fn join_in_order(&mut self, ways: &Ways, conditions: &[Lit], changes: Vec<Changes>) {
        self.join(ways, changes, |run, old, changes| {
            let position = changes[0].0;
            let mut changes = changes.iter().rev().peekable();
            let last = changes.peek().map_or(0, |change| change.1);
            run.graph.spend(last);
            (0..=last).rev().fold(old, |otherwise, branch| {
                let then =
                    changes.next_if(|change| change.1 == branch).map_or(old, |change| change.2);
                let holds = conditions.get(branch).copied().unwrap_or(Lit::TRUE);
                run.multiplexer(position, branch, |run| {
                    run.choose((ways, branch), position, holds, [then, otherwise])
                })
            })
        });
    }

    /// Gives each arm's condition.
    pub fn case_statement(
        &mut self,
        statement: &'a Statement,
        selector: &Expr,
        arms: &'a [Arm],
    ) -> Vec<Lit> {
        let Some((_, named)) = arms.split_last() else { return Vec::new() };
        let (span, selector) = (selector.span, self.word(selector));
        let since = self.graph.before();
        let arm_of_code = arm_of_each_code(&selector, arms);
        let mut selects: Vec<Lit> = named.iter().map(|arm| self.matches(&selector, arm)).collect();
        let rest = self.matches_no_other(&selector, &selects, arm_of_code.as_deref());
        selects.push(rest);
        self.graph.note_arms(since, arms, &selects);
        let ways = Ways::of_case(span, arms, &selects);
        let mut hooked = selects.clone();
        for (index, holds) in hooked.iter_mut().enumerate() {
            self.hook(|instrument, site| instrument.condition(site, index, holds));
        }
        let (outer, is_parallel) = (self.path, hooked == selects);
        let (mut open, mut changes) = (outer, Vec::new());
        for (arm, &holds) in arms.iter().zip(&hooked) {
            let path = self.graph.and(open, holds);
            open = if is_parallel { open } else { self.graph.and(open, !holds) };
            changes.push(self.branch(path, &arm.body));
        }
        self.path = outer;
        self.enter(statement);
        if is_parallel {
            self.join_in_parallel(&ways, &selector, &selects, arm_of_code.as_deref(), changes);
        } else {
            self.join_in_order(&ways, &hooked, changes);
        }
        hooked
    }

    fn join_in_parallel(
        &mut self,
        ways: &Ways,
        selector: &Word,
        selects: &[Lit],
        arm_of_code: Option<&[usize]>,
        changes: Vec<Changes>,
    ) {
        let live = selects.iter().filter(|&&select| select != Lit::FALSE).count();
        let merge = |run: &mut Self, old: Slot, changes: &[(usize, usize, Slot)]| {
            let mut arms: Vec<(Lit, Slot)> =
                changes.iter().map(|change| (selects[change.1], change.2)).collect();
            arms.retain(|arm| arm.0 != Lit::FALSE);
            if arms.len() < live {
                return Slot::one_of(run.graph, &arms, old);
            }
            let is_table = arms.iter().all(|(_, slot)| {
                slot.wire.value.constant().is_some() && slot.assigned == Lit::TRUE
            });
            if let Some(arm_of_code) = arm_of_code.filter(|_| is_table) {
                // Splitting on one selector bit at a time shares far more than a sum of minterms
                // does.
                let slot = |arm: usize| {
                    changes
                        .binary_search_by_key(&arm, |change| change.1)
                        .map_or(old, |at| changes[at].2)
                };
                let table =
                    (0..).zip(arm_of_code).map(|(code, &arm)| (code, slot(arm).wire)).collect();
                run.graph.spend(arm_of_code.len());
                return Slot {
                    wire: run.graph.mux_tree(&selector.bits, table),
                    assigned: Lit::TRUE,
                    ..old
                };
            }
            // Every arm has a select of its own, so the value need not be anything where none is.
            let idle = Slot { wire: Lit::FALSE.into(), assigned: Lit::TRUE, ..old };
            let (first, uniform) = (
                arms.first().map_or(old, |arm| arm.1),
                arms.windows(2).all(|two| two[0].1 == two[1].1),
            );
            let is_plain = arms
                .iter()
                .all(|(_, slot)| slot.wire.floats == Lit::FALSE && slot.assigned == Lit::TRUE);
            let floating = arms.last().map(|arm| arm.1).filter(|_| !is_plain);
            if uniform { first } else { Slot::one_of(run.graph, &arms, floating.unwrap_or(idle)) }
        };
        self.join(ways, changes, |run, old, changes| {
            run.multiplexer(changes[0].0, 0, |run| merge(run, old, changes))
        });
    }

    fn matches(&mut self, selector: &Word, arm: &Arm) -> Lit {
        let mut any = Lit::FALSE;
        for choice in &arm.choices {
            let matches = match choice {
                Choice::Value(value) => {
                    let pairs =
                        selector.bits.iter().zip(value.constant_bits().unwrap_or_default()).rev();
                    let cared = pairs.filter(|(_, wanted)| matches!(wanted, Bit::Zero | Bit::One));
                    self.graph.all(cared.map(|(bit, &wanted)| bit.invert_if(wanted == Bit::Zero)))
                }
                &Choice::Range(low, high) => {
                    let below = self.graph.less(selector, &Word::constant(low));
                    let above = self.graph.less(&Word::constant(high), selector);
                    self.graph.and(!below, !above)
                }
            };
            any = self.graph.or(any, matches);
        }
        any
    }

    /// The last arm's condition: the few codes that are left, or else that no other arm matches.
    fn matches_no_other(
        &mut self,
        selector: &Word,
        others: &[Lit],
        arm_of_code: Option<&[usize]>,
    ) -> Lit {
        let Some(arm_of_code) = arm_of_code else { return !self.graph.any(others.iter().copied()) };
        let table = (0..)
            .zip(arm_of_code)
            .map(|(code, &arm)| (code, Lit::from(arm == others.len()).into()));
        self.graph.mux_tree(&selector.bits, table.collect()).value
    }

    /// Notes the condition if it guards nothing but constants, in front of an edge or directly
    /// behind one.
    fn note_reset(
        &mut self,
        branches: &[Branch],
        otherwise: &[Statement],
        holds: Lit,
        is_first: bool,
    ) {
        let loads_constants = |body: &[Statement]| {
            let is_constant = |expr: &Expr| matches!(expr.kind, ExprKind::Constant { .. });
            let is_load = |statement: &Statement| {
                matches!(&statement.kind, StatementKind::Assign { value, .. }
                    if is_constant(value))
            };
            !body.is_empty() && body.iter().all(is_load)
        };
        let (branch, later) = (&branches[0], &branches[1..]);
        if self.path != Lit::TRUE
            && !self.edges.contains(&self.path)
            && !later.iter().any(|it| it.condition.has_edge())
        {
            return;
        }
        let is_clocked =
            |body: &[Statement]| walk(body).flat_map(Statement::expressions).any(Expr::has_edge);
        if self.edges.contains(&self.path) {
            let has_more =
                !later.is_empty() || !otherwise.is_empty() && !loads_constants(otherwise);
            if is_first && has_more && loads_constants(&branch.body) {
                self.resets.push((holds, false));
            }
        } else if branch.condition.has_edge() {
        } else if later.iter().any(|later| later.condition.has_edge()) || is_clocked(otherwise) {
            if is_first || loads_constants(&branch.body) {
                self.resets.push((holds, true));
            }
        } else if loads_constants(otherwise) && is_clocked(&branch.body) {
            self.resets.push((!holds, true));
        } else if !self.edges.is_empty()
            && later.is_empty()
            && otherwise.is_empty()
            && loads_constants(&branch.body)
        {
            self.resets.push((holds, true));
        }
    }
}

/// Which arm each value of a narrow selector takes.
fn arm_of_each_code(selector: &Word, arms: &[Arm]) -> Option<Vec<usize>> {
    let width = Some(selector.bits.len()).filter(|width| (1..=LISTED_WIDTH).contains(width))?;
    let names = |choice: &Choice, code: i64| match choice {
        Choice::Value(value) => (value.constant_bits().unwrap_or_default().iter().enumerate())
            .all(|(place, &bit)| bit != Bit::from(code >> place & 1 == 0)),
        Choice::Range(low, high) => (*low..=*high).contains(&if selector.signed {
            code << (64 - width) >> (64 - width)
        } else {
            code
        }),
    };
    let arm_of =
        |code| arms.iter().position(|arm| arm.choices.iter().any(|choice| names(choice, code)));
    Some((0..1 << width).map(|code| arm_of(code).unwrap_or(arms.len() - 1)).collect())
}
