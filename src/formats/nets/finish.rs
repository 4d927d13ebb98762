//! From named nets to a netlist: every net that is read has a driver, and the clock becomes
//! implicit.

use super::{Cell, Circuit, Entry, Net, NetPort, Nets, supply_level, too_large};
use crate::formats::text::{quoted, suggestion};
use crate::netlist::{Builder, Gate, Netlist, NodeId};
use crate::source::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

impl Nets<'_> {
    pub fn finish(mut self, name: &str, diagnostics: &mut Vec<Diagnostic>) -> Option<Circuit> {
        self.resolve_buses();
        if self.errors == 0 && self.is_hopeless() {
            self.report(too_large());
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
        self.circuit(name).map_err(|error| diagnostics.push(error)).ok()
    }

    fn circuit(mut self, name: &str) -> Result<Circuit, Diagnostic> {
        self.add_pin_buffers();
        self.mark_scaffolding();
        let clock = self.find_clock()?;
        let mut dropped = match clock {
            Some(clock) => self.clock_network(clock)?,
            None => vec![false; self.cells.len()],
        };
        if clock.is_some() || !self.latches.is_empty() {
            self.unroll_phases(clock, &dropped)?;
            dropped.resize(self.cells.len(), false);
        }
        self.drop_unread_supplies(&mut dropped);
        let clock = clock.map(|clock| self.name(self.cells[clock].net).to_owned());
        Ok(Circuit { netlist: self.build(name, &dropped)?, clock })
    }

    /// A net that is read must be driven, if need be by the one net that differs from it in letter
    /// case alone.
    fn check_drivers(&mut self) {
        let read = self.read_nets().filter(|&&net| self.cell(net).is_none());
        let mut undriven: Vec<Net> = read.map(|&net| self.resolve(net)).collect();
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
        undriven.retain(|&net| {
            let (name, at) = (self.name(net).to_owned(), self.entries[net.0 as usize].first_use);
            let Some(&Some(driver)) = folded.get(&name.to_lowercase()) else { return true };
            let message = format!("{} is taken to be {}", quoted(&name), quoted(self.name(driver)));
            let warning = Diagnostic::warning("letter-case", message);
            self.report(warning.at(at).help("spell a net alike everywhere"));
            self.alias(net, driver, at);
            false
        });
        let needed = self.needed_nets();
        for net in undriven {
            let (name, at) = (self.name(net).to_owned(), self.entries[net.0 as usize].first_use);
            if !needed.contains(&net) {
                let message =
                    format!("the net {} is undriven, and reaches no output", quoted(&name));
                let warning = Diagnostic::warning("undriven-net", message);
                self.report(
                    warning.at(at).help("it is taken as X; drive it, or remove its readers"),
                );
                self.drive(net, Gate::Unknown, &[], at);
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

    /// The undriven nets that reach an output or a clock pin. Without outputs, the flip-flops are
    /// all that a test sees.
    fn needed_nets(&self) -> FxHashSet<Net> {
        let outputs = self.outputs.iter().flat_map(|port| &port.bits);
        let flops = self.cells.iter().filter(|it| self.outputs.is_empty() && it.gate == Gate::Flop);
        let roots = outputs.chain(self.clocks.values().map(|it| &it.clock));
        let roots = roots.chain(flops.map(|flop| &flop.net));
        let live =
            self.closure(roots.clone().filter_map(|&net| self.cell(net)), |it| self.drivers(it));
        let cells = self.cells.iter().zip(live).filter(|(_, is_live)| *is_live);
        let read = cells.flat_map(|(cell, _)| self.fanins(cell)).chain(roots);
        read.filter(|&&net| self.cell(net).is_none()).map(|&net| self.resolve(net)).collect()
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

    /// Unread constants are not lines of the circuit, nor are supply pins: those on the power pins
    /// of cells, and those beside the clock in ISCAS Verilog.
    fn drop_unread_supplies(&mut self, dropped: &mut [bool]) {
        let supplies: FxHashSet<Net> = self.supplies.iter().map(|&net| self.resolve(net)).collect();
        let is_mapped = !self.scaffolding.cells.instances.is_empty();
        let is_pin = |cell: &Cell| {
            let name = self.name(cell.net);
            supplies.contains(&cell.net)
                || is_mapped && supply_level(name).is_some()
                || !self.clocks.is_empty() && matches!(name, "GND" | "VDD")
        };
        let is_supply = |&index: &usize| match &self.cells[index] {
            cell if cell.gate == Gate::Input => is_pin(cell),
            cell if cell.gate.is_constant() => {
                !self.scaffolding.cells.owners.contains_key(&NodeId(index as u32))
            }
            _ => false,
        };
        let found: Vec<usize> = (0..self.cells.len()).filter(is_supply).collect();
        let is_read = if found.is_empty() { Vec::new() } else { self.read_cells(dropped) };
        for cell in found.into_iter().filter(|&cell| !is_read[cell]) {
            dropped[cell] = true;
            let Cell { gate, net, .. } = self.cells[cell];
            if let (Gate::Input, Some(level)) = (gate, supply_level(self.name(net))) {
                self.scaffolding.supplies.push((self.name(net).to_owned(), level));
            }
        }
    }

    fn build(mut self, name: &str, dropped: &[bool]) -> Result<Netlist, Diagnostic> {
        let scaffolding = std::mem::take(&mut self.scaffolding);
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
        netlist.scaffolding =
            scaffolding.renumbered(|cell| Some(renumbering.get(nodes[cell.index()]?)));
        Ok(netlist)
    }
}
