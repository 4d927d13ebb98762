//! The proof that the netlist with switches, all of them off, is the design.
//!
//! Every RTL verdict is found on that netlist, so none is worth anything without this. For all
//! known inputs and states, both must give the same three-valued outputs and next state. A
//! flip-flop that only the switched netlist has may hold any value, unless it can never leave its
//! first one.
//!
//! A netlist that follows delta cycles remembers the last inputs, and in a sequence not every state
//! fits them. The two are then compared in the first step, and in any step that follows another.

use crate::fault::rtl::Switched;
use crate::netlist::{Init, Logic, Netlist, NodeId, Scan};
use crate::sat::aig::{Aig, Rails};
use crate::sat::equivalence::{self, Equivalence};

/// A position is one in `design.observed(Scan::Full)`.
pub fn prove(design: &Netlist, switched: &Switched) -> Equivalence {
    let steps = 1 + usize::from(!switched.timing_flops.is_empty());
    // If only one has a reset's gates, no inner net of the two is equal until the reset is given a
    // value.
    let cases = (0..1 << switched.ungated_resets.len())
        .flat_map(|resets| (0..steps).map(move |step| (resets, step)));
    let mut answers = cases.map(|(resets, step)| compare(design, switched, resets, step > 0));
    answers.find(|&answer| answer != Equivalence::Proved).unwrap_or(Equivalence::Proved)
}

/// The values that the switched netlist's own flip-flops keep for ever, and X for those that may
/// change.
fn constants(design: &Netlist, netlist: &Netlist) -> Vec<Logic> {
    let mut kept = vec![Logic::X; design.source_count()];
    kept.extend(&netlist.initial_state(Init::Declared)[design.flops().len()..]);
    while kept.iter().any(|&value| value != Logic::X) {
        let mut aig = Aig::new();
        let sources = kept.iter().map(|&value| constant_or_free(&mut aig, value)).collect();
        let values = aig.settle(netlist, sources);
        let changes =
            |flop: &NodeId| values[netlist.next_state(*flop).index()] != values[flop.index()];
        let changing: Vec<NodeId> =
            netlist.flops().filter(|flop| kept[flop.index()] != Logic::X).filter(changes).collect();
        if changing.is_empty() {
            break;
        }
        changing.into_iter().for_each(|flop| kept[flop.index()] = Logic::X);
    }
    kept
}

fn constant_or_free(aig: &mut Aig, value: Logic) -> Rails {
    if value == Logic::X { Rails::binary(aig.source()) } else { Rails::constant(value) }
}

/// `resets` has a bit for the value of each ungated reset.
fn compare(
    design: &Netlist,
    switched: &Switched,
    resets: usize,
    after_a_step: bool,
) -> Equivalence {
    let Switched { netlist, timing_flops, ungated_resets, .. } = switched;
    let (mut aig, mut given) = (Aig::new(), constants(design, netlist));
    let initial = netlist.initial_state(Init::Declared);
    for flop in timing_flops.iter().filter(|_| !after_a_step) {
        given[flop.index()] = initial[flop.index() - netlist.inputs().len()];
    }
    let mut sources: Vec<Rails> =
        given.into_iter().map(|value| constant_or_free(&mut aig, value)).collect();
    if after_a_step {
        let values = aig.settle(netlist, sources.clone());
        netlist.inputs().for_each(|input| sources[input.index()] = Rails::binary(aig.source()));
        for flop in netlist.flops() {
            // The two may know different things of an unknown state, so X becomes either value.
            let (next, either) = (values[netlist.next_state(flop).index()], aig.source());
            let unless_zero = if next.is_binary() { next.one } else { aig.and(!next.zero, either) };
            sources[flop.index()] = Rails::binary(aig.or(next.one, unless_zero));
        }
    }
    for (bit, reset) in ungated_resets.iter().enumerate() {
        sources[reset.index()] = Rails::constant((resets >> bit & 1 == 1).into());
    }
    let [(ours, boundary), (theirs, _)] = [design, netlist].map(|circuit| {
        let values = aig.settle(circuit, sources[..circuit.source_count()].to_vec());
        let seen: Vec<Rails> =
            circuit.observed(Scan::Full).iter().map(|node| values[node.index()]).collect();
        (seen, aig.nodes.len())
    });
    let pairs: Vec<_> =
        ours.iter().zip(theirs).flat_map(|(a, b)| [[a.one, b.one], [a.zero, b.zero]]).collect();
    match equivalence::prove(&aig, boundary, &pairs) {
        Equivalence::Proved => Equivalence::Proved,
        Equivalence::Refuted(pair) => Equivalence::Refuted(pair / 2),
        Equivalence::Unknown(pair) => Equivalence::Unknown(pair / 2),
    }
}
