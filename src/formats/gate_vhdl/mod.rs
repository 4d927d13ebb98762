//! A netlist as VHDL that is legal from VHDL-93 on: one assignment for each gate, and one clocked
//! process.

pub mod testbench;

use super::hdl::{HdlPort, Interface};
use super::names::Dialect;
use crate::netlist::{Gate, Init, Logic, Netlist, NodeId};
use rustc_hash::FxHashSet;
use std::fmt::Write;
use std::sync::LazyLock;

const CONTEXT: &str = "library ieee;\nuse ieee.std_logic_1164.all;\n";

/// The reserved words up to VHDL-2019, and the names that our own text relies on.
const RESERVED: &str = "\
    abs access after alias all and architecture array assert assume assume_guarantee attribute \
    begin block body buffer bus case component configuration constant context cover default \
    disconnect downto else elsif end entity exit fairness file for force function generate \
    generic group guarded if impure in inertial inherit inout is label library linkage literal \
    loop map mod nand new next nor not null of on open or others out package parameter port \
    postponed private procedure process property protected pure range record register reject \
    release rem report restrict restrict_guarantee return rol ror select sequence severity \
    shared signal sla sll sra srl strong subtype then to transport type unaffected units until \
    use variable view vmode vprop vunit wait when while with xnor xor ieee std work std_logic \
    std_logic_vector rising_edge";

pub(super) const VHDL: Dialect = Dialect { legalise, ignores_case: true };

fn legalise(name: &str) -> String {
    const LONGEST: usize = 500;
    static SET: LazyLock<FxHashSet<&str>> = LazyLock::new(|| RESERVED.split(' ').collect());
    let words = name
        .split(|character: char| !character.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    let mut legal = words.collect::<Vec<_>>().join("_");
    legal.truncate(legal[..legal.len().min(LONGEST)].trim_end_matches('_').len());
    if !legal.starts_with(|first: char| first.is_ascii_alphabetic()) {
        legal.insert(0, 'n');
    }
    if SET.contains(&*legal.to_ascii_lowercase()) { legal + "_0" } else { legal }
}

fn bits_of(port: &HdlPort) -> Vec<String> {
    port.bits(port.name.clone(), |index| format!("{}({index})", port.name))
}

fn declaration(mode: &str, port: &HdlPort) -> String {
    let subtype = match port.ends() {
        None => "std_logic".to_owned(),
        Some((left, right)) => {
            format!(
                "std_logic_vector({left} {} {right})",
                if left < right { "to" } else { "downto" }
            )
        }
    };
    format!("    {} : {mode} {subtype}", port.name)
}

fn function(gate: Gate, operands: &[&str]) -> String {
    let operator = gate.controlling().map_or(" xor ", |one| if one { " or " } else { " and " });
    match operands {
        [] => format!("'{}'", gate.evaluate([]).symbol()),
        [only] if gate.inverts() => format!("not {only}"),
        [left, right] => format!("{left} {} {right}", gate.keyword()),
        _ if gate.inverts() => format!("not ({})", operands.join(operator)),
        _ => operands.join(operator),
    }
}

pub fn write(netlist: &Netlist, clock: &str) -> String {
    let Interface { module, clock, inputs, outputs, mut namer } =
        Interface::new(netlist, clock, VHDL);
    let mut ports: Vec<String> =
        clock.iter().map(|clock| format!("    {clock} : in std_logic")).collect();
    ports.extend(inputs.iter().map(|port| declaration("in", port)));
    ports.extend(outputs.iter().map(|port| declaration("out", port)));
    let ports = if ports.is_empty() {
        String::new()
    } else {
        format!("  port (\n{}\n  );\n", ports.join(";\n"))
    };
    let mut text = format!(
        "{CONTEXT}\nentity {module} is\n{ports}end entity;\n\narchitecture gates of {module} is\n"
    );

    let mut nets: Vec<String> = inputs.iter().flat_map(bits_of).collect();
    let initial =
        netlist.initial_state(Init::Declared).into_iter().chain(std::iter::repeat(Logic::X));
    for (node, initial) in netlist.flops().chain(netlist.logic()).zip(initial) {
        let name = namer.claim(netlist.node_name(node));
        let initial =
            initial.known().map_or_else(String::new, |one| format!(" := '{}'", u8::from(one)));
        let _ = writeln!(text, "  signal {name} : std_logic{initial};");
        nets.push(name);
    }
    text += "begin\n";
    let net = |node: NodeId| nets[node.index()].as_str();
    for node in netlist.logic() {
        let operands: Vec<&str> = netlist.fanins(node).iter().map(|&fanin| net(fanin)).collect();
        let _ = writeln!(text, "  {} <= {};", net(node), function(netlist.gate(node), &operands));
    }
    for (bit, &driver) in outputs.iter().flat_map(bits_of).zip(netlist.outputs()) {
        let _ = writeln!(text, "  {bit} <= {};", net(driver));
    }
    if let Some(clock) = clock {
        let _ = writeln!(text, "\n  process ({clock})\n  begin\n    if rising_edge({clock}) then");
        netlist.flops().for_each(|flop| {
            _ = writeln!(text, "      {} <= {};", net(flop), net(netlist.next_state(flop)))
        });
        text += "    end if;\n  end process;\n";
    }
    text + "end architecture;\n"
}
