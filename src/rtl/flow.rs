//! The control-flow graph and each variable's chain of assignments, marked with what a test does to
//! them.

use super::fault::{Kind, RtlFault, contains};
use super::{
    Design, Expr, Form, Net, ObjectId, ObjectKind, Process, ProcessKind, Statement, StatementId,
    StatementKind, Trace, Type, value_text,
};
use crate::netlist::Logic;
use crate::source::{Files, Location, Span};
use rustc_hash::FxHashMap;
use serde::Serialize;
use tsify::Tsify;

const MOST_NODES: usize = 4000;
const WIDEST_SHOWN: u32 = 256;

/// Pairs give the good circuit and then the faulty one.
#[derive(Clone, Debug, Default, Serialize, Tsify)]
pub struct StatementFlow {
    pub processes: Vec<String>,
    pub nodes: Vec<FlowNode>,
    pub objects: Vec<FlowObject>,
    pub rows: usize,
    /// Counted from 1, or 0 without a test.
    pub row: usize,
    /// Whether there are more statements than nodes.
    pub truncated: bool,
}

#[derive(Clone, Debug, Default, Serialize, Tsify)]
pub struct FlowNode {
    pub process: usize,
    pub text: String,
    pub location: Option<Location>,
    pub successors: Vec<FlowEdge>,
    /// The object that it assigns, and those that it reads.
    pub target: Option<usize>,
    pub reads: Vec<usize>,
    /// The neighbours among the assignments to its target.
    pub previous: Option<usize>,
    pub next: Option<usize>,
    /// The rows in which it runs.
    pub times: [Vec<usize>; 2],
    /// What it writes or finds in the chosen row, if it runs there.
    pub values: [Option<String>; 2],
    /// Whether the test detects some stuck bit of this assignment, or this condition being forced.
    pub observable: Option<bool>,
    pub has_fault: bool,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct FlowEdge {
    /// `if`, `else`, `next` or the choices of a `case`.
    pub label: String,
    /// Nothing at the end of the process.
    pub to: Option<usize>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct FlowObject {
    pub name: String,
    /// When the outputs of the chosen row are compared. Empty for a variable of a call, or a
    /// memory.
    pub values: [String; 2],
}

/// What a node shows: an assignment's value, or the condition of one branch.
struct Shown<'a> {
    statement: &'a Statement,
    branch: usize,
    span: Span,
}

/// Edges that lead to whatever comes next, each as a node and a position among its successors.
type Loose = Vec<(usize, usize)>;

struct Grapher<'a> {
    files: &'a Files,
    flow: StatementFlow,
    shown: Vec<Shown<'a>>,
    left: FxHashMap<StatementId, Loose>,
    last_assignment: FxHashMap<ObjectId, usize>,
}

impl<'a> Grapher<'a> {
    fn node(&mut self, shown: Shown<'a>, text: String, reads: &[&Expr], into: Loose) -> usize {
        let node = self.flow.nodes.len();
        into.into_iter()
            .for_each(|(from, edge)| self.flow.nodes[from].successors[edge].to = Some(node));
        let mut reads: Vec<usize> =
            reads.iter().flat_map(|expr| expr.reads()).map(ObjectId::index).collect();
        reads.sort_unstable();
        reads.dedup();
        let (process, location) =
            (self.flow.processes.len() - 1, self.files.locate(self.files.quote(shown.span).1));
        self.flow.nodes.push(FlowNode { process, text, location, reads, ..FlowNode::default() });
        self.shown.push(shown);
        node
    }

    fn edge(&mut self, from: usize, label: impl Into<String>) -> Loose {
        self.flow.nodes[from].successors.push(FlowEdge { label: label.into(), to: None });
        vec![(from, self.flow.nodes[from].successors.len() - 1)]
    }

    fn body(&mut self, body: &'a [Statement], mut loose: Loose) -> Loose {
        for statement in body {
            self.flow.truncated |= self.flow.nodes.len() >= MOST_NODES;
            if !self.flow.truncated {
                loose = self.statement(statement, loose);
            }
        }
        loose
    }

    fn statement(&mut self, statement: &'a Statement, mut into: Loose) -> Loose {
        let files = self.files;
        let (text, whole) =
            (|span| files.quote(span).0, Shown { statement, branch: 0, span: statement.span });
        let mut out = Loose::new();
        match &statement.kind {
            StatementKind::Assign { target, .. } => {
                let written = match statement.form {
                    Form::Alternative => {
                        format!("{} ← {}", text(target.span), text(statement.span))
                    }
                    _ => text(statement.span),
                };
                let node = self.node(whole, written, &statement.expressions(), into);
                let previous = self.last_assignment.insert(target.object, node);
                previous
                    .into_iter()
                    .for_each(|previous| self.flow.nodes[previous].next = Some(node));
                (self.flow.nodes[node].target, self.flow.nodes[node].previous) =
                    (Some(target.object.index()), previous);
                out = self.edge(node, "next");
            }
            StatementKind::If { branches, otherwise } => {
                for (index, branch) in branches.iter().enumerate() {
                    let shown = Shown { statement, branch: index, span: branch.span };
                    let node = self.node(
                        shown,
                        format!("{} ?", text(branch.span)),
                        &[&branch.condition],
                        into,
                    );
                    let taken = self.edge(node, "if");
                    out.extend(self.body(&branch.body, taken));
                    into = self.edge(node, "else");
                }
                out.extend(self.body(otherwise, into));
            }
            StatementKind::Case { selector, arms } => {
                let node = self.node(
                    Shown { span: selector.span, ..whole },
                    format!("case {}", text(selector.span)),
                    &[selector],
                    into,
                );
                for arm in arms {
                    let taken = self.edge(node, text(arm.span));
                    out.extend(self.body(&arm.body, taken));
                }
            }
            StatementKind::Block(body) => {
                out = self.body(body, into);
                out.extend(self.left.remove(&statement.id).unwrap_or_default());
            }
            StatementKind::Leave(block) => self.left.entry(*block).or_default().extend(into),
        }
        out
    }
}

