//! What a file is, judged by its first lines. Its extension counts only if they say nothing.

use super::course::patterns::input_value;
use super::text::Text;
use super::{aiger, course, fault_list, foreign, kiss2, pattern_table, test_file};
use crate::source::SourceFile;
use serde::Serialize;
use tsify::Tsify;

const MOST_LINES: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FileKind {
    Vhdl,
    Bench,
    Verilog,
    Blif,
    /// A pattern table or a `.test` file.
    Patterns,
    FaultList,
    /// The description of a processor's instructions.
    Isa,
    /// A web page or a server's message, saved in place of the file that was meant.
    Html,
    Empty,
    Unknown,
    /// The original format of the ISCAS'85 benchmarks.
    Isc,
    /// The netlists of the test courses at USC, NTU and Georgia Tech.
    UscCkt,
    NtuCkt,
    GeorgiaTech,
    Aiger,
    /// A state table.
    Kiss2,
    /// A library of cells.
    Liberty,
    /// A simulator's waveforms.
    Vcd,
    /// A format that is known and not read, such as EDIF.
    Foreign,
}

/// The kind of a file, whatever its name.
pub fn recognise(file: &SourceFile) -> FileKind {
    let start = file
        .text
        .trim_start_matches(|character: char| character.is_whitespace() || character == '\u{feff}');
    if start.is_empty() {
        return FileKind::Empty;
    }
    let opening = start.chars().take(1000).collect::<String>().to_ascii_lowercase();
    let is_page = opening.starts_with('<')
        && ["html", "<head", "<body", "<?xml"].iter().any(|tag| opening.contains(tag));
    let lines = code_lines(start);
    if is_page && foreign::identify(file).is_none()
        || ["404: not found", "404 not found", "version https://git-lfs"]
            .iter()
            .any(|s| opening.starts_with(s))
    {
        return FileKind::Html;
    }
    let text = Text::alone(&file.text);
    let language = lines.iter().find_map(|line| language(line));
    if let Some(kind) = lines.first().and_then(|line| by_first_line(line)) {
        kind
    } else if kiss2::is_kiss2(&lines) {
        FileKind::Kiss2
    } else if language != Some(FileKind::Verilog) && foreign::by_content(&lines).is_some() {
        FileKind::Foreign
    } else if let Some(language) = language {
        language
    } else if let Some(netlist) = course::recognise(&lines) {
        netlist
    } else if test_file::is_test_file(text) || course::patterns::is_course_file(text) {
        FileKind::Patterns
    } else if fault_list::is_list(text, &lines) {
        FileKind::FaultList
    } else if lines.iter().any(|line| is_toml_table(line))
        && lines.iter().any(|line| line.contains('='))
    {
        FileKind::Isa
    } else {
        // Many formats have lines of zeros and ones, so a name that says otherwise counts first.
        match by_extension(&file.name) {
            named @ (FileKind::Foreign | FileKind::Isc | FileKind::UscCkt) => named,
            _ if pattern_table::has_header(text) => FileKind::Patterns,
            _ if lines.len() > 1 && lines.iter().all(|line| input_value(line).is_some()) => {
                FileKind::Patterns
            }
            named => named,
        }
    }
}

/// In lower case, and without the `.gz` of a file that has been unpacked.
pub(super) fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

fn by_first_line(line: &str) -> Option<FileKind> {
    const VCD: [&str; 6] = ["$date", "$version", "$timescale", "$comment", "$scope", "$var"];
    let is_library =
        line.strip_prefix("library").is_some_and(|rest| rest.trim_start().starts_with('('));
    if is_library {
        Some(FileKind::Liberty)
    } else if aiger::is_header(line) {
        Some(FileKind::Aiger)
    } else if line.starts_with("STIL ") {
        Some(FileKind::Patterns)
    } else {
        VCD.contains(&line.split_whitespace().next()?).then_some(FileKind::Vcd)
    }
}

fn by_extension(name: &str) -> FileKind {
    match &*extension(name) {
        "vhd" | "vhdl" | "vho" => FileKind::Vhdl,
        "bench" | "ben" => FileKind::Bench,
        "v" | "sv" => FileKind::Verilog,
        "blif" => FileKind::Blif,
        "pat" | "test" | "csv" | "tsv" | "stil" => FileKind::Patterns,
        "flt" | "fau" => FileKind::FaultList,
        "lib" | "liberty" => FileKind::Liberty,
        "vcd" => FileKind::Vcd,
        "toml" | "isa" => FileKind::Isa,
        "isc" => FileKind::Isc,
        "ckt" => FileKind::UscCkt,
        "aag" | "aig" => FileKind::Aiger,
        "kiss" | "kiss2" => FileKind::Kiss2,
        other if foreign::by_extension(other).is_some() => FileKind::Foreign,
        _ => FileKind::Unknown,
    }
}

/// The first lines that are no comment in any of our formats.
pub(super) fn code_lines(mut text: &str) -> Vec<&str> {
    let mut lines = Vec::new();
    while !text.is_empty() && lines.len() < MOST_LINES {
        let block =
            [("/*", "*/"), ("(*", "*)")].into_iter().find(|(open, _)| text.starts_with(open));
        let (line, rest) = match block {
            Some((_, close)) => ("", text.split_once(close).map_or("", |(_, rest)| rest)),
            None => text.split_once(['\n', '\r']).unwrap_or((text, "")),
        };
        if !line.is_empty()
            && !["--", "//", "#", "*"].iter().any(|comment| line.starts_with(comment))
        {
            lines.push(line.trim_end());
        }
        text = rest.trim_start();
    }
    lines
}

fn language(line: &str) -> Option<FileKind> {
    let line = line.chars().take(300).collect::<String>().to_ascii_lowercase();
    let line = line.split(['#']).next()?.split("--").next()?.trim_end();
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_call = |text: &str, keywords: &[&str]| {
        text.split_once('(').is_some_and(|(k, _)| keywords.contains(&k.trim()))
    };
    let gates = ["and", "nand", "or", "nor", "xor", "xnor", "not", "buff", "buf", "dff"];
    match words[..] {
        ["library" | "use", _, ..] if line.contains(';') => Some(FileKind::Vhdl),
        ["entity" | "package" | "context", _, "is", ..] | ["package", "body", _, ..] => {
            Some(FileKind::Vhdl)
        }
        ["architecture" | "configuration", _, "of", ..] | ["entity", _] => Some(FileKind::Vhdl),
        ["module", _] | ["`timescale" | "`default_nettype" | "`define" | "`include", ..] => {
            Some(FileKind::Verilog)
        }
        ["module", ..] if line.contains(['(', ';']) => Some(FileKind::Verilog),
        [".model" | ".inputs" | ".outputs" | ".names", ..] => Some(FileKind::Blif),
        _ if is_call(line, &["input", "output", "pinput", "poutput"])
            && line.ends_with(')')
            && !line.contains("<=") =>
        {
            Some(FileKind::Bench)
        }
        _ if line
            .split_once('=')
            .is_some_and(|(net, gate)| !net.ends_with(['<', ':']) && is_call(gate, &gates)) =>
        {
            line.ends_with(')').then_some(FileKind::Bench)
        }
        _ => None,
    }
}

fn is_toml_table(line: &str) -> bool {
    line.starts_with('[')
        && line.split('#').next().is_some_and(|table| table.trim_end().ends_with(']'))
}
