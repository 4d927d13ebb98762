//! Which rows detect which faults. It may leave detections out, but never claims one falsely.

use super::row::Row;
use crate::sim::lanes::set_bits;

pub struct Entry {
    pub row: Row,
    /// A bit for each probe.
    detected: Vec<u64>,
    /// How many faults only this row detects.
    pub essentials: u32,
}

pub struct Ledger {
    /// Empty where a row was taken out.
    pub entries: Vec<Option<Entry>>,
    pub counts: Vec<u32>,
    /// For each probe, the XOR of its rows' places: the place itself if there is one row.
    places: Vec<u32>,
}

impl Ledger {
    pub fn new(rows: usize, probes: usize) -> Self {
        Self { entries: (0..rows).map(|_| None).collect(), counts: vec![0; probes], places: vec![0; probes] }
    }

    pub fn put(&mut self, place: usize, row: Row, detected: Vec<u64>) {
        let mut essentials = 0;
        for id in set_bits(&detected) {
            match self.counts[id] {
                0 => essentials += 1,
                1 => self.owner(id).essentials -= 1,
                _ => {}
            }
            self.counts[id] += 1;
            self.places[id] ^= place as u32;
        }
        self.entries[place] = Some(Entry { row, detected, essentials });
    }

    /// Removes a row, and adds the faults that this leaves undetected to `orphans`.
    pub fn take(&mut self, place: usize, orphans: &mut Vec<u32>) -> Option<Row> {
        let entry = self.entries[place].take()?;
        for id in set_bits(&entry.detected) {
            self.counts[id] -= 1;
            self.places[id] ^= place as u32;
            match self.counts[id] {
                0 => orphans.push(id as u32),
                1 => self.owner(id).essentials += 1,
                _ => {}
            }
        }
        Some(entry.row)
    }

    fn owner(&mut self, id: usize) -> &mut Entry {
        self.entries[self.places[id] as usize].as_mut().expect("a fault with a count has its row")
    }

    /// The place of the only row that detects the fault.
    pub fn sole_place(&self, id: u32) -> Option<usize> {
        (self.counts[id as usize] == 1).then(|| self.places[id as usize] as usize)
    }

    pub fn essentials(&self, place: usize) -> u32 {
        self.entries[place].as_ref().map_or(0, |entry| entry.essentials)
    }

    pub fn filled_places(&self) -> impl DoubleEndedIterator<Item = usize> + '_ {
        (0..self.entries.len()).filter(|&place| self.entries[place].is_some())
    }

    /// Removes rows while there is one that no fault needs.
    pub fn drop_redundant(&mut self) {
        for place in (0..self.entries.len()).rev() {
            if self.essentials(place) == 0 {
                self.take(place, &mut Vec::new());
            }
        }
    }

    pub fn into_rows(self) -> Vec<Row> {
        self.entries.into_iter().flatten().map(|entry| entry.row).collect()
    }
}
