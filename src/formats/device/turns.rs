//! Who drives an `inout` pin when. The tester drives it only while the design leaves it floating,
//! and a clock edge may change that within a row.

use super::{Device, Role};
use crate::netlist::{Logic, Netlist, NodeId};
use crate::sim::plain::settle;

/// A time within a row, after the outputs are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Moment {
    BeforeRise,
    AfterRise,
    AfterFall,
}

/// What the tester does to a pin in one row. `None` lets go of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn {
    pub first: Option<bool>,
    pub then: Option<(Moment, Option<bool>)>,
}

/// The good circuit in one row, to ask what another value on one input would change.
struct Trial<'a> {
    netlist: &'a Netlist,
    values: Vec<Logic>,
}

impl Trial<'_> {
    /// What `read` makes of the nodes while the first of `cone` has `value`.
    fn with<T>(&mut self, cone: &[NodeId], value: Logic, read: impl Fn(&[Logic]) -> T) -> T {
        let own = self.values[cone[0].index()];
        self.netlist.force(cone, value, &mut self.values);
        let result = read(&self.values);
        self.netlist.force(cone, own, &mut self.values);
        result
    }

    /// Whether the pin surely takes `given`, and would not without it.
    fn floats(&mut self, cone: &[NodeId], pin: NodeId, given: Logic) -> bool {
        self.values[pin.index()] == given
            && self.with(cone, !given, |values| values[pin.index()] != given)
    }
}

impl Device<'_> {
    /// For each row of inputs and flip-flops, a turn for each of the netlist's inputs. Nothing
    /// without such pins.
    pub fn turns(&self, sources: impl Iterator<Item = Vec<Logic>>) -> Vec<Vec<Turn>> {
        let netlist = self.netlist;
        let shared = self.pins().filter_map(|pin| match pin.role {
            Role::InOut { input: Some(input), output, changes_at } => Some((
                input,
                netlist.fanout_cone([NodeId(input as u32)]),
                netlist.outputs()[output],
                changes_at,
            )),
            _ => None,
        });
        let shared: Vec<_> = shared.collect();
        let next = |values: &[Logic]| -> Vec<Logic> {
            netlist.flops().map(|flop| values[netlist.next_state(flop).index()]).collect()
        };
        let of_row = |sources: Vec<Logic>| {
            let (inputs, mut turns) =
                (&sources[..netlist.inputs().len()], vec![Turn::default(); netlist.inputs().len()]);
            let mut before = Trial { netlist, values: settle(netlist, &sources, None) };
            let state = next(&before.values);
            let mut after =
                Trial { netlist, values: settle(netlist, &[inputs, &state].concat(), None) };
            for (input, cone, pin, changes_at) in &shared {
                let given = inputs[*input];
                let [first, last] = [&mut before, &mut after]
                    .map(|trial| given.known().filter(|_| trial.floats(cone, *pin, given)));
                let is_stored = first != last && before.with(cone, Logic::X, next) != state;
                let then = match first {
                    _ if is_stored => Some((*changes_at, last)),
                    Some(_) if last.is_none() => Some((Moment::BeforeRise, None)),
                    _ => None,
                };
                turns[*input] = Turn { first, then };
            }
            turns
        };
        if shared.is_empty() { Vec::new() } else { sources.map(of_row).collect() }
    }
}
