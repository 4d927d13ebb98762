//! Finds the storage of a design: the loops among its cells while no clock has an edge.
//!
//! A flip-flop or latch is a loop of one cell; cross-coupled gates and a counter that clears itself
//! are longer ones. Each loop is cut at some cells, which become flip-flops, and is then run for as
//! many rounds as it needs to settle.
//!
//! R. Tarjan, "Depth-first search and linear graph algorithms", SIAM J. Computing 1(2), 1972.

use super::cells::Cells;
use super::copier::{Copier, Stand};
use super::graph::{Graph, Lit, Node, counting_word, word_of};
use crate::random::Random;
use rustc_hash::{FxHashMap, FxHashSet};

const MAX_ROUNDS: usize = 40;

pub struct Loop {
    pub cuts: Vec<usize>,
    pub nodes: Vec<usize>,
    /// What enters it from outside.
    pub entries: Vec<Lit>,
    /// It runs through one cell only.
    pub is_lone: bool,
    pub rounds: usize,
    /// Sampling alone says that it settles, so the netlist checks that it has.
    pub is_guarded: bool,
}

/// How a loop is tried for whether it settles.
#[derive(Clone, Copy, PartialEq)]
enum Trial {
    /// On every value of its entries.
    Exhaustive,
    /// On values that the design can give them.
    Sampled,
    /// The same, with cuts that lag at random. Cross-coupled gates that swing for ever in step then
    /// come to rest.
    Staggered,
}

pub struct Storage {
    /// Each after those that feed it.
    pub loops: Vec<Loop>,
    /// For each cell that is a cut, its loop.
    pub loop_of: Vec<Option<usize>>,
    /// The cells that the roots depend on, ascending.
    pub live: Vec<usize>,
    /// The edges that they wait for, ascending.
    pub edges: Vec<Lit>,
}

pub fn level_operands(graph: &Graph, cells: &Cells, node: usize) -> [Option<Lit>; 2] {
    match graph.nodes[node] {
        Node::And(a, b) | Node::Xor(a, b) => [Some(a), Some(b)],
        Node::Alias(driver) => [Some(driver), None],
        Node::Cell(cell) => {
            [cells.all[cell as usize].process.map(|_| cells.all[cell as usize].level), None]
        }
        _ => [None; 2],
    }
}

impl Storage {
    /// Fails with the cells of a loop that never settles.
    pub fn find(
        graph: &mut Graph,
        cells: &Cells,
        mut pending: Vec<Lit>,
    ) -> Result<Self, Vec<usize>> {
        let mut storage = Self {
            loops: Vec::new(),
            loop_of: vec![None; cells.all.len()],
            live: Vec::new(),
            edges: Vec::new(),
        };
        let mut seen = vec![false; graph.nodes.len()];
        while let Some(lit) = pending.pop() {
            if std::mem::replace(&mut seen[lit.node()], true) {
                continue;
            }
            pending.extend(level_operands(graph, cells, lit.node()).into_iter().flatten());
            match graph.nodes[lit.node()] {
                Node::Cell(cell) => {
                    storage.live.push(cell as usize);
                    pending.push(cells.all[cell as usize].function);
                }
                Node::Edge(clock, _) => {
                    storage.edges.push(Lit::of(lit.node()));
                    pending.push(clock);
                }
                _ => {}
            }
        }
        storage.live.sort_unstable();
        storage.edges.sort_unstable();
        for nodes in strong_components(graph, cells, &storage.live) {
            let found = storage.examine(graph, cells, nodes)?;
            storage.loops.push(found);
        }
        Ok(storage)
    }

    /// `lit` over inputs and storage alone.
    pub fn flatten(&self, graph: &mut Graph, cells: &Cells, copier: &mut Copier, lit: Lit) -> Lit {
        copier.copy(graph, lit, |lit, node| match node {
            Node::Cell(cell) if self.is_logic(cells, cell as usize) => {
                Stand::Follow(cells.all[cell as usize].level)
            }
            _ => Stand::Is(lit),
        })
    }

    pub fn is_logic(&self, cells: &Cells, cell: usize) -> bool {
        self.loop_of[cell].is_none() && cells.all[cell].process.is_some()
    }

