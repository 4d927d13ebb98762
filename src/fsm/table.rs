//! A machine as states and arcs, apart from any source.
//!
//! Conditions are taken as free: an arc is there if some inputs and some contents of the other
//! registers take it. So a state that is called unreachable is so, and a distance is a lower bound.

use super::cube::Cube;

pub const MOST_STATES: usize = 128;
/// The other variables of a cube are left for `Sh` and a state's code.
pub const MOST_CONDITIONS: usize = 96;

#[derive(Clone, Debug, Default)]
pub struct Table {
    /// In their natural order.
    pub states: Vec<State>,
    /// What each variable of a condition stands for.
    pub conditions: Vec<String>,
    /// The states that a reset loads or, without one, the initial state if that is known.
    pub starts: Vec<usize>,
    /// The bits of the register in the source.
    pub width: u32,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    pub name: String,
    /// What the register in the source holds.
    pub code: u128,
    /// One for each successor. No two conditions meet.
    pub arcs: Vec<Transition>,
    /// The arcs as the source has them: one for each way through its assignments.
    pub branches: Vec<Transition>,
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub to: usize,
    /// A sum of products.
    pub condition: Vec<Cube>,
}

impl State {
    pub fn leads_to(&self, state: usize) -> bool {
        self.arcs.iter().any(|arc| arc.to == state)
    }

    /// The published case, 1 to 4, of a shift arc from here to `next`.
    pub fn case(&self, next: usize) -> u8 {
        match (self.leads_to(next), self.arcs.len(), self.branches.len()) {
            (false, ..) => 4,
            (true, 1, 1) => 1,
            (true, 1, _) => 2,
            _ => 3,
        }
    }
}

impl Table {
    /// Whether each state can be reached from a start. Without a start, any state may be the first.
    pub fn reachable(&self) -> Vec<bool> {
        let distances = self.distances(&self.starts, None);
        distances.iter().map(|distance| distance.is_some() || self.starts.is_empty()).collect()
    }

    /// Whether only a reset leaves `state`.
    pub fn is_trap(&self, state: usize) -> bool {
        self.states[state].leads_to(state) && self.states[state].arcs.len() == 1
    }

    /// The most clocks that one state is from another without a reset, unless some state cannot
    /// reach some other.
    pub fn longest_distance(&self, order: Option<&[usize]>) -> Option<usize> {
        let shift = order.map(successors);
        let mut all =
            (0..self.states.len()).flat_map(|from| self.distances(&[from], shift.as_deref()));
        all.try_fold(0, |longest, distance| Some(distance?.max(longest)))
    }

    fn distances(&self, sources: &[usize], shift: Option<&[usize]>) -> Vec<Option<usize>> {
        let mut distances = vec![None; self.states.len()];
        let mut queue: std::collections::VecDeque<_> =
            sources.iter().map(|&source| (source, 0)).collect();
        while let Some((state, distance)) = queue.pop_front() {
            if distances[state].is_none() {
                distances[state] = Some(distance);
                let next = self.states[state]
                    .arcs
                    .iter()
                    .map(|arc| arc.to)
                    .chain(shift.map(|shift| shift[state]));
                queue.extend(next.map(|next| (next, distance + 1)));
            }
        }
        distances
    }
}

/// For each state, the one that follows it in the cycle `order`.
pub fn successors(order: &[usize]) -> Vec<usize> {
    let mut next = vec![0; order.len()];
    order.iter().zip(order.iter().cycle().skip(1)).for_each(|(&from, &to)| next[from] = to);
    next
}
