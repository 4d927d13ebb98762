//! A netlist with no names but those of its ports, as JSON. Nets are numbered inputs first, then
//! flip-flops, then gates.

use crate::netlist::{Builder, Gate, Init, Logic, Netlist, NodeId, Port};
use serde::{Deserialize, Serialize};

const MOST_INPUT_BITS: usize = 1 << 20;
const GATES: [Gate; 11] = [
    Gate::Zero,
    Gate::One,
    Gate::Unknown,
    Gate::Buf,
    Gate::Not,
    Gate::And,
    Gate::Nand,
    Gate::Or,
    Gate::Nor,
    Gate::Xor,
    Gate::Xnor,
];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Anonymous {
    inputs: Vec<Word>,
    outputs: Vec<Word>,
    /// Each flip-flop's first value.
    initial: String,
    /// The net that each flip-flop captures, and then the net behind each output bit.
    taps: String,
    /// As in `and 0 1;not 2`.
    gates: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Word {
    name: String,
    width: usize,
    signed: bool,
}

fn numbers(nets: impl Iterator<Item = NodeId>) -> String {
    nets.map(|net| format!(" {}", net.0)).collect()
}

/// Numbers of nets, all below `bound`.
fn nets<'a>(words: impl Iterator<Item = &'a str>, bound: usize) -> Option<Vec<NodeId>> {
    words.map(|word| word.parse().ok().map(NodeId).filter(|net| net.index() < bound)).collect()
}

impl Anonymous {
    pub fn of(netlist: &Netlist) -> Self {
        let words = |ports: &[Port]| {
            let word = |Port { name, bits, signed }| Word { name, width: bits.len(), signed };
            ports.iter().cloned().map(word).collect()
        };
        let gate = |node| {
            netlist.gate(node).keyword().to_owned() + &numbers(netlist.fanins(node).iter().copied())
        };
        let captured = netlist.flops().map(|flop| netlist.next_state(flop));
        Self {
            inputs: words(netlist.input_ports()),
            outputs: words(netlist.output_ports()),
            initial: Logic::text(netlist.initial_state(Init::Declared)),
            taps: numbers(captured.chain(netlist.outputs().iter().copied())).trim().to_owned(),
            gates: netlist.logic().map(gate).collect::<Vec<_>>().join(";"),
        }
    }

    /// Nothing if the description is damaged.
    pub fn netlist(&self) -> Option<Netlist> {
        let (mut builder, mut count) = (Builder::new("reference"), 0);
        let add = |builder: &mut Builder, count: &mut usize, gate, fanins: &[NodeId]| {
            *count += 1;
            builder.add(gate, fanins, format!("n{count}"), None)
        };
        for Word { name, width, signed } in &self.inputs {
            if *width > MOST_INPUT_BITS - count {
                return None;
            }
            let bits: Vec<NodeId> =
                (0..*width).map(|_| add(&mut builder, &mut count, Gate::Input, &[])).collect();
            builder.input_port(name, &bits, *signed);
        }
        let mut flops = Vec::new();
        for symbol in self.initial.chars() {
            let flop = add(&mut builder, &mut count, Gate::Flop, &[]);
            builder.set_initial(flop, Logic::from_symbol(symbol)?);
            flops.push(flop);
        }
        for entry in self.gates.split_terminator(';') {
            let mut words = entry.split(' ');
            let keyword = words.next()?;
            let gate = GATES.into_iter().find(|gate| gate.keyword() == keyword)?;
            let fanins = nets(words, count)?;
            let fits = match gate {
                Gate::Buf | Gate::Not => fanins.len() == 1,
                _ => gate.is_constant() == fanins.is_empty(),
            };
            fits.then(|| add(&mut builder, &mut count, gate, &fanins))?;
        }
        let taps = nets(self.taps.split_whitespace(), count)?;
        let (captured, mut shown) = taps.split_at_checked(flops.len())?;
        for (&flop, &next) in flops.iter().zip(captured) {
            builder.define(flop, Gate::Flop, &[next], None);
        }
        for Word { name, width, signed } in &self.outputs {
            builder.output_port(name, shown.split_off(..*width)?, *signed);
        }
        shown.is_empty().then_some(builder.finish().ok()?.0)
    }
}
