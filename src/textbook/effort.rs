//! The SAT solver's work on a formula, in figures that can stand beside a search's.

use crate::sat::Formula;
use std::cell::Cell;
use std::io;
use varisat::ExtendFormula;

/// Counts the lines of a DRAT proof that add a clause.
struct Counter<'a> {
    derived: &'a Cell<usize>,
    is_line_start: bool,
}

const MOST_DERIVED: usize = 50_000;

impl io::Write for Counter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.derived.get() > MOST_DERIVED {
            return Err(io::ErrorKind::QuotaExceeded.into());
        }
        for &byte in bytes {
            let adds = self.is_line_start && !matches!(byte, b'd' | b'0');
            self.derived.set(self.derived.get() + usize::from(adds));
            self.is_line_start = byte == b'\n';
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// How many clauses the solver derives before it has an answer, if it finds one soon: one from each
/// conflict, where a search would backtrack, and one for each value that the formula forces.
pub fn derived_clauses(formula: &Formula) -> Option<usize> {
    let derived = Cell::new(0);
    let mut solver = varisat::Solver::new();
    let counter = Counter { derived: &derived, is_line_start: true };
    solver.write_proof(counter, varisat::ProofFormat::Drat);
    for index in 0..formula.clause_count() {
        let lits = formula.clause(index).iter();
        let lits: Vec<_> =
            lits.map(|lit| varisat::Lit::from_dimacs(lit.dimacs() as isize)).collect();
        solver.add_clause(&lits);
    }
    solver.solve().ok()?;
    solver.close_proof().ok()?;
    Some(derived.get())
}
