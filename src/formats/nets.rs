//! What the netlist readers share: nets that are named before they are driven, and the checks on them.
//!
//! A net has one driver: a cell, or another net that it is an alias of. Cells become nodes in the order of the file.

use super::text::{quoted, suggestion};
use crate::netlist::{Builder, Gate, Logic, Netlist, NodeId};
use crate::source::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::ops::Range;

pub const MOST_NETS: usize = 10_000_000;
const MOST_ERRORS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Net(u32);

#[derive(Clone, Copy, PartialEq)]
enum Driver {
    Nothing,
    Cell(u32),
    Alias(Net),
}

struct Entry<'a> {
    name: Cow<'a, str>,
    /// The name is only a proposal, since the file has none for this net.
    is_helper: bool,
    first_use: Span,
    driver: Driver,
}

struct Cell {
    gate: Gate,
    initial: Logic,
    net: Net,
    pins: Range<u32>,
    origin: Span,
}

pub struct NetPort {
    pub name: String,
    pub bits: Vec<Net>,
    pub signed: bool,
}

impl NetPort {
    pub fn scalar(name: &str, net: Net) -> Self {
        Self { name: name.to_owned(), bits: vec![net], signed: false }
    }
}

/// A netlist as a file gave it.
pub struct Circuit {
    pub netlist: Netlist,
    /// The input that clocked the flip-flops, if the file named one.
    pub clock: Option<String>,
}

#[derive(Default)]
pub struct Nets<'a> {
    by_name: FxHashMap<Cow<'a, str>, Net>,
    entries: Vec<Entry<'a>>,
    cells: Vec<Cell>,
    pins: Vec<Net>,
    clocks: Vec<(Net, Span)>,
    pub inputs: Vec<NetPort>,
    pub outputs: Vec<NetPort>,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
}

impl<'a> Nets<'a> {
    pub fn with_capacity(nets: usize) -> Self {
        let by_name = FxHashMap::with_capacity_and_hasher(nets, Default::default());
        Self { by_name, entries: Vec::with_capacity(nets), cells: Vec::with_capacity(nets), ..Self::default() }
    }

    pub fn named(&mut self, name: impl Into<Cow<'a, str>>, at: Span) -> Net {
        *self.by_name.entry(name.into()).or_insert_with_key(|name| {
            self.entries.push(Entry { name: name.clone(), is_helper: false, first_use: at, driver: Driver::Nothing });
            Net(self.entries.len() as u32 - 1)
        })
    }

    pub fn name(&self, net: Net) -> &str {
        &self.entries[net.0 as usize].name
    }

    /// A gate that is part of the function of `owner`, and is named after it.
    pub fn helper(&mut self, owner: Net, gate: Gate, fanins: &[Net], origin: Span) -> Net {
        let name = self.entries[owner.0 as usize].name.clone();
        self.entries.push(Entry { name, is_helper: true, first_use: origin, driver: Driver::Nothing });
        let net = Net(self.entries.len() as u32 - 1);
        self.drive(net, gate, fanins, origin);
        net
    }

    pub fn drive(&mut self, net: Net, gate: Gate, fanins: &[Net], origin: Span) {
        self.claim(net, Driver::Cell(self.cells.len() as u32), origin);
        let start = self.pins.len() as u32;
        self.pins.extend_from_slice(fanins);
        self.cells.push(Cell { gate, initial: Logic::X, net, pins: start..self.pins.len() as u32, origin });
    }

    pub fn flop(&mut self, net: Net, data: Net, clock: Option<Net>, initial: Logic, origin: Span) {
        self.drive(net, Gate::Flop, &[data], origin);
        self.cells.last_mut().expect("a cell was just added").initial = initial;
        self.clocks.extend(clock.map(|clock| (clock, origin)));
    }

