//! Netlists that number every line, fanout branches too: those of ISCAS'85 and of USC.
//!
//! A branch is no gate but another name for its stem, so a circuit has the same faults as in
//! `.bench`.

use super::Gates;
use crate::formats::nets::MOST_NETS;
use crate::formats::text::{Text, quoted};
use crate::netlist::Gate;
use crate::source::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Line<'a> {
    pub number: &'a str,
    /// `None` for a branch, whose one input is its stem.
    pub gate: Option<Gate>,
    pub inputs: Vec<&'a str>,
    pub is_output: bool,
    pub source: &'a str,
}

/// Where a branch ends.
#[derive(Clone, Copy)]
pub enum Branch<'a> {
    Pin { reader: &'a str, pin: u32 },
    Output,
}

/// Adds a line, unless there are too many.
pub fn push<'a>(text: Text, lines: &mut Vec<Line<'a>>, line: Line<'a>) -> Result<(), Diagnostic> {
    if lines.len() == MOST_NETS {
        let message = format!("the netlist has more than {MOST_NETS} lines");
        let error = Diagnostic::error("too-large", message).at(text.span(line.source));
        return Err(error.help("test its blocks one at a time"));
    }
    lines.push(line);
    Ok(())
}

pub(super) fn place<'a>(lines: &[Line<'a>], gates: &mut Gates<'a>) -> Result<(), Diagnostic> {
    let read: FxHashSet<&str> = lines.iter().flat_map(|line| &line.inputs).copied().collect();
    for line in lines {
        let origin = gates.text.span(line.source);
        match line.gate {
            Some(Gate::Input) => gates.input(line.number),
            Some(gate) => gates.gate(gate, line.number, &line.inputs, line.source),
            None => {
                let (branch, stem) = (gates.net(line.number), gates.net(line.inputs[0]));
                gates.nets.alias(branch, stem, origin);
            }
        }
        if line.is_output {
            gates.output(line.number);
        } else if !read.contains(line.number) {
            let message = format!("nothing reads the line {}", quoted(line.number));
            let warning = Diagnostic::warning("unused", message).at(origin);
            gates.nets.report(warning.help("check that the file is complete"));
        }
        if gates.nets.is_hopeless() {
            break;
        }
    }
    Ok(())
}

/// A branch that fans out again is no single line of the netlist, and is left out.
pub fn branches<'a>(lines: &[Line<'a>]) -> FxHashMap<&'a str, Branch<'a>> {
    let numbers = lines.iter().filter(|line| line.gate.is_none()).map(|line| line.number);
    let mut ends: FxHashMap<&str, Vec<Option<Branch>>> =
        numbers.map(|number| (number, Vec::new())).collect();
    for line in lines {
        let pins = line.inputs.iter().zip(0..).map(|(&input, pin)| {
            (input, line.gate.map(|_| Branch::Pin { reader: line.number, pin }))
        });
        let output = line.is_output.then_some((line.number, Some(Branch::Output)));
        for (number, end) in pins.chain(output) {
            ends.entry(number).and_modify(|ends| ends.push(end));
        }
    }
    let only = |(number, ends): (&'a str, Vec<Option<Branch<'a>>>)| match ends[..] {
        [Some(end)] => Some((number, end)),
        _ => None,
    };
    ends.into_iter().filter_map(only).collect()
}
