//! `faultlab cnf`: one fault's formula, and why it has the answer that it has.

use crate::common::Common;
use crate::failure::{self, Answer, Outcome};
use crate::options::SetupArgs;
use crate::outputs::is_standard_stream;
use crate::report::explanation_json;
use crate::session::Session;
use faultlab::api::{Reason, Reasoning};
use serde_json::json;
use std::path::PathBuf;

/// Write one fault's formula as DIMACS, with named variables
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  faultlab cnf c17.bench --fault '16 /0' -o fault.cnf\n  faultlab cnf \
                        examples/multiplexer.bench --fault 'hold /0' --core -o core.cnf\n\nWith --core, \
                        the exit status is 1 if there is no core."
)]
pub struct Cnf {
    /// The fault, as `faultlab faults` names it
    #[arg(long, value_name = "NAME", conflicts_with = "fault_list")]
    fault: String,
    /// Write only a minimal set of clauses that contradict each other, and tell how they do
    #[arg(long)]
    core: bool,
    /// Tell step by step how the test's values follow, or how the clauses contradict each other
    #[arg(long)]
    steps: bool,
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
        let mut request = Reason::default();
        (request.setup, request.fault) = (self.setup.setup(&mut session)?, self.fault.clone());
        (request.dimacs, request.steps) = (true, self.core || self.steps);
        session.will_write([&self.output])?;
        let mut reasoning = session.run(request)?;
        let mut json = explanation_json(&reasoning.explanation);
        json["description"] = reasoning.description.as_str().into();
        json["satisfiable"] = reasoning.satisfiable.into();
        if !self.core && !self.steps {
            let dimacs = reasoning.explanation.dimacs.unwrap_or_default();
            return session.finish_with_file(self.output.as_deref(), json, dimacs);
        }
        (json["summary"], json["steps"]) = (json!(reasoning.summary), json!(reasoning.steps));
        json["core"] = json!(
            reasoning
                .core
                .as_ref()
                .map(|core| { json!({"clauses": core.clauses, "is_minimal": core.is_minimal}) })
        );
        let dimacs = match &mut reasoning.core {
            Some(core) if self.core => core.dimacs.take(),
            None if self.core => None,
            _ => reasoning.explanation.dimacs.take(),
        };
        let Some(dimacs) = dimacs else {
            let name = &reasoning.explanation.fault;
            failure::note(&format!("No core was written for {name}. {}\n", reasoning.summary));
            let text = if self.steps { told(&reasoning) } else { String::new() };
            return session.finish(Answer::No, json, &text);
        };
        match self.output.as_deref() {
            Some(path) if !is_standard_stream(path) => session.write(path, dimacs),
            None if !self.core => {}
            output => return session.finish_with_file(output, json, dimacs),
        }
        session.finish(Answer::Yes, json, &told(&reasoning))
    }
}

fn told(Reasoning { explanation, description, summary, steps, .. }: &Reasoning) -> String {
    let width = steps.len().to_string().len();
    let mut text = format!("{}: {description}\n{summary}\n", explanation.fault);
    for (step, number) in steps.iter().zip(1..) {
        text += &format!("{number:width$}. {}{}\n", "  ".repeat(step.depth as usize), step.text);
    }
    text
}
