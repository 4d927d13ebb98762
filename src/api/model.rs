//! The fault models, and what each can do. What each does is in `models`.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Model {
    #[default]
    StuckAt,
    RtlBit,
    Mutation,
    Transition,
    Path,
    IoDelay,
    Bridging,
}

/// What front ends and shared code may ask of a model, so that they need not know it by name.
#[derive(Clone, Copy, Debug, Serialize, Tsify)]
pub(crate) struct Abilities {
    /// For people.
    pub title: &'static str,
    /// A test is a pair of rows.
    pub is_delay: bool,
    /// Its faults are in the VHDL text.
    pub is_rtl: bool,
    /// Each fault comes down to one stuck line, which diagnosis, evolved weights and the linked
    /// views need.
    pub is_stuck_line: bool,
    /// Its faults are the netlist's own lines, and can be listed in a `.flt` file.
    pub takes_fault_list: bool,
    /// A team divides the work of generating independent rows.
    pub is_shared: bool,
    /// Its faults may be very many, so a page does not generate tests unasked.
    pub may_explode: bool,
}

impl Model {
    /// Every model, the default first.
    pub const ALL: &[Self] = &[
        Self::StuckAt,
        Self::RtlBit,
        Self::Mutation,
        Self::Transition,
        Self::Path,
        Self::IoDelay,
        Self::Bridging,
    ];

    pub(crate) fn abilities(self) -> Abilities {
        let plain = |title| Abilities {
            title,
            is_delay: false,
            is_rtl: false,
            is_stuck_line: false,
            takes_fault_list: false,
            is_shared: false,
            may_explode: false,
        };
        let stuck = |title| Abilities { is_stuck_line: true, is_shared: true, ..plain(title) };
        let delay = |title| Abilities { is_delay: true, ..plain(title) };
        match self {
            Self::StuckAt => Abilities { takes_fault_list: true, ..stuck("Stuck-at") },
            Self::RtlBit => Abilities { is_rtl: true, ..stuck("RTL bit") },
            Self::Mutation => Abilities { is_rtl: true, ..stuck("RTL mutation") },
            Self::Transition => Abilities { is_shared: true, ..delay("Transition delay") },
            Self::Path => Abilities { may_explode: true, ..delay("Path delay") },
            Self::IoDelay => delay("Input-to-output delay"),
            Self::Bridging => stuck("Bridging"),
        }
    }

    /// Whether a test is a pair of rows.
    pub fn is_delay(self) -> bool {
        self.abilities().is_delay
    }

    /// Whether [`Setup::fault_list`](super::Setup::fault_list) can name its faults.
    pub fn takes_fault_list(self) -> bool {
        self.abilities().takes_fault_list
    }

    pub(super) fn rows_per_test(self) -> usize {
        if self.is_delay() { 2 } else { 1 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_model_is_listed() {
        let refusal = serde_json::from_str::<Model>("\"\"").unwrap_err().to_string();
        assert_eq!(
            refusal.split("one of").nth(1).unwrap().matches('`').count(),
            2 * Model::ALL.len()
        );
    }
}
