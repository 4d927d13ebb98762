//! What stands between a fault and a test, other than the design's logic.
//!
//! The engines prove things of a netlist, and "untestable" is a claim about the user's design. Where the netlist may
//! hide a difference that the design shows, a proof is withdrawn here, and the limit is named.

use super::faults::Subject;
use super::report::Findings;
use super::{Setup, Verdict, simulate};
use crate::atpg::rtl::circuit::{Disturbance, may_disturb};
use crate::control::{Control, Progress};
use crate::netlist::{Gate, Logic, Netlist, NodeId, Scan};
use crate::sim::plain;
use crate::sim::sequential::{Simulator, Status};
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
            Self::Undefined => "may show only as a floating or undefined value, which a test does not compare",
            Self::Pulses => "may show only while the clock is high, when a test does not compare",
            Self::Unfaithful => "could not be built into the design faithfully",
        }
    }

    /// Why one fault is undecided or untestable.
    pub fn remark(self) -> &'static str {
        match self {
            Self::IllegalRows => "No legal row detects the fault: each of its tests stops a simulator.",
            Self::Undefined => {
                "No test is sure to detect the fault. It may still show where a value is floating, undefined or held \
                 in a latch, with the fault or without it. That is a limit of our model, which compares only 0 and 1."
            }
            Self::Pulses => {
                "No row detects the fault, but it may show in a pulse that an output gives while the clock is high. \
                 That is a limit of our model, which compares the outputs while the clock is low."
            }
            Self::Unfaithful => "There is no verdict, because the fault could not be built into the design faithfully.",
        }
    }

    /// The warning for a run in which `count` faults met a limit of the model.
    pub fn warning(self, count: usize, first: &str) -> Option<Diagnostic> {
        let help = match self {
            Self::Undefined => {
                "a pull-up, or a 0 or 1 in place of 'Z', 'X' or '-', would let a test see the difference"
            }
            Self::Pulses => "check the pulses of such an output, like a forwarded clock, in a testbench of your own",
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
    let ends = netlist.observed(Scan::Full).into_iter().filter(|end| blurred.binary_search(end).is_ok());
    let mut marks = vec![false; netlist.len()];
    netlist.reach(ends, |node| netlist.fanins(node)).into_iter().for_each(|node: NodeId| marks[node.index()] = true);
    marks
}

/// Clears `untestable` where a limit of the model may be the cause, and gives that limit for each fault.
pub(super) async fn withdraw(
    subject: &Subject,
    setup: &Setup,
    untestable: &mut [bool],
    control: &Control,
) -> Result<Vec<Option<Obstacle>>, Diagnostic> {
    let (netlist, mut obstacles) = (subject.netlist(), vec![None; untestable.len()]);
    if subject.design.vhdl().is_none() || !untestable.contains(&true) {
        return Ok(obstacles);
    }
    let (mut access, meets_unknowns) = (setup.access(netlist)?, meets_unknowns(netlist));
    if setup.is_sequential(netlist) {
        // A wrong state may lead to an unknown value later.
        access.observed[netlist.outputs().len()..].fill(true);
    }
    let disturbance = if subject.design.netlist().has_unknowns() { Disturbance::Any } else { Disturbance::ToUnknown };
    for (index, &fault) in subject.faults.iter().enumerate().filter(|(index, _)| untestable[*index]) {
        obstacles[index] = if subject.doubt.is_some() {
            Some(Obstacle::Unfaithful)
        } else if subject.is_behind_pulses.get(index) == Some(&true) {
            Some(Obstacle::Pulses)
        } else if meets_unknowns[fault.line.net(netlist).index()] {
            let progress = Progress::new("Confirming untestable faults", index, subject.faults.len());
            (control.checkpoint(progress).await.stops() || may_disturb(netlist, fault, &access, disturbance))
                .then_some(Obstacle::Undefined)
        } else {
            None
        };
    }
    if setup.is_sequential(netlist) && subject.initial_state(setup).contains(&Logic::X) {
        let proved: Vec<usize> =
            (0..untestable.len()).filter(|&it| untestable[it] && obstacles[it].is_none()).collect();
        for position in stay_unknown(&subject.only(&proved), setup, control).await? {
            obstacles[proved[position]] = Some(Obstacle::Undefined);
        }
    }
    untestable.iter_mut().zip(&obstacles).for_each(|(proved, obstacle)| *proved &= obstacle.is_none());
    Ok(obstacles)
}

/// The faults that random rows show to leave an output X which the design makes known, such as a reset that never acts.
///
/// A proof holds for one power-up state. From another, and in a simulator, these faults can show.
async fn stay_unknown(subject: &Subject, setup: &Setup, control: &Control) -> Result<Vec<usize>, Diagnostic> {
    const SEQUENCES: u64 = 8;
    const ROWS: usize = 128;
    let access = setup.access(subject.netlist())?;
    let (bench, mut found) = (subject.bench(setup, &access), Vec::new());
    for seed in 0..SEQUENCES {
        // Half of the sequences start without a reset.
        let mut rows = match seed % 2 {
            0 => simulate::random_sequence(&subject.design, ROWS, seed)?,
            _ => simulate::random_rows(bench.fixed().len(), ROWS, seed)?,
        };
        for (input, &value) in bench.fixed().iter().enumerate().filter(|(_, value)| **value != Logic::X) {
            (0..ROWS).for_each(|row| rows.set(row, input, value));
        }
        let mut simulator = Simulator::new(&bench.circuit, &subject.faults, &bench.initial);
        let progress = |_| Progress::new("Confirming untestable faults", seed as usize, SEQUENCES as usize);
        let _ = simulator.run_observed(&rows, 0..ROWS, progress, control).await;
        found.extend((0..subject.faults.len()).filter(|&fault| simulator.statuses()[fault] == Status::Potential));
    }
    Ok(found)
}

/// If the subject's netlist is in doubt, says so, and keeps only detections in rows that it gets right.
pub(super) fn heed_doubt(subject: &Subject, setup: &Setup, findings: &mut Findings) {
    let Some(doubt) = &subject.doubt else { return };
    let (design, rows) = (&subject.design, &findings.stimuli);
    let right = simulate::responses(design, setup, rows);
    let ours = simulate::responses_of(subject.netlist(), &subject.initial_state(setup), setup, rows);
    let is_wrong = |row: usize| {
        let (right, ours) = (right.row(row), ours.row(row));
        plain::differ(&right, &ours) || right.iter().zip(ours).any(|(a, b)| a.known().is_none() && b.known().is_some())
    };
    findings.obstacles.resize(subject.faults.len(), None);
    if let Some(wrong) = (0..rows.len()).find(|&row| is_wrong(row)) {
        for (first, obstacle) in findings.first_rows.iter_mut().zip(&mut findings.obstacles) {
            if first.take_if(|first| *first as usize >= wrong).is_some() {
                *obstacle = Some(Obstacle::Unfaithful);
            }
        }
    }
    findings.warnings.push(doubt.clone());
}
