//! Each fault's verdict, as CSV and as JSON.

use std::fmt::Write;

const COLUMNS: [&str; 8] =
    ["fault", "verdict", "first_row", "file", "line", "kind", "details", "description"];

pub struct Entry<'a> {
    pub fault: &'a str,
    pub verdict: &'a str,
    /// Counted from 1, or 0.
    pub first_row: u32,
    pub kind: &'a str,
    pub details: &'a str,
    pub file: &'a str,
    /// Counted from 1, or 0.
    pub line: u32,
    /// Either all entries have one, or there is no such column.
    pub description: Option<&'a str>,
}

impl Entry<'_> {
    /// In the order of `COLUMNS`.
    fn cells(&self, text: fn(&str) -> String, no_number: &str) -> Vec<String> {
        let number =
            |number: u32| if number == 0 { no_number.to_owned() } else { number.to_string() };
        let [fault, verdict, file, kind, details] =
            [self.fault, self.verdict, self.file, self.kind, self.details].map(text);
        let cells =
            [fault, verdict, number(self.first_row), file, number(self.line), kind, details];
        cells.into_iter().chain(self.description.map(text)).collect()
    }
}

/// A spreadsheet would run a cell that starts like a formula, so such a cell gets the `'` that
/// marks text.
fn text_cell(text: &str) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

pub fn csv(entries: &[Entry]) -> String {
    let row = |entry: &Entry| entry.cells(text_cell, "");
    let mut writer = csv::Writer::from_writer(Vec::new());
    let is_described = entries.first().is_some_and(|entry| entry.description.is_some());
    let header = COLUMNS.map(String::from)[..COLUMNS.len() - usize::from(!is_described)].to_vec();
    for row in std::iter::once(header).chain(entries.iter().map(row)) {
        writer.write_record(row).expect("rows are equally long, and memory takes them");
    }
    let text =
        String::from_utf8(writer.into_inner().expect("memory takes them")).expect("cells are text");
    // Without a byte-order mark, Excel reads the file in the local code page.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}

fn json_string(text: &str) -> String {
    let mut string = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => string.extend(['\\', character]),
            '\0'..' ' => _ = write!(string, "\\u{:04x}", u32::from(character)),
            _ => string.push(character),
        }
    }
    string + "\""
}

pub fn json(design: &str, entries: &[Entry]) -> String {
    let object = |entry: &Entry| {
        let values = entry.cells(
            |text| if text.is_empty() { "null".to_owned() } else { json_string(text) },
            "null",
        );
        let members: Vec<String> =
            COLUMNS.iter().zip(values).map(|(key, value)| format!("\"{key}\": {value}")).collect();
        format!("\n    {{{}}}", members.join(", "))
    };
    let objects = entries.iter().map(object).collect::<Vec<_>>().join(",");
    format!(
        "{{\n  \"version\": 1,\n  \"design\": {},\n  \"faults\": [{objects}\n  ]\n}}\n",
        json_string(design)
    )
}
