//! Chooses the gates for the live part of the graph: wide ANDs and ORs, and as few inverters as is
//! easy.

use super::graph::{Graph, Lit, Node};
use super::phases::Step;
use crate::netlist::Gate;
use rustc_hash::FxHashMap;

/// Keeps a gate drawable, and a chain of them linear to merge.
const MAX_FANIN: usize = 8;

/// A gate that computes `output` from `operands`.
pub struct Choice {
    pub gate: Gate,
    pub operands: Vec<Lit>,
    pub output: Lit,
}

pub struct Mapping {
    /// Operands first. An inverter is a choice whose operand is the inverse of its output.
    pub gates: Vec<Choice>,
    /// For each node, how often it is read.
    pub readers: Vec<u32>,
}

/// `needed` must exist as they are, and `kept` in either polarity.
pub fn map(graph: &Graph, step: &Step, needed: &[Lit], kept: &[Lit]) -> Mapping {
    let next_of: FxHashMap<usize, Lit> =
        step.flops.iter().map(|flop| (flop.present.node(), flop.next)).collect();
    let mut readers = vec![0u32; graph.nodes.len()];
    let mut wanted = vec![[false; 2]; graph.nodes.len()];
    let mut is_root = vec![false; graph.nodes.len()];
    let mut want = |lit: Lit| wanted[lit.node()][usize::from(lit.is_inverted())] = true;
    needed.iter().for_each(|&lit| want(lit));
    let mut pending = [needed, kept].concat();
    pending.iter().for_each(|root| is_root[root.node()] = true);
    while let Some(lit) = pending.pop() {
        readers[lit.node()] += 1;
        match graph.nodes[lit.node()] {
            _ if readers[lit.node()] > 1 => {}
            Node::And(a, b) | Node::Xor(a, b) => pending.extend([a, b]),
            _ => {
                if let Some(&next) = next_of.get(&lit.node()) {
                    want(next);
                    is_root[next.node()] = true;
                    pending.push(next);
                }
            }
        }
    }
    let natural = |node: usize| {
        Lit::of(node)
            .invert_if(graph.labels.get(&node).map_or(graph.notes[node].is_or, |label| label.2))
    };
    let is_private = |lit: Lit| {
        readers[lit.node()] == 1 && !is_root[lit.node()] && !graph.labels.contains_key(&lit.node())
    };
    let mut gates = Vec::new();
    // Readers come first, so each node knows which of its polarities they want.
    for node in (0..graph.nodes.len()).rev() {
        let output = match wanted[node] {
            [false, false] if !is_root[node] => continue,
            [true, false] => Lit::of(node),
            [false, true] if !matches!(graph.nodes[node], Node::Source) => !Lit::of(node),
            _ => natural(node),
        };
        if wanted[node][usize::from(!output.is_inverted())] && node > 1 {
            gates.push(Choice { gate: Gate::Not, operands: vec![output], output: !output });
        }
        let (gate, operands) = match graph.nodes[node] {
            Node::And(a, b) => {
                let mut terms = vec![a, b];
                while terms.len() < MAX_FANIN {
                    let merges = |(at, &term): (usize, &Lit)| match graph.nodes[term.node()] {
                        Node::And(a, b) if !term.is_inverted() && is_private(term) => {
                            Some((at, [a, b]))
                        }
                        _ => None,
                    };
                    let Some((at, inner)) = terms.iter().enumerate().find_map(merges) else {
                        break;
                    };
                    terms.splice(at..=at, inner);
                }
                terms.sort_unstable();
                terms.dedup();
                // A private operand comes in either polarity for nothing.
                let is_free =
                    |term: Lit| is_private(term) && graph.nodes[term.node()] != Node::Source;
                let inverters = |invert: bool| {
                    terms
                        .iter()
                        .filter(|&&term| {
                            !is_free(term) && term.invert_if(invert) != natural(term.node())
                        })
                        .count()
                };
                let is_or = graph.notes[node].is_or;
                let is_or = is_or
                    != (inverters(is_or) == terms.len()
                        || !graph.notes[node].written && inverters(!is_or) < inverters(is_or));
                let gate = [[Gate::And, Gate::Nand], [Gate::Nor, Gate::Or]][usize::from(is_or)]
                    [usize::from(output.is_inverted())];
                (gate, terms.into_iter().map(|term| term.invert_if(is_or)).collect())
            }
            Node::Xor(a, b) => {
                let operands = vec![natural(a.node()), natural(b.node())];
                let inverts = operands.iter().fold(output.is_inverted(), |inverts, operand| {
                    inverts != operand.is_inverted()
                });
                (if inverts { Gate::Xnor } else { Gate::Xor }, operands)
            }
            _ => continue,
        };
        for operand in &operands {
            wanted[operand.node()][usize::from(operand.is_inverted())] = true;
        }
        gates.push(Choice { gate, operands, output });
    }
    gates.reverse();
    Mapping { gates, readers }
}
