//! The `table` of a `statetable` with one internal node. The first row that fits counts.

use crate::formats::tables::{MOST_STATE_INPUTS, Storage};
use crate::netlist::Logic;

const MOST_ROWS: usize = 1000;

/// What a row asks of the inputs and then of the state, and the state that it gives.
struct Row<'a> {
    conditions: Vec<&'a str>,
    next: &'a str,
}

/// Nothing if the table is malformed, or is no latch or flip-flop.
pub fn storage(table: &str, inputs: usize) -> Option<Storage> {
    const CONDITIONS: [&str; 9] = ["L", "H", "-", "L/H", "H/L", "R", "F", "~R", "~F"];
    const RESULTS: [&str; 7] = ["L", "H", "-", "L/H", "H/L", "N", "X"];
    let mut rows = Vec::new();
    for row in table.split(',') {
        let words = row.split(|it: char| it.is_whitespace() || "\\:\"".contains(it));
        let mut conditions: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        let Some(next) = conditions.pop() else { continue };
        let is_known =
            conditions.iter().all(|it| CONDITIONS.contains(it)) && RESULTS.contains(&next);
        rows.push(
            (is_known && conditions.len() == inputs + 1).then_some(Row { conditions, next })?,
        );
    }
    if inputs > MOST_STATE_INPUTS || rows.len() > MOST_ROWS {
        return None;
    }
    Storage::new(inputs, |values, changed, state| {
        // A row with `L/H` stands for two: one with each left letter, and one with each right one.
        let mut halves = rows.iter().flat_map(|row| [(row, false), (row, true)]);
        let fits = |&(row, right): &(&Row, bool)| {
            row.conditions.iter().enumerate().all(|(input, &condition)| {
                let value = if input == inputs { state } else { values >> input & 1 == 1 };
                match condition {
                    "R" | "~R" => (input == changed && value) == (condition == "R"),
                    "F" | "~F" => (input == changed && !value) == (condition == "F"),
                    _ => level(condition, right).is_none_or(|level| level == value),
                }
            })
        };
        match halves.find(fits) {
            Some((Row { next: "N", .. }, _)) => state.into(),
            Some((row, right)) => level(row.next, right).map_or(Logic::X, Logic::from),
            None => Logic::X,
        }
    })
}

fn level(word: &str, right: bool) -> Option<bool> {
    match word {
        "L" | "H" => Some(word == "H"),
        "L/H" | "H/L" => Some((word == "L/H") == right),
        _ => None,
    }
}
