//! `faultlab grade`: the coverage of given or random rows.

use crate::common::Common;
use crate::failure::{self, Answer, Failure, Outcome};
use crate::options::{SetupArgs, Stimuli};
use crate::report::{self, ReportOutputs};
use crate::session::Session;
use faultlab::api;
use serde_json::json;

/// Fault-simulate patterns, and report their coverage
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  faultlab grade c432.bench --patterns c432.test \
                        --min-coverage 99\n  faultlab grade s298.bench --scan none --random \
                        10000 --undetected left.flt")]
pub struct Grade {
    #[command(flatten)]
    stimuli: Stimuli,
    /// Exit with status 1 if less than P percent of the faults are detected
    #[arg(long, value_name = "P", value_parser = percentage)]
    min_coverage: Option<f64>,
    #[command(flatten)]
    reports: ReportOutputs,
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    common: Common,
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    let number = text.trim_end_matches('%').parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("give a percentage from 0 to 100")
}

impl Grade {
    pub fn run(&self) -> Outcome {
        if !self.setup.set.is_empty() {
            return Err(Failure::usage(
                "--set steers test generation, and grading generates nothing",
                "leave it out",
            ));
        }
        let mut session = Session::open(&self.common)?;
        let mut request = api::Grade::default();
        request.setup = self.setup.setup(&mut session)?;
        (request.patterns, request.random) = self.stimuli.read(&mut session)?;
        session.will_write(self.reports.paths())?;
        let graded = session.run(request.clone())?;
        self.reports.write(&mut session, &graded)?;
        let mut answer =
            report::check_expected(self.stimuli.patterns.as_deref(), &graded.mismatches);
        if let Some(wanted) = self.min_coverage.filter(|&wanted| graded.coverage < wanted) {
            failure::note(&format!(
                "the coverage, {}, is below {wanted}%\n",
                report::percent(graded.coverage)
            ));
            answer = Answer::No;
        }
        let mut json = report::report_json(&graded);
        json["mismatches"] = json!(graded.mismatches);
        let list = report::name_list(&request.setup, &mut json);
        session.finish(answer, json, &(report::report_text(&graded, "undetected") + &list))
    }
}
