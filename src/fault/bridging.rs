//! Bridging faults: a short between two nets.
//!
//! Each bridge is built into a copy of the netlist behind a switch, so that it is that switch stuck
//! at 1. A bridge between a net and another that depends on it closes a loop, which may oscillate
//! or remember. Gates without delays cannot say which, so such feedback bridges are not modelled.
//!
//! K. C. Y. Mei, "Bridging and stuck-at faults", IEEE Trans. Computers 23(7), 1974.

use super::{Fault, Line, rewiring};
use crate::netlist::{Gate, Netlist, NodeId};
use crate::random::Random;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// What two shorted nets carry when their drivers disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum BridgeKind {
    /// Both carry 0.
    WiredAnd,
    /// Both carry 1.
    WiredOr,
    /// Both carry the value of the first.
    Dominant,
}

impl BridgeKind {
    pub(crate) const ALL: [Self; 3] = [Self::WiredAnd, Self::WiredOr, Self::Dominant];

    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::WiredAnd => "wired-and",
            Self::WiredOr => "wired-or",
            Self::Dominant => "dominant",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bridge {
    pub kind: BridgeKind,
    pub nets: [NodeId; 2],
}

/// One way in which a bridge acts: while `aggressor` has `value`, so has `victim`.
#[derive(Clone, Copy)]
pub struct Pull {
    pub victim: NodeId,
    pub aggressor: NodeId,
    pub value: bool,
}

impl Bridge {
    /// The bridges of `kinds` between two nets. Either net may dominate.
    pub fn between([a, b]: [NodeId; 2], kinds: &[BridgeKind]) -> impl Iterator<Item = Self> + '_ {
        kinds.iter().flat_map(move |&kind| {
            let reversed = (kind == BridgeKind::Dominant).then_some(Self { kind, nets: [b, a] });
            std::iter::once(Self { kind, nets: [a, b] }).chain(reversed)
        })
    }

    /// Such as `wired-and(a, b)`.
    pub fn name(self, netlist: &Netlist) -> String {
        let [a, b] = self.nets.map(|net| netlist.node_name(net));
        format!("{}({a}, {b})", self.kind.keyword())
    }

    /// The kind in a bridge's name, and the text that names its nets.
    pub fn split_name(name: &str) -> Option<(BridgeKind, &str)> {
        let (keyword, nets) = name.trim().strip_suffix(')')?.split_once('(')?;
        let is_named = |kind: &BridgeKind| kind.keyword().eq_ignore_ascii_case(keyword.trim());
        Some((BridgeKind::ALL.into_iter().find(is_named)?, nets))
    }

    pub fn pulls(self) -> [Pull; 2] {
        let [a, b] = self.nets;
        let pull = |victim, aggressor, value| Pull { victim, aggressor, value };
        match self.kind {
            BridgeKind::WiredAnd => [pull(a, b, false), pull(b, a, false)],
            BridgeKind::WiredOr => [pull(a, b, true), pull(b, a, true)],
            BridgeKind::Dominant => [pull(b, a, false), pull(b, a, true)],
        }
    }
}

/// Whether `net` is a wire of the user's circuit.
pub fn is_wire(netlist: &Netlist, net: NodeId) -> bool {
    let scaffolding = &netlist.scaffolding;
    netlist.gate(net) != Gate::Unknown
        && !scaffolding.nets.contains(&net)
        && !scaffolding.cells.hides(net)
        && !scaffolding.pins.contains(&net)
}

/// Whether one of the nets depends on the other within a cycle.
pub fn is_feedback(netlist: &Netlist, [a, b]: [NodeId; 2]) -> bool {
    let (first, last) = (a.min(b), a.max(b));
    let onwards = |net| if net < last { netlist.logic_fanouts(net) } else { &[] };
    netlist.reach([first], onwards).binary_search(&last).is_ok()
}

