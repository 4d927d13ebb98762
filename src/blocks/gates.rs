//! Ties the blocks to a netlist: which block each gate belongs to, and where each bit is read.

use super::circuit::{Circuit, Kind, Tap};
use crate::fault::Line;
use crate::netlist::{Gate, Logic, Netlist, NodeId};
use crate::rtl::{Bit, Design, Lowered, Net, Parts, Reading, Term};

pub struct Gates {
    /// For each node, its block.
    pub owners: Vec<Option<usize>>,
    /// For each position in `Netlist::observed`, its output port or register and the bit there.
    pub ends: Vec<Option<Tap>>,
    pub terms: Vec<Term>,
    /// For each block, each bit of its result. Empty if only passed on.
    readings: Vec<Vec<Reading>>,
    levels: [u32; 3],
}

impl Gates {
    /// `netlist` has the inputs, flip-flops and outputs of `plain`, and `parts` speaks of it.
    pub fn new(
        design: &Design,
        plain: &Lowered,
        circuit: &Circuit,
        netlist: &Netlist,
        parts: &Parts,
    ) -> Self {
        let mut terms = parts.terms.clone();
        let levels = [Logic::Zero, Logic::One, Logic::X].map(|level| {
            terms.push(Term::Net(Net::Constant(level)));
            terms.len() as u32 - 1
        });
        let mut gates = Self {
            owners: vec![None; netlist.len()],
            ends: vec![None; netlist.outputs().len() + netlist.flops().len()],
            terms,
            readings: vec![Vec::new(); circuit.blocks.len()],
            levels,
        };
        gates.add_parts(circuit, parts);
        gates.add_objects(design, plain, circuit, netlist, parts);
        gates.follow_signals(circuit);
        gates.add_others(circuit, netlist);
        gates
    }

    fn add_parts(&mut self, circuit: &Circuit, parts: &Parts) {
        let mut owners = Vec::new();
        for (key, bits) in &parts.all {
            let result = circuit.results.get(*key).filter(|&it| it != u32::MAX);
            let owner = result.or(circuit.owners.get(*key)).map(|it| it as usize);
            owners.push(owner.and_then(|it| {
                let block = &circuit.blocks[it];
                if block.is_drawn() {
                    Some(it)
                } else {
                    block.absorbed_by.filter(|&it| circuit.blocks[it].is_drawn())
                }
            }));
            let Some(index) = result.map(|it| it as usize) else { continue };
            let (block, readings) = (&circuit.blocks[index], &mut self.readings[index]);
            readings.resize(block.bits.len(), [0; 2]);
            for (bit, reading) in bits {
                // Of equal operators that are drawn as one, the first that has gates is read.
                if let Ok(at) = block.bits.binary_search(bit)
                    && readings[at][0] == 0
                {
                    readings[at] = *reading;
                }
            }
        }
        for &(node, part) in &parts.gates {
            self.owners[node.index()] = owners[part as usize];
        }
    }

    fn add_objects(
        &mut self,
        design: &Design,
        plain: &Lowered,
        circuit: &Circuit,
        netlist: &Netlist,
        parts: &Parts,
    ) {
        let mut stores = vec![Vec::new(); design.objects.len()];
        for (index, block) in circuit.blocks.iter().enumerate() {
            let Some(id) = block.object else { continue };
            let is_object = block.is_storage()
                || block.is_port()
                || matches!(block.kind, Kind::Wire | Kind::Bus);
            if let Some(terms) =
                parts.objects.get(id.index()).filter(|_| is_object && !block.is_rival)
            {
                let reading =
                    |&bit: &u32| [terms.get(bit as usize).copied().unwrap_or(0), self.levels[0]];
                self.readings[index] = block.bits.iter().map(reading).collect();
            }
            if block.is_storage() {
                stores[id.index()].push(index);
            }
            let Some(port) =
                design.ports.iter().position(|port| block.is_port() && port.object == id)
            else {
                continue;
            };
            let columns = &plain.columns[port];
            if block.kind == Kind::Input {
                let readings = &mut self.readings[index];
                readings.resize(block.bits.len(), [0; 2]);
                for (reading, column) in readings.iter_mut().zip(columns.inputs.clone().rev()) {
                    self.owners[column] = Some(index);
                    // An input has a value even if nothing reads it.
                    if reading[0] == 0 {
                        *reading = [self.terms.len() as u32, self.levels[0]];
                    }
                    self.terms.push(Term::Net(Net::Node {
                        node: NodeId(column as u32),
                        inverted: false,
                    }));
                }
            } else {
                for (bit, column) in (0..).zip(columns.outputs.clone().rev()) {
                    self.ends[column] = Some(Tap { block: index, bit });
                }
            }
        }
        for (flop, held) in netlist.flops().zip(&plain.flops) {
            let Some((id, bit)) = held else { continue };
            let tap = stores[id.index()].iter().find_map(|&block| {
                Some(Tap { block, bit: circuit.blocks[block].bits.binary_search(bit).ok()? as u32 })
            });
            self.owners[flop.index()] = tap.map(|tap| tap.block);
            self.ends[netlist.outputs().len() + flop.index() - netlist.inputs().len()] = tap;
        }
    }

