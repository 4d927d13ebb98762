//! The equation of the source that each group of a formula's clauses comes from, as in
//! Zolotorevich's method. Where no one equation holds a gate, its statement stands in.

use super::vocabulary::Vocabulary;
use crate::netlist::NodeId;
use crate::rtl::fault::contains;
use crate::rtl::{ObjectId, StatementKind, Work, equations};
use crate::sat::Role;
use rustc_hash::FxHashMap;
use serde::Serialize;
use tsify::Tsify;

#[derive(Clone, Debug, Default, Serialize, Tsify)]
pub struct FormulaEquations {
    /// In the order of the source. A netlist has none.
    pub list: Vec<SourceEquation>,
    /// For each group of clauses, its position in `list`.
    pub of_group: Vec<Option<u32>>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Tsify)]
pub struct SourceEquation {
    pub instance: String,
    pub file: u32,
    pub line: u32,
    pub text: String,
}

impl FormulaEquations {
    pub fn new(vocabulary: &Vocabulary) -> Self {
        let glossary = vocabulary.glossary;
        let Some(written) = &glossary.written else { return Self::default() };
        let (design, files) = (written.design, glossary.files);
        let definitions = equations::definitions(design);
        let targets: FxHashMap<_, ObjectId> = (design.statements())
            .filter_map(|statement| match &statement.kind {
                StatementKind::Assign { target, .. } => Some((statement.id, target.object)),
                _ => None,
            })
            .collect();
        let source = |node: NodeId| {
            let statement = written.lowered.statement_of[node.index()]?;
            let object = match glossary.purpose(node).map(|purpose| purpose.work) {
                Some(Work::Choice(_, _, (object, _))) => Some(object),
                _ => targets.get(&statement).copied(),
            };
            let named = glossary.purpose(node).and_then(|purpose| match purpose.work {
                Work::Named((object, _)) => Some(object),
                _ => None,
            });
            Some((glossary.netlist.origin(node)?, object.or(named), glossary.instance(node)))
        };
        let equation = |(span, object, instance): (_, Option<ObjectId>, &str)| {
            let mut around: Vec<_> = (definitions.iter())
                .filter(|it| Some(it.object) == object && contains(it.span, span))
                .collect();
            around.sort_by_key(|it| it.span.end - it.span.start);
            let (span, text) = match around[..] {
                // The turns of a loop have an equation each.
                [first, second, ..] if first.span == second.span => (span, files.quote(span).0),
                [first, ..] => (first.span, first.text.clone()),
                [] => (span, files.quote(span).0),
            };
            let (instance, line) = (instance.to_owned(), files.first_line(span));
            SourceEquation { instance, file: span.file.0, line, text }
        };
        let groups = vocabulary.formula.groups().map(|(group, _)| {
            let node = group.node.filter(|_| matches!(group.role, Role::Good | Role::Faulty))?;
            source(vocabulary.twin(node)?)
        });
        let (sources, mut found): (Vec<_>, _) = (groups.collect(), FxHashMap::default());
        for &source in sources.iter().flatten() {
            found.entry(source).or_insert_with(|| equation(source));
        }
        let mut list: Vec<SourceEquation> = found.values().cloned().collect();
        list.sort_unstable();
        list.dedup();
        let position =
            |source: &Option<_>| Some(list.binary_search(&found[source.as_ref()?]).ok()? as u32);
        Self { of_group: sources.iter().map(position).collect(), list }
    }
}
