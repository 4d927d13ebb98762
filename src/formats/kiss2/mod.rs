//! KISS2 state tables: `.i`, `.o` and `.r`, then rows of inputs, state, next state and outputs.

mod vhdl;

use super::text::{Text, quoted};
use crate::source::{Diagnostic, SourceFile};

const MOST_ROWS: usize = 20_000;
const MOST_PORTS: usize = 1000;

struct Row<'a> {
    inputs: &'a str,
    /// `None` stands for any state.
    state: Option<&'a str>,
    next: Option<&'a str>,
    outputs: &'a str,
    source: &'a str,
}

#[derive(Default)]
struct Table<'a> {
    /// How many inputs and outputs there are, and their names if the file gives them.
    widths: [usize; 2],
    labels: [Vec<&'a str>; 2],
    reset: Option<&'a str>,
    rows: Vec<Row<'a>>,
}

/// `lines` are a file's first. A PLA table starts alike, but has no states.
pub fn is_kiss2(lines: &[&str]) -> bool {
    let has = |wanted| lines.iter().any(|line| line.split_whitespace().next() == Some(wanted));
    let has_states = |line: &&str| !line.starts_with('.') && line.split_whitespace().count() == 4;
    has(".i") && has(".o") && (has(".s") || has(".r") || lines.iter().any(has_states))
}

/// The machine as VHDL, in a file whose name says so.
pub fn to_vhdl(file: &SourceFile, text: Text) -> Result<SourceFile, Diagnostic> {
    let table = parse(text)?;
    check_overlaps(text, &table.rows)?;
    let base = file.name.rsplit(['/', '\\']).next().unwrap_or("");
    let entity = base.split('.').find(|part| !part.is_empty()).unwrap_or("machine");
    let name = format!("{}.vhd", file.name.strip_suffix(".vhd").unwrap_or(&file.name));
    Ok(SourceFile::new(name, vhdl::write(&table, entity)))
}

fn parse(text: Text<'_>) -> Result<Table<'_>, Diagnostic> {
    let (mut table, mut stated_rows) = (Table::default(), None);
    let refusal = |code, message: String, at: &str, help: &str| {
        Err(Diagnostic::error(code, message).at(text.span(at)).help(help))
    };
    for line in text.lines(b'#').map(str::trim) {
        let words: Vec<&str> = line.split_whitespace().collect();
        match words[..] {
            [keyword @ (".i" | ".o"), count] if table.rows.is_empty() => {
                let Some(count) = count.parse().ok().filter(|&count| count <= MOST_PORTS) else {
                    let message = format!("{} is not a number up to {MOST_PORTS}", quoted(count));
                    return refusal("too-wide", message, count, "give the number of bits");
                };
                table.widths[usize::from(keyword == ".o")] = count;
            }
            [".ilb" | ".inputs", ..] => table.labels[0].extend(&words[1..]),
            [".ob" | ".outputs", ..] => table.labels[1].extend(&words[1..]),
            [".r", state] => table.reset = Some(state),
            [".p", count] => stated_rows = count.parse::<usize>().ok().map(|count| (count, line)),
            [".e" | ".end" | ".end_kiss", ..] => break,
            [".s" | ".model" | ".start_kiss" | ".code" | ".type", ..] => {}
            _ if table.rows.len() == MOST_ROWS => {
                let message = format!("the table has more than {MOST_ROWS} rows");
                return refusal("too-large", message, line, "split the machine");
            }
            _ => match row(line, &words, table.widths) {
                Some(row) => table.rows.push(row),
                None => {
                    let [inputs, outputs] = table.widths;
                    let message = format!("{} is not a row of this state table", quoted(line));
                    let help = format!(
                        "write {inputs} input bits, the state, the next state and {outputs} \
                         output bits, each bit as 0, 1 or -"
                    );
                    return refusal("syntax", message, line, &help);
                }
            },
        }
    }
    let states = table.states();
    match (stated_rows, table.reset) {
        (Some((count, line)), _) if count > table.rows.len() => {
            let message = format!("the table has {} rows, and not {count}", table.rows.len());
            refusal("syntax", message, line, "check that the file is complete, or correct .p")
        }
        (_, Some(reset)) if !states.contains(&reset) => {
            let message = format!("no row has the reset state {}", quoted(reset));
            refusal("unknown-state", message, reset, "name one of the table's states after .r")
        }
        _ if states.is_empty() => {
            refusal("syntax", "the table has no states".into(), &text.whole[..0], "add its rows")
        }
        _ => Ok(table),
    }
}

fn row<'a>(source: &'a str, words: &[&'a str], widths: [usize; 2]) -> Option<Row<'a>> {
    let (inputs, words) = if widths[0] == 0 { (&"", words) } else { words.split_first()? };
    let (outputs, words) = if widths[1] == 0 { (&"", words) } else { words.split_last()? };
    let &[state, next] = words else { return None };
    let fits =
        |bits: &str, width| bits.len() == width && bits.bytes().all(|bit| b"01-".contains(&bit));
    let named = |state| Some(state).filter(|state| !["*", "-", "ANY"].contains(state));
    (fits(inputs, widths[0]) && fits(outputs, widths[1])).then(|| Row {
        inputs,
        state: named(state),
        next: named(next),
        outputs,
        source,
    })
}

impl<'a> Table<'a> {
    /// Those with rows of their own come first, in the table's order.
    fn states(&self) -> Vec<&'a str> {
        let mut seen = rustc_hash::FxHashSet::default();
        let present = self.rows.iter().filter_map(|row| row.state);
        let all = present.chain(self.rows.iter().filter_map(|row| row.next));
        all.filter(|state| seen.insert(*state)).collect()
    }
}

/// Rows may overlap, if they agree wherever both say something.
fn check_overlaps(text: Text, rows: &[Row]) -> Result<(), Diagnostic> {
    let same = |a: Option<&str>, b: Option<&str>| a.zip(b).is_none_or(|(a, b)| a == b);
    let meet = |a: &str, b: &str| a.bytes().zip(b.bytes()).all(|(a, b)| a ^ b != b'0' ^ b'1');
    for (index, row) in rows.iter().enumerate() {
        let contradicts = |other: &&Row| {
            same(row.state, other.state)
                && meet(row.inputs, other.inputs)
                && !(same(row.next, other.next) && meet(row.outputs, other.outputs))
        };
        if let Some(other) = rows[..index].iter().find(contradicts) {
            let message = format!("this row contradicts the row {}", quoted(other.source));
            return Err(Diagnostic::error("overlapping-rows", message)
                .at(text.span(row.source))
                .help("both apply to some state and inputs: change one"));
        }
    }
    Ok(())
}
