//! The start of an attempt: what any test needs, and the nodes that the fault can still reach.

use super::{Conflict, FAULTY, IN_CONE, Lit, Reason, Search};
use crate::sim::graph::{Edge, FaultSite};

impl Search<'_> {
    /// Nothing if the cube already rules out a test.
    pub(super) fn open(&mut self, fault_site: &FaultSite) -> Option<()> {
        self.work += 8;
        self.imply_necessary(fault_site).ok()?;
        if self.demands.is_empty() {
            self.focus = self.wiring.reach[self.root as usize];
        }
        self.propagate().ok()?;
        self.spread();
        self.trim();
        self.is_in_cone(self.root).then_some(())
    }

    /// Stops at the first conflict, so that a long region costs little to refute.
    pub(super) fn imply_necessary(&mut self, fault_site: &FaultSite) -> Result<(), Conflict> {
        let graph = self.graph;
        self.necessary.clear();
        self.need(fault_site.active)?;
        self.need(fault_site.condition)?;
        self.root = graph.node(fault_site.at.node).stem;
        let (mut node, mut pin) = (fault_site.at.node, fault_site.at.pin.map(usize::from));
        loop {
            self.work += 1;
            if let Some(pin) = pin.filter(|_| !graph.node(node).is_xor) {
                self.need(graph.node(node).fanins[1 - pin])?;
            }
            if node == self.root {
                return Ok(());
            }
            let reader = graph.readers(node)[0];
            (node, pin) = (reader, Some(usize::from(graph.node(reader).fanins[1].node() == node)));
        }
    }

    fn need(&mut self, edge: Edge) -> Result<(), Conflict> {
        self.necessary.push(Lit::good(edge));
        self.imply(Lit::good(edge), Reason::NONE)
    }

    /// Marks the readers of the root, except where a value from outside the cone decides a gate.
    fn spread(&mut self) {
        let graph = self.graph;
        self.queue.restart(self.root);
        self.queue.push(self.root);
        while let Some(id) = self.queue.pop() {
            self.work += 1;
            let node = graph.node(id);
            let blocks = |fanin: Edge| self.value(self.faulty(fanin)) == 0;
            if id == self.root || node.is_xor || !(blocks(node.fanins[0]) | blocks(node.fanins[1]))
            {
                self.values[Lit::of(id, IN_CONE).variable()] = FAULTY as u8;
                self.cone.push(id);
                graph.readers(id).iter().for_each(|&reader| self.queue.push(reader));
            }
        }
    }

    /// Unmarks the nodes that lead to no output, and prices the way on from the others.
    fn trim(&mut self) {
        for index in (0..self.cone.len()).rev() {
            let id = self.cone[index];
            match self.cheapest_exit(id) {
                _ if self.graph.node(id).is_observed => self.exit_costs[id as usize] = 0.0,
                Some((_, cost)) => self.exit_costs[id as usize] = cost,
                None => self.values[Lit::of(id, IN_CONE).variable()] = 0,
            }
        }
    }

    /// The reader through which the path from `id` looks cheapest, and its cost.
    #[inline]
    pub(super) fn cheapest_exit(&self, id: u32) -> Option<(u32, f32)> {
        let mut best: Option<(u32, f32)> = None;
        for &reader in self.graph.readers(id) {
            if self.is_in_cone(reader) && self.value(Lit::of(reader, super::PATH)) != 0 {
                let node = self.graph.node(reader);
                let side = node.fanins[usize::from(node.fanins[0].node() == id)];
                let toll = match self.value(Lit::good(side)) {
                    0 | 1 => 0.0,
                    _ if node.is_xor => self.costs.of(side).min(self.costs.of(!side)),
                    _ => self.costs.of(side),
                };
                let cost = self.exit_costs[reader as usize] + toll;
                if best.is_none_or(|(_, least)| cost < least) {
                    best = Some((reader, cost));
                }
            }
        }
        best
    }
}
