//! What a test of a path needs of single nets, first as plain facts and then as literals.

use crate::atpg::delay::unrolled::{Layer, Unrolled};
use crate::fault::delay::path::{PathFault, Sensitisation};
use crate::netlist::{Netlist, NodeId};
use crate::sat::{Clauses, Label, Lit, Meaning, encode};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Need {
    Value(NodeId, Layer, bool),
    /// Either value, as at the side of an XOR.
    Known(NodeId, Layer),
    /// Behind an XOR the path's own value is open: `side` is steady at `passive` unless `on_path`
    /// ends there.
    SteadyUnless {
        side: NodeId,
        on_path: NodeId,
        passive: bool,
    },
}

/// Whether `accept` takes every need of a test. They come in the order of the path, until one is
/// refused.
pub fn all_needs(
    netlist: &Netlist,
    fault: PathFault,
    kind: Sensitisation,
    mut accept: impl FnMut(Need) -> bool,
) -> bool {
    let PathFault { path, rises } = fault;
    let is_robust = kind == Sensitisation::Robust;
    let mut on_path_value = Some(rises);
    accept(Need::Value(path.start, Layer::Launch, !rises))
        && accept(Need::Value(path.start, Layer::Capture, rises))
        && path.nets().zip(&path.steps).all(|(on_path, step)| {
            let gate = netlist.gate(step.gate);
            let sides_pass = step.sides(netlist).all(|side| {
                let Some(passive) = gate.controlling().map(|controlling| !controlling) else {
                    on_path_value = None;
                    return accept(Need::Known(
                        side,
                        if is_robust { Layer::Steady } else { Layer::Capture },
                    ));
                };
                accept(Need::Value(side, Layer::Capture, passive))
                    && match on_path_value {
                        _ if !is_robust => true,
                        Some(value) => {
                            value == passive || accept(Need::Value(side, Layer::Steady, passive))
                        }
                        None => accept(Need::SteadyUnless { side, on_path, passive }),
                    }
            });
            on_path_value = on_path_value.map(|value| value != gate.inverts());
            // The path's own values follow from the rest. Stating them shows clashes between paths
            // early.
            sides_pass
                && on_path_value.is_none_or(|value| {
                    accept(Need::Value(step.gate, Layer::Capture, value))
                        && (!is_robust || accept(Need::Value(step.gate, Layer::Launch, !value)))
                })
        })
}

pub fn needs(netlist: &Netlist, fault: PathFault, kind: Sensitisation) -> Vec<Need> {
    let mut needs = Vec::new();
    all_needs(netlist, fault, kind, |need| {
        needs.push(need);
        true
    });
    needs
}

/// The values that the faults in one test need, to rule out a further fault without the solver.
pub struct Agreed(Vec<[Option<bool>; 2]>);

impl Agreed {
    pub fn new(netlist: &Netlist) -> Self {
        Self(vec![[None; 2]; netlist.len()])
    }

    pub fn allows(&self, need: Need) -> bool {
        let Need::Value(node, layer, value) = need else { return true };
        !self.0[node.index()][frames(layer)].contains(&Some(!value))
    }

    pub fn add(&mut self, need: Need) {
        if let Need::Value(node, layer, value) = need {
            self.0[node.index()][frames(layer)].fill(Some(value));
        }
    }
}

fn frames(layer: Layer) -> std::ops::Range<usize> {
    match layer {
        Layer::Launch => 0..1,
        Layer::Capture => 1..2,
        Layer::Steady => 0..2,
    }
}

/// Gives each need one literal, however many paths have it.
pub struct Literals<'a, C> {
    pub circuit: Unrolled<'a, C>,
    choices: FxHashMap<[Lit; 2], Lit>,
}

impl<'a, C: Clauses> Literals<'a, C> {
    pub fn new(circuit: Unrolled<'a, C>) -> Self {
        Self { circuit, choices: FxHashMap::default() }
    }

    pub fn of(&mut self, need: Need) -> Lit {
        let mut is = |node, layer, value| self.circuit.signal(node, layer).is(value);
        let (node, ways) = match need {
            Need::Value(node, layer, value) => return is(node, layer, value),
            Need::Known(node, layer) => (node, [is(node, layer, false), is(node, layer, true)]),
            Need::SteadyUnless { side, on_path, passive } => {
                (side, [is(side, Layer::Steady, passive), is(on_path, Layer::Capture, passive)])
            }
        };
        if ways[0] == !ways[1] {
            return Lit::TRUE;
        }
        *self.choices.entry(ways).or_insert_with(|| {
            let label = Label::new(Meaning::Helper, node);
            self.circuit.clauses.begin(label.group());
            encode::or(&mut self.circuit.clauses, ways, label)
        })
    }
}
