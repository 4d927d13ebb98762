//! Finds the one clock and the gates that carry it, which the netlist leaves implicit.

use super::{Cell, Net, Nets};
use crate::formats::text::quoted;
use crate::netlist::{Gate, Rows};
use crate::source::{Diagnostic, Span};

/// A flip-flop takes its input when `clock` rises.
#[derive(Clone)]
pub(super) struct Clocked {
    pub clock: Net,
    /// Its value after any asynchronous set or reset, which it keeps if the clock stays away.
    pub shown: Net,
    /// The name of the clock pin, if faults on that can be asked for.
    pub pin: Option<String>,
}

impl Nets<'_> {
    /// For each cell, the cell that it repeats through any buffers and inverters.
    fn buffer_sources(&self) -> Vec<usize> {
        let step = |(index, cell): (usize, &Cell)| match cell.gate {
            Gate::Buf | Gate::Not => self.cell(self.fanins(cell)[0]).unwrap_or(index),
            _ => index,
        };
        let mut sources: Vec<usize> = self.cells.iter().enumerate().map(step).collect();
        // Each round at least doubles the distance covered, and a ring of buffers cannot hold it
        // up.
        for _ in 0..=sources.len().max(1).ilog2() {
            (0..sources.len()).for_each(|cell| sources[cell] = sources[sources[cell]]);
        }
        sources
    }

    /// The cells that `start` leads to through `next`, itself included.
    pub(super) fn closure<I: IntoIterator<Item = usize>>(
        &self,
        start: impl IntoIterator<Item = usize>,
        next: impl Fn(usize) -> I,
    ) -> Vec<bool> {
        let (mut reached, mut pending) = (vec![false; self.cells.len()], Vec::from_iter(start));
        while let Some(cell) = pending.pop() {
            if !std::mem::replace(&mut reached[cell], true) {
                pending.extend(next(cell));
            }
        }
        reached
    }

    pub(super) fn drivers(&self, cell: usize) -> impl Iterator<Item = usize> + Clone {
        self.fanins(&self.cells[cell]).iter().filter_map(|&net| self.cell(net))
    }

    /// The input that clocks the flip-flops, if they name one.
    pub(super) fn find_clock(&self) -> Result<Option<usize>, Diagnostic> {
        let Some((&first, clocked)) = self.clocks.first_key_value() else { return Ok(None) };
        let sources = self.buffer_sources();
        let source_of = |net| sources[self.cell(net).expect("every clock is driven")];
        let mut clock = None;
        for (&flop, clocked) in &self.clocks {
            let source = source_of(clocked.clock);
            if self.cells[source].gate == Gate::Input && *clock.get_or_insert(source) != source {
                let name = self.name(self.cells[source].net);
                return Err(clock_error(name, "is a second clock", self.cells[flop].origin));
            }
        }
        if clock.is_some() {
            return Ok(clock);
        }
        // Every flip-flop is behind a gate, where only its name tells a clock from an enable.
        let source = source_of(clocked.clock);
        let cone = self.closure([source], |cell| {
            self.drivers(cell).filter(move |_| self.cells[cell].gate != Gate::Flop)
        });
        let mut inputs: Vec<usize> = (0..cone.len())
            .filter(|&cell| cone[cell] && self.cells[cell].gate == Gate::Input)
            .collect();
        if inputs.len() > 1 {
            inputs.retain(|&cell| {
                let name = self.name(self.cells[cell].net).to_ascii_lowercase();
                (["clk", "clock"].iter().any(|word| name.contains(word)) || name == "ck")
                    && !["en", "gate", "sel"].iter().any(|word| name.contains(word))
            });
        }
        match inputs[..] {
            [only] => Ok(Some(only)),
            _ => Err(self.not_an_input(source, first)),
        }
    }

    fn not_an_input(&self, source: usize, flop: usize) -> Diagnostic {
        let name = self.name(self.cells[source].net);
        clock_error(name, "is a clock, but not an input", self.cells[flop].origin)
    }

    /// For each cell, whether it is `clock` or a gate that follows it.
    pub(super) fn clock_network(&self, clock: usize) -> Result<Vec<bool>, Diagnostic> {
        let gates = (0..self.cells.len()).filter(|&cell| self.cells[cell].gate != Gate::Flop);
        let pins = gates.flat_map(|gate| self.drivers(gate).map(move |net| (net, gate as u32)));
        let readers = Rows::grouped(self.cells.len(), pins);
        let network =
            self.closure([clock], |cell| readers.row(cell).iter().map(|&gate| gate as usize));
        let carries = |net: Net| self.cell(net).is_some_and(|cell| network[cell]);
        if let Some((&flop, clocked)) = self.clocks.iter().find(|(_, it)| !carries(it.clock)) {
            let source = self.cell(clocked.clock).expect("every clock is driven");
            return Err(self.not_an_input(self.buffer_sources()[source], flop));
        }
        let Cell { net, origin, .. } = self.cells[clock];
        let stored = self.cells.iter().filter(|cell| cell.gate == Gate::Flop);
        let outputs = self.outputs.iter().flat_map(|port| &port.bits);
        if stored.map(|cell| &self.fanins(cell)[0]).chain(outputs).any(|&net| carries(net)) {
            Err(clock_error(self.name(net), "is both a clock and data", origin))
        } else if self.inputs.iter().any(|port| port.bits.len() > 1 && port.bits.contains(&net)) {
            Err(clock_error(self.name(net), "is a clock within a bus", origin))
        } else {
            Ok(network)
        }
    }
}

pub(super) fn clock_error(name: &str, cause: &str, origin: Span) -> Diagnostic {
    Diagnostic::error("unsupported-clock", format!("{} {cause}", quoted(name))).at(origin).help(
        "a netlist's flip-flops must share one clock input, which may pass through buffers, \
         inverters and clock gates; VHDL has no such limit",
    )
}
