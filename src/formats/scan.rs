//! The scan chain, and a test as the steps that a tester takes.
//!
//! There is one chain, through the flip-flops in their own order. So the first bit shifted in ends
//! up in the last flip-flop, and the last flip-flop is the first to be read.

use crate::netlist::{Builder, Gate, Logic, Netlist, NodeId, Scan, Vectors};
use crate::sim::plain::settle;
use rustc_hash::FxHashSet;

/// `netlist`, which has flip-flops, with a multiplexer before each. Its last two inputs are
/// `scan_enable` and `scan_in`, and its last output is `scan_out`.
pub fn insert(netlist: &Netlist) -> Netlist {
    let ports =
        netlist.input_ports().iter().chain(netlist.output_ports()).map(|port| port.name.as_str());
    let mut taken: FxHashSet<String> =
        netlist.nodes().map(|n| netlist.node_name(n)).chain(ports).map(Into::into).collect();
    let mut unique = |mut name: String| {
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        name
    };
    let mut builder = Builder::extending(netlist);
    let [enable, mut previous] = ["scan_enable", "scan_in"].map(|name| {
        let name = unique(name.into());
        let input = builder.add(Gate::Input, &[], name.as_str(), None);
        builder.input_port(name, &[input], false);
        input
    });
    let capture = builder.add(Gate::Not, &[enable], unique("scan_capture".into()), None);
    for flop in netlist.flops() {
        let mut add = |gate, fanins: [NodeId; 2], role: &str| {
            builder.add(gate, &fanins, unique(format!("{}_{role}", netlist.node_name(flop))), None)
        };
        let arms = [
            add(Gate::And, [enable, previous], "shift"),
            add(Gate::And, [capture, netlist.next_state(flop)], "capture"),
        ];
        let next = add(Gate::Or, arms, "next");
        builder.define(flop, Gate::Flop, &[next], netlist.origin(flop));
        previous = flop;
    }
    builder.output_port(unique("scan_out".into()), &[previous], false);
    let mut scanned = builder.finish().expect("the multiplexers feed only flip-flops").0;
    scanned.name += "_scan";
    scanned
}

/// Levels for the inputs that fire no set or reset, so that the chain also shifts in a device whose
/// controls are asynchronous. `resets` are those that are known, with their active levels. Any
/// other shows itself by deciding flip-flops alone, once the stronger ones are inactive.
pub fn idle_inputs(netlist: &Netlist, resets: &[(usize, bool)]) -> Vec<Logic> {
    const PRIORITIES: usize = 3;
    let mut sources = vec![Logic::X; netlist.source_count()];
    resets.iter().for_each(|&(input, active)| sources[input] = (!active).into());
    for _ in 0..PRIORITIES {
        let (mut values, before) = (settle(netlist, &sources, None), sources.clone());
        for input in netlist.inputs().filter(|input| before[input.index()] == Logic::X) {
            let cone = netlist.fanout_cone([input]);
            // The last round puts the cone back.
            let [at_zero, at_one, _] = [Logic::Zero, Logic::One, Logic::X].map(|level| {
                netlist.force(&cone, level, &mut values);
                let known = cone.iter().filter(|node| values[node.index()] != Logic::X);
                known
                    .map(|&node| netlist.fanouts(node).len() - netlist.logic_fanouts(node).len())
                    .sum::<usize>()
            });
            if at_zero != at_one {
                sources[input.index()] = (at_zero > at_one).into();
            }
        }
        if sources == before {
            break;
        }
    }
    sources[..netlist.inputs().len()].iter().map(|&level| (level == Logic::One).into()).collect()
}

/// A table's rows on the circuit that they are applied to.
pub struct Program<'a> {
    /// The user's name for the design.
    pub name: &'a str,
    pub clock: &'a str,
    /// The length of the chain, or 0 without one.
    pub chain_length: usize,
    netlist: &'a Netlist,
    scanned: Option<Netlist>,
    stimuli: &'a Vectors,
    responses: &'a Vectors,
    in_pairs: bool,
}

/// `row` is the table's row, counted from 1, that the expected values belong to.
pub enum Step {
    /// As many clocks as the chain is long, with the bits in the order of shifting.
    Shift { row: usize, load: Vec<Logic>, expected: Vec<Logic> },
    /// Apply, compare, clock. The scan ports, if any, are included.
    Cycle { row: usize, inputs: Vec<Logic>, expected: Vec<Logic> },
}

impl<'a> Program<'a> {
    /// With `in_pairs`, every second row runs on from what the row before it captured.
    pub fn new(
        netlist: &'a Netlist,
        clock: &'a str,
        scan: Scan,
        rows: [&'a Vectors; 2],
        in_pairs: bool,
    ) -> Self {
        let chain_length = netlist.stimulus_width(scan) - netlist.inputs().len();
        let (scanned, [stimuli, responses]) = ((chain_length > 0).then(|| insert(netlist)), rows);
        Self {
            name: &netlist.name,
            clock,
            chain_length,
            netlist,
            scanned,
            stimuli,
            responses,
            in_pairs,
        }
    }

    /// What the steps drive: the design or, if they shift, its scan-inserted version.
    pub fn circuit(&self) -> &Netlist {
        self.scanned.as_ref().unwrap_or(self.netlist)
    }

    pub fn rows(&self) -> usize {
        self.stimuli.len()
    }

    pub fn steps(&self) -> Vec<Step> {
        let (mut steps, mut captured) = (Vec::new(), vec![Logic::X; self.chain_length]);
        let shift = |row, load: &[Logic], captured: &[Logic]| Step::Shift {
            row,
            load: load.iter().rev().copied().collect(),
            expected: captured.iter().rev().copied().collect(),
        };
        for (index, (mut inputs, mut expected)) in
            self.stimuli.rows().zip(self.responses.rows()).enumerate()
        {
            if self.chain_length > 0 {
                let state = inputs.split_off(self.netlist.inputs().len());
                if !(self.in_pairs && index % 2 == 1 && state == captured) {
                    steps.push(shift(index, &state, &captured));
                }
                captured = expected.split_off(self.netlist.outputs().len());
                inputs.extend([Logic::Zero; 2]);
                expected.push(Logic::X);
            }
            steps.push(Step::Cycle { row: index + 1, inputs, expected });
        }
        if self.chain_length > 0 && self.rows() > 0 {
            steps.push(shift(self.rows(), &vec![Logic::Zero; self.chain_length], &captured));
        }
        steps
    }
}
