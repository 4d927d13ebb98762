//! What a test misses, by source line.

use crate::api::{Design, TestReport, Verdict};
use serde::Serialize;
use std::collections::BTreeMap;
use tsify::Tsify;

const LONGEST_TEXT: usize = 120;

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct MissedLine {
    pub file: String,
    /// Counted from 1.
    pub line: u32,
    pub text: String,
    /// The number of its faults.
    pub total: usize,
    /// The names of those that are not detected.
    pub missed: Vec<String>,
}

/// In the order of the source.
pub(super) fn missed_lines(design: &Design, report: &TestReport) -> Vec<MissedLine> {
    let mut lines: BTreeMap<(u32, u32), (usize, Vec<String>)> = BTreeMap::new();
    let list = &report.list;
    for (fault, &verdict) in report.verdicts.iter().enumerate().filter(|it| list.lines[it.0] > 0) {
        let (total, missed) = lines.entry((list.files[fault], list.lines[fault])).or_default();
        *total += 1;
        missed.extend((verdict != Verdict::Detected).then(|| list.names[fault].clone()));
    }
    let files = &design.files().list;
    let mut texts: BTreeMap<u32, Vec<&str>> = BTreeMap::new();
    let describe = |((file, line), (total, missed)): ((u32, u32), _)| {
        let source = &files[file as usize];
        let split = || source.text.lines().flat_map(|line| line.split('\r')).collect();
        let text = texts.entry(file).or_insert_with(split).get(line as usize - 1).copied();
        let words: Vec<&str> = text.unwrap_or("").split_whitespace().take(LONGEST_TEXT).collect();
        let text =
            words.join(" ").chars().filter(|it| !it.is_control()).take(LONGEST_TEXT).collect();
        MissedLine { file: source.name.clone(), line, text, total, missed }
    };
    lines.into_iter().filter(|(_, (_, missed))| !missed.is_empty()).map(describe).collect()
}
