//! Which operator or multiplexer of the text each gate was made for, and how its result is read
//! from the nets.
//!
//! This only looks on: the netlist is the same with and without it.

use super::Net;
use super::cells::Wire;
use super::copier::Copier;
use super::graph::{Graph, Lit, Node};
use crate::netlist::NodeId;
use crate::rtl::{ObjectId, StatementId};
use crate::source::Span;
use rustc_hash::FxHashMap;

/// A piece of word-level logic, in terms that two walks over one design agree on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PartKey {
    pub statement: StatementId,
    pub making: Making,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Making {
    /// An operator, a selection or an indexing, and how many with this span the statement has
    /// evaluated before.
    Expr(Span, u32),
    /// What an object is after this branch of an `if` and all later ones, or after a `case`.
    Join(ObjectId, u32),
    /// What an object is after an assignment.
    Write(ObjectId),
}

/// Something for each part, in the order in which the parts were met.
#[derive(Default)]
pub struct PartKeys(FxHashMap<PartKey, u32>);

impl PartKeys {
    pub fn get(&self, key: PartKey) -> Option<u32> {
        self.0.get(&key).copied()
    }

    pub fn insert(&mut self, key: PartKey, value: u32) {
        self.0.insert(key, value);
    }

    /// The first key for this expression that is not in use.
    pub fn fresh(&self, statement: StatementId, span: Span) -> PartKey {
        let mut key = PartKey { statement, making: Making::Expr(span, 0) };
        // A long run of equal spans would take quadratic time, so its tail shares one key.
        for earlier in 1..=MOST_ALIKE {
            if self.get(key).is_none() {
                break;
            }
            key.making = Making::Expr(span, earlier);
        }
        key
    }
}

const MOST_ALIKE: u32 = 256;

/// How a bit follows from the nets. Mapping merges gates, so some bits have no net of their own.
#[derive(Clone, Copy, Debug)]
pub enum Term {
    /// Nothing in the netlist computes it.
    Missing,
    Net(Net),
    /// The operands are earlier terms.
    Gate {
        is_xor: bool,
        operands: [u32; 2],
        inverted: bool,
    },
}

/// The terms for a bit's value and for whether it floats.
pub type Reading = [u32; 2];

#[derive(Clone, Debug, Default)]
pub struct Parts {
    /// Each part with the bits of its result, by their positions in the expression or the object.
    pub all: Vec<(PartKey, Vec<(u32, Reading)>)>,
    /// For each bit of each object, the term for its value when the outputs are compared.
    pub objects: Vec<Vec<u32>>,
    /// The first is `Missing`.
    pub terms: Vec<Term>,
    /// The gates that were made for a part, with its position in `all`.
    pub gates: Vec<(NodeId, u32)>,
}

struct Watched {
    bit: u32,
    rails: [Lit; 2],
    /// The rails in the logic of the step.
    copies: Option<[Lit; 2]>,
    is_at_edge: bool,
}

#[derive(Default)]
pub(super) struct Recorder {
    pub is_on: bool,
    pub process: usize,
    keys: PartKeys,
    parts: Vec<(PartKey, usize, Vec<Watched>)>,
}

impl Graph {
    /// New nodes are this part's, until the next statement or part begins.
    pub(super) fn begin_part(&mut self, making: Making) {
        let (Some(statement), true) = (self.origin, self.recorder.is_on) else { return };
        let Recorder { keys, parts, process, .. } = &mut self.recorder;
        let key = match making {
            Making::Expr(span, _) => keys.fresh(statement, span),
            _ => PartKey { statement, making },
        };
        let index = keys.get(key).unwrap_or(parts.len() as u32);
        if index as usize == parts.len() {
            keys.insert(key, index);
            parts.push((key, *process, Vec::new()));
        }
        self.part = index + 1;
    }

    /// One bit of the present part's result.
    pub(super) fn note_result(&mut self, bit: u32, wire: Wire) {
        if let Some(part) = self.recorder.parts.get_mut((self.part as usize).wrapping_sub(1)) {
            let rails = [wire.value, wire.floats];
            part.2.push(Watched { bit, rails, copies: None, is_at_edge: false });
        }
    }
}

