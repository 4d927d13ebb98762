//! Roth's five values. D is 1 in the good circuit and 0 in the faulty one, and D' the reverse.

use crate::netlist::Logic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Five {
    Zero,
    One,
    D,
    NotD,
    X,
}

impl Five {
    /// X unless both are known.
    pub fn of(good: Logic, faulty: Logic) -> Self {
        match (good.known(), faulty.known()) {
            (Some(false), Some(false)) => Self::Zero,
            (Some(true), Some(true)) => Self::One,
            (Some(true), Some(false)) => Self::D,
            (Some(false), Some(true)) => Self::NotD,
            _ => Self::X,
        }
    }

    pub fn good(self) -> Logic {
        match self {
            Self::Zero | Self::NotD => Logic::Zero,
            Self::One | Self::D => Logic::One,
            Self::X => Logic::X,
        }
    }

    pub fn faulty(self) -> Logic {
        if self.is_error() { !self.good() } else { self.good() }
    }

    pub fn is_error(self) -> bool {
        matches!(self, Self::D | Self::NotD)
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Zero => "0",
            Self::One => "1",
            Self::D => "D",
            Self::NotD => "D'",
            Self::X => "X",
        }
    }
}

impl From<bool> for Five {
    fn from(value: bool) -> Self {
        if value { Self::One } else { Self::Zero }
    }
}
