//! A formula and its core as DIMACS, with comments in the author's terms.

use super::Implication;
use super::equations::FormulaEquations;
use super::vocabulary::Vocabulary;
use crate::formats::dimacs;
use crate::netlist::NodeId;
use crate::sat::Role;
use std::collections::{BTreeMap, BTreeSet};

pub struct Writer<'a> {
    pub vocabulary: &'a Vocabulary<'a>,
    pub equations: &'a FormulaEquations,
    pub name: &'a str,
    pub description: &'a str,
}

impl Writer<'_> {
    pub fn formula(&self) -> String {
        let clauses: Vec<usize> = (0..self.vocabulary.formula.clause_count()).collect();
        let variables = 1..=self.vocabulary.formula.labels().len() as u32;
        self.write(&clauses, variables.collect(), Vec::new())
    }

    /// The variables keep their numbers, so each clause is found as it is in the whole formula.
    pub fn core(&self, clauses: &[usize], summary: &str, steps: &[Implication]) -> String {
        let lits = clauses.iter().flat_map(|&clause| self.vocabulary.formula.clause(clause));
        let step = |(step, number): (&Implication, usize)| {
            format!("Step {number}: {}{}", "  ".repeat(step.depth as usize), step.text)
        };
        let notes = std::iter::once(summary.to_owned()).chain(steps.iter().zip(1..).map(step));
        self.write(clauses, lits.map(|lit| lit.variable()).collect(), notes.collect())
    }

    fn write(&self, clauses: &[usize], variables: BTreeSet<u32>, mut notes: Vec<String>) -> String {
        let Vocabulary { formula, netlist, .. } = self.vocabulary;
        notes.insert(0, format!("The fault: {}", self.description));
        let labels = variables.iter().map(|&variable| formula.labels()[variable as usize - 1]);
        let nets: BTreeSet<NodeId> = labels.filter_map(|label| label.node).collect();
        notes.extend(nets.into_iter().filter_map(|net| {
            let (term, phrase) = (self.vocabulary.term(net), self.vocabulary.phrase(net)?);
            Some(format!("Net {} is {term}: {phrase}", netlist.node_name(net)))
        }));
        notes.extend(self.equations(clauses));
        dimacs::write_part(formula, netlist, self.name, &notes, variables, clauses)
    }

    /// For each equation, where its clauses are among those written, counted from 1.
    fn equations(&self, clauses: &[usize]) -> Vec<String> {
        let mut runs = BTreeMap::<(bool, u32), Vec<[usize; 2]>>::new();
        for ((group, own), equation) in
            self.vocabulary.formula.groups().zip(&self.equations.of_group)
        {
            let [start, end] =
                [own.start, own.end].map(|it| clauses.partition_point(|&at| at < it));
            let Some(equation) = equation.filter(|_| start < end) else { continue };
            let runs = runs.entry((group.role == Role::Faulty, equation)).or_default();
            match runs.last_mut() {
                Some(last) if last[1] == start => last[1] = end,
                _ => runs.push([start + 1, end]),
            }
        }
        let note = |((is_faulty, equation), runs): ((bool, u32), Vec<[usize; 2]>)| {
            let equation = &self.equations.list[equation as usize];
            let run = |&[first, last]: &[usize; 2]| {
                if first == last { first.to_string() } else { format!("{first}-{last}") }
            };
            let (copy, runs) = (if is_faulty { "Faulty" } else { "Good" }, runs.iter().map(run));
            let runs = runs.collect::<Vec<_>>().join(", ");
            format!("{copy} equation of line {}, {}: clauses {runs}", equation.line, equation.text)
        };
        runs.into_iter().map(note).collect()
    }
}
