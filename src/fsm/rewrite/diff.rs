//! Insertions as a new text, and as a diff.

use crate::source::{LineIndex, SourceFile};
use crate::vhdl::text::{self, Edit};

const CONTEXT: usize = 3;

/// The files with `insertions`, which are sorted.
pub fn apply(files: &[SourceFile], insertions: &[Edit]) -> Vec<SourceFile> {
    let edited = |(index, file): (usize, &SourceFile)| {
        let own = insertions.iter().filter(|insertion| insertion.file.index() == index);
        SourceFile::new(&file.name, text::apply(&file.text, 0..file.text.len(), own))
    };
    files.iter().enumerate().map(edited).collect()
}

pub fn unified_diff(files: &[SourceFile], insertions: &[Edit]) -> String {
    let mut diff = String::new();
    for own in insertions.chunk_by(|a, b| a.file == b.file) {
        let SourceFile { name, text } = &files[own[0].file.index()];
        diff += &format!("--- {name}\n+++ {name}\n");
        let lines = marked_lines(text, own);
        let is_shown = |at: usize| {
            lines[at.saturating_sub(CONTEXT)..]
                .iter()
                .take(at.min(CONTEXT) + CONTEXT + 1)
                .any(|line| line.0 != ' ')
        };
        let positions: Vec<usize> = (0..lines.len()).filter(|&at| is_shown(at)).collect();
        for hunk in positions.chunk_by(|a, b| a + 1 == *b) {
            let (before, shown) = (&lines[..hunk[0]], &lines[hunk[0]..][..hunk.len()]);
            let [old, new] = ['+', '-'].map(|other| {
                let count =
                    |lines: &[(char, String)]| lines.iter().filter(|line| line.0 != other).count();
                format!("{},{}", count(before) + 1, count(shown))
            });
            diff += &format!("@@ -{old} +{new} @@\n");
            diff.extend(shown.iter().map(|(mark, line)| format!("{mark}{line}\n")));
        }
    }
    diff
}

/// The old and the new lines, marked as in a diff.
fn marked_lines(text: &str, insertions: &[Edit]) -> Vec<(char, String)> {
    let (index, mut marked) = (LineIndex::new(text), Vec::new());
    let starts = (1..).map_while(|line| index.start(line)).map(|start| start as usize);
    for start in starts.filter(|&start| start < text.len()) {
        let end = text[start..].find(['\n', '\r']).map_or(text.len(), |length| start + length);
        let new = text::apply(
            text,
            start..end,
            insertions.iter().filter(|insertion| (start..=end).contains(&insertion.bytes.start)),
        );
        let (old, new) = (&text[start..end], new.replace("\r\n", "\n").replace('\r', "\n"));
        let kept = new.split('\n').position(|line| line == old);
        marked.extend(kept.is_none().then(|| ('-', old.to_owned())));
        marked.extend(
            new.split('\n')
                .enumerate()
                .map(|(at, line)| (if kept == Some(at) { ' ' } else { '+' }, line.to_owned())),
        );
    }
    marked
}