    /// A block that gives a signal its value shows that value, even if a fault of the text comes
    /// between them.
    fn follow_signals(&mut self, circuit: &Circuit) {
        for (index, wire) in circuit.blocks.iter().enumerate() {
            let (Kind::Wire, Some(_), [input]) = (wire.kind, wire.process, &wire.inputs[..]) else {
                continue;
            };
            for (bit, tap) in input.taps.iter().enumerate() {
                let term = self.readings[index].get(bit).map_or(0, |reading| reading[0]);
                let source = circuit.blocks.get(tap.block);
                let Some(source) = source.filter(|it| it.is_drawn() && !it.is_port()) else {
                    continue;
                };
                if term != 0 && !source.is_storage() {
                    self.readings[tap.block].resize(source.bits.len(), [0; 2]);
                    let reading = &mut self.readings[tap.block][tap.bit as usize];
                    *reading = [term, if reading[1] == 0 { self.levels[0] } else { reading[1] }];
                }
            }
        }
    }

    /// Gates that no one operator made, such as a `case`'s decoder, go to the block that uses them.
    fn add_others(&mut self, circuit: &Circuit, netlist: &Netlist) {
        for (index, block) in circuit.blocks.iter().enumerate() {
            let is_inverter = block.kind == Kind::Gate && block.title == "not";
            for reading in
                self.readings[index].iter().filter(|_| is_inverter || block.kind == Kind::Bus)
            {
                if let Term::Net(Net::Node { node, inverted: false }) =
                    self.terms[reading[0] as usize]
                    && if is_inverter {
                        netlist.gate(node) == Gate::Not
                    } else {
                        self.owners[node.index()].is_none()
                    }
                {
                    self.owners[node.index()] = Some(index);
                }
            }
        }
        for (&node, end) in netlist.outputs().iter().zip(&self.ends) {
            self.owners[node.index()] = self.owners[node.index()].or(end.map(|tap| tap.block));
        }
        for node in netlist.nodes().rev() {
            let user = netlist.fanouts(node).iter().find_map(|user| self.owners[user.index()]);
            self.owners[node.index()] = self.owners[node.index()].or(user);
        }
        for node in netlist.nodes() {
            let source = netlist.fanins(node).iter().find_map(|net| self.owners[net.index()]);
            self.owners[node.index()] = self.owners[node.index()].or(source);
        }
    }

    /// The block in which a fault on this line is.
    pub fn site(&self, line: Line) -> Option<usize> {
        match line {
            Line::Stem(node) | Line::Branch { reader: node, .. } => self.owners[node.index()],
            Line::Output(position) => self.ends[position as usize].map(|tap| tap.block),
        }
    }

    pub fn reading(&self, circuit: &Circuit, mut tap: Tap) -> Reading {
        for _ in 0..super::circuit::LONGEST_WIRE {
            let Some(block) = circuit.blocks.get(tap.block) else { break };
            let own = self.readings[tap.block].get(tap.bit as usize).filter(|it| it[0] != 0);
            match (own, circuit.constant(tap).map(Bit::strong), block.inputs.first()) {
                (Some(own), ..) => return *own,
                (_, Some(bit), _) => {
                    return [
                        self.levels[(bit as usize).min(2)],
                        self.levels[usize::from(bit == Bit::Floating)],
                    ];
                }
                (_, _, Some(input)) if block.is_port() || block.kind == Kind::Wire => {
                    tap = input.taps[tap.bit as usize];
                }
                _ => break,
            }
        }
        [0; 2]
    }

    /// The value of each term, as far as the nets tell it.
    pub fn evaluate(&self, nets: &[Logic]) -> Vec<Option<Logic>> {
        let mut values: Vec<Option<Logic>> = Vec::with_capacity(self.terms.len());
        for term in &self.terms {
            let (value, inverted) = match *term {
                Term::Missing => (None, false),
                Term::Net(Net::Constant(level)) => (Some(level), false),
                Term::Net(Net::Node { node, inverted }) => (Some(nets[node.index()]), inverted),
                Term::Gate { is_xor, operands: [a, b], inverted } => {
                    let operands = values[a as usize].zip(values[b as usize]);
                    (operands.map(|(a, b)| if is_xor { a ^ b } else { a & b }), inverted)
                }
            };
            values.push(value.map(|value| if inverted { !value } else { value }));
        }
        values
    }
}
