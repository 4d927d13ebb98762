//! NTU's `.ckt`: `i a`, `o y` and `g1 nand a b ; y`. The ends of a flip-flop that has been cut out
//! are `p` and `n`.

use super::{Gates, named_gate, unreadable};
use crate::formats::bench::gate_named;
use crate::source::Diagnostic;

/// A file's first lines may hold no gate, since the ports come first.
pub fn is_ntu(lines: &[&str]) -> bool {
    let is_gate = |line: &&str| {
        let mut words = line.split_whitespace();
        words.nth(1).and_then(gate_named).is_some() && words.any(|word| word == ";")
    };
    lines.iter().any(|line| line.starts_with("i ") || line.starts_with("i\t"))
        && (lines.iter().any(is_gate) || lines.iter().filter(|line| is_port(line)).count() > 2)
}

fn is_port(line: &str) -> bool {
    let mut words = line.split_whitespace();
    matches!(words.next(), Some("i" | "o" | "p" | "n")) && words.count() == 1
}

pub fn read(gates: &mut Gates) -> Result<(), Diagnostic> {
    let text = gates.text;
    for line in text.lines(b'#').map(str::trim) {
        let (left, right) = line.split_once(';').unwrap_or((line, ""));
        let [left, right] = [left, right].map(|side| side.split_whitespace().collect::<Vec<_>>());
        match (&left[..], &right[..]) {
            (["name", ..], []) => {}
            (["i" | "p", names @ ..], []) => names.iter().for_each(|name| gates.input(name)),
            (["o" | "n", names @ ..], []) => names.iter().for_each(|name| gates.output(name)),
            ([_, keyword, inputs @ ..], [output]) => {
                gates.gate(named_gate(text, keyword)?, output, inputs, line);
            }
            _ => {
                let help = "write i a, o y or g1 nand a b ; y";
                return Err(unreadable(text, line, "an NTU netlist", help));
            }
        }
        if gates.nets.is_hopeless() {
            break;
        }
    }
    Ok(())
}
