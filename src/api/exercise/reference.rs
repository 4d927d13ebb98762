//! A lecturer's design as it travels in an exercise: all that a comparison needs, and no name but
//! those of its ports.

use crate::equivalence::{InputRange, Subject};
use crate::formats::anonymous::Anonymous;
use crate::netlist::Netlist;
use serde::{Deserialize, Serialize};

/// The fields are those of [`Subject`].
#[derive(Serialize, Deserialize)]
pub struct Sealed {
    gates: Anonymous,
    monitor: Option<Anonymous>,
    resets: Vec<(usize, bool)>,
    clock: Option<String>,
    clock_columns: Vec<usize>,
    uses_falling_edge: Option<bool>,
    /// The first bit, the number of bits and the bounds, which are text since JavaScript would
    /// round them.
    ranges: Vec<(usize, usize, String, String)>,
    may_float: Vec<bool>,
}

pub struct Reference {
    sealed: Sealed,
    netlist: Netlist,
    monitor: Option<Netlist>,
    ranges: Vec<InputRange>,
}

impl Sealed {
    pub fn of(subject: &Subject) -> Self {
        let range = |InputRange { bits, low, high }: &InputRange| {
            (bits.start, bits.len(), low.to_string(), high.to_string())
        };
        Self {
            gates: Anonymous::of(subject.netlist),
            monitor: subject.monitor.as_ref().map(Anonymous::of),
            resets: subject.resets.clone(),
            clock: subject.clock.clone(),
            clock_columns: subject.clock_columns.clone(),
            uses_falling_edge: subject.uses_falling_edge,
            ranges: subject.ranges.iter().map(range).collect(),
            may_float: subject.may_float.clone(),
        }
    }

    /// Nothing if it is damaged.
    pub fn open(self) -> Option<Reference> {
        let netlist = self.gates.netlist()?;
        let inputs = netlist.inputs().len();
        let monitor = match &self.monitor {
            Some(monitor) => Some(
                monitor
                    .netlist()
                    .filter(|it| it.inputs().len() == inputs && !it.outputs().is_empty())?,
            ),
            None => None,
        };
        let range = |(start, width, low, high): &(usize, usize, String, String)| {
            let bits = *start..start.checked_add(*width).filter(|&end| end <= inputs)?;
            let (low, high) = (low.parse().ok()?, high.parse().ok()?);
            ((1..=64).contains(width) && low <= high).then_some(InputRange { bits, low, high })
        };
        let ranges = self.ranges.iter().map(range).collect::<Option<_>>()?;
        let mut positions = self.resets.iter().map(|(input, _)| input).chain(&self.clock_columns);
        let is_sound = positions.all(|&input| input < inputs)
            && [0, netlist.outputs().len()].contains(&self.may_float.len());
        is_sound.then_some(Reference { sealed: self, netlist, monitor, ranges })
    }
}

impl Reference {
    pub fn netlist(&self) -> &Netlist {
        &self.netlist
    }

    pub fn subject(&self) -> Subject<'_> {
        let Sealed { resets, clock, clock_columns, uses_falling_edge, may_float, .. } =
            &self.sealed;
        Subject {
            netlist: &self.netlist,
            resets: resets.clone(),
            clock: clock.clone(),
            clock_columns: clock_columns.clone(),
            uses_falling_edge: *uses_falling_edge,
            may_have_lost_first_values: false,
            monitor: self.monitor.clone(),
            ranges: self.ranges.clone(),
            may_float: may_float.clone(),
        }
    }
}
