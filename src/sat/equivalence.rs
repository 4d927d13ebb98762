//! Whether two circuits that are built much alike compute the same, by SAT sweeping.
//!
//! The graph is copied node by node. A node of the second circuit that simulates like one of the first is compared
//! with it, and is replaced by it only on a proof. So each proof is local: all below it is shared already. A
//! counterexample joins the simulation, and tells further nodes apart.
//!
//! A. Kuehlmann, "Dynamic transition relation simplification for bounded property checking", ICCAD 2004.

use super::aig::{Aig, Edge, Node};
use super::{Answer, Budget, Clauses, Label, Lit, Proofs, Solver, encode};
use crate::random::Random;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

const RANDOM_WORDS: usize = 8;
const MOST_COUNTEREXAMPLES: usize = 4096;
const MOST_CANDIDATES: usize = 8;
/// An AND of up to this many terms is known by them, however it is bracketed.
const MOST_TERMS: usize = 64;
const TRUTH_TABLE_LEAVES: usize = 8;
const TRUTH_TABLE_GATES: usize = 40;
const WINDOW_GATES: usize = 200;
const INNER_BUDGET: Budget = Budget::kilobytes(64);
const FINAL_BUDGET: Budget = Budget::megabytes(4);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equivalence {
    Proved,
    /// The pair at this position can differ.
    Refuted(usize),
    /// The work ran out at this pair.
    Unknown(usize),
}

/// Whether the edges of each pair are equal for all sources. The nodes below `boundary` are the first circuit's.
pub fn prove(aig: &Aig, boundary: usize, pairs: &[[Edge; 2]]) -> Equivalence {
    let is_needed = aig.cone(pairs.iter().filter(|pair| pair[0] != pair[1]).flatten().copied());
    let mut sweep = Sweep::new();
    let mut copies = vec![Edge::FALSE; aig.nodes.len()];
    let copy_of = |copies: &[Edge], edge: Edge| copies[edge.node()].invert_if(edge.is_inverted());
    for node in (1..aig.nodes.len()).filter(|&node| is_needed[node]) {
        let operands = aig.nodes[node].operands().map(|operands| operands.map(|edge| copy_of(&copies, edge)));
        copies[node] = sweep.add(aig.nodes[node], operands, node >= boundary);
    }
    for (position, pair) in pairs.iter().enumerate() {
        let pair = pair.map(|edge| copy_of(&copies, edge));
        match sweep.compare(pair, FINAL_BUDGET) {
            Some(true) => {}
            Some(false) => return Equivalence::Refuted(position),
            None => return Equivalence::Unknown(position),
        }
    }
    Equivalence::Proved
}

struct Sweep {
    aig: Aig,
    /// What stands for each node: itself, unless it was proved equal to an earlier one.
    leaders: Vec<Edge>,
    by_terms: FxHashMap<Vec<Edge>, Edge>,
    /// For each word of 64 patterns, each node's values. The counterexamples follow the random words.
    words: Vec<Vec<u64>>,
    counterexamples: usize,
    /// The first circuit's nodes by their random words, each in the polarity that is 0 in the first pattern.
    classes: FxHashMap<[u64; RANDOM_WORDS], Vec<Edge>>,
    random: Random,
}

/// Some gates below a pair of nodes, ascending, and the nodes at which they end.
struct Window {
    gates: Vec<usize>,
    leaves: BTreeSet<usize>,
}

impl Window {
    fn new(pair: [Edge; 2]) -> Self {
        Self { gates: Vec::new(), leaves: pair.iter().map(|edge| edge.node()).filter(|&node| node > 0).collect() }
    }

    /// Takes in the latest gate among the leaves, if there is one.
    fn widen(&mut self, aig: &Aig) -> bool {
        let latest = self.leaves.iter().rev().find_map(|&leaf| Some((leaf, aig.nodes[leaf].operands()?)));
        let Some((gate, operands)) = latest else { return false };
        self.leaves.remove(&gate);
        self.leaves.extend(operands.map(Edge::node));
        self.gates.push(gate);
        true
    }

    /// Whether the pair is equal for every value of the leaves, of which there are few.
    fn has_equal_tables(&self, aig: &Aig, pair: [Edge; 2]) -> bool {
        let nodes: Vec<usize> = self.leaves.iter().chain(self.gates.iter().rev()).copied().collect();
        (0..1usize << self.leaves.len().saturating_sub(6)).all(|block| {
            let column = |variable: usize| match variable {
                0..6 => u64::MAX / ((1 << (1 << variable)) + 1),
                _ => ((block >> (variable - 6) & 1) as u64).wrapping_neg(),
            };
            let mut words: Vec<u64> = (0..self.leaves.len()).map(column).collect();
            let word_of =
                |words: &[u64], node: usize| nodes.iter().position(|&it| it == node).map_or(0, |at| words[at]);
            for &gate in &nodes[self.leaves.len()..] {
                words.push(aig.nodes[gate].evaluate(|operand| word_of(&words, operand)));
            }
            Node::Xor(pair[0], pair[1]).evaluate(|node| word_of(&words, node)) == 0
        })
    }

