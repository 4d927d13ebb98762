use crate::fsm::cube::{Cube, members};
use crate::fsm::table::Table;

/// A distinct code for each state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoding {
    pub width: u32,
    pub codes: Vec<u128>,
}

impl Encoding {
    /// The codes that the source's register holds.
    pub fn declared(table: &Table) -> Self {
        let codes: Vec<u128> = table.states.iter().map(|state| state.code).collect();
        // The upper bits of a wide register, such as an `integer` without a range, are constant and
        // need no gates.
        let used = codes.iter().fold(1, |all, code| all | code);
        Self { width: table.width.min(u128::BITS - used.leading_zeros()), codes }
    }

    pub fn binary(count: usize) -> Self {
        Self {
            width: count.next_power_of_two().ilog2().max(1),
            codes: (0..count as u128).collect(),
        }
    }

    pub fn gray(count: usize) -> Self {
        Self {
            codes: (0..count as u128).map(|code| code ^ code >> 1).collect(),
            ..Self::binary(count)
        }
    }

    pub fn one_hot(count: usize) -> Self {
        Self { width: count as u32, codes: (0..count).map(|state| 1 << state).collect() }
    }

    pub fn is_one_hot(&self) -> bool {
        self.codes.iter().all(|code| code.is_power_of_two())
    }

    /// The flip-flops that are 1 in `state`.
    pub fn ones(&self, state: usize) -> impl Iterator<Item = u32> + use<> {
        members(self.codes[state])
    }

    /// The literals, over the flip-flops, by which an unminimised product names `state`.
    pub fn decoder(&self, state: usize) -> Cube {
        let value = self.codes[state];
        Cube {
            care: if self.is_one_hot() { value } else { u128::MAX >> (u128::BITS - self.width) },
            value,
        }
    }

    pub fn text(&self, state: usize) -> String {
        format!("{:01$b}", self.codes[state], self.width as usize)
    }
}
