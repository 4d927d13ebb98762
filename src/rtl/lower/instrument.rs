//! Hooks through which a fault model puts switches into the logic as it is built.
//!
//! Each statement and expression is shown once, however many phases of the step then use its logic.
//! Statements that a constant condition rules out are shown too. A condition that holds a clock
//! edge is not shown.

use super::cells::Wire;
use super::graph::{Graph, Lit, Node};
use super::words::Word;
use crate::rtl::{Bit, Expr, Object, Statement, Target};

pub trait Instrument {
    /// Whether every signal, variable and statement keeps the nets that `Lowered` reports, even if
    /// no output needs them.
    fn keeps_nets(&self) -> bool {
        false
    }

    /// Whether `Lowered::parts` is filled in.
    fn keeps_parts(&self) -> bool {
        false
    }

    /// Whether the outputs matter. Without them, only what the instrument asks for is built.
    fn keeps_outputs(&self) -> bool {
        true
    }

    /// Whether storage is followed delta cycle by delta cycle, if that is not left to lowering.
    fn races(&self, _object: &Object, _bit: u32) -> Option<bool> {
        None
    }

    /// `enable` starts true; where it is false the assignment has no effect.
    fn assignment(
        &mut self,
        _site: &mut Site,
        _target: &Target,
        _value: &mut [Lit],
        _enable: &mut Lit,
    ) {
    }

    /// The condition of one branch of an `If`, or whether one arm of a `Case` matches. The first
    /// that holds is taken.
    fn condition(&mut self, _site: &mut Site, _branch: usize, _holds: &mut Lit) {}

    /// The result of a `Unary` or `Binary` expression.
    fn operator(
        &mut self,
        _site: &mut Site,
        _expr: &Expr,
        _operands: &[Word],
        _result: &mut [Lit],
    ) {
    }

    /// The value of a `Read` expression.
    fn read(&mut self, _site: &mut Site, _expr: &Expr, _value: &mut [Lit]) {}
}

/// No instrument: the design as written.
impl Instrument for () {}

/// Where lowering is, and the means to build there.
pub struct Site<'a> {
    pub gates: &'a mut Graph,
    pub statement: &'a Statement,
    /// Whether the statement runs. In a clocked process this includes the edge, so it suits probes,
    /// not logic that is used elsewhere.
    pub active: Lit,
    pub(super) requests: &'a mut Requests,
    /// The bits of an assignment or a read, for whether they float or are weak.
    pub(super) wires: &'a mut [Wire],
}

#[derive(Default)]
pub(super) struct Requests {
    pub switches: Vec<(Lit, String, Option<crate::rtl::StatementId>)>,
    pub probes: Vec<Probe>,
    pub alarms: Vec<Lit>,
}

pub(super) struct Probe {
    pub active: Lit,
    pub bits: Vec<Lit>,
}

impl Site<'_> {
    /// A `Gate::Zero` node that nothing folds or removes, and its position in `Lowered::switches`.
    /// The literal may be used again at any later site.
    pub fn switch(&mut self, name: impl Into<String>) -> (Lit, usize) {
        let lit = self.gates.leaf(Node::Source);
        self.requests.switches.push((lit, name.into(), Some(self.statement.id)));
        (lit, self.requests.switches.len() - 1)
    }

    /// Adds a net to `Lowered::alarms`, which is 1 in a step in which the statement ever runs while
    /// `lit` holds.
    pub fn alarm(&mut self, lit: Lit) {
        self.requests.alarms.push(self.gates.and(self.active, lit));
    }

    /// Whether this bit of an assignment or a read floats or is weak.
    pub fn yields(&mut self, bit: usize) -> Lit {
        self.wires.get(bit).map_or(Lit::FALSE, |wire| self.gates.or(wire.floats, wire.weak))
    }

    /// While `on` holds, this bit of an assignment or a read is driven as strongly as `like`.
    pub fn set_strength(&mut self, bit: usize, on: Lit, like: Bit) {
        if let Some(wire) = self.wires.get_mut(bit) {
            let like = Wire::from(like);
            wire.floats = self.gates.mux(on, like.floats, wire.floats);
            wire.weak = self.gates.mux(on, like.weak, wire.weak);
        }
    }

    /// Keeps nets for the values that `bits` have when the statement runs, at this position in
    /// `Lowered::probes`.
    pub fn probe(&mut self, bits: &[Lit]) -> usize {
        self.requests.probes.push(Probe { active: self.active, bits: bits.to_vec() });
        self.requests.probes.len() - 1
    }
}
