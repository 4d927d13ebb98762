//! The user's files on their way in: bytes to text, text to its kind, and each kind to its reader.

mod decode;

pub use crate::formats::encoding::Charset;
pub use crate::formats::kind::{FileKind, recognise};
pub use decode::{Decoded, MOST_FILE_BYTES, decode, decode_as};

use super::design::{Content, Vhdl};
use super::problem::{Failure, Files};
use super::{Design, Problem, Source};
use crate::fault::{Fault, stuck_at::Lines};
use crate::formats::pattern_table::{self, Table};
use crate::formats::{Circuit, Text, bench, blif, fault_list, test_file, verilog};
use crate::netlist::{Scan, Vectors};
use crate::source::{Diagnostic, FileId, SourceFile, Span};
use crate::{rtl, vhdl};

fn is_design(kind: FileKind) -> bool {
    matches!(kind, FileKind::Vhdl | FileKind::Bench | FileKind::Verilog | FileKind::Blif)
}

fn description(kind: FileKind) -> &'static str {
    match kind {
        FileKind::Vhdl => "VHDL",
        FileKind::Bench => "a .bench netlist",
        FileKind::Verilog => "Verilog",
        FileKind::Blif => "a BLIF netlist",
        FileKind::Patterns => "a file of patterns",
        FileKind::FaultList => "a fault list",
        FileKind::Isa => "the description of an instruction set",
        FileKind::Html => "an HTML page or a server's message",
        FileKind::Empty => "empty",
        FileKind::Unknown => "in no known format",
    }
}

fn start_of(file: usize) -> Span {
    Span::new(FileId(file as u32), 0..0)
}

/// The refusal of a file that is of `kind` where something else is `wanted`.
fn misplaced(kind: FileKind, wanted: &str, file: usize) -> Diagnostic {
    let (code, help) = match kind {
        FileKind::Empty => ("empty-file", "check that it was saved, and that it is the right file"),
        FileKind::Html => ("html-page", "the download went wrong: fetch the raw file, not the page that shows it"),
        FileKind::Patterns => ("wrong-kind", "patterns go with a design; on the command line, after --patterns"),
        FileKind::FaultList => ("wrong-kind", "a fault list goes with a design; on the command line, after --faults"),
        FileKind::Isa => ("wrong-kind", "it goes with a processor's design; on the command line, after --isa"),
        FileKind::Unknown => ("wrong-kind", "a design is VHDL, structural Verilog, .bench or BLIF"),
        _ => ("wrong-kind", "check that it is the right file"),
    };
    let message = format!("this file is {}, where {wanted} is needed", description(kind));
    Diagnostic::error(code, message).at(start_of(file)).help(help)
}

/// The language of the design. Empty files and files of no known kind may stand beside those that settle it.
fn language(files: &[SourceFile], diagnostics: &mut Vec<Diagnostic>) -> Option<FileKind> {
    let kinds: Vec<FileKind> = files.iter().map(recognise).collect();
    let first = kinds.iter().position(|&kind| is_design(kind));
    let language = first.map(|first| kinds[first]);
    for (index, &kind) in kinds.iter().enumerate() {
        diagnostics.push(match (kind, language) {
            (FileKind::Bench, Some(FileKind::Bench)) if first != Some(index) => {
                let error = Diagnostic::error("several-designs", "this is a second .bench netlist");
                error.at(start_of(index)).help("each is a whole design: open one at a time")
            }
            _ if Some(kind) == language => continue,
            (FileKind::Empty, Some(_)) => Diagnostic::warning("empty-file", "this file is empty")
                .at(start_of(index))
                .help("check that it was saved"),
            (FileKind::Unknown, Some(language)) if language != FileKind::Bench => continue,
            (_, Some(language)) if is_design(kind) => {
                let message = format!("this file is {}, and another is {}", description(kind), description(language));
                Diagnostic::error("several-designs", message).at(start_of(index)).help("open one kind at a time")
            }
            _ => misplaced(kind, "a design", index),
        });
    }
    if files.is_empty() {
        diagnostics.push(Diagnostic::error("no-design", "there is no file to read").help("open VHDL or a netlist"));
    }
    language.filter(|_| !diagnostics.iter().any(Diagnostic::is_error))
}

