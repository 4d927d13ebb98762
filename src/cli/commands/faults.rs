//! `faultlab faults`: the names of the faults.

use crate::common::Common;
use crate::failure::{Answer, Outcome};
use crate::options::SetupArgs;
use crate::session::Session;
use faultlab::api::ListFaults;
use serde_json::json;
use std::path::PathBuf;

/// List the faults, one name a line
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  faultlab faults c432.bench -o c432.flt\n  faultlab faults \
                        alu.vhd --model rtl-bit")]
pub struct Faults {
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "F")]
    output: Option<PathBuf>,
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    common: Common,
}

impl Faults {
    pub fn run(&self) -> Outcome {
        let mut session = Session::open(&self.common)?;
        let mut request = ListFaults::default();
        request.setup = self.setup.setup(&mut session)?;
        let names = session.run(request)?.names;
        let mut text: String = names.iter().flat_map(|name| [name, "\n"]).collect();
        if let Some(path) = &self.output {
            session.write(path, std::mem::take(&mut text));
        }
        session.finish(
            Answer::Yes,
            json!({"faults": {"total": names.len()}, "names": names}),
            &text,
        )
    }
}
