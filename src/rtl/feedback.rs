//! Which objects take part in deciding their own next value, as the state of a machine does.

use super::{Design, Expr, ExprKind, ObjectId, Statement, StatementKind};
use rustc_hash::FxHashSet;

pub struct Influences {
    /// For each object: the objects that are assigned from it, and whether it then chooses among
    /// values.
    targets: Vec<FxHashSet<(ObjectId, bool)>>,
}

impl Influences {
    pub fn new(design: &Design) -> Self {
        let mut influences = Self { targets: vec![FxHashSet::default(); design.objects.len()] };
        design
            .processes
            .iter()
            .for_each(|process| influences.add(&process.body, &FxHashSet::default()));
        influences
    }

    fn add(&mut self, body: &[Statement], deciders: &FxHashSet<ObjectId>) {
        for statement in body {
            let mut deciders = deciders.clone();
            let StatementKind::Assign { target, value } = &statement.kind else {
                deciders.extend(statement.expressions().into_iter().flat_map(Expr::reads));
                statement.bodies().into_iter().for_each(|inner| self.add(inner, &deciders));
                continue;
            };
            deciders.extend(target.subscripts.iter().flat_map(|subscript| subscript.index.reads()));
            deciders.extend(value.walk().filter_map(choice_in).flat_map(Expr::reads));
            for (source, decides) in
                value.reads().map(|it| (it, false)).chain(deciders.iter().map(|&it| (it, true)))
            {
                self.targets[source.index()].insert((target.object, decides));
            }
        }
    }

    pub fn decides_itself(&self, object: ObjectId) -> bool {
        let (mut pending, mut seen) = (vec![(object, false)], FxHashSet::default());
        while let Some((source, has_decided)) = pending.pop() {
            let reached = self.targets[source.index()]
                .iter()
                .map(|&(target, decides)| (target, has_decided | decides));
            pending.extend(reached.filter(|&step| seen.insert(step)));
        }
        seen.contains(&(object, true))
    }
}

/// The part of `expr` that a simulator makes a plain true, false or number of, even if it is
/// unknown.
fn choice_in(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::Select { condition, .. } => Some(condition),
        ExprKind::Index { subscript, .. } => Some(&subscript.index),
        ExprKind::Binary { operator, .. } if operator.is_comparison() => Some(expr),
        _ => None,
    }
}
