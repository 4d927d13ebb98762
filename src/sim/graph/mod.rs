//! The netlist recompiled for speed: two-input AND and XOR nodes, with inversions on the edges.
//!
//! Every line of the netlist is still a node or a pin here, so no fault site is lost, and
//! three-valued results are the same. Node 0 is the constant 0; then come the netlist's sources,
//! its unknowns, and the gates. Each fanout-free region is a run of gates that ends in its stem.
//! Each observation point is a buffer that nothing reads.

mod build;

use crate::fault::{Line, Target};
use crate::netlist::{Netlist, NodeId, Rows};
use std::ops::{Not, Range};

/// A node, possibly inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge(pub u32);

impl Edge {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    #[inline(always)]
    pub fn to(node: u32) -> Self {
        Self(node << 1)
    }

    #[inline(always)]
    pub fn node(self) -> u32 {
        self.0 >> 1
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.node() as usize
    }

    #[inline(always)]
    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub fn invert_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }
}

impl Not for Edge {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        self.invert_if(true)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub fanins: [Edge; 2],
    /// The last node of this one's fanout-free region.
    pub stem: u32,
    pub is_xor: bool,
    pub is_observed: bool,
}

/// A node's output, or one of its two pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub node: u32,
    pub pin: Option<u8>,
}

/// A target fault in the graph's terms: with `active` and `condition` true, the value `at` this
/// point is inverted.
#[derive(Clone, Copy, Debug)]
pub struct FaultSite {
    pub at: Point,
    pub active: Edge,
    pub condition: Edge,
}

#[derive(Clone, Debug)]
pub struct Graph {
    nodes: Vec<Node>,
    readers: Rows<u32>,
    source_count: u32,
    first_gate: u32,
    /// The buffer for each position of `Netlist::observed(Scan::Full)`.
    taps: Vec<u32>,
    edges: Vec<Edge>,
    stem_sites: Vec<Point>,
    pin_sites: Rows<Point>,
}

impl Graph {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline(always)]
    pub fn node(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }

    /// Ascending, and once for each pin.
    #[inline(always)]
    pub fn readers(&self, node: u32) -> &[u32] {
        self.readers.row(node as usize)
    }

    /// The netlist's inputs and flip-flops, in its order.
    #[inline(always)]
    pub fn sources(&self) -> Range<u32> {
        1..1 + self.source_count
    }

    #[inline(always)]
    pub fn unknowns(&self) -> Range<u32> {
        1 + self.source_count..self.first_gate
    }

    #[inline(always)]
    pub fn gates(&self) -> Range<u32> {
        self.first_gate..self.nodes.len() as u32
    }

    /// The nodes that carry the outputs and then the next state.
    pub fn taps(&self) -> &[u32] {
        &self.taps
    }

    /// The fault-free value of a netlist node.
    pub fn edge(&self, node: NodeId) -> Edge {
        self.edges[node.index()]
    }

    pub fn fault_site(&self, netlist: &Netlist, Target { fault, condition }: Target) -> FaultSite {
        let mut site = match (fault.line.observation(netlist), fault.line) {
            (Some(position), _) => Point { node: self.taps[position], pin: Some(0) },
            (None, Line::Branch { reader, pin }) => {
                self.pin_sites.row(reader.index())[pin as usize]
            }
            (None, line) => self.stem_sites[line.net(netlist).index()],
        };
        // A source with one reader belongs to that reader's region.
        if let (true, &[reader]) = (site.node < self.first_gate, self.readers(site.node)) {
            site = Point {
                node: reader,
                pin: Some(u8::from(self.node(reader).fanins[1].node() == site.node)),
            };
        }
        FaultSite {
            at: site,
            active: self.edge(fault.line.net(netlist)).invert_if(fault.stuck),
            condition: condition
                .map_or(Edge::TRUE, |(node, value)| self.edge(node).invert_if(!value)),
        }
    }
}
