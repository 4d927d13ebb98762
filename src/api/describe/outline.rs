//! Collects descriptions, and gives each fault the group of its instance and statement.

use super::{FaultDescriptions, Glossary};
use crate::netlist::{Gate, NodeId};
use crate::source::Span;
use rustc_hash::FxHashMap;
use serde::Serialize;
use tsify::Tsify;

/// The faults of one statement in one instance.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct FaultGroup {
    /// The labels that lead to the instance. Empty for the top.
    pub instance: String,
    /// The instance's entity, where there is one.
    pub entity: String,
    /// The first line of the statement, or a word for what is no statement.
    pub title: String,
    pub file: u32,
    /// 0 unless the group is one statement.
    pub line: u32,
    /// Positions among the described faults, ascending.
    pub faults: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Home {
    Statement(Span),
    Titled(&'static str),
}

pub struct Outline<'a> {
    pub glossary: &'a Glossary<'a>,
    pub found: FaultDescriptions,
    positions: FxHashMap<(String, Home), u32>,
}

impl<'a> Outline<'a> {
    pub fn new(glossary: &'a Glossary<'a>) -> Self {
        Self { glossary, found: FaultDescriptions::default(), positions: FxHashMap::default() }
    }

    pub fn add(
        &mut self,
        name: String,
        description: String,
        [instance, entity]: [&str; 2],
        home: Home,
    ) {
        let (found, files) = (&mut self.found, self.glossary.files);
        let group = self.positions.entry((instance.to_owned(), home)).or_insert_with(|| {
            let (title, file, line) = match home {
                Home::Statement(span) => (files.quote(span).0, span.file.0, files.first_line(span)),
                Home::Titled(title) => (title.to_owned(), 0, 0),
            };
            let (instance, entity) = (instance.to_owned(), entity.to_owned());
            found.groups.push(FaultGroup {
                instance,
                entity,
                title,
                file,
                line,
                faults: Vec::new(),
            });
            found.groups.len() as u32 - 1
        });
        found.groups[*group as usize].faults.push(found.names.len() as u32);
        found.names.push(name);
        found.descriptions.push(description);
        found.equivalent_counts.push(0);
    }

    /// Adds a fault that belongs to the statement which made `node`.
    pub fn add_at(&mut self, node: NodeId, name: String, subject: &str, defect: &str) {
        let glossary = self.glossary;
        let (netlist, instance) = (glossary.netlist, glossary.instance(node));
        let whereabouts = glossary.whereabouts(glossary.place(node), instance);
        let written = glossary.written.as_ref();
        let is_stated = written.is_none_or(|it| it.lowered.statement_of[node.index()].is_some());
        let is_input = |node: &NodeId| netlist.gate(*node) == Gate::Input;
        let home = match netlist.origin(node) {
            _ if is_input(&node) => Home::Titled("Inputs"),
            Some(span) if is_stated => Home::Statement(span),
            _ if glossary.is_output(node) => Home::Titled("Outputs"),
            _ if netlist.fanins(node).first().is_some_and(is_input) => Home::Titled("Inputs"),
            _ => Home::Titled("Logic of no one statement"),
        };
        let entity =
            written.map_or("", |it| &it.design.instances[it.statement_instance(node)].entity);
        self.add(name, format!("{subject}{whereabouts}, {defect}"), [instance, entity], home);
    }
}
