//! Users' names as identifiers of another language: legal, distinct, and unchanged wherever that is
//! possible.

use crate::netlist::{Netlist, NodeId, Port};
use rustc_hash::{FxHashMap, FxHashSet};

/// A language's rules for identifiers.
#[derive(Clone, Copy)]
pub struct Dialect {
    /// The nearest legal name. It must stay legal with `_2` after it.
    pub legalise: fn(&str) -> String,
    pub ignores_case: bool,
}

/// For formats whose names are any run of characters but their separators. `a(3)` becomes `a[3]`.
pub const PLAIN: Dialect = Dialect {
    legalise: |name| {
        let legal = |character: char| match character {
            '(' => '[',
            ')' => ']',
            ',' | '=' | '#' | '|' | '\\' | '"' => '_',
            _ if character.is_whitespace() || character.is_control() => '_',
            _ => character,
        };
        name.chars().map(legal).collect()
    },
    ignores_case: false,
};

/// Hands out identifiers, each once.
pub struct Namer {
    dialect: Dialect,
    taken: FxHashSet<String>,
    repeats: FxHashMap<String, usize>,
}

impl Namer {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, taken: FxHashSet::default(), repeats: FxHashMap::default() }
    }

    pub fn claim(&mut self, wanted: &str) -> String {
        let legal = (self.dialect.legalise)(wanted);
        let key = |name: &str| {
            if self.dialect.ignores_case { name.to_ascii_lowercase() } else { name.to_owned() }
        };
        let mut name = legal.clone();
        while !self.taken.insert(key(&name)) {
            name = format!(
                "{legal}_{}",
                self.repeats.entry(key(&legal)).and_modify(|count| *count += 1).or_insert(2)
            );
        }
        name
    }
}

/// A name for each output bit: the port's, with an index if it has several bits.
pub fn output_bit_names(netlist: &Netlist) -> Vec<String> {
    let names_of = |port: &Port| -> Vec<String> {
        let own: Vec<&str> = netlist.outputs()[port.bits.clone()]
            .iter()
            .map(|&node| netlist.node_name(node))
            .collect();
        let is_element = |name: &&str| {
            let index =
                name.strip_prefix(&port.name).and_then(|rest| rest.strip_prefix(['(', '[']));
            index.is_some_and(|index| index.ends_with([')', ']']))
        };
        if own.iter().all(is_element) && own.iter().collect::<FxHashSet<_>>().len() == own.len() {
            own.into_iter().map(String::from).collect()
        } else if own.len() == 1 {
            vec![port.name.clone()]
        } else {
            (0..own.len()).rev().map(|index| format!("{}[{index}]", port.name)).collect()
        }
    };
    netlist.output_ports().iter().flat_map(names_of).collect()
}

/// The names of a netlist in a format that has no buses, and in which an output is simply a net.
pub struct FlatNames {
    nodes: Vec<String>,
    /// Where an output's name is not its node's, a buffer must join the two.
    pub outputs: Vec<String>,
    pub namer: Namer,
}

impl FlatNames {
    pub fn new(netlist: &Netlist) -> Self {
        let mut namer = Namer::new(PLAIN);
        let mut nodes = vec![String::new(); netlist.len()];
        netlist
            .inputs()
            .for_each(|input| nodes[input.index()] = namer.claim(netlist.node_name(input)));
        let mut is_output = vec![false; netlist.len()];
        let name_output = |(name, &node): (String, &NodeId)| {
            let is_own = (PLAIN.legalise)(&name) == (PLAIN.legalise)(netlist.node_name(node));
            if !is_own || std::mem::replace(&mut is_output[node.index()], true) {
                return namer.claim(&name);
            }
            if nodes[node.index()].is_empty() {
                nodes[node.index()] = namer.claim(&name);
            }
            nodes[node.index()].clone()
        };
        let outputs =
            output_bit_names(netlist).into_iter().zip(netlist.outputs()).map(name_output).collect();
        for (node, name) in netlist.nodes().zip(&mut nodes).filter(|(_, name)| name.is_empty()) {
            *name = namer.claim(netlist.node_name(node));
        }
        Self { nodes, outputs, namer }
    }

    pub fn node(&self, node: NodeId) -> &str {
        &self.nodes[node.index()]
    }

    pub fn list(&self, nodes: &[NodeId], separator: &str) -> String {
        nodes.iter().map(|&node| self.node(node)).collect::<Vec<_>>().join(separator)
    }

    /// The outputs that need a buffer, each with the net that drives it.
    pub fn buffers<'a>(&'a self, netlist: &'a Netlist) -> impl Iterator<Item = (&'a str, &'a str)> {
        let pairs = self
            .outputs
            .iter()
            .zip(netlist.outputs())
            .map(|(name, &node)| (name.as_str(), self.node(node)));
        pairs.filter(|(output, driver)| output != driver)
    }
}
