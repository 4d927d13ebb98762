//! The proof that the netlist with switches, all of them off, is the design.
//!
//! Every RTL verdict is found on that netlist, so none is worth anything without this. For all known inputs and
//! states, both must give the same three-valued outputs and next state. Storage that only a fault uses is X.
//!
//! If only the switched netlist follows delta cycles, it remembers the last inputs, and not every state fits them. The
//! two are then compared in the first step, and in any step that follows another.

use crate::fault::rtl::Switched;
use crate::netlist::{Init, Logic, Netlist, Scan};
use crate::sat::aig::{Aig, Rails};
use crate::sat::equivalence::{self, Equivalence};

/// A position is one in `design.observed(Scan::Full)`.
pub fn prove(design: &Netlist, switched: &Switched) -> Equivalence {
    match compare(design, switched, false) {
        Equivalence::Proved if !switched.timing_flops.is_empty() => compare(design, switched, true),
        answer => answer,
    }
}

fn compare(design: &Netlist, Switched { netlist, timing_flops, .. }: &Switched, after_a_step: bool) -> Equivalence {
    let mut aig = Aig::new();
    let mut sources: Vec<Rails> = (0..design.source_count()).map(|_| Rails::binary(aig.source())).collect();
    sources.resize(netlist.source_count(), Rails::constant(Logic::X));
    let initial = netlist.initial_state(Init::Declared);
    for flop in timing_flops {
        let first = Rails::constant(initial[flop.index() - netlist.inputs().len()]);
        sources[flop.index()] = if after_a_step { Rails::binary(aig.source()) } else { first };
    }
    if after_a_step {
        let values = aig.settle(netlist, sources.clone());
        netlist.inputs().for_each(|input| sources[input.index()] = Rails::binary(aig.source()));
        for flop in design.flops().chain(timing_flops.iter().copied()) {
            // The two may know different things of an unknown state, so X becomes either value.
            let (next, either) = (values[netlist.next_state(flop).index()], aig.source());
            let unless_zero = if next.is_binary() { next.one } else { aig.and(!next.zero, either) };
            sources[flop.index()] = Rails::binary(aig.or(next.one, unless_zero));
        }
    }
    let [(ours, boundary), (theirs, _)] = [design, netlist].map(|circuit| {
        let values = aig.settle(circuit, sources[..circuit.source_count()].to_vec());
        let seen: Vec<Rails> = circuit.observed(Scan::Full).iter().map(|node| values[node.index()]).collect();
        (seen, aig.nodes.len())
    });
    let pairs: Vec<_> = ours.iter().zip(theirs).flat_map(|(a, b)| [[a.one, b.one], [a.zero, b.zero]]).collect();
    match equivalence::prove(&aig, boundary, &pairs) {
        Equivalence::Proved => Equivalence::Proved,
        Equivalence::Refuted(pair) => Equivalence::Refuted(pair / 2),
        Equivalence::Unknown(pair) => Equivalence::Unknown(pair / 2),
    }
}
