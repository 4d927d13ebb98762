//! Longer and shorter lists of stuck-at faults.
//!
//! Equal faults have the same tests, so one may stand for all. Dominance and checkpoints promise
//! less: a fault is dropped because tests for others will catch it, and that fails when those
//! others are untestable.
//!
//! M. Abramovici, M. A. Breuer and A. D. Friedman, "Digital Systems Testing and Testable Design",
//! 1990, section 4.5.

use super::stuck_at::Lines;
use super::{Fault, Line};
use crate::netlist::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Which stuck-at faults are listed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Collapse {
    /// Both faults of every stem and fanout branch.
    None,
    /// One fault of each class of equal faults.
    #[default]
    Equivalence,
    /// Those, without the classes that every test of some gate's input fault detects too.
    Dominance,
    /// Both faults of every input, flip-flop, constant and fanout branch.
    Checkpoint,
}

impl Collapse {
    /// The list's name, to follow a coverage and "of".
    pub fn list_name(self) -> &'static str {
        match self {
            Self::None => "the uncollapsed list",
            Self::Equivalence => "the list collapsed by equivalence",
            Self::Dominance => "the list collapsed by dominance",
            Self::Checkpoint => "the list of checkpoint faults",
        }
    }

    pub(crate) fn list(self, lines: &Lines) -> Vec<Fault> {
        match self {
            Self::None => lines.uncollapsed().collect(),
            Self::Equivalence => lines.collapsed(),
            Self::Dominance => {
                let dropped = dominating(lines);
                lines.collapsed().into_iter().filter(|it| !dropped.contains_key(it)).collect()
            }
            Self::Checkpoint => {
                lines.uncollapsed().filter(|fault| is_checkpoint(lines, fault.line)).collect()
            }
        }
    }
}

/// A fault on the output of `gate` that every test of an input fault detects too.
pub struct Dominance {
    pub gate: NodeId,
    pub output: Fault,
    pub inputs: Vec<Fault>,
}

/// The classes that dominance drops, by their representatives.
pub fn dominating(lines: &Lines) -> FxHashMap<Fault, Dominance> {
    let netlist = lines.netlist();
    let classes: FxHashSet<Fault> = lines.collapsed().into_iter().collect();
    let mut dropped = FxHashMap::default();
    for reader in netlist.logic() {
        let gate = netlist.gate(reader);
        let Some(controlling) = gate.controlling() else { continue };
        let output = Fault { line: Line::Stem(reader), stuck: controlling == gate.inverts() };
        let inputs: Vec<Fault> = (0..netlist.fanins(reader).len() as u32)
            .map(|pin| lines.canonical(Line::Branch { reader, pin }))
            .map(|line| Fault { line, stuck: !controlling })
            .filter(|input| classes.contains(input))
            .collect();
        if !inputs.is_empty() {
            let dominance = Dominance { gate: reader, output, inputs };
            dropped.entry(lines.representative(output)).or_insert(dominance);
        }
    }
    dropped
}

pub fn is_checkpoint(lines: &Lines, line: Line) -> bool {
    let netlist = lines.netlist();
    match line {
        Line::Stem(net) => {
            // Inside a cell no line is listed, so its output must stand for them.
            let is_hidden = |(input, pin): (&NodeId, u32)| {
                netlist.scaffolding.nets.contains(input)
                    || netlist.scaffolding.arms.contains(&(net, pin))
            };
            net.index() < netlist.source_count()
                || netlist.gate(net).is_constant()
                || netlist.fanins(net).iter().zip(0..).any(is_hidden)
        }
        Line::Branch { .. } | Line::Output(_) => true,
    }
}
