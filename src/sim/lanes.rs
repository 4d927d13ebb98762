//! Many simulations side by side, one in each bit of a word.
//!
//! [`Wide`] is 512 lanes on every platform, so that no result depends on the processor. In wasm it
//! is four SIMD128 vectors. Natively the compiler maps it to the widest registers that a
//! `multiversion` function finds at run time; everything here is inlined into such functions.

use std::ops::{BitAnd, BitOr, BitXor, Not};

pub trait Lanes:
    Copy
    + PartialEq
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
{
    const WORDS: usize;
    const COUNT: usize = Self::WORDS * 64;
    const NONE: Self;

    fn from_words(word: impl FnMut(usize) -> u64) -> Self;
    fn words(&self) -> &[u64];

    #[inline(always)]
    fn splat(value: bool) -> Self {
        Self::from_words(
            #[inline(always)]
            |_| u64::from(value).wrapping_neg(),
        )
    }

    /// The first `count` lanes.
    #[inline(always)]
    fn below(count: usize) -> Self {
        Self::from_words(|word| {
            u64::MAX
                .checked_shl(count.saturating_sub(word * 64).min(64) as u32)
                .map_or(!0, |above| !above)
        })
    }

    #[inline(always)]
    fn only(lane: usize) -> Self {
        Self::from_words(|word| u64::from(word == lane / 64) << (lane % 64))
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.words().iter().fold(0, |any, word| any | word) != 0
    }

    #[inline(always)]
    fn get(self, lane: usize) -> bool {
        self.words()[lane / 64] >> (lane % 64) & 1 == 1
    }

    #[inline(always)]
    fn count(self) -> u32 {
        self.words().iter().map(|word| word.count_ones()).sum()
    }

    #[inline(always)]
    fn first(self) -> Option<usize> {
        let word = self.words().iter().position(|&word| word != 0)?;
        Some(word * 64 + self.words()[word].trailing_zeros() as usize)
    }
}

/// The positions of the set bits, ascending.
pub fn set_bits(words: &[u64]) -> impl Iterator<Item = usize> + '_ {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let rests = std::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| index * 64 + rest.trailing_zeros() as usize)
    })
}

impl Lanes for u64 {
    const WORDS: usize = 1;
    const NONE: Self = 0;

    #[inline(always)]
    fn from_words(mut word: impl FnMut(usize) -> u64) -> Self {
        word(0)
    }

    #[inline(always)]
    fn words(&self) -> &[u64] {
        std::slice::from_ref(self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub struct Wide(pub [u64; 8]);

impl Lanes for Wide {
    const WORDS: usize = 8;
    const NONE: Self = Self([0; 8]);

    #[inline(always)]
    fn from_words(mut word: impl FnMut(usize) -> u64) -> Self {
        Self([word(0), word(1), word(2), word(3), word(4), word(5), word(6), word(7)])
    }

    #[inline(always)]
    fn words(&self) -> &[u64] {
        &self.0
    }
}

macro_rules! wordwise {
    ($($operator:ident $method:ident $instruction:ident),*) => {$(
        impl $operator for Wide {
            type Output = Self;

            #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_words(#[inline(always)] |word| self.0[word].$method(other.0[word]))
            }

            // The wasm build optimises for size, and the compiler then finds no vectors by itself.
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                use std::arch::wasm32::{v128, $instruction as apply};
                use std::mem::transmute;
                // SAFETY: these are all plain bits of one size, and any value of them is valid.
                unsafe {
                    let [a, b] = transmute::<[Self; 2], [[v128; 4]; 2]>([self, other]);
                    transmute::<[v128; 4], Self>([
                        apply(a[0], b[0]),
                        apply(a[1], b[1]),
                        apply(a[2], b[2]),
                        apply(a[3], b[3]),
                    ])
                }
            }
        }
    )*};
}
wordwise!(BitAnd bitand v128_and, BitOr bitor v128_or, BitXor bitxor v128_xor);

impl Not for Wide {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self([!0; 8])
    }
}

/// A logic value in every lane.
pub trait Values: Copy {
    type Lanes: Lanes;

    /// Two-valued logic takes a lane that is in neither set as 0.
    fn from_rails(zeros: Self::Lanes, ones: Self::Lanes) -> Self;
    fn zeros(self) -> Self::Lanes;
    fn ones(self) -> Self::Lanes;
    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn flip(self, lanes: Self::Lanes) -> Self;
    /// The lanes that are not the same, X counting as a value.
    fn changed(self, other: Self) -> Self::Lanes;

    #[inline(always)]
    fn constant(value: bool) -> Self {
        Self::from_rails(Lanes::splat(!value), Lanes::splat(value))
    }

    #[inline(always)]
    fn invert_if(self, invert: bool) -> Self {
        self.flip(Lanes::splat(invert))
    }

    /// The lanes in which both are known and differ.
    #[inline(always)]
    fn opposes(self, other: Self) -> Self::Lanes {
        self.xor(other).ones()
    }

    #[inline(always)]
    fn known(self) -> Self::Lanes {
        self.zeros() | self.ones()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binary<L>(pub L);

impl<L: Lanes> Values for Binary<L> {
    type Lanes = L;

    #[inline(always)]
    fn from_rails(_: L, ones: L) -> Self {
        Self(ones)
    }
    #[inline(always)]
    fn zeros(self) -> L {
        !self.0
    }
    #[inline(always)]
    fn ones(self) -> L {
        self.0
    }
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
    #[inline(always)]
    fn flip(self, lanes: L) -> Self {
        Self(self.0 ^ lanes)
    }
    #[inline(always)]
    fn changed(self, other: Self) -> L {
        self.0 ^ other.0
    }
}

/// A lane in neither set is X.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ternary<L> {
    pub zeros: L,
    pub ones: L,
}

impl<L: Lanes> Values for Ternary<L> {
    type Lanes = L;

    #[inline(always)]
    fn from_rails(zeros: L, ones: L) -> Self {
        Self { zeros, ones }
    }
    #[inline(always)]
    fn zeros(self) -> L {
        self.zeros
    }
    #[inline(always)]
    fn ones(self) -> L {
        self.ones
    }
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self { zeros: self.zeros | other.zeros, ones: self.ones & other.ones }
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self {
            zeros: self.zeros & other.zeros | self.ones & other.ones,
            ones: self.zeros & other.ones | self.ones & other.zeros,
        }
    }
    #[inline(always)]
    fn flip(self, lanes: L) -> Self {
        let swap = (self.zeros ^ self.ones) & lanes;
        Self { zeros: self.zeros ^ swap, ones: self.ones ^ swap }
    }
    #[inline(always)]
    fn changed(self, other: Self) -> L {
        self.zeros ^ other.zeros | self.ones ^ other.ones
    }
}
