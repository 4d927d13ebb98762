use super::{Edge, Graph, Node, Point};
use crate::netlist::{Gate, Netlist, NodeId, Rows, Scan};

/// What becomes of a netlist node.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// Its net is all that a graph node drives.
    Whole,
    /// A buffer or inverter that is the only reader of a whole net, and so just renames it.
    Renamed,
    /// A buffer or inverter that leads to one pin, and so becomes part of the edge into it.
    OnEdge,
}

impl Graph {
    /// `is_observed` tells for each position of `netlist.observed(Scan::Full)` whether a test may
    /// look there.
    pub fn new(netlist: &Netlist, is_observed: impl Fn(usize) -> bool) -> Self {
        let observed = netlist.observed(Scan::Full);
        let forms = forms(netlist);
        let source_count = netlist.source_count() as u32;
        let unknown_count =
            netlist.logic().filter(|&node| netlist.gate(node) == Gate::Unknown).count() as u32;
        let mut graph = Self {
            nodes: Vec::with_capacity(netlist.len() + observed.len()),
            readers: Rows::default(),
            source_count,
            first_gate: 1 + source_count + unknown_count,
            taps: Vec::new(),
            edges: Vec::with_capacity(netlist.len()),
            stem_sites: Vec::new(),
            pin_sites: Rows::default(),
        };
        for _ in 0..graph.first_gate {
            graph.add(false, Edge::TRUE, Edge::TRUE);
        }
        let mut free_nodes = 1..;
        let mut pins = Vec::new();
        let mut pin_sites = Rows::default();
        for node in netlist.nodes() {
            let (gate, fanins) = (netlist.gate(node), netlist.fanins(node));
            let edge = match gate {
                Gate::Input | Gate::Flop | Gate::Unknown => {
                    Edge::to(free_nodes.next().unwrap_or_default())
                }
                Gate::Zero | Gate::One => {
                    Edge::to(graph.add(false, Edge::FALSE.invert_if(gate == Gate::One), Edge::TRUE))
                }
                _ if forms[node.index()] != Form::Whole => {
                    graph.edge(fanins[0]).invert_if(gate.inverts())
                }
                _ => graph.add_chain(gate, fanins, &mut pins),
            };
            graph.edges.push(edge);
            pin_sites.push(pins.drain(..));
        }
        for (position, &net) in observed.iter().enumerate() {
            let tap = graph.add(false, graph.edge(net), Edge::TRUE);
            graph.nodes[tap as usize].is_observed = is_observed(position);
            graph.taps.push(tap);
        }
        let places = graph.group_regions();
        graph.place_sites(netlist, &forms, &pin_sites, &places);
        graph
    }

    fn add(&mut self, is_xor: bool, a: Edge, b: Edge) -> u32 {
        let node = self.nodes.len() as u32;
        self.nodes.push(Node { fanins: [a, b], stem: node, is_xor, is_observed: false });
        node
    }

    /// A gate of any width as a chain of nodes. `pins` receives the site of each operand.
    fn add_chain(&mut self, gate: Gate, fanins: &[NodeId], pins: &mut Vec<Point>) -> Edge {
        let is_or = gate.controlling() == Some(true);
        let is_xor = matches!(gate, Gate::Xor | Gate::Xnor) && fanins.len() > 1;
        let mut chain = self.edge(fanins[0]).invert_if(is_or);
        pins.push(Point { node: self.nodes.len() as u32, pin: Some(0) });
        for &fanin in &fanins[1..] {
            chain = Edge::to(self.add(is_xor, chain, self.edge(fanin).invert_if(is_or)));
            pins.push(Point { node: chain.node(), pin: Some(1) });
        }
        if fanins.len() == 1 {
            chain = Edge::to(self.add(false, chain, Edge::TRUE));
        }
        chain.invert_if(is_or != gate.inverts())
    }

    fn index_readers(&mut self) {
        let pins = self
            .gates()
            .flat_map(|reader| self.node(reader).fanins.map(|fanin| (fanin.index(), reader)));
        self.readers = Rows::grouped(self.len(), pins.filter(|&(node, _)| node != 0));
    }

    /// Makes each fanout-free region contiguous, and returns every node's new number.
    fn group_regions(&mut self) -> Vec<u32> {
        self.index_readers();
        for node in self.gates().rev() {
            if let &[reader] = self.readers(node) {
                self.nodes[node as usize].stem = self.node(reader).stem;
            }
        }
        let regions = Rows::grouped(
            self.len(),
            self.nodes.iter().zip(0u32..).map(|(node, id)| (node.stem as usize, id)),
        );
        let order = (0..regions.len()).flat_map(|stem| regions.row(stem));
        let mut places = vec![0; self.len()];
        order.clone().zip(0..).for_each(|(&old, new)| places[old as usize] = new);
        let moved = |edge: Edge| Edge::to(places[edge.index()]).invert_if(edge.is_inverted());
        let renumbered = |node: &Node| Node {
            fanins: node.fanins.map(moved),
            stem: places[node.stem as usize],
            ..*node
        };
        self.nodes = order.map(|&old| renumbered(self.node(old))).collect();
        self.edges.iter_mut().for_each(|edge| *edge = moved(*edge));
        self.taps.iter_mut().for_each(|tap| *tap = places[*tap as usize]);
        self.index_readers();
        places
    }

    fn place_sites(
        &mut self,
        netlist: &Netlist,
        forms: &[Form],
        chain_pins: &Rows<Point>,
        places: &[u32],
    ) {
        let moved = |site: &Point| Point { node: places[site.node as usize], ..*site };
        let mut sites: Vec<Point> =
            self.edges.iter().map(|edge| Point { node: edge.node(), pin: None }).collect();
        let follow = |sites: &mut [Point], net: NodeId, site: Point| {
            if forms[net.index()] == Form::OnEdge {
                sites[net.index()] = site;
            }
        };
        for (&net, &tap) in netlist.observed(Scan::Full).iter().zip(&self.taps) {
            follow(&mut sites, net, Point { node: tap, pin: Some(0) });
        }
        for reader in netlist.logic().rev() {
            for (pin, &net) in netlist.fanins(reader).iter().enumerate() {
                let site =
                    chain_pins.row(reader.index()).get(pin).map_or(sites[reader.index()], moved);
                follow(&mut sites, net, site);
            }
        }
        for node in netlist.nodes() {
            let absorbed = (forms[node.index()] != Form::Whole).then_some(sites[node.index()]);
            self.pin_sites.push(chain_pins.row(node.index()).iter().map(moved).chain(absorbed));
        }
        self.stem_sites = sites;
    }
}

fn forms(netlist: &Netlist) -> Vec<Form> {
    let mut readers: Vec<usize> = netlist.nodes().map(|node| netlist.fanouts(node).len()).collect();
    netlist.outputs().iter().for_each(|net| readers[net.index()] += 1);
    let is_buffer = |node: NodeId| matches!(netlist.gate(node), Gate::Buf | Gate::Not);
    let mut forms = vec![Form::Whole; netlist.len()];
    for node in netlist.logic().rev().filter(|&node| is_buffer(node)) {
        let ends_in_a_pin =
            |reader: &NodeId| !is_buffer(*reader) || forms[reader.index()] == Form::OnEdge;
        if readers[node.index()] == 1 && netlist.fanouts(node).iter().all(ends_in_a_pin) {
            forms[node.index()] = Form::OnEdge;
        } else if readers[netlist.fanins(node)[0].index()] == 1 {
            forms[node.index()] = Form::Renamed;
        }
    }
    forms
}
