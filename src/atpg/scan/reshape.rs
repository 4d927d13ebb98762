//! Moving the bits of a finished row, so that it keeps its own faults and takes on others.

use super::Generator;
use super::row::Row;
use super::search::Outcome;
use crate::random::Random;
use crate::sim::scan::FaultId;

/// Rerouting takes an attempt for each of the row's faults, and seldom gets through many.
const MOST_REROUTED: usize = 12;
/// For each node. Many faults on one long path would otherwise cost the square of its length.
const MOST_HOLDING_STEPS: u64 = 200;

impl Generator<'_> {
    /// Makes the cube one that detects `own`, as `row` does, and as many `candidates` as moving its
    /// bits allows.
    pub fn reshape(
        &mut self,
        row: &Row,
        own: &[FaultId],
        candidates: impl Iterator<Item = FaultId> + Clone,
        random: &mut Random,
    ) -> Row {
        self.search.reset();
        let work = self.work_for(self.plan.reshaping_steps);
        let limit = self.search.work + work;
        let is_rerouted = own.len() <= MOST_REROUTED && random.flip();
        let rerouted = is_rerouted
            .then(|| self.reroute(row, own, candidates.clone(), limit - work / 2))
            .flatten();
        if rerouted.is_none() && !self.hold(row, own) {
            return row.clone();
        }
        let mut row = rerouted.unwrap_or_else(|| row.clone());
        for id in candidates {
            if self.search.work >= limit {
                break;
            }
            if self.search.is_promising(&self.sites.list[id]) {
                self.admit(&mut row, id);
            }
        }
        self.search.settle_demands();
        row
    }

    /// Demands `own` as `row` detects them. If that takes too long, the whole row becomes the cube
    /// instead.
    fn hold(&mut self, row: &Row, own: &[FaultId]) -> bool {
        let limit = self.search.work + self.work_for(MOST_HOLDING_STEPS);
        self.search.set_guide(|position| row.get(position));
        for &id in own {
            if self.search.work > limit {
                self.search.settle_guide();
                return false;
            }
            self.search.demand(&self.sites.list[id]);
        }
        true
    }

    /// Puts a candidate first and finds the row's own faults new ways round it. Leaves no demands
    /// if none fits.
    fn reroute(
        &mut self,
        row: &Row,
        own: &[FaultId],
        mut candidates: impl Iterator<Item = FaultId>,
        limit: u64,
    ) -> Option<Row> {
        while self.search.work < limit {
            self.search.set_guide(|position| row.get(position));
            own.iter().for_each(|&id| self.search.demand_necessary(&self.sites.list[id]));
            let first = candidates.find(|&id| self.search.is_promising(&self.sites.list[id]));
            let mut moved = row.clone();
            if first.is_some_and(|first| self.admit(&mut moved, first))
                && own.iter().all(|&id| self.admit(&mut moved, id))
            {
                return Some(moved);
            }
            self.search.drop_demands();
            first?;
        }
        None
    }

    /// Moves bits of `row` so that it meets the demands and also detects the fault, which then
    /// joins them.
    fn admit(&mut self, row: &mut Row, id: FaultId) -> bool {
        let fault_site = &self.sites.list[id];
        let is_found = self.search.attempt(fault_site, self.plan.first_conflicts) == Outcome::Found;
        if is_found {
            row.set_all(self.search.additions());
            self.search.set_guide(|position| row.get(position));
            self.search.demand(fault_site);
        }
        is_found
    }
}
