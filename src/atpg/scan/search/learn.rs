//! Clauses learnt from conflicts, at the first unique implication point. They last for one attempt.
//!
//! J. P. Marques-Silva and K. A. Sakallah, "GRASP: a search algorithm for propositional
//! satisfiability", IEEE Trans. Computers 48(5), 1999.

use super::{Conflict, Lit, PATH, Reason, Search};

#[derive(Clone, Copy)]
struct Clause {
    start: u32,
    end: u32,
    /// For each of the first two literals, the next watch on it: twice the clause, plus the place
    /// in it.
    next: [u32; 2],
}

const NO_WATCH: u32 = u32::MAX;

pub struct Learnt {
    lits: Vec<Lit>,
    clauses: Vec<Clause>,
    first_watch: Vec<u32>,
}

impl Learnt {
    pub fn new(variables: usize) -> Self {
        Self { lits: Vec::new(), clauses: Vec::new(), first_watch: vec![NO_WATCH; variables * 2] }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.clauses.is_empty()
    }

    pub fn clear(&mut self) {
        self.clauses.clear();
        self.lits.drain(..).for_each(|lit| self.first_watch[lit.0 as usize] = NO_WATCH);
    }

    fn watch(&mut self, watch: u32) {
        let (clause, place) = (&mut self.clauses[watch as usize / 2], watch as usize % 2);
        let lit = self.lits[clause.start as usize + place];
        clause.next[place] = std::mem::replace(&mut self.first_watch[lit.0 as usize], watch);
    }
}

impl Search<'_> {
    /// Learns a clause, goes back to the decision at which it first bites, and asserts it there.
    pub(super) fn learn(&mut self, conflict: Conflict) {
        let start = self.learnt.lits.len();
        self.learnt.lits.push(Lit::TRUE);
        let mut unresolved = self.visit(conflict.lit) + self.visit_reason(conflict.reason);
        let mut position = self.trail.len();
        let asserted = loop {
            position -= 1;
            let lit = self.trail[position];
            if self.visited[lit.variable()] {
                unresolved -= 1;
                if unresolved == 0 {
                    break !lit;
                }
                unresolved += self.visit_reason(self.causes[lit.variable()].reason);
            }
        };
        self.work += self.visits.len() as u64;
        self.forget_visits();

        let lits = &mut self.learnt.lits[start..];
        lits[0] = asserted;
        let position_of = |lit: Lit| self.causes[lit.variable()].position as usize;
        let Some(latest) = (1..lits.len()).max_by_key(|&place| position_of(lits[place])) else {
            self.backjump(0);
            return self.assign(asserted, Reason::NONE);
        };
        lits.swap(1, latest);
        let kept = self.decisions.partition_point(|marks| marks.implied <= position_of(lits[1]));
        let clause = self.learnt.clauses.len() as u32;
        self.learnt.clauses.push(Clause {
            start: start as u32,
            end: self.learnt.lits.len() as u32,
            next: [NO_WATCH; 2],
        });
        (0..2).for_each(|place| self.learnt.watch(clause * 2 + place));
        self.backjump(kept);
        self.assign(asserted, Reason::Clause(clause));
    }

    fn backjump(&mut self, kept_decisions: usize) {
        let marks = self.decisions[kept_decisions];
        self.decisions.truncate(kept_decisions);
        self.undo(marks.implied);
        self.marks = marks;
    }

    /// Returns how many assignments since the last decision are new to the analysis.
    fn visit_reason(&mut self, reason: Reason) -> usize {
        match reason {
            Reason::Pair(a, b) => self.visit(a) + self.visit(b),
            Reason::Chain(id) => {
                let mut count = self.visit(Lit::of(id, PATH));
                for &reader in self.graph.readers(id) {
                    if self.is_in_cone(reader) {
                        count += self.visit(Lit::of(reader, PATH));
                    }
                }
                count
            }
            Reason::Clause(clause) => {
                let Clause { start, end, .. } = self.learnt.clauses[clause as usize];
                (start..end).map(|index| self.visit(self.learnt.lits[index as usize])).sum()
            }
        }
    }

    /// An assignment from before the last decision goes into the clause, unless it needed no
    /// decision at all.
    #[inline]
    fn visit(&mut self, lit: Lit) -> usize {
        let position = self.causes[lit.variable()].position as usize;
        if position < self.decisions[0].implied || !self.mark_visited(lit) {
            return 0;
        }
        if position >= self.decisions[self.decisions.len() - 1].implied {
            return 1;
        }
        self.learnt.lits.push(!self.trail[position]);
        0
    }

    /// Whether this is the first visit to the variable.
    #[inline]
    pub(super) fn mark_visited(&mut self, lit: Lit) -> bool {
        let is_new = !std::mem::replace(&mut self.visited[lit.variable()], true);
        if is_new {
            self.visits.push(lit);
        }
        is_new
    }

    pub(super) fn forget_visits(&mut self) {
        self.visits.drain(..).for_each(|lit| self.visited[lit.variable()] = false);
    }

    /// Moves on every watch of `lit`, which has become false.
    pub(super) fn check_learnt(&mut self, lit: Lit) -> Result<(), Conflict> {
        let mut result = Ok(());
        let mut watch = std::mem::replace(&mut self.learnt.first_watch[lit.0 as usize], NO_WATCH);
        while watch != NO_WATCH {
            self.work += 1;
            let (Clause { start, end, next }, place) =
                (self.learnt.clauses[watch as usize / 2], watch as usize % 2);
            let lits = &mut self.learnt.lits[start as usize..end as usize];
            let other = lits[1 - place];
            if result.is_ok() && other.value_in(&self.values) != 1 {
                match (2..lits.len()).find(|&spare| lits[spare].value_in(&self.values) != 0) {
                    Some(spare) => lits.swap(place, spare),
                    None => result = self.imply(other, Reason::Clause(watch / 2)),
                }
            }
            self.learnt.watch(watch);
            watch = next[place];
        }
        result
    }
}
