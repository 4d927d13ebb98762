//! `faultlab bdd`: each output's single-input-change delay tests.

use crate::common::{Common, assignment};
use crate::failure::{Answer, Outcome};
use crate::options::Listing;
use crate::session::Session;
use faultlab::api::{Assignment, FindDifferences};

/// Count and list the single-input-change delay tests of each output, from its BDD
#[derive(clap::Args)]
#[command(after_help = "Example:\n  faultlab bdd c17.bench --output 22")]
pub struct Bdd {
    /// An output bit, or a flip-flop for what it captures; may be repeated [default: all]
    #[arg(long = "output", value_name = "NAME")]
    outputs: Vec<String>,
    /// Hold an input at a value; may be repeated
    #[arg(long, value_name = "PORT=VALUE", value_parser = assignment)]
    set: Vec<Assignment>,
    #[command(flatten)]
    listing: Listing,
    #[command(flatten)]
    common: Common,
}

impl Bdd {
    pub fn run(&self) -> Outcome {
        let session = Session::open(&self.common)?;
        let mut request = FindDifferences::default();
        (request.setup.seed, request.setup.set) = (self.common.seed, self.set.clone());
        let (json, text) =
            self.listing.list(request, &self.outputs, |request| session.run(request))?;
        session.finish(Answer::Yes, json, &text)
    }
}
