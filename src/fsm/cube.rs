/// A product of literals over 128 variables. `value` has no bit outside `care`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cube {
    pub care: u128,
    pub value: u128,
}

impl Cube {
    /// The empty product, which always holds.
    pub const ALL: Self = Self { care: 0, value: 0 };

    pub fn with(self, variable: u32, value: bool) -> Self {
        self.and(Self { care: 1 << variable, value: u128::from(value) << variable })
    }

    /// The two must meet.
    pub fn and(self, other: Self) -> Self {
        Self { care: self.care | other.care, value: self.value | other.value }
    }

    /// The variables on which the two disagree.
    pub fn conflicts(self, other: Self) -> u128 {
        self.care & other.care & (self.value ^ other.value)
    }

    pub fn meets(self, other: Self) -> bool {
        self.conflicts(other) == 0
    }

    pub fn contains(self, other: Self) -> bool {
        self.care & !other.care == 0 && self.meets(other)
    }

    /// The smallest cube that contains both.
    pub fn hull(self, other: Self) -> Self {
        self.only(other.care & !self.conflicts(other))
    }

    pub fn only(self, variables: u128) -> Self {
        Self { care: self.care & variables, value: self.value & variables }
    }

    pub fn literal_count(self) -> u32 {
        self.care.count_ones()
    }

    pub fn literals(self) -> impl Iterator<Item = (u32, bool)> {
        members(self.care).map(move |variable| (variable, self.value >> variable & 1 == 1))
    }
}

/// The positions of the ones of `set`, ascending.
pub fn members(mut set: u128) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros())?;
        set &= set - 1;
        Some(lowest)
    })
}
