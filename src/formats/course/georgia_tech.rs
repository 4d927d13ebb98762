//! Georgia Tech's netlists: `NAND 1 2 4` with the output last, and `INPUT 1 2 3 -1`.

use super::{Gates, is_number, named_gate, unreadable};
use crate::formats::bench::gate_named;
use crate::source::Diagnostic;

const END: &str = "-1";

fn is_list(keyword: &str) -> bool {
    keyword.eq_ignore_ascii_case("INPUT") || keyword.eq_ignore_ascii_case("OUTPUT")
}

pub fn is_line(words: &[&str]) -> bool {
    match words {
        [keyword, .., END] => is_list(keyword),
        [keyword, nets @ ..] if nets.len() > 1 => {
            gate_named(keyword).is_some() && nets.iter().all(|net| is_number(net))
        }
        _ => false,
    }
}

pub fn read(gates: &mut Gates) -> Result<(), Diagnostic> {
    let text = gates.text;
    let misfit = |line| {
        let help = "write NAND 1 2 3 with the output last, INPUT 1 2 -1 or OUTPUT 3 -1";
        unreadable(text, line, "a Georgia Tech netlist", help)
    };
    // The keyword of a list that has not met its -1, and may go on in the next line.
    let mut open: Option<&str> = None;
    for line in text.lines(b'#').map(str::trim) {
        let mut words: Vec<&str> = line.split_whitespace().collect();
        if is_list(words[0]) {
            open = Some(words.remove(0));
        } else if gate_named(words[0]).is_some() {
            open = None;
        }
        let is_closed = open.is_some() && words.pop_if(|word| *word == END).is_some();
        match (open, &words[..]) {
            _ if words.contains(&END) => return Err(misfit(line)),
            (Some(keyword), _) if keyword.eq_ignore_ascii_case("INPUT") => {
                words.iter().for_each(|name| gates.input(name));
            }
            (Some(_), _) => words.iter().for_each(|name| gates.output(name)),
            (None, [keyword, inputs @ .., output]) => {
                gates.gate(named_gate(text, keyword)?, output, inputs, line);
            }
            (None, _) => return Err(misfit(line)),
        }
        open = open.filter(|_| !is_closed);
        if gates.nets.is_hopeless() {
            return Ok(());
        }
    }
    open.map_or(Ok(()), |keyword| {
        Err(Diagnostic::error("syntax", "this list does not end in -1")
            .at(text.span(keyword))
            .help("add it, and check that the file is complete"))
    })
}
