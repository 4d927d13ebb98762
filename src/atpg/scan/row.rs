use crate::netlist::Vectors;
use crate::sim::lanes::Lanes;

/// A value for every input and flip-flop, in the words that a team exchanges.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row(Vec<u32>);

impl Row {
    /// One lane of a block, which has a word for each input and flip-flop.
    pub fn from_lane<L: Lanes>(block: &[L], lane: usize) -> Self {
        let word = |columns: &[L]| columns.iter().rev().fold(0, |word, column| word << 1 | u32::from(column.get(lane)));
        Self(block.chunks(32).map(word).collect())
    }

    pub fn block<L: Lanes>(width: usize, rows: &[&Self]) -> Vec<L> {
        let word = |column: usize, word: usize| {
            let rows = rows.chunks(64).nth(word).unwrap_or_default();
            rows.iter().rev().fold(0, |ones, row| ones << 1 | u64::from(row.get(column)))
        };
        (0..width).map(|column| L::from_words(|index| word(column, index))).collect()
    }

    pub fn table(width: usize, rows: &[&Self]) -> Vectors {
        let mut table = Vectors::unknown(width, rows.len());
        for (index, rows) in rows.chunks(64).enumerate() {
            for (column, ones) in Self::block::<u64>(width, rows).into_iter().enumerate() {
                table.set_word(index, column, [!ones, ones]);
            }
        }
        table
    }

    #[inline]
    pub fn get(&self, position: usize) -> bool {
        self.0[position / 32] >> (position % 32) & 1 == 1
    }

    pub fn set_all(&mut self, bits: impl Iterator<Item = (usize, bool)>) {
        for (position, value) in bits {
            let word = &mut self.0[position / 32];
            *word = *word & !(1 << (position % 32)) | u32::from(value) << (position % 32);
        }
    }

    /// A message of this row and the probes that it detects.
    pub fn pack(self, detected: impl IntoIterator<Item = u32>) -> Vec<u32> {
        self.0.into_iter().chain(detected).collect()
    }

    pub fn unpack(width: usize, message: &[u32]) -> (Self, &[u32]) {
        let (words, detected) = message.split_at(width.div_ceil(32));
        (Self(words.to_vec()), detected)
    }
}
