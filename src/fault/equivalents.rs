//! The stuck-at faults that one fault stands for when a list is collapsed by gate equivalence.

use super::stuck_at::Lines;
use super::{Fault, Line};
use crate::netlist::Gate;
use rustc_hash::FxHashSet;

pub struct Classes<'a> {
    lines: &'a Lines<'a>,
    listed: FxHashSet<Line>,
}

impl<'a> Classes<'a> {
    pub fn new(lines: &'a Lines<'a>) -> Self {
        Self { lines, listed: lines.all().collect() }
    }

    /// The faults before `fault` that give way to it, the nearest first. The search does not go
    /// past those that `is_kept`.
    pub fn absorbed(&self, fault: Fault, is_kept: impl Fn(Fault) -> bool) -> Vec<Fault> {
        let (netlist, mut found, mut next) = (self.lines.netlist(), vec![fault], 0);
        while let Some(&Fault { line, stuck }) = found.get(next) {
            next += 1;
            let Line::Stem(reader) = line else { continue };
            let gate = netlist.gate(reader);
            let stuck = stuck != gate.inverts();
            if matches!(gate, Gate::Buf | Gate::Not) || gate.controlling() == Some(stuck) {
                let pins = 0..netlist.fanins(reader).len() as u32;
                let lines = pins.map(|pin| self.lines.canonical(Line::Branch { reader, pin }));
                found.extend(lines.map(|line| Fault { line, stuck }).filter(|&it| !is_kept(it)));
            }
        }
        found.retain(|&other| other != fault && self.listed.contains(&other.line));
        found
    }

    /// The other members of the class of `fault`, its representative first.
    pub fn equivalents(&self, fault: Fault) -> Vec<Fault> {
        let representative = self.lines.representative(fault);
        let mut class = self.absorbed(representative, |_| false);
        class.insert(0, representative);
        class.retain(|&other| other != fault);
        class
    }
}
