use super::{Clauses, Lit, without_constants};
use crate::netlist::{Netlist, NodeId, Rows};
use std::ops::Range;

/// What a group of clauses does in a test's formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, tsify::Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Role {
    Good,
    Faulty,
    Activation,
    Propagation,
    /// Values that the user or the test method demands.
    Constraint,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Group {
    pub role: Role,
    pub node: Option<NodeId>,
    /// The clock cycle, where there are several.
    pub frame: Option<u32>,
}

impl Group {
    pub fn new(role: Role, node: impl Into<Option<NodeId>>) -> Self {
        Self { role, node: node.into(), frame: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Good,
    Faulty,
    /// The fault's effect passes through the node.
    Differs,
    /// The node keeps its value through both cycles of a delay test, without a hazard.
    Steady,
    /// A step on the way to the node's value.
    Helper,
}

/// What a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub meaning: Meaning,
    pub node: Option<NodeId>,
    pub frame: Option<u32>,
    /// For a net that can be X: the value that this variable says it is known to have.
    pub rail: Option<bool>,
}

impl Label {
    pub const HELPER: Self = Self { meaning: Meaning::Helper, node: None, frame: None, rail: None };

    pub fn new(meaning: Meaning, node: NodeId) -> Self {
        Self { meaning, node: Some(node), ..Self::HELPER }
    }

    pub fn in_frame(self, frame: impl Into<Option<u32>>) -> Self {
        Self { frame: frame.into(), ..self }
    }

    /// `G7` in the good circuit, `G7'` in the faulty one, `diff(G7)`; then `@2` for a cycle and
    /// `=1` for a rail.
    pub fn name(self, variable: u32, net: &str) -> String {
        let mut name = match self.meaning {
            Meaning::Good => net.to_owned(),
            Meaning::Faulty => format!("{net}'"),
            Meaning::Differs => format!("diff({net})"),
            Meaning::Steady => format!("steady({net})"),
            Meaning::Helper => format!("{net}~{variable}"),
        };
        name.extend(self.frame.map(|frame| format!("@{frame}")));
        name.extend(self.rail.map(|rail| format!("={}", u8::from(rail))));
        name
    }

    /// The group in which the labelled variable is defined.
    pub fn group(self) -> Group {
        let role = match self.meaning {
            Meaning::Good => Role::Good,
            Meaning::Faulty => Role::Faulty,
            Meaning::Differs => Role::Propagation,
            Meaning::Steady | Meaning::Helper => Role::Constraint,
        };
        Group { role, node: self.node, frame: self.frame }
    }
}

/// Recorded clauses, with their groups and the meaning of each variable.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    labels: Vec<Label>,
    clauses: Rows<Lit>,
    /// Each group with its first clause.
    groups: Vec<(Group, usize)>,
}

impl Formula {
    /// The label of variable 1, 2 and so on.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    pub fn clause(&self, index: usize) -> &[Lit] {
        self.clauses.row(index)
    }

    /// The groups that have clauses, which together cover them all.
    pub fn groups(&self) -> impl Iterator<Item = (Group, Range<usize>)> + '_ {
        let ungrouped = std::iter::once((Group::new(Role::Constraint, None), 0));
        let ends = self.groups.iter().map(|&(_, start)| start).chain([self.clause_count()]);
        let groups = ungrouped.chain(self.groups.iter().copied()).zip(ends);
        groups
            .map(|((group, start), end)| (group, start..end))
            .filter(|(_, clauses)| !clauses.is_empty())
    }

    pub fn label(&self, lit: Lit) -> Label {
        self.labels[lit.variable() as usize - 1]
    }

    pub fn variable_name(&self, variable: u32, netlist: &Netlist) -> String {
        let label = self.labels[variable as usize - 1];
        label.name(variable, label.node.map_or("", |node| netlist.node_name(node)))
    }

    /// The same variables, and the clauses of every other role.
    pub fn without(&self, role: Role) -> Self {
        let mut rest = Self { labels: self.labels.clone(), ..Self::default() };
        for (group, clauses) in self.groups().filter(|(group, _)| group.role != role) {
            rest.begin(group);
            clauses.for_each(|index| rest.add(self.clause(index)));
        }
        rest
    }

    /// Writes everything into `target`, which must be empty so that the variables keep their
    /// numbers.
    pub fn replay(&self, target: &mut dyn Clauses) {
        for &label in &self.labels {
            target.fresh(label);
        }
        (0..self.clause_count()).for_each(|index| target.add(self.clause(index)));
    }
}

impl Clauses for Formula {
    fn fresh(&mut self, label: Label) -> Lit {
        self.labels.push(label);
        Lit::positive(self.labels.len() as u32)
    }

    fn add(&mut self, clause: &[Lit]) {
        if let Some(lits) = without_constants(clause) {
            self.clauses.push(lits);
        }
    }

    fn begin(&mut self, group: Group) {
        if self.groups.last().is_none_or(|&(last, _)| last != group) {
            self.groups.push((group, self.clause_count()));
        }
    }

    fn is_for_reading(&self) -> bool {
        true
    }
}
