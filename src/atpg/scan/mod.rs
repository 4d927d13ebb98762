//! Complete and short test sets of independent rows, in three phases: `survey`, `cover` and `shrink`.

mod blocks;
mod cover;
mod ledger;
mod pack;
mod plan;
mod reshape;
mod row;
mod search;
mod shrink;
pub mod single;
mod survey;
#[cfg(test)]
mod tests;

use super::Effort;
use crate::control::Control;
use crate::fault::Target;
use crate::netlist::{Netlist, Vectors};
use crate::sat::Proofs;
use crate::sat::miter::Access;
use crate::sim::graph::Graph;
use crate::sim::lanes::Wide;
use crate::sim::scan::{Detector, Probes};
use plan::Plan;
use row::Row;
use search::{Search, Wiring};
use survey::Survey;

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

/// The problem and the tools that the phases share. They know a fault by its place in `probes`.
struct Bench<'a> {
    netlist: &'a Netlist,
    targets: &'a [Target],
    access: &'a Access,
    settings: Settings,
    plan: Plan,
    control: &'a Control,
    graph: &'a Graph,
    probes: &'a Probes,
    search: Search<'a>,
    wide: Detector<'a, Wide>,
    narrow: Detector<'a, u64>,
    survey: Survey,
}

/// A stopped run still returns a test for every fault that had one by then.
pub async fn generate(
    netlist: &Netlist,
    targets: &[Target],
    access: &Access,
    settings: Settings,
    control: &Control,
) -> TestSet {
    let graph = &Graph::new(netlist, |position| access.observed[position]);
    let probes = &Probes::new(graph, netlist, targets);
    let wiring = &Wiring::new(graph);
    let mut bench = Bench {
        netlist,
        targets,
        access,
        settings,
        plan: Plan::new(settings.effort),
        control,
        graph,
        probes,
        search: Search::new(graph, wiring, &access.fixed),
        wide: Detector::new(graph),
        narrow: Detector::new(graph),
        survey: Survey::default(),
    };
    bench.survey().await;
    let rows = bench.cover().await;
    let rows = bench.shrink(rows).await;

    let stimuli = Row::table(netlist.source_count(), &rows.iter().collect::<Vec<_>>());
    let first_rows = bench.first_rows(&rows).await;
    let mut untestable = vec![false; targets.len()];
    for (&target, &is_untestable) in probes.targets.iter().zip(&bench.survey.untestable) {
        assert!(!is_untestable || first_rows[target as usize].is_none(), "a refuted fault has no test");
        untestable[target as usize] = is_untestable;
    }
    TestSet { stimuli, first_rows, untestable }
}
