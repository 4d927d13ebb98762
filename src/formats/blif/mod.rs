//! The Berkeley Logic Interchange Format: `.names` covers, `.latch` and `.subckt`.

pub(super) mod cover;
mod read;

pub use read::read;

use super::names::{FlatNames, PLAIN};
use crate::netlist::{Gate, Init, Netlist};
use crate::source::Diagnostic;
use std::fmt::Write;

/// A cover of an XOR lists half of its truth table, so a wider one is written as a chain.
const WIDEST_XOR: usize = 6;

/// The clock stays implicit, as ABC and SIS have it.
pub fn write(netlist: &Netlist, warnings: &mut Vec<Diagnostic>) -> String {
    let mut names = FlatNames::new(netlist);
    let mut text = format!(".model {}\n", (PLAIN.legalise)(&netlist.name));
    let inputs: Vec<String> = netlist.inputs().map(|input| names.node(input).to_owned()).collect();
    for (keyword, ports) in [(".inputs", &inputs), (".outputs", &names.outputs)] {
        ports.chunks(8).for_each(|ports| _ = writeln!(text, "{keyword} {}", ports.join(" ")));
    }
    for (flop, initial) in netlist.flops().zip(netlist.initial_state(Init::Declared)) {
        let initial = initial.known().map_or(3, u8::from);
        let _ = writeln!(
            text,
            ".latch {} {} {initial}",
            names.node(netlist.next_state(flop)),
            names.node(flop)
        );
    }
    for node in netlist.logic() {
        let (gate, name) = (netlist.gate(node), names.node(node).to_owned());
        let mut fanins: Vec<String> =
            netlist.fanins(node).iter().map(|&net| names.node(net).to_owned()).collect();
        while matches!(gate, Gate::Xor | Gate::Xnor) && fanins.len() > WIDEST_XOR {
            let part = names.namer.claim(&name);
            write_cover(&mut text, Gate::Xor, &fanins.split_off(fanins.len() - WIDEST_XOR), &part);
            fanins.push(part);
        }
        write_cover(&mut text, gate, &fanins, &name);
    }
    for (output, driver) in names.buffers(netlist) {
        write_cover(&mut text, Gate::Buf, &[driver.to_owned()], output);
    }
    warnings.extend(super::unknowns_lost(netlist, "BLIF"));
    text + ".end\n"
}

fn write_cover(text: &mut String, gate: Gate, fanins: &[String], output: &str) {
    let width = fanins.len();
    let _ = writeln!(
        text,
        ".names {}{output}",
        fanins.iter().flat_map(|name| [name, " "]).collect::<String>()
    );
    let _ = match gate {
        Gate::One => writeln!(text, "1"),
        Gate::Buf | Gate::And => writeln!(text, "{} 1", "1".repeat(width)),
        Gate::Not | Gate::Nor => writeln!(text, "{} 1", "0".repeat(width)),
        Gate::Nand => writeln!(text, "{} 0", "1".repeat(width)),
        Gate::Or => writeln!(text, "{} 0", "0".repeat(width)),
        Gate::Xor | Gate::Xnor => (0u32..1 << width)
            .filter(|row| (row.count_ones() % 2 == 1) != gate.inverts())
            .try_for_each(|row| writeln!(text, "{row:0width$b} 1")),
        Gate::Zero | Gate::Unknown | Gate::Input | Gate::Flop => Ok(()),
    };
}
