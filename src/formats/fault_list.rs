//! Lists of stuck-at faults: the `.flt` of Atalanta and HOPE, and the `.fau` of ITC'99.
//!
//! A `.flt` line names a line and one or both values, as in `G8->G15 /0 /1`. A `.fau` line names a
//! gate's pin, as in `U34/I2 S-A-1`; one that starts with `=` is equivalent to the line before, and
//! is not counted again.

use super::text::{Text, quoted, suggestion};
use crate::fault::stuck_at::Lines;
use crate::fault::{Fault, Line};
use crate::source::Diagnostic;
use rustc_hash::FxHashSet;

const MOST_ERRORS: usize = 10;

/// The name of a line and its stuck values, from a line of a `.flt` file.
fn split_flt(mut line: &str) -> Option<(&str, Vec<bool>)> {
    let mut values = Vec::new();
    while let Some((rest, value @ ("0" | "1"))) =
        line.rsplit_once('/').map(|(rest, value)| (rest, value.trim()))
    {
        values.insert(0, value == "1");
        line = rest.trim_end();
        if values.len() == 2 {
            break;
        }
    }
    (!values.is_empty() && !line.is_empty()).then_some((line, values))
}

/// The pin and its stuck value, from a line of a `.fau` file.
fn split_fau(line: &str) -> Option<(&str, bool)> {
    let mut words = line.trim_start_matches('=').split_whitespace();
    let (pin, value) = (words.next()?, words.next()?);
    ["S-A-0", "S-A-1"]
        .iter()
        .position(|known| known.eq_ignore_ascii_case(value))
        .map(|value| (pin, value == 1))
}

pub fn is_fault(line: &str) -> bool {
    split_fau(line).is_some() || split_flt(line).is_some()
}

fn pin(lines: &Lines, name: &str) -> Option<Line> {
    let Some((gate, pin)) = name.rsplit_once('/') else { return lines.parse_line(name) };
    let reader = lines.node(gate)?;
    let pin = match &*pin.to_ascii_uppercase() {
        "O" | "Q" => return Some(Line::Stem(reader)),
        "D" | "I" => 0,
        input => input.strip_prefix('I')?.parse::<u32>().ok()?.checked_sub(1)?,
    };
    ((pin as usize) < lines.netlist().fanins(reader).len())
        .then(|| lines.canonical(Line::Branch { reader, pin }))
}

/// The faults in the order of the file. One that a `.flt` file repeats counts once.
pub fn read(text: Text, lines: &Lines) -> Result<Vec<Fault>, Vec<Diagnostic>> {
    let (mut faults, mut seen, mut errors) = (Vec::new(), FxHashSet::default(), Vec::new());
    let unknown = |name: &str| {
        let near = suggestion(name, lines.all().take(100_000).map(|line| lines.line_name(line)));
        Diagnostic::error("unknown-fault", format!("this design has no line {}", quoted(name)))
            .at(text.span(name))
            .help(format!("check that the list was made for it{near}"))
    };
    // No comment mark is safe within a name, so only whole lines are comments, and what follows a
    // fault.
    for whole in text.lines(b'\0').map(str::trim).filter(|line| !line.starts_with(['*', '#'])) {
        let line = whole
            .rsplit_once(['*', '#'])
            .filter(|_| !is_fault(whole))
            .map_or(whole, |(line, _)| line.trim_end());
        if let Some((name, stuck)) = split_fau(line) {
            match pin(lines, name) {
                _ if line.starts_with('=') => {}
                Some(line) => faults.push(Fault { line, stuck }),
                None => errors.push(unknown(name)),
            }
        } else if let Some((name, values)) = split_flt(line) {
            match lines.parse_line(name) {
                Some(line) => faults.extend(
                    values.iter().map(|&stuck| Fault { line, stuck }).filter(|f| seen.insert(*f)),
                ),
                None => errors.push(unknown(name)),
            }
        } else {
            let error =
                Diagnostic::error("syntax", format!("{} is not a stuck-at fault", quoted(line)));
            errors.push(
                error
                    .at(text.span(line))
                    .help("write `G10 /0` for a stem, or `G14->G70 /1` for a branch"),
            );
        }
        if errors.len() == MOST_ERRORS {
            break;
        }
    }
    if errors.is_empty() { Ok(faults) } else { Err(errors) }
}
