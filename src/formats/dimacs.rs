//! DIMACS CNF. The variables' names are comments before the header, where every solver accepts
//! them.

use crate::netlist::Netlist;
use crate::sat::Formula;
use std::fmt::Write;

pub fn write(formula: &Formula, netlist: &Netlist, fault: &str) -> String {
    let one_line = |text: &str| text.replace(char::is_control, " ");
    let mut text = format!("c Tests for {} in {}\n", one_line(fault), one_line(&netlist.name));
    text += "c NET is the good value, NET' the faulty one, and diff(NET) puts NET on the path of \
             the fault's effect.\n";
    let variables = formula.labels().len() as u32;
    for variable in 1..=variables {
        let _ =
            writeln!(text, "c {variable} {}", one_line(&formula.variable_name(variable, netlist)));
    }
    let _ = writeln!(text, "p cnf {variables} {}", formula.clause_count());
    for index in 0..formula.clause_count() {
        for lit in formula.clause(index) {
            let _ = write!(text, "{} ", lit.dimacs());
        }
        text += "0\n";
    }
    text
}
