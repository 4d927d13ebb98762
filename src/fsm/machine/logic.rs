//! Netlists as clauses, with equal gates merged, so that two versions of a design share all that
//! was not edited.

use crate::netlist::{Gate, Netlist, NodeId};
use crate::sat::encode::{self, Signal};
use crate::sat::{Answer, Budget, Clauses, Label, Lit, Proofs, Solver, Valuation};
use crate::source::Diagnostic;
use rustc_hash::FxHashMap;

const BUDGET: Budget = Budget::megabytes(32);

pub struct Prover {
    pub solver: Solver,
    gates: FxHashMap<(Gate, Vec<Signal>), Signal>,
}

impl Prover {
    pub fn new(proofs: Proofs) -> Self {
        Self { solver: Solver::new(proofs), gates: FxHashMap::default() }
    }

    pub fn fresh(&mut self) -> Signal {
        Signal::binary(self.solver.fresh(Label::HELPER))
    }

    /// The signal of each node, given those of some sources. Nodes on which no root depends are
    /// left X.
    pub fn encode(
        &mut self,
        netlist: &Netlist,
        roots: impl IntoIterator<Item = NodeId>,
        mut source: impl FnMut(NodeId) -> Option<Signal>,
    ) -> Vec<Signal> {
        let mut signals = vec![Signal::X; netlist.len()];
        for node in netlist.fanin_cone(roots) {
            signals[node.index()] = match netlist.gate(node) {
                Gate::Input | Gate::Flop => source(node).unwrap_or_else(|| self.fresh()),
                gate => self.gate(
                    gate,
                    netlist.fanins(node).iter().map(|fanin| signals[fanin.index()]).collect(),
                ),
            };
        }
        signals
    }

    pub fn gate(&mut self, gate: Gate, mut operands: Vec<Signal>) -> Signal {
        let (plain, mut inverts) = match gate {
            Gate::Xor | Gate::Xnor => (Gate::Xor, gate.inverts()),
            Gate::Or | Gate::Nor => (Gate::And, !gate.inverts()),
            _ if gate.is_constant() => return Signal::constant(gate.evaluate([])),
            _ => (Gate::And, gate.inverts()),
        };
        for operand in &mut operands {
            let flips = if plain == Gate::Xor {
                operand.one > operand.zero
            } else {
                gate.controlling() == Some(true)
            };
            if flips {
                *operand = !*operand;
                inverts ^= plain == Gate::Xor;
            }
        }
        operands.retain(|operand| plain == Gate::Xor || operand.one != Lit::TRUE);
        operands.sort_by_key(|operand| (operand.one, operand.zero));
        let entry = self.gates.entry((plain, operands));
        let output = *entry
            .or_insert_with_key(|key| encode::gate(&mut self.solver, plain, &key.1, Label::HELPER));
        if inverts { !output } else { output }
    }

    /// Values under which all of `assumptions` hold, or nothing if that is proved impossible.
    pub fn example(&mut self, assumptions: &[Lit]) -> Result<Option<Valuation>, Diagnostic> {
        match self.solver.solve(assumptions, BUDGET) {
            Answer::Satisfiable(model) => Ok(Some(model)),
            Answer::Unsatisfiable => Ok(None),
            Answer::Unknown => Err(Diagnostic::error(
                "too-hard",
                "the SAT solver reached its limit on this machine's logic",
            )
            .help(
                "choose the entity that holds the machine as the top, or make the datapath \
                 narrower",
            )),
        }
    }

    /// Whether all of `lits` can hold. varisat's checker fails on assumptions that clash, so this
    /// makes only one.
    pub fn allows(&mut self, lits: &[Lit]) -> Result<bool, Diagnostic> {
        let all = self.solver.fresh(Label::HELPER);
        lits.iter().for_each(|&lit| self.solver.add(&[!all, lit]));
        Ok(self.example(&[all])?.is_some())
    }

    /// True where `reference` is known, and `signal` is not the same.
    pub fn departs(&mut self, reference: Signal, signal: Signal) -> Lit {
        if reference == signal {
            return Lit::FALSE;
        }
        let ways = [false, true].map(|value| {
            encode::and(&mut self.solver, [reference.is(value), !signal.is(value)], Label::HELPER)
        });
        self.any(ways.to_vec())
    }

    pub fn any(&mut self, lits: Vec<Lit>) -> Lit {
        encode::or(&mut self.solver, lits, Label::HELPER)
    }

    /// The literals that say that `nodes`, from the least significant, hold `code`.
    pub fn holding(signals: &[Signal], nodes: &[NodeId], code: u128) -> Vec<Lit> {
        nodes
            .iter()
            .enumerate()
            .map(|(bit, node)| signals[node.index()].is(code >> bit & 1 == 1))
            .collect()
    }
}
