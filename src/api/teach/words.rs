//! Single bits put together again as the words that the user declared.

use crate::api::Design;
use crate::netlist::{Netlist, NodeId, Port};

/// Bits that are shown and edited as one number.
#[derive(Clone)]
pub struct Word {
    pub name: String,
    /// Positions, the leftmost bit first.
    pub bits: Vec<usize>,
    pub signed: bool,
}

impl Word {
    pub fn of_port(Port { name, bits, signed }: &Port) -> Self {
        Self { name: name.clone(), bits: bits.clone().collect(), signed: *signed }
    }

    pub fn of_net(netlist: &Netlist, net: NodeId) -> Self {
        Self { name: netlist.node_name(net).to_owned(), bits: vec![net.index()], signed: false }
    }
}

/// `q` and 3, for the bit `q[3]` or `q(3)`.
pub fn split_index(name: &str) -> Option<(&str, i64)> {
    let (word, index) = name.strip_suffix([']', ')'])?.rsplit_once(['[', '('])?;
    Some((word, index.parse().ok()?))
}

/// The flip-flops by node number, with each unbroken run of a word's bits together.
///
/// VHDL is lowered from the rightmost bit on, whichever way its indices run. In a netlist the
/// highest index leads.
pub fn registers(design: &Design) -> Vec<Word> {
    let netlist = design.netlist();
    let split = |flop: NodeId| split_index(netlist.node_name(flop));
    let follows = |&a: &NodeId, &b: &NodeId| {
        split(a).zip(split(b)).is_some_and(|(a, b)| a.0 == b.0 && a.1.abs_diff(b.1) == 1)
    };
    let register = |run: &[NodeId]| {
        let (Some((word, first)), Some((_, last)), 2..) =
            (split(run[0]), split(run[run.len() - 1]), run.len())
        else {
            return Word::of_net(netlist, run[0]);
        };
        let (mut bits, mut ends): (Vec<usize>, _) =
            (run.iter().map(|flop| flop.index()).collect(), [first, last]);
        if design.vhdl().is_some() || first < last {
            bits.reverse();
            ends.reverse();
        }
        let declared = design
            .vhdl()
            .and_then(|vhdl| vhdl.design.objects.iter().find(|object| object.name == word));
        let is_whole =
            declared.map_or(first.min(last) == 0, |object| object.width() as usize == run.len());
        let name =
            if is_whole { word.to_owned() } else { format!("{word}[{}:{}]", ends[0], ends[1]) };
        Word {
            name,
            bits,
            signed: is_whole && declared.is_some_and(|object| object.of_type.is_signed()),
        }
    };
    netlist.flops().collect::<Vec<_>>().chunk_by(follows).map(register).collect()
}
