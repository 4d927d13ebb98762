//! A class's marks as CSV.

/// A spreadsheet would run a cell that starts like a formula, and turn `007` or `3-11` into a
/// number or a date. Such a cell gets the `'` that marks text.
fn text_cell(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    let start = text.trim_start();
    let is_figure = start.contains(|it: char| it.is_ascii_digit())
        && start.chars().all(|it| it.is_ascii_digit() || " .,:/-+%eE".contains(it));
    if is_figure || start.starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

/// Each row is a name, a score, a status, what is wrong, and the hand-in's file.
pub fn csv<'a>(rows: impl Iterator<Item = (&'a str, Option<u32>, [&'a str; 3])>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let header = ["name", "score", "status", "remark", "hand_in"].map(String::from);
    let rows = rows.map(|(name, score, rest)| {
        let [status, remark, file] = rest.map(text_cell);
        [text_cell(name), score.map_or_else(String::new, |it| it.to_string()), status, remark, file]
    });
    for row in std::iter::once(header).chain(rows) {
        writer.write_record(row).expect("rows are equally long, and memory takes them");
    }
    let text =
        String::from_utf8(writer.into_inner().expect("memory takes them")).expect("cells are text");
    // Without a byte-order mark, Excel reads the file in the local code page.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}
