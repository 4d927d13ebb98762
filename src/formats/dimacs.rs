//! DIMACS CNF. The variables' names are comments before the header, where every solver accepts
//! them.

use crate::netlist::Netlist;
use crate::sat::Formula;
use std::fmt::Write;

const LEGEND: &str = "\
c NET is the good value, NET' the faulty one, and diff(NET) puts NET on the path of the fault's effect.
c NET@2 is NET in cycle 2, NET~7 a step on the way to NET, and NET=1 says that a net which can be X is 1.
";

pub fn write(formula: &Formula, netlist: &Netlist, fault: &str) -> String {
    let clauses: Vec<usize> = (0..formula.clause_count()).collect();
    write_part(formula, netlist, fault, &[], 1..=formula.labels().len() as u32, &clauses)
}

/// Only `clauses`, after `notes` and the names of `variables`.
pub fn write_part(
    formula: &Formula,
    netlist: &Netlist,
    fault: &str,
    notes: &[String],
    variables: impl IntoIterator<Item = u32>,
    clauses: &[usize],
) -> String {
    let one_line = |text: &str| text.replace(char::is_control, " ");
    let mut text = format!("c Tests for {} in {}\n", one_line(fault), one_line(&netlist.name));
    text += LEGEND;
    for note in notes {
        let _ = writeln!(text, "c {}", one_line(note));
    }
    for variable in variables {
        let _ =
            writeln!(text, "c {variable} {}", one_line(&formula.variable_name(variable, netlist)));
    }
    let _ = writeln!(text, "p cnf {} {}", formula.labels().len(), clauses.len());
    for &index in clauses {
        for lit in formula.clause(index) {
            let _ = write!(text, "{} ", lit.dimacs());
        }
        text += "0\n";
    }
    text
}
