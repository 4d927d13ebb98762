//! Lists of stuck-at faults: the `.flt` of Atalanta and HOPE, and the `.fau` of ITC'99.
//!
//! A `.flt` line names a line and one or both values, as in `G8->G15 /0 /1`. A `.fau` line names a
//! gate's pin, as in `U34/I2 S-A-1`; one that starts with `=` is equivalent to the line before, and
//! is not counted again. University courses write `a@0` or `a 0`, and FAN_ATPG `SA0 DT U1/A`.

use super::course::Branch;
use super::names::output_bit_names;
use super::text::{Text, quoted, suggestion};
use crate::fault::stuck_at::Lines;
use crate::fault::{Fault, Line};
use crate::source::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};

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

/// From `a@0`, `a 0`, `a sa0` or `a stuck at 0`.
fn split_course(line: &str) -> Option<(&str, Vec<bool>)> {
    let (rest, stuck) = (line.strip_suffix(['0', '1'])?, line.ends_with('1'));
    let marks = [" stuck at ", " stuck-at-", " sa", " SA", "\tsa", "@", "@ ", " ", "\t"];
    let name = marks.iter().find_map(|mark| rest.strip_suffix(mark))?.trim_end();
    (!name.is_empty() && !name.contains(char::is_whitespace)).then(|| (name, vec![stuck]))
}

/// From `# SA0 DT U1/A (NAND2_X1)`. The `#` and the verdict may be missing. The last is whether
/// the name is that of an output port.
fn split_report(line: &str) -> Option<(&str, bool, bool)> {
    let (fault, remark) = line.split_once(" (").unwrap_or((line, ""));
    let mut words = fault.trim_start_matches('#').split_whitespace();
    let value = words.next()?;
    let stuck = ["SA0", "SA1"].iter().position(|known| known.eq_ignore_ascii_case(value))? == 1;
    let is_verdict = |word: &str| {
        word.len() == 2 && word.bytes().all(|letter| letter.is_ascii_uppercase() || letter == b'-')
    };
    let name = match [words.next()?, words.next().unwrap_or(""), words.next().unwrap_or("")] {
        [name, "", _] if !line.starts_with('#') && split_course(line).is_none() => name,
        [verdict, name, ""] if is_verdict(verdict) && !name.is_empty() => name,
        _ => return None,
    };
    Some((name, stuck, remark.starts_with("primary output")))
}

fn is_fault(line: &str) -> bool {
    split_fau(line).is_some() || split_flt(line).is_some() || split_course(line).is_some()
}

/// `lines` are the first of `text` that are no comments.
pub fn is_list(text: Text, lines: &[&str]) -> bool {
    const MOST_TITLE_LINES: usize = 20;
    let is_marked = |line: &&str| {
        split_fau(line).is_some()
            || split_flt(line).is_some()
            || line.contains('@') && split_course(line).is_some()
    };
    // `a 0` is also a row of a table, but there only the header has anything but bits.
    let names: Option<Vec<&str>> = lines.iter().map(|line| Some(split_course(line)?.0)).collect();
    let is_name = |name: &&str| name.contains(|digit| !"01xX-".contains(digit));
    lines.first().is_some_and(is_marked)
        || names.is_some_and(|names| names.len() == 1 || names.iter().skip(1).any(is_name))
        || text.lines(b'\0').take(MOST_TITLE_LINES).any(|line| split_report(line.trim()).is_some())
}

/// The arm that ends in the output port `name`.
fn output(lines: &Lines, name: &str) -> Option<Line> {
    let position = output_bit_names(lines.netlist()).iter().position(|port| port == name)?;
    Some(lines.canonical(Line::Output(position as u32)))
}

fn numbered_branch(lines: &Lines, name: &str, branch: Branch) -> Option<Line> {
    match branch {
        Branch::Pin { reader, pin } => {
            Some(lines.canonical(Line::Branch { reader: lines.node(reader)?, pin }))
        }
        Branch::Output => output(lines, name),
    }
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
/// `branches` are those that the design's file has numbered.
pub fn read(
    text: Text,
    lines: &Lines,
    branches: &FxHashMap<&str, Branch>,
) -> Result<Vec<Fault>, Vec<Diagnostic>> {
    let (mut faults, mut seen, mut errors) = (Vec::new(), FxHashSet::default(), Vec::new());
    let unknown = |name: &str| {
        let near = suggestion(name, lines.all().take(100_000).map(|line| lines.line_name(line)));
        Diagnostic::error("unknown-fault", format!("this design has no line {}", quoted(name)))
            .at(text.span(name))
            .help(format!("check that the list was made for it{near}"))
    };
    let find = |name: &str| match branches.get(name) {
        Some(&branch) => numbered_branch(lines, name, branch),
        None => lines.parse_line(name).or_else(|| output(lines, name)),
    };
    let is_comment = |line: &&str| line.starts_with(['*', '#']) && split_report(line).is_none();
    // No comment mark is safe within a name, so only whole lines are comments, and what follows a
    // fault.
    for whole in text.lines(b'\0').map(str::trim).filter(|line| !is_comment(line)) {
        let line = whole
            .rsplit_once(['*', '#'])
            .filter(|_| !is_fault(whole))
            .map_or(whole, |(line, _)| line.trim_end());
        if let Some((name, stuck, is_output)) = split_report(whole) {
            match if is_output { output(lines, name) } else { find(name) } {
                Some(line) => faults.push(Fault { line, stuck }),
                // FAN_ATPG also lists the clock, and a flip-flop's output that nothing reads.
                None if matches!(name.rsplit('/').next(), Some("CK" | "QN")) => {}
                None => errors.push(unknown(name)),
            }
        } else if let Some((name, stuck)) = split_fau(line) {
            match pin(lines, name).or_else(|| find(name)) {
                _ if line.starts_with('=') => {}
                Some(line) => faults.push(Fault { line, stuck }),
                None => errors.push(unknown(name)),
            }
        } else if let Some((name, values)) = split_flt(line).or_else(|| split_course(line)) {
            match find(name) {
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
                    .help("write `G10 /0` or `G10@0` for a stem, or `G14->G70 /1` for a branch"),
            );
        }
        if errors.len() == MOST_ERRORS {
            break;
        }
    }
    if errors.is_empty() { Ok(faults) } else { Err(errors) }
}
