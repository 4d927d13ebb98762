//! Finds a net by its name. A map with the names as keys would be four times the size, and reading
//! a large netlist is mostly waiting for this table.

use super::Net;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

const FREE: (u32, Net) = (0, Net(u32::MAX));

/// Open addressing, at most half full. A slot holds a net and the hash of its name.
pub struct Index {
    slots: Vec<(u32, Net)>,
    len: usize,
}

impl Default for Index {
    fn default() -> Self {
        Self::with_capacity(8)
    }
}

impl Index {
    pub fn with_capacity(nets: usize) -> Self {
        Self { slots: vec![FREE; (2 * nets + 2).next_power_of_two()], len: 0 }
    }

    #[inline]
    pub fn hash(name: &str) -> u32 {
        FxBuildHasher.hash_one(name) as u32
    }

    /// The first slot for `hash` that is free or holds the wanted net.
    #[inline]
    fn slot(&self, hash: u32, is_wanted: impl Fn(Net) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = hash as usize & mask;
        while self.slots[slot] != FREE
            && !(self.slots[slot].0 == hash && is_wanted(self.slots[slot].1))
        {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[inline]
    pub fn find(&self, hash: u32, is_wanted: impl Fn(Net) -> bool) -> Option<Net> {
        Some(self.slots[self.slot(hash, is_wanted)])
            .filter(|&slot| slot != FREE)
            .map(|(_, net)| net)
    }

    pub fn insert(&mut self, hash: u32, net: Net) {
        if 2 * (self.len + 1) > self.slots.len() {
            let full = std::mem::replace(self, Self::with_capacity(2 * self.len));
            full.slots
                .into_iter()
                .filter(|&slot| slot != FREE)
                .for_each(|(hash, net)| self.insert(hash, net));
        }
        let slot = self.slot(hash, |_| false);
        self.slots[slot] = (hash, net);
        self.len += 1;
    }
}
