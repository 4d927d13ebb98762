//! What to try next: first the path to an output, then the values that are not yet justified.

use super::{FAULTY, GOOD, Lit, PATH, Search, UNSET};

impl Search<'_> {
    /// Nothing once the assignments are a test.
    pub(super) fn next_decision(&mut self) -> Option<Lit> {
        while let Some(&lit) = self.trail.get(self.marks.extended) {
            if let Some(decision) = self.extension(lit) {
                return Some(decision);
            }
            self.marks.extended += 1;
        }
        while let Some(&lit) = self.trail.get(self.marks.justified) {
            if let Some(decision) = self.justification(lit) {
                return Some(decision);
            }
            self.marks.justified += 1;
        }
        None
    }

    #[inline]
    fn extension(&self, lit: Lit) -> Option<Lit> {
        if lit.kind() != PATH || lit.is_negated() {
            return None;
        }
        let (id, good) = (lit.node(), Lit::of(lit.node(), GOOD));
        if self.value(good) == UNSET {
            return Some(self.polarity(good));
        }
        if self.graph.readers(id).iter().any(|&reader| self.value(Lit::of(reader, PATH)) == 1) {
            return None;
        }
        self.cheapest_exit(id).map(|(reader, _)| Lit::of(reader, PATH))
    }

    /// A step towards the good value of a node on the path.
    fn polarity(&self, good: Lit) -> Lit {
        if good.node() < self.graph.gates().start {
            return good;
        }
        let fanins = self.fanins(good);
        let choice = if self.graph.node(good.node()).is_xor {
            fanins
                .into_iter()
                .find(|&fanin| self.value(fanin) >= UNSET)
                .map(|fanin| self.cheaper(fanin, !fanin))
        } else {
            let on_path =
                fanins.into_iter().find(|fanin| self.value(Lit::of(fanin.node(), PATH)) == 1);
            on_path.map(|fanin| good.is(self.value(fanin) == 1))
        };
        choice.unwrap_or_else(|| self.cheaper(good, !good))
    }

    #[inline]
    fn justification(&self, lit: Lit) -> Option<Lit> {
        let id = lit.node();
        if lit.kind() == PATH
            || id < self.graph.gates().start
            || lit.kind() == FAULTY && id == self.root
        {
            return None;
        }
        // With all implications made, a gate with one known fanin is justified.
        let [a, b] = self.fanins(lit);
        if self.value(a) < UNSET || self.value(b) < UNSET {
            return None;
        }
        let [first, second] = if self.graph.node(id).is_xor { [a, !a] } else { [!a, !b] };
        // The guide meets all demands, so following it keeps most of them met.
        let is_guided =
            |lit: Lit| !self.demands.is_empty() && Lit(lit.0 & !6).value_in(&self.guide) == 1;
        Some(match (is_guided(first), is_guided(second)) {
            (true, false) => first,
            (false, true) => second,
            _ => self.cheaper(first, second),
        })
    }

    #[inline]
    fn cheaper(&self, a: Lit, b: Lit) -> Lit {
        if self.costs.of_lit(a) <= self.costs.of_lit(b) { a } else { b }
    }
}
