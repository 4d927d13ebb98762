//! What simulation has shown of each node: equal nodes, and inverse ones, have equal signatures.

use crate::random::Random;
use crate::sat::aig::{Aig, Edge, Node};

const RANDOM_WORDS: usize = 64;

pub struct Signatures<'a> {
    aig: &'a Aig,
    /// The gates that matter, ascending.
    gates: Vec<usize>,
    sources: Vec<usize>,
    words: Vec<u64>,
    /// Each node's value in the first pattern. A signature is that of the polarity which is 0
    /// there.
    phases: Vec<bool>,
    hashes: Vec<u64>,
    random: Random,
}

impl<'a> Signatures<'a> {
    pub fn new(aig: &'a Aig, is_needed: &[bool]) -> Self {
        let needed = (1..aig.nodes.len()).filter(|&node| is_needed[node]);
        let (sources, gates) = needed.partition(|&node| aig.nodes[node] == Node::Source);
        let zeros = vec![0; aig.nodes.len()];
        let mut signatures = Self {
            aig,
            gates,
            sources,
            words: zeros.clone(),
            phases: Vec::new(),
            hashes: zeros,
            random: Random::new(1),
        };
        for word in 0..RANDOM_WORDS {
            let Self { sources, words, random, .. } = &mut signatures;
            // Patterns that lean to 0 or to 1 reach wide comparisons.
            for &source in &*sources {
                words[source] = match word % 4 {
                    2 => random.bits() & random.bits() & random.bits(),
                    3 => random.bits() | random.bits() | random.bits(),
                    _ => random.bits(),
                };
            }
            signatures.simulate();
        }
        signatures
    }

    pub fn of(&self, node: usize) -> u64 {
        self.hashes[node]
    }

    /// `copy`, which stands for `node`, in the polarity of the signature.
    pub fn normal(&self, node: usize, copy: Edge) -> Edge {
        copy.invert_if(self.phases[node])
    }

    /// Simulates a pattern in which these sources have these values, and 63 near it, which tend to
    /// be as rare.
    pub fn learn(&mut self, pattern: &[(usize, bool)]) {
        self.sources.iter().for_each(|&source| self.words[source] = self.random.bits());
        pattern
            .iter()
            .for_each(|&(source, value)| self.words[source] = u64::from(value).wrapping_neg());
        for lane in (1..64).filter(|_| !pattern.is_empty()) {
            for _ in 0..1 + lane * pattern.len() / 512 {
                self.words[pattern[self.random.below(pattern.len())].0] ^= 1 << lane;
            }
        }
        self.simulate();
    }

    fn simulate(&mut self) {
        for &gate in &self.gates {
            self.words[gate] = self.aig.nodes[gate].evaluate(|operand| self.words[operand]);
        }
        if self.phases.is_empty() {
            self.phases = self.words.iter().map(|word| word & 1 == 1).collect();
        }
        for ((hash, word), &phase) in self.hashes.iter_mut().zip(&self.words).zip(&self.phases) {
            *hash = Random::new(*hash ^ word ^ u64::from(phase).wrapping_neg()).bits();
        }
    }
}
