//! AIGER: a graph of AND gates, whose literals are twice a variable, plus one if it is inverted.
//!
//! A. Biere, K. Heljanko and S. Wieringa, "AIGER 1.9 and beyond", FMV report 11/2, 2011.

mod binary;

pub use binary::{is_binary, to_ascii};

use super::nets::{MOST_NETS, Net, NetPort, Nets};
use super::text::{Text, quoted};
use crate::netlist::{Gate, Logic};
use crate::source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

struct Header {
    variables: u32,
    inputs: u32,
    latches: u32,
    outputs: u32,
    ands: u32,
    /// Properties that hold while they are 0. They are read as further outputs.
    bad_states: u32,
}

fn numbers(line: &str) -> Option<Vec<u32>> {
    line.split_whitespace().map(|word| word.parse().ok()).collect()
}

pub fn is_header(line: &str) -> bool {
    let counts = line.strip_prefix("aag ").or_else(|| line.strip_prefix("aig "));
    counts.and_then(numbers).is_some_and(|counts| counts.len() >= 5)
}

impl Header {
    fn parse(line: &str) -> Result<Self, Diagnostic> {
        let counts = line.get(3..).and_then(numbers).unwrap_or_default();
        let [variables, inputs, latches, outputs, ands, ref rest @ ..] = counts[..] else {
            let error = Diagnostic::error("syntax", "this is not the header of an AIGER file");
            return Err(error.help("write aag and five numbers"));
        };
        if rest.iter().skip(1).any(|&count| count > 0) {
            let message = "constraints, justice and fairness are for a model checker";
            return Err(Diagnostic::error("unsupported", message)
                .help("write the circuit alone, with plain outputs"));
        }
        let bad_states = rest.first().copied().unwrap_or(0);
        let size: u64 = [inputs, latches, outputs, ands, bad_states].map(u64::from).iter().sum();
        if size > MOST_NETS as u64 {
            let message = format!("the netlist has more than {MOST_NETS} nets");
            return Err(
                Diagnostic::error("too-large", message).help("test its blocks one at a time")
            );
        }
        Ok(Self { variables, inputs, latches, outputs, ands, bad_states })
    }
}

/// The letter and the position that a line of the symbol table gives a name to, and that name.
fn symbol(line: &str) -> Option<((u8, usize), &str)> {
    let (place, name) = line.split_once(' ')?;
    let letter = place.bytes().next().filter(|letter| b"ilob".contains(letter))?;
    Some(((letter, place[1..].parse().ok()?), name.trim()))
}

/// A line's literals.
type Row = (Vec<u32>, Span);

struct Graph<'n, 'a> {
    nets: &'n mut Nets<'a>,
    of_literal: FxHashMap<u32, Net>,
    /// The names of the outputs, for the literals that drive them.
    wanted: FxHashMap<u32, String>,
}

impl Graph<'_, '_> {
    fn net(&mut self, literal: u32, at: Span) -> Net {
        if let Some(&net) = self.of_literal.get(&literal) {
            return net;
        }
        let plain = (literal > 1 && literal % 2 == 1).then(|| self.net(literal - 1, at));
        let name = self.wanted.remove(&literal).unwrap_or_else(|| match plain {
            Some(plain) => format!("{}_not", self.nets.name(plain)),
            None => format!("n{literal}"),
        });
        let net = self.nets.fresh(name, at);
        match (plain, literal) {
            (Some(plain), _) => self.nets.drive(net, Gate::Not, &[plain], at),
            (_, 0) => self.nets.drive(net, Gate::Zero, &[], at),
            (_, 1) => self.nets.drive(net, Gate::One, &[], at),
            _ => {}
        }
        self.of_literal.insert(literal, net);
        net
    }
}

