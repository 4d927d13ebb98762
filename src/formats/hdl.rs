//! What the VHDL and Verilog writers share: the names of a netlist's module and ports, on which a
//! netlist and its testbench must agree.

use super::names::{Dialect, Namer, output_bit_names};
use crate::netlist::{Netlist, Port};

pub struct HdlPort<'a> {
    pub name: String,
    pub port: &'a Port,
    /// The index of each bit, leftmost first, unless the port is a single bit.
    pub indices: Option<Vec<usize>>,
}

pub struct Interface<'a> {
    pub module: String,
    /// Nothing if there are no flip-flops.
    pub clock: Option<String>,
    pub inputs: Vec<HdlPort<'a>>,
    pub outputs: Vec<HdlPort<'a>>,
    /// With the names above taken.
    pub namer: Namer,
}

impl<'a> Interface<'a> {
    pub fn new(netlist: &'a Netlist, clock: &str, dialect: Dialect) -> Self {
        let mut namer = Namer::new(dialect);
        let mut name_ports = |ports: &'a [Port], bit_names: Vec<String>| -> Vec<HdlPort<'a>> {
            let named = |port: &'a Port| HdlPort {
                name: namer.claim(&port.name),
                port,
                indices: indices(&port.name, &bit_names[port.bits.clone()]),
            };
            ports.iter().filter(|port| !port.bits.is_empty()).map(named).collect()
        };
        let input_names =
            netlist.inputs().map(|input| netlist.node_name(input).to_owned()).collect();
        let inputs = name_ports(netlist.input_ports(), input_names);
        let outputs = name_ports(netlist.output_ports(), output_bit_names(netlist));
        let clock = (netlist.flops().len() > 0).then(|| namer.claim(clock));
        Self { module: (dialect.legalise)(&netlist.name), clock, inputs, outputs, namer }
    }
}

/// The user's own indices if they are a run of natural numbers, and otherwise down to 0.
pub fn indices(port: &str, bit_names: &[String]) -> Option<Vec<usize>> {
    let index =
        |name: &String| name.strip_prefix(port)?.strip_prefix('[')?.strip_suffix(']')?.parse().ok();
    let own: Option<Vec<usize>> = bit_names.iter().map(index).collect();
    let is_run = |own: &Vec<usize>| {
        own.is_sorted_by(|a, b| a + 1 == *b) || own.is_sorted_by(|a, b| *a == b + 1)
    };
    own.filter(is_run)
        .or_else(|| (bit_names.len() > 1).then(|| (0..bit_names.len()).rev().collect()))
}

impl HdlPort<'_> {
    /// The leftmost and the rightmost index.
    pub fn ends(&self) -> Option<(usize, usize)> {
        self.indices.as_ref().map(|indices| (indices[0], indices[indices.len() - 1]))
    }

    /// An expression for each bit, leftmost first. `element` makes one from an index.
    pub fn bits(&self, whole: String, element: impl Fn(usize) -> String) -> Vec<String> {
        self.indices
            .as_ref()
            .map_or_else(|| vec![whole], |indices| indices.iter().copied().map(element).collect())
    }
}

/// Only printable ASCII, which every tool takes in a string or a comment.
pub fn printable(name: &str) -> String {
    name.replace(|character: char| !character.is_ascii_graphic(), "_")
}
