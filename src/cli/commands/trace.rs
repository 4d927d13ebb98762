//! `faultlab trace`: the fault simulation of one row, net by net.

use crate::common::{Common, one_of};
use crate::failure::{Answer, Outcome};
use crate::options::SetupArgs;
use crate::session::Session;
use faultlab::api::{SimulationMethod, TraceSimulation};
use serde_json::json;
use std::path::PathBuf;

/// Fault-simulate one row as the textbooks do, net by net
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  faultlab trace c17.bench --bits 10110\n  faultlab trace \
                        c17.bench --patterns c17.pat --row 2 --method critical-path")]
pub struct Trace {
    /// The method of simulation
    #[arg(
        long,
        default_value = "deductive",
        value_parser = one_of::<SimulationMethod>(&["parallel", "deductive", "critical-path"])
    )]
    method: SimulationMethod,
    /// The row: a bit for each input, then for each flip-flop [default: a random row]
    #[arg(long, conflicts_with = "patterns")]
    bits: Option<String>,
    /// Take the row from this pattern table
    #[arg(long, value_name = "F")]
    patterns: Option<PathBuf>,
    /// Which row of the table, counted from 1 [default: 1]
    #[arg(long, value_name = "N", requires = "patterns")]
    row: Option<usize>,
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    common: Common,
}

impl Trace {
    pub fn run(&self) -> Outcome {
        let mut session = Session::open(&self.common)?;
        let mut request = TraceSimulation::default();
        (request.setup, request.method) = (self.setup.setup(&mut session)?, self.method);
        request.patterns = self.patterns.as_deref().map(|path| session.read(path)).transpose()?;
        (request.bits, request.row) = (self.bits.clone(), self.row);
        let trace = session.run(request)?;
        let mut lines = vec![format!("Row: {} ({})", trace.bits, trace.inputs.join(" "))];
        for step in &trace.steps {
            lines.push(format!("{}{}", if step.net.is_some() { "  " } else { "" }, step.text));
        }
        lines.extend(trace.cut.clone());
        lines.push(format!("The row detects {} of {} faults:", trace.detected.len(), trace.total));
        lines.extend(trace.detected.iter().map(|fault| format!("  {fault}")));
        session.finish(Answer::Yes, json!(trace), &(lines.join("\n") + "\n"))
    }
}
