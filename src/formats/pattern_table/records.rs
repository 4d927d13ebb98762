//! A table's rows as text. Within a quoted cell, a line break ends no row and `#` starts no comment.

use crate::formats::text::{Text, trim};

const SEPARATORS: [char; 3] = [',', ';', '\t'];
const ENDS: [char; 2] = ['\n', '\r'];

/// The rows that are not blank, without their comments.
pub fn records<'a>(text: Text<'a>) -> impl Iterator<Item = &'a str> {
    let offset = move |part: &str| part.as_ptr().addr() - text.whole.as_ptr().addr();
    let (mut lines, has_quotes) = (text.lines(b'#'), text.whole.contains('"'));
    std::iter::from_fn(move || {
        let line = lines.next()?;
        if !has_quotes || !line.contains('"') {
            return Some(line);
        }
        let rest = &text.whole[offset(line)..];
        let (record, after) = rest.split_at(record_length(rest));
        lines = Text::alone(&after[after.find(ENDS).unwrap_or(after.len())..]).lines(b'#');
        Some(record)
    })
    .filter(|record| !trim(record).is_empty())
}

fn record_length(text: &str) -> usize {
    let mut end = 0;
    loop {
        let Some(found) = text[end..].find(['\n', '\r', '#', '"']) else { return text.len() };
        end += found;
        if !text[end..].starts_with('"') {
            return end;
        }
        let before = text[..end].trim_end_matches(' ');
        let opens_cell = before.is_empty() || before.ends_with(SEPARATORS);
        end += 1 + opens_cell.then(|| quoted_length(&text[end + 1..])).flatten().unwrap_or(0);
    }
}

/// The length of a cell's text with its closing quote, if there is one where a cell can end.
fn quoted_length(text: &str) -> Option<usize> {
    let mut end = 0;
    loop {
        end += text[end..].find('"')? + 1;
        if !text[end..].starts_with('"') {
            let after = text[end..].trim_start_matches(' ');
            let ends_cell = after.starts_with(SEPARATORS) || after.starts_with(ENDS);
            return (ends_cell || after.is_empty()).then_some(end);
        }
        end += 1;
    }
}