    /// Makes `net` another name for `driver`, with no gate between them.
    pub fn alias(&mut self, net: Net, driver: Net, origin: Span) {
        if self.resolve(driver) != net {
            self.claim(net, Driver::Alias(self.resolve(driver)), origin);
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error());
        if self.diagnostics.len() < MOST_ERRORS || diagnostic.is_error() && self.errors <= MOST_ERRORS {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Whether reading on is pointless: there are errors enough, or too many nets.
    pub fn is_hopeless(&self) -> bool {
        self.errors >= MOST_ERRORS || self.entries.len() > MOST_NETS || self.pins.len() > 4 * MOST_NETS
    }

    fn claim(&mut self, net: Net, driver: Driver, origin: Span) {
        let first = match self.entries[net.0 as usize].driver {
            Driver::Nothing => return self.entries[net.0 as usize].driver = driver,
            Driver::Cell(cell) if self.cells[cell as usize].gate == Gate::Input => "it is already an input",
            _ => "it already has a driver",
        };
        let message = format!("the net {} is driven twice: {first}", quoted(self.name(net)));
        self.report(Diagnostic::error("driven-twice", message).at(origin).help("rename or remove one of its drivers"));
    }

    fn resolve(&self, mut net: Net) -> Net {
        while let Driver::Alias(driver) = self.entries[net.0 as usize].driver {
            net = driver;
        }
        net
    }

    fn cell(&self, net: Net) -> Option<usize> {
        match self.entries[self.resolve(net).0 as usize].driver {
            Driver::Cell(cell) => Some(cell as usize),
            _ => None,
        }
    }

    fn fanins(&self, cell: &Cell) -> &[Net] {
        &self.pins[cell.pins.start as usize..cell.pins.end as usize]
    }

    pub fn finish(mut self, name: &str, diagnostics: &mut Vec<Diagnostic>) -> Option<Circuit> {
        if self.errors == 0 && self.is_hopeless() {
            let message = format!("the netlist has more than {MOST_NETS} nets, or more than {} pins", 4 * MOST_NETS);
            self.report(Diagnostic::error("too-large", message).help("test its blocks one at a time"));
        }
        if self.errors == 0 {
            self.check_drivers();
        }
        let mut dropped = vec![false; self.cells.len()];
        let clock = if self.errors == 0 { self.take_clock(&mut dropped) } else { None };
        if self.errors == 0 && self.outputs.is_empty() && self.cells.iter().all(|cell| cell.gate != Gate::Flop) {
            let error = Diagnostic::error("no-outputs", "the netlist has no outputs, so nothing in it can be tested");
            let end = self.cells.last().map(|cell| cell.origin);
            self.report(error.at(end).help("declare its outputs, and check that the file is complete"));
        }
        diagnostics.append(&mut self.diagnostics);
        if self.errors > 0 {
            return None;
        }
        let netlist = self.build(name, &dropped).map_err(|error| diagnostics.push(error)).ok()?;
        Some(Circuit { netlist, clock })
    }

    /// A net that is read must be driven, if need be by the one net that differs from it in letter case alone.
    fn check_drivers(&mut self) {
        let read = self.pins.iter().chain(self.outputs.iter().flat_map(|port| &port.bits));
        let read = read.chain(self.clocks.iter().map(|(clock, _)| clock));
        let mut undriven: Vec<Net> = read.filter(|&&net| self.cell(net).is_none()).map(|&n| self.resolve(n)).collect();
        if undriven.is_empty() {
            return;
        }
        undriven.sort_unstable_by_key(|net| net.0);
        undriven.dedup();
        let driven: Vec<Net> = self.cells.iter().map(|cell| cell.net).collect();
        let mut folded: FxHashMap<String, Option<Net>> = FxHashMap::default();
        for &net in driven.iter().filter(|net| !self.entries[net.0 as usize].is_helper) {
            folded.entry(self.name(net).to_lowercase()).and_modify(|only| *only = None).or_insert(Some(net));
        }
        for net in undriven {
            let (name, at) = (self.name(net).to_owned(), self.entries[net.0 as usize].first_use);
            if let Some(&Some(driver)) = folded.get(&name.to_lowercase()) {
                let message = format!("{} is taken to be {}", quoted(&name), quoted(self.name(driver)));
                self.report(Diagnostic::warning("letter-case", message).at(at).help("spell a net alike everywhere"));
                self.alias(net, driver, at);
            } else if !self.is_hopeless() {
                let near = suggestion(&name, driven.iter().take(100_000).map(|&net| self.name(net)));
                let message =
                    format!("the net {} is undriven: it is read, but nothing gives it a value", quoted(&name));
                let help = format!("declare it as an input, or add the gate that drives it{near}");
                self.report(Diagnostic::error("undriven-net", message).at(at).help(help));
            }
        }
    }

    /// Takes the one clock and its buffers out of the netlist, and with them the unread supply pins of ISCAS Verilog.
    fn take_clock(&mut self, dropped: &mut [bool]) -> Option<String> {
        let mut clock = None;
        for (net, origin) in std::mem::take(&mut self.clocks) {
            let mut cell = self.cell(net)?;
            while !std::mem::replace(&mut dropped[cell], true) && self.cells[cell].gate == Gate::Buf {
                cell = self.cell(self.fanins(&self.cells[cell])[0])?;
            }
            let Cell { gate, net: source, .. } = self.cells[cell];
            if gate == Gate::Buf && clock.is_some() || gate == Gate::Input && *clock.get_or_insert(source) == source {
                continue;
            }
            let cause = if gate == Gate::Input { "is a second clock" } else { "is a clock, but not an input" };
            self.report(clock_error(self.name(source), cause, origin));
            return None;
        }
        let clock = clock?;
        let mut is_read = vec![false; self.cells.len()];
        let readers = self.cells.iter().zip(&*dropped).filter(|(_, dropped)| !**dropped);
        let read = readers.flat_map(|(cell, _)| self.fanins(cell));
        for cell in read.chain(self.outputs.iter().flat_map(|port| &port.bits)).filter_map(|&net| self.cell(net)) {
            is_read[cell] = true;
        }
        if let Some(cell) = (0..self.cells.len()).find(|&cell| dropped[cell] && is_read[cell]) {
            let Cell { net, origin, .. } = self.cells[cell];
            self.report(clock_error(self.name(net), "is both a clock and data", origin));
            return None;
        }
        for (index, cell) in self.cells.iter().enumerate().filter(|(_, cell)| cell.gate == Gate::Input) {
            dropped[index] |= !is_read[index] && matches!(self.name(cell.net), "GND" | "VDD");
        }
        Some(self.name(clock).to_owned())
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
            while *is_helper && self.by_name.contains_key(&unique) {
                unique = format!("{name}~{}", helpers.entry(name).and_modify(|count| *count += 1).or_insert(1)).into();
            }
            fanins.clear();
            fanins.extend(self.fanins(cell).iter().filter_map(node));
            let added = builder.add(cell.gate, &fanins, unique, Some(cell.origin));
            builder.set_initial(added, cell.initial);
        }
        let bits = |port: &NetPort| port.bits.iter().filter_map(node).collect::<Vec<_>>();
        for (port, bits) in self.inputs.iter().map(|port| (port, bits(port))).filter(|(_, bits)| !bits.is_empty()) {
            builder.input_port(&port.name, &bits, port.signed);
        }
        self.outputs.iter().for_each(|port| builder.output_port(&port.name, &bits(port), port.signed));
        Ok(builder.finish()?.0)
    }
}

fn clock_error(name: &str, cause: &str, origin: Span) -> Diagnostic {
    Diagnostic::error("unsupported-clock", format!("{} {cause}", quoted(name)))
        .at(origin)
        .help("a netlist's flip-flops must share one clock input that feeds nothing else; VHDL has no such limit")
}