    /// Looks for values of the leaves that tell the pair apart.
    fn solve(&self, aig: &Aig, pair: [Edge; 2], budget: Budget) -> (Answer, FxHashMap<usize, Lit>) {
        let mut solver = Solver::new(Proofs::Trusted);
        let mut lits: FxHashMap<usize, Lit> = self.leaves.iter().map(|&it| (it, solver.fresh(Label::HELPER))).collect();
        lits.insert(0, Lit::FALSE);
        let lit_of = |lits: &FxHashMap<usize, Lit>, edge: Edge| lits[&edge.node()].is(!edge.is_inverted());
        for &gate in self.gates.iter().rev() {
            let lit = match aig.nodes[gate] {
                Node::And(a, b) => encode::and(&mut solver, [lit_of(&lits, a), lit_of(&lits, b)], Label::HELPER),
                Node::Xor(a, b) => encode::xor(&mut solver, lit_of(&lits, a), lit_of(&lits, b), Label::HELPER),
                Node::False | Node::Source => unreachable!("a window's gates have operands"),
            };
            lits.insert(gate, lit);
        }
        let [a, b] = pair.map(|edge| lit_of(&lits, edge));
        solver.add(&[a, b]);
        solver.add(&[!a, !b]);
        (solver.solve(&[], budget), lits)
    }
}

impl Sweep {
    fn new() -> Self {
        Self {
            aig: Aig::new(),
            leaders: vec![Edge::FALSE],
            by_terms: FxHashMap::default(),
            words: vec![vec![0]; RANDOM_WORDS],
            counterexamples: 0,
            classes: [([0; RANDOM_WORDS], vec![Edge::FALSE])].into_iter().collect(),
            random: Random::new(1),
        }
    }

    /// A node of this kind over these operands. Only one of the second circuit is compared with others.
    fn add(&mut self, kind: Node, operands: Option<[Edge; 2]>, is_second: bool) -> Edge {
        let edge = match (kind, operands) {
            (Node::And(..), Some([a, b])) => self.aig.and(a, b),
            (_, Some([a, b])) => self.aig.xor(a, b),
            (_, None) => self.aig.source(),
        };
        if edge.node() == self.leaders.len() {
            let leader = self.leader_of_new(Edge::of(edge.node()), is_second);
            self.leaders.push(leader);
        }
        self.leaders[edge.node()].invert_if(edge.is_inverted())
    }

    fn leader_of_new(&mut self, edge: Edge, is_second: bool) -> Edge {
        let node = self.aig.nodes[edge.node()];
        for (index, words) in self.words.iter_mut().enumerate() {
            // Patterns that lean to 0 or to 1 reach wide comparisons.
            let word = match (node, index % 4) {
                (Node::Source, 2) => self.random.bits() & self.random.bits() & self.random.bits(),
                (Node::Source, 3) => self.random.bits() | self.random.bits() | self.random.bits(),
                (Node::Source, _) => self.random.bits(),
                _ => node.evaluate(|operand| words[operand]),
            };
            words.push(word);
        }
        let terms = self.terms(edge);
        if let Some(&same) = terms.as_ref().and_then(|terms| self.by_terms.get(terms)) {
            return same;
        }
        let normal = edge.invert_if(self.words[0][edge.node()] & 1 == 1);
        let class = std::array::from_fn(|word| self.word(word, normal));
        let leader = if is_second && node != Node::Source {
            self.equal_in(&class, normal).map_or(edge, |equal| equal.invert_if(normal != edge))
        } else {
            self.classes.entry(class).or_default().push(normal);
            edge
        };
        self.by_terms.extend(terms.map(|terms| (terms, leader)));
        leader
    }

    fn word(&self, word: usize, edge: Edge) -> u64 {
        self.words[word][edge.node()] ^ u64::from(edge.is_inverted()).wrapping_neg()
    }

    /// What an AND is the conjunction of, ascending.
    fn terms(&self, edge: Edge) -> Option<Vec<Edge>> {
        let (mut pending, mut terms) = (vec![edge], Vec::new());
        while let Some(term) = pending.pop() {
            match self.aig.nodes[term.node()] {
                _ if terms.len() + pending.len() > MOST_TERMS => return None,
                Node::And(a, b) if !term.is_inverted() => pending.extend([a, b]),
                _ => terms.push(term),
            }
        }
        terms.sort_unstable();
        terms.dedup();
        (terms != [edge]).then_some(terms)
    }

