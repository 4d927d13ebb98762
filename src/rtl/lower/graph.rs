//! Logic as a hashed graph of two-input ANDs and XORs with free inversion.
//!
//! Constants fold as nodes are made. Logic that lowering invents is also simplified against its
//! neighbours, while gates that the user wrote stay as written: their redundancy may be the point
//! of the exercise.

use super::parts::Recorder;
use super::purpose::Purposes;
use crate::netlist::Logic;
use crate::rtl::{Bit, ObjectId, StatementId};
use rustc_hash::{FxHashMap, FxHashSet};

/// Bounds memory, at about 50 bytes a node.
pub const MAX_NODES: usize = 8_000_000;
/// Bounds time where nearly everything folds or is shared.
const MAX_WORK: u64 = 200_000_000;

/// One bit of logic while a design is lowered: a node or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);
    /// Its own inverse.
    pub const UNKNOWN: Self = Self(2);

    pub(super) fn of(node: usize) -> Self {
        Self((node as u32) << 1)
    }

    pub(super) fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(super) fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn invert_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert && self != Self::UNKNOWN))
    }

    pub fn constant(self) -> Option<Logic> {
        [Logic::Zero, Logic::One, Logic::X].get(self.0 as usize).copied()
    }
}

impl std::ops::Not for Lit {
    type Output = Self;
    fn not(self) -> Self {
        self.invert_if(true)
    }
}

impl From<bool> for Lit {
    fn from(value: bool) -> Self {
        Self(u32::from(value))
    }
}

impl From<Bit> for Lit {
    fn from(bit: Bit) -> Self {
        match bit {
            Bit::Zero | Bit::WeakZero => Self::FALSE,
            Bit::One | Bit::WeakOne => Self::TRUE,
            Bit::Unknown | Bit::WeakUnknown | Bit::Floating => Self::UNKNOWN,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Constant,
    And(Lit, Lit),
    Xor(Lit, Lit),
    /// An input, flip-flop or switch of the netlist.
    Source,
    /// The present value of a cell.
    Cell(u32),
    /// A signal, once its drivers are known.
    Alias(Lit),
    /// True in the delta cycle in which its operand rises; with the flag, also from 'U' at
    /// power-up.
    Edge(Lit, bool),
}

/// What a node remembers for the netlist's sake.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Note {
    pub origin: Option<StatementId>,
    /// Its position among the recorded parts, counted from 1.
    pub part: u32,
    /// It was made as an OR, so its inverse is the natural gate.
    pub is_or: bool,
    pub written: bool,
}

#[derive(Default)]
pub struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) notes: Vec<Note>,
    /// The bit of a signal or variable that a node carries, and whether inverted.
    pub(super) labels: FxHashMap<usize, (ObjectId, u32, bool)>,
    /// Given to each new node.
    pub(super) origin: Option<StatementId>,
    pub(super) part: u32,
    pub(super) recorder: Recorder,
    pub(super) purposes: Purposes,
    table: FxHashMap<Node, u32>,
    work: u64,
}

impl Graph {
    pub(super) fn new() -> Self {
        Self { nodes: vec![Node::Constant; 2], notes: vec![Note::default(); 2], ..Self::default() }
    }

    /// Past the limits every result is meaningless, and long loops must end.
    pub(super) fn is_exhausted(&self) -> bool {
        self.nodes.len() > MAX_NODES || self.work > MAX_WORK
    }

    pub(super) fn spend(&mut self, work: usize) {
        self.work += work as u64;
    }

    pub(super) fn leaf(&mut self, node: Node) -> Lit {
        self.nodes.push(node);
        self.notes.push(Note { origin: self.origin, ..Note::default() });
        Lit::of(self.nodes.len() - 1)
    }

    pub(super) fn hashed(&mut self, node: Node, is_or: bool, written: bool) -> Lit {
        if self.is_exhausted() {
            return Lit::UNKNOWN;
        }
        let index = *self.table.entry(node).or_insert(self.nodes.len() as u32) as usize;
        if index == self.nodes.len() {
            self.nodes.push(node);
            self.notes.push(Note { origin: self.origin, part: self.part, is_or, written });
        }
        Lit::of(index)
    }

    pub(super) fn label(&mut self, lit: Lit, object: ObjectId, bit: u32) {
        if matches!(self.nodes[lit.node()], Node::And(..) | Node::Xor(..)) {
            self.labels.entry(lit.node()).or_insert((object, bit, lit.is_inverted()));
        }
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        self.conjoin(a, b, false, false)
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.conjoin(!a, !b, true, false)
    }

    pub(super) fn conjoin(&mut self, mut a: Lit, mut b: Lit, is_or: bool, written: bool) -> Lit {
        self.work += 1;
        if !written && a.node() > 1 && b.node() > 1 {
            b = self.given(b, a, 2);
            a = self.given(a, b, 2);
        }
        let (a, mut b) = (a.min(b), a.max(b));
        if a == Lit::UNKNOWN {
            // An unknown that can never be selected would put the whole design on the three-valued
            // path.
            b = self.tautology(b).map_or(b, Lit::from);
        }
        match (a, b) {
            (Lit::FALSE, _) | (_, Lit::FALSE) => Lit::FALSE,
            (Lit::TRUE, other) | (other, Lit::TRUE) => other,
            _ if a == b => a,
            _ if a == !b => Lit::FALSE,
            _ => self.hashed(Node::And(a, b), is_or, written),
        }
    }

