//! A library cell as a small netlist of its own, which is copied for each instance.

use super::buses::BusDriver;
use super::clock::Clocked;
use super::{Net, Nets};
use crate::formats::text::quoted;
use crate::netlist::{CellInstance, CellPin, Gate, NodeId};
use crate::source::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq)]
pub enum PinKind {
    Input,
    Output,
    Supply,
}

pub struct ModelPort {
    pub name: String,
    pub kind: PinKind,
    /// Each pin's name and its net within the model, rightmost first.
    pub bits: Vec<(String, Net)>,
}

pub struct Model<'a> {
    pub name: String,
    pub ports: Vec<ModelPort>,
    inside: Nets<'a>,
    /// The data and the enable of each output that may float.
    three_state: FxHashMap<Net, [Net; 2]>,
    is_scan_cell: bool,
}

/// The level of a net whose name is one that supplies go by.
pub fn supply_level(name: &str) -> Option<bool> {
    let name = name.to_ascii_uppercase();
    let is_one_of = |stems: &[&str]| {
        let mut suffixes = stems.iter().filter_map(|stem| name.strip_prefix(stem));
        suffixes.any(|suffix| {
            suffix.len() <= 2 && !suffix.contains('_') && suffix != "OK" && suffix != "EN"
        })
    };
    if is_one_of(&["VDD", "VCC", "VPWR", "KAPWR", "LOWLVPWR"]) || ["VPB", "VNW"].contains(&&*name) {
        Some(true)
    } else {
        (is_one_of(&["VSS", "GND", "VGND"]) || ["VNB", "VPW"].contains(&&*name)).then_some(false)
    }
}

impl<'a> Model<'a> {
    /// The nets of the input pins have no driver in `inside`.
    pub fn new(
        name: &str,
        ports: Vec<ModelPort>,
        mut inside: Nets<'a>,
        origin: Span,
    ) -> Result<Self, Diagnostic> {
        let mut three_state = FxHashMap::default();
        for port in &ports {
            for &(_, net) in &port.bits {
                let root = inside.resolve(net);
                let drivers = inside.buses.drivers.get(&root).map(Vec::as_slice);
                match (port.kind, drivers) {
                    (PinKind::Input, _) => inside.drive(net, Gate::Input, &[], origin),
                    (PinKind::Output, Some([only]))
                        if !inside.buses.fallbacks.contains_key(&root) =>
                    {
                        three_state.insert(net, [only.data, only.enable]);
                        inside.buses.drivers.remove(&root);
                        // What reads it within the cell reads the net outside.
                        inside.drive(root, Gate::Input, &[], origin);
                    }
                    _ => {}
                }
            }
        }
        inside.resolve_buses();
        if let Some(error) = inside.diagnostics.iter().find(|found| found.is_error()) {
            return Err(error.clone());
        }
        let has_pin = |names: &[&str]| ports.iter().any(|port| names.contains(&&*port.name));
        let is_scan_cell = !inside.clocks.is_empty()
            && has_pin(&["SE", "SCE", "TE", "SSE", "SEN", "SM", "SCAN_EN"])
            && has_pin(&["SI", "SCD", "TI", "SD", "SDI", "SSI", "SCAN_IN"]);
        Ok(Self { name: name.to_owned(), ports, inside, three_state, is_scan_cell })
    }

    /// The cell that `net` repeats, through any buffers.
    fn source(&self, mut net: Net) -> Result<usize, Diagnostic> {
        let inside = &self.inside;
        for _ in 0..=inside.cells.len() {
            let Some(cell) = inside.cell(net) else { break };
            if inside.cells[cell].gate != Gate::Buf {
                return Ok(cell);
            }
            net = inside.fanins(&inside.cells[cell])[0];
        }
        let (name, cell) = (quoted(inside.name(net)), quoted(&self.name));
        Err(Diagnostic::error("no-function", format!("nothing gives {name} in {cell} a value"))
            .at(inside.entries[net.0 as usize].first_use)
            .help("give the cell's logic; a memory or another black box cannot be tested"))
    }

