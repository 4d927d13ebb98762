//! Which inputs are clocks, and which cells must be followed delta cycle by delta cycle.

use super::cells::Cells;
use super::copier::{Copier, Stand};
use super::graph::{Graph, Lit, Node};
use super::instrument::{Instrument, Requests};
use super::loops::{Loop, Storage, level_operands};
use super::races::{self, Arrivals};
use crate::rtl::Design;
use rustc_hash::FxHashSet;

pub struct Clocks {
    /// The input cells that pulse once in a step, ascending.
    pub inputs: Vec<usize>,
    /// The storage that a glitch or a late signal may get into.
    pub racing: Vec<usize>,
    /// The cells whose changes decide when an edge or a latch takes its data. None where every edge
    /// is an input's own.
    pub timed: Vec<usize>,
    /// The delta cycles after which those cells have settled.
    pub deltas: usize,
}

pub fn clock_of(graph: &Graph, edge: Lit) -> Lit {
    match graph.nodes[edge.node()] {
        Node::Edge(clock, _) => clock,
        _ => Lit::FALSE,
    }
}

impl Clocks {
    pub fn find(
        design: &Design,
        graph: &mut Graph,
        cells: &Cells,
        storage: &Storage,
        requests: &Requests,
        instrument: &impl Instrument,
    ) -> Self {
        let clocks: Vec<Lit> = storage.edges.iter().map(|&edge| clock_of(graph, edge)).collect();
        let (mut inputs, mut copier) = (Vec::new(), Copier::default());
        for (&clock, _) in
            clocks.iter().zip(&storage.edges).filter(|(_, edge)| cells.clock_edges.contains(edge))
        {
            let flat = storage.flatten(graph, cells, &mut copier, clock);
            let cone = graph.cone([flat], usize::MAX).unwrap_or_default();
            let sources = cone.iter().filter_map(|&node| cells.of(graph, Lit::of(node)));
            // Of the inputs of a gated clock, only the name tells the clock from the enable.
            let is_named = |cell: usize| {
                let name = design.object(cells.all[cell].object).name.to_lowercase();
                (name.contains("clk") || name.contains("clock"))
                    && !["en", "sel", "gate"].iter().any(|it| name.contains(it))
            };
            inputs.extend(sources.filter(|&cell| {
                cells.all[cell].process.is_none() && (cone.len() == 1 || is_named(cell))
            }));
        }
        inputs.sort_unstable();
        inputs.dedup();
        // A switch never changes and is off in the design, so it makes neither a race nor a latch.
        if !requests.switches.is_empty() {
            copier.clear();
            requests.switches.iter().for_each(|switch| copier.set(switch.0, Lit::FALSE));
        }
        let (mut roots, mut scratch, mut arrivals) =
            (clocks, Copier::default(), Arrivals::new(cells, &inputs));
        let mut racing = Vec::new();
        for ring in &storage.loops {
            let first = &cells.all[ring.cuts[0]];
            let races = if let Some(races) =
                instrument.races(design.object(first.object), first.bit)
            {
                races
            } else if first.is_clocked() {
                loads_either_value(graph, cells, storage, ring, [&mut copier, &mut scratch])
                    && may_race(graph, cells, ring)
                    || ring.rounds > 0 && ring.is_lone && arrivals.may_upset(graph, ring.cuts[0])
            } else {
                may_race(graph, cells, ring)
                    && (requests.switches.is_empty()
                        || can_hold(graph, cells, storage, ring, &mut copier))
            };
            racing.extend(ring.cuts.iter().filter(|_| races));
        }
        roots.extend(racing.iter().map(|&cut: &usize| cells.all[cut].lit));
        scratch.clear();
        for &alarm in &requests.alarms {
            let level = scratch.without_edges(graph, alarm);
            roots.extend(arrivals.may_flash(graph, level).then_some(level));
        }
        let (mut timed, mut deltas) = cells_behind(graph, cells, roots);
        timed.retain(|cell| inputs.binary_search(cell).is_err());
        if timed
            .iter()
            .any(|&cell| storage.loop_of[cell].is_some_and(|at| !storage.loops[at].is_lone))
        {
            // A loop may send a change round again.
            deltas = 2 * deltas + 2;
        }
        Self { inputs, racing, timed, deltas }
    }
}

