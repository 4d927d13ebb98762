//! What a process has assigned so far, with the means to try a branch and take it back.

use super::cells::Wire;
use super::graph::{Graph, Lit};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    pub wire: Wire,
    /// Whether this run has assigned it.
    pub assigned: Lit,
    /// Nothing reads it unless it was assigned, so it needs no multiplexer to keep its old value.
    pub is_scratch: bool,
}

impl Slot {
    pub fn holding(wire: Wire) -> Self {
        Self { wire, assigned: Lit::FALSE, is_scratch: false }
    }

    fn is_void(self) -> bool {
        self.is_scratch && self.assigned == Lit::FALSE
    }

    pub fn mux(graph: &mut Graph, select: Lit, then: Self, otherwise: Self) -> Self {
        let wire = match (then.is_void(), otherwise.is_void()) {
            (true, _) => otherwise.wire,
            (_, true) => then.wire,
            _ => graph.mux_wires(select, then.wire, otherwise.wire),
        };
        Self { wire, assigned: graph.mux(select, then.assigned, otherwise.assigned), ..then }
    }

    /// The slot of the one arm that is selected. Exactly one is.
    pub fn one_of(graph: &mut Graph, arms: &[(Lit, Self)], otherwise: Self) -> Self {
        let mut rail = |of: fn(&Self) -> Lit, ignores: fn(&Self) -> bool| {
            let mut rest = Some(of(&otherwise)).filter(|_| !ignores(&otherwise));
            let mut terms: Vec<(Lit, Lit)> = arms
                .iter()
                .filter(|arm| !ignores(&arm.1))
                .map(|(select, slot)| (of(slot), *select))
                .collect();
            rest = rest.or_else(|| terms.pop().map(|term| term.0));
            let rest = rest.unwrap_or(Lit::UNKNOWN);
            terms.retain(|term| term.0 != rest);
            terms.sort_by_key(|term| term.0);
            // Arms that agree share one term, and the remaining value needs no term of its own if
            // it is a constant.
            let inverted = rest == Lit::TRUE;
            let (mut sum, mut taken) = (Lit::FALSE, Lit::FALSE);
            for alike in terms.chunk_by(|a, b| a.0 == b.0) {
                let select = graph.any(alike.iter().map(|term| term.1));
                let term = graph.and(select, alike[0].0.invert_if(inverted));
                (sum, taken) = (graph.or(sum, term), graph.or(taken, select));
            }
            let remainder = graph.and(!taken, rest.invert_if(inverted));
            graph.or(sum, remainder).invert_if(inverted)
        };
        let value =
            rail(|slot| slot.wire.value, |slot| slot.is_void() || slot.wire.floats == Lit::TRUE);
        let floats = rail(|slot| slot.wire.floats, |slot| slot.is_void());
        let wire = Wire { value, floats, weak: rail(|slot| slot.wire.weak, |slot| slot.is_void()) };
        Self { wire, assigned: rail(|slot| slot.assigned, |_| false), ..otherwise }
    }
}

/// The slots that one branch changed, ascending.
pub type Changes = Vec<(usize, Slot)>;

#[derive(Default)]
pub struct Store {
    slots: Vec<Slot>,
    trail: Vec<(usize, Slot)>,
}

impl Store {
    pub fn add(&mut self, slot: Slot) -> usize {
        self.slots.push(slot);
        self.slots.len() - 1
    }

    pub fn get(&self, position: usize) -> Slot {
        self.slots[position]
    }

    pub fn set(&mut self, position: usize, slot: Slot) {
        self.trail.push((position, std::mem::replace(&mut self.slots[position], slot)));
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Undoes everything since `mark`.
    pub fn take_back(&mut self, mark: usize) -> Changes {
        let mut changes: Changes = self.trail[mark..]
            .iter()
            .map(|&(position, _)| (position, self.slots[position]))
            .collect();
        changes.sort_by_key(|change| change.0);
        changes.dedup_by_key(|change| change.0);
        for (position, old) in self.trail.drain(mark..).rev() {
            self.slots[position] = old;
        }
        changes
    }
}
