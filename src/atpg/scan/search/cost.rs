use super::Lit;
use crate::sim::graph::{Edge, Graph};

/// SCOAP controllability: roughly how many inputs it takes to make an edge true.
pub struct Costs(Vec<f32>);

/// Dearer than any way round it, yet small enough to add up.
const UNKNOWN: f32 = 1e20;

impl Costs {
    pub fn new(graph: &Graph) -> Self {
        let mut costs = Self(vec![1.0; graph.len() * 2]);
        costs.set(0, UNKNOWN, 0.0);
        graph.unknowns().for_each(|node| costs.set(node, UNKNOWN, UNKNOWN));
        for id in graph.gates() {
            let node = graph.node(id);
            let [[a1, a0], [b1, b0]] = node.fanins.map(|edge| [costs.of(edge), costs.of(!edge)]);
            if node.is_xor {
                costs.set(id, (a1 + b0).min(a0 + b1), (a1 + b1).min(a0 + b0));
            } else {
                costs.set(id, a1 + b1, a0.min(b0));
            }
        }
        costs
    }

    fn set(&mut self, node: u32, one: f32, zero: f32) {
        self.0[Edge::to(node).0 as usize] = one.min(UNKNOWN);
        self.0[(!Edge::to(node)).0 as usize] = zero.min(UNKNOWN);
    }

    #[inline(always)]
    pub fn of(&self, edge: Edge) -> f32 {
        self.0[edge.0 as usize]
    }

    #[inline(always)]
    pub(super) fn of_lit(&self, lit: Lit) -> f32 {
        self.of(Edge::to(lit.node()).invert_if(lit.is_negated()))
    }
}
