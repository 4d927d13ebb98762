//! One row and one fault at a time, three-valued, straight from the netlist.
//!
//! This gives the value of every net for the views, and is the yardstick for the fast simulators.

use crate::fault::{Fault, Line};
#[cfg(test)]
use crate::netlist::Vectors;
use crate::netlist::{Logic, Netlist, NodeId, Scan};

fn seen_on(line: Line, value: Logic, fault: Option<Fault>) -> Logic {
    fault.filter(|fault| fault.line == line).map_or(value, |fault| fault.stuck.into())
}

/// The value of every node, given the inputs and the flip-flops.
pub fn settle(netlist: &Netlist, sources: &[Logic], fault: Option<Fault>) -> Vec<Logic> {
    let mut values = Vec::with_capacity(netlist.len());
    values.extend(
        sources
            .iter()
            .zip(0..)
            .map(|(&value, node)| seen_on(Line::Stem(NodeId(node)), value, fault)),
    );
    for reader in netlist.logic() {
        let pins = netlist.fanins(reader).iter().zip(0..);
        let operands = pins
            .map(|(net, pin)| seen_on(Line::Branch { reader, pin }, values[net.index()], fault));
        let value = netlist.gate(reader).evaluate(operands);
        values.push(seen_on(Line::Stem(reader), value, fault));
    }
    values
}

/// What the outputs show and then, with scan, what the flip-flops capture, given settled `values`.
pub fn observe(
    netlist: &Netlist,
    values: &[Logic],
    scan: Scan,
    fault: Option<Fault>,
) -> Vec<Logic> {
    let mut seen: Vec<Logic> =
        netlist.observed(scan).iter().map(|net| values[net.index()]).collect();
    if let Some(Fault { line, stuck }) = fault
        && let Some(value) = line.observation(netlist).and_then(|position| seen.get_mut(position))
    {
        *value = stuck.into();
    }
    seen
}

#[cfg(test)]
pub fn scan_responses(netlist: &Netlist, stimuli: &Vectors, fault: Option<Fault>) -> Vectors {
    let respond =
        |row: Vec<Logic>| observe(netlist, &settle(netlist, &row, fault), Scan::Full, fault);
    Vectors::from_rows(netlist.observed(Scan::Full).len(), stimuli.rows().map(respond))
}

/// A circuit without scan, clocked row by row.
pub struct Machine<'a> {
    netlist: &'a Netlist,
    fault: Option<Fault>,
    pub state: Vec<Logic>,
}

/// One settled cycle, before its clock.
pub struct Cycle {
    pub values: Vec<Logic>,
    pub outputs: Vec<Logic>,
}

impl<'a> Machine<'a> {
    pub fn new(netlist: &'a Netlist, state: Vec<Logic>, fault: Option<Fault>) -> Self {
        Self { netlist, fault, state }
    }

    pub fn step(&mut self, inputs: &[Logic]) -> Cycle {
        let values = settle(self.netlist, &[inputs, &self.state].concat(), self.fault);
        let mut outputs = observe(self.netlist, &values, Scan::Full, self.fault);
        self.state = outputs.split_off(self.netlist.outputs().len());
        Cycle { values, outputs }
    }

    #[cfg(test)]
    pub fn responses(mut self, stimuli: &Vectors) -> Vectors {
        Vectors::from_rows(
            self.netlist.outputs().len(),
            stimuli.rows().map(|row| self.step(&row).outputs),
        )
    }
}

/// Whether two responses differ where both are known.
pub fn differ(good: &[Logic], faulty: &[Logic]) -> bool {
    good.iter().zip(faulty).any(|(good, faulty)| good.opposes(*faulty))
}
