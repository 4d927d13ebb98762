//! One step of a netlist as clauses, and small questions about it.

use crate::atpg::scan::single::BUDGET;
use crate::fault::Fault;
use crate::netlist::{Logic, Netlist, NodeId, Scan};
use crate::sat::encode::{self, Signal};
use crate::sat::miter::Access;
use crate::sat::{Answer, Clauses, Formula, Group, Label, Meaning, Proofs, Role, Solver};

/// The value of each node that `roots` depend on, and X for the others. `fixed` holds inputs and flip-flops at values.
pub fn encode(clauses: &mut dyn Clauses, netlist: &Netlist, roots: Vec<NodeId>, fixed: &[Logic]) -> Vec<Signal> {
    let mut signals = vec![Signal::X; netlist.len()];
    for node in netlist.fanin_cone(roots) {
        let operands: Vec<Signal> = netlist.fanins(node).iter().map(|fanin| signals[fanin.index()]).collect();
        signals[node.index()] = encode::gate(clauses, netlist.gate(node), &operands, Label::new(Meaning::Good, node));
        if let Some(value) = fixed.get(node.index()).and_then(|value| value.known()) {
            clauses.begin(Group::new(Role::Constraint, node));
            clauses.add(&[signals[node.index()].is(value)]);
        }
    }
    signals
}

/// The formula whose solutions do not make `node` a sure 0.
pub fn possibly_one(netlist: &Netlist, node: NodeId, access: &Access) -> Formula {
    let mut formula = Formula::default();
    let signals = encode(&mut formula, netlist, vec![node], &access.fixed);
    formula.begin(Group::new(Role::Activation, node));
    formula.add(&[!signals[node.index()].zero]);
    formula
}

pub fn solve(formula: &Formula, proofs: Proofs) -> Answer {
    let mut solver = Solver::new(proofs);
    formula.replay(&mut solver);
    solver.solve(&[], BUDGET)
}

/// Whether a stuck stem may, in one step, give an observed net that has a value another value or X.
///
/// Such a fault is not untestable merely because no row shows a known difference: it may float a bus or keep a latch.
pub fn may_disturb(netlist: &Netlist, fault: Fault, access: &Access, only_to_unknown: bool) -> bool {
    let cone = netlist.fanout_cone([fault.line.net(netlist)]);
    let observed = netlist.observed(Scan::Full).into_iter().zip(&access.observed);
    let seen: Vec<NodeId> = observed.filter(|it| *it.1 && cone.binary_search(&it.0).is_ok()).map(|it| it.0).collect();
    let mut solver = Solver::new(Proofs::Trusted);
    let good = encode(&mut solver, netlist, seen.clone(), &access.fixed);
    let mut faulty = good.clone();
    faulty[cone[0].index()] = Signal::constant(fault.stuck.into());
    for node in netlist.fanin_cone(seen.clone()).into_iter().filter(|node| cone[1..].binary_search(node).is_ok()) {
        let operands: Vec<Signal> = netlist.fanins(node).iter().map(|fanin| faulty[fanin.index()]).collect();
        faulty[node.index()] = encode::gate(&mut solver, netlist.gate(node), &operands, Label::HELPER);
    }
    let mut ways = Vec::new();
    for (good, faulty) in seen.iter().map(|node| (good[node.index()], faulty[node.index()])) {
        for value in [false, true].into_iter().filter(|_| !(only_to_unknown && faulty.is_binary())) {
            let is_lost = [good.is(value), !faulty.is(value), !faulty.is(value != only_to_unknown)];
            ways.push(encode::and(&mut solver, is_lost, Label::HELPER));
        }
    }
    solver.add(&ways);
    solver.solve(&[], BUDGET) != Answer::Unsatisfiable
}
