//! Three ways to find the faults that one row detects. All know only 0 and 1.

mod critical_path;
mod deductive;
mod parallel;

use super::trace::{MOST_STEPS, listed};
use crate::control::{Control, Progress};
use crate::fault::stuck_at::Lines;
use crate::fault::{Fault, Line};
use crate::netlist::{Gate, Logic, NodeId, Scan};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SimulationMethod {
    /// Many faulty circuits in the bits of a word.
    Parallel,
    /// A list of faults on each net.
    #[default]
    Deductive,
    /// Backwards from the outputs.
    CriticalPath,
}

/// What a simulator finds out about one net.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct SimulationStep {
    /// None for a step that starts or ends a pass over the circuit.
    pub net: Option<String>,
    /// The net's word, the length of its list, or whether it is critical.
    pub label: String,
    /// Whether a fault changes the net, or the net is critical.
    pub is_marked: bool,
    pub text: String,
    /// Counted from 1.
    pub pass: usize,
}

/// A row, the faults to simulate, and the steps so far.
pub struct Simulation<'a> {
    lines: &'a Lines<'a>,
    faults: &'a [Fault],
    /// The good value of each net.
    values: &'a [bool],
    /// The lines that a test reads.
    ends: Vec<Line>,
    pass: usize,
    pub steps: Vec<SimulationStep>,
    pub is_cut: bool,
}

impl<'a> Simulation<'a> {
    /// `observed` is for the outputs and then the flip-flops.
    pub fn new(
        lines: &'a Lines<'a>,
        faults: &'a [Fault],
        values: &'a [bool],
        observed: &[bool],
    ) -> Self {
        let netlist = lines.netlist();
        let outputs = (0..netlist.outputs().len() as u32).map(Line::Output);
        let ends = outputs.chain(netlist.flops().map(|reader| Line::Branch { reader, pin: 0 }));
        debug_assert_eq!(observed.len(), netlist.observed(Scan::Full).len());
        let ends = ends.zip(observed).filter(|it| *it.1).map(|it| it.0).collect();
        Self { lines, faults, values, ends, pass: 1, steps: Vec::new(), is_cut: false }
    }

    /// Whether the row detects each fault. None if the run is stopped.
    pub async fn run(&mut self, method: SimulationMethod, control: &Control) -> Option<Vec<bool>> {
        match method {
            SimulationMethod::Parallel => parallel::run(self, control).await,
            SimulationMethod::Deductive => deductive::run(self, control).await,
            SimulationMethod::CriticalPath => critical_path::run(self, control).await,
        }
    }

    fn value(&self, line: Line) -> bool {
        self.values[line.net(self.lines.netlist()).index()]
    }

    fn name(&self, net: NodeId) -> &'a str {
        self.lines.netlist().node_name(net)
    }

    /// The pins of a gate. A scanned flip-flop is an input, and has none.
    fn pins(&self, reader: NodeId) -> impl Iterator<Item = Line> + Clone + use<> {
        let netlist = self.lines.netlist();
        let is_gate = netlist.gate(reader) != Gate::Flop;
        let count = if is_gate { netlist.fanins(reader).len() as u32 } else { 0 };
        (0..count).map(move |pin| Line::Branch { reader, pin })
    }

    /// The output of `gate` for these inputs.
    fn evaluate(&self, gate: NodeId, inputs: impl Iterator<Item = bool>) -> bool {
        self.lines.netlist().gate(gate).evaluate(inputs.map(Logic::from)) == Logic::One
    }

    /// Faults by their positions, as a set.
    fn set(&self, faults: impl IntoIterator<Item = usize>) -> String {
        let faults: Vec<usize> = faults.into_iter().collect();
        format!("{{{}}}", listed(faults.iter().map(|&it| self.lines.name(self.faults[it]))))
    }

    /// `tell` gives the label and the text, unless the trace is cut.
    fn step(
        &mut self,
        net: Option<NodeId>,
        is_marked: bool,
        tell: impl FnOnce(&Self) -> (String, String),
    ) {
        self.is_cut |= self.steps.len() >= MOST_STEPS;
        if !self.is_cut {
            let ((label, text), net) = (tell(self), net.map(|net| self.name(net).to_owned()));
            self.steps.push(SimulationStep { net, label, is_marked, text, pass: self.pass });
        }
    }
}

/// A checkpoint at every `pace`-th item. None if the run is stopped.
async fn go_on(control: &Control, done: usize, total: usize, pace: usize) -> Option<()> {
    let progress = Progress::new("Simulating faults", done, total);
    (!(done + 1).is_multiple_of(pace) || !control.checkpoint(progress).await.stops()).then_some(())
}