fn bit(values: &[Logic], net: Net) -> Logic {
    match net {
        Net::Constant(value) => value,
        Net::Node { node, inverted } => values[node.index()] ^ inverted.into(),
    }
}

fn word(values: &[Logic], nets: impl DoubleEndedIterator<Item = Net>, of_type: &Type) -> String {
    value_text(
        Some(of_type),
        &nets.rev().map(|net| bit(values, net)).collect::<Vec<_>>(),
        of_type.is_signed(),
    )
}

impl Shown<'_> {
    /// What it writes or finds, if it runs.
    fn value(
        &self,
        files: &Files,
        traces: &[Option<Trace>],
        values: &[Logic],
        is_wanted: bool,
    ) -> Option<String> {
        let trace = traces[self.statement.id.index()].as_ref()?;
        let is_reached =
            trace.bits[..self.branch].iter().all(|&earlier| bit(values, earlier) == Logic::Zero);
        (bit(values, trace.active) == Logic::One && is_reached).then(|| {
            match &self.statement.kind {
                StatementKind::Assign { target, .. }
                    if is_wanted && target.width <= WIDEST_SHOWN =>
                {
                    word(values, trace.bits.iter().copied(), &target.of_type)
                }
                StatementKind::Case { arms, .. } => {
                    let taken =
                        arms.iter().zip(&trace.bits).find(|arm| bit(values, *arm.1) == Logic::One);
                    taken.map_or("X".into(), |(arm, _)| files.quote(arm.span).0)
                }
                StatementKind::If { branches, .. } => {
                    // The statement's own trace is taken before the clock, so an edge shows only in
                    // what it lets run.
                    let branch = &branches[self.branch];
                    let first = branch.body.first().filter(|_| branch.condition.has_edge());
                    let clocked = first.and_then(|first| traces[first.id.index()].as_ref());
                    let holds = clocked.map_or(trace.bits[self.branch], |first| first.active);
                    bit(values, holds).known().map_or("X".into(), |it| it.to_string())
                }
                _ => String::new(),
            }
        })
    }
}

fn process_name(files: &Files, rtl: &Design, process: &Process) -> String {
    let title = process.label.clone().unwrap_or_else(|| files.quote(process.span).0);
    let path = &rtl.instances[process.instance].path;
    format!(
        "{path}{}{title} (line {})",
        if path.is_empty() { "" } else { ": " },
        files.first_line(process.span)
    )
}

/// A graph that is being marked.
pub struct Tracer<'a> {
    rtl: &'a Design,
    files: &'a Files,
    pub flow: StatementFlow,
    shown: Vec<Shown<'a>>,
}

impl<'a> Tracer<'a> {
    pub fn new(rtl: &'a Design, files: &'a Files, fault: Option<&RtlFault>) -> Self {
        let (flow, shown, left, last_assignment) = Default::default();
        let mut grapher = Grapher { files, flow, shown, left, last_assignment };
        for process in
            rtl.processes.iter().filter(|process| process.kind != ProcessKind::Connection)
        {
            grapher.flow.processes.push(process_name(files, rtl, process));
            grapher.body(&process.body, Loose::new());
        }
        let Grapher { mut flow, shown, .. } = grapher;
        flow.objects = rtl
            .objects
            .iter()
            .map(|it| FlowObject { name: it.name.clone(), values: Default::default() })
            .collect();
        for (node, shown) in flow.nodes.iter_mut().zip(&shown) {
            node.has_fault =
                fault.is_some_and(|fault| match (&fault.kind, &shown.statement.kind) {
                    (Kind::Stuck { .. }, StatementKind::Assign { target, .. }) => {
                        rtl.object(target.object).span == fault.span
                    }
                    (Kind::Drop, StatementKind::Assign { target, .. }) => target.span == fault.span,
                    _ => contains(shown.span, fault.span),
                });
        }
        Self { rtl, files, flow, shown }
    }

    /// The text that each node shows.
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.shown.iter().map(|shown| shown.span)
    }

    /// Marks one row, counted from 1, of the good or the faulty side. `traces` and `objects` point
    /// into `values`.
    pub fn mark(
        &mut self,
        row: usize,
        side: usize,
        values: &[Logic],
        traces: &[Option<Trace>],
        objects: &[Vec<Option<Net>>],
    ) {
        let flow = &mut self.flow;
        for (node, shown) in flow.nodes.iter_mut().zip(&self.shown) {
            let value = shown.value(self.files, traces, values, row == flow.row);
            node.times[side].extend(value.as_ref().map(|_| row));
            node.values[side] = if row == flow.row { value } else { node.values[side].take() };
        }
        for ((shown, object), nets) in flow.objects.iter_mut().zip(&self.rtl.objects).zip(objects) {
            if row == flow.row
                && object.kind != ObjectKind::Temporary
                && (1..=WIDEST_SHOWN).contains(&object.width())
            {
                shown.values[side] = word(
                    values,
                    nets.iter().map(|net| net.unwrap_or(Net::Constant(Logic::X))),
                    &object.of_type,
                );
            }
        }
    }
}
