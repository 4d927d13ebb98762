//! What decides where a fault may stand and what it does there: who writes each bit, and what makes
//! the clocks.

use crate::rtl::{
    Design, Expr, ExprKind, ObjectId, ObjectKind, Process, ProcessKind, Statement, StatementKind,
    Target, walk,
};
use crate::source::Span;
use std::ops::Range;

/// Who writes a bit.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Writer<T> {
    Nobody,
    Only(T),
    Several,
}

impl<T: PartialEq> Writer<T> {
    fn add(&mut self, writer: T) {
        match self {
            Self::Nobody => *self = Self::Only(writer),
            Self::Only(known) if *known == writer => {}
            _ => *self = Self::Several,
        }
    }
}

pub struct Dataflow {
    /// For each bit of each object, the text of the target and the process that write it.
    writers: Vec<Vec<(Writer<Span>, Writer<usize>)>>,
    is_written: Vec<bool>,
    /// For each process.
    pub is_clocked: Vec<bool>,
    /// For each object, whether it is a clock or reaches one without passing a register.
    pub feeds_clock: Vec<bool>,
    /// For each process, whether all that it reads changes in one delta cycle, so that it sees no
    /// glitch.
    pub is_calm: Vec<bool>,
}

pub fn assignments(process: &Process) -> impl Iterator<Item = (&Statement, &Target, &Expr)> {
    walk(&process.body).filter_map(|statement| match &statement.kind {
        StatementKind::Assign { target, value } => Some((statement, target, value)),
        _ => None,
    })
}

pub fn expressions(process: &Process) -> impl Iterator<Item = &Expr> {
    walk(&process.body).flat_map(Statement::expressions).flat_map(Expr::walk)
}

pub fn reads(process: &Process) -> Vec<ObjectId> {
    let mut objects: Vec<_> =
        walk(&process.body).flat_map(Statement::expressions).flat_map(Expr::reads).collect();
    objects.sort_unstable();
    objects.dedup();
    objects
}

pub fn clocks(process: &Process) -> impl Iterator<Item = ObjectId> {
    expressions(process).filter_map(|expr| match expr.kind {
        ExprKind::Edge { object, .. } => Some(object),
        _ => None,
    })
}

/// From the lowest to the highest bit that a target may write.
fn extent(target: &Target) -> Range<usize> {
    let reach: u32 =
        target.subscripts.iter().map(|it| it.count.saturating_sub(1) * it.stride).sum();
    target.offset as usize..(target.offset + reach + target.width) as usize
}

impl Dataflow {
    pub fn new(design: &Design) -> Self {
        let unwritten = (Writer::Nobody, Writer::Nobody);
        let mut writers: Vec<_> =
            design.objects.iter().map(|object| vec![unwritten; object.initial.len()]).collect();
        let mut writes = Vec::new();
        for (index, process) in design.processes.iter().enumerate() {
            for (_, target, _) in assignments(process) {
                for (text, driver) in &mut writers[target.object.index()][extent(target)] {
                    text.add(target.span);
                    driver.add(index);
                }
            }
            writes
                .push(assignments(process).map(|(_, target, _)| target.object).collect::<Vec<_>>());
        }
        let read: Vec<_> = design.processes.iter().map(reads).collect();
        let is_clocked: Vec<bool> = design.processes.iter().map(Process::is_clocked).collect();
        let is_wire = |process: usize| design.processes[process].kind == ProcessKind::Connection;
        let all = 0..design.processes.len();

        let mut feeds_clock = vec![false; design.objects.len()];
        design
            .processes
            .iter()
            .flat_map(clocks)
            .for_each(|clock| feeds_clock[clock.index()] = true);
        spread(
            &mut feeds_clock,
            all.clone().filter(|&it| !is_clocked[it]).map(|it| (&writes[it], &read[it])),
        );

        let makes_clock =
            |it: usize| !is_wire(it) && writes[it].iter().any(|object| feeds_clock[object.index()]);
        let registers_lag = design.header.longest_delay > 0 || all.clone().any(makes_clock);
        let mut lags = vec![false; design.objects.len()];
        for process in all.clone().filter(|&it| !is_wire(it) && (registers_lag || !is_clocked[it]))
        {
            writes[process]
                .iter()
                .for_each(|&it| lags[it.index()] = design.object(it).kind == ObjectKind::Signal);
        }
        spread(&mut lags, all.filter(|&it| is_wire(it)).map(|it| (&read[it], &writes[it])));
        let is_calm =
            read.iter().map(|objects| objects.iter().all(|object| !lags[object.index()])).collect();
        let is_written =
            writers.iter().map(|bits| bits.iter().any(|bit| bit.1 != Writer::Nobody)).collect();
        Self { writers, is_written, is_clocked, feeds_clock, is_calm }
    }

    /// Whether no other text writes these bits.
    pub fn is_sole(&self, target: &Target) -> bool {
        self.writers[target.object.index()][extent(target)]
            .iter()
            .all(|bit| bit.0 == Writer::Only(target.span))
    }

    pub fn has_several_drivers(&self, target: &Target) -> bool {
        self.writers[target.object.index()][extent(target)]
            .iter()
            .any(|bit| bit.1 == Writer::Several)
    }

    pub fn is_written(&self, object: ObjectId) -> bool {
        self.is_written[object.index()]
    }

    /// The one process that writes a bit.
    pub fn driver(&self, object: ObjectId, bit: u32) -> Option<usize> {
        match self.writers[object.index()][bit as usize].1 {
            Writer::Only(process) => Some(process),
            _ => None,
        }
    }
}

/// Marks all of each rule's second list once any of its first is marked.
fn spread<'a>(
    marked: &mut [bool],
    rules: impl Iterator<Item = (&'a Vec<ObjectId>, &'a Vec<ObjectId>)>,
) {
    let mut waiting: Vec<_> = rules.collect();
    let mut count = usize::MAX;
    while waiting.len() < count {
        count = waiting.len();
        waiting.retain(|(causes, effects)| {
            let applies = causes.iter().any(|object| marked[object.index()]);
            effects.iter().filter(|_| applies).for_each(|object| marked[object.index()] = true);
            !applies
        });
    }
}