    /// An existing literal, as simple as `depth` levels show, that equals `lit` wherever `fact`
    /// holds.
    fn given(&self, lit: Lit, fact: Lit, depth: u32) -> Lit {
        if lit.node() <= 1 {
            return lit;
        }
        let mut facts = [fact; 3];
        if let (Node::And(left, right), false) = (self.nodes[fact.node()], fact.is_inverted()) {
            facts = [fact, left, right];
        }
        if let Some(&known) = facts.iter().find(|known| known.node() == lit.node()) {
            return Lit::from(known == lit);
        }
        let simpler = match self.nodes[lit.node()] {
            Node::And(a, b) if depth > 0 => {
                match (self.given(a, fact, depth - 1), self.given(b, fact, depth - 1)) {
                    (Lit::FALSE, _) | (_, Lit::FALSE) => Lit::FALSE,
                    (Lit::TRUE, other) | (other, Lit::TRUE) => other,
                    _ => return lit,
                }
            }
            Node::Xor(a, b) if depth > 0 => {
                match (self.given(a, fact, 0), self.given(b, fact, 0)) {
                    (known, other) | (other, known) if known.node() == 0 => {
                        other.invert_if(known == Lit::TRUE)
                    }
                    _ => return lit,
                }
            }
            _ => return lit,
        };
        simpler.invert_if(lit.is_inverted())
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.work += 1;
        let inverted = a.is_inverted() != b.is_inverted();
        let (a, b) = (Lit::of(a.node().min(b.node())), Lit::of(a.node().max(b.node())));
        let plain = match a {
            Lit::FALSE => b,
            Lit::UNKNOWN => Lit::UNKNOWN,
            _ if a == b => Lit::FALSE,
            _ => self.hashed(Node::Xor(a, b), false, false),
        };
        plain.invert_if(inverted)
    }

    /// Known whenever `select` and the chosen operand are, so that a reset clears an unknown state.
    pub fn mux(&mut self, select: Lit, then: Lit, otherwise: Lit) -> Lit {
        match (then, otherwise) {
            _ if then == otherwise || select == Lit::TRUE => then,
            _ if select == Lit::FALSE => otherwise,
            (Lit::TRUE, _) => self.or(select, otherwise),
            (_, Lit::TRUE) => self.or(!select, then),
            _ if then == !otherwise => self.xor(select, otherwise),
            _ => {
                let (chosen, other) = (self.and(select, then), self.and(!select, otherwise));
                self.or(chosen, other)
            }
        }
    }

    pub fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        lits.into_iter().fold(Lit::TRUE, |all, lit| self.and(all, lit))
    }

    pub fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        lits.into_iter().fold(Lit::FALSE, |any, lit| self.or(any, lit))
    }

    /// The nodes that `roots` reach through gates, operands first, unless there are more than
    /// `limit`.
    pub(super) fn cone(
        &self,
        roots: impl IntoIterator<Item = Lit>,
        limit: usize,
    ) -> Option<Vec<usize>> {
        let mut pending: Vec<Lit> = roots.into_iter().collect();
        let (mut seen, mut cone) = (FxHashSet::default(), Vec::new());
        while let Some(lit) = pending.pop() {
            if seen.insert(lit.node()) {
                cone.push(lit.node());
                if let Node::And(a, b) | Node::Xor(a, b) = self.nodes[lit.node()] {
                    pending.extend([a, b]);
                }
            }
            if cone.len() > limit {
                return None;
            }
        }
        cone.sort_unstable();
        Some(cone)
    }

    /// The value that `lit` has for all inputs, where its cone is small enough to try them all.
    pub(super) fn tautology(&mut self, lit: Lit) -> Option<bool> {
        self.work += 20;
        let cone = self.cone([lit], 1200).filter(|cone| !cone.contains(&Lit::UNKNOWN.node()))?;
        let is_leaf = |node: usize| {
            !matches!(self.nodes[node], Node::And(..) | Node::Xor(..) | Node::Constant)
        };
        let leaves = cone.iter().filter(|&&node| is_leaf(node)).count();
        self.work += cone.len() as u64;
        let mut seen = [false; 2];
        for block in 0..(leaves <= 12).then(|| 1 << leaves.saturating_sub(6))? {
            let mut variables = 0..;
            let words =
                self.simulate(&cone, |_| counting_word(variables.next().unwrap_or(0), block));
            let word = word_of(&cone, &words, lit);
            seen = [seen[0] || word != !0, seen[1] || word != 0];
            if seen == [true; 2] {
                return None;
            }
        }
        Some(seen[1])
    }

    /// 64 values of each node of a cone.
    pub(super) fn simulate(&self, cone: &[usize], mut leaf: impl FnMut(usize) -> u64) -> Vec<u64> {
        let mut words = Vec::with_capacity(cone.len());
        for &node in cone {
            words.push(match self.nodes[node] {
                Node::Constant => 0,
                Node::And(a, b) => word_of(cone, &words, a) & word_of(cone, &words, b),
                Node::Xor(a, b) => word_of(cone, &words, a) ^ word_of(cone, &words, b),
                _ => leaf(node),
            });
        }
        words
    }
}

pub(super) fn word_of(cone: &[usize], words: &[u64], lit: Lit) -> u64 {
    let word = words[cone.partition_point(|&node| node < lit.node())];
    if lit.is_inverted() { !word } else { word }
}

/// One variable's column in rows `64 * block` onwards of a truth table.
pub(super) fn counting_word(variable: usize, block: usize) -> u64 {
    match variable {
        0..6 => !(u64::MAX / ((1 << (1 << variable)) + 1)),
        _ if block >> (variable - 6) & 1 == 1 => !0,
        _ => 0,
    }
}
