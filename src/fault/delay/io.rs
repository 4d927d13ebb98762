//! Input-to-output delay faults: an edge on an input reaches an output too late, by whatever path.
//!
//! Under scan a flip-flop is an input, and what it captures is an output.

use crate::netlist::{Netlist, NodeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IoFault {
    pub input: NodeId,
    /// A position in `Netlist::observed(Scan::Full)`.
    pub output: usize,
    pub input_rises: bool,
    pub output_rises: bool,
}

/// What a test must do beside making both edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// The output depends on the input in the capture vector.
    Dependence,
    /// Nothing, as published. Other inputs alone may then cause the output's edge.
    EdgesOnly,
}

impl IoFault {
    pub fn between(input: NodeId, output: usize) -> [Self; 4] {
        [(true, true), (true, false), (false, true), (false, false)]
            .map(|(input_rises, output_rises)| Self { input, output, input_rises, output_rises })
    }

    /// `a /rise -> y /fall`, given the names of all outputs.
    pub fn name(self, netlist: &Netlist, outputs: &[String]) -> String {
        let input = super::with_edge(netlist.node_name(self.input), self.input_rises);
        format!("{input} -> {}", super::with_edge(&outputs[self.output], self.output_rises))
    }

    pub fn parse(netlist: &Netlist, outputs: &[String], name: &str) -> Option<Self> {
        name.match_indices("->").find_map(|(arrow, _)| {
            let (input, input_rises) = super::split_edge(&name[..arrow])?;
            let (output, output_rises) = super::split_edge(&name[arrow + 2..])?;
            let input = netlist.find(input).filter(|node| node.index() < netlist.source_count())?;
            Some(Self { input, output: find_output(outputs, output)?, input_rises, output_rises })
        })
    }
}

/// The inputs and flip-flops in the cone of `node`, ascending.
pub fn support(netlist: &Netlist, node: NodeId) -> Vec<NodeId> {
    netlist
        .fanin_cone([node])
        .into_iter()
        .take_while(|node| node.index() < netlist.source_count())
        .collect()
}

/// The position of the output called `name`, in any letter case. A flip-flop may go without `next`.
pub fn find_output(outputs: &[String], name: &str) -> Option<usize> {
    let alike = |name: &str| outputs.iter().position(|output| output.eq_ignore_ascii_case(name));
    outputs
        .iter()
        .position(|output| output == name)
        .or_else(|| alike(name))
        .or_else(|| alike(&format!("next({name})")))
}
