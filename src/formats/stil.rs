//! STIL (IEEE 1450-1999). A vector is one cycle of 100 ns: inputs at 0, outputs compared at 40,
//! clocks from 50 to 90.
//!
//! Every vector outside the scan procedure is a row of the table, since any other could change the
//! device's state.

use super::device::{Device, Moment, Role, Turn};
use super::hdl::printable;
use super::names::{Dialect, Namer};
use super::scan::{Program, Step};
use crate::netlist::Logic;
use std::fmt::Write;

/// A name in double quotes has no escapes, and may stand within single quotes.
pub(super) const STIL: Dialect = Dialect {
    legalise: |name| printable(name).replace(['"', '\'', '\\'], "_").replace("..", "__"),
    ignores_case: false,
};
const GROUPS: [&str; 3] = ["_pi", "_po", "_io"];
const LONGEST_WORD: usize = 1000;
/// Enough for every pair of a turn and an expected value that is not one of 0, 1, L, H and X.
const SPARE_CHARACTERS: &str = "abcdefghijklmnopqrstuvwxyz";

fn words(characters: impl IntoIterator<Item = char>) -> String {
    let characters: Vec<char> = characters.into_iter().collect();
    characters.chunks(LONGEST_WORD).map(String::from_iter).collect::<Vec<_>>().join("\n    ")
}

/// The character for `bit`, from those for 0, 1 and neither.
fn pick(bit: Option<bool>, [zero, one, neither]: [char; 3]) -> char {
    bit.map_or(neither, |is_one| if is_one { one } else { zero })
}

fn driven(bit: Logic) -> char {
    pick(bit.known(), ['0', '1', 'N'])
}

fn compared(bit: Logic) -> char {
    pick(bit.known(), ['L', 'H', 'X'])
}

/// The events of an `inout` pin. One that is driven is compared too, which shows a design that
/// drives against it.
fn events(turn: Turn, expected: Logic) -> String {
    let drive = |level| pick(level, ['D', 'U', 'Z']);
    let then = turn.then.map_or_else(String::new, |(moment, level)| {
        let time = match moment {
            Moment::BeforeRise => 45,
            Moment::AfterRise => 51,
            Moment::AfterFall => 91,
        };
        format!(" '{time}ns' {};", drive(level))
    });
    format!("'0ns' {}; '40ns' {};{then}", drive(turn.first), compared(expected))
}

struct Signals {
    /// Each pin's quoted name.
    pins: Vec<(String, Role)>,
    cells: Vec<String>,
    /// The waveforms of the `inout` pins, each with its character.
    waveforms: Vec<(char, String)>,
}

/// The position in `GROUPS`. A clock stands alone.
fn group_of(role: Role) -> Option<usize> {
    match role {
        Role::Clock(_) => None,
        Role::Input(_) => Some(0),
        Role::Output(_) => Some(1),
        Role::InOut { .. } => Some(2),
    }
}

impl Signals {
    fn new(device: &Device, chain_length: usize) -> Self {
        let mut namer = Namer::new(STIL);
        let has_members = |group: &usize| {
            *group < 2 || device.pins().any(|pin| group_of(pin.role) == Some(*group))
        };
        (0..GROUPS.len()).filter(has_members).for_each(|group| _ = namer.claim(GROUPS[group]));
        // Data pins have the first claim to a name, as in the netlist that `convert` writes.
        let mut pins: Vec<_> = device.pins().map(|pin| (pin.name.clone(), pin.role)).collect();
        let (clocks, data): (Vec<_>, Vec<_>) =
            pins.iter_mut().partition(|pin| group_of(pin.1).is_none());
        data.into_iter()
            .chain(clocks)
            .for_each(|pin| pin.0 = format!("\"{}\"", namer.claim(&pin.0)));
        let mut namer = Namer::new(STIL);
        let cells = device.netlist.flops().take(chain_length);
        let cells = cells
            .map(|cell| format!("\"{}\"", namer.claim(device.netlist.node_name(cell))))
            .collect();
        let drives = [false, true]
            .map(|one| (driven(one.into()), Turn { first: Some(one), then: None }, one.into()));
        let reads =
            [Logic::Zero, Logic::One, Logic::X].map(|bit| (compared(bit), Turn::default(), bit));
        let waveforms = drives
            .into_iter()
            .chain(reads)
            .map(|(character, turn, bit)| (character, events(turn, bit)));
        Self { pins, cells, waveforms: waveforms.collect() }
    }

    fn members(&self, group: Option<usize>) -> impl DoubleEndedIterator<Item = &str> {
        self.pins.iter().filter(move |pin| group_of(pin.1) == group).map(|pin| &*pin.0)
    }

    /// The input and the output of the chain, and its clock.
    fn chain(&self) -> Option<[String; 3]> {
        let [scan_in, scan_out, clock] =
            [Some(0), Some(1), None].map(|group| self.members(group).next_back());
        Some([scan_in?, scan_out?, clock?].map(String::from)).filter(|_| !self.cells.is_empty())
    }