/// Up to `count` pairs of wires without feedback, in the netlist's order.
pub fn sample(netlist: &Netlist, count: usize, seed: u64) -> Vec<[NodeId; 2]> {
    const TRIES_PER_PAIR: usize = 20;
    let is_candidate = |&net: &NodeId| is_wire(netlist, net) && !netlist.gate(net).is_constant();
    let wires: Vec<NodeId> = netlist.nodes().filter(is_candidate).collect();
    let (mut random, tries) = (Random::new(seed), TRIES_PER_PAIR * count);
    let mut pairs: Vec<[NodeId; 2]> = Vec::new();
    if wires.len().saturating_mul(wires.len()) <= 2 * tries {
        for (at, &a) in wires.iter().enumerate() {
            pairs.extend(wires[at + 1..].iter().map(|&b| [a, b]));
        }
        random.shuffle(&mut pairs);
    } else {
        pairs.extend((0..tries).map(|_| [(); 2].map(|()| wires[random.below(wires.len())])));
    }
    let mut seen = FxHashSet::default();
    let ordered = pairs.into_iter().map(|[a, b]| [a.min(b), a.max(b)]);
    let usable = ordered.filter(|&pair| seen.insert(pair) && !is_feedback(netlist, pair));
    let mut chosen: Vec<_> = usable.take(count).collect();
    chosen.sort_unstable();
    chosen
}

/// `netlist` with `bridges` in it, none of them with feedback, and the fault that closes each.
pub fn switched(netlist: &Netlist, bridges: &[Bridge]) -> (Netlist, Vec<Fault>) {
    let mut builder = rewiring::unwired(netlist);
    let named = |net, suffix: &str| format!("{}.{suffix}", netlist.node_name(net));

    // Two bridges together could close a loop, although only one is ever on. So a net that pulls
    // an earlier one is computed a second time, by gates that no bridge touches.
    let pulls = bridges.iter().flat_map(|bridge| bridge.pulls());
    let is_copied = |pull: &Pull| bridges.len() > 1 && pull.aggressor > pull.victim;
    let mut copies: Vec<NodeId> = netlist.nodes().collect();
    for net in netlist.fanin_cone(pulls.filter(is_copied).map(|pull| pull.aggressor)) {
        if net.index() >= netlist.source_count() {
            let fanins: Vec<_> = netlist.fanins(net).iter().map(|it| copies[it.index()]).collect();
            copies[net.index()] = builder.add(netlist.gate(net), &fanins, named(net, "copy"), None);
        }
    }

    // For each net, the lines that pull it down when they are 0, and up when they are 1.
    let mut pulled = vec![[Vec::new(), Vec::new()]; netlist.len()];
    let mut switches = Vec::new();
    for (number, bridge) in bridges.iter().enumerate() {
        let origin = netlist.origin(bridge.nets[1]);
        let number = if bridges.len() > 1 { number.to_string() } else { String::new() };
        let shorted = builder.add(Gate::Zero, &[], format!("bridge{number}.shorted"), origin);
        let open = (bridge.kind != BridgeKind::WiredOr)
            .then(|| builder.add(Gate::Not, &[shorted], format!("bridge{number}.open"), origin));
        for pull @ Pull { victim, aggressor, value } in bridge.pulls() {
            let driven = if is_copied(&pull) { copies[aggressor.index()] } else { aggressor };
            let (gate, switch, way) = match open.filter(|_| !value) {
                Some(open) => (Gate::Or, open, "down"),
                None => (Gate::And, shorted, "up"),
            };
            let line = builder.add(
                gate,
                &[switch, driven],
                named(victim, &format!("{way}{number}")),
                origin,
            );
            pulled[victim.index()][usize::from(value)].push(line);
        }
        switches.push(shorted);
    }

    let mut wires: Vec<NodeId> = netlist.nodes().collect();
    for (net, [down, up]) in netlist.nodes().zip(&pulled) {
        let first = if up.is_empty() { "bridged" } else { "lowered" };
        for (gate, lines, suffix) in [(Gate::And, down, first), (Gate::Or, up, "bridged")] {
            if !lines.is_empty() {
                let fanins = [&[wires[net.index()]], &lines[..]].concat();
                wires[net.index()] =
                    builder.add(gate, &fanins, named(net, suffix), netlist.origin(net));
            }
        }
    }
    let (switched, renumbering) =
        rewiring::wired(builder, netlist, |line| wires[line.net(netlist).index()]);
    let closing =
        |&switch: &NodeId| Fault { line: Line::Stem(renumbering.get(switch)), stuck: true };
    (switched, switches.iter().map(closing).collect())
}
