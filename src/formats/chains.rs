//! Finds the scan chains that a netlist already has, by what it does and whatever its cells are
//! called: with some inputs held, each flip-flop takes the value of an input or of another one.
//!
//! Random simulation proposes the links, and three-valued simulation proves each of them.

use super::scan::inactive_resets;
use crate::netlist::{Gate, Logic, Netlist, NodeId};
use crate::random::Random;
use crate::sim::plain::settle;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Scan enables, test modes and the like.
const MOST_CONTROLS: usize = 8;
const MOST_CANDIDATES: usize = 24;
const SAMPLED_FLOPS: usize = 8;

#[derive(Clone, Debug)]
pub struct Chain {
    /// Positions among the inputs and among the outputs.
    pub input: usize,
    pub output: usize,
    /// From the input on, each flip-flop's position, and whether a bit arrives there inverted.
    pub cells: Vec<(usize, bool)>,
    /// Whether a bit arrives at the output inverted.
    pub inverts: bool,
}

#[derive(Clone, Debug)]
pub struct Chains {
    /// The level of each input while they shift, or X if it does not matter.
    pub shifting: Vec<Logic>,
    pub chains: Vec<Chain>,
}

pub enum Found {
    None,
    /// There is a chain, and these flip-flops are on none.
    Partial(Vec<NodeId>),
    Whole(Chains),
}

/// A source, and whether it is inverted on the way.
type Link = Option<(NodeId, bool)>;

fn is_named_for_scan(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    ["scan", "test_en", "test_mode", "testmode"].iter().any(|word| name.contains(word))
        || name.split('_').any(|word| word == "se")
}

/// A shift register can pass for a chain, so there must also be scan cells or a port that says so.
pub fn find(netlist: &Netlist) -> Found {
    let cells = netlist.scaffolding.cells.instances.iter().filter(|cell| cell.is_scan_cell);
    let scan_cells: BTreeSet<NodeId> = cells.flat_map(|cell| &cell.flops).copied().collect();
    let is_named = |input: NodeId| is_named_for_scan(netlist.node_name(input));
    if netlist.flops().len() == 0 || scan_cells.is_empty() && !netlist.inputs().any(is_named) {
        return Found::None;
    }
    let resets = inactive_resets(netlist, &[]);
    let mut shifting = resets.clone();
    for _ in 0..MOST_CONTROLS {
        let Some(better) = improved(netlist, &shifting) else { break };
        shifting = better;
    }
    let chains = trace(netlist, &shifting);
    let mut is_on_chain = vec![false; netlist.flops().len()];
    chains.iter().flat_map(|chain| &chain.cells).for_each(|&(flop, _)| is_on_chain[flop] = true);
    let (on, off): (Vec<_>, Vec<_>) = netlist.flops().zip(is_on_chain).partition(|flop| flop.1);
    let is_enabled = netlist.inputs().any(|it| is_named(it) && shifting[it.index()] != Logic::X);
    let is_meant =
        on.iter().any(|(flop, _)| scan_cells.contains(flop)) || is_enabled && off.is_empty();
    if !is_meant {
        Found::None
    } else if off.is_empty() {
        Found::Whole(Chains { shifting, chains })
    } else {
        Found::Partial(off.into_iter().map(|(flop, _)| flop).collect())
    }
}

/// What each output and then each flip-flop seems to repeat, in 128 random rows.
fn proposed_links(netlist: &Netlist, held: &[Logic]) -> Vec<Link> {
    let (mut random, mut sources) = (Random::new(1), FxHashMap::default());
    let mut values: Vec<u128> = Vec::with_capacity(netlist.len());
    for node in netlist.nodes() {
        let (gate, operands) = (netlist.gate(node), netlist.fanins(node).iter());
        let operands = operands.map(|net| values[net.index()]);
        let value = match (gate, held.get(node.index()).and_then(|level| level.known())) {
            (_, Some(level)) => u128::from(level).wrapping_neg(),
            (Gate::Input | Gate::Flop | Gate::Unknown, _) => {
                let value = u128::from(random.bits()) << 64 | u128::from(random.bits());
                sources.extend((gate != Gate::Unknown).then_some((value, node)));
                value
            }
            (Gate::Zero | Gate::Or | Gate::Nor, _) => operands.fold(0, |a, b| a | b),
            (Gate::Xor | Gate::Xnor, _) => operands.fold(0, |a, b| a ^ b),
            _ => operands.fold(!0, |a, b| a & b),
        };
        values.push(if gate.inverts() { !value } else { value });
    }
    let link = |end: NodeId| {
        let value = values[end.index()];
        sources.get(&value).map(|&it| (it, false)).or(sources.get(&!value).map(|&it| (it, true)))
    };
    let outputs = netlist.outputs().iter().map(|&output| link(output));
    let flops = netlist.flops().map(|it| link(netlist.next_state(it)).filter(|link| link.0 != it));
    outputs.chain(flops).collect()
}

