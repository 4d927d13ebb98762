//! A line of a table as cells, and a cell as bits.

use crate::formats::text::quoted;
use crate::netlist::Logic;
use crate::source::Diagnostic;

pub const BAR: &str = "|";

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    /// Any run of blanks, so that no cell is empty.
    Blanks,
    Byte(u8),
}

impl Separator {
    pub const ALL: [Self; 5] =
        [Self::Blanks, Self::Byte(b'\t'), Self::Byte(b','), Self::Byte(b';'), Self::Byte(b'|')];

    /// Fills `cells` with slices of `line`. A bar between other separators is a cell of its own.
    pub fn split<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        cells.clear();
        let mut add = |cell: &'a str| {
            // A bar in a quoted remark is part of its text.
            let is_remark =
                cell.starts_with('"') && cell.ends_with('"') && cell.contains(['\n', '\r']);
            let cell = bare(cell);
            match cell.bytes().position(|byte| byte == b'|').filter(|_| !is_remark) {
                None => cells.push(cell),
                Some(bar) => {
                    let parts = [bare(&cell[..bar]), &cell[bar..=bar], bare(&cell[bar + 1..])];
                    cells.extend(parts.into_iter().filter(|part| !part.is_empty()));
                }
            }
        };
        match self {
            Self::Blanks if line.is_ascii() => line.split_ascii_whitespace().for_each(add),
            Self::Blanks => line.split_whitespace().for_each(add),
            Self::Byte(separator) => {
                let mut in_quotes = false;
                let ends_cell = |character: char| {
                    in_quotes ^= character == '"';
                    !in_quotes && character == char::from(separator)
                };
                line.split(ends_cell).for_each(&mut add);
            }
        }
    }
}

/// Without the quotes of `"01"`, `="01"` and `'01`, by which spreadsheets keep a cell as text.
fn bare(cell: &str) -> &str {
    let is_wrapping =
        |character: char| matches!(character, '"' | '\'' | '=') || character.is_whitespace();
    if matches!(cell.as_bytes(), [b'0' | b'1']) { cell } else { cell.trim_matches(is_wrapping) }
}

/// Reads `cell` into `bits`, which it must fill exactly.
#[inline]
pub fn parse(cell: &str, column: &str, bits: &mut [Logic]) -> Result<(), Diagnostic> {
    if fill(cell, bits) { Ok(()) } else { parse_untidy(cell, column, bits) }
}

#[inline]
fn fill(digits: &str, bits: &mut [Logic]) -> bool {
    digits.len() == bits.len()
        && digits
            .bytes()
            .zip(bits)
            .all(|(digit, bit)| symbol(digit).map(|value| *bit = value).is_some())
}

#[inline]
pub fn symbol(digit: u8) -> Option<Logic> {
    match digit {
        b'0' | b'L' | b'l' => Some(Logic::Zero),
        b'1' | b'H' | b'h' => Some(Logic::One),
        b'X' | b'x' | b'-' | b'U' | b'u' => Some(Logic::X),
        _ => None,
    }
}

#[cold]
fn parse_untidy(cell: &str, column: &str, bits: &mut [Logic]) -> Result<(), Diagnostic> {
    let plain = cell.to_ascii_lowercase().replace(|c: char| c == '_' || c.is_whitespace(), "");
    let digits = match plain.split_once(['.', ',']) {
        Some((whole, "0" | "00")) => whole,
        _ if plain == "true" => "1",
        _ if plain == "false" => "0",
        _ => plain.strip_prefix("0b").unwrap_or(&plain),
    };
    if fill(digits, bits) {
        return Ok(());
    }
    if digits == "x" || digits == "-" {
        bits.fill(Logic::X);
        return Ok(());
    }
    let (value, column, width) = (quoted(cell), quoted(column), bits.len());
    let as_text = "format the column as text before its values are typed or imported";
    Err(if cell.is_empty() {
        Diagnostic::error("bad-value", format!("this row has no value for {column}"))
            .help("write 0, 1 or X")
    } else if digits.contains("e+") {
        let message =
            format!("a spreadsheet has turned the bits of {column} into the number {value}");
        Diagnostic::error("ambiguous-value", message).help(as_text)
    } else if digits.len() < width && digits.bytes().all(|digit| matches!(digit, b'0' | b'1')) {
        let message = format!(
            "{value} is too short for the {width} bits of {column}: leading zeros may have been \
             lost"
        );
        Diagnostic::error("ambiguous-value", message)
            .help(format!("write all {width} bits; in a spreadsheet, {as_text}"))
    } else if digits.bytes().all(|digit| symbol(digit).is_some()) {
        let message = format!("{value} has {} bits, and {column} has {width}", digits.len());
        Diagnostic::error("bad-value", message)
            .help("check that the table was made for this design")
    } else {
        Diagnostic::error("bad-value", format!("{value} is not a value for {column}"))
            .help("write each bit as 0, 1 or X, leftmost bit first")
    })
}