    fn equal_in(&mut self, class: &[u64; RANDOM_WORDS], edge: Edge) -> Option<Edge> {
        let mut next = 0;
        for _ in 0..MOST_CANDIDATES {
            let is_alike =
                |other: Edge| (RANDOM_WORDS..self.words.len()).all(|it| self.word(it, other) == self.word(it, edge));
            let members = self.classes.get(class)?;
            next += members[next..].iter().position(|&other| is_alike(other))? + 1;
            let candidate = members[next - 1];
            match self.compare([edge, candidate], INNER_BUDGET) {
                Some(true) => return Some(candidate),
                Some(false) if self.counterexamples < MOST_COUNTEREXAMPLES => {}
                _ => return None,
            }
        }
        None
    }

    /// Whether the pair is equal, unless that takes more than `budget`.
    fn compare(&mut self, pair: [Edge; 2], budget: Budget) -> Option<bool> {
        if pair[0] == pair[1] {
            return Some(true);
        }
        let mut window = Window::new(pair);
        while window.widen(&self.aig) {
            let (gates, leaves) = (window.gates.len(), window.leaves.len());
            if gates <= TRUTH_TABLE_GATES && leaves <= TRUTH_TABLE_LEAVES && window.has_equal_tables(&self.aig, pair)
                || gates == WINDOW_GATES && window.solve(&self.aig, pair, INNER_BUDGET).0 == Answer::Unsatisfiable
            {
                return Some(true);
            }
        }
        match window.solve(&self.aig, pair, budget) {
            (Answer::Satisfiable(model), lits) => {
                self.learn(window.leaves.iter().map(|&source| (source, model.value(lits[&source]))));
                Some(false)
            }
            (Answer::Unsatisfiable, _) => Some(true),
            (Answer::Unknown, _) => None,
        }
    }

    /// Simulates one more pattern, in which these sources have these values.
    fn learn(&mut self, sources: impl Iterator<Item = (usize, bool)>) {
        let lane = self.counterexamples % 64;
        self.counterexamples += 1;
        if lane == 0 {
            self.words.push((0..self.aig.nodes.len()).map(|_| self.random.bits()).collect());
        }
        let words = self.words.last_mut().expect("there are random words");
        sources.for_each(|(source, value)| words[source] = words[source] & !(1 << lane) | u64::from(value) << lane);
        for (index, &node) in self.aig.nodes.iter().enumerate().filter(|(_, node)| **node != Node::Source) {
            words[index] = node.evaluate(|operand| words[operand]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::netlist::{Builder, Gate, Netlist, Scan};
    use crate::sat::aig::Rails;
    use crate::sim::plain::scan_responses;
    use crate::testing::{Shape, all_vectors, random_netlist};

    /// `netlist` with one gate of another kind, which changes its function only now and then.
    fn altered(netlist: &Netlist, random: &mut Random) -> Netlist {
        let gates: Vec<_> = netlist.logic().filter(|&node| netlist.fanins(node).len() > 1).collect();
        let (node, mut builder) = (gates[random.below(gates.len())], Builder::extending(netlist));
        builder.define(node, [Gate::And, Gate::Or, Gate::Xor, Gate::Nand][random.below(4)], netlist.fanins(node), None);
        builder.finish().unwrap().0
    }

    #[test]
    fn the_answer_is_that_of_exhaustive_simulation() {
        let mut answers = [0; 2];
        for seed in 0..400 {
            let shape = Shape { inputs: 8, gates: 60, unknowns: seed % 2 == 0, constants: true, ..Shape::default() };
            let first = random_netlist(seed, shape);
            let second = altered(&first, &mut Random::new(seed));
            let mut aig = Aig::new();
            let sources: Vec<Rails> = (0..first.source_count()).map(|_| Rails::binary(aig.source())).collect();
            let [(ours, boundary), (theirs, _)] = [&first, &second].map(|netlist| {
                let values = aig.settle(netlist, sources.clone());
                let seen = netlist.observed(Scan::Full).into_iter().map(|node| values[node.index()]);
                (seen.flat_map(|rails| [rails.zero, rails.one]).collect::<Vec<_>>(), aig.nodes.len())
            });
            let pairs: Vec<_> = ours.into_iter().zip(theirs).map(<[Edge; 2]>::from).collect();
            let rows = all_vectors(first.source_count());
            let is_equal = scan_responses(&first, &rows, None) == scan_responses(&second, &rows, None);
            let answer = prove(&aig, boundary, &pairs);
            assert!(if is_equal { answer == Equivalence::Proved } else { matches!(answer, Equivalence::Refuted(_)) });
            answers[usize::from(is_equal)] += 1;
        }
        assert!(answers.iter().all(|&count| count > 50), "{answers:?}");
    }
}
