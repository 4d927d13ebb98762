//! ISCAS `.bench`, also called `.ben`: `INPUT(a)`, `OUTPUT(y)` and `y = NAND(a, b)`, one to a line.
//!
//! ABC adds `LUT 0x8 (a, b)` and `DFFRSE`. `PINPUT` and `POUTPUT` are the ends of a flip-flop that
//! has been cut out.

use super::blif::cover;
use super::names::FlatNames;
use super::nets::{Circuit, Net, NetPort, Nets};
use super::term::Placer;
use super::text::{Text, cut, one_line, quoted, trim};
use super::truth_table;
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
        let mut gate = gate_named(keyword);
        let table = keyword.get(..3).filter(|start| start.eq_ignore_ascii_case("LUT"));
        let table = table.map(|_| trim(&keyword[3..]));
        if gate.is_none() && keyword.eq_ignore_ascii_case("DFFRSE") {
            (gate, operands) = (Some(Gate::Flop), plain_flop(operands)?);
        } else if gate.is_none() && table.is_none() {
            return Err(call(function).map_or_else(|| unreadable(line), |_| unknown_gate(keyword)));
        }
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
        let Some(gate) = gate else { return self.look_up_table(target, table.unwrap_or(""), line) };
        if let Some(wanted) = wanted_inputs(gate, self.fanins.len()) {
            let message =
                format!("{keyword} takes {wanted}, and this one has {}", self.fanins.len());
            return Err(Diagnostic::error("wrong-input-count", message)
                .help("correct the list in brackets"));
        }
        self.nets.drive(target, gate, &self.fanins, self.text.span(line));
        Ok(())
    }

    fn look_up_table(&mut self, owner: Net, number: &str, line: &str) -> Result<(), Diagnostic> {
        let width = self.fanins.len();
        if width > truth_table::WIDEST {
            let message = format!("a LUT has at most {} inputs", truth_table::WIDEST);
            return Err(Diagnostic::error("too-wide", message).help("map to smaller tables"));
        }
        let digits = number.strip_prefix("0x").or_else(|| number.strip_prefix("0X"));
        let table =
            digits.and_then(|digits| truth_table::parse(digits, width)).ok_or_else(|| {
                let message = format!("{} is not a truth table of {width} inputs", quoted(number));
                Diagnostic::error("syntax", message)
                    .help("write it as ABC does: y = LUT 0x8 (a, b)")
            })?;
        let cubes = truth_table::cubes(&table);
        let cubes: Vec<&str> = cubes.iter().map(String::as_str).collect();
        let mut placer = Placer { nets: &mut self.nets, owner, origin: self.text.span(line) };
        let term = cover::sum(&mut placer, &self.fanins, &cubes);
        placer.drive(owner, term);
        Ok(())
    }

    fn ports(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        let is_port = |keyword: &str| {
            ["INPUT", "OUTPUT", "PINPUT", "POUTPUT"]
                .iter()
                .any(|port| port.eq_ignore_ascii_case(keyword))
        };
        let (keyword, names) =
            call(line).filter(|(keyword, _)| is_port(keyword)).ok_or_else(|| unreadable(line))?;
        for name in names.split(',').map(str::trim) {
            let net = self.net(name).ok_or_else(|| unreadable(line))?;
            if keyword.trim_start_matches(['P', 'p']).eq_ignore_ascii_case("INPUT") {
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

#[inline]
pub(super) fn gate_named(keyword: &str) -> Option<Gate> {
    GATES.iter().find(|(name, _)| name.eq_ignore_ascii_case(keyword)).map(|&(_, gate)| gate)
}

/// What `gate` takes, if that is not `count` inputs.
pub(super) fn wanted_inputs(gate: Gate, count: usize) -> Option<&'static str> {
    match gate {
        Gate::Zero | Gate::One => (count != 0).then_some("no input"),
        Gate::Buf | Gate::Not | Gate::Flop => (count != 1).then_some("one input"),
        _ => (count == 0).then_some("at least one input"),
    }
}

/// The data input of a `DFFRSE`. ABC ties the other four to `gnd`, and gives them no meaning.
fn plain_flop(operands: &str) -> Result<&str, Diagnostic> {
    let (data, controls) = cut(operands, b',').unwrap_or((operands, "gnd"));
    if controls.split(',').all(|control| trim(control).eq_ignore_ascii_case("gnd")) {
        return Ok(data);
    }
    let message = "a DFFRSE is read only as ABC writes it, with gnd for all but its first input";
    Err(Diagnostic::error("unsupported", message)
        .help("write its reset, set and enable as gates before a DFF"))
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

pub(super) fn unknown_gate(keyword: &str) -> Diagnostic {
    if keyword.to_ascii_uppercase().starts_with("MUX") {
        let message = "a MUX is not read, since tools disagree on the order of its operands";
        return Diagnostic::error("unknown-gate", message).help(
            "write it with AND, OR and NOT; in .bench, y = LUT 0xca (a, b, s) gives a when s is \
             0, and b when s is 1",
        );
    }
    Diagnostic::error("unknown-gate", format!("there is no gate {}", quoted(keyword)))
        .help("the gates are AND, NAND, OR, NOR, XOR, XNOR, NOT, BUFF and DFF")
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
