//! Demands: a fault held by the inner values that its test needs, and not by inputs.
//!
//! The inputs that justify those values stay open, so an attempt may choose them afresh to make
//! room for one more fault. That costs more than packing a cube, and succeeds where tests use
//! nearly every input, as in parity trees.

use super::{GOOD, Lit, Reason, Search, UNSET};
use crate::sim::graph::FaultSite;

impl Search<'_> {
    /// Demands the values round the fault's cone with which the guide detects it. The guide must
    /// meet all demands.
    pub fn demand(&mut self, fault_site: &FaultSite) {
        let output = self
            .open(fault_site)
            .and_then(|()| self.differing_output())
            .expect("the guide is a test");
        self.visit_test(output);
        self.walk(true, |search, id| id == search.root || !search.is_in_cone(id));
        self.close();
        self.impose();
    }

    /// Demands only what every test of the fault needs. The guide must be such a test.
    pub fn demand_necessary(&mut self, fault_site: &FaultSite) {
        assert!(self.imply_necessary(fault_site).is_ok(), "the guide is a test");
        self.close();
        self.additions.clone_from(&self.necessary);
        self.impose();
    }

    fn impose(&mut self) {
        while let Some(lit) = self.additions.pop() {
            if self.value(lit) != 1 {
                self.demands.push(lit);
                self.assign(lit, Reason::NONE);
            }
        }
        assert!(self.propagate().is_ok(), "the guide meets all demands");
        self.demanded_len = self.trail.len();
    }

    /// Turns the demands into a cube, with the guide's values.
    pub fn settle_demands(&mut self) {
        self.trace(None, true);
        self.drop_demands();
        self.keep();
    }

    /// Replaces the demands by a cube with all of the guide's inputs.
    pub fn settle_guide(&mut self) {
        self.drop_demands();
        let unset = self
            .graph
            .sources()
            .map(|node| Lit::of(node, GOOD))
            .filter(|&lit| self.value(lit) == UNSET);
        self.additions = unset.map(|lit| lit.is(lit.value_in(&self.guide) == 1)).collect();
        self.keep();
    }

    pub fn drop_demands(&mut self) {
        self.demands.clear();
        self.demanded_len = self.cube_len;
        self.undo(self.cube_len);
    }
}
