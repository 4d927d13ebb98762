//! The faults of one model, and their verdicts.

use super::batch::Batch;
use super::{Board, Run};
use crate::atpg::Effort;
use crate::atpg::scan::{self, Settings};
use crate::atpg::sequential::Work;
use crate::control::Control;
use crate::fault::Fault;
use crate::netlist::{Netlist, NodeId};
use crate::sat::Proofs;
use crate::sat::miter::Access;

pub struct FaultyProcessors<'a> {
    /// The series under which its coverage is sampled.
    pub name: &'static str,
    pub netlist: &'a Netlist,
    pub board: &'a Board,
    pub faults: &'a [Fault],
    pub makes_unknowns: bool,
    pub untestable: Vec<bool>,
}

impl<'a> FaultyProcessors<'a> {
    pub fn new(
        name: &'static str,
        netlist: &'a Netlist,
        board: &'a Board,
        faults: &'a [Fault],
    ) -> Self {
        let (makes_unknowns, untestable) =
            (board.makes_unknowns(netlist), vec![false; faults.len()]);
        Self { name, netlist, board, faults, makes_unknowns, untestable }
    }

    /// The faults that are not proved untestable.
    pub fn open(&self) -> Vec<u32> {
        (0..self.faults.len() as u32).filter(|&fault| !self.untestable[fault as usize]).collect()
    }

    /// For each fault of the target, the cycle in which `run` detects it. Only `faults` are
    /// simulated.
    pub async fn grade(&self, faults: &[u32], run: &Run, work: &mut Work<'_>) -> Vec<Option<u32>> {
        let mut cycles = vec![None; self.faults.len()];
        for detection in Batch::new(self, faults).advance(self, run, u32::MAX, work).await {
            cycles[detection.fault as usize] = Some(detection.cycle);
        }
        cycles
    }

    /// Marks the faults that no program can detect: in no state at all do they change a connected
    /// output, or a flip-flop that leads to one.
    pub async fn classify(&mut self, control: &Control) {
        if control.is_stopped() {
            return;
        }
        let (netlist, connected) = (self.netlist, self.board.connected_outputs(self.netlist));
        let cone = netlist
            .reach(connected.iter().map(|&output| netlist.outputs()[output]), |node| {
                netlist.fanins(node)
            });
        let matters = |flop: NodeId| cone.binary_search(&flop).is_ok();
        let outputs = (0..netlist.outputs().len()).map(|output| connected.contains(&output));
        let mut access = Access {
            observed: outputs.chain(netlist.flops().map(matters)).collect(),
            ..Access::full(netlist)
        };
        access.fixed[..self.board.tied.len()].copy_from_slice(&self.board.tied);
        let targets: Vec<_> = self.faults.iter().map(|&fault| fault.into()).collect();
        let settings = Settings { effort: Effort::Fast, seed: 1, proofs: Proofs::Trusted };
        self.untestable =
            scan::generate(netlist, &targets, &access, settings, control).await.untestable;
    }
}
