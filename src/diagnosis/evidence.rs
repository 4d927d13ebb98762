//! What a device answered, beside what it should have.

use crate::netlist::{Logic, Vectors};
use crate::sim::plain;

pub struct Evidence {
    pub(super) stimuli: Vectors,
    pub(super) good: Vec<Vec<Logic>>,
    /// X wherever nothing can be concluded.
    pub(super) observed: Vec<Vec<Logic>>,
    pub(super) failing: Vec<bool>,
    /// The rows that pass in every bit at which a fault could show.
    pub(super) clean: Vec<bool>,
}

impl Evidence {
    /// `looked_at` tells for each column of the responses whether it counts.
    pub fn new(good: &Vectors, stimuli: Vectors, responses: &Vectors, looked_at: &[bool]) -> Self {
        let good: Vec<_> = good.rows().collect();
        let masked = |row: Vec<Logic>| {
            row.iter()
                .zip(looked_at)
                .map(|(&bit, &counts)| if counts { bit } else { Logic::X })
                .collect()
        };
        let observed: Vec<Vec<Logic>> = responses.rows().map(masked).collect();
        let failing =
            good.iter().zip(&observed).map(|(good, seen)| plain::differ(good, seen)).collect();
        let is_clean = |(good, seen): (&Vec<Logic>, &Vec<Logic>)| {
            let mut bits = good.iter().zip(seen).zip(looked_at);
            bits.all(|((good, seen), counts)| !counts || *good == Logic::X || good == seen)
        };
        let clean = good.iter().zip(&observed).map(is_clean).collect();
        Self { stimuli, good, observed, failing, clean }
    }

    pub fn rows(&self) -> usize {
        self.stimuli.len()
    }

    pub fn failing_rows(&self) -> usize {
        self.failing.iter().filter(|&&fails| fails).count()
    }

    pub fn failing_bits(&self) -> usize {
        let bits = self.good.iter().flatten().zip(self.observed.iter().flatten());
        bits.filter(|(good, seen)| good.opposes(**seen)).count()
    }
}
