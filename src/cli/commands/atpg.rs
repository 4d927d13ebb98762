//! Commands that solve for tests: `atpg` and `cnf`.

use crate::arguments::{Common, SetupArgs, one_of};
use crate::failure::{Answer, Outcome};
use crate::report::{self, PatternOutputs, ReportOutputs};
use crate::session::Session;
use clap::Args;
use faultlab::api::{Effort, Explain, Explanation, Generate, Setup, Verdict};
use serde_json::{Value, json};
use std::path::PathBuf;

/// Generate tests, and prove the remaining faults untestable
#[derive(Args)]
#[command(after_help = "Examples:\n  faultlab atpg alu.vhd -o alu.pat --testbench alu_tb.vhd\n  \
    faultlab atpg s298.bench --scan none --report s298.csv\n  faultlab atpg c432.bench --fault '259 /1'")]
pub struct Atpg {
    /// How hard to work on few patterns and on difficult faults
    #[arg(long, default_value = "normal", value_parser = one_of::<Effort>(&["fast", "normal", "high"]))]
    effort: Effort,
    /// Decide this fault alone, and say why
    #[arg(long, value_name = "NAME", conflicts_with_all = ["fault_list", "report", "undetected"])]
    fault: Option<String>,
    /// Prove each untestable verdict again under a proof checker; --fault always does
    #[arg(long)]
    check_proofs: bool,
    #[command(flatten)]
    patterns: PatternOutputs,
    #[command(flatten)]
    reports: ReportOutputs,
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    common: Common,
}

impl Atpg {
    pub fn run(&self) -> Outcome {
        let mut session = Session::open(&self.common)?;
        let setup = self.setup.setup(&mut session)?;
        session.will_write(self.patterns.paths().into_iter().chain(self.reports.paths()))?;
        if let Some(fault) = &self.fault {
            return self.explain(session, &setup, fault);
        }
        let mut request = Generate::default();
        (request.setup, request.effort, request.check_proofs) = (setup.clone(), self.effort, self.check_proofs);
        let report = session.run_on(request, self.common.threads())?;
        let (json, summary) = (report::report_json(&report), report::report_text(&report, "undecided"));
        report::finish_test(session, (&self.patterns, &self.reports), &setup, &report, json, &summary)
    }

    fn explain(&self, mut session: Session, setup: &Setup, fault: &str) -> Outcome {
        let explanation = session.run(explain(setup, fault))?;
        self.patterns.write(&mut session, setup, &explanation.table)?;
        let mut json = explanation_json(&explanation);
        json["table"] = explanation.table.as_str().into();
        let mut summary = format!("{}: {}\n", explanation.fault, json["verdict"].as_str().unwrap_or_default());
        for remark in &explanation.remarks {
            let place = remark.location.as_ref().map(|location| format!(" ({location})")).unwrap_or_default();
            summary += &format!("{}{place}\n", remark.message);
        }
        let text = if explanation.patterns == 0 { summary } else { self.patterns.text(&explanation.table, &summary) };
        session.finish(Answer::Yes, json, &text)
    }
}

fn explain(setup: &Setup, fault: &str) -> Explain {
    let mut request = Explain::default();
    (request.setup, request.fault) = (setup.clone(), fault.to_owned());
    request
}

fn explanation_json(Explanation { fault, verdict, patterns, remarks, .. }: &Explanation) -> Value {
    let count = |wanted: Verdict| u8::from(*verdict == wanted);
    let faults = json!({
        "total": 1,
        "detected": count(Verdict::Detected),
        "untestable": count(Verdict::Untestable),
        "undecided": count(Verdict::Undecided),
    });
    json!({"faults": faults, "patterns": patterns, "fault": fault, "verdict": verdict, "remarks": remarks})
}

/// Write one fault's formula as DIMACS, with named variables
#[derive(Args)]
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
        let mut request = explain(&self.setup.setup(&mut session)?, &self.fault);
        request.dimacs = true;
        session.will_write([&self.output])?;
        let explanation = session.run(request)?;
        let json = explanation_json(&explanation);
        session.finish_with_file(self.output.as_deref(), json, explanation.dimacs.unwrap_or_default())
    }
}
