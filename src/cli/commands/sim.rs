//! `faultlab sim`: the fault-free design under given or random rows.

use crate::common::{self, Common};
use crate::failure::Outcome;
use crate::options::Stimuli;
use crate::report::{self, PatternOutputs};
use crate::session::Session;
use faultlab::api::{Init, Scan, Simulate};
use serde_json::json;

/// Simulate the fault-free design without scan; random rows start with a reset
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  faultlab sim counter.vhd --patterns count.pat --vcd \
                        count.vcd\n  faultlab sim counter.vhd --random 100 --testbench \
                        counter_tb.vhd")]
pub struct Sim {
    #[command(flatten)]
    stimuli: Stimuli,
    /// The first state [default: declared for VHDL, unknown for netlists]
    #[arg(long, value_parser = common::init())]
    init: Option<Init>,
    #[arg(long, help = common::ALLOW_ILLEGAL)]
    allow_illegal: bool,
    #[command(flatten)]
    outputs: PatternOutputs,
    #[command(flatten)]
    common: Common,
}

impl Sim {
    pub fn run(&self) -> Outcome {
        let mut session = Session::open(&self.common)?;
        let mut request = Simulate::default();
        (request.patterns, request.random) = self.stimuli.read(&mut session)?;
        (request.seed, request.init, request.allow_illegal) =
            (self.common.seed, self.init, self.allow_illegal);
        session.will_write(self.outputs.paths())?;
        let simulation = session.run(request)?;
        session.warn(&simulation.warnings);
        let mut setup = self.common.setup();
        (setup.scan, setup.init) = (Scan::None, self.init);
        self.outputs.write(&mut session, &setup, &simulation.table)?;
        let answer =
            report::check_expected(self.stimuli.patterns.as_deref(), &simulation.mismatches);
        let mut json = json!({"patterns": simulation.rows, "mismatches": simulation.mismatches});
        let text = match self.outputs.output {
            Some(_) => self.outputs.text("", &format!("Patterns: {}\n", simulation.rows)),
            None => simulation.table,
        };
        if self.common.json && self.outputs.output.is_none() {
            json["table"] = text.as_str().into();
        }
        session.finish(answer, json, &text)
    }
}
