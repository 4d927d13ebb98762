//! The small formats of benchmarks and university courses: their netlists, and their patterns.

mod georgia_tech;
mod isc;
mod ntu;
mod numbered;
pub mod patterns;
mod usc;

pub use numbered::Branch;

use super::kind::FileKind;
use super::nets::{Circuit, Net, NetPort, Nets};
use super::text::{Text, quoted};
use super::{aiger, bench};
use crate::netlist::Gate;
use crate::source::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};

/// The format of the netlist that starts with `lines`.
pub fn recognise(lines: &[&str]) -> Option<FileKind> {
    let by_line = |line: &&str| match &line.split_whitespace().take(1000).collect::<Vec<_>>()[..] {
        words if isc::is_line(words) => Some(FileKind::Isc),
        words if georgia_tech::is_line(words) => Some(FileKind::GeorgiaTech),
        _ => None,
    };
    let by_shape = || match ntu::is_ntu(lines) {
        true => Some(FileKind::NtuCkt),
        false => usc::is_usc(lines).then_some(FileKind::UscCkt),
    };
    lines.iter().find_map(by_line).or_else(by_shape)
}

pub fn read(
    kind: FileKind,
    text: Text,
    name: &str,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Circuit> {
    let mut gates = Gates { text, nets: Nets::default(), outputs: FxHashSet::default() };
    let result = match kind {
        FileKind::Isc => isc::parse(text).and_then(|lines| numbered::place(&lines, &mut gates)),
        FileKind::UscCkt => usc::parse(text).and_then(|lines| numbered::place(&lines, &mut gates)),
        FileKind::NtuCkt => ntu::read(&mut gates),
        FileKind::GeorgiaTech => georgia_tech::read(&mut gates),
        _ => aiger::read(text, &mut gates.nets),
    };
    result.unwrap_or_else(|error| gates.nets.report(error));
    gates.nets.finish(name, diagnostics)
}

/// The fanout branches that a netlist gives numbers of their own, which its fault lists use.
pub fn branches(kind: FileKind, text: Text<'_>) -> FxHashMap<&str, Branch<'_>> {
    let lines = match kind {
        FileKind::Isc => isc::parse(text),
        FileKind::UscCkt => usc::parse(text),
        _ => Ok(Vec::new()),
    };
    numbered::branches(&lines.unwrap_or_default())
}

/// A flat list of ports and gates. Every name is a slice of `text`.
struct Gates<'a> {
    text: Text<'a>,
    nets: Nets<'a>,
    outputs: FxHashSet<Net>,
}

impl<'a> Gates<'a> {
    fn net(&mut self, name: &'a str) -> Net {
        self.nets.named(name, self.text.span(name))
    }

    fn input(&mut self, name: &'a str) {
        let net = self.net(name);
        self.nets.drive(net, Gate::Input, &[], self.text.span(name));
        self.nets.inputs.push(NetPort::scalar(name, net));
    }

    fn output(&mut self, name: &'a str) {
        let net = self.net(name);
        if self.outputs.insert(net) {
            self.nets.outputs.push(NetPort::scalar(name, net));
        }
    }

    fn gate(&mut self, gate: Gate, output: &'a str, inputs: &[&'a str], line: &str) {
        let origin = self.text.span(line);
        if let Some(wanted) = bench::wanted_inputs(gate, inputs.len()) {
            let message = format!("this gate takes {wanted}, and has {}", inputs.len());
            let error = Diagnostic::error("wrong-input-count", message);
            return self.nets.report(error.at(origin).help("correct its list of inputs"));
        }
        let fanins: Vec<Net> = inputs.iter().map(|name| self.net(name)).collect();
        let net = self.net(output);
        self.nets.drive(net, gate, &fanins, origin);
    }
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

fn unreadable(text: Text, line: &str, format: &str, help: &str) -> Diagnostic {
    Diagnostic::error("syntax", format!("{} is not a line of {format}", quoted(line.trim())))
        .at(text.span(line.trim()))
        .help(help)
}

fn named_gate(text: Text, keyword: &str) -> Result<Gate, Diagnostic> {
    let equivalence = keyword.eq_ignore_ascii_case("eqv").then_some(Gate::Xnor);
    bench::gate_named(keyword)
        .or(equivalence)
        .ok_or_else(|| bench::unknown_gate(keyword).at(text.span(keyword)))
}
