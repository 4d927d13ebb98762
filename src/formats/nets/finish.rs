//! From named nets to a netlist: every net that is read has a driver, and the clock becomes
//! implicit.

use super::{Cell, Circuit, Entry, MOST_NETS, Net, NetPort, Nets};
use crate::formats::text::{quoted, suggestion};
use crate::netlist::{Builder, Gate, Netlist, NodeId};
use crate::source::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

impl Nets<'_> {
    pub fn finish(mut self, name: &str, diagnostics: &mut Vec<Diagnostic>) -> Option<Circuit> {
        if self.errors == 0 && self.is_hopeless() {
            let message = format!(
                "the netlist has more than {MOST_NETS} nets, or more than {} pins",
                4 * MOST_NETS
            );
            self.report(
                Diagnostic::error("too-large", message).help("test its blocks one at a time"),
            );
        }
        if self.errors == 0 {
            (0..self.entries.len() as u32).for_each(|net| _ = self.shorten(Net(net)));
            self.check_drivers();
        }
        if self.errors == 0
            && self.outputs.is_empty()
            && self.cells.iter().all(|cell| cell.gate != Gate::Flop)
        {
            let error = Diagnostic::error(
                "no-outputs",
                "the netlist has no outputs, so nothing in it can be tested",
            );
            let end = self.cells.last().map(|cell| cell.origin);
            self.report(
                error.at(end).help("declare its outputs, and check that the file is complete"),
            );
        }
        diagnostics.append(&mut self.diagnostics);
        if self.errors > 0 {
            return None;
        }
        let mut dropped = vec![false; self.cells.len()];
        let circuit = self.take_clock(&mut dropped).and_then(|clock| {
            self.drop_unread_supplies(&mut dropped);
            self.add_pin_buffers();
            dropped.resize(self.cells.len(), false);
            Ok(Circuit { netlist: self.build(name, &dropped)?, clock })
        });
        circuit.map_err(|error| diagnostics.push(error)).ok()
    }

    /// A net that is read must be driven, if need be by the one net that differs from it in letter
    /// case alone.
    fn check_drivers(&mut self) {
        let read = self.pins.iter().chain(self.outputs.iter().flat_map(|port| &port.bits));
        let read = read.chain(self.clocks.iter().map(|(clock, _)| clock));
        let mut undriven: Vec<Net> =
            read.filter(|&&net| self.cell(net).is_none()).map(|&n| self.resolve(n)).collect();
        if undriven.is_empty() {
            return;
        }
        undriven.sort_unstable_by_key(|net| net.0);
        undriven.dedup();
        let driven: Vec<Net> = self.cells.iter().map(|cell| cell.net).collect();
        let mut folded: FxHashMap<String, Option<Net>> = FxHashMap::default();
        for &net in driven.iter().filter(|net| !self.entries[net.0 as usize].is_helper) {
            folded
                .entry(self.name(net).to_lowercase())
                .and_modify(|only| *only = None)
                .or_insert(Some(net));
        }
        for net in undriven {
            let (name, at) = (self.name(net).to_owned(), self.entries[net.0 as usize].first_use);
            if let Some(&Some(driver)) = folded.get(&name.to_lowercase()) {
                let message =
                    format!("{} is taken to be {}", quoted(&name), quoted(self.name(driver)));
                self.report(
                    Diagnostic::warning("letter-case", message)
                        .at(at)
                        .help("spell a net alike everywhere"),
                );
                self.alias(net, driver, at);
            } else if !self.is_hopeless() {
                let near =
                    suggestion(&name, driven.iter().take(100_000).map(|&net| self.name(net)));
                let message = format!(
                    "the net {} is undriven: it is read, but nothing gives it a value",
                    quoted(&name)
                );
                let help = format!("declare it as an input, or add the gate that drives it{near}");
                self.report(Diagnostic::error("undriven-net", message).at(at).help(help));
            }
        }
    }

    /// For each cell, the cell that it repeats through any buffers.
    fn buffer_sources(&self) -> Vec<usize> {
        let step = |(index, cell): (usize, &Cell)| match cell.gate {
            Gate::Buf => self.cell(self.fanins(cell)[0]).unwrap_or(index),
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

    /// Takes the one clock and its buffers out of the netlist.
    fn take_clock(&self, dropped: &mut [bool]) -> Result<Option<String>, Diagnostic> {
        let Some(&(first, _)) = self.clocks.first() else { return Ok(None) };
        let sources = self.buffer_sources();
        let source_of = |net| sources[self.cell(net).expect("every clock is driven")];
        let clock = source_of(first);
        for &(net, origin) in &self.clocks {
            let source = &self.cells[source_of(net)];
            if source.gate != Gate::Input {
                return Err(clock_error(
                    self.name(source.net),
                    "is a clock, but not an input",
                    origin,
                ));
            } else if source_of(net) != clock {
                return Err(clock_error(self.name(source.net), "is a second clock", origin));
            }
        }
        dropped.iter_mut().zip(&sources).for_each(|(dropped, &source)| *dropped = source == clock);
        let (name, origin) = (self.name(self.cells[clock].net), self.cells[clock].origin);
        if self
            .read_cells(dropped)
            .iter()
            .zip(dropped)
            .any(|(&is_read, dropped)| is_read && *dropped)
        {
            return Err(clock_error(name, "is both a clock and data", origin));
        }
        if self
            .inputs
            .iter()
            .any(|port| port.bits.len() > 1 && port.bits.contains(&self.cells[clock].net))
        {
            return Err(clock_error(name, "is a clock within a bus", origin));
        }
        Ok(Some(name.to_owned()))
    }

    fn read_cells(&self, dropped: &[bool]) -> Vec<bool> {
        let mut is_read = vec![false; self.cells.len()];
        let readers = self.cells.iter().zip(dropped).filter(|(_, dropped)| !**dropped);
        let read = readers.flat_map(|(cell, _)| self.fanins(cell));
        for cell in read
            .chain(self.outputs.iter().flat_map(|port| &port.bits))
            .filter_map(|&net| self.cell(net))
        {
            is_read[cell] = true;
        }
        is_read
    }

    /// Unread constants are not lines of the circuit, nor are the supply pins beside the clock in
    /// ISCAS Verilog.
    fn drop_unread_supplies(&self, dropped: &mut [bool]) {
        let is_pin =
            |cell: &Cell| cell.gate == Gate::Input && matches!(self.name(cell.net), "GND" | "VDD");
        let is_supply =
            |cell: &Cell| cell.gate.is_constant() || !self.clocks.is_empty() && is_pin(cell);
        if self.cells.iter().any(is_supply) {
            let is_read = self.read_cells(dropped);
            (0..dropped.len())
                .for_each(|cell| dropped[cell] |= !is_read[cell] && is_supply(&self.cells[cell]));
        }
    }

    fn build(&self, name: &str, dropped: &[bool]) -> Result<Netlist, Diagnostic> {
        let mut nodes = Vec::with_capacity(dropped.len());
        dropped.iter().fold(0, |next, &dropped| {
            nodes.push((!dropped).then_some(NodeId(next)));
            next + u32::from(!dropped)
        });
        let node = |net: &Net| nodes[self.cell(*net)?];
        let (mut builder, mut fanins) = (Builder::new(name), Vec::new());
        let mut helpers: FxHashMap<&str, usize> = FxHashMap::default();
        for (cell, _) in self.cells.iter().zip(dropped).filter(|(_, dropped)| !**dropped) {
            let Entry { name, is_helper, .. } = &self.entries[cell.net.0 as usize];
            let mut unique = Cow::Borrowed(&**name);
            while *is_helper && self.find(&unique).is_some() {
                unique = format!(
                    "{name}~{}",
                    helpers.entry(name).and_modify(|count| *count += 1).or_insert(1)
                )
                .into();
            }
            fanins.clear();
            fanins.extend(self.fanins(cell).iter().filter_map(node));
            let added = builder.add(cell.gate, &fanins, unique, Some(cell.origin));
            builder.set_initial(added, cell.initial);
        }
        let bits = |port: &NetPort| port.bits.iter().filter_map(node).collect::<Vec<_>>();
        for (port, bits) in
            self.inputs.iter().map(|port| (port, bits(port))).filter(|(_, bits)| !bits.is_empty())
        {
            builder.input_port(&port.name, &bits, port.signed);
        }
        self.outputs
            .iter()
            .for_each(|port| builder.output_port(&port.name, &bits(port), port.signed));
        let (mut netlist, renumbering) = builder.finish()?;
        netlist.scaffolding = self.scaffolding(|cell| Some(renumbering.get(nodes[cell]?)));
        Ok(netlist)
    }
}

fn clock_error(name: &str, cause: &str, origin: Span) -> Diagnostic {
    Diagnostic::error("unsupported-clock", format!("{} {cause}", quoted(name))).at(origin).help(
        "a netlist's flip-flops must share one clock input that feeds nothing else; VHDL has no \
         such limit",
    )
}