    fn declarations(&self) -> String {
        let (mut text, chain) = ("Signals {\n".to_owned(), self.chain());
        for (name, role) in &self.pins {
            let direction = ["In", "Out", "InOut"][group_of(*role).unwrap_or(0)];
            let is_scan = chain.as_ref().is_some_and(|chain| chain[..2].contains(name));
            let end = if is_scan { format!(" {{ Scan{direction}; }}") } else { ";".to_owned() };
            let _ = writeln!(text, "  {name} {direction}{end}");
        }
        text += "}\n\nSignalGroups {\n";
        let mut waveforms = String::new();
        let both_ways =
            self.waveforms.iter().map(|(character, events)| format!("{character} {{ {events} }}"));
        let events = [
            vec!["01N { '0ns' D/U/N; }".into()],
            vec!["LHX { '0ns' X; '40ns' L/H/X; }".into()],
            both_ways.collect(),
        ];
        for (index, (group, events)) in GROUPS.iter().zip(events).enumerate() {
            let members: Vec<&str> = self.members(Some(index)).collect();
            if !members.is_empty() {
                let lines: Vec<String> = members.chunks(8).map(|names| names.join(" + ")).collect();
                let _ = writeln!(text, "  \"{group}\" = '{}';", lines.join(" +\n    "));
                events.iter().for_each(|events: &String| {
                    _ = writeln!(waveforms, "      \"{group}\" {{ {events} }}")
                });
            }
        }
        for clock in self.members(None) {
            let _ =
                writeln!(waveforms, "      {clock} {{ 0P {{ '0ns' D; '50ns' D/U; '90ns' D; }} }}");
        }
        text +=
            "}\n\nTiming {\n  WaveformTable \"cycle\" {\n    Period '100ns';\n    Waveforms {\n";
        text + &waveforms + "    }\n  }\n}\n"
    }

    fn waveform(&mut self, events: String) -> char {
        if let Some(known) = self.waveforms.iter().find(|known| known.1 == events) {
            return known.0;
        }
        let mut spare = SPARE_CHARACTERS
            .chars()
            .filter(|&spare| self.waveforms.iter().all(|known| known.0 != spare));
        let character = spare.next().expect("there are more letters than waveforms");
        self.waveforms.push((character, events));
        character
    }

    fn vector(
        &mut self,
        inputs: &[Logic],
        outputs: &[Logic],
        turns: &[Turn],
        is_clocked: bool,
    ) -> String {
        let (mut groups, mut clocks) = (GROUPS.map(|_| Vec::new()), String::new());
        for index in 0..self.pins.len() {
            match self.pins[index].1 {
                Role::Clock(column) => {
                    let pulses =
                        is_clocked && column.is_none_or(|column| inputs[column] == Logic::One);
                    let _ = write!(
                        clocks,
                        "{} = {}; ",
                        self.pins[index].0,
                        if pulses { 'P' } else { '0' }
                    );
                }
                Role::Input(column) => groups[0].push(driven(inputs[column])),
                Role::Output(column) => groups[1].push(compared(outputs[column])),
                Role::InOut { input, output, .. } => {
                    let turn = input.map_or_else(Turn::default, |input| turns[input]);
                    groups[2].push(self.waveform(events(turn, outputs[output])));
                }
            }
        }
        let groups = GROUPS.iter().zip(groups).filter(|(_, characters)| !characters.is_empty());
        let data: String = groups
            .map(|(group, characters)| format!("\"{group}\" = {}; ", words(characters)))
            .collect();
        format!("{{ {data}{clocks}}}")
    }

    fn scan_structures(&self) -> Option<String> {
        let [scan_in, scan_out, clock] = self.chain()?;
        let cells: Vec<String> = self.cells.chunks(8).map(|cells| cells.join(" ")).collect();
        Some(format!(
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
            self.cells.len(),
            cells.join("\n      "),
        ))
    }

    fn procedures(&mut self, device: &Device, idle: &[Logic]) -> Option<String> {
        let [scan_in, scan_out, clock] = self.chain()?;
        let shifting = [idle, &[Logic::One, Logic::Zero]].concat();
        Some(format!(
            "Procedures {{
  \"load_unload\" {{
    W \"cycle\";
    V {}
    Shift {{ V {{ {scan_in} = #; {scan_out} = #; {clock} = P; }} }}
  }}
}}\n\n",
            self.vector(&shifting, &vec![Logic::X; device.netlist.outputs().len()], &[], false),
        ))
    }
}

/// `device` has the pins of the program's circuit, and `turns` are its own. The design's own inputs
/// are `idle` while the chain shifts.
pub fn write(program: &Program, device: &Device, turns: &[Vec<Turn>], idle: &[Logic]) -> String {
    let mut signals = Signals::new(device, program.chain_length);
    let (chain, mut vectors) = (signals.chain(), String::new());
    for step in program.steps() {
        let _ = match (step, &chain) {
            (Step::Shift { load, expected, .. }, Some([scan_in, scan_out, _])) => {
                let (load, expected) = (
                    words(load.into_iter().map(driven)),
                    words(expected.into_iter().map(compared)),
                );
                writeln!(
                    vectors,
                    "  Call \"load_unload\" {{ {scan_in} = {load}; {scan_out} = {expected}; }}"
                )
            }
            (Step::Shift { .. }, None) => Ok(()),
            (Step::Cycle { row, mut inputs, expected }, _) => {
                device.legalise(&mut inputs);
                let turns = turns.get(row - 1).map_or(&[][..], Vec::as_slice);
                writeln!(
                    vectors,
                    "  \"row {row}\": V {}",
                    signals.vector(&inputs, &expected, turns, true)
                )
            }
        };
    }
    let title = (STIL.legalise)(&program.circuit().name);
    let source = match chain {
        Some(_) => {
            "  Source \"For the scan-inserted netlist that faultlab convert --insert-scan \
             writes\";\n"
        }
        None => "",
    };
    let procedures = signals.procedures(device, idle).unwrap_or_default();
    format!(
        "STIL 1.0;\n\nHeader {{\n  Title \"{title}\";\n{source}}}\n\n{}{}\nPatternBurst \"burst\" \
         {{\n  PatList {{ \"test\"; }}\n}}\n\nPatternExec {{\n  PatternBurst \
         \"burst\";\n}}\n\n{procedures}Pattern \"test\" {{\n  W \"cycle\";\n{vectors}}}\n",
        signals.declarations(),
        signals.scan_structures().unwrap_or_default(),
    )
}
