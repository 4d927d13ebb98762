//! Each kind of design to its reader.

use super::Source;
use crate::formats::kind::{FileKind, recognise};
use crate::formats::{Circuit, Text, bench, blif, verilog};
use crate::netlist::Netlist;
use crate::source::{Diagnostic, FileId, SourceFile, Span};
use crate::{rtl, vhdl};

/// What the readers make of a source.
pub(super) enum Content {
    Netlist(Box<Netlist>),
    Vhdl(Box<Vhdl>),
}

pub(super) struct Vhdl {
    pub design: rtl::Design,
    pub lowered: rtl::Lowered,
}

fn is_design(kind: FileKind) -> bool {
    matches!(kind, FileKind::Vhdl | FileKind::Bench | FileKind::Verilog | FileKind::Blif)
}

pub(super) fn description(kind: FileKind) -> &'static str {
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

pub(super) fn start_of(file: usize) -> Span {
    Span::new(FileId(file as u32), 0..0)
}

/// The refusal of a file that is of `kind` where something else is `wanted`.
pub(super) fn misplaced(kind: FileKind, wanted: &str, file: usize) -> Diagnostic {
    let (code, help) = match kind {
        FileKind::Empty => ("empty-file", "check that it was saved, and that it is the right file"),
        FileKind::Html => {
            ("html-page", "the download went wrong: fetch the raw file, not the page that shows it")
        }
        FileKind::Patterns => {
            ("wrong-kind", "patterns go with a design; on the command line, after --patterns")
        }
        FileKind::FaultList => {
            ("wrong-kind", "a fault list goes with a design; on the command line, after --faults")
        }
        FileKind::Isa => {
            ("wrong-kind", "it goes with a processor's design; on the command line, after --isa")
        }
        FileKind::Unknown => ("wrong-kind", "a design is VHDL, structural Verilog, .bench or BLIF"),
        _ => ("wrong-kind", "check that it is the right file"),
    };
    let message = format!("this file is {}, where {wanted} is needed", description(kind));
    Diagnostic::error(code, message).at(start_of(file)).help(help)
}

/// The language of the design. Empty files and files of no known kind may stand beside those that
/// settle it.
pub(super) fn language(
    files: &[SourceFile],
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<FileKind> {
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
                let message = format!(
                    "this file is {}, and another is {}",
                    description(kind),
                    description(language)
                );
                Diagnostic::error("several-designs", message)
                    .at(start_of(index))
                    .help("open one kind at a time")
            }
            _ => misplaced(kind, "a design", index),
        });
    }
    if files.is_empty() {
        diagnostics.push(
            Diagnostic::error("no-design", "there is no file to read")
                .help("open VHDL or a netlist"),
        );
    }
    language.filter(|_| !diagnostics.iter().any(Diagnostic::is_error))
}

pub(super) fn read_netlist(
    source: &Source,
    language: FileKind,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Circuit> {
    let files = source.files.iter().zip(0..).filter(|(file, _)| !file.text.trim_start().is_empty());
    let texts: Vec<Text> =
        files.clone().map(|(file, id)| Text::new(&file.text, FileId(id))).collect();
    let file_name = files.clone().next()?.0.name.rsplit(['/', '\\']).next()?;
    let name = file_name.split('.').find(|part| !part.is_empty()).unwrap_or("netlist");
    let top = source.top.as_deref();
    if !source.generics.is_empty() {
        let warning = Diagnostic::warning(
            "unused-option",
            "a netlist has no generics, so the given ones are ignored",
        );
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
        return Some(Content::Netlist(Box::new(
            read_netlist(source, language, diagnostics)?.netlist,
        )));
    }
    let design = vhdl::elaborate(&source.files, &vhdl_options(source), diagnostics)?;
    let lowered = rtl::lower(&design, diagnostics)?;
    Some(Content::Vhdl(Box::new(Vhdl { design, lowered })))
}

pub(super) fn vhdl_options(source: &Source) -> vhdl::Options {
    let generics = source
        .generics
        .iter()
        .map(|generic| (generic.name.clone(), generic.value.clone()))
        .collect();
    vhdl::Options {
        top: source.top.clone(),
        generics,
        as_simulated: source.as_simulated,
        ..Default::default()
    }
}
