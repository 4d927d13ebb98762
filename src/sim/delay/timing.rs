//! One test in time. The circuit has settled under the launch vector, and the capture vector is
//! applied at time 0.
//!
//! Delays are transport delays: no glitch is too short to pass, which is the worst case for a test.

use crate::fault::Line;
use crate::fault::delay::delays::{Delays, Time};
use crate::fault::delay::path::end_line;
use crate::netlist::{Logic, Netlist, NodeId};

/// Glitches can double at every gate.
const MOST_EVALUATED_PINS: usize = 5_000_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Wave {
    pub initial: Logic,
    /// In order of time. Each value differs from the one before.
    pub changes: Vec<(Time, Logic)>,
}

impl Wave {
    /// The value at `time`, a change at that very time included.
    pub fn at(&self, time: Time) -> Logic {
        self.changes[..self.changes.partition_point(|&(when, _)| when <= time)]
            .last()
            .map_or(self.initial, |last| last.1)
    }

    pub fn settled(&self) -> Logic {
        self.at(Time::MAX)
    }

    fn change(&mut self, time: Time, value: Logic) {
        if value != self.settled() {
            self.changes.push((time, value));
        }
    }

    fn delayed(&self, delay: Time) -> Self {
        Self {
            initial: self.initial,
            changes: self.changes.iter().map(|&(time, value)| (time + delay, value)).collect(),
        }
    }
}

/// A line that takes `extra` time more than it should.
#[derive(Clone, Copy, Debug)]
pub struct Defect {
    pub line: Line,
    pub extra: Time,
}

pub struct Waves {
    /// Each node's wave. It is X outside the cone of the output.
    pub nets: Vec<Wave>,
    /// What reaches the output or flip-flop.
    pub seen: Wave,
}

/// The waves in the cone of one observed position, unless there are too many glitches to follow.
pub fn simulate(
    netlist: &Netlist,
    delays: &Delays,
    defect: Option<Defect>,
    [launch, capture]: [&[Logic]; 2],
    output: usize,
) -> Option<Waves> {
    let extra =
        |line: Line| defect.filter(|defect| defect.line == line).map_or(0, |defect| defect.extra);
    let end = end_line(netlist, output);
    let mut nets = vec![Wave::default(); netlist.len()];
    let mut work = 0usize;
    for node in netlist.fanin_cone([end.net(netlist)]) {
        let delay = delays.of(node) + extra(Line::Stem(node));
        let mut wave = Wave::default();
        if node.index() < netlist.source_count() {
            wave.initial = launch[node.index()];
            wave.change(delay, capture[node.index()]);
        } else {
            let at_pin = |(fanin, pin): (&NodeId, u32)| {
                nets[fanin.index()].delayed(extra(Line::Branch { reader: node, pin }))
            };
            let pins: Vec<Wave> = netlist.fanins(node).iter().zip(0..).map(at_pin).collect();
            let mut times: Vec<Time> =
                pins.iter().flat_map(|pin| &pin.changes).map(|&(time, _)| time).collect();
            times.sort_unstable();
            times.dedup();
            work = work.saturating_add(times.len().saturating_mul(pins.len()));
            if work > MOST_EVALUATED_PINS {
                return None;
            }
            let gate = netlist.gate(node);
            wave.initial = gate.evaluate(pins.iter().map(|pin| pin.initial));
            for time in times {
                wave.change(time + delay, gate.evaluate(pins.iter().map(|pin| pin.at(time))));
            }
        }
        nets[node.index()] = wave;
    }
    Some(Waves { seen: nets[end.net(netlist).index()].delayed(extra(end)), nets })
}
