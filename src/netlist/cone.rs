//! Cones and levels of the combinational logic. Flip-flops end a cone on both sides.

use super::{Gate, Logic, Netlist, NodeId};

impl Netlist {
    /// `roots` and all that they depend on within one cycle, in topological order.
    pub fn fanin_cone(&self, roots: impl IntoIterator<Item = NodeId>) -> Vec<NodeId> {
        self.reach(
            roots,
            |node| if self.gate(node) == Gate::Flop { &[] } else { self.fanins(node) },
        )
    }

    /// `roots` and the gates that depend on them within one cycle, in topological order.
    pub fn fanout_cone(&self, roots: impl IntoIterator<Item = NodeId>) -> Vec<NodeId> {
        self.reach(roots, |node| self.logic_fanouts(node))
    }

    /// Gives a source `value`, and brings the `values` of its fanout cone up to date.
    pub fn force(&self, cone: &[NodeId], value: Logic, values: &mut [Logic]) {
        values[cone[0].index()] = value;
        for &node in &cone[1..] {
            values[node.index()] =
                self.gate(node).evaluate(self.fanins(node).iter().map(|net| values[net.index()]));
        }
    }

    /// The fanouts of `node` that are not flip-flops.
    #[inline]
    pub fn logic_fanouts(&self, node: NodeId) -> &[NodeId] {
        let fanouts = self.fanouts(node);
        &fanouts[fanouts.iter().take_while(|reader| reader.index() < self.source_count()).count()..]
    }

    /// The nodes reachable from `roots` through `next`, ascending.
    pub fn reach<'a>(
        &self,
        roots: impl IntoIterator<Item = NodeId>,
        next: impl Fn(NodeId) -> &'a [NodeId],
    ) -> Vec<NodeId> {
        let mut seen = vec![false; self.len()];
        let mut is_new = |node: &NodeId| !std::mem::replace(&mut seen[node.index()], true);
        let mut found: Vec<NodeId> = roots.into_iter().filter(&mut is_new).collect();
        let mut visited = 0;
        while let Some(&node) = found.get(visited) {
            found.extend(next(node).iter().copied().filter(&mut is_new));
            visited += 1;
        }
        found.sort_unstable();
        found
    }

    /// For each node, the most gates on a path to it from an input or a flip-flop.
    pub fn levels(&self) -> Vec<u32> {
        let mut levels = vec![0; self.len()];
        for node in self.logic() {
            levels[node.index()] =
                self.fanins(node).iter().map(|fanin| levels[fanin.index()] + 1).max().unwrap_or(0);
        }
        levels
    }
}
