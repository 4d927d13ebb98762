//! The ISCAS'85 `.isc`: `10 10gat nand 1 2 >sa1`, with the gate's inputs on the lines that follow.
//! A line goes by its address, as in the `.bench` of the same circuit, and is an output if its
//! fanout is 0.
//!
//! D. Bryan, "The ISCAS'85 benchmark circuits and netlist format", MCNC, 1988.

use super::numbered::{self, Line};
use super::{is_number, named_gate, unreadable};
use crate::formats::text::{Text, quoted};
use crate::netlist::Gate;
use crate::source::Diagnostic;
use rustc_hash::FxHashMap;

pub fn is_line(words: &[&str]) -> bool {
    matches!(words, [address, _, kind, _, _, ..]
        if is_number(address) && kind.eq_ignore_ascii_case("inpt"))
}

fn words(source: &str) -> Vec<&str> {
    source.split_whitespace().filter(|word| !word.starts_with('>')).collect()
}

pub fn parse(text: Text<'_>) -> Result<Vec<Line<'_>>, Diagnostic> {
    let misfit = |source| {
        let help = "write ADDRESS NAME TYPE FANOUT FANIN, or ADDRESS NAME from STEM; a comment \
                    starts with *";
        unreadable(text, source, "an .isc netlist", help)
    };
    let (mut lines, mut addresses) = (Vec::new(), FxHashMap::default());
    let mut sources = text.lines(b'*').map(str::trim).filter(|source| !source.starts_with('#'));
    while let Some(source) = sources.next() {
        let words = words(source);
        let (number, name, gate, inputs, is_output) = match words[..] {
            [number, name, kind, stem] if kind.eq_ignore_ascii_case("from") => {
                (number, name, None, vec![stem], false)
            }
            [number, name, kind, fanout, fanin, ref inputs @ ..] if is_number(fanout) => {
                let fanin: usize = fanin.parse().map_err(|_| misfit(source))?;
                let is_input = kind.eq_ignore_ascii_case("inpt") && fanin == 0;
                let gate = if is_input { Gate::Input } else { named_gate(text, kind)? };
                let mut inputs = inputs.to_vec();
                while inputs.len() < fanin
                    && let Some(more) = sources.next()
                {
                    inputs.extend(self::words(more));
                }
                if inputs.len() != fanin || !inputs.iter().all(|input| is_number(input)) {
                    let message = format!("{} is not followed by {fanin} addresses", quoted(name));
                    let error = Diagnostic::error("wrong-input-count", message);
                    return Err(error
                        .at(text.span(source))
                        .help("correct its fanin or its inputs"));
                }
                (number, name, Some(gate), inputs, fanout == "0")
            }
            _ => return Err(misfit(source)),
        };
        addresses.insert(name, number);
        numbered::push(text, &mut lines, Line { number, gate, inputs, is_output, source })?;
    }
    // A branch gives the name of its stem, and not the address.
    for line in lines.iter_mut().filter(|line| line.gate.is_none()) {
        line.inputs[0] = addresses.get(line.inputs[0]).unwrap_or(&line.inputs[0]);
    }
    Ok(lines)
}
