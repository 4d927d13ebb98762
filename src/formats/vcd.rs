//! Value change dumps (IEEE 1364), for waveform viewers. A row lasts 100 ns, and shows what is compared in it: the
//! clock rises where one row ends and the next begins.

use super::hdl::{Interface, printable};
use super::names::{Dialect, Namer};
use crate::netlist::{Logic, Netlist, Vectors};
use std::fmt::Write;
use std::ops::Range;

const PERIOD: u64 = 100;
const VCD: Dialect = Dialect { legalise: |name| printable(name).replace('$', "_"), ignores_case: false };

/// A variable's short name, in the printable characters after `$`.
fn code(number: usize) -> String {
    let digits = std::iter::successors(Some(number), |rest| (rest / 90).checked_sub(1));
    digits.map(|rest| char::from(b'%' + (rest % 90) as u8)).collect()
}

/// `sources` has the inputs and then the flip-flops of each row, and `responses` starts with the outputs.
pub fn write(netlist: &Netlist, clock: &str, sources: &Vectors, responses: &Vectors) -> String {
    let Interface { module, clock, inputs, outputs, .. } = Interface::new(netlist, clock, VCD);
    let mut text = format!("$timescale 1ns $end\n$scope module {module} $end\n");
    clock.iter().for_each(|clock| _ = writeln!(text, "$var wire 1 ! {clock} $end"));
    let mut variables: Vec<(&Vectors, Range<usize>, String)> = Vec::new();
    for (ports, values) in [(inputs, sources), (outputs, responses)] {
        for port in ports {
            let range = port.ends().map_or_else(String::new, |(left, right)| format!(" [{left}:{right}]"));
            let _ = writeln!(
                text,
                "$var wire {} {} {}{range} $end",
                port.port.bits.len(),
                code(variables.len()),
                port.name
            );
            variables.push((values, port.port.bits.clone(), String::new()));
        }
    }
    if clock.is_some() {
        text += "$scope module state $end\n";
        let mut namer = Namer::new(VCD);
        for flop in netlist.flops() {
            let _ =
                writeln!(text, "$var reg 1 {} {} $end", code(variables.len()), namer.claim(netlist.node_name(flop)));
            variables.push((sources, flop.index()..flop.index() + 1, String::new()));
        }
        text += "$upscope $end\n";
    }
    text += "$upscope $end\n$enddefinitions $end\n";
    for row in 0..sources.len() {
        let _ = writeln!(text, "#{}", row as u64 * PERIOD);
        clock.iter().for_each(|_| text += if row == 0 { "0!\n" } else { "1!\n" });
        for (number, (values, bits, shown)) in variables.iter_mut().enumerate() {
            let value = Logic::text(bits.clone().map(|bit| values.get(row, bit))).to_ascii_lowercase();
            if value != *shown {
                let (before, after) = if bits.len() == 1 { ("", "") } else { ("b", " ") };
                let _ = writeln!(text, "{before}{value}{after}{}", code(number));
                *shown = value;
            }
        }
        if clock.is_some() && row > 0 {
            let _ = writeln!(text, "#{}\n0!", row as u64 * PERIOD + PERIOD / 2);
        }
    }
    text + &format!("#{}\n", sources.len() as u64 * PERIOD)
}
