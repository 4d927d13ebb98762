//! The nodes that simulation has not yet told apart, inverses included.

use super::system::in_all_lanes;
use crate::sat::aig::Edge;

pub struct Classes {
    /// For each node, the earliest of its class.
    leaders: Vec<u32>,
    /// The classes of two or more, each ascending.
    members: Vec<Vec<u32>>,
    /// Each node's value in the first pattern. Nodes are compared in the polarity that is 0 there.
    phases: Vec<bool>,
}

impl Classes {
    /// `words` has each node's value in 64 patterns.
    pub fn new(words: &[u64]) -> Self {
        let mut classes = Self {
            leaders: vec![0; words.len()],
            members: vec![(0..words.len() as u32).collect()],
            phases: words.iter().map(|word| word & 1 == 1).collect(),
        };
        classes.refine(words);
        classes
    }

    /// The earlier edge that `node` seems to equal.
    pub fn leader(&self, node: usize) -> Option<Edge> {
        let leader = self.leaders[node] as usize;
        (leader != node)
            .then(|| Edge::of(leader).invert_if(self.phases[leader] != self.phases[node]))
    }

    /// Takes a node that has a leader out of its class.
    pub fn dismiss(&mut self, node: usize) {
        self.leaders[node] = node as u32;
    }

    /// Splits the classes by further patterns, and says whether any was split.
    pub fn refine(&mut self, words: &[u64]) -> bool {
        let word = |node: &u32| words[*node as usize] ^ in_all_lanes(self.phases[*node as usize]);
        let is_mixed =
            |class: &mut Vec<u32>| class.iter().any(|node| word(node) != word(&class[0]));
        let mixed: Vec<Vec<u32>> = self.members.extract_if(.., is_mixed).collect();
        let has_split = !mixed.is_empty();
        for mut class in mixed {
            let leader = class[0];
            class.retain(|&node| self.leaders[node as usize] == leader);
            class.sort_by_key(word);
            for part in class.chunk_by(|a, b| word(a) == word(b)) {
                part.iter().for_each(|&node| self.leaders[node as usize] = part[0]);
                self.members.extend((part.len() > 1).then(|| part.to_vec()));
            }
        }
        has_split
    }
}
