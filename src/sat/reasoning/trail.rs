//! Unit propagation that remembers its reasons.

use crate::netlist::Rows;
use crate::sat::{Formula, Lit, Role};

/// For each literal, those of `clauses` that hold it.
pub struct Occurrences(Rows<usize>);

impl Occurrences {
    pub fn new(formula: &Formula, clauses: &[usize]) -> Self {
        let pairs = clauses.iter().flat_map(|&clause| {
            formula.clause(clause).iter().map(move |lit| (lit.0 as usize, clause))
        });
        Self(Rows::grouped(2 * formula.labels().len() + 2, pairs))
    }

    pub fn of(&self, lit: Lit) -> &[usize] {
        self.0.row(lit.0 as usize)
    }
}

/// The role of each clause.
pub fn roles(formula: &Formula) -> Vec<Role> {
    formula.groups().flat_map(|(group, clauses)| clauses.map(move |_| group.role)).collect()
}

pub struct Trail<'a> {
    pub formula: &'a Formula,
    occurrences: Occurrences,
    /// The true literals in order, each with the clause that implied it.
    pub entries: Vec<(Lit, Option<usize>)>,
    /// For each variable that has a value, its place in `entries`.
    places: Vec<Option<u32>>,
    propagated: usize,
    /// The clauses of at most one literal that are still to be taken, the next one last.
    units: Vec<usize>,
    /// Literals looked at so far.
    pub work: u64,
}

impl<'a> Trail<'a> {
    pub fn new(formula: &'a Formula, clauses: &[usize]) -> Self {
        let is_unit = |&clause: &usize| formula.clause(clause).windows(2).all(|it| it[0] == it[1]);
        let (mut units, roles): (Vec<usize>, _) =
            (clauses.iter().copied().filter(is_unit).collect(), roles(formula));
        // A chain reads best from the fault outwards.
        units.sort_by_key(|&it| (roles[it] != Role::Activation, roles[it] != Role::Propagation));
        units.reverse();
        Self {
            formula,
            occurrences: Occurrences::new(formula, clauses),
            entries: Vec::new(),
            places: vec![None; formula.labels().len() + 1],
            propagated: 0,
            units,
            work: 0,
        }
    }

    pub fn place(&self, lit: Lit) -> Option<usize> {
        self.places[lit.variable() as usize].map(|place| place as usize)
    }

    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.place(lit).map(|place| self.entries[place].0 == lit)
    }

    pub fn assign(&mut self, lit: Lit, reason: Option<usize>) {
        self.places[lit.variable() as usize] = Some(self.entries.len() as u32);
        self.entries.push((lit, reason));
    }

    /// Goes back to when there were `length` entries, all of them propagated.
    pub fn undo(&mut self, length: usize) {
        for (lit, _) in self.entries.drain(length..) {
            self.places[lit.variable() as usize] = None;
        }
        self.propagated = length;
    }

    /// Breadth first, which keeps chains short. Fails with a clause whose literals are all false.
    pub fn propagate(&mut self) -> Result<(), usize> {
        while let Some(unit) = self.units.pop() {
            self.visit(unit)?;
        }
        while let Some(&(lit, _)) = self.entries.get(self.propagated) {
            self.propagated += 1;
            for index in 0..self.occurrences.of(!lit).len() {
                self.visit(self.occurrences.of(!lit)[index])?;
            }
        }
        Ok(())
    }

    fn visit(&mut self, clause: usize) -> Result<(), usize> {
        let mut open = None;
        for &lit in self.formula.clause(clause) {
            self.work += 1;
            match self.value(lit) {
                Some(false) => {}
                None if open.is_none_or(|other| other == lit) => open = Some(lit),
                _ => return Ok(()),
            }
        }
        self.assign(open.ok_or(clause)?, Some(clause));
        Ok(())
    }

    /// The places of the values that a clause's variables have.
    pub fn places_in(&self, clause: usize) -> impl Iterator<Item = usize> + '_ {
        self.formula.clause(clause).iter().filter_map(|&lit| self.place(lit))
    }
}
