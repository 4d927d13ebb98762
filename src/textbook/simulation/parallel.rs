//! Parallel fault simulation. Each net has a word: its leftmost bit is the good circuit, and every
//! other bit is the circuit with one fault. One machine instruction then evaluates a gate in all.
//!
//! S. Seshu, "On an improved diagnosis program", IEEE Trans. Electronic Computers 14(1), 1965.

use super::{Simulation, go_on};
use crate::control::Control;
use crate::fault::Line;
use crate::netlist::Gate;

/// Short enough to read.
type Word = u8;
const FAULTS_PER_PASS: usize = Word::BITS as usize - 1;
const GOOD: Word = 1 << FAULTS_PER_PASS;

pub async fn run(simulation: &mut Simulation<'_>, control: &Control) -> Option<Vec<bool>> {
    let count = simulation.faults.len();
    let mut detected = Vec::new();
    for first in (0..count).step_by(FAULTS_PER_PASS) {
        detected.extend(pass(simulation, first..count.min(first + FAULTS_PER_PASS)));
        simulation.pass += 1;
        go_on(control, first, count, 8).await?;
    }
    Some(detected)
}

fn all(value: bool) -> Word {
    if value { Word::MAX } else { 0 }
}

fn pass(simulation: &mut Simulation, faults: std::ops::Range<usize>) -> Vec<bool> {
    let (lines, netlist) = (simulation.lines, simulation.lines.netlist());
    let bit = |fault: usize| GOOD >> (1 + fault - faults.start);
    let list = simulation.faults;
    let injected = |line: Line, word: Word| {
        let here = faults.clone().filter(|&fault| list[fault].line == line);
        here.fold(word, |word, fault| word & !bit(fault) | all(list[fault].stuck) & bit(fault))
    };
    simulation.step(None, false, |simulation| {
        let faults = simulation.set(faults.clone());
        (String::new(), format!("From the left, the bits are the good circuit and then {faults}."))
    });

    let mut words: Vec<Word> = Vec::new();
    for net in netlist.nodes() {
        let pins = simulation.pins(net).map(|pin| injected(pin, words[pin.net(netlist).index()]));
        let (gate, inputs) = (netlist.gate(net), pins.collect::<Vec<_>>());
        let plain = match gate {
            Gate::Buf | Gate::Not | Gate::And | Gate::Nand => inputs.iter().fold(!0, |a, b| a & b),
            Gate::Or | Gate::Nor => inputs.iter().fold(0, |a, b| a | b),
            Gate::Xor | Gate::Xnor => inputs.iter().fold(0, |a, b| a ^ b),
            _ => all(simulation.values[net.index()]),
        } ^ all(gate.inverts());
        let word = injected(Line::Stem(net), plain);
        words.push(word);
        simulation.step(Some(net), word != all(word & GOOD != 0), |simulation| {
            let mut text = format!("{} = ", simulation.name(net));
            if !inputs.is_empty() {
                let inputs: Vec<_> = inputs.iter().map(|word| format!("{word:08b}")).collect();
                text += &format!("{}({}) = ", gate.keyword().to_uppercase(), inputs.join(", "));
            }
            text += &format!("{plain:08b}");
            for fault in faults.clone().map(|fault| list[fault]) {
                if simulation.pins(net).any(|pin| pin == fault.line) {
                    text += &format!(", with {} on its pin", lines.name(fault));
                }
            }
            if word != plain {
                text += &format!(". Its own faults make that {word:08b}");
            }
            (format!("{word:08b}"), text + ".")
        });
    }

    let seen = simulation.ends.iter().map(|&end| injected(end, words[end.net(netlist).index()]));
    let wrong = seen.fold(0, |wrong, word| wrong | word ^ all(word & GOOD != 0));
    let detected = faults.clone().filter(|&fault| wrong & bit(fault) != 0);
    simulation.step(None, wrong != 0, |simulation| {
        let detected = simulation.set(detected);
        let text = format!("At the outputs, the bits {wrong:08b} differ from the good one.");
        (String::new(), format!("{text} Detected: {detected}."))
    });
    faults.clone().map(|fault| wrong & bit(fault) != 0).collect()
}
