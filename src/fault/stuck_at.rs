//! Single stuck-at faults on stems and fanout branches, with the names that HOPE gives them.
//!
//! Collapsing is by gate equivalence: a fault on a gate's input gives way to the equal fault on its
//! output. The lines of a netlist's scaffolding are in no list, but their faults can be named. The
//! lines of a library cell are its pins, named as in `u12/A`.
//!
//! E. J. McCluskey and F. W. Clegg, "Fault equivalence in combinational logic networks", IEEE
//! Trans. Computers 20(11), 1971.

use super::{Fault, Line};
use crate::netlist::{Gate, Netlist, NodeId, Rows, Switch};
use crate::source::Span;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;

const OUTPUT: &str = "OUTPUT";

/// The lines of a netlist: every stem, and every arm of a net with several readers.
pub struct Lines<'a> {
    netlist: &'a Netlist,
    arms: Rows<Line>,
    by_name: OnceCell<FxHashMap<&'a str, NodeId>>,
    /// The lines that go by the name of a pin or a switch.
    by_label: OnceCell<FxHashMap<String, Line>>,
    switches: FxHashMap<NodeId, &'a Switch>,
}

impl<'a> Lines<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let pins = netlist.nodes().flat_map(|reader| {
            let fanins = netlist.fanins(reader).iter().zip(0..);
            fanins.map(move |(net, pin)| (net.index(), Line::Branch { reader, pin }))
        });
        let outputs = netlist
            .outputs()
            .iter()
            .zip(0..)
            .map(|(net, position)| (net.index(), Line::Output(position)));
        Self {
            netlist,
            arms: Rows::grouped(netlist.len(), pins.chain(outputs)),
            by_name: OnceCell::new(),
            by_label: OnceCell::new(),
            switches: (netlist.scaffolding.switches.iter())
                .flat_map(|switch| switch.nodes.map(|node| (node, switch)))
                .collect(),
        }
    }

    pub fn netlist(&self) -> &'a Netlist {
        self.netlist
    }

    /// Everything that reads `net`, even if that is a single pin.
    pub fn arms(&self, net: NodeId) -> &[Line] {
        self.arms.row(net.index())
    }

    /// Each stem, followed by its branches. An unknown value is not a wire, so it has no stem.
    pub fn all(&self) -> impl Iterator<Item = Line> + '_ {
        self.netlist.nodes().filter(|&net| self.netlist.gate(net) != Gate::Unknown).flat_map(
            |net| {
                let branches = if self.has_branches(net) { self.arms(net) } else { &[] };
                std::iter::once(Line::Stem(net))
                    .chain(branches.iter().copied())
                    .filter(|&line| self.is_listed(line))
            },
        )
    }

    /// An output is a line apart from the pin that drives it.
    fn has_branches(&self, net: NodeId) -> bool {
        match self.arms(net) {
            [Line::Output(_)] => self.netlist.scaffolding.names.contains_key(&net),
            arms => arms.len() > 1,
        }
    }

    fn is_listed(&self, line: Line) -> bool {
        let scaffolding = &self.netlist.scaffolding;
        match line {
            Line::Stem(net) => !scaffolding.nets.contains(&net),
            Line::Branch { reader, pin } => !scaffolding.arms.contains(&(reader, pin)),
            Line::Output(_) => true,
        }
    }

    /// The arms of `net` as its user would count them, to whom a pin's buffer is part of the net.
    fn arms_past_pins(&self, net: NodeId) -> impl Iterator<Item = Line> + '_ {
        self.arms(net).iter().flat_map(|&arm| {
            let inner = self.pin_buffer(arm).map_or(&[][..], |buffer| self.arms(buffer));
            std::iter::once(arm).chain(inner.iter().copied())
        })
    }

    /// The buffer that `arm` enters, if that stands for a cell's pin.
    fn pin_buffer(&self, arm: Line) -> Option<NodeId> {
        match arm {
            Line::Branch { reader, .. } if self.netlist.scaffolding.pins.contains(&reader) => {
                Some(reader)
            }
            _ => None,
        }
    }

    pub fn uncollapsed(&self) -> impl Iterator<Item = Fault> + '_ {
        let switches = self.netlist.scaffolding.switches.iter().filter(|switch| switch.is_listed);
        let lines = self.all().chain(switches.map(|switch| Line::Stem(switch.nodes[0])));
        lines.flat_map(|line| [false, true].map(|stuck| self.fault(line, stuck)))
    }

    /// The fault on a line that was found by its name. A switch has a line for each value.
    pub fn fault(&self, line: Line, stuck: bool) -> Fault {
        let switch = self.switch(line).map(|switch| Line::Stem(switch.nodes[usize::from(stuck)]));
        Fault { line: switch.unwrap_or(line), stuck }
    }

    pub fn switch(&self, line: Line) -> Option<&'a Switch> {
        if let Line::Stem(node) = line { self.switches.get(&node).copied() } else { None }
    }

    /// One fault from each equivalence class.
    pub fn collapsed(&self) -> Vec<Fault> {
        self.uncollapsed().filter(|&fault| self.equal_downstream(fault).is_none()).collect()
    }

    /// The member of `collapsed` that stands for `fault`.
    pub fn representative(&self, fault: Fault) -> Fault {
        let start = Fault { line: self.canonical(fault.line), ..fault };
        std::iter::successors(Some(start), |&fault| self.equal_downstream(fault))
            .last()
            .unwrap_or(start)
    }

    /// The only arm of a net is its stem.
    pub fn canonical(&self, line: Line) -> Line {
        let net = line.net(self.netlist);
        if self.has_branches(net) { line } else { Line::Stem(net) }
    }

    /// The next listed fault that is equal to `fault`.
    pub fn equal_downstream(&self, fault: Fault) -> Option<Fault> {
        let listed = self.equals(fault).find(|fault| self.is_listed(fault.line));
        listed.or_else(|| self.equal_on_later_pin(fault))
    }

    fn equals(&self, fault: Fault) -> impl Iterator<Item = Fault> + '_ {
        std::iter::successors(self.equal_at_reader(fault), |&fault| self.equal_at_reader(fault))
    }

    /// Faults on the pins of a cell are also equal if they meet at a gate inside it.
    fn equal_on_later_pin(&self, fault: Fault) -> Option<Fault> {
        let Line::Stem(own) = fault.line else { return None };
        let cell = self.netlist.scaffolding.cells.owner(own)?;
        let inner = self.equals(fault).last()?;
        let later = cell.pins.iter().skip_while(|pin| pin.node != own).skip(1);
        let lines = later.map(|pin| Line::Stem(pin.node)).filter(|&line| self.is_listed(line));
        let mut faults = lines.flat_map(|line| [false, true].map(|stuck| Fault { line, stuck }));
        faults.find(|&other| self.equals(other).last() == Some(inner))
    }

    fn equal_at_reader(&self, Fault { line, stuck }: Fault) -> Option<Fault> {
        let arm = match line {
            Line::Stem(net) => *self.arms(net).first().filter(|_| self.arms(net).len() == 1)?,
            branch => branch,
        };
        let Line::Branch { reader, .. } = arm else {
            let is_apart = arm != line && self.has_branches(arm.net(self.netlist));
            return is_apart.then_some(Fault { line: arm, stuck });
        };
        let gate = self.netlist.gate(reader);
        let merges = matches!(gate, Gate::Buf | Gate::Not) || gate.controlling() == Some(stuck);
        merges.then_some(Fault { line: Line::Stem(reader), stuck: stuck != gate.inverts() })
    }

    /// `G10` or `G14->G70`. A second arm into the same reader takes a `'`.
    pub fn line_name(&self, line: Line) -> String {
        self.suffixed_name(line, "")
    }

    pub fn name(&self, fault: Fault) -> String {
        self.suffixed_name(fault.line, if fault.stuck { " /1" } else { " /0" })
    }

    fn suffixed_name(&self, line: Line, suffix: &str) -> String {
        let net = line.net(self.netlist);
        if let Some(switch) = self.switch(line) {
            return [&switch.name, suffix].concat();
        }
        let (reader, earlier) = match line {
            Line::Stem(_) => return [self.net_name(net), suffix].concat(),
            Line::Output(_) if self.port_line(net) == Some(line) => {
                return [self.netlist.node_name(net), suffix].concat();
            }
            Line::Branch { reader, pin } => {
                (self.netlist.node_name(reader), &self.netlist.fanins(reader)[..pin as usize])
            }
            Line::Output(position) => (OUTPUT, &self.netlist.outputs()[..position as usize]),
        };
        let ticks = earlier.iter().filter(|&&other| other == net).count();
        [self.net_name(net), "->", reader, &"'".repeat(ticks), suffix].concat()
    }

    fn net_name(&self, net: NodeId) -> &'a str {
        self.netlist.scaffolding.names.get(&net).map_or(self.netlist.node_name(net), |name| name)
    }

    /// Where a cell drives an output, the pin's name means the net, and the net's name the port.
    fn port_line(&self, net: NodeId) -> Option<Line> {
        self.netlist.scaffolding.cells.owner(net)?;
        self.arms(net).iter().copied().find(|arm| matches!(arm, Line::Output(_)))
    }

    fn labelled(&self, name: &str) -> Option<Line> {
        let scaffolding = &self.netlist.scaffolding;
        let labels = self.by_label.get_or_init(|| {
            let pins = scaffolding.cells.instances.iter().flat_map(|cell| {
                cell.pins.iter().filter(|pin| pin.is_output).map(|pin| (cell.path(pin), pin.node))
            });
            let switches = scaffolding.switches.iter().map(|it| (it.name.to_string(), it.nodes[0]));
            pins.chain(switches).map(|(name, node)| (name, Line::Stem(node))).collect()
        });
        labels.get(name).copied().or_else(|| {
            let mut alike = labels.iter().filter(|(label, _)| label.eq_ignore_ascii_case(name));
            self.exact(name)
                .is_none()
                .then(|| alike.next().filter(|_| alike.next().is_none()))?
                .map(|it| *it.1)
        })
    }

    /// Where the line is in the source: a branch belongs to the statement that reads it.
    pub fn origin(&self, line: Line) -> Option<Span> {
        self.netlist.origin(match line {
            Line::Branch { reader, .. } => reader,
            _ => line.net(self.netlist),
        })
    }

    /// Any stuck-at fault by name, whether or not it represents its class.
    pub fn parse(&self, name: &str) -> Option<Fault> {
        let (line, value) = name.rsplit_once('/')?;
        let stuck = match value.trim() {
            "0" => false,
            "1" => true,
            _ => return None,
        };
        Some(self.fault(self.parse_line(line)?, stuck))
    }

    pub fn parse_line(&self, name: &str) -> Option<Line> {
        if let Some(line) = self.labelled(name.trim()) {
            return Some(line);
        }
        let Some((net, reader)) =
            name.split_once("->").filter(|_| self.exact(name.trim()).is_none())
        else {
            let net = self.node(name.trim())?;
            return Some(self.port_line(net).unwrap_or(Line::Stem(net)));
        };
        let net = match self.labelled(net.trim()) {
            Some(line) if self.switch(line).is_none() => line.net(self.netlist),
            Some(_) => *self.netlist.scaffolding.names.iter().find(|it| **it.1 == *net.trim())?.0,
            None => self.node(net.trim())?,
        };
        self.arm_into(net, reader)
    }

    /// What the name of an arm has after that of its net, such as `->G70`.
    pub fn ending(&self, arm: Line) -> String {
        let net = arm.net(self.netlist);
        match self.port_line(net) == Some(arm) {
            true => ["->", OUTPUT].concat(),
            false => self.line_name(arm).split_off(self.net_name(net).len()),
        }
    }

    /// The arm of `net` whose name ends in `reader`.
    pub fn arm_into(&self, net: NodeId, reader: &str) -> Option<Line> {
        let wanted = ["->", reader.trim()].concat();
        let named = |same: fn(&str, &str) -> bool| {
            self.arms_past_pins(net).find(|&arm| same(&self.ending(arm), &wanted))
        };
        // HOPE calls the arm into an output `G1->G1_PO`.
        let into_output = || {
            self.arms(net)
                .iter()
                .copied()
                .find(|arm| matches!(arm, Line::Output(_)) && wanted.ends_with("_PO"))
        };
        named(|a, b| a == b)
            .or_else(|| named(str::eq_ignore_ascii_case))
            .or_else(into_output)
            .map(|arm| self.canonical(arm))
    }

    /// The net of that name, in any letter case.
    pub fn node(&self, name: &str) -> Option<NodeId> {
        self.exact(name).or_else(|| self.netlist.find(name))
    }

    fn exact(&self, name: &str) -> Option<NodeId> {
        let netlist = self.netlist;
        self.by_name
            .get_or_init(|| netlist.nodes().map(|node| (netlist.node_name(node), node)).collect())
            .get(name)
            .copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::netlist::{Scan, Vectors};
    use crate::sim::plain;
    use crate::testing::{Shape, all_vectors, random_netlist};

    #[test]
    fn names_lead_back_to_their_faults_and_classes_behave_alike() {
        for seed in 0..40 {
            let netlist = random_netlist(seed, Shape::default());
            let lines = Lines::new(&netlist);
            let collapsed = lines.collapsed();
            let stimuli = all_vectors(netlist.source_count());
            let respond =
                |fault| -> Vectors { plain::scan_responses(&netlist, &stimuli, Some(fault)) };
            assert_eq!(stimuli.width(), netlist.stimulus_width(Scan::Full));
            for fault in lines.uncollapsed() {
                assert_eq!(lines.parse(&lines.name(fault).to_uppercase()), Some(fault));
                let representative = lines.representative(fault);
                assert!(collapsed.contains(&representative));
                assert_eq!(
                    respond(fault),
                    respond(representative),
                    "seed {seed}, {}",
                    lines.name(fault)
                );
            }
        }
    }
}
