//! `faultlab cnf`: one fault's formula.

use crate::common::Common;
use crate::failure::Outcome;
use crate::options::SetupArgs;
use crate::report::explanation_json;
use crate::session::Session;
use faultlab::api::Explain;
use std::path::PathBuf;

/// Write one fault's formula as DIMACS, with named variables
#[derive(clap::Args)]
#[command(after_help = "Example:\n  faultlab cnf c17.bench --fault '16 /0' -o fault.cnf")]
pub struct Cnf {
    /// The fault, as `faultlab faults` names it
    #[arg(long, value_name = "NAME", conflicts_with = "fault_list")]
    fault: String,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "F")]
    output: Option<PathBuf>,
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    common: Common,
}

impl Cnf {
    pub fn run(&self) -> Outcome {
        let mut session = Session::open(&self.common)?;
        let mut request = Explain::default();
        (request.setup, request.fault, request.dimacs) =
            (self.setup.setup(&mut session)?, self.fault.clone(), true);
        session.will_write([&self.output])?;
        let explanation = session.run(request)?;
        let json = explanation_json(&explanation);
        session.finish_with_file(
            self.output.as_deref(),
            json,
            explanation.dimacs.unwrap_or_default(),
        )
    }
}