    fn examine(
        &mut self,
        graph: &mut Graph,
        cells: &Cells,
        nodes: Vec<usize>,
    ) -> Result<Loop, Vec<usize>> {
        let members: FxHashSet<usize> = nodes.iter().copied().collect();
        let operands = nodes.iter().flat_map(|&node| level_operands(graph, cells, node)).flatten();
        let mut entries: Vec<Lit> = operands
            .map(|lit| Lit::of(lit.node()))
            .filter(|lit| !members.contains(&lit.node()))
            .collect();
        entries.sort_unstable();
        entries.dedup();
        let cuts = choose_cuts(graph, cells, &nodes, &members);
        cuts.iter().for_each(|&cut| self.loop_of[cut] = Some(self.loops.len()));
        let is_lone = nodes.iter().filter_map(|&node| cells.of(graph, Lit::of(node))).count() == 1;
        let mut found = Loop { cuts, nodes, entries, is_lone, rounds: 1, is_guarded: false };
        if cells.all[found.cuts[0]].level == cells.all[found.cuts[0]].lit {
            found.rounds = 0;
        } else if found.cuts.len() > 1 || !only_holds(graph, cells, found.cuts[0], &members) {
            let mut rounds = |trial: Trial| self.rounds_to_settle(graph, cells, &found, trial);
            let proved = rounds(Trial::Exhaustive);
            let sampled =
                proved.or_else(|| rounds(Trial::Sampled)).or_else(|| rounds(Trial::Staggered));
            found.is_guarded = proved.is_none();
            let ring = || {
                found
                    .nodes
                    .iter()
                    .filter_map(|&node| cells.of(graph, Lit::of(node)))
                    .collect::<Vec<_>>()
            };
            found.rounds = sampled.ok_or_else(ring)?;
        }
        Ok(found)
    }

    fn rounds_to_settle(
        &self,
        graph: &mut Graph,
        cells: &Cells,
        ring: &Loop,
        trial: Trial,
    ) -> Option<usize> {
        let exhaustive = trial == Trial::Exhaustive;
        let mut copier = Copier::default();
        ring.entries
            .iter()
            .filter(|_| exhaustive)
            .for_each(|&entry| copier.set(entry, graph.leaf(Node::Source)));
        let next: Vec<Lit> = ring
            .cuts
            .iter()
            .map(|&cut| self.flatten(graph, cells, &mut copier, cells.all[cut].level))
            .collect();
        let cone = graph.cone(next.iter().copied(), usize::MAX)?;
        let variables = ring.cuts.len() + ring.entries.len();
        let blocks = if exhaustive {
            (variables <= 14).then(|| 1 << variables.saturating_sub(6))?
        } else {
            48
        };
        let (mut random, mut stagger, mut rounds) = (Random::new(1), Random::new(2), 1);
        for block in 0..blocks {
            let (mut leaves, mut count) = (FxHashMap::default(), 0..);
            // A third of the samples lean to 0 and a third to 1, which reaches wide comparisons.
            let mut fresh = |node: usize| match (exhaustive, block % 3) {
                (true, _) => counting_word(count.next().unwrap_or(0), block),
                _ if graph.nodes[node] == Node::Source => 0,
                (_, 0) => random.bits() & random.bits() & random.bits(),
                (_, 1) => random.bits() | random.bits() | random.bits(),
                _ => random.bits(),
            };
            let needed = (0..=MAX_ROUNDS).find(|_| {
                let words = graph
                    .simulate(&cone, |node| *leaves.entry(node).or_insert_with(|| fresh(node)));
                let moved = ring.cuts.iter().zip(&next).filter(|&(&cut, &next)| {
                    let (node, word) = (cells.all[cut].lit.node(), word_of(&cone, &words, next));
                    let old = *leaves.entry(node).or_insert(!word);
                    let lagging =
                        if trial == Trial::Staggered { stagger.bits() & stagger.bits() } else { 0 };
                    leaves.insert(node, word & !lagging | old & lagging);
                    word != old
                });
                moved.count() == 0
            })?;
            rounds = rounds.max(needed);
            graph.spend(cone.len() * (needed + 1));
            if graph.is_exhausted() {
                break;
            }
        }
        // Lagging makes the count too high: without it, a change passes each cut once.
        Some(if trial == Trial::Staggered { rounds.min(ring.cuts.len() + 1) } else { rounds })
    }
}

