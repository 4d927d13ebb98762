//! The commands that serve every fault model.

pub mod atpg;
pub mod design;
pub mod simulate;
