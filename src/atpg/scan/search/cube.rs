//! The cube, its three-valued simulation, and the ways to an output that it leaves open.

use super::{GOOD, Lit, Reason, Search, UNSET};
use crate::netlist::Logic;
use crate::sim::graph::{FaultSite, Graph};

/// Which pins can still pass a change on to an output, judged one path at a time.
///
/// That misses faults which need several paths at once, so it only chooses which faults are worth
/// an attempt.
#[derive(Clone, Default)]
pub struct Openings {
    /// For each node, the open pins that read it, and one more if it is observed.
    ways: Vec<u32>,
    is_closed: Vec<[bool; 2]>,
    closing: Vec<(u32, usize)>,
}

impl Openings {
    pub fn new(graph: &Graph) -> Self {
        let ways =
            |node: u32| graph.readers(node).len() as u32 + u32::from(graph.node(node).is_observed);
        let ways = (0..graph.len() as u32).map(ways).collect();
        let mut openings =
            Self { ways, is_closed: vec![[false; 2]; graph.len()], closing: Vec::new() };
        for node in graph
            .gates()
            .filter(|&node| graph.readers(node).is_empty() && !graph.node(node).is_observed)
        {
            (0..2).for_each(|pin| openings.close(graph, node, pin));
        }
        openings
    }

    #[inline]
    fn close(&mut self, graph: &Graph, node: u32, pin: usize) {
        let mut next = Some((node, pin));
        while let Some((node, pin)) = next {
            let fanin = graph.node(node).fanins[pin].node();
            if !std::mem::replace(&mut self.is_closed[node as usize][pin], true) && fanin != 0 {
                self.ways[fanin as usize] -= 1;
                if self.ways[fanin as usize] == 0 && fanin >= graph.gates().start {
                    self.closing.extend([(fanin, 0), (fanin, 1)]);
                }
            }
            next = self.closing.pop();
        }
    }
}

impl Search<'_> {
    pub(super) fn fix(&mut self, fixed: &[Logic]) {
        self.assign(Lit::TRUE, Reason::NONE);
        let given = self
            .graph
            .sources()
            .zip(fixed)
            .filter_map(|(node, value)| Some(Lit::of(node, GOOD).is(value.known()?)));
        self.additions.extend(given);
        self.keep();
        self.fixed_len = self.cube_len;
        self.fixed_openings = self.openings.clone();
    }

    /// Empties the cube, but for the fixed inputs.
    pub fn reset(&mut self) {
        if self.cube_len > self.fixed_len {
            self.cube_len = self.fixed_len;
            self.demanded_len = self.fixed_len;
            self.undo(self.fixed_len);
            self.openings.ways.copy_from_slice(&self.fixed_openings.ways);
            self.openings.is_closed.copy_from_slice(&self.fixed_openings.is_closed);
        }
    }

    /// The positions and values of the inputs that the test just found adds to the cube.
    pub fn additions(&self) -> impl ExactSizeIterator<Item = (usize, bool)> + '_ {
        self.additions
            .iter()
            .map(|lit| ((lit.node() - self.graph.sources().start) as usize, !lit.is_negated()))
    }

    /// Adds the test just found to the cube.
    pub fn keep(&mut self) {
        while let Some(lit) = self.additions.pop() {
            self.assign(lit, Reason::NONE);
        }
        let (graph, wiring) = (self.graph, self.wiring);
        while let Some(&lit) = self.trail.get(self.cube_len) {
            self.cube_len += 1;
            self.work += wiring.pins(lit.node()).len() as u64;
            for pin in wiring.pins(lit.node()) {
                let (own, sibling) = (lit.is_negated() == pin.is_inverted, self.value(pin.sibling));
                let decides = !pin.is_xor & !own;
                if decides {
                    self.openings.close(graph, pin.output.node(), usize::from(1 - pin.index));
                }
                if (decides | (sibling < UNSET)) & (self.value(pin.output) == UNSET) {
                    let value =
                        if pin.is_xor { own != (sibling == 1) } else { own & (sibling == 1) };
                    self.assign(pin.output.is(value), Reason::NONE);
                }
            }
        }
        self.demanded_len = self.cube_len;
        self.undo(self.cube_len);
    }

    /// The cube's value for the input or flip-flop at `position`.
    #[inline]
    pub fn bit(&self, position: usize) -> Option<bool> {
        let value = self.value(Lit::of(self.graph.sources().start + position as u32, GOOD));
        (value < UNSET).then_some(value == 1)
    }

    /// A quick guess at whether the cube leaves room for a test.
    #[inline]
    pub fn is_promising(&self, fault_site: &FaultSite) -> bool {
        let node = fault_site.at.node as usize;
        let is_open = match fault_site.at.pin {
            Some(pin) => !self.openings.is_closed[node][usize::from(pin & 1)],
            None => self.openings.ways[node] > 0,
        };
        is_open
            && self.value(Lit::good(fault_site.active)) != 0
            && self.value(Lit::good(fault_site.condition)) != 0
    }
}
