//! What each kind of file is called, and what is said of one that is in the wrong place.

use crate::formats::foreign;
use crate::formats::kind::FileKind;
use crate::source::{Diagnostic, FileId, SourceFile, Span};

pub(in crate::api) fn is_design(kind: FileKind) -> bool {
    is_whole_design(kind) || matches!(kind, FileKind::Vhdl | FileKind::Verilog | FileKind::Blif)
}

/// Whether a design in this format is always one file.
pub(in crate::api) fn is_whole_design(kind: FileKind) -> bool {
    use FileKind::{Aiger, Bench, GeorgiaTech, Isc, NtuCkt, UscCkt};
    matches!(kind, Bench | Isc | UscCkt | NtuCkt | GeorgiaTech | Aiger)
}

pub(in crate::api) fn description(kind: FileKind) -> &'static str {
    match kind {
        FileKind::Vhdl => "VHDL",
        FileKind::Bench => "a .bench netlist",
        FileKind::Verilog => "Verilog",
        FileKind::Blif => "a BLIF netlist",
        FileKind::Isc => "an ISCAS'85 .isc netlist",
        FileKind::UscCkt => "a netlist in the USC format",
        FileKind::NtuCkt => "a netlist in the NTU format",
        FileKind::GeorgiaTech => "a netlist in the Georgia Tech format",
        FileKind::Aiger => "an AIGER netlist",
        FileKind::Kiss2 => "a KISS2 state table",
        FileKind::Liberty => "a Liberty cell library",
        FileKind::Vcd => "a VCD waveform",
        FileKind::Foreign => "in a format that FaultLab does not read",
        FileKind::Patterns => "a file of patterns",
        FileKind::FaultList => "a fault list",
        FileKind::Isa => "the description of an instruction set",
        FileKind::Html => "an HTML page or a server's message",
        FileKind::Empty => "empty",
        FileKind::Unknown => "in no known format",
    }
}

pub(in crate::api) fn start_of(file: usize) -> Span {
    Span::new(FileId(file as u32), 0..0)
}

/// The refusal of a file that is of `kind` where something else is `wanted`.
pub(in crate::api) fn misplaced(kind: FileKind, wanted: &str, file: usize) -> Diagnostic {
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
        FileKind::Liberty => {
            ("wrong-kind", "open it together with the netlist that uses its cells")
        }
        FileKind::Vcd => {
            ("wrong-kind", "a waveform goes with a design; on the command line, after --patterns")
        }
        FileKind::Unknown => (
            "wrong-kind",
            "a design is VHDL, structural Verilog, .bench, BLIF, AIGER, .isc, .ckt or KISS2",
        ),
        _ => ("wrong-kind", "check that it is the right file"),
    };
    let message = format!("this file is {}, where {wanted} is needed", description(kind));
    Diagnostic::error(code, message).at(start_of(file)).help(help)
}

/// As `misplaced`, but a format that is recognised and not read is called by its name.
pub(in crate::api) fn refuse(
    file: &SourceFile,
    kind: FileKind,
    wanted: &str,
    index: usize,
) -> Diagnostic {
    let refusal = misplaced(kind, wanted, index);
    match foreign::identify(file).filter(|_| kind == FileKind::Foreign) {
        Some(format) => {
            let message = format!("this file is {}, which FaultLab does not read", format.name);
            Diagnostic { message, ..refusal }.help(format.help)
        }
        None => refusal,
    }
}
