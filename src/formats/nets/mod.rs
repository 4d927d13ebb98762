//! What the netlist readers share: nets that are named before they are driven, and the checks on
//! them.
//!
//! A net has one driver: a cell, or another net that it is an alias of. Cells become nodes in the
//! order of the file.

mod buses;
mod clock;
mod finish;
mod index;
mod model;
mod parts;
mod phases;

pub use model::{Model, ModelPort, PinKind, supply_level};
pub use parts::Part;

use super::text::quoted;
use crate::netlist::{Gate, Logic, Netlist, Scaffolding};
use crate::source::{Diagnostic, Span};
use buses::Buses;
use clock::Clocked;
use index::Index;
use parts::Parts;
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

pub const MOST_NETS: usize = 4_000_000;
const MOST_ERRORS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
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
    by_name: Index,
    entries: Vec<Entry<'a>>,
    cells: Vec<Cell>,
    pins: Vec<Net>,
    /// By the cells of the flip-flops.
    clocks: BTreeMap<usize, Clocked>,
    /// Until the end a latch is a `Gate::Flop` with a second pin, its enable.
    latches: BTreeSet<usize>,
    buses: Buses,
    /// Until the end its nodes are positions in `cells`.
    pub scaffolding: Scaffolding,
    /// The nets on power pins.
    pub supplies: FxHashSet<Net>,
    parts: Parts,
    pub inputs: Vec<NetPort>,
    pub outputs: Vec<NetPort>,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
}

pub fn too_large() -> Diagnostic {
    let message =
        format!("the netlist has more than {MOST_NETS} nets, or more than {} pins", 4 * MOST_NETS);
    Diagnostic::error("too-large", message).help("test its blocks one at a time")
}

impl<'a> Nets<'a> {
    pub fn with_capacity(nets: usize) -> Self {
        let by_name = Index::with_capacity(nets);
        Self {
            by_name,
            entries: Vec::with_capacity(nets),
            cells: Vec::with_capacity(nets),
            ..Self::default()
        }
    }

    #[inline]
    fn find(&self, name: &str) -> Option<Net> {
        self.by_name.find(Index::hash(name), |net| self.name(net) == name)
    }

    #[inline]
    pub fn named(&mut self, name: &'a str, at: Span) -> Net {
        self.find(name).unwrap_or_else(|| self.add(name.into(), false, at))
    }

    /// A net apart from all others, even if its name is taken.
    pub fn fresh(&mut self, name: impl Into<Cow<'a, str>>, at: Span) -> Net {
        let name = name.into();
        let is_taken = self.find(&name).is_some();
        self.add(name, is_taken, at)
    }

    fn add(&mut self, name: Cow<'a, str>, is_helper: bool, first_use: Span) -> Net {
        let net = Net(self.entries.len() as u32);
        if !is_helper {
            self.by_name.insert(Index::hash(&name), net);
        }
        self.entries.push(Entry { name, is_helper, first_use, driver: Driver::Nothing });
        net
    }

    pub fn name(&self, net: Net) -> &str {
        &self.entries[net.0 as usize].name
    }

    /// A gate that is part of the function of `owner`, and is named after it.
    pub fn helper(&mut self, owner: Net, gate: Gate, fanins: &[Net], origin: Span) -> Net {
        let net = self.add(self.entries[owner.0 as usize].name.clone(), true, origin);
        self.drive(net, gate, fanins, origin);
        net
    }

    pub fn drive(&mut self, net: Net, gate: Gate, fanins: &[Net], origin: Span) {
        self.claim(net, Driver::Cell(self.cells.len() as u32), origin);
        self.parts.of_cell.extend(self.parts.open.map(|part| (self.cells.len(), part)));
        let start = self.pins.len() as u32;
        self.pins.extend_from_slice(fanins);
        self.cells.push(Cell {
            gate,
            initial: Logic::X,
            net,
            pins: start..self.pins.len() as u32,
            origin,
        });
    }

    pub fn flop(&mut self, net: Net, data: Net, clock: Option<Net>, initial: Logic, origin: Span) {
        self.drive(net, Gate::Flop, &[data], origin);
        self.cells.last_mut().expect("a cell was just added").initial = initial;
        if let Some(clock) = clock {
            self.clocks.insert(self.cells.len() - 1, Clocked { clock, shown: net, pin: None });
        }
    }

    /// The flip-flop `state` is seen at `shown`, past its asynchronous set and reset.
    pub fn show(&mut self, state: Net, shown: Net) {
        if let Some(clocked) = self.cell(state).and_then(|cell| self.clocks.get_mut(&cell)) {
            clocked.shown = shown;
        }
    }

    /// `net` follows `data` while `enable` is 1.
    pub fn latch(&mut self, net: Net, data: Net, enable: Net, initial: Logic, origin: Span) {
        self.latches.insert(self.cells.len());
        self.drive(net, Gate::Flop, &[data, enable], origin);
        self.cells.last_mut().expect("a cell was just added").initial = initial;
    }

    /// Those of `nets` that a gate, a flip-flop or an output reads.
    pub fn read_among(&self, nets: &[Net]) -> FxHashSet<Net> {
        let drivers = self.buses.drivers.values().flatten().flat_map(|it| [&it.data, &it.enable]);
        let read = self.read_nets().chain(drivers).map(|&net| self.resolve(net));
        let wanted: FxHashSet<Net> = nets.iter().copied().collect();
        read.filter(|net| wanted.contains(net)).collect()
    }

    fn read_nets(&self) -> impl Iterator<Item = &Net> {
        let outputs = self.outputs.iter().flat_map(|port| &port.bits);
        self.pins.iter().chain(outputs).chain(self.clocks.values().map(|it| &it.clock))
    }

    /// Makes `net` another name for `driver`, with no gate between them.
    pub fn alias(&mut self, net: Net, driver: Net, origin: Span) {
        let root = self.shorten(driver);
        if root != net {
            self.claim(net, Driver::Alias(root), origin);
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error());
        if self.diagnostics.len() < MOST_ERRORS
            || diagnostic.is_error() && self.errors <= MOST_ERRORS
        {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Whether reading on is pointless: there are errors enough, or too many nets.
    pub fn is_hopeless(&self) -> bool {
        self.errors >= MOST_ERRORS
            || self.entries.len() > MOST_NETS
            || self.pins.len() > 4 * MOST_NETS
    }

    fn claim(&mut self, net: Net, driver: Driver, origin: Span) {
        let first = match self.entries[net.0 as usize].driver {
            Driver::Nothing => return self.entries[net.0 as usize].driver = driver,
            Driver::Cell(cell) if self.cells[cell as usize].gate == Gate::Input => {
                "it is already an input"
            }
            _ => "it already has a driver",
        };
        let message = format!("the net {} is driven twice: {first}", quoted(self.name(net)));
        self.report(
            Diagnostic::error("driven-twice", message)
                .at(origin)
                .help("rename or remove one of its drivers"),
        );
    }

    fn resolve(&self, mut net: Net) -> Net {
        while let Driver::Alias(driver) = self.entries[net.0 as usize].driver {
            net = driver;
        }
        net
    }

    /// Resolves `net`, and points every alias on the way straight at the end.
    fn shorten(&mut self, mut net: Net) -> Net {
        let root = self.resolve(net);
        while let Driver::Alias(driver) = &mut self.entries[net.0 as usize].driver {
            net = std::mem::replace(driver, root);
        }
        root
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
}
