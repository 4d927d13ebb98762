//! The gates around a fault or some nets, with the values of one row.

use super::blocks::Scene;
use super::cells::{self, CellLabel, Operand};
use super::effect::{Effect, Shown};
use super::trial::{Moment, Side, Stimuli, Trial, seen_names};
use crate::api::problem::Failure;
use crate::api::{Design, Setup};
use crate::control::Control;
use crate::fault::{Fault, Line};
use crate::netlist::{Logic, Netlist, NodeId, Scan};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, VecDeque};
use tsify::Tsify;

/// A circuit of at most this many nets is drawn whole.
const WHOLE: usize = 70;
const USUAL_CONE: usize = 36;
const MOST_NETS: usize = 400;

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
pub struct DrawSchematic {
    pub setup: Setup,
    pub fault: Option<String>,
    pub stimuli: Stimuli,
    /// Counted from 1. By default the first row that detects the fault, or else the last.
    pub row: Option<usize>,
    /// Nets to draw in any case.
    pub nets: Vec<String>,
    /// Nets, from an input onwards, to draw and to mark as the path.
    pub path: Vec<String>,
    /// About how many nets to draw of a large circuit.
    pub size: Option<usize>,
    /// The key of a block of the block diagram, to draw only its gates.
    pub block: Option<String>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Schematic {
    /// Each after the parts that it reads.
    pub parts: Vec<Part>,
    /// The row shown, counted from 1, or 0 if there are none.
    pub row: usize,
    pub rows: usize,
    /// How many nets of the circuit are not drawn.
    pub left_out: usize,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Part {
    pub name: String,
    /// A gate's keyword, or `cell`; `output` or `capture` at an end; `cut` for a net whose gate is
    /// left out.
    pub kind: &'static str,
    /// The library cell that it belongs to.
    pub cell: Option<CellLabel>,
    pub pins: Vec<Pin>,
    pub good: char,
    pub faulty: char,
    /// Under a delay model, the value in the row before.
    pub before: Option<char>,
    /// The value at which the whole net is stuck, if the fault is here.
    pub stuck: Option<bool>,
    pub on_path: bool,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Pin {
    /// A position in `parts`.
    pub from: usize,
    /// The name of a library cell's pin.
    pub name: Option<String>,
    /// Whether the good and the faulty circuit differ here.
    pub differs: bool,
    pub stuck: Option<bool>,
    pub on_path: bool,
}

pub async fn draw(
    design: &Design,
    request: DrawSchematic,
    control: &Control,
) -> Result<Schematic, Failure> {
    let fault = request.fault.as_deref();
    let mut trial = Trial::new(design, &request.setup, fault, &request.stimuli)?;
    let within = match &request.block {
        Some(key) => Scene::new(design, &mut trial, fault)?.nodes_of(key),
        None => None,
    };
    let (netlist, rows) = (trial.netlist(), trial.stimuli.len());
    let Shown { row, moment, before } = Shown::find(&trial, request.row, control).await;
    let before = before.filter(|_| request.setup.model.is_delay());

    let find = |names: &[String]| {
        names.iter().take(MOST_NETS).filter_map(|name| netlist.find(name)).collect::<Vec<_>>()
    };
    let (effect, path) = (Effect::new(&trial, &moment), find(&request.path));
    let all = within.as_ref().map_or_else(|| shown_count(netlist), Vec::len);
    let size = request.size.unwrap_or(if all <= WHOLE { WHOLE } else { USUAL_CONE }).min(MOST_NETS);
    let core = [spine(&trial, &effect), path.clone(), find(&request.nets)].concat();
    let drawn = match &within {
        Some(nodes) => inside(netlist, nodes, core, size),
        None => surroundings(netlist, core, size, &|_| true),
    };
    let is_counted = |node: &&NodeId| {
        within
            .as_ref()
            .map_or(cells::is_shown(netlist, **node), |it| it.binary_search(node).is_ok())
    };
    let left_out = all - drawn.keys().filter(is_counted).count();
    let mut parts = Drawing { netlist, fault: trial.fault(), effect, before, path }.parts(&drawn);
    if within.is_some() {
        // Where a block's operands go besides is no part of it. Ends come last, so none is read.
        let gates = parts[..drawn.len()].to_vec();
        let is_own = |end: &Part| {
            gates[end.pins[0].from].kind != "cut"
                || gates.iter().any(|gate| gate.kind == "dff" && gate.name == end.name)
        };
        parts.retain(|part| !["output", "capture"].contains(&part.kind) || is_own(part));
    }
    Ok(Schematic { parts, row: rows.min(row + 1), rows, left_out })
}

/// These nets of any netlist with their gates, the fault marked and every value X.
pub fn sketch(netlist: &Netlist, fault: Option<Fault>, nets: &[NodeId]) -> Schematic {
    let side = Side { values: vec![Logic::X; netlist.len()], seen: Vec::new() };
    let moment = Moment { good: side.clone(), faulty: side };
    let mut drawn = BTreeMap::new();
    for node in cells::shown(netlist, nets.to_vec()).into_iter().take(MOST_NETS) {
        drawn.insert(node, true);
        for net in operands(netlist, node) {
            drawn.entry(net).or_insert(operands(netlist, net).is_empty());
        }
    }
    let effect = Effect::towards(netlist, fault, &moment, Vec::new());
    let parts = Drawing { netlist, fault, effect, before: None, path: Vec::new() }.parts(&drawn);
    Schematic { parts, row: 0, rows: 0, left_out: shown_count(netlist).saturating_sub(drawn.len()) }
}

fn operands(netlist: &Netlist, node: NodeId) -> Vec<NodeId> {
    if node.index() < netlist.source_count() {
        return Vec::new();
    }
    cells::operands(netlist, node).into_iter().map(|operand| operand.net).collect()
}

fn shown_count(netlist: &Netlist) -> usize {
    netlist.nodes().filter(|&node| cells::is_shown(netlist, node)).count()
}

/// The fault's net, and one way from it to an output: that of the effect as far as there is one,
/// then the shortest.
fn spine(trial: &Trial, effect: &Effect) -> Vec<NodeId> {
    let (netlist, Some(fault)) = (trial.netlist(), trial.fault()) else { return Vec::new() };
    let mut distance = vec![u32::MAX; netlist.len()];
    let mut is_end = vec![false; netlist.len()];
    let taps = netlist.observed(Scan::Full);
    taps.iter().for_each(|tap| distance[tap.index()] = 0);
    effect.ends.iter().for_each(|&end| is_end[taps[end].index()] = true);
    for gate in netlist.logic().rev() {
        for net in netlist.fanins(gate) {
            distance[net.index()] =
                distance[net.index()].min(distance[gate.index()].saturating_add(1));
        }
    }
    let onwards = |&net: &NodeId| {
        let arrived = is_end[net.index()] || distance[net.index()] == 0 && !effect.leads_out(net);
        let rank = |&gate: &NodeId| {
            (!effect.leads_out(gate), !effect.differs(gate), distance[gate.index()])
        };
        netlist.logic_fanouts(net).iter().copied().min_by_key(rank).filter(|_| !arrived)
    };
    let site = fault.line.net(netlist);
    let first = match fault.line {
        Line::Stem(_) => onwards(&site),
        Line::Branch { reader, .. } if fault.line.observation(netlist).is_none() => Some(reader),
        _ => None,
    };
    let mut spine: Vec<_> =
        std::iter::once(site).chain(std::iter::successors(first, onwards)).collect();
    // Without scan, the difference that shows in this row may come from the state.
    if !effect.carries(fault.line) && trial.is_sequential() {
        spine.extend(std::iter::successors(
            netlist.flops().find(|&flop| effect.leads_out(flop)),
            onwards,
        ));
    }
    spine
}

/// The gates of a block, whose `nodes` ascend: all of them, or else those around `core`.
fn inside(
    netlist: &Netlist,
    nodes: &[NodeId],
    mut core: Vec<NodeId>,
    size: usize,
) -> BTreeMap<NodeId, bool> {
    let is_within = |node: NodeId| nodes.binary_search(&node).is_ok();
    core.retain(|&node| is_within(node));
    if nodes.len() <= size {
        core = nodes.to_vec();
    } else if core.is_empty() {
        core.extend(nodes.last());
    }
    if core.is_empty() {
        return BTreeMap::new();
    }
    let mut drawn = surroundings(netlist, core, size, &is_within);
    for flop in netlist.flops().filter(|&flop| nodes.len() <= size && is_within(flop)) {
        drawn.entry(netlist.next_state(flop)).or_insert(false);
    }
    drawn
}

/// `core`, and what lies nearest before and then after it. A net is `true` if its gate is drawn
/// too, which only one that `may_draw` is.
fn surroundings(
    netlist: &Netlist,
    mut core: Vec<NodeId>,
    size: usize,
    may_draw: &dyn Fn(NodeId) -> bool,
) -> BTreeMap<NodeId, bool> {
    if shown_count(netlist) <= size && netlist.nodes().all(may_draw) {
        core = netlist.nodes().collect();
    } else if core.is_empty() {
        core.extend(netlist.observed(Scan::Full).first());
    }
    let core = cells::shown(netlist, core);
    let operands = |node: NodeId| operands(netlist, node);
    let mut drawn = BTreeMap::new();
    let mut queue = VecDeque::from(core.clone());
    let mut readers = core.iter().flat_map(|&net| cells::readers(netlist, net));
    for turn in 0.. {
        let Some(node) = queue.pop_front().or_else(|| readers.next()) else { break };
        if !may_draw(node) {
            continue;
        }
        let limit = if turn < core.len() { MOST_NETS } else { size };
        if drawn.get(&node) != Some(&true) && drawn.len() + operands(node).len() <= limit {
            drawn.insert(node, true);
            for net in operands(node) {
                drawn.entry(net).or_insert(operands(net).is_empty());
                queue.push_back(net);
            }
        } else if turn < core.len() && drawn.len() < MOST_NETS {
            drawn.entry(node).or_insert(false);
        }
    }
    drawn
}

struct Drawing<'a> {
    netlist: &'a Netlist,
    fault: Option<Fault>,
    effect: Effect<'a>,
    before: Option<Moment>,
    path: Vec<NodeId>,
}

impl Drawing<'_> {
    fn parts(&self, drawn: &BTreeMap<NodeId, bool>) -> Vec<Part> {
        let (netlist, effect) = (self.netlist, &self.effect);
        let order: Vec<NodeId> = drawn.keys().copied().collect();
        let pin = |&Operand { line, net, name }: &Operand, on_path: bool| Pin {
            from: order.binary_search(&net).expect("a drawn gate has its operands drawn"),
            name: name.map(String::from),
            differs: effect.carries(line),
            stuck: self.stuck(line).filter(|_| line != Line::Stem(net)),
            on_path,
        };
        // A path passes a cell's pin on its way from the net to the cell's output.
        let is_stepped = |operand: &Operand, node: NodeId| match operand.line {
            Line::Stem(pin) => self.path.contains(&pin) && self.path.contains(&node),
            _ => self.path.windows(2).any(|step| step == [operand.net, node]),
        };
        let gates = drawn.iter().map(|(&node, &is_whole)| {
            let on_path = |operand: &Operand| {
                effect.leads_out(node) && effect.carries(operand.line) || is_stepped(operand, node)
            };
            let is_gate = is_whole && node.index() >= netlist.source_count();
            let pins = if is_gate { cells::operands(netlist, node) } else { Vec::new() };
            let cell = cells::label(netlist, node);
            Part {
                name: netlist.node_name(node).to_owned(),
                kind: match cell {
                    _ if !is_whole => "cut",
                    Some(_) if is_gate => "cell",
                    _ => netlist.gate(node).keyword(),
                },
                cell,
                pins: pins.iter().map(|operand| pin(operand, on_path(operand))).collect(),
                stuck: self.stuck(Line::Stem(node)),
                on_path: effect.leads_out(node) || self.path.contains(&node),
                ..self.values(Line::Stem(node))
            }
        });
        let names = seen_names(netlist);
        let outputs =
            (0..netlist.outputs().len() as u32).map(|position| ("output", Line::Output(position)));
        let captures = netlist.flops().map(|reader| ("capture", Line::Branch { reader, pin: 0 }));
        let ends = outputs.chain(captures).enumerate();
        let ends = ends.filter_map(|(position, (kind, line))| {
            let (mut pins, cell) = match line {
                Line::Branch { reader, .. } => {
                    (cells::operands(netlist, reader), cells::label(netlist, reader))
                }
                _ => (vec![Operand { line, net: line.net(netlist), name: None }], None),
            };
            // Scan enable alone would bring in every flip-flop.
            let all = pins.len();
            pins.retain(|operand| drawn.contains_key(&operand.net));
            let is_marked = |it: &Operand| {
                effect.carries(it.line)
                    || self.stuck(it.line).is_some()
                    || self.path.contains(&it.net)
            };
            if pins.is_empty() || pins.len() < all && !pins.iter().any(is_marked) {
                return None;
            }
            let on_path =
                effect.ends.contains(&position) || self.path.last() == Some(&line.net(netlist));
            let pins = pins.iter().map(|it| pin(it, on_path && (all == 1 || is_marked(it))));
            Some(Part {
                name: names[position].clone(),
                kind,
                cell,
                pins: pins.collect(),
                on_path,
                ..self.values(line)
            })
        });
        // A net such as a constant may feed thousands of ends.
        let (mut marked, plain): (Vec<_>, Vec<_>) =
            ends.partition(|end| end.on_path || end.pins.iter().any(|pin| pin.stuck.is_some()));
        marked.extend(plain);
        gates.chain(marked.into_iter().take(drawn.len().max(WHOLE))).collect()
    }

    fn stuck(&self, line: Line) -> Option<bool> {
        self.fault.filter(|fault| fault.line == line).map(|fault| fault.stuck)
    }

    /// A part that has nothing but the values on `line`.
    fn values(&self, line: Line) -> Part {
        let net = line.net(self.netlist);
        Part {
            name: String::new(),
            kind: "",
            cell: None,
            pins: Vec::new(),
            good: self.effect.good(net).symbol(),
            faulty: self.effect.faulty(line).symbol(),
            before: self
                .before
                .as_ref()
                .map(|moment| Logic::symbol(moment.good.values[net.index()])),
            stuck: None,
            on_path: false,
        }
    }
}
