/// Nodes waiting to be evaluated, served in ascending order: a bit for each node, under a bit for
/// each 64 of them.
///
/// Between one `restart` and the next, a pushed node must be greater than the last one popped.
#[derive(Clone, Debug)]
pub struct EventQueue {
    bits: Vec<u64>,
    summary: Vec<u64>,
    cursor: usize,
    len: usize,
}

impl EventQueue {
    pub fn new(nodes: usize) -> Self {
        Self {
            bits: vec![0; nodes / 64 + 1],
            summary: vec![0; nodes / 4096 + 1],
            cursor: 0,
            len: 0,
        }
    }

    /// Empties the queue, for nodes from `first` on.
    #[inline(always)]
    pub fn restart(&mut self, first: u32) {
        while self.pop().is_some() {}
        self.cursor = first as usize / 4096;
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub fn push(&mut self, node: u32) {
        let (word, bit) = (node as usize / 64, 1 << (node % 64));
        self.len += usize::from(self.bits[word] & bit == 0);
        self.bits[word] |= bit;
        self.summary[word / 64] |= 1 << (word % 64);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<u32> {
        self.len = self.len.checked_sub(1)?;
        while self.summary[self.cursor] == 0 {
            self.cursor += 1;
        }
        let summary = self.summary[self.cursor];
        let word = self.cursor * 64 + summary.trailing_zeros() as usize;
        let bits = self.bits[word];
        self.bits[word] = bits & (bits - 1);
        self.summary[self.cursor] = summary & (summary - u64::from(bits & (bits - 1) == 0));
        Some(word as u32 * 64 + bits.trailing_zeros())
    }
}
