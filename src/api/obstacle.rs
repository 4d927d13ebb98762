//! What stands between a fault and a test, other than the design's logic.

use crate::fault::Verdict;
use crate::netlist::{Gate, Netlist, NodeId, Scan};
use crate::source::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Obstacle {
    /// Every legal row is proved to miss the fault.
    IllegalRows,
    /// The fault may change a value only to or from X.
    Undefined,
    /// The fault may show only while the clocks are high.
    Pulses,
    /// The netlist with switches is not proved to be the design.
    Unfaithful,
}

impl Obstacle {
    pub const ALL: [Self; 4] = [Self::IllegalRows, Self::Undefined, Self::Pulses, Self::Unfaithful];

    pub fn code(self) -> &'static str {
        match self {
            Self::IllegalRows => "illegal-rows",
            Self::Undefined => "undefined-values",
            Self::Pulses => "clock-pulses",
            Self::Unfaithful => "switch-mismatch",
        }
    }

    pub fn verdict(self) -> Verdict {
        if self == Self::IllegalRows { Verdict::Untestable } else { Verdict::Undecided }
    }

    /// Follows a count of faults, or stands beside one.
    pub fn text(self) -> &'static str {
        match self {
            Self::IllegalRows => "could show only in a row that stops a simulator",
            Self::Undefined => {
                "may show only as a floating or undefined value, which a test does not compare"
            }
            Self::Pulses => "may show only while the clock is high, when a test does not compare",
            Self::Unfaithful => "could not be built into the design faithfully",
        }
    }

    /// Why one fault is undecided or untestable.
    pub fn remark(self) -> &'static str {
        match self {
            Self::IllegalRows => {
                "No legal row detects the fault: each of its tests stops a simulator."
            }
            Self::Undefined => {
                "No test is sure to detect the fault. It may still show where a value is floating, \
                 undefined or held in a latch, with the fault or without it. That is a limit of \
                 our model, which compares only 0 and 1."
            }
            Self::Pulses => {
                "No row detects the fault, but it may show in a pulse that an output gives while \
                 the clock is high. That is a limit of our model, which compares the outputs while \
                 the clock is low."
            }
            Self::Unfaithful => {
                "There is no verdict, because the fault could not be built into the design \
                 faithfully."
            }
        }
    }

    /// The warning for a run in which `count` faults met a limit of the model.
    pub fn warning(self, count: usize, first: &str) -> Option<Diagnostic> {
        let help = match self {
            Self::Undefined => {
                "a pull-up, or a 0 or 1 in place of 'Z', 'X' or '-', would let a test see the \
                 difference"
            }
            Self::Pulses => {
                "check the pulses of such an output, like a forwarded clock, in a testbench of \
                 your own"
            }
            Self::IllegalRows | Self::Unfaithful => return None,
        };
        let (faults, each) = match count {
            1 => (format!("`{first}` is"), "it"),
            _ => (format!("`{first}` and {} more are", count - 1), "each"),
        };
        let message = format!("{faults} undecided by a limit of the model: {each} {}", self.text());
        Some(Diagnostic::warning("model-limit", message).help(help))
    }
}

/// For each node, whether it leads to an output or a flip-flop that can be X.
pub(super) fn meets_unknowns(netlist: &Netlist) -> Vec<bool> {
    let unknowns = netlist.logic().filter(|&node| netlist.gate(node) == Gate::Unknown);
    let blurred = netlist.reach(unknowns, |node| netlist.fanouts(node));
    let ends =
        netlist.observed(Scan::Full).into_iter().filter(|end| blurred.binary_search(end).is_ok());
    let mut marks = vec![false; netlist.len()];
    netlist
        .reach(ends, |node| netlist.fanins(node))
        .into_iter()
        .for_each(|node: NodeId| marks[node.index()] = true);
    marks
}
