//! ISCAS `.bench`, also called `.ben`: `INPUT(a)`, `OUTPUT(y)` and `y = NAND(a, b)`, one to a line.

use super::names::FlatNames;
use super::nets::{Circuit, Net, NetPort, Nets};
use super::text::{Text, cut, one_line, quoted, trim};
use crate::netlist::{Gate, Init, Logic, Netlist};
use crate::source::Diagnostic;
use rustc_hash::FxHashSet;
use std::fmt::Write;

const GATES: [(&str, Gate); 13] = [
    ("NAND", Gate::Nand),
    ("NOT", Gate::Not),
    ("AND", Gate::And),
    ("NOR", Gate::Nor),
    ("OR", Gate::Or),
    ("DFF", Gate::Flop),
    ("BUFF", Gate::Buf),
    ("XOR", Gate::Xor),
    ("XNOR", Gate::Xnor),
    ("BUF", Gate::Buf),
    ("INV", Gate::Not),
    ("GND", Gate::Zero),
    ("VDD", Gate::One),
];

pub fn read(text: Text, name: &str, diagnostics: &mut Vec<Diagnostic>) -> Option<Circuit> {
    let nets = Nets::with_capacity((text.whole.len() / 40).min(1 << 20));
    let mut reader = Reader { text, nets, outputs: FxHashSet::default(), fanins: Vec::new() };
    for line in text.lines(b'#') {
        let line = trim(line);
        let line = line.strip_suffix(';').map_or(line, trim);
        if let Err(error) = reader.line(line) {
            reader.nets.report(error.at(text.span(line)));
        }
        if reader.nets.is_hopeless() {
            break;
        }
    }
    reader.nets.finish(name, diagnostics)
}

struct Reader<'a> {
    text: Text<'a>,
    nets: Nets<'a>,
    outputs: FxHashSet<&'a str>,
    fanins: Vec<Net>,
}

impl<'a> Reader<'a> {
    fn line(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        let Some((target, function)) = cut(line, b'=') else { return self.ports(line) };
        let (keyword, mut operands) = call(function).unwrap_or_else(|| (trim(function), ""));
        let Some(&(_, gate)) = GATES.iter().find(|(name, _)| name.eq_ignore_ascii_case(keyword))
        else {
            return Err(if call(function).is_none() {
                unreadable(line)
            } else {
                unknown_gate(keyword)
            });
        };
        let target = self.net(target).ok_or_else(|| unreadable(line))?;
        self.fanins.clear();
        let mut goes_on = !operands.is_empty();
        while goes_on {
            let operand;
            (operand, operands, goes_on) =
                cut(operands, b',').map_or((operands, "", false), |(one, rest)| (one, rest, true));
            let net = self.net(operand).ok_or_else(|| unreadable(line))?;
            self.fanins.push(net);
        }
        let (fits, wanted) = match gate {
            Gate::Zero | Gate::One => (self.fanins.is_empty(), "no input"),
            Gate::Buf | Gate::Not | Gate::Flop => (self.fanins.len() == 1, "one input"),
            _ => (!self.fanins.is_empty(), "at least one input"),
        };
        if !fits {
            let message =
                format!("{keyword} takes {wanted}, and this one has {}", self.fanins.len());
            return Err(Diagnostic::error("wrong-input-count", message)
                .help("correct the list in brackets"));
        }
        self.nets.drive(target, gate, &self.fanins, self.text.span(line));
        Ok(())
    }

    fn ports(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        let is_port = |keyword: &str| {
            ["INPUT", "OUTPUT"].iter().any(|port| port.eq_ignore_ascii_case(keyword))
        };
        let (keyword, names) =
            call(line).filter(|(keyword, _)| is_port(keyword)).ok_or_else(|| unreadable(line))?;
        for name in names.split(',').map(str::trim) {
            let net = self.net(name).ok_or_else(|| unreadable(line))?;
            if keyword.eq_ignore_ascii_case("INPUT") {
                self.nets.drive(net, Gate::Input, &[], self.text.span(line));
                self.nets.inputs.push(NetPort::scalar(name, net));
            } else if self.outputs.insert(name) {
                self.nets.outputs.push(NetPort::scalar(name, net));
            } else {
                let warning = Diagnostic::warning(
                    "repeated-output",
                    format!("{} is already an output", quoted(name)),
                );
                self.nets.report(
                    warning.at(self.text.span(line)).help("it counts once; remove this line"),
                );
            }
        }
        Ok(())
    }