/// Whether the cut can only keep or lose its value and never invert it, so that one round settles
/// it.
fn only_holds(graph: &Graph, cells: &Cells, cut: usize, members: &FxHashSet<usize>) -> bool {
    let (mut pending, mut seen) = (vec![cells.all[cut].level], FxHashSet::default());
    while let Some(lit) = pending.pop() {
        if !members.contains(&lit.node()) || lit == cells.all[cut].lit || !seen.insert(lit) {
            continue;
        }
        if lit == !cells.all[cut].lit || matches!(graph.nodes[lit.node()], Node::Xor(..)) {
            return false;
        }
        let operands = level_operands(graph, cells, lit.node()).into_iter().flatten();
        pending.extend(operands.map(|operand| operand.invert_if(lit.is_inverted())));
    }
    true
}

/// Cells that hold their own value, and then enough others to break every ring.
fn choose_cuts(
    graph: &mut Graph,
    cells: &Cells,
    nodes: &[usize],
    members: &FxHashSet<usize>,
) -> Vec<usize> {
    let mut ring: Vec<usize> =
        nodes.iter().filter_map(|&node| cells.of(graph, Lit::of(node))).collect();
    ring.sort_unstable();
    if ring.len() == 1 {
        return ring;
    }
    let mut feeds = vec![Vec::new(); ring.len()];
    for (feeds, &cell) in feeds.iter_mut().zip(&ring) {
        let (mut pending, mut seen) = (vec![cells.all[cell].level], FxHashSet::default());
        while let Some(lit) = pending.pop().filter(|_| !graph.is_exhausted()) {
            graph.spend(4);
            if members.contains(&lit.node()) && seen.insert(lit.node()) {
                match cells.of(graph, lit) {
                    Some(other) => feeds.extend(ring.binary_search(&other)),
                    None => pending
                        .extend(level_operands(graph, cells, lit.node()).into_iter().flatten()),
                }
            }
        }
    }
    let mut is_cut: Vec<bool> =
        (0..ring.len()).map(|at| feeds[at].contains(&at) || graph.is_exhausted()).collect();
    let (mut is_open, mut is_seen) = (vec![false; ring.len()], vec![false; ring.len()]);
    let mut path: Vec<(usize, bool)> = (0..ring.len()).rev().map(|at| (at, true)).collect();
    while let Some((at, entering)) = path.pop() {
        if !entering {
            is_open[at] = false;
        } else if is_open[at] {
            is_cut[at] = true;
        } else if !is_cut[at] && !std::mem::replace(&mut is_seen[at], true) {
            is_open[at] = true;
            path.push((at, false));
            path.extend(feeds[at].iter().map(|&next| (next, true)));
        }
    }
    ring.into_iter().zip(is_cut).filter_map(|(cell, is_cut)| is_cut.then_some(cell)).collect()
}

/// Tarjan's algorithm, without recursion. Gives only the components that hold a loop, each after
/// those that it reads.
fn strong_components(graph: &Graph, cells: &Cells, roots: &[usize]) -> Vec<Vec<usize>> {
    const DONE: usize = usize::MAX;
    let (mut low, mut open, mut components) = (vec![0; graph.nodes.len()], Vec::new(), Vec::new());
    let mut path: Vec<(usize, usize, usize)> = Vec::new();
    for &root in roots {
        let mut entering = Some(cells.all[root].lit.node()).filter(|&node| low[node] == 0);
        loop {
            if let Some(node) = entering.take() {
                open.push(node);
                low[node] = open.len();
                path.push((node, 0, open.len()));
            }
            let Some((node, pin, depth)) = path.pop() else { break };
            let operands = level_operands(graph, cells, node);
            if let Some(operand) = operands.get(pin).copied().flatten().map(Lit::node) {
                entering = Some(operand).filter(|_| low[operand] == 0);
                if entering.is_none() {
                    low[node] = low[node].min(low[operand]);
                }
                path.push((node, pin + usize::from(entering.is_none()), depth));
            } else if low[node] == depth {
                let component = open.split_off(depth - 1);
                component.iter().for_each(|&member| low[member] = DONE);
                if component.len() > 1 || operands[0].is_some_and(|operand| operand.node() == node)
                {
                    components.push(component);
                }
            }
        }
    }
    components
}
