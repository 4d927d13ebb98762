//! Proves a rewritten design against the original, by SAT, for any contents of the registers.
//!
//! Flip-flops of one name are taken as one. If they start alike, and all outputs and next values
//! agree while `Sh` is 0, then by induction the designs agree for ever. Every "unsatisfiable" goes
//! through the solver's proof checker.

use super::machine::{Machine, Prover, StateLogic};
use super::table::successors;
use crate::netlist::{Init, Logic, Netlist, NodeId, Scan};
use crate::sat::encode::Signal;
use crate::sat::{Lit, Proofs};
use crate::source::Diagnostic;
use rustc_hash::FxHashMap;

pub struct Comparison<'a> {
    machine: &'a Machine,
    before: &'a Netlist,
    after: &'a Netlist,
    shift: NodeId,
    /// For each source of `after`, that of `before`.
    counterparts: Vec<Option<NodeId>>,
    /// The machine's flip-flops in `after`.
    pub flops: Vec<NodeId>,
}

/// Both designs in one solver.
struct Pair {
    prover: Prover,
    before: Vec<Signal>,
    after: Vec<Signal>,
}

impl<'a> Comparison<'a> {
    /// Nothing unless `after` has the machine, the same outputs, and `shift` as its one further
    /// input.
    pub fn new(machine: &'a Machine, after: &'a StateLogic, shift: &str) -> Option<Self> {
        let (before, after) = (machine.wiring.model.netlist(), after.netlist());
        let sources = |netlist: &Netlist| netlist.nodes().take(netlist.source_count());
        let by_name: FxHashMap<&str, NodeId> =
            sources(before).map(|node| (before.node_name(node), node)).collect();
        let counterpart = |node| {
            by_name
                .get(after.node_name(node))
                .copied()
                .filter(|&old| before.gate(old) == after.gate(node))
        };
        let counterparts: Vec<Option<NodeId>> = sources(after).map(counterpart).collect();
        let in_after =
            |&old: &NodeId| after.flops().find(|flop| counterparts[flop.index()] == Some(old));
        let flops = machine.wiring.flops.iter().map(in_after).collect::<Option<_>>()?;
        let shift = after.inputs().last().filter(|&last| after.node_name(last) == shift)?;
        let has_same_ports =
            shift.index() == before.inputs().len() && before.output_ports() == after.output_ports();
        has_same_ports.then_some(Self { machine, before, after, shift, counterparts, flops })
    }

    /// Why the rewrite is wrong, or nothing if it is proved right.
    pub fn objection(&self, order: &[usize]) -> Result<Option<String>, Diagnostic> {
        match self.misses_shift(order)? {
            None => self.changes_behaviour(),
            objection => Ok(objection),
        }
    }

    fn pair(&self, shift: bool, roots: [Vec<NodeId>; 2]) -> Pair {
        let ([old_roots, new_roots], mut prover) = (roots, Prover::new(Proofs::Checked));
        let sources = self.before.nodes().take(self.before.source_count());
        let before = prover.encode(self.before, old_roots.into_iter().chain(sources), |_| None);
        let after = prover.encode(self.after, new_roots, |node| {
            // With derived clocks, a flip-flop recalls each input of the previous step.
            let is_shift = node == self.shift
                || self.after.fanins(node) == [self.shift]
                    && self.counterparts[node.index()].is_none();
            let shared = self.counterparts[node.index()].map(|old| before[old.index()]);
            if is_shift { Some(Signal::constant(shift.into())) } else { shared }
        });
        Pair { prover, before, after }
    }

    /// With `Sh` at 1, each state must go to its successor when the machine steps, and else do as
    /// before.
    fn misses_shift(&self, order: &[usize]) -> Result<Option<String>, Diagnostic> {
        let Machine { wiring, table, .. } = self.machine;
        let (old_next, next) = (
            wiring.next(),
            self.flops.iter().map(|&flop| self.after.next_state(flop)).collect::<Vec<_>>(),
        );
        let Pair { mut prover, before, after } = self.pair(
            true,
            [
                old_next.iter().copied().chain(wiring.stepping().map(|net| net.0)).collect(),
                next.clone(),
            ],
        );
        let steps = before[wiring.steps().index()];
        let runs: Vec<Lit> =
            wiring.stepping().map(|(node, value)| before[node.index()].is(value)).collect();
        let resets: Vec<Lit> =
            wiring.resets.iter().map(|&(input, active)| before[input.index()].is(active)).collect();
        let is_held = prover.any([&resets[..], &[steps.zero]].concat());
        let departures = old_next
            .iter()
            .zip(&next)
            .map(|(old, new)| prover.departs(before[old.index()], after[new.index()]))
            .collect();
        let departs = prover.any(departures);
        for (state, successor) in table.states.iter().zip(successors(order)) {
            let mut present = Prover::holding(&before, &wiring.flops, state.code);
            present.push(before[wiring.witness.index()].zero);
            let arrived = Prover::holding(&after, &next, table.states[successor].code);
            let strays = prover.any(arrived.into_iter().map(|lit| !lit).collect());
            let stepping = [&present[..], &runs, &[!is_held]].concat();
            if !prover.allows(&stepping)? || prover.allows(&[&stepping[..], &[strays]].concat())? {
                return Ok(Some(format!(
                    "`{}` would not always shift to `{}`",
                    state.name, table.states[successor].name
                )));
            }
            if prover.allows(&[&present[..], &[is_held, departs]].concat())? {
                return Ok(Some(format!("in `{}`, shifting would override the reset", state.name)));
            }
        }
        Ok(None)
    }

    fn changes_behaviour(&self) -> Result<Option<String>, Diagnostic> {
        let (before, after) = (self.before, self.after);
        let flops = after.flops().filter_map(|new| Some((self.counterparts[new.index()]?, new)));
        let initial = [before, after].map(|netlist| {
            [vec![Logic::X; netlist.inputs().len()], netlist.initial_state(Init::Declared)].concat()
        });
        if let Some((old, _)) =
            flops.clone().find(|(old, new)| initial[0][old.index()] != initial[1][new.index()])
        {
            return Ok(Some(format!("`{}` would start with another value", before.node_name(old))));
        }
        let outputs = before
            .observed(Scan::None)
            .into_iter()
            .zip(after.observed(Scan::None))
            .map(|(old, new)| (old, old, new));
        let compared: Vec<_> = outputs
            .chain(flops.map(|(old, new)| (old, before.next_state(old), after.next_state(new))))
            .collect();
        let (old_roots, new_roots) = compared.iter().map(|&(_, old, new)| (old, new)).unzip();
        let mut pair = self.pair(false, [old_roots, new_roots]);
        for (name, old, new) in compared {
            let departs = pair.prover.departs(pair.before[old.index()], pair.after[new.index()]);
            if departs != Lit::FALSE && pair.prover.allows(&[departs])? {
                return Ok(Some(format!(
                    "`{}` would change even while the new input is 0",
                    before.node_name(name)
                )));
            }
        }
        Ok(None)
    }
}
