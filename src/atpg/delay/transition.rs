//! Transition faults, as stuck lines of the two-frame netlist: the scan generator and simulator do the work.

use super::{Decision, Outcome, fixed_bits};
use crate::atpg::scan::{self, Settings, single};
use crate::control::Control;
use crate::fault::Target;
use crate::fault::delay::frames::Frames;
use crate::fault::delay::transition::Transition;
use crate::netlist::{Netlist, NodeId, Vectors};
use crate::sat::miter::Access;
use crate::sat::{Clauses, Formula, Group, Label};
use crate::sim::graph::Graph;
use crate::sim::scan::{Probes, first_detections};

fn targets(frames: &Frames, faults: &[Transition]) -> Vec<Target> {
    faults.iter().map(|&fault| frames.target(fault)).collect()
}

fn in_both_frames(netlist: &Netlist, access: &Access) -> Access {
    Access { fixed: fixed_bits(netlist, access), observed: access.observed.clone() }
}

/// Each row of the result is a whole test.
pub async fn generate(
    netlist: &Netlist,
    faults: &[Transition],
    access: &Access,
    settings: Settings,
    control: &Control,
) -> scan::TestSet {
    let frames = Frames::new(netlist);
    scan::generate(&frames.netlist, &targets(&frames, faults), &in_both_frames(netlist, access), settings, control)
        .await
}

/// The first test that detects each fault.
pub async fn grade(
    netlist: &Netlist,
    faults: &[Transition],
    access: &Access,
    tests: &Vectors,
    control: &Control,
) -> Vec<Option<u32>> {
    let frames = Frames::new(netlist);
    let graph = Graph::new(&frames.netlist, |position| access.observed[position]);
    let probes = Probes::new(&graph, &frames.netlist, &targets(&frames, faults));
    first_detections(&graph, &probes, tests, control).await
}

pub fn decide(netlist: &Netlist, fault: Transition, access: &Access, seed: u64) -> Decision<()> {
    let frames = Frames::new(netlist);
    let decision = single::decide(&frames.netlist, frames.target(fault), &in_both_frames(netlist, access), seed);
    let outcome = match decision.outcome {
        single::Outcome::Test(test) => Outcome::Test { test, quality: (), is_settled: true },
        single::Outcome::NotActivated => Outcome::NotLaunched,
        single::Outcome::NotObserved => Outcome::NotObserved,
        single::Outcome::Undecided => Outcome::Undecided,
    };
    Decision { outcome, formula: by_frame(&frames, &decision.formula), model: decision.model, stages: Vec::new() }
}

/// The same formula, speaking of the circuit's nodes and their frames.
fn by_frame(frames: &Frames, formula: &Formula) -> Formula {
    let place = |copy: Option<NodeId>| copy.map(|copy| frames.original(copy)).unzip();
    let mut renamed = Formula::default();
    for &label in formula.labels() {
        let (node, frame) = place(label.node);
        renamed.fresh(Label { node, frame, ..label });
    }
    for (group, clauses) in formula.groups() {
        let (node, frame) = place(group.node);
        renamed.begin(Group { node, frame, ..group });
        clauses.for_each(|index| renamed.add(formula.clause(index)));
    }
    renamed
}
