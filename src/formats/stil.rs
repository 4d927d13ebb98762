//! STIL (IEEE 1450-1999). A vector is one cycle of 100 ns: inputs at 0, outputs compared at 40, the clock at 50.

use super::hdl::printable;
use super::names::{Dialect, Namer, output_bit_names};
use super::scan::{Program, Step};
use crate::netlist::Logic;
use std::fmt::Write;

/// A name in double quotes has no escapes, and may stand within single quotes.
const STIL: Dialect = Dialect {
    legalise: |name| printable(name).replace(['"', '\'', '\\'], "_").replace("..", "__"),
    ignores_case: false,
};
const GROUPS: [&str; 2] = ["_pi", "_po"];
const LONGEST_WORD: usize = 1000;

/// The waveform characters for `bits`, from those for 0, 1 and X.
fn characters(bits: &[Logic], [zero, one, unknown]: [char; 3]) -> String {
    let character = |bit: &Logic| bit.known().map_or(unknown, |is_one| if is_one { one } else { zero });
    bits.chunks(LONGEST_WORD).map(|word| word.iter().map(character).collect()).collect::<Vec<String>>().join("\n    ")
}

fn driven(bits: &[Logic]) -> String {
    characters(bits, ['0', '1', 'N'])
}

fn compared(bits: &[Logic]) -> String {
    characters(bits, ['L', 'H', 'X'])
}

struct Signals {
    clock: Option<String>,
    inputs: Vec<String>,
    outputs: Vec<String>,
    cells: Vec<String>,
}

impl Signals {
    fn new(program: &Program) -> Self {
        let circuit = program.circuit();
        let mut namer = Namer::new(STIL);
        GROUPS.iter().for_each(|group| _ = namer.claim(group));
        let mut quote = |name: &str| format!("\"{}\"", namer.claim(name));
        let inputs = circuit.inputs().map(|input| quote(circuit.node_name(input))).collect();
        let outputs = output_bit_names(circuit).iter().map(|name| quote(name)).collect();
        let clock = (circuit.flops().len() > 0).then(|| quote(program.clock));
        let mut namer = Namer::new(STIL);
        let cells = circuit.flops().take(program.chain_length);
        Self {
            clock,
            inputs,
            outputs,
            cells: cells.map(|cell| format!("\"{}\"", namer.claim(circuit.node_name(cell)))).collect(),
        }
    }

    /// The enable, the input and the output of the chain, and its clock.
    fn chain(&self) -> Option<[&String; 4]> {
        let [enable, scan_in] = self.inputs.last_chunk().filter(|_| !self.cells.is_empty())?;
        Some([enable, scan_in, self.outputs.last()?, self.clock.as_ref()?])
    }

    fn declarations(&self) -> String {
        let mut text = "Signals {\n".to_owned();
        let directions = self.clock.iter().chain(&self.inputs).map(|name| (name, "In"));
        for (name, direction) in directions.chain(self.outputs.iter().map(|name| (name, "Out"))) {
            let is_scan = self.chain().is_some_and(|chain| chain[1..3].contains(&name));
            let end = if is_scan { format!(" {{ Scan{direction}; }}") } else { ";".to_owned() };
            let _ = writeln!(text, "  {name} {direction}{end}");
        }
        text += "}\n\nSignalGroups {\n";
        let mut waveforms = String::new();
        let events = ["01N { '0ns' D/U/N; }", "LHX { '0ns' X; '40ns' L/H/X; }"];
        for ((group, members), events) in GROUPS.iter().zip([&self.inputs, &self.outputs]).zip(events) {
            if !members.is_empty() {
                let lines: Vec<String> = members.chunks(8).map(|names| names.join(" + ")).collect();
                let _ = writeln!(text, "  \"{group}\" = '{}';", lines.join(" +\n    "));
                let _ = writeln!(waveforms, "      \"{group}\" {{ {events} }}");
            }
        }
        if let Some(clock) = &self.clock {
            let _ = writeln!(waveforms, "      {clock} {{ 0P {{ '0ns' D; '50ns' D/U; '90ns' D; }} }}");
        }
        text += "}\n\nTiming {\n  WaveformTable \"cycle\" {\n    Period '100ns';\n    Waveforms {\n";
        text + &waveforms + "    }\n  }\n}\n"
    }

    fn vector(&self, inputs: &[Logic], outputs: &[Logic], clock: char) -> String {
        let inputs = (!inputs.is_empty()).then(|| format!("\"_pi\" = {}; ", driven(inputs)));
        let outputs = (!outputs.is_empty()).then(|| format!("\"_po\" = {}; ", compared(outputs)));
        let clock = self.clock.as_ref().map(|name| format!("{name} = {clock}; "));
        format!("{{ {}}}", [inputs, outputs, clock].into_iter().flatten().collect::<String>())
    }
}

pub fn write(program: &Program) -> String {
    let signals = Signals::new(program);
    let title = (STIL.legalise)(&program.circuit().name);
    let mut text = format!("STIL 1.0;\n\nHeader {{\n  Title \"{title}\";\n}}\n\n{}", signals.declarations());
    let (mut idle, unread) = (vec![Logic::Zero; signals.inputs.len()], vec![Logic::X; signals.outputs.len()]);
    let start = signals.vector(&idle, &unread, '0');
    let mut procedures = String::new();
    if let Some([_, scan_in, scan_out, clock]) = signals.chain() {
        let cells: Vec<String> = signals.cells.chunks(8).map(|cells| cells.join(" ")).collect();
        let _ = write!(
            text,
            "
ScanStructures {{
  ScanChain \"chain\" {{
    ScanLength {};
    ScanIn {scan_in};
    ScanOut {scan_out};
    ScanInversion 0;
    ScanCells {};
    ScanMasterClock {clock};
  }}
}}
",
            signals.cells.len(),
            cells.join("\n      "),
        );
        idle[signals.inputs.len() - 2] = Logic::One;
        procedures = format!(
            "Procedures {{
  \"load_unload\" {{
    W \"cycle\";
    V {}
    Shift {{ V {{ {scan_in} = #; {scan_out} = #; {clock} = P; }} }}
  }}
}}\n\n",
            signals.vector(&idle, &unread, '0'),
        );
    }
    text += "\nPatternBurst \"burst\" {\n  PatList { \"test\"; }\n}\n\nPatternExec {\n  PatternBurst \"burst\";\n}\n\n";
    let _ = writeln!(text, "{procedures}Pattern \"test\" {{\n  W \"cycle\";\n  V {start}");
    for step in program.steps() {
        let _ = match (step, signals.chain()) {
            (Step::Shift { load, expected, .. }, Some([_, scan_in, scan_out, _])) => {
                let (load, expected) = (driven(&load), compared(&expected));
                writeln!(text, "  Call \"load_unload\" {{ {scan_in} = {load}; {scan_out} = {expected}; }}")
            }
            (Step::Shift { .. }, None) => Ok(()),
            (Step::Cycle { row, inputs, expected }, _) => {
                writeln!(text, "  \"row {row}\": V {}", signals.vector(&inputs, &expected, 'P'))
            }
        };
    }
    text + "}\n"
}
