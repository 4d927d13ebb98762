//! Formats that turn up beside netlists and are not read. Each is refused by name, with a way on.

use super::kind::{code_lines, extension};
use crate::source::SourceFile;

pub struct Foreign {
    pub name: &'static str,
    pub help: &'static str,
    /// How the first line that is no comment may start, in lower case and with single blanks.
    openings: &'static [&'static str],
    /// How any of the first lines may start.
    marks: &'static [&'static str],
    extensions: &'static [&'static str],
}

const AS_VERILOG: &str = "have the tool that made it write a Verilog netlist";
const NO_CIRCUIT: &str = "it holds no logic and is not needed: open the netlist without it";
const AS_TABLE: &str = "save the patterns as STIL, or as a table with a column for each port";

const fn format(
    name: &'static str,
    help: &'static str,
    [openings, marks, extensions]: [&'static [&'static str]; 3],
) -> Foreign {
    Foreign { name, help, openings, marks, extensions }
}

#[rustfmt::skip]
static FORMATS: [Foreign; 23] = [
    format("an EDIF netlist", AS_VERILOG, [&["(edif"], &[], &["edf", "edif", "edn"]]),
    format("a file of SDF delays", NO_CIRCUIT, [&["(delayfile"], &[], &["sdf"]]),
    format("a file of SPEF parasitics", NO_CIRCUIT, [&[], &[], &["spef"]]),
    format("a DEF layout", AS_VERILOG, [&[], &["diearea (", "units distance microns"], &["def"]]),
    format(
        "a LEF library of cell outlines",
        "it does not say what the cells do: open their Liberty file instead",
        [&[], &["database microns", "manufacturinggrid ", "class core"], &["lef", "tlef"]],
    ),
    format(
        "a script or a file of constraints",
        NO_CIRCUIT,
        [
            &["create_clock ", "set_property ", "set_global_assignment ", "read_lib", "read_verilog "],
            &[],
            &["sdc", "xdc", "ucf", "qsf", "tcl", "ys", "do"],
        ],
    ),
    format(
        "a SPICE netlist of transistors",
        "open the netlist of gates that it was made from",
        [&[], &[".tran ", ".global "], &["sp", "spi", "spice", "cir", "cdl"]],
    ),
    format(
        "an Espresso PLA table",
        "convert it in ABC: read_pla FILE; write_blif gates.blif",
        [&[], &[".type f", ".ilb ", ".o "], &["pla"]],
    ),
    format(
        "a file of equations",
        "convert it in ABC: read_eqn FILE; write_blif gates.blif",
        [&["inorder ="], &[], &["eqn"]],
    ),
    format(
        "a genlib cell library",
        "have ABC write the netlist without cells: unmap; write_blif gates.blif",
        [&["gate zero ", "gate _const0_ "], &[], &["genlib"]],
    ),
    format(
        "a Mentor cell library",
        "open the Liberty file or the Verilog models of the same cells",
        [&[], &["primitive = _", "primitive=_"], &["mdt", "atpglib"]],
    ),
    format(
        "a Yosys design in JSON",
        "convert it in Yosys: read_json FILE; synth -flatten; write_verilog gates.v",
        [&[], &["\"creator\": \"yosys"], &[]],
    ),
    format(
        "a Yosys design in RTLIL",
        "convert it in Yosys: read_rtlil FILE; synth -flatten; write_verilog gates.v",
        [&["autoidx ", "attribute \\"], &[], &["il", "rtlil"]],
    ),
    format(
        "a Logisim circuit",
        "export it as VHDL from Logisim-evolution, and open that folder",
        [&[], &["<project source="], &["circ"]],
    ),
    format(
        "a schematic or a project of a design tool",
        "have the tool write VHDL or a Verilog netlist, and open that",
        [&["(header \""], &[], &["bdf", "sch", "dig", "xpr", "xise", "qpf"]],
    ),
    format(
        "a formula in DIMACS CNF",
        "it is for a SAT solver: open the circuit that it was made from",
        [&[], &["p cnf "], &["cnf", "dimacs"]],
    ),
    format(
        "a BTOR2 model",
        "have Yosys write AIGER instead, with write_aiger",
        [&[], &["1 sort bitvec"], &["btor", "btor2"]],
    ),
    format(
        "a pattern file in FAN_ATPG's own format",
        "open the STIL file that its write_to_STIL makes",
        [&[], &["_num_of_pattern_"], &[]],
    ),
    format("a file of WGL patterns", AS_TABLE, [&[], &[], &["wgl"]]),
    format("a file of SVF boundary-scan commands", AS_TABLE, [&[], &[], &["svf"]]),
    format(
        "a BSDL description of boundary scan",
        NO_CIRCUIT,
        [&[], &["use std_1149_1_"], &["bsd", "bsdl"]],
    ),
    format(
        "a report of undetected faults from NTU's ATPG",
        "list the faults one to a line, as in `a@0`",
        [&[], &["fault_type = "], &["uf"]],
    ),
    format(
        "a list of bridging faults",
        "a fault list holds stuck-at faults, one to a line, as in `a@0`",
        [&[], &[], &["bfault"]],
    ),
];

/// `lines` are the first that are no comments.
pub(super) fn by_content(lines: &[&str]) -> Option<&'static Foreign> {
    let plain = |line: &&str| {
        let start: String = line.chars().take(80).collect();
        start.split_whitespace().collect::<Vec<_>>().join(" ").to_ascii_lowercase()
    };
    let lines: Vec<String> = lines.iter().map(plain).collect();
    let starts =
        |line: &String, starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
    FORMATS.iter().find(|format| {
        lines.first().is_some_and(|line| starts(line, format.openings))
            || lines.iter().any(|line| starts(line, format.marks))
    })
}

pub(super) fn by_extension(extension: &str) -> Option<&'static Foreign> {
    FORMATS.iter().find(|format| format.extensions.contains(&extension))
}

pub fn identify(file: &SourceFile) -> Option<&'static Foreign> {
    by_content(&code_lines(file.text.trim_start())).or_else(|| by_extension(&extension(&file.name)))
}