    /// The cells that `roots` need, each with the number of its readers.
    fn needed(&self, roots: &[Net]) -> Result<BTreeMap<usize, usize>, Diagnostic> {
        let mut readers = BTreeMap::new();
        let mut pending: Vec<(Net, usize)> = roots.iter().map(|&net| (net, 1)).collect();
        while let Some((net, reads)) = pending.pop() {
            let cell = self.source(net)?;
            if !readers.contains_key(&cell) {
                let fanins = self.inside.fanins(&self.inside.cells[cell]);
                pending.extend(fanins.iter().map(|&net| (net, 1)));
                if let Some(clocked) = self.inside.clocks.get(&cell) {
                    pending.extend([(clocked.clock, 1), (clocked.shown, 0)]);
                }
            }
            *readers.entry(cell).or_insert(0) += reads;
        }
        Ok(readers)
    }

    /// The cells that `roots` follow without a clock edge.
    fn cone(&self, roots: &[Net]) -> Result<FxHashSet<usize>, Diagnostic> {
        let (mut cone, mut pending) = (FxHashSet::default(), roots.to_vec());
        while let Some(net) = pending.pop() {
            let cell = self.source(net)?;
            if cone.insert(cell) && self.inside.cells[cell].gate != Gate::Flop {
                pending.extend(self.inside.fanins(&self.inside.cells[cell]));
            }
        }
        Ok(cone)
    }
}