pub(super) fn read<'a>(text: Text<'a>, nets: &mut Nets<'a>) -> Result<(), Diagnostic> {
    let mut lines = text.lines(b'\0').map(str::trim);
    let first = lines.next().unwrap_or(text.whole);
    let header = Header::parse(first).map_err(|error| error.at(text.span(first)))?;
    if first.starts_with("aig") {
        let error = Diagnostic::error("not-text", "binary AIGER does not survive being pasted");
        return Err(error.at(text.span(first)).help("open the file itself"));
    }
    let mut section = |count: u32, what: &str, lengths: &[usize], defines: bool| {
        let row = |_| {
            let line = lines.next().ok_or_else(|| {
                Diagnostic::error("syntax", format!("the file ends where {what} is due"))
                    .at(text.span(first))
                    .help("check that it is complete, and the counts in its header")
            })?;
            let fits = |row: &Vec<u32>| {
                lengths.contains(&row.len())
                    && row.iter().all(|literal| literal / 2 <= header.variables)
                    && (!defines || row[0] > 1 && row[0].is_multiple_of(2))
            };
            let row = numbers(line).filter(fits).ok_or_else(|| {
                Diagnostic::error("syntax", format!("{} is not {what}", quoted(line)))
                    .at(text.span(line))
                    .help("check its literals, and the counts in the header")
            })?;
            Ok((row, text.span(line)))
        };
        (0..count).map(row).collect::<Result<Vec<Row>, Diagnostic>>()
    };
    let inputs = section(header.inputs, "an input", &[1], true)?;
    let latches = section(header.latches, "a latch", &[2, 3], true)?;
    let outputs = section(header.outputs, "an output", &[1], false)?;
    let bad_states = section(header.bad_states, "a property", &[1], false)?;
    let ands = section(header.ands, "an AND gate", &[3], true)?;
    let symbols = lines.take_while(|line| !line.starts_with('c')).map(|line| {
        symbol(line).ok_or_else(|| {
            Diagnostic::error("syntax", format!("{} is not a symbol", quoted(line)))
                .at(text.span(line))
                .help("check the counts in the header; comments follow a line that holds only c")
        })
    });
    let symbols: FxHashMap<(u8, usize), &str> = symbols.collect::<Result<_, _>>()?;
    let named = |letter: u8, rows: Vec<Row>| {
        let name = |position| match symbols.get(&(letter, position)) {
            Some(name) => name.replace(char::is_whitespace, "_"),
            None => format!("{}{position}", char::from(letter)),
        };
        (0..).map(name).zip(rows).collect::<Vec<_>>()
    };
    let (inputs, latches) = (named(b'i', inputs), named(b'l', latches));
    let mut outputs = named(b'o', outputs);
    outputs.extend(named(b'b', bad_states));
    let wanted = outputs.iter().rev().chain(&latches).chain(&inputs);
    let wanted = wanted.map(|(name, (row, _))| (row[0], name.clone())).collect();
    let mut graph = Graph { nets, of_literal: FxHashMap::default(), wanted };
    for (name, (row, at)) in &inputs {
        let net = graph.net(row[0], *at);
        graph.nets.drive(net, Gate::Input, &[], *at);
        graph.nets.inputs.push(NetPort::scalar(name, net));
    }
    for (_, (row, at)) in &latches {
        let initial = match row.get(2) {
            None | Some(0) => Logic::Zero,
            Some(1) => Logic::One,
            Some(_) => Logic::X,
        };
        let [state, next] = [row[0], row[1]].map(|literal| graph.net(literal, *at));
        graph.nets.flop(state, next, None, initial, *at);
    }
    for (row, at) in &ands {
        let [net, left, right] = [row[0], row[1], row[2]].map(|literal| graph.net(literal, *at));
        graph.nets.drive(net, Gate::And, &[left, right], *at);
    }
    for (name, (row, at)) in &outputs {
        let net = graph.net(row[0], *at);
        graph.nets.outputs.push(NetPort::scalar(name, net));
    }
    Ok(())
}
