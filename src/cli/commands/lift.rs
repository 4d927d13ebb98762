//! `faultlab lift`: an operator's own test, applied inside the design.

use crate::common::{self, Common, assignment, init, scan};
use crate::failure::{Answer, Outcome};
use crate::report::{self, PatternOutputs, ReportOutputs};
use crate::session::Session;
use faultlab::api::{self, Assignment, Init, LiftedTest, ListOperators, Reach, Scan};
use serde_json::json;

/// Test one operator inside the design with its own complete gate-level test
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  faultlab lift alu.vhd\n  faultlab lift alu.vhd --operator \
                        'line 19: +' -o adder.pat")]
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
    #[arg(long, help = common::ALLOW_ILLEGAL)]
    allow_illegal: bool,
    #[command(flatten)]
    patterns: PatternOutputs,
    #[command(flatten)]
    reports: ReportOutputs,
    #[command(flatten)]
    common: Common,
}

impl Lift {
    pub fn run(&self) -> Outcome {
        let session = Session::open(&self.common)?;
        let Some(operator) = &self.operator else {
            let operators = session.run(ListOperators::default())?.operators;
            let widest = operators.iter().map(|it| it.name.len()).max().unwrap_or(0);
            let text: String = operators
                .iter()
                .map(|it| format!("{:widest$}    {}\n", it.name, it.expression))
                .collect();
            return session.finish(Answer::Yes, json!({"operators": operators}), &text);
        };
        session.will_write(self.patterns.paths().into_iter().chain(self.reports.paths()))?;
        let mut setup = self.common.setup();
        (setup.scan, setup.init, setup.observe, setup.set) =
            (self.scan, self.init, self.observe.clone(), self.set.clone());
        setup.allow_illegal = self.allow_illegal;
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
        report::finish_test(
            session,
            (&self.patterns, &self.reports),
            &setup,
            &lifted.report,
            json,
            &summary,
        )
    }
}

fn lifted_text(
    LiftedTest { operator, gate_faults, gate_faults_observed, patterns, .. }: &LiftedTest,
) -> String {
    let mut text = format!(
        "`{operator}` alone: {} patterns detect {gate_faults} gate faults\n",
        patterns.len()
    );
    for pattern in patterns {
        let operands: Vec<String> =
            pattern.operands.iter().map(|it| format!("{}={}", it.name, it.value)).collect();
        let reach = match pattern.reach {
            Reach::NotApplicable => "cannot be applied".to_owned(),
            Reach::Undecided => "undecided".to_owned(),
            _ => format!(
                "applied, {} of {} wrong results observed",
                pattern.observed,
                pattern.faults.len()
            ),
        };
        text += &format!("  {} gives {}: {reach}\n", operands.join(","), pattern.result);
    }
    text + &format!("Inside the design: {gate_faults_observed} of those gate faults are observed\n")
}
