//! The names that a formula's variables and gates have for the design's author.

use crate::api::describe::Glossary;
use crate::api::{Cnf, Model};
use crate::fault::delay::transition::Transition;
use crate::fault::stuck_at::Lines;
use crate::fault::{Fault, Line};
use crate::netlist::{Gate, Netlist, NodeId, Scan};
use crate::sat::{Formula, Group, Label, Lit, Meaning, Role};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use tsify::Tsify;

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct VariableMeaning {
    /// `good` or `faulty` for a net's value, `differs` for the effect's path, or else `other`.
    kind: &'static str,
    /// The net's term.
    term: String,
    frame: Option<u32>,
    /// For a net that can be X: the value that the variable says it has.
    rail: Option<bool>,
    /// The net as a phrase, if that tells more than its term.
    phrase: Option<String>,
}

pub struct Vocabulary<'a> {
    pub glossary: &'a Glossary<'a>,
    /// The one that the formula speaks of. It may have more in it than the glossary's.
    pub netlist: &'a Netlist,
    pub formula: &'a Formula,
    /// The stuck line, if the fault is one of the netlist's own.
    pub fault: Option<Fault>,
    pub model: Model,
    /// The glossary's node of the same name, for each net that the formula mentions.
    twins: FxHashMap<NodeId, NodeId>,
    terms: FxHashMap<NodeId, String>,
    /// The nets that have a faulty copy, each with its cycle.
    copied: FxHashSet<(NodeId, Option<u32>)>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(
        glossary: &'a Glossary<'a>,
        netlist: &'a Netlist,
        formula: &'a Formula,
        model: Model,
        fault: &str,
    ) -> Self {
        let (own, labels) = (glossary.netlist, formula.labels());
        let grouped = formula.groups().filter_map(|(group, _)| group.node);
        let mut nodes: Vec<NodeId> =
            labels.iter().filter_map(|it| it.node).chain(grouped).collect();
        nodes.extend(nodes.clone().iter().flat_map(|&node| netlist.fanins(node)));
        nodes.sort_unstable();
        nodes.dedup();
        let by_name: FxHashMap<&str, NodeId> =
            own.nodes().map(|it| (own.node_name(it), it)).collect();
        let twin = |&node: &NodeId| Some((node, *by_name.get(netlist.node_name(node))?));
        let twins: FxHashMap<NodeId, NodeId> = nodes.iter().filter_map(twin).collect();
        let captors: FxHashMap<NodeId, NodeId> = own.observed(Scan::Full)[own.outputs().len()..]
            .iter()
            .copied()
            .zip(own.flops())
            .collect();
        let term = |node: NodeId| {
            let (name, twin) = (netlist.node_name(node), twins.get(&node));
            // What a fault model adds to a net is named after it, as in `cnt.g4.bridged`.
            let added = || {
                let (net, suffix) = name.rsplit_once('.')?;
                Some(format!("{}.{suffix}", glossary.term(*by_name.get(net)?)))
            };
            let term = twin.map(|&twin| glossary.term(twin)).or_else(added);
            let term = term.unwrap_or_else(|| name.to_owned());
            match twin.and_then(|twin| captors.get(twin)) {
                Some(&flop) if term != name => format!("next({})", own.node_name(flop)),
                _ => term,
            }
        };
        let (mut terms, mut uses) = (FxHashMap::default(), FxHashMap::<String, u32>::default());
        for &node in &nodes {
            let mut term = term(node);
            while let count @ 2.. = *uses.entry(term.clone()).and_modify(|it| *it += 1).or_insert(1)
            {
                term += &format!(".{}", count - 1);
            }
            terms.insert(node, term);
        }
        let lines = Lines::new(netlist);
        let fault = match model {
            Model::Transition => Transition::parse(&lines, fault).map(Transition::at_capture),
            _ => lines.parse(fault),
        };
        let faulty = labels.iter().filter(|label| label.meaning == Meaning::Faulty);
        let copied = faulty.filter_map(|label| Some((label.node?, label.frame))).collect();
        Self { glossary, netlist, formula, fault, model, twins, terms, copied }
    }

    pub fn twin(&self, node: NodeId) -> Option<NodeId> {
        self.twins.get(&node).copied()
    }

    pub fn term(&self, node: NodeId) -> &str {
        self.terms.get(&node).map_or(self.netlist.node_name(node), String::as_str)
    }

    /// A net of VHDL with its line, unless its name says it all.
    pub fn phrase(&self, node: NodeId) -> Option<String> {
        let (glossary, twin) = (self.glossary, self.twin(node)?);
        let home = glossary.instance(twin);
        (self.term(node) != self.netlist.node_name(node)).then(|| {
            glossary.phrase(twin, home) + &glossary.whereabouts(glossary.place(twin), home)
        })
    }

    pub fn variable(&self, variable: u32) -> String {
        self.name(self.formula.labels()[variable as usize - 1], variable)
    }

    /// With a true prime, since a term may hold VHDL's quotes.
    fn name(&self, label: Label, variable: u32) -> String {
        let net = label.node.map_or("", |node| self.term(node));
        match label.meaning {
            Meaning::Faulty => {
                Label { meaning: Meaning::Good, ..label }.name(variable, &format!("{net}′"))
            }
            _ => label.name(variable, net),
        }
    }

    /// `a = 1`, or for a net that can be X also `a ≠ 1`.
    pub fn value(&self, lit: Lit) -> String {
        let (label, holds) = (self.formula.label(lit), !lit.is_negated());
        let name = self.name(Label { rail: None, ..label }, lit.variable());
        match label.rail {
            Some(rail) if label.meaning != Meaning::Helper => {
                format!("{name} {} {}", if holds { '=' } else { '≠' }, u8::from(rail))
            }
            _ => format!("{name} = {}", u8::from(holds)),
        }
    }

    /// The gate of a group, such as `y′ = and(1, b′)`, with any stuck operand as its value.
    pub fn gate(&self, Group { role, node, frame }: Group) -> Option<String> {
        let (netlist, node, is_faulty) = (self.netlist, node?, role == Role::Faulty);
        let name = |net: NodeId| {
            let is_primed = is_faulty && self.copied.contains(&(net, frame));
            format!("{}{}", self.term(net), if is_primed { "′" } else { "" })
        };
        let operand = |(&net, pin): (&NodeId, u32)| {
            let lines = [Line::Stem(net), Line::Branch { reader: node, pin }];
            match self.fault.filter(|fault| is_faulty && lines.contains(&fault.line)) {
                Some(fault) if !self.copied.contains(&(net, frame)) || fault.line == lines[1] => {
                    u8::from(fault.stuck).to_string()
                }
                _ => name(net),
            }
        };
        let operands: Vec<String> = netlist.fanins(node).iter().zip(0..).map(operand).collect();
        let keyword = netlist.gate(node).keyword();
        match netlist.gate(node) {
            _ if operands.is_empty() => None,
            Gate::Buf => Some(format!("{} = {}", name(node), operands[0])),
            _ => Some(format!("{} = {keyword}({})", name(node), operands.join(", "))),
        }
    }

    pub fn reworded(&self, mut cnf: Cnf) -> Cnf {
        cnf.variables = (1..=cnf.variables.len() as u32).map(|it| self.variable(it)).collect();
        for (shown, (group, _)) in cnf.groups.iter_mut().zip(self.formula.groups()) {
            let is_gate = matches!(group.role, Role::Good | Role::Faulty);
            let net = || group.node.map(|node| self.term(node).to_owned());
            shown.gate = self.gate(group).filter(|_| is_gate).or_else(net);
        }
        cnf
    }

    pub fn meanings(&self) -> Vec<VariableMeaning> {
        let meaning = |&Label { meaning, node, frame, rail }: &Label| VariableMeaning {
            kind: match meaning {
                Meaning::Good => "good",
                Meaning::Faulty => "faulty",
                Meaning::Differs => "differs",
                Meaning::Steady | Meaning::Helper => "other",
            },
            term: node.map_or("", |node| self.term(node)).to_owned(),
            frame,
            rail,
            phrase: node.and_then(|node| self.phrase(node)),
        };
        self.formula.labels().iter().map(meaning).collect()
    }
}
