//! Delay tests.

use crate::failure::{Failure, Outcome};
use faultlab::api::Setup;

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command) -> Outcome {
    match command {}
}

/// Options of `faults`, `grade`, `atpg` and `cnf`.
#[derive(clap::Args)]
#[group(id = "delay-options")]
#[command(next_help_heading = "Delay faults")]
pub struct Args {}

impl Args {
    pub fn apply(&self, _setup: &mut Setup) -> Result<(), Failure> {
        Ok(())
    }
}
