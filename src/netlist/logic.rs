use std::ops::{BitAnd, BitOr, BitXor, Not};

/// One bit of three-valued logic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Logic {
    Zero,
    One,
    #[default]
    X,
}

impl Logic {
    #[inline]
    pub fn known(self) -> Option<bool> {
        match self {
            Self::Zero => Some(false),
            Self::One => Some(true),
            Self::X => None,
        }
    }

    /// Whether both values are known and differ: the only difference that detects a fault.
    #[inline]
    pub fn opposes(self, other: Self) -> bool {
        self ^ other == Self::One
    }

    pub fn symbol(self) -> char {
        match self {
            Self::Zero => '0',
            Self::One => '1',
            Self::X => 'X',
        }
    }

    pub fn from_symbol(symbol: char) -> Option<Self> {
        match symbol {
            '0' => Some(Self::Zero),
            '1' => Some(Self::One),
            'X' | 'x' => Some(Self::X),
            _ => None,
        }
    }

    /// Whether `byte` is `0`, `1`, `X` or `x`. It has no branch, so that a loop over a row becomes
    /// vector instructions.
    #[inline]
    pub fn is_digit(byte: u8) -> bool {
        (byte | 1 == b'1') | (byte | 0x20 == b'x')
    }

    /// Any byte but `0` and `1` is X.
    #[inline]
    pub fn from_digit(byte: u8) -> Self {
        match byte.wrapping_sub(b'0').min(2) {
            0 => Self::Zero,
            1 => Self::One,
            _ => Self::X,
        }
    }

    pub fn text(bits: impl IntoIterator<Item = Self>) -> String {
        bits.into_iter().map(Self::symbol).collect()
    }
}

impl From<bool> for Logic {
    #[inline]
    fn from(value: bool) -> Self {
        if value { Self::One } else { Self::Zero }
    }
}

impl Not for Logic {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        self ^ Self::One
    }
}

impl BitAnd for Logic {
    type Output = Self;
    #[inline]
    fn bitand(self, other: Self) -> Self {
        match (self, other) {
            (Self::Zero, _) | (_, Self::Zero) => Self::Zero,
            (Self::One, Self::One) => Self::One,
            _ => Self::X,
        }
    }
}

impl BitOr for Logic {
    type Output = Self;
    #[inline]
    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}

impl BitXor for Logic {
    type Output = Self;
    #[inline]
    fn bitxor(self, other: Self) -> Self {
        if self == Self::X || other == Self::X { Self::X } else { Self::from(self != other) }
    }
}