impl Nets<'_> {
    /// Makes the cells from `first` on part of an instance.
    pub(super) fn adopt(&mut self, instance: usize, first: usize) {
        let cells = &mut self.scaffolding.cells;
        for cell in first..self.cells.len() {
            cells.owners.insert(NodeId(cell as u32), instance as u32);
            if self.cells[cell].gate == Gate::Flop {
                cells.instances[instance].flops.push(NodeId(cell as u32));
            }
        }
    }

    pub(super) fn add_pin(&mut self, instance: usize, name: &str, cell: usize, is_output: bool) {
        let pin = CellPin { name: name.into(), node: NodeId(cell as u32), is_output };
        self.scaffolding.cells.instances[instance].pins.push(pin);
    }

    /// `bound` holds the nets on each port of the model, or none if it is open.
    pub fn place(
        &mut self,
        model: &Model,
        name: &str,
        bound: &[Vec<Net>],
        origin: Span,
    ) -> Result<(), Diagnostic> {
        let pins = |kind: PinKind| {
            let ports = model.ports.iter().zip(bound).filter(move |(port, _)| port.kind == kind);
            ports.flat_map(|(port, nets)| {
                let bits = port.bits.iter().enumerate();
                bits.map(move |(bit, (pin, inner))| (&**pin, *inner, nets.get(bit).copied()))
            })
        };
        self.supplies.extend(pins(PinKind::Supply).filter_map(|pin| pin.2));
        if pins(PinKind::Output).all(|pin| pin.2.is_none()) {
            return Ok(());
        }
        let (instance, first) = (self.scaffolding.cells.instances.len(), self.cells.len());
        self.scaffolding.cells.instances.push(CellInstance {
            name: name.into(),
            kind: model.name.as_str().into(),
            pins: Vec::new(),
            flops: Vec::new(),
            is_scan_cell: model.is_scan_cell,
        });
        let (mut copies, mut roots) = (FxHashMap::default(), Vec::new());
        for (pin, inner, outer) in pins(PinKind::Input) {
            let net = self.fresh(format!("{name}/{pin}"), origin);
            let outer = outer.unwrap_or_else(|| {
                let message = format!("the pin {} is open, so it reads X", quoted(self.name(net)));
                self.report(Diagnostic::warning("open-pin", message).at(origin).help("connect it"));
                self.helper(net, Gate::Unknown, &[], origin)
            });
            self.add_pin(instance, pin, self.cells.len(), false);
            self.drive(net, Gate::Buf, &[outer], origin);
            copies.insert(model.source(inner)?, net);
        }
        for (pin, inner, outer) in pins(PinKind::Output) {
            match (outer, model.three_state.get(&inner)) {
                (Some(outer), Some(driver)) => {
                    roots.extend(driver);
                    copies.insert(model.source(inner)?, outer);
                }
                (Some(_), None) => roots.push(inner),
                (None, _) => {
                    // Other tools list the faults of an open output, so it has a line to name.
                    let net = self.fresh(format!("{name}/{pin}"), origin);
                    self.scaffolding.nets.insert(NodeId(self.cells.len() as u32));
                    self.add_pin(instance, pin, self.cells.len(), true);
                    self.drive(net, Gate::Zero, &[], origin);
                }
            }
        }

        let needed = model.needed(&roots)?;
        let driven = || pins(PinKind::Output).filter_map(|(pin, net, out)| Some((pin, net, out?)));
        let mut inner_cells: Vec<usize> = needed.keys().copied().collect();
        inner_cells.retain(|cell| !copies.contains_key(cell));
        // A fault on an output pin must not reach the cell's other gates.
        for (_, inner, outer) in driven().filter(|pin| !model.three_state.contains_key(&pin.1)) {
            let source = model.source(inner)?;
            if needed[&source] == 1 {
                copies.entry(source).or_insert(outer);
            }
        }
        let first_output = driven().next().expect("an output is connected").2;
        for (number, &cell) in (1..).zip(&inner_cells) {
            copies.entry(cell).or_insert_with(|| {
                let is_flop = model.inside.cells[cell].gate == Gate::Flop;
                let shown = driven().find(|pin| {
                    is_flop && model.cone(&[pin.1]).is_ok_and(|cone| cone.contains(&cell))
                });
                let name = match is_flop {
                    true => format!("{}_reg", self.name(shown.map_or(first_output, |pin| pin.2))),
                    false => format!("{name}~{number}"),
                };
                self.fresh(name, origin)
            });
        }
        self.copy_gates(model, name, &inner_cells, &copies, &roots, origin)?;

        for (pin, inner, outer) in driven() {
            let copy = |net| model.source(net).map(|cell| copies[&cell]);
            if let Some(&[data, enable]) = model.three_state.get(&inner) {
                let pin = Some((instance, pin.to_owned()));
                let driver = BusDriver { data: copy(data)?, enable: copy(enable)?, origin, pin };
                self.buses.drivers.entry(outer).or_default().push(driver);
                continue;
            } else if copy(inner)? != outer {
                self.drive(outer, Gate::Buf, &[copy(inner)?], origin);
            }
            self.cell(outer).into_iter().for_each(|cell| self.add_pin(instance, pin, cell, true));
        }
        self.adopt(instance, first);
        Ok(())
    }

    fn copy_gates(
        &mut self,
        model: &Model,
        instance: &str,
        cells: &[usize],
        copies: &FxHashMap<usize, Net>,
        roots: &[Net],
        origin: Span,
    ) -> Result<(), Diagnostic> {
        let inside = &model.inside;
        let copy = |net: Net| model.source(net).map(|cell| copies[&cell]);
        let controls = inside.parts.controls.iter().filter_map(|pair| model.source(pair.0).ok());
        let controls: Vec<usize> = controls.collect();
        let has_state = !inside.clocks.is_empty();
        let shown = if has_state { model.cone(roots)? } else { FxHashSet::default() };
        for &cell in cells {
            let (original, index) = (&inside.cells[cell], self.cells.len());
            let mut fanins = Vec::new();
            for (&net, pin) in inside.fanins(original).iter().zip(0..) {
                let source = model.source(net)?;
                let holds = inside.cells[source].gate == Gate::Flop && !shown.contains(&cell);
                if holds || controls.contains(&source) {
                    self.scaffolding.untimed.insert((NodeId(index as u32), pin));
                }
                fanins.push(copies[&source]);
            }
            // Only a three-state output that is open can still be an input here.
            let gate = if original.gate == Gate::Input { Gate::Unknown } else { original.gate };
            self.drive(copies[&cell], gate, &fanins, origin);
            self.cells[index].initial = original.initial;
            if inside.latches.contains(&cell) {
                self.latches.insert(index);
            } else if let Some(clocked) = inside.clocks.get(&cell) {
                let source = model.source(clocked.clock)?;
                let mut pins = model.ports.iter().flat_map(|port| &port.bits);
                let pin = pins.find(|pin| inside.cell(pin.1) == Some(source));
                let pin = pin.filter(|_| model.is_scan_cell);
                let pin = pin.map(|pin| format!("{instance}/{}", pin.0));
                let (clock, shown) = (copies[&source], copy(clocked.shown)?);
                self.clocks.insert(index, Clocked { clock, shown, pin });
            }
        }
        Ok(())
    }
}
