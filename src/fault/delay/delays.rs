//! A delay for each gate: one unit, or what the user gives.
//!
//! Times are whole thousandths of a unit, so that sums are exact and equal paths tie alike on every
//! platform.

use super::path::Path;
use crate::fault::stuck_at::Lines;
use crate::netlist::{Gate, Netlist, NodeId};
use crate::source::{Diagnostic, FileId, Span, nearest};

pub type Time = u64;

pub const UNIT: Time = 1000;
const MOST_UNITS: f64 = 1e6;
const KINDS: [Gate; 10] = {
    use Gate::*;
    [Input, Flop, Buf, Not, And, Nand, Or, Nor, Xor, Xnor]
};

/// `units` to the nearest thousandth, if it is a sensible delay.
pub fn time(units: f64) -> Option<Time> {
    (0.0..=MOST_UNITS).contains(&units).then(|| libm::round(units * UNIT as f64) as Time)
}

pub fn units(time: Time) -> f64 {
    time as f64 / UNIT as f64
}

/// What a rule speaks of. A later variant overrides an earlier one, whatever the order of the
/// rules.
#[derive(Clone, Copy)]
enum Scope {
    Gates,
    Kind(Gate),
    Net(NodeId),
}

pub struct Rule {
    scope: Scope,
    delay: Time,
}

/// Reads `nand 2`, `G7 = 0.5` and `default 1`, one to a line or with commas between. `#` starts a
/// comment.
pub fn read_rules(lines: &Lines, text: &str) -> Result<Vec<Rule>, Diagnostic> {
    let entries = text
        .split(['\n', '\r'])
        .flat_map(|line| line.split('#').take(1).flat_map(|line| line.split(',')));
    let read = |entry: &str| {
        let start = entry.as_ptr() as usize - text.as_ptr() as usize;
        read_rule(lines, entry)
            .map_err(|error| error.at(Span::new(FileId(0), start..start + entry.len())))
    };
    entries.map(str::trim).filter(|entry| !entry.is_empty()).map(read).collect()
}

fn read_rule(lines: &Lines, entry: &str) -> Result<Rule, Diagnostic> {
    let is_separator = |symbol: char| symbol == '=' || symbol.is_whitespace();
    let (name, delay) = entry
        .rsplit_once(is_separator)
        .and_then(|(name, value)| {
            Some((name.trim_end_matches(is_separator), time(value.parse().ok()?)?))
        })
        .ok_or_else(|| {
            Diagnostic::error("bad-delay", format!("`{entry}` is not a name and a delay")).help(
                format!(
                    "write a net or a kind of gate and a number from 0 to {MOST_UNITS}, as in \
                     `nand=1.5`"
                ),
            )
        })?;
    let kind = || {
        KINDS.into_iter().find(|kind| kind.keyword().eq_ignore_ascii_case(name)).map(Scope::Kind)
    };
    let all = || name.eq_ignore_ascii_case("default").then_some(Scope::Gates);
    let scope = lines.node(name).map(Scope::Net).or_else(kind).or_else(all).ok_or_else(|| {
        let nets = lines.netlist().nodes().map(|node| lines.netlist().node_name(node));
        let near =
            nearest(name, KINDS.map(Gate::keyword).into_iter().chain(["default"]).chain(nets), 3);
        Diagnostic::error("unknown-net", format!("`{name}` is neither a net nor a kind of gate"))
            .help(format!("did you mean `{}`?", near.join("` or `")))
    })?;
    Ok(Rule { scope, delay })
}

/// For a gate, the time from any operand to its output. For an input or flip-flop, the time at
/// which it changes.
pub struct Delays(Vec<Time>);

impl Delays {
    pub fn new(netlist: &Netlist, rules: &[Rule]) -> Self {
        let of_kind = |gate: Gate| {
            let is_source = matches!(gate, Gate::Input | Gate::Flop);
            let own =
                rules.iter().rfind(|rule| matches!(rule.scope, Scope::Kind(kind) if kind == gate));
            let general =
                rules.iter().rfind(|rule| matches!(rule.scope, Scope::Gates) && !is_source);
            (gate, own.or(general).map_or(if is_source { 0 } else { UNIT }, |rule| rule.delay))
        };
        let by_kind = KINDS.map(of_kind);
        let of_node = |node| {
            by_kind.iter().find(|(kind, _)| *kind == netlist.gate(node)).map_or(0, |entry| entry.1)
        };
        let mut delays: Vec<Time> = netlist.nodes().map(of_node).collect();
        netlist.scaffolding.pins.iter().for_each(|pin| delays[pin.index()] = 0);
        let cells = &netlist.scaffolding.cells;
        cells.owners.keys().filter(|&&it| cells.hides(it)).for_each(|it| delays[it.index()] = 0);
        for rule in rules {
            if let Scope::Net(node) = rule.scope {
                delays[node.index()] = rule.delay;
            }
        }
        Self(delays)
    }

    #[cfg(test)]
    pub fn random(netlist: &Netlist, random: &mut crate::random::Random) -> Self {
        Self(netlist.nodes().map(|_| 1 + random.below(10 * UNIT as usize) as Time).collect())
    }

    pub fn of(&self, node: NodeId) -> Time {
        self.0[node.index()]
    }

    pub fn of_path(&self, path: &Path) -> Time {
        path.nets().map(|net| self.of(net)).sum()
    }

    /// The delay of the longest path to each net. No path leads to a constant.
    pub fn arrivals(&self, netlist: &Netlist) -> Vec<Option<Time>> {
        let mut arrivals: Vec<_> =
            self.0[..netlist.source_count()].iter().copied().map(Some).collect();
        for gate in netlist.logic() {
            let latest =
                netlist.timed_fanins(gate).filter_map(|(_, fanin)| arrivals[fanin.index()]).max();
            arrivals.push(latest.map(|latest| latest + self.of(gate)));
        }
        arrivals
    }
}
