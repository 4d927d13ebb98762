//! What each effort allows. All limits count work, so the result is the same on any machine.

use crate::atpg::Effort;
use crate::sat::Budget;

pub struct Plan {
    /// varisat's budget for a fault in each round, and after how many failures the round ends.
    pub varisat_rounds: &'static [(Budget, usize)],
    /// The conflicts allowed for a fault that may choose every input, and for one that must fit a
    /// cube.
    pub first_conflicts: u32,
    pub packing_conflicts: u32,
    /// The search steps spent on one row, for each node of the circuit.
    pub packing_steps: u64,
    pub reshaping_steps: u64,
    /// How many times 64 completions of a cube are tried.
    pub fills: u32,
    /// The steps for the whole third phase, and how many of its passes in a row may fail to shorten
    /// the test.
    pub compacting_work: u64,
    pub patience: u32,
}

const FAST: Plan = Plan {
    varisat_rounds: &[(Budget::kilobytes(256), 256), (Budget::megabytes(8), 4)],
    first_conflicts: 20,
    packing_conflicts: 2,
    packing_steps: 5,
    reshaping_steps: 5,
    fills: 1,
    compacting_work: 8_000_000,
    patience: 1,
};

const NORMAL: Plan = Plan {
    varisat_rounds: &[(Budget::kilobytes(256), 1024), (Budget::megabytes(8), 16)],
    first_conflicts: 30,
    packing_conflicts: 5,
    packing_steps: 10,
    reshaping_steps: 10,
    compacting_work: 80_000_000,
    patience: 2,
    ..FAST
};

const HIGH: Plan = Plan {
    varisat_rounds: &[
        (Budget::kilobytes(256), 4096),
        (Budget::megabytes(8), 64),
        (Budget::megabytes(128), 8),
    ],
    first_conflicts: 60,
    packing_conflicts: 10,
    packing_steps: 20,
    reshaping_steps: 30,
    fills: 2,
    compacting_work: 2_000_000_000,
    patience: 8,
};

impl Plan {
    pub fn new(effort: Effort) -> Self {
        match effort {
            Effort::Fast => FAST,
            Effort::Normal => NORMAL,
            Effort::High => HIGH,
        }
    }
}
