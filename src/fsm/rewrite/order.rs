//! An order of files in which a VHDL tool can analyse them.

use crate::source::SourceFile;
use crate::vhdl::text::{Text, simulated_texts};

/// Each file after those whose units it names, and otherwise as given.
pub fn in_analysis_order(files: &[SourceFile]) -> Vec<SourceFile> {
    let texts = simulated_texts(files);
    let declares = |text: &Text, token: usize| {
        let is_unit = ["entity", "package", "context"].iter().any(|word| text.is(token, word))
            && text.is(token + 2, "is");
        is_unit || text.is(token, "configuration") && text.is(token + 2, "of")
    };
    let uses = |text: &Text, token: usize| {
        let is_selected = text.is(token, ".")
            && ["use", "entity", "configuration", "context"]
                .iter()
                .any(|word| text.is(token.wrapping_sub(2), word));
        is_selected
            || text.is(token, "of")
            || text.is(token, "body")
            || text.is(token, ".") && text.is(token.wrapping_sub(1), "work")
    };
    let names = |follows: &dyn Fn(&Text, usize) -> bool| -> Vec<Vec<String>> {
        let of = |text: &Text| {
            text.all()
                .filter(|&token| follows(text, token))
                .map(|token| text.word(token + 1).to_lowercase())
                .collect()
        };
        texts.iter().map(of).collect()
    };
    let (declared, used) = (names(&declares), names(&uses));
    let needs = |file: usize, other: usize| {
        file != other && declared[other].iter().any(|unit| used[file].contains(unit))
    };
    let (mut pending, mut sorted): (Vec<usize>, _) = ((0..files.len()).collect(), Vec::new());
    while !pending.is_empty() {
        let ready =
            pending.iter().position(|&file| !pending.iter().any(|&other| needs(file, other)));
        sorted.push(files[pending.remove(ready.unwrap_or(0))].clone());
    }
    sorted
}
