//! Each node's readers, with all that an implication needs to know of them in one place in memory.

use super::{GOOD, Lit};
use crate::netlist::Rows;
use crate::sim::graph::Graph;

/// One pin that reads a node.
#[derive(Clone, Copy)]
pub(super) struct Pin {
    pub output: Lit,
    pub sibling: Lit,
    /// The reader's entry in `Wiring::reach`.
    pub reach: u32,
    pub index: u8,
    pub is_inverted: bool,
    pub is_xor: bool,
}

pub struct Wiring {
    pins: Rows<Pin>,
    /// For each node, a bit for each of 32 groups of neighbouring outputs that it feeds.
    pub reach: Vec<u32>,
}

impl Wiring {
    pub fn new(graph: &Graph) -> Self {
        let mut reach = vec![0u32; graph.len()];
        for (position, &tap) in graph.taps().iter().enumerate() {
            reach[tap as usize] = 1 << (position as u64 * 32 / graph.taps().len() as u64);
        }
        for id in graph.gates().rev() {
            graph
                .node(id)
                .fanins
                .iter()
                .for_each(|fanin| reach[fanin.index()] |= reach[id as usize]);
        }
        let pin = |id: u32, index: u8| {
            let node = graph.node(id);
            let (own, sibling) =
                (node.fanins[usize::from(index)], Lit::good(node.fanins[usize::from(1 - index)]));
            let (output, reach) = (Lit::of(id, GOOD), reach[id as usize]);
            (
                own.index(),
                Pin {
                    output,
                    sibling,
                    reach,
                    index,
                    is_inverted: own.is_inverted(),
                    is_xor: node.is_xor,
                },
            )
        };
        let pins =
            Rows::grouped(graph.len(), graph.gates().flat_map(|id| [pin(id, 0), pin(id, 1)]));
        Self { pins, reach }
    }

    #[inline(always)]
    pub(super) fn pins(&self, node: u32) -> &[Pin] {
        self.pins.row(node as usize)
    }
}