/// Whether a latch is one with the leaves that `flattened` has been given.
fn can_hold(
    graph: &mut Graph,
    cells: &Cells,
    storage: &Storage,
    ring: &Loop,
    flattened: &mut Copier,
) -> bool {
    let cell = &cells.all[ring.cuts[0]];
    if !ring.is_lone || cell.assigned == Lit::TRUE {
        return true;
    }
    let assigned = storage.flatten(graph, cells, flattened, cell.assigned);
    assigned != Lit::TRUE && graph.tautology(assigned) != Some(true)
}

/// Whether a flip-flop can be both set and cleared without a clock, so that it matters which of the
/// two ends last.
fn loads_either_value(
    graph: &mut Graph,
    cells: &Cells,
    storage: &Storage,
    ring: &Loop,
    [flattened, scratch]: [&mut Copier; 2],
) -> bool {
    let cell = &cells.all[ring.cuts[0]];
    ring.is_lone
        && ring.rounds > 0
        && [Lit::FALSE, Lit::TRUE].into_iter().all(|held| {
            scratch.clear();
            scratch.set(cell.lit, held);
            for &entry in &ring.entries {
                let flat = storage.flatten(graph, cells, flattened, entry);
                scratch.set(entry, if flat.constant().is_some() { flat } else { entry });
            }
            scratch.copy(graph, cell.level, |lit, _| Stand::Is(lit)) != held
        })
}

/// Whether a latch or a load is opened and closed by a signal that lags behind the inputs and
/// flip-flops, so that new data or a glitch may get in before it closes.
fn may_race(graph: &Graph, cells: &Cells, ring: &Loop) -> bool {
    let first = &cells.all[ring.cuts[0]];
    let has_enable = ring.is_lone && first.assigned != Lit::TRUE && !first.is_clocked();
    let mut pending = if has_enable { vec![first.assigned] } else { ring.entries.clone() };
    let mut seen = FxHashSet::default();
    while let Some(lit) = pending.pop() {
        match cells.of(graph, lit) {
            Some(cell) if !cells.all[cell].is_clocked() && cells.all[cell].process.is_some() => {
                return true;
            }
            None if seen.insert(lit.node()) => {
                pending.extend(level_operands(graph, cells, lit.node()).into_iter().flatten())
            }
            _ => {}
        }
    }
    false
}

/// The cells whose change can change a root without waiting for another edge of the same clock, and
/// the longest chain of them.
pub fn cells_behind(graph: &Graph, cells: &Cells, roots: Vec<Lit>) -> (Vec<usize>, usize) {
    let operands = |node: usize| races::causes(graph, cells, node);
    let mut depths: Vec<Option<usize>> = vec![None; graph.nodes.len()];
    let mut path: Vec<(usize, bool)> = roots.iter().map(|root| (root.node(), true)).collect();
    let (mut found, mut longest) = (Vec::new(), 0);
    while let Some((node, entering)) = path.pop() {
        if !entering {
            let cell = cells.of(graph, Lit::of(node));
            let below =
                operands(node).filter_map(|operand| depths[operand.node()]).max().unwrap_or(0);
            depths[node] = Some(below + usize::from(cell.is_some()));
            longest = longest.max(below + 1);
            found.extend(cell);
        } else if depths[node].is_none() {
            depths[node] = Some(0);
            path.push((node, false));
            path.extend(operands(node).map(|operand| (operand.node(), true)));
        }
    }
    found.sort_unstable();
    (found, longest)
}
