//! Paths from an input or flip-flop to an output or flip-flop, their names and their number.
//!
//! A path is a chain of pins, so a net that enters a gate twice starts two paths. Each path has two
//! faults, named after the edge at its start.

use crate::fault::Line;
use crate::fault::stuck_at::Lines;
use crate::netlist::{Netlist, NodeId, Scan};
use crate::source::Diagnostic;
use num_bigint::BigUint;

/// A gate on a path, and the pin through which the path enters it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub gate: NodeId,
    pub pin: u32,
}

impl Step {
    pub fn line(self) -> Line {
        Line::Branch { reader: self.gate, pin: self.pin }
    }

    /// The gate's other operands.
    pub fn sides(self, netlist: &Netlist) -> impl Iterator<Item = NodeId> + '_ {
        netlist
            .fanins(self.gate)
            .iter()
            .zip(0..)
            .filter(move |&(_, pin)| pin != self.pin)
            .map(|(&side, _)| side)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    pub start: NodeId,
    pub steps: Box<[Step]>,
    /// A position in `Netlist::observed(Scan::Full)`.
    pub end: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct PathFault<'a> {
    pub path: &'a Path,
    pub rises: bool,
}

/// How a pair of vectors tests a path, the better way first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sensitisation {
    /// Whatever the other delays are.
    Robust,
    /// Provided that no other path is slow.
    NonRobust,
}

impl Path {
    pub fn nets(&self) -> impl Iterator<Item = NodeId> + '_ {
        std::iter::once(self.start).chain(self.steps.iter().map(|step| step.gate))
    }

    pub fn faults(&self) -> [PathFault<'_>; 2] {
        [true, false].map(|rises| PathFault { path: self, rises })
    }

    /// `G1->G10->G22`. A path that ends in a flip-flop names it last. Arms are told apart as in a
    /// branch's name.
    pub fn name(&self, lines: &Lines) -> String {
        let netlist = lines.netlist();
        let mut name = netlist.node_name(self.start).to_owned();
        for arm in self.steps.iter().map(|step| step.line()).chain([end_line(netlist, self.end)]) {
            let ending = lines.ending(arm);
            if !matches!(arm, Line::Output(_)) || ending.ends_with('\'') {
                name += &ending;
            }
        }
        name
    }

    /// Reads a path's name. Commas or spaces may stand for the arrows, and an only flip-flop may be
    /// left out.
    pub fn parse(lines: &Lines, name: &str) -> Result<Self, Diagnostic> {
        let netlist = lines.netlist();
        let refusal = |reason: String, help: String| {
            Diagnostic::error("bad-path", format!("`{}` is not a path: {reason}", name.trim()))
                .help(help)
        };
        let words: Vec<&str> = if name.contains("->") {
            name.split("->").map(str::trim).collect()
        } else {
            name.split([',', ' ']).filter(|word| !word.is_empty()).collect()
        };
        let first = words.first().copied().unwrap_or_default();
        let start = lines
            .node(first)
            .filter(|node| node.index() < netlist.source_count())
            .ok_or_else(|| {
                let help = "name each net from an input to an output, as in `a->n1->y`";
                refusal(format!("`{first}` is not an input or a flip-flop"), help.into())
            })?;
        let onward = |net: NodeId| {
            let arms: Vec<String> = lines
                .arms(net)
                .iter()
                .take(8)
                .map(|&arm| format!("`{}`", lines.line_name(arm)))
                .collect();
            if arms.is_empty() {
                "nothing reads that net".into()
            } else {
                format!("go on by {}", arms.join(" or "))
            }
        };

        let (mut net, mut steps, mut end) = (start, Vec::new(), None);
        for word in &words[1..] {
            let net_name = netlist.node_name(net);
            if end.is_some() {
                let help = "a path ends at the first flip-flop that it enters";
                return Err(refusal(format!("it has ended before `{word}`"), help.into()));
            }
            let line = lines.arm_into(net, word);
            // A name may leave out the buffer of a cell's pin.
            if let Some(buffer) =
                line.map(|line| line.net(netlist)).filter(|&carried| carried != net)
            {
                steps.push(Step { gate: buffer, pin: 0 });
                net = buffer;
            }
            let arm = line
                .and_then(|line| lines.arms(net).iter().find(|&&arm| lines.canonical(arm) == line))
                .ok_or_else(|| {
                    refusal(format!("`{word}` does not read `{net_name}`"), onward(net))
                })?;
            end = arm.observation(netlist);
            if let (None, &Line::Branch { reader, pin }) = (end, arm) {
                steps.push(Step { gate: reader, pin });
                net = reader;
            }
        }
        let ends: Vec<usize> =
            lines.arms(net).iter().filter_map(|arm| arm.observation(netlist)).collect();
        let implied =
            ends.iter().min().filter(|&&first| first < netlist.outputs().len() || ends.len() == 1);
        let end = end.or(implied.copied()).ok_or_else(|| {
            refusal(format!("`{}` is not an output", netlist.node_name(net)), onward(net))
        })?;
        Ok(Self { start, steps: steps.into(), end })
    }
}

impl PathFault<'_> {
    pub fn name(self, lines: &Lines) -> String {
        super::with_edge(&self.path.name(lines), self.rises)
    }
}

/// The path in a fault's name, and whether its start rises.
pub fn parse_fault(lines: &Lines, name: &str) -> Result<(Path, bool), Diagnostic> {
    let (path, rises) = super::split_edge(name).ok_or_else(|| {
        Diagnostic::error("unknown-fault", format!("`{name}` does not say which edge is slow"))
            .help("end the path's name with /rise or /fall, for the edge at its start")
    })?;
    Ok((Path::parse(lines, path)?, rises))
}

/// The arm that feeds a position of `Netlist::observed(Scan::Full)`.
pub fn end_line(netlist: &Netlist, position: usize) -> Line {
    match position.checked_sub(netlist.outputs().len()) {
        None => Line::Output(position as u32),
        Some(flop) => {
            Line::Branch { reader: NodeId((netlist.inputs().len() + flop) as u32), pin: 0 }
        }
    }
}

/// The number of paths to the `observed` positions, in one pass.
pub fn count(netlist: &Netlist, observed: &[bool]) -> BigUint {
    let mut onward = vec![BigUint::ZERO; netlist.len()];
    for (net, &is_observed) in netlist.observed(Scan::Full).iter().zip(observed) {
        onward[net.index()] += u32::from(is_observed);
    }
    for gate in netlist.logic().rev() {
        // Taken, since the numbers of a deep circuit would not all fit in memory.
        let paths = std::mem::take(&mut onward[gate.index()]);
        netlist.timed_fanins(gate).for_each(|(_, fanin)| onward[fanin.index()] += &paths);
    }
    onward[..netlist.source_count()].iter().sum()
}
