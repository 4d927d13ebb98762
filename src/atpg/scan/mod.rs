//! Test sets of independent rows.

pub mod single;

use super::Effort;
use crate::control::Control;
use crate::fault::Target;
use crate::netlist::{Netlist, Vectors};
use crate::sat::Proofs;
use crate::sat::miter::Access;
use crate::sim::graph::Graph;
use crate::sim::scan::{Probes, first_detections};

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub effort: Effort,
    pub seed: u64,
    pub proofs: Proofs,
}

pub struct TestSet {
    /// A row gives every input and flip-flop.
    pub stimuli: Vectors,
    /// For each target, the first row that detects it in a simulation of the finished set.
    pub first_rows: Vec<Option<u32>>,
    pub untestable: Vec<bool>,
}

pub async fn generate(
    netlist: &Netlist,
    targets: &[Target],
    access: &Access,
    settings: Settings,
    control: &Control,
) -> TestSet {
    let graph = Graph::new(netlist, |position| access.observed[position]);
    let probes = Probes::new(&graph, netlist, targets);
    let mut stimuli = Vectors::new(netlist.source_count());
    let mut untestable = vec![false; targets.len()];
    let mut first_rows = vec![None; targets.len()];
    for (index, &target) in targets.iter().enumerate() {
        if first_rows[index].is_none() {
            let outcome = single::decide(netlist, target, access, settings.seed + index as u64).outcome;
            untestable[index] = outcome.verdict() == crate::fault::Verdict::Untestable;
            if let Some(row) = outcome.test() {
                stimuli.push(row);
                first_rows = first_detections(&graph, &probes, &stimuli, control).await;
            }
        }
    }
    TestSet { stimuli, first_rows, untestable }
}
