//! What release 0.1.0 promised, and later ones keep. Everything in `kept/` was made by that
//! release, or read by it.
//!
//! These tests allow additions. If one fails, mend the product, and leave the test and its files as
//! they are.

mod command_line;
mod operations;
mod stored;
mod types;

use crate::support;
use faultlab::api::{Design, SourceFile};
use std::path::PathBuf;

fn kept(name: &str) -> PathBuf {
    support::project("tests/release/kept").join(name)
}

fn file(name: &str) -> SourceFile {
    support::read(&kept(name))
}

fn design(name: &str) -> Design {
    support::load(&kept(name))
}

fn json<T: serde::de::DeserializeOwned>(name: &str) -> T {
    serde_json::from_str(&file(name).text).unwrap()
}
