//! `faultlab inject`: the VHDL with one fault written in.

use crate::common::Common;
use crate::failure::{self, Answer, Outcome};
use crate::session::Session;
use faultlab::api;
use serde_json::json;
use std::path::PathBuf;

/// Write the VHDL with one RTL fault in it
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  faultlab inject alu.vhd --fault 'line 19: + becomes -' -o \
                        faulty.vhd\n  faultlab inject alu.vhd --fault 'G=17 when B=15,C=1'")]
pub struct Inject {
    /// A fault of --model rtl-bit or mutation, or a functional fault
    #[arg(long, value_name = "NAME")]
    fault: String,
    /// Where to write the one file that changes [default: standard output]
    #[arg(short, long, value_name = "F")]
    output: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

impl Inject {
    pub fn run(&self) -> Outcome {
        let mut session = Session::open(&self.common)?;
        session.will_write([&self.output])?;
        let mut request = api::Inject::default();
        request.fault = self.fault.clone();
        let injection = session.run(request)?;
        let json = json!({
            "fault": injection.fault,
            "file": injection.file.name,
            "location": injection.location,
        });
        if self.common.files.len() > 1 || self.common.files[0].is_dir() {
            failure::note(&format!("The result takes the place of {}.\n", injection.file.name));
        }
        if self.output.is_none() && self.common.json {
            return session.finish_with_file(None, json, injection.file.text);
        }
        session.write_source(self.output.as_deref().unwrap_or("-".as_ref()), &injection.file);
        session.finish(Answer::Yes, json, "")
    }
}
