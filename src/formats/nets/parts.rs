//! Gates that a reader invents, grouped by the part of the user's circuit that they stand for. A
//! part has faults on its pins and on its output, and none within.

use super::{Net, Nets};
use crate::netlist::{Gate, NodeId};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// The register that drives this net, with its enable and its asynchronous controls.
    Register(Net),
    /// What only spells a connection, such as `rst == 0` for a reset's polarity. Numbered by its
    /// first cell.
    Spelling(usize),
}

#[derive(Default)]
pub(super) struct Parts {
    /// What the cells that are added now belong to.
    pub open: Option<Part>,
    pub of_cell: FxHashMap<usize, Part>,
    /// Each asynchronous control with its register.
    pub controls: Vec<(Net, Net)>,
    /// The cells that stand for pins.
    buffers: Vec<usize>,
}

/// The cells and pins that read each cell, by their parts.
type Readers = BTreeMap<usize, BTreeMap<Option<Part>, Vec<(usize, u32)>>>;

impl Nets<'_> {
    /// Cells belong to `part` until the next call, which is given the result.
    pub fn enter(&mut self, part: Option<Part>) -> Option<Part> {
        std::mem::replace(&mut self.parts.open, part)
    }

    pub fn new_spelling(&self) -> Part {
        Part::Spelling(self.cells.len())
    }

    /// Whether `net` is `register` itself, or one of the gates around it.
    pub fn is_within(&self, net: Net, register: Net) -> bool {
        net == register
            || self.cell(net).and_then(|cell| self.part(cell)) == Some(Part::Register(register))
    }

    pub fn add_control(&mut self, net: Net, register: Net) {
        self.parts.controls.push((net, register));
    }

    fn part(&self, cell: usize) -> Option<Part> {
        self.parts.of_cell.get(&cell).copied()
    }

    /// Only of the cells that some part reads.
    fn readers(&self) -> Readers {
        let read = self.parts.of_cell.keys().flat_map(|&cell| self.fanins(&self.cells[cell]));
        let mut readers: Readers =
            read.filter_map(|&net| Some((self.cell(net)?, BTreeMap::new()))).collect();
        if readers.is_empty() {
            return readers;
        }
        let pins = self.cells.iter().enumerate().flat_map(|(reader, cell)| {
            self.fanins(cell).iter().zip(0..).map(move |(&net, pin)| (net, Some((reader, pin))))
        });
        let outputs = self.outputs.iter().flat_map(|port| &port.bits).map(|&net| (net, None));
        for (net, pin) in pins.chain(outputs) {
            if let Some(by_part) = self.cell(net).and_then(|cell| readers.get_mut(&cell)) {
                by_part.entry(pin.and_then(|pin| self.part(pin.0))).or_default().extend(pin);
            }
        }
        readers
    }

    /// A pin needs one line for its faults. Where a shared net enters several gates of a part, a
    /// buffer is that line.
    pub(super) fn add_pin_buffers(&mut self) {
        for (driver, by_part) in self.readers().into_iter().filter(|(_, by_part)| by_part.len() > 1)
        {
            let own = self.part(driver);
            for (part, pins) in
                by_part.into_iter().filter(|(part, pins)| *part != own && pins.len() > 1)
            {
                let Some(Part::Register(register)) = part else { continue };
                let origin = self.cells[pins[0].0].origin;
                let mut names = (1..).map(|number| format!("{}~pin{number}", self.name(register)));
                let name =
                    names.find(|name| self.find(name).is_none()).expect("the names never end");
                let (buffer, outer) = (self.fresh(name, origin), self.enter(part));
                self.parts.buffers.push(self.cells.len());
                self.drive(buffer, Gate::Buf, &[self.cells[driver].net], origin);
                self.enter(outer);
                for (reader, pin) in pins {
                    self.pins[(self.cells[reader].pins.start + pin) as usize] = buffer;
                }
            }
        }
    }

    /// Records which lines only serve the model: those within parts, and within library cells.
    pub(super) fn mark_scaffolding(&mut self) {
        let (mut found, node) = (std::mem::take(&mut self.scaffolding), |it| NodeId(it as u32));
        let is_inner =
            |&(&cell, &part): &(&usize, &Part)| part != Part::Register(self.cells[cell].net);
        let controls = self
            .parts
            .controls
            .iter()
            .filter_map(|&(net, register)| Some((self.cell(net)?, register)));
        let controls: BTreeSet<(usize, Net)> = controls.collect();
        found.nets.extend(self.parts.of_cell.iter().filter(is_inner).map(|(&cell, _)| node(cell)));
        found.pins.extend(self.parts.buffers.iter().map(|&cell| node(cell)));
        for (driver, by_part) in self.readers() {
            for (part, pins) in by_part.into_iter().filter(|(part, _)| part.is_some()) {
                let arms = || pins.iter().map(|&(reader, pin)| (node(reader), pin));
                if part == self.part(driver) || pins.len() > 1 || found.cells.hides(node(driver)) {
                    found.arms.extend(arms());
                }
                if let Some(Part::Register(register)) = part
                    && (self.cells[driver].net == register
                        || controls.contains(&(driver, register)))
                {
                    found.untimed.extend(arms());
                }
            }
        }
        for (&inner, &instance) in &found.cells.owners {
            let pins = 0..self.cells[inner.index()].pins.len() as u32;
            found.arms.extend(pins.map(|pin| (inner, pin)));
            if found.cells.instances[instance as usize].pin_at(inner).is_none() {
                found.nets.insert(inner);
            }
        }
        for cell in &found.cells.instances {
            for pin in cell.pins.iter().filter(|pin| pin.is_output) {
                found.names.entry(pin.node).or_insert_with(|| cell.path(pin).into());
            }
        }
        self.scaffolding = found;
    }
}
