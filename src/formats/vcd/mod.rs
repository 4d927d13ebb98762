//! Value change dumps (IEEE 1364): written for waveform viewers, and read as the rows that a
//! testbench applied.

mod beat;
mod header;
mod pins;
mod read;
mod sampler;
mod times;
mod tokens;
mod write;

pub use pins::Sought;
pub use read::{Dump, Located, Reader};
pub use sampler::{Doubt, Samples};
pub use write::write;
