//! USC's `.ckt`, which is all numbers: a line's role, its own number, its gate, its fanout, its
//! fanin and its inputs. A branch has only its stem after the gate.

use super::numbered::{self, Line};
use super::{is_number, unreadable};
use crate::formats::text::Text;
use crate::netlist::Gate;
use crate::source::Diagnostic;

/// By their codes, from 2.
const GATES: [Gate; 8] =
    [Gate::Xor, Gate::Or, Gate::Nor, Gate::Not, Gate::Nand, Gate::And, Gate::Xnor, Gate::Buf];

fn line(source: &str) -> Option<Line<'_>> {
    let words: Vec<&str> = source.split_whitespace().collect();
    let (role, number, gate, inputs) = match &words[..] {
        _ if !words.iter().all(|word| is_number(word)) => return None,
        [role @ ("1" | "3"), number, "0", _, "0"] => (role, number, Some(Gate::Input), &[][..]),
        [role @ ("2" | "3"), number, "1", _] => (role, number, None, &words[3..]),
        [role @ ("0" | "3"), number, code, _, count, inputs @ ..]
            if count.parse() == Ok(inputs.len()) =>
        {
            let gate = match (code.parse::<usize>().ok()?, inputs.len()) {
                // Files from before buffers had a code give them that of an input.
                (0, 1) => Some(Gate::Buf),
                (1, 1) => None,
                (code, _) => Some(*GATES.get(code.checked_sub(2)?)?),
            };
            (role, number, gate, inputs)
        }
        _ => return None,
    };
    Some(Line { number, gate, inputs: inputs.to_vec(), is_output: *role == "3", source })
}

/// Whether most of a file's first lines fit. A row of bits may fit too, so one must be more.
pub fn is_usc(lines: &[&str]) -> bool {
    let fitting: Vec<&&str> = lines.iter().filter(|source| line(source).is_some()).collect();
    let is_bits = |source: &&&str| source.split_whitespace().all(|word| matches!(word, "0" | "1"));
    lines.first().is_some_and(|first| line(first).is_some())
        && 2 * fitting.len() > lines.len()
        && !fitting.iter().all(is_bits)
}

pub fn parse(text: Text<'_>) -> Result<Vec<Line<'_>>, Diagnostic> {
    let mut lines = Vec::new();
    for source in text.lines(b'#').map(str::trim) {
        let line = line(source).ok_or_else(|| {
            let help = "an input is 1 LINE 0 FANOUT 0, a branch 2 LINE 1 STEM, and a gate 0 LINE \
                        CODE FANOUT FANIN INPUTS with a code from 2 to 9; an output starts with 3";
            unreadable(text, source, "a USC netlist", help)
        })?;
        numbered::push(text, &mut lines, line)?;
    }
    Ok(lines)
}
