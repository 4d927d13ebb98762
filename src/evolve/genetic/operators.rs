//! The ways to choose parents and to cross them.

use crate::random::Random;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// How parents are chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Selection {
    /// In proportion to fitness.
    Roulette,
    /// The better of two drawn at random.
    Tournament,
    /// Every member once.
    Each,
}

impl Selection {
    /// As many parents as there are members, in random order. `fitness` is descending.
    pub(super) fn choose(self, fitness: &[f64], random: &mut Random) -> Vec<usize> {
        let size = fitness.len();
        let mut total = 0.0;
        let mut add = |share: &f64| {
            total += share.max(0.0);
            total
        };
        let wheel: Vec<f64> = fitness.iter().map(&mut add).collect();
        let pick = |member| match self {
            Self::Roulette if total > 0.0 => {
                let ball = random.fraction() * total;
                wheel.partition_point(|&edge| edge <= ball).min(size - 1)
            }
            Self::Tournament => random.below(size).min(random.below(size)),
            Self::Roulette | Self::Each => member,
        };
        let mut parents: Vec<usize> = (0..size).map(pick).collect();
        random.shuffle(&mut parents);
        parents
    }
}

/// How two genomes exchange genes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Crossover {
    /// Each gene with probability one half.
    Uniform,
    /// All genes before a random cut.
    OnePoint,
}

impl Crossover {
    /// Genomes keep their lengths.
    pub(super) fn cross<T>(self, a: &mut [T], b: &mut [T], random: &mut Random) {
        let common = a.len().min(b.len());
        match self {
            Self::Uniform => a
                .iter_mut()
                .zip(b)
                .filter(|_| random.flip())
                .for_each(|(a, b)| std::mem::swap(a, b)),
            Self::OnePoint if common > 1 => {
                let cut = 1 + random.below(common - 1);
                a[..cut].swap_with_slice(&mut b[..cut]);
            }
            Self::OnePoint => {}
        }
    }
}
