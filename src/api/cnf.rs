//! A formula for reading: named variables, and clauses grouped by what made them.

use super::Design;
use super::attempt::Attempt;
use crate::netlist::Netlist;
use crate::sat::Role;
use serde::Serialize;
use tsify::Tsify;

/// The per-variable lists start at variable 1.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Cnf {
    pub variables: Vec<String>,
    /// The net that each variable speaks of, or an empty name.
    pub nets: Vec<String>,
    /// Each variable's value in the solution, if there is one.
    pub solution: Option<Vec<bool>>,
    /// All clauses' literals in DIMACS numbering, end to end.
    pub literals: Vec<i32>,
    /// Where each clause starts in `literals`, and last where they all end.
    pub clause_starts: Vec<u32>,
    pub groups: Vec<ClauseGroup>,
    /// The steps in which the formula was solved. Empty if it was solved at once.
    pub stages: Vec<CnfStage>,
}

/// Consecutive clauses with one origin.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct ClauseGroup {
    pub role: Role,
    pub net: Option<String>,
    /// The gate that drives the net, such as `y = nand(a, b)`.
    pub gate: Option<String>,
    /// The clock cycle, where there are several.
    pub frame: Option<u32>,
    /// The position of the statement's file in the source.
    pub file: u32,
    /// The statement's line, or 0.
    pub line: u32,
    pub first_clause: usize,
    pub clause_count: usize,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct CnfStage {
    pub title: String,
    /// How many clauses the solver had after this step.
    pub clause_count: usize,
}

impl Cnf {
    pub(super) fn new(
        design: &Design,
        netlist: &Netlist,
        Attempt { formula, model, stages, .. }: &Attempt,
    ) -> Self {
        let (mut literals, mut clause_starts) = (Vec::new(), vec![0]);
        for index in 0..formula.clause_count() {
            literals.extend(formula.clause(index).iter().map(|lit| lit.dimacs()));
            clause_starts.push(literals.len() as u32);
        }
        let name = |node| netlist.node_name(node).to_owned();
        let groups = formula.groups().map(|(group, clauses)| {
            let origin = group.node.and_then(|node| netlist.origin(node));
            ClauseGroup {
                role: group.role,
                net: group.node.map(name),
                gate: group.node.filter(|&node| !netlist.fanins(node).is_empty()).map(|node| {
                    let operands: Vec<_> = netlist
                        .fanins(node)
                        .iter()
                        .map(|&fanin| netlist.node_name(fanin))
                        .collect();
                    format!(
                        "{} = {}({})",
                        name(node),
                        netlist.gate(node).keyword(),
                        operands.join(", ")
                    )
                }),
                frame: group.frame,
                file: origin.map_or(0, |span| span.file.0),
                line: origin.map_or(0, |span| design.files().first_line(span)),
                first_clause: clauses.start,
                clause_count: clauses.len(),
            }
        });
        Self {
            variables: (1..=formula.labels().len() as u32)
                .map(|variable| formula.variable_name(variable, netlist))
                .collect(),
            nets: formula
                .labels()
                .iter()
                .map(|label| label.node.map(name).unwrap_or_default())
                .collect(),
            solution: model.as_ref().map(|model| model.variables().to_vec()),
            literals,
            clause_starts,
            groups: groups.collect(),
            stages: stages
                .iter()
                .map(|(title, clause_count)| CnfStage {
                    title: title.clone(),
                    clause_count: *clause_count,
                })
                .collect(),
        }
    }
}
