//! The formula whose solutions are the one-row tests of a fault, under full scan.
//!
//! It holds the good circuit, a faulty copy of the fault's cone, the activation of the fault, and a
//! chain of differences from the fault to an observed net. Logic that cannot matter is left out.
//!
//! T. Larrabee, "Test pattern generation using Boolean satisfiability", IEEE TCAD 11(1), 1992.

use super::encode::{self, Signal};
use super::{Clauses, Group, Label, Lit, Meaning, Role, Valuation};
use crate::fault::{Fault, Line, Target};
use crate::netlist::{Logic, Netlist, NodeId, Scan};

/// What a one-row test may set and see.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Access {
    /// For each input and flip-flop, the value that it must have, or X if it is free.
    pub fixed: Vec<Logic>,
    /// For each position of `Netlist::observed(Scan::Full)`, whether a difference there counts.
    pub observed: Vec<bool>,
    /// For a delay test, a net that both its rows must make 1.
    pub legal: Option<NodeId>,
}

impl Access {
    pub fn full(netlist: &Netlist) -> Self {
        let observed = vec![true; netlist.outputs().len() + netlist.flops().len()];
        Self { fixed: vec![Logic::X; netlist.source_count()], observed, legal: None }
    }
}

pub struct Miter {
    /// The fault-free value of each node that is in the formula.
    pub good: Vec<Option<Signal>>,
    fixed: Vec<Logic>,
}

impl Miter {
    pub fn encode(
        clauses: &mut dyn Clauses,
        netlist: &Netlist,
        target: Target,
        access: &Access,
    ) -> Self {
        let Target { fault, condition } = target;
        let net = fault.line.net(netlist);
        let mut is_seen = vec![false; netlist.len()];
        for (node, &observed) in netlist.observed(Scan::Full).iter().zip(&access.observed) {
            is_seen[node.index()] |= observed;
        }
        let cone = observable_cone(netlist, fault.line, &is_seen);
        let demands = std::iter::once((net, !fault.stuck)).chain(condition);

        let mut good = vec![None; netlist.len()];
        let mut operands = Vec::new();
        for node in
            netlist.fanin_cone(cone.iter().copied().chain(demands.clone().map(|(node, _)| node)))
        {
            operands.clear();
            operands.extend(netlist.fanins(node).iter().filter_map(|fanin| good[fanin.index()]));
            let signal = encode::gate(
                clauses,
                netlist.gate(node),
                &operands,
                Label::new(Meaning::Good, node),
            );
            good[node.index()] = Some(signal);
            if let Some(value) = access.fixed.get(node.index()).and_then(|value| value.known()) {
                clauses.begin(Group::new(Role::Constraint, node));
                clauses.add(&[signal.is(value)]);
            }
        }
        let miter = Self { good, fixed: access.fixed.clone() };
        let faulty = miter.copy_cone(clauses, netlist, fault, &cone);
        for (node, value) in demands {
            clauses.begin(Group::new(Role::Activation, node));
            clauses.add(&[miter.signal(node).is(value)]);
        }

        let mut differs = vec![Lit::FALSE; netlist.len()];
        cone.iter().for_each(|&node| {
            differs[node.index()] = clauses.fresh(Label::new(Meaning::Differs, node))
        });
        clauses.begin(Group::new(Role::Propagation, cone.first().copied().unwrap_or(net)));
        clauses.add(&[match fault.line.observation(netlist) {
            Some(position) => Lit::constant(access.observed[position]),
            None => cone.first().map_or(Lit::FALSE, |first| differs[first.index()]),
        }]);
        for &node in &cone {
            clauses.begin(Group::new(Role::Propagation, node));
            let here = differs[node.index()];
            encode::oppose_when(
                clauses,
                here,
                miter.signal(node),
                faulty[node.index()].unwrap_or(Signal::X),
            );
            if !is_seen[node.index()] {
                let onward =
                    netlist.logic_fanouts(node).iter().map(|reader| differs[reader.index()]);
                clauses.add(&std::iter::once(!here).chain(onward).collect::<Vec<_>>());
            }
        }
        miter
    }

    /// The inputs and flip-flops of a solution; X for those that do not matter to the formula.
    pub fn stimulus(&self, model: &Valuation) -> Vec<Logic> {
        self.good
            .iter()
            .zip(&self.fixed)
            .map(|(signal, &fixed)| signal.map_or(fixed, |signal| signal.value(model)))
            .collect()
    }

    fn signal(&self, node: NodeId) -> Signal {
        self.good[node.index()].unwrap_or(Signal::X)
    }

    fn copy_cone(
        &self,
        clauses: &mut dyn Clauses,
        netlist: &Netlist,
        fault: Fault,
        cone: &[NodeId],
    ) -> Vec<Option<Signal>> {
        let stuck = Signal::constant(fault.stuck.into());
        let mut faulty = vec![None; netlist.len()];
        for &reader in cone {
            let label = Label::new(Meaning::Faulty, reader);
            faulty[reader.index()] = Some(if fault.line == Line::Stem(reader) {
                let site = clauses.fresh(label);
                clauses.begin(Group::new(Role::Activation, reader));
                clauses.add(&[site.is(fault.stuck)]);
                Signal::binary(site)
            } else {
                let operand = |(&fanin, pin): (&NodeId, u32)| match faulty[fanin.index()] {
                    _ if fault.line == (Line::Branch { reader, pin }) => stuck,
                    Some(signal) => signal,
                    None => self.signal(fanin),
                };
                let operands: Vec<_> =
                    netlist.fanins(reader).iter().zip(0..).map(operand).collect();
                encode::gate(clauses, netlist.gate(reader), &operands, label)
            });
        }
        faulty
    }
}

/// The nodes on paths from `line` to a seen net, in topological order.
fn observable_cone(netlist: &Netlist, line: Line, is_seen: &[bool]) -> Vec<NodeId> {
    let first = match line {
        Line::Stem(node) => node,
        Line::Branch { reader, .. } if line.observation(netlist).is_none() => reader,
        _ => return Vec::new(),
    };
    let mut cone = netlist.fanout_cone([first]);
    let mut leads_out = is_seen.to_vec();
    for &node in cone.iter().rev() {
        leads_out[node.index()] |=
            netlist.logic_fanouts(node).iter().any(|reader| leads_out[reader.index()]);
    }
    cone.retain(|node| leads_out[node.index()]);
    cone
}
