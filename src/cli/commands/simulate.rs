//! Commands that apply given patterns: `sim` and `grade`.

use crate::arguments::{self, Common, SetupArgs};
use crate::failure::{self, Answer, Failure, Outcome};
use crate::report::{self, PatternOutputs, ReportOutputs};
use crate::session::Session;
use clap::Args;
use faultlab::api::{self, Init, Scan, Simulate, SourceFile};
use serde_json::json;
use std::path::PathBuf;

#[derive(Args)]
#[group(required = true, multiple = false)]
struct Stimuli {
    /// A pattern table, also as CSV, or a .test file of Atalanta or HOPE
    #[arg(long, value_name = "F")]
    patterns: Option<PathBuf>,
    /// Apply N random rows
    #[arg(long, value_name = "N")]
    random: Option<usize>,
}

impl Stimuli {
    fn read(&self, session: &mut Session) -> Result<(Option<SourceFile>, usize), Failure> {
        Ok((self.patterns.as_deref().map(|path| session.read(path)).transpose()?, self.random.unwrap_or(0)))
    }
}

/// Simulate the fault-free design without scan; random rows start with a reset
#[derive(Args)]
#[command(after_help = "Examples:\n  faultlab sim counter.vhd --patterns count.pat --vcd count.vcd\n  \
    faultlab sim counter.vhd --random 100 --testbench counter_tb.vhd")]
pub struct Sim {
    #[command(flatten)]
    stimuli: Stimuli,
    /// The first state [default: declared for VHDL, unknown for netlists]
    #[arg(long, value_parser = arguments::init())]
    init: Option<Init>,
    #[arg(long, help = arguments::ALLOW_ILLEGAL)]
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
        (request.seed, request.init, request.allow_illegal) = (self.common.seed, self.init, self.allow_illegal);
        session.will_write(self.outputs.paths())?;
        let simulation = session.run(request)?;
        session.warn(&simulation.warnings);
        let mut setup = self.common.setup();
        (setup.scan, setup.init) = (Scan::None, self.init);
        self.outputs.write(&mut session, &setup, &simulation.table)?;
        let answer = report::check_expected(self.stimuli.patterns.as_deref(), &simulation.mismatches);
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

/// Fault-simulate patterns, and report their coverage
#[derive(Args)]
#[command(after_help = "Examples:\n  faultlab grade c432.bench --patterns c432.test --min-coverage 99\n  \
    faultlab grade s298.bench --scan none --random 10000 --undetected left.flt")]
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
            return Err(Failure::usage("--set steers test generation, and grading generates nothing", "leave it out"));
        }
        let mut session = Session::open(&self.common)?;
        let mut request = api::Grade::default();
        request.setup = self.setup.setup(&mut session)?;
        (request.patterns, request.random) = self.stimuli.read(&mut session)?;
        session.will_write(self.reports.paths())?;
        let graded = session.run(request)?;
        self.reports.write(&mut session, &graded)?;
        let mut answer = report::check_expected(self.stimuli.patterns.as_deref(), &graded.mismatches);
        if let Some(wanted) = self.min_coverage.filter(|&wanted| graded.coverage < wanted) {
            failure::note(&format!("the coverage, {}, is below {wanted}%\n", report::percent(graded.coverage)));
            answer = Answer::No;
        }
        let mut json = report::report_json(&graded);
        json["mismatches"] = json!(graded.mismatches);
        session.finish(answer, json, &report::report_text(&graded, "undetected"))
    }
}
