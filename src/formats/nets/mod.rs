//! What the netlist readers share: nets that are named before they are driven, and the checks on
//! them.
//!
//! A net has one driver: a cell, or another net that it is an alias of. Cells become nodes in the
//! order of the file.

mod finish;
mod index;
mod parts;

pub use parts::Part;

use super::text::quoted;
use crate::netlist::{Gate, Logic, Netlist};
use crate::source::{Diagnostic, Span};
use index::Index;
use parts::Parts;
use std::borrow::Cow;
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
    clocks: Vec<(Net, Span)>,
    parts: Parts,
    pub inputs: Vec<NetPort>,
    pub outputs: Vec<NetPort>,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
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
        self.clocks.extend(clock.map(|clock| (clock, origin)));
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
