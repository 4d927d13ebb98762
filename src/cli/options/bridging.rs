//! Which bridges are meant.

use crate::common::one_of;
use crate::failure::Failure;
use faultlab::api::{BridgeKind, Model, Setup};

#[derive(clap::Args)]
#[group(id = "bridging-options")]
#[command(next_help_heading = "Bridging faults")]
pub struct Args {
    /// Two nets to bridge; may be repeated [default: a sample]
    #[arg(long, value_name = "A,B", conflicts_with = "bridge_sample")]
    bridge: Vec<String>,
    /// How many pairs of nets to draw from the seed, none with feedback [default: 100]
    #[arg(long, value_name = "N")]
    bridge_sample: Option<usize>,
    /// Take only this kind; may be repeated [default: all]
    #[arg(
        long,
        value_name = "KIND",
        value_parser = one_of::<BridgeKind>(&["wired-and", "wired-or", "dominant"])
    )]
    bridge_kind: Vec<BridgeKind>,
}

impl Args {
    pub fn apply(&self, setup: &mut Setup) -> Result<(), Failure> {
        let is_used =
            !self.bridge.is_empty() || self.bridge_sample.is_some() || !self.bridge_kind.is_empty();
        if is_used && setup.model != Model::Bridging {
            return Err(Failure::usage("these options choose bridges", "add --model bridging"));
        }
        (setup.bridging.pairs, setup.bridging.sample) = (self.bridge.clone(), self.bridge_sample);
        setup.bridging.kinds = self.bridge_kind.clone();
        Ok(())
    }
}