    fn net(&mut self, name: &'a str) -> Option<Net> {
        let name = trim(name);
        let is_name = name.bytes().fold(!name.is_empty(), |all, byte| {
            all & (byte > b' ') & (byte != b'=') & (byte != b',')
        });
        is_name.then(|| self.nets.named(name, self.text.span(name)))
    }
}

/// `KEYWORD(operands)`.
fn call(text: &str) -> Option<(&str, &str)> {
    let (keyword, rest) = cut(text, b'(')?;
    Some((trim(keyword), trim(rest.strip_suffix(')')?)))
}

fn unreadable(line: &str) -> Diagnostic {
    Diagnostic::error("syntax", format!("{} is not a line of a .bench netlist", quoted(line)))
        .help("write INPUT(a), OUTPUT(y) or y = AND(a, b); a comment starts with #")
}

fn unknown_gate(keyword: &str) -> Diagnostic {
    let help = if keyword.to_ascii_uppercase().starts_with("LUT") {
        "in ABC, write gates with `write_bench -l`, or use `write_blif`"
    } else {
        "the gates are AND, NAND, OR, NOR, XOR, XNOR, NOT, BUFF and DFF"
    };
    Diagnostic::error("unknown-gate", format!("there is no gate {}", quoted(keyword))).help(help)
}

/// Writes only the gates that every reader knows, so a constant is made from an input and its
/// complement.
pub fn write(netlist: &Netlist, warnings: &mut Vec<Diagnostic>) -> String {
    let mut names = FlatNames::new(netlist);
    let mut inputs: Vec<String> =
        netlist.inputs().map(|input| names.node(input).to_owned()).collect();
    let mut gates = String::new();
    let mut complements = String::new();
    if netlist.logic().any(|node| netlist.gate(node).is_constant()) {
        if inputs.is_empty() {
            inputs.push(names.namer.claim("tie"));
        }
        let inverse = names.namer.claim("tie_not");
        let _ = writeln!(gates, "{inverse} = NOT({})", inputs[0]);
        complements = format!("{}, {inverse}", inputs[0]);
    }
    for node in netlist.flops().chain(netlist.logic()) {
        let (gate, operands) = match netlist.gate(node) {
            Gate::Zero | Gate::Unknown => (Gate::And, complements.clone()),
            Gate::One => (Gate::Or, complements.clone()),
            gate => (gate, names.list(netlist.fanins(node), ", ")),
        };
        let keyword = GATES.iter().find(|entry| entry.1 == gate).map_or("", |entry| entry.0);
        let _ = writeln!(gates, "{} = {keyword}({operands})", names.node(node));
    }
    for (output, driver) in names.buffers(netlist) {
        let _ = writeln!(gates, "{output} = BUFF({driver})");
    }
    warnings.extend(super::unknowns_lost(netlist, ".bench"));
    if netlist.initial_state(Init::Declared).iter().any(|&value| value != Logic::X) {
        let warning = Diagnostic::warning(
            "initial-values-lost",
            ".bench cannot hold the flip-flops' initial values",
        );
        warnings.push(warning.help("write Verilog, BLIF or VHDL to keep them"));
    }
    let ports = |keyword, names: &[String]| {
        names.iter().map(|name| format!("{keyword}({name})\n")).collect::<String>()
    };
    format!(
        "# {}\n\n{}\n{}\n{gates}",
        one_line(&netlist.name),
        ports("INPUT", &inputs),
        ports("OUTPUT", &names.outputs)
    )
}
