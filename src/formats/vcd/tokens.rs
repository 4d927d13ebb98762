//! The words of a text that comes in pieces.

use crate::source::Diagnostic;

/// The longest vector of a design, and some more.
const LONGEST: usize = 5 << 20;

#[derive(Default)]
pub struct Tokens {
    /// The start of a word that the last piece ended in.
    begun: Vec<u8>,
    /// The line ends so far.
    pub lines: u64,
}

impl Tokens {
    pub fn feed(
        &mut self,
        piece: &[u8],
        mut take: impl FnMut(&[u8]) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        for part in piece.split_inclusive(u8::is_ascii_whitespace) {
            let (word, end) = match part.split_last() {
                Some((&end, word)) if end.is_ascii_whitespace() => (word, Some(end)),
                _ => (part, None),
            };
            if self.begun.len() + word.len() > LONGEST {
                let message = "this is no waveform: a word in it is millions of characters long";
                return Err(
                    Diagnostic::error("bad-vcd", message).help("check that it is the right file")
                );
            }
            if end.is_none() || !self.begun.is_empty() {
                self.begun.extend_from_slice(word);
                if end.is_some() {
                    take(&self.begun)?;
                    self.begun.clear();
                }
            } else if !word.is_empty() {
                take(word)?;
            }
            self.lines += u64::from(end == Some(b'\n'));
        }
        Ok(())
    }

    /// The word that the text ends in without a line end, which may have been cut short.
    pub fn rest(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.begun)
    }
}

/// A word as a message may show it.
pub fn shown(word: &[u8]) -> String {
    let text = String::from_utf8_lossy(&word[..word.len().min(40)]);
    text.replace(|character: char| character.is_control() || character == '`', "?")
}
