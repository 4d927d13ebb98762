//! Storage that loses its first value at time zero.
//!
//! A signal has its declared value, or 'U', until its driver has run. In those first delta cycles
//! it may fire an asynchronous reset or open a latch that the first row leaves alone. Such storage
//! starts as X.

use super::Lowered;
use super::cells::Cells;
use super::copier::{Copier, Stand};
use super::graph::{Graph, Lit, Node};
use super::loops::{Storage, level_operands};
use crate::rtl::{
    Binary, Design, Expr, ExprKind, Object, Process, Statement, StatementKind, Unary, walk,
};
use crate::source::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};

const MOST_DELTAS: usize = 16;

/// The cells that may not keep their declared value until the first row.
pub fn disturbed(
    design: &Design,
    graph: &mut Graph,
    cells: &Cells,
    storage: &Storage,
) -> Vec<usize> {
    let open = storage
        .loops
        .iter()
        .filter(|ring| ring.rounds > 0 && ring.is_lone)
        .map(|ring| ring.cuts[0]);
    let watched: Vec<usize> =
        open.filter(|&cell| cells.all[cell].initial != Lit::UNKNOWN).collect();
    let logic = logic_behind(graph, cells, storage, &watched);
    if logic.is_empty() {
        return Vec::new();
    }
    let mut moment = Moment { cells, values: FxHashMap::default(), copier: Copier::default() };
    // The first row's inputs are there from the start, and may be anything.
    for (index, cell) in cells.all.iter().enumerate().filter(|(_, cell)| cell.process.is_none()) {
        moment.values.insert(
            index,
            if cell.initial == Lit::UNKNOWN { graph.leaf(Node::Source) } else { cell.initial },
        );
    }
    let mut history: Vec<Vec<[Lit; 2]>> = Vec::new();
    for _ in 0..=logic.len().min(MOST_DELTAS) {
        let sample = |&cell: &usize| {
            [cells.all[cell].assigned, cells.all[cell].level].map(|it| moment.value(graph, it))
        };
        history.push(watched.iter().map(sample).collect());
        let mut next: Vec<Lit> =
            logic.iter().map(|&cell| moment.value(graph, cells.all[cell].level)).collect();
        for (value, &cell) in next.iter_mut().zip(&logic) {
            // A test of 'U' is false, and what follows from that may be any value.
            if is_unknown(graph, *value)
                && process_of(design, cells, cell).is_some_and(tests_values)
            {
                *value = graph.leaf(Node::Source);
            }
        }
        moment.values.extend(logic.iter().copied().zip(next));
        moment.copier.clear();
    }
    let is_disturbed = |&(position, &index): &(usize, &usize)| {
        let cell = &cells.all[index];
        let control =
            |sample: &Vec<[Lit; 2]>| sample[position][usize::from(cell.assigned == Lit::TRUE)];
        let settled = history.last().map(control);
        history.iter().any(|sample| {
            sample[position][1] != cell.initial
                && Some(control(sample)) != settled
                && (!is_unknown(graph, control(sample))
                    || process_of(design, cells, index)
                        .is_some_and(|process| acts_on_unknown(&process.body, false)))
        })
    };
    watched.iter().enumerate().filter(is_disturbed).map(|(_, &cell)| cell).collect()
}

pub fn warnings(
    design: &Design,
    cells: &Cells,
    disturbed: &[usize],
    lowered: &Lowered,
) -> Vec<Diagnostic> {
    let bits = disturbed.iter().map(|&cell| (cells.all[cell].object, cells.all[cell].bit));
    let mut objects: Vec<_> = bits
        .filter(|&bit| lowered.flops.contains(&Some(bit)))
        .map(|bit| design.object(bit.0))
        .collect();
    objects.dedup_by_key(|object| object.span);
    let warn = |object: &Object| {
        let message =
            format!("`{}` may lose its first value at time zero, so it starts as X", object.name);
        Diagnostic::warning("power-up", message).at(object.span).help(
            "a signal that resets or opens it is active until its driver has run; give that \
             signal an inactive first value",
        )
    };
    objects.into_iter().map(warn).collect()
}

/// The cells at one delta cycle. One that is not listed has its declared value.
struct Moment<'a> {
    cells: &'a Cells,
    values: FxHashMap<usize, Lit>,
    copier: Copier,
}

impl Moment<'_> {
    fn value(&mut self, graph: &mut Graph, lit: Lit) -> Lit {
        self.copier.copy(graph, lit, |_, node| match node {
            Node::Cell(cell) => Stand::Is(
                self.values
                    .get(&(cell as usize))
                    .copied()
                    .unwrap_or(self.cells.all[cell as usize].initial),
            ),
            _ => Stand::Is(Lit::FALSE),
        })
    }
}

fn logic_behind(graph: &Graph, cells: &Cells, storage: &Storage, watched: &[usize]) -> Vec<usize> {
    let mut pending: Vec<Lit> = watched.iter().map(|&cell| cells.all[cell].level).collect();
    let (mut seen, mut logic) = (FxHashSet::default(), Vec::new());
    while let Some(lit) = pending.pop() {
        let cell = cells.of(graph, lit);
        if cell.is_none_or(|cell| storage.is_logic(cells, cell)) && seen.insert(lit.node()) {
            logic.extend(cell);
            pending.extend(level_operands(graph, cells, lit.node()).into_iter().flatten());
        }
    }
    logic
}

fn is_unknown(graph: &Graph, lit: Lit) -> bool {
    graph.cone([lit], usize::MAX).is_some_and(|cone| cone.contains(&Lit::UNKNOWN.node()))
}

fn process_of<'a>(design: &'a Design, cells: &Cells, cell: usize) -> Option<&'a Process> {
    cells.all[cell].process.map(|process| &design.processes[process])
}

/// Whether it can make a known value of 'U': a test of that is false, and as an index it is 0.
fn tests_values(process: &Process) -> bool {
    let decides = |expr: &Expr| match expr.kind {
        ExprKind::Binary { operator, .. } => !operator.is_bitwise(),
        ExprKind::Index { .. } | ExprKind::Select { .. } => true,
        _ => false,
    };
    walk(&process.body).any(|statement| match &statement.kind {
        StatementKind::If { .. } | StatementKind::Case { .. } => true,
        StatementKind::Assign { target, .. } if !target.subscripts.is_empty() => true,
        _ => statement.expressions().into_iter().flat_map(Expr::walk).any(decides),
    })
}

/// Whether an assignment may run because a test of 'U' has failed. `is_tested` tells that one has,
/// around `body`.
fn acts_on_unknown(body: &[Statement], is_tested: bool) -> bool {
    let negates = |kind: &ExprKind| {
        matches!(
            kind,
            ExprKind::Binary { operator: Binary::NotEqual, .. }
                | ExprKind::Unary { operator: Unary::Not, .. }
        )
    };
    body.iter().any(|statement| match &statement.kind {
        StatementKind::Assign { .. } => is_tested,
        StatementKind::If { branches, otherwise } => {
            let mut levels =
                branches.iter().enumerate().filter(|(_, branch)| !branch.condition.has_edge());
            levels.any(|(position, branch)| {
                let may_hold =
                    position > 0 || branch.condition.walk().any(|expr| negates(&expr.kind));
                acts_on_unknown(&branch.body, is_tested || may_hold)
            }) || acts_on_unknown(otherwise, true)
        }
        StatementKind::Case { arms, .. } => {
            arms.last().is_some_and(|arm| acts_on_unknown(&arm.body, true))
        }
        _ => statement.bodies().into_iter().any(|inner| acts_on_unknown(inner, is_tested)),
    })
}
