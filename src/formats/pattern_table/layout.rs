//! Programs write every row of a table alike, so a row that looks like the one before needs no
//! splitting.

use super::header::Slot;
use crate::netlist::Logic;

/// Stands for a bit in a template. No text holds it.
const BIT: u8 = 0xff;

pub struct Layout {
    template: Vec<u8>,
    /// For each side: a bit, and its offset in the line.
    places: [Vec<(u32, u32)>; 2],
}

impl Layout {
    /// The layout of a row that has been read, if all its values are plain bits. `cells` are slices
    /// of `line`.
    pub fn of(line: &str, slots: &[Slot], cells: &[&str]) -> Option<Self> {
        let mut layout = Self { template: line.as_bytes().to_vec(), places: Default::default() };
        for (slot, cell) in slots.iter().zip(cells) {
            let Slot::Bits(side, column) = slot else { continue };
            if cell.len() != column.bits.len() || !cell.bytes().all(Logic::is_digit) {
                return None;
            }
            let start = cell.as_ptr().addr() - line.as_ptr().addr();
            layout.template[start..][..cell.len()].fill(BIT);
            layout.places[*side]
                .extend(column.bits.clone().zip(start..).map(|(bit, at)| (bit as u32, at as u32)));
        }
        Some(layout)
    }

    /// Reads `line` into `rows`, if it differs from the template only in its bits.
    pub fn read(&self, line: &str, rows: &mut [Vec<Logic>; 2]) -> bool {
        let line = line.as_bytes();
        let agrees = |(&byte, &wanted): (&u8, &u8)| {
            (byte == wanted) | (wanted == BIT) & Logic::is_digit(byte)
        };
        let fits = line.len() == self.template.len()
            && line.iter().zip(&self.template).fold(true, |all, pair| all & agrees(pair));
        for (row, places) in rows.iter_mut().zip(&self.places).filter(|_| fits) {
            places
                .iter()
                .for_each(|&(bit, at)| row[bit as usize] = Logic::from_digit(line[at as usize]));
        }
        fits
    }
}