impl Recorder {
    /// Takes what `copier` has built. A process that waits for an edge is seen at its first one.
    pub fn sample(&mut self, copier: &Copier, fires: Option<&[bool]>) {
        for (_, process, bits) in &mut self.parts {
            if fires.is_some_and(|fires| !fires[*process]) {
                continue;
            }
            for bit in bits.iter_mut().filter(|bit| !bit.is_at_edge) {
                if let [Some(value), Some(floats)] = bit.rails.map(|rail| copier.get(rail)) {
                    (bit.copies, bit.is_at_edge) = (Some([value, floats]), fires.is_some());
                }
            }
        }
    }

    /// Follows a rebuilding of the step's logic.
    pub fn follow(&mut self, copier: &Copier) {
        for bit in self.parts.iter_mut().flat_map(|part| &mut part.2) {
            bit.copies = bit.copies.map(|rails| rails.map(|lit| copier.get(lit).unwrap_or(lit)));
        }
    }
}

impl Parts {
    /// `wires` holds the bits of objects of these widths, and `gates` each gate's literal.
    pub(super) fn new(
        graph: &Graph,
        wires: &[Option<Lit>],
        widths: &mut dyn Iterator<Item = usize>,
        gates: &mut dyn Iterator<Item = (Lit, NodeId)>,
        net: &dyn Fn(Lit) -> Option<Net>,
    ) -> Self {
        let mut terms =
            Terms { graph, net, known: vec![NEW; 2 * graph.nodes.len()], all: vec![Term::Missing] };
        let mut parts = Self::default();
        for (key, _, watched) in &graph.recorder.parts {
            let mut bits = Vec::new();
            for bit in watched {
                bits.push((bit.bit, bit.copies.map_or([0; 2], |it| it.map(|lit| terms.of(lit)))));
            }
            parts.all.push((*key, bits));
        }
        let mut wires = wires.iter();
        for width in widths {
            let bits = wires.by_ref().take(width);
            parts.objects.push(bits.map(|wire| wire.map_or(0, |lit| terms.of(lit))).collect());
        }
        for (lit, node) in gates {
            let note = graph.notes[lit.node()];
            let part = note.part.wrapping_sub(1);
            // Outside a statement only the origin is kept up to date.
            if parts.all.get(part as usize).is_some_and(|it| Some(it.0.statement) == note.origin) {
                parts.gates.push((node, part));
            }
        }
        Self { terms: terms.all, ..parts }
    }

    /// The same parts in a netlist that has these nodes in place of ours.
    pub fn moved(&self, to: &dyn Fn(NodeId) -> Option<NodeId>) -> Self {
        let mut moved = self.clone();
        for term in &mut moved.terms {
            if let Term::Net(Net::Node { node, inverted }) = *term {
                *term =
                    to(node).map_or(Term::Missing, |node| Term::Net(Net::Node { node, inverted }));
            }
        }
        moved.gates.retain_mut(|gate| to(gate.0).map(|node| gate.0 = node).is_some());
        moved
    }
}

const NEW: u32 = u32::MAX;

struct Terms<'a> {
    graph: &'a Graph,
    net: &'a dyn Fn(Lit) -> Option<Net>,
    /// For each literal, its term.
    known: Vec<u32>,
    all: Vec<Term>,
}

impl Terms<'_> {
    fn of(&mut self, root: Lit) -> u32 {
        let slot = |lit: Lit| 2 * lit.node() + usize::from(lit.is_inverted());
        let mut pending = vec![root];
        while let Some(lit) = pending.pop() {
            if self.known[slot(lit)] != NEW {
                continue;
            }
            let term = match ((self.net)(lit), self.graph.nodes[lit.node()]) {
                (Some(net), _) => Term::Net(net),
                (None, node @ (Node::And(a, b) | Node::Xor(a, b))) => {
                    let operands = [self.known[slot(a)], self.known[slot(b)]];
                    if operands.contains(&NEW) {
                        pending.extend([lit, a, b]);
                        continue;
                    }
                    let is_xor = matches!(node, Node::Xor(..));
                    Term::Gate { is_xor, operands, inverted: lit.is_inverted() }
                }
                _ => Term::Missing,
            };
            self.known[slot(lit)] = self.all.len() as u32;
            self.all.push(term);
        }
        self.known[slot(root)]
    }
}
