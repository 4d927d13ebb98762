//! Where the order of delta cycles matters: logic whose operands arrive at different times.

use super::cells::Cells;
use super::clocks::clock_of;
use super::graph::{Graph, Lit, Node};
use super::loops::level_operands;
use rustc_hash::{FxHashMap, FxHashSet};

/// The delta cycles in which a node may change, one bit for each: after the inputs, and after a
/// clock.
#[derive(Clone, Copy, Default)]
struct Arrival([u64; 2]);

impl Arrival {
    fn merged(self, other: Self) -> Self {
        Self([0, 1].map(|cause| self.0[cause] | other.0[cause]))
    }

    /// Times past the last bit count as several.
    fn later(self) -> Self {
        Self(self.0.map(|times| if times >> 62 == 0 { times << 1 } else { 3 << 62 }))
    }

    fn is_staggered(self) -> bool {
        self.0.iter().any(|times| times.count_ones() > 1)
    }
}

pub struct Arrivals<'a> {
    cells: &'a Cells,
    clocks: &'a [usize],
    known: FxHashMap<usize, Arrival>,
}

/// What can change a node: its operands and, for a flip-flop, its clocks.
pub fn causes(graph: &Graph, cells: &Cells, node: usize) -> impl Iterator<Item = Lit> {
    let cell = cells
        .of(graph, Lit::of(node))
        .map(|cell| &cells.all[cell])
        .filter(|cell| cell.is_clocked());
    let edges = cell.and_then(|cell| cell.process).map_or(&[][..], |process| &cells.edges[process]);
    level_operands(graph, cells, node)
        .into_iter()
        .flatten()
        .chain(edges.iter().map(|&edge| clock_of(graph, edge)))
}

fn driver_of(graph: &Graph, mut lit: Lit) -> usize {
    while let Node::Alias(driver) = graph.nodes[lit.node()] {
        lit = driver;
    }
    lit.node()
}

impl<'a> Arrivals<'a> {
    pub fn new(cells: &'a Cells, clocks: &'a [usize]) -> Self {
        Self { cells, clocks, known: FxHashMap::default() }
    }

    fn of(&mut self, graph: &Graph, lit: Lit) -> Arrival {
        let mut path = vec![(lit.node(), true)];
        while let Some((node, entering)) = path.pop() {
            if !entering {
                let operands =
                    causes(graph, self.cells, node).map(|cause| self.known[&cause.node()]);
                let merged = operands.fold(Arrival::default(), Arrival::merged);
                let arrival = match self.cells.of(graph, Lit::of(node)) {
                    Some(cell) if self.clocks.contains(&cell) => Arrival([0, 1]),
                    Some(cell) if self.cells.all[cell].process.is_none() => Arrival([1, 0]),
                    Some(_) => merged.later(),
                    None => merged,
                };
                self.known.insert(node, arrival);
            } else if let std::collections::hash_map::Entry::Vacant(open) = self.known.entry(node) {
                open.insert(Arrival::default());
                path.push((node, false));
                path.extend(causes(graph, self.cells, node).map(|cause| (cause.node(), true)));
            }
        }
        self.known[&lit.node()]
    }

    /// Whether `lit` may be true for a moment, though it is false before and after. An OR of steady
    /// terms may not.
    pub fn may_flash(&mut self, graph: &Graph, lit: Lit) -> bool {
        self.flashes_without(graph, lit, None)
    }

    /// Whether a glitch may set or clear the flip-flop `cell`. It cannot if the next value, or its
    /// inverse, is an OR of the present one and of steady terms.
    pub fn may_upset(&mut self, graph: &Graph, cell: usize) -> bool {
        let cell = &self.cells.all[cell];
        // Its own value arrives at no time that matters to its controls.
        let own = self.known.insert(cell.lit.node(), Arrival::default());
        let is_safe = [cell.level, !cell.level]
            .map(|lit| !self.flashes_without(graph, lit, Some(cell.lit.node())));
        match own {
            Some(own) => self.known.insert(cell.lit.node(), own),
            None => self.known.remove(&cell.lit.node()),
        };
        is_safe == [false; 2]
    }

    fn flashes_without(&mut self, graph: &Graph, lit: Lit, ignored: Option<usize>) -> bool {
        let (mut terms, mut seen) = (vec![lit], FxHashSet::default());
        while let Some(term) = terms.pop() {
            if Some(term.node()) == ignored
                || !self.of(graph, term).is_staggered()
                || !seen.insert(term)
            {
                continue;
            }
            let same = |operand: Lit| operand.invert_if(term.is_inverted());
            match graph.nodes[term.node()] {
                Node::And(a, b) if term.is_inverted() => terms.extend([!a, !b]),
                Node::And(a, b)
                    if [a, b]
                        .into_iter()
                        .any(|operand| Some(driver_of(graph, operand)) == ignored) =>
                {
                    return true;
                }
                Node::And(a, b) => {
                    match [a, b].map(|operand| self.of(graph, operand).0 == [0; 2]) {
                        [true, _] => terms.push(b),
                        [_, true] => terms.push(a),
                        _ => return true,
                    }
                }
                Node::Alias(driver) => terms.push(same(driver)),
                Node::Cell(cell) if !self.cells.all[cell as usize].is_clocked() => {
                    terms.push(same(self.cells.all[cell as usize].level));
                }
                // A flip-flop changes once for each cause.
                Node::Cell(_) => {}
                _ => return true,
            }
        }
        false
    }
}
