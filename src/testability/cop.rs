//! COP: the probability that a random row sets a net to 1, and that it shows a change of the net.
//! Flip-flops count as scanned.
//!
//! F. Brglez, "On testability analysis of combinational networks", Proc. ISCAS, 1984.

use super::{is_read, side_inputs};
use crate::fault::stuck_at::Lines;
use crate::fault::{Fault, Line};
use crate::netlist::{Gate, NodeId};

pub struct Cop<'a> {
    pub(super) lines: &'a Lines<'a>,
    pub(super) observed: &'a [bool],
    ones: Vec<f64>,
    observability: Vec<f64>,
}

impl<'a> Cop<'a> {
    /// `observed` is for the outputs and then the flip-flops.
    pub fn new(lines: &'a Lines<'a>, observed: &'a [bool]) -> Self {
        let netlist = lines.netlist();
        let (ones, observability) = (vec![0.5; netlist.len()], vec![0.0; netlist.len()]);
        let mut cop = Self { lines, observed, ones, observability };
        for net in netlist.logic() {
            let gate = netlist.gate(net);
            let inputs = netlist.fanins(net).iter().map(|&input| cop.probability(input, true));
            let plain = match gate {
                Gate::Zero => 0.0,
                Gate::One => 1.0,
                Gate::Input | Gate::Flop | Gate::Unknown => 0.5,
                Gate::Buf | Gate::Not | Gate::And | Gate::Nand => inputs.product(),
                Gate::Or | Gate::Nor => any_of(inputs),
                Gate::Xor | Gate::Xnor => inputs.fold(0.0, |a, b| a * (1.0 - b) + b * (1.0 - a)),
            };
            cop.ones[net.index()] = if gate.inverts() { 1.0 - plain } else { plain };
        }
        for net in netlist.nodes().rev() {
            let arms = lines.arms(net).iter().map(|&arm| cop.observability(arm));
            cop.observability[net.index()] = any_of(arms);
        }
        cop
    }

    pub fn probability(&self, net: NodeId, value: bool) -> f64 {
        if value { self.ones[net.index()] } else { 1.0 - self.ones[net.index()] }
    }

    pub fn observability(&self, line: Line) -> f64 {
        let netlist = self.lines.netlist();
        match line {
            Line::Stem(net) => self.observability[net.index()],
            Line::Branch { reader, pin } if line.observation(netlist).is_none() => {
                let controlling = netlist.gate(reader).controlling();
                let passes = |side| controlling.map_or(1.0, |it| self.probability(side, !it));
                let sides: f64 = side_inputs(netlist, reader, pin).map(passes).product();
                self.observability[reader.index()] * sides
            }
            _ => f64::from(is_read(netlist, self.observed, line)),
        }
    }

    /// The estimated share of random rows that detect `fault`.
    pub fn detection(&self, Fault { line, stuck }: Fault) -> f64 {
        self.probability(line.net(self.lines.netlist()), !stuck) * self.observability(line)
    }
}

/// 1 − Π(1 − p), in a form that keeps very small probabilities.
fn any_of(probabilities: impl Iterator<Item = f64>) -> f64 {
    probabilities.fold(0.0, |any, one| any + one * (1.0 - any))
}
