//! Faults of the VHDL text: `inject` and `solve`.

use crate::failure::{Failure, Outcome};
use faultlab::api::Setup;

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command) -> Outcome {
    match command {}
}

/// Options of `faults`, `grade`, `atpg` and `cnf`.
#[derive(clap::Args)]
#[group(id = "rtl-options")]
#[command(next_help_heading = "RTL faults")]
pub struct Args {}

impl Args {
    pub fn apply(&self, _setup: &mut Setup) -> Result<(), Failure> {
        Ok(())
    }
}