fn read_netlist(source: &Source, language: FileKind, diagnostics: &mut Vec<Diagnostic>) -> Option<Circuit> {
    let files = source.files.iter().zip(0..).filter(|(file, _)| !file.text.trim_start().is_empty());
    let texts: Vec<Text> = files.clone().map(|(file, id)| Text::new(&file.text, FileId(id))).collect();
    let file_name = files.clone().next()?.0.name.rsplit(['/', '\\']).next()?;
    let name = file_name.split('.').find(|part| !part.is_empty()).unwrap_or("netlist");
    let top = source.top.as_deref();
    if !source.generics.is_empty() {
        let warning = Diagnostic::warning("unused-option", "a netlist has no generics, so the given ones are ignored");
        diagnostics.push(warning.help("leave them out"));
    }
    match language {
        FileKind::Verilog => verilog::read(&texts, top, diagnostics),
        FileKind::Blif => blif::read(&texts, name, top, diagnostics),
        _ => bench::read(texts[0], name, diagnostics),
    }
}

pub(super) fn read_design(source: &Source, diagnostics: &mut Vec<Diagnostic>) -> Option<Content> {
    let language = language(&source.files, diagnostics)?;
    if language != FileKind::Vhdl {
        return Some(Content::Netlist(Box::new(read_netlist(source, language, diagnostics)?.netlist)));
    }
    let design = vhdl::elaborate(&source.files, &vhdl_options(source), diagnostics)?;
    let lowered = rtl::lower(&design, diagnostics)?;
    Some(Content::Vhdl(Box::new(Vhdl { design, lowered })))
}

pub(super) fn vhdl_options(source: &Source) -> vhdl::Options {
    let generics = source.generics.iter().map(|generic| (generic.name.clone(), generic.value.clone())).collect();
    vhdl::Options { top: source.top.clone(), generics, as_simulated: source.as_simulated, ..Default::default() }
}

/// What the design's source calls the clock that its netlist leaves implicit, or else `clk`.
pub(super) fn clock_name(design: &Design) -> String {
    let named = match design.vhdl() {
        Some(Vhdl { design: rtl, lowered }) => {
            let mut ports = rtl.ports.iter().zip(&lowered.columns);
            let clock =
                ports.find(|(port, columns)| columns.inputs.is_empty() && lowered.clocks.contains(&(port.object, 0)));
            clock.map(|(port, _)| rtl.object(port.object).name.clone())
        }
        None => {
            let (source, ignored) = (design.source_with(design.files().list.clone()), &mut Vec::new());
            let language = language(&source.files, ignored).filter(|&language| language != FileKind::Bench);
            language.and_then(|language| read_netlist(&source, language, ignored)?.clock)
        }
    };
    named.unwrap_or_else(|| "clk".to_owned())
}

/// A user's table, in the netlist's own order of bits.
pub(super) struct Patterns {
    pub stimuli: Vectors,
    /// X where the table expects nothing.
    pub expected: Option<Vectors>,
    pub warnings: Vec<Problem>,
}

/// `errors`, unless they come of reading a file that is not of the `wanted` kind at all.
fn refusal(file: &SourceFile, wanted: FileKind, errors: Vec<Diagnostic>) -> Failure {
    match recognise(file) {
        kind if kind == wanted || kind == FileKind::Unknown => Failure::in_file(file, errors),
        kind => Failure::in_file(file, [misplaced(kind, description(wanted), 0)]),
    }
}

pub(super) fn read_patterns(design: &Design, file: &SourceFile, scan: Scan) -> Result<Patterns, Failure> {
    let (text, netlist, mut warnings) = (Text::alone(&file.text), design.netlist(), Vec::new());
    let table = if test_file::is_test_file(text) {
        test_file::read(text, netlist, scan, &mut warnings)
    } else {
        pattern_table::read(text, netlist, scan, &mut warnings)
    };
    let Table { stimuli, expected } = table.map_err(|error| refusal(file, FileKind::Patterns, vec![error]))?;
    if stimuli.is_empty() {
        let warning = Diagnostic::warning("no-rows", "this file has no rows of patterns");
        warnings.push(warning.at(start_of(0)).help("check that it is complete"));
    }
    let warnings = if warnings.is_empty() { Vec::new() } else { Files::new(vec![file.clone()]).problems(warnings) };
    Ok(Patterns { stimuli, expected, warnings })
}

pub(super) fn read_fault_list(lines: &Lines, file: &SourceFile) -> Result<Vec<Fault>, Failure> {
    let faults = fault_list::read(Text::alone(&file.text), lines);
    let errors = match faults {
        Ok(faults) if !faults.is_empty() => return Ok(faults),
        Ok(_) => vec![misplaced(FileKind::Empty, description(FileKind::FaultList), 0)],
        Err(errors) => errors,
    };
    Err(refusal(file, FileKind::FaultList, errors))
}
