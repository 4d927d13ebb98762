//! Rebuilds logic with other values at its leaves.

use super::graph::{Graph, Lit, Node};

/// What stands in for a cell, an edge or a source.
pub enum Stand {
    Is(Lit),
    /// Whatever this literal is rebuilt to.
    Follow(Lit),
}

/// Remembers what each node became, until it is told that the leaves have changed.
#[derive(Default)]
pub struct Copier {
    /// Valid where the stamp is `era + 1`.
    copies: Vec<(u32, Lit)>,
    era: u32,
    pending: Vec<usize>,
}

impl Copier {
    pub fn clear(&mut self) {
        self.era += 1;
    }

    pub fn forget(&mut self, nodes: &[usize]) {
        for &node in nodes {
            if let Some(copy) = self.copies.get_mut(node) {
                copy.0 = 0;
            }
        }
    }

    pub fn set(&mut self, lit: Lit, copy: Lit) {
        if self.copies.len() <= lit.node() {
            self.copies.resize(lit.node() + 1, (0, Lit::FALSE));
        }
        self.copies[lit.node()] = (self.era + 1, copy.invert_if(lit.is_inverted()));
    }

    /// What `lit` has become, if it has been copied.
    pub fn get(&self, lit: Lit) -> Option<Lit> {
        if lit.constant().is_some() {
            return Some(lit);
        }
        let &(stamp, copy) = self.copies.get(lit.node())?;
        (stamp == self.era + 1).then(|| copy.invert_if(lit.is_inverted()))
    }

    /// Works on a stack of its own, because logic can be a million gates deep.
    pub fn copy(
        &mut self,
        graph: &mut Graph,
        root: Lit,
        mut leaf: impl FnMut(Lit, Node) -> Stand,
    ) -> Lit {
        self.pending.push(root.node());
        while let Some(&node) = self.pending.last() {
            if self.get(Lit::of(node)).is_some() {
                self.pending.pop();
                continue;
            }
            match self.rebuild(graph, node, &mut leaf) {
                Ok(copy) => self.set(Lit::of(node), copy),
                Err(needed) => self.pending.push(needed.node()),
            }
        }
        self.get(root).unwrap_or(Lit::UNKNOWN)
    }

    /// `root` while no clock has an edge.
    pub fn without_edges(&mut self, graph: &mut Graph, root: Lit) -> Lit {
        self.copy(graph, root, |lit, node| {
            Stand::Is(if matches!(node, Node::Edge(..)) { Lit::FALSE } else { lit })
        })
    }

    /// Fails with an operand that must be copied first.
    fn rebuild(
        &self,
        graph: &mut Graph,
        node: usize,
        leaf: &mut impl FnMut(Lit, Node) -> Stand,
    ) -> Result<Lit, Lit> {
        let copied = |lit: Lit| self.get(lit).ok_or(lit);
        let note = graph.notes[node];
        (graph.origin, graph.part) = (note.origin, note.part);
        let known = graph.nodes.len();
        let copy = match graph.nodes[node] {
            Node::And(a, _) if copied(a)? == Lit::FALSE => Lit::FALSE,
            Node::And(a, b) => graph.conjoin(copied(a)?, copied(b)?, note.is_or, note.written),
            Node::Xor(a, b) => graph.xor(copied(a)?, copied(b)?),
            Node::Alias(driver) => copied(driver)?,
            other => match leaf(Lit::of(node), other) {
                Stand::Is(value) => value,
                Stand::Follow(function) => copied(function)?,
            },
        };
        if copy.node() >= known {
            graph.purposes.inherit(node, copy);
        }
        if let Some(&(object, bit, inverted)) = graph.labels.get(&node) {
            graph.label(copy.invert_if(inverted), object, bit);
        }
        Ok(copy)
    }
}
