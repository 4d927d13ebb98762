//! The gates that a chain of implications runs through. A long chain is cut into stretches, each
//! with a drawing that is small enough to read.

use super::Implication;
use super::vocabulary::Vocabulary;
use crate::api::teach::{Schematic, sketch};
use crate::netlist::NodeId;
use serde::Serialize;
use std::collections::BTreeSet;
use tsify::Tsify;

/// A circuit of at most this many nets is drawn whole.
const WHOLE: usize = 16;
const MOST_NETS: usize = 8;

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Drawings {
    /// Their parts are named by the nets' terms.
    list: Vec<Schematic>,
    /// For each step, its position in `list`.
    of_step: Vec<u32>,
}

impl Drawings {
    pub fn new(vocabulary: &Vocabulary, steps: &[Implication]) -> Self {
        let Vocabulary { netlist, formula, fault, .. } = *vocabulary;
        let mut first = BTreeSet::from_iter(fault.map(|fault| fault.line.net(netlist)));
        first.extend(netlist.nodes().filter(|_| netlist.len() <= WHOLE));
        let (mut stretches, mut of_step) = (vec![first], Vec::new());
        for step in steps {
            let literals = step.literals.iter().chain(&step.premises);
            let label = |literal: &i32| formula.labels()[literal.unsigned_abs() as usize - 1];
            let nets: BTreeSet<NodeId> =
                literals.filter_map(|it| label(it).node).take(MOST_NETS).collect();
            match stretches.last_mut() {
                Some(last) if last.union(&nets).count() <= MOST_NETS.max(last.len()) => {
                    last.extend(nets)
                }
                _ => stretches.push(nets),
            }
            of_step.push(stretches.len() as u32 - 1);
        }
        let draw = |nets: BTreeSet<NodeId>| {
            let nets = Vec::from_iter(nets);
            let mut drawn = sketch(netlist, fault, &nets);
            let shown = nets.iter().flat_map(|net| netlist.fanins(*net).iter().chain([net]));
            for part in &mut drawn.parts {
                let net = shown.clone().find(|&&net| netlist.node_name(net) == part.name);
                net.into_iter().for_each(|&net| part.name = vocabulary.term(net).to_owned());
            }
            drawn
        };
        Self { list: stretches.into_iter().map(draw).collect(), of_step }
    }
}
