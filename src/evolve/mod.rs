//! One genetic core, and what is evolved with it.

pub mod genetic;
pub mod selftest;
pub mod weights;
