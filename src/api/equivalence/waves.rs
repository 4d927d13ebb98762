//! The end of a counterexample, for drawing.

use crate::equivalence::Counterexample;
use crate::netlist::{Netlist, Port, Vectors};
use serde::Serialize;
use tsify::Tsify;

const MOST_ROWS: usize = 64;
const MOST_INPUTS: usize = 64;
const MOST_OUTPUTS: usize = 32;

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct DifferenceWaves {
    /// The rows before those that are shown.
    skipped: usize,
    rows: usize,
    inputs: Vec<PortWave>,
    /// As the first design gives them, and as the second does. Those that differ come first.
    outputs: Vec<[PortWave; 2]>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
struct PortWave {
    name: String,
    signed: bool,
    /// The bits of each row.
    values: Vec<String>,
}

pub(super) fn bits(vectors: &Vectors, row: usize, port: &Port) -> String {
    port.bits.clone().map(|bit| vectors.get(row, bit).symbol()).collect()
}

impl DifferenceWaves {
    /// `netlist` is the first design's.
    pub(in crate::api) fn new(netlist: &Netlist, found: &Counterexample) -> Self {
        let rows = found.stimuli.len().saturating_sub(MOST_ROWS)..found.stimuli.len();
        let wave = |vectors: &Vectors, port: &Port| PortWave {
            name: port.name.clone(),
            signed: port.signed,
            values: rows.clone().map(|row| bits(vectors, row, port)).collect(),
        };
        let inputs = netlist.input_ports().iter().take(MOST_INPUTS);
        let mut outputs: Vec<&Port> = netlist.output_ports().iter().collect();
        outputs.sort_by_cached_key(|port| {
            let [ours, theirs] = found.outputs.each_ref().map(|it| bits(it, rows.end - 1, port));
            (!port.bits.contains(&found.bit), ours == theirs)
        });
        let both = |port: &Port| found.outputs.each_ref().map(|vectors| wave(vectors, port));
        Self {
            skipped: rows.start,
            rows: rows.len(),
            inputs: inputs.map(|port| wave(&found.stimuli, port)).collect(),
            outputs: outputs.into_iter().take(MOST_OUTPUTS).map(both).collect(),
        }
    }
}
