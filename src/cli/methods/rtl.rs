//! Faults of the VHDL text and the design's equations: `inject`, `lift` and `solve`.

use crate::arguments::{Common, assignment, init, one_of, scan};
use crate::failure::{self, Answer, Failure, Outcome};
use crate::report::{self, PatternOutputs, ReportOutputs};
use crate::session::Session;
use clap::builder::TypedValueParser;
use faultlab::api::{self, Assignment, Init, LiftedTest, ListOperators, Reach, Scan, Setup, Strategy};
use serde_json::{Map, Value, json};
use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub enum Command {
    Inject(Inject),
    Lift(Lift),
    Solve(Solve),
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Inject(command) => command.run(),
        Command::Lift(command) => command.run(),
        Command::Solve(command) => command.run(),
    }
}

fn strategy() -> impl TypedValueParser<Value = Strategy> {
    one_of(&["at-once", "bit-by-bit"])
}

/// Options of `faults`, `grade`, `atpg` and `cnf`.
#[derive(clap::Args)]
#[group(id = "rtl-options")]
#[command(next_help_heading = "RTL faults")]
pub struct Args {
    /// How a test of one row is solved; bit-by-bit is Zolotorevich's method
    #[arg(long, default_value = "at-once", value_parser = strategy())]
    strategy: Strategy,
}

impl Args {
    pub fn apply(&self, setup: &mut Setup) -> Result<(), Failure> {
        setup.rtl.strategy = self.strategy;
        Ok(())
    }
}

/// Write the VHDL with one RTL fault in it
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  faultlab inject alu.vhd --fault 'line 19: + becomes -' -o faulty.vhd\n  \
    faultlab inject alu.vhd --fault 'G=17 when B=15,C=1'")]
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
    fn run(&self) -> Outcome {
        let mut session = Session::open(&self.common)?;
        session.will_write([&self.output])?;
        let mut request = api::Inject::default();
        request.fault = self.fault.clone();
        let injection = session.run(request)?;
        let json = json!({"fault": injection.fault, "file": injection.file.name, "location": injection.location});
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

/// Test one operator inside the design with its own complete gate-level test
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  faultlab lift alu.vhd\n  faultlab lift alu.vhd --operator 'line 19: +' -o adder.pat"
)]
pub struct Lift {
    /// The operator; without it, the design's operators are listed
    #[arg(long, value_name = "NAME")]
    operator: Option<String>,
    /// Whether a test may load and read the flip-flops
    #[arg(long, default_value = "full", value_parser = scan())]
    scan: Scan,
    /// The first state without scan [default: declared]
    #[arg(long, value_parser = init())]
    init: Option<Init>,
    /// Count a fault as seen only at this output; may be repeated
    #[arg(long, value_name = "PORT")]
    observe: Vec<String>,
    /// Hold an input at a value in every generated test; may be repeated
    #[arg(long, value_name = "PORT=VALUE", value_parser = assignment)]
    set: Vec<Assignment>,
    #[command(flatten)]
    patterns: PatternOutputs,
    #[command(flatten)]
    reports: ReportOutputs,
    #[command(flatten)]
    common: Common,
}

impl Lift {
    fn run(&self) -> Outcome {
        let session = Session::open(&self.common)?;
        let Some(operator) = &self.operator else {
            let operators = session.run(ListOperators::default())?.operators;
            let widest = operators.iter().map(|it| it.name.len()).max().unwrap_or(0);
            let text: String =
                operators.iter().map(|it| format!("{:widest$}    {}\n", it.name, it.expression)).collect();
            return session.finish(Answer::Yes, json!({"operators": operators}), &text);
        };
        session.will_write(self.patterns.paths().into_iter().chain(self.reports.paths()))?;
        let mut setup = self.common.setup();
        (setup.scan, setup.init, setup.observe, setup.set) =
            (self.scan, self.init, self.observe.clone(), self.set.clone());
        let mut request = api::Lift::default();
        (request.setup, request.operator) = (setup.clone(), operator.clone());
        let lifted = session.run(request)?;
        let mut json = report::report_json(&lifted.report);
        json["operator"] = json!({
            "name": lifted.operator,
            "gate_faults": lifted.gate_faults,
            "gate_faults_observed": lifted.gate_faults_observed,
            "patterns": lifted.patterns,
        });
        let summary = lifted_text(&lifted) + &report::report_text(&lifted.report, "undecided");
        report::finish_test(session, (&self.patterns, &self.reports), &setup, &lifted.report, json, &summary)
    }
}

fn lifted_text(LiftedTest { operator, gate_faults, gate_faults_observed, patterns, .. }: &LiftedTest) -> String {
    let mut text = format!("`{operator}` alone: {} patterns detect {gate_faults} gate faults\n", patterns.len());
    for pattern in patterns {
        let operands: Vec<String> = pattern.operands.iter().map(|it| format!("{}={}", it.name, it.value)).collect();
        let reach = match pattern.reach {
            Reach::NotApplicable => "cannot be applied".to_owned(),
            Reach::Undecided => "undecided".to_owned(),
            _ => format!("applied, {} of {} wrong results observed", pattern.observed, pattern.faults.len()),
        };
        text += &format!("  {} gives {}: {reach}\n", operands.join(","), pattern.result);
    }
    text + &format!("Inside the design: {gate_faults_observed} of those gate faults are observed\n")
}

/// Solve the design's equations for whatever is not given
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  faultlab solve alu.vhd --set A=34 --set B=45\n  faultlab solve alu.vhd --set F=2132"
)]
pub struct Solve {
    /// The value of an input, output, signal or variable, or with NAME.next a register's next value; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<Assignment>,
    /// How the equations are solved; bit-by-bit is Zolotorevich's method
    #[arg(long, default_value = "at-once", value_parser = strategy())]
    strategy: Strategy,
    #[command(flatten)]
    common: Common,
}

impl Solve {
    fn run(&self) -> Outcome {
        let session = Session::open(&self.common)?;
        let mut request = api::Solve::default();
        (request.set, request.strategy) = (self.set.clone(), self.strategy);
        let solution = session.run(request)?;
        let Some(satisfiable) = solution.satisfiable else {
            return Err(Failure::usage(
                "the solver reached its work limit",
                "give more values, or make the design smaller",
            ));
        };
        if !satisfiable {
            let text = format!("No solution: the design never has the given {}.\n", solution.conflict.join(", "));
            return session.finish(
                Answer::No,
                json!({"satisfiable": false, "values": {}, "conflict": solution.conflict}),
                &text,
            );
        }
        let values: Map<String, Value> =
            solution.values.iter().map(|it| (it.name.clone(), it.value.as_str().into())).collect();
        let found = solution.values.iter().filter(|value| !value.given);
        let mut text: String = found.map(|it| format!("{} = {}\n", it.name, it.shown)).collect();
        text += if solution.unique { "This is the only solution.\n" } else { "This is one solution.\n" };
        session.finish(Answer::Yes, json!({"satisfiable": true, "values": values, "unique": solution.unique}), &text)
    }
}