/// `held` with one more input, or failing that two, so that more flip-flops lie on chains.
fn improved(netlist: &Netlist, held: &[Logic]) -> Option<Vec<Logic>> {
    let score = |held: &[Logic]| {
        let links = proposed_links(netlist, held);
        let chained: usize = chains(netlist, &links).iter().map(|chain| chain.cells.len()).sum();
        (chained, links[netlist.outputs().len()..].iter().flatten().count())
    };
    let now = score(held);
    if now.0 == netlist.flops().len() {
        return None;
    }
    let links = proposed_links(netlist, held).split_off(netlist.outputs().len());
    let loose: Vec<NodeId> =
        netlist.flops().zip(links).filter(|it| it.1.is_none()).map(|it| it.0).collect();
    let mut votes = vec![0; held.len()];
    for &flop in loose.iter().step_by(loose.len().div_ceil(SAMPLED_FLOPS).max(1)) {
        let cone = netlist.fanin_cone([netlist.next_state(flop)]);
        cone.iter().take_while(|it| it.index() < held.len()).for_each(|it| votes[it.index()] += 1);
    }
    let mut inputs: Vec<NodeId> = netlist.inputs().collect();
    inputs.retain(|input| held[input.index()] == Logic::X && votes[input.index()] > 0);
    inputs.sort_by_key(|&it| (!is_named_for_scan(netlist.node_name(it)), -votes[it.index()]));
    let extended = |held: &[Logic], count: usize| -> Vec<Vec<Logic>> {
        let choices =
            inputs.iter().take(count).flat_map(|it| [(it, Logic::One), (it, Logic::Zero)]);
        let with = |(input, level): (&NodeId, Logic)| {
            let mut held = held.to_vec();
            held[input.index()] = level;
            held
        };
        choices.map(with).collect()
    };
    let best = |choices: Vec<Vec<Logic>>| {
        let scored = choices.into_iter().rev().map(|held| (score(&held), held));
        scored.filter(|choice| choice.0 > now).max_by_key(|choice| choice.0).map(|choice| choice.1)
    };
    best(extended(held, MOST_CANDIDATES))
        .or_else(|| best(extended(held, 5).iter().flat_map(|held| extended(held, 5)).collect()))
}

/// The chains whose every link is proved.
fn trace(netlist: &Netlist, held: &[Logic]) -> Vec<Chain> {
    let mut sources = held.to_vec();
    sources.resize(netlist.source_count(), Logic::X);
    let mut values = settle(netlist, &sources, None);
    let ends =
        netlist.outputs().iter().copied().chain(netlist.flops().map(|it| netlist.next_state(it)));
    let mut follows = |end: NodeId, source: NodeId, level: bool, inverts: bool| {
        let (mut decided, mut visited) = (vec![source], 0);
        values[source.index()] = level.into();
        while let Some(&net) = decided.get(visited) {
            visited += 1;
            for &gate in netlist.logic_fanouts(net) {
                let operands = netlist.fanins(gate).iter().map(|net| values[net.index()]);
                let value = netlist.gate(gate).evaluate(operands);
                if std::mem::replace(&mut values[gate.index()], value) != value {
                    decided.push(gate);
                }
            }
        }
        let follows = values[end.index()] == Logic::from(level != inverts);
        decided.iter().for_each(|net| values[net.index()] = Logic::X);
        follows
    };
    let proved = |(link, end): (Link, NodeId)| {
        link.filter(|&(source, inverts)| {
            [false, true].iter().all(|&it| follows(end, source, it, inverts))
        })
    };
    let links: Vec<Link> =
        proposed_links(netlist, held).into_iter().zip(ends).map(proved).collect();
    chains(netlist, &links)
}

/// The ways from an input to an output that share no flip-flop, the longest first.
fn chains(netlist: &Netlist, links: &[Link]) -> Vec<Chain> {
    let (inputs, outputs) = (netlist.inputs().len(), netlist.outputs().len());
    let before = |node: NodeId| links[outputs + node.index().checked_sub(inputs)?];
    let linked = netlist.flops().filter_map(|flop| Some((before(flop)?.0.index(), flop)));
    let after = crate::netlist::Rows::grouped(netlist.source_count(), linked);
    // For each source that an input reaches: how far it is, and whether a bit arrives inverted.
    let mut reached: Vec<Option<(usize, bool)>> = vec![None; netlist.source_count()];
    let mut pending: Vec<_> = netlist.inputs().map(|input| (input, 0, false)).collect();
    while let Some((node, depth, inverts)) = pending.pop() {
        reached[node.index()] = Some((depth, inverts));
        let next = after.row(node.index()).iter();
        pending
            .extend(next.map(|&it| (it, depth + 1, inverts != before(it).is_some_and(|it| it.1))));
    }
    let end = |output: usize| {
        let (last, inverts) = links[output]?;
        let (depth, arrives) = reached[last.index()].filter(|it| it.0 > 0)?;
        Some((depth, output, last, inverts != arrives))
    };
    let mut ends: Vec<_> = (0..outputs).filter_map(end).collect();
    // The scan-out port is usually declared after the design's own outputs.
    ends.sort_unstable_by(|a, b| b.cmp(a));
    let (mut is_taken, mut found) = (vec![false; netlist.source_count()], Vec::new());
    for (depth, output, last, inverts) in ends {
        let way = std::iter::successors(Some(last), |&node| Some(before(node)?.0));
        let way = way.take_while(|node| !std::mem::replace(&mut is_taken[node.index()], true));
        let way: Vec<usize> = way.map(NodeId::index).collect();
        if way.len() == depth + 1 {
            let cell = |&node: &usize| (node - inputs, reached[node].is_some_and(|it| it.1));
            let cells = way[..depth].iter().rev().map(cell).collect();
            found.push(Chain { input: way[depth], output, cells, inverts });
        }
    }
    found.sort_by_key(|chain| chain.input);
    found
}
