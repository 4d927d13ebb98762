//! Seeded circuits, with a simulator that shares nothing with the engine.

use crate::support::{self, Random};
use faultlab::api::Design;

pub const INPUTS: usize = 5;

pub struct Circuit {
    /// Each gate's kind and the nets that it reads. The inputs are the first nets.
    pub gates: Vec<(&'static str, Vec<usize>)>,
}

impl Circuit {
    pub fn random(seed: u64) -> Self {
        let mut random = Random(seed);
        let gate = |net: usize| {
            let kind = random.pick(&["AND", "NAND", "OR", "NOR", "XOR", "NOT"]);
            let pins = if kind == "NOT" { 1 } else { 2 + random.below(4) / 3 };
            (kind, (0..pins).map(|_| random.below(net)).collect())
        };
        Self { gates: (INPUTS..INPUTS + 11).map(gate).collect() }
    }

    pub fn nets(&self) -> usize {
        INPUTS + self.gates.len()
    }

    /// The last three nets are the outputs.
    pub fn outputs(&self) -> std::ops::Range<usize> {
        self.nets() - 3..self.nets()
    }

    pub fn design(&self) -> Design {
        let mut text: String = (0..INPUTS).map(|net| format!("INPUT(n{net})\n")).collect();
        text.extend(self.outputs().map(|net| format!("OUTPUT(n{net})\n")));
        for ((kind, pins), net) in self.gates.iter().zip(INPUTS..) {
            let pins: Vec<String> = pins.iter().map(|pin| format!("n{pin}")).collect();
            text += &format!("n{net} = {kind}({})\n", pins.join(", "));
        }
        support::load_text("random.bench", &text)
    }

    /// Every net's value for the inputs in the bits of `row`, with some nets forced.
    pub fn values(&self, row: usize, forced: &[(usize, bool)]) -> Vec<bool> {
        let mut values: Vec<bool> = Vec::new();
        for net in 0..self.nets() {
            let driven = net.checked_sub(INPUTS).map_or(row >> net & 1 == 1, |gate| {
                let (kind, pins) = &self.gates[gate];
                let ones = pins.iter().filter(|&&pin| values[pin]).count();
                match *kind {
                    "AND" => ones == pins.len(),
                    "NAND" => ones != pins.len(),
                    "OR" => ones > 0,
                    "XOR" => ones % 2 == 1,
                    _ => ones == 0,
                }
            });
            values.push(forced.iter().find(|it| it.0 == net).map_or(driven, |it| it.1));
        }
        values
    }

    pub fn response(&self, row: usize, forced: &[(usize, bool)]) -> Vec<bool> {
        self.values(row, forced)[self.outputs()].to_vec()
    }

    pub fn depends(&self, net: usize, on: usize) -> bool {
        net == on
            || net >= INPUTS && self.gates[net - INPUTS].1.iter().any(|&it| self.depends(it, on))
    }
}

/// The inputs of each row of a table that the engine wrote, as the bits of a number.
pub fn rows(table: &str) -> Vec<usize> {
    let bits = |line: &str| {
        let cells = line.split_whitespace().take(INPUTS).enumerate();
        cells.map(|(input, cell)| usize::from(cell == "1") << input).sum()
    };
    table.lines().filter(|line| !line.starts_with('#')).skip(1).map(bits).collect()
}
