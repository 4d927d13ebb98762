//! One fault: its test or the proof that it has none, and the formula behind either.

use super::cnf::Cnf;
use super::faults::Subject;
use super::legal_tests::{Reviewed, review};
use super::problem::Failure;
use super::{Design, Location, Setup, delay, rtl, sequential, simulate};
use crate::atpg::scan::single;
use crate::control::Control;
use crate::fault::Verdict;
use crate::formats::dimacs;
use crate::netlist::{Netlist, Vectors};
use crate::sat::{Formula, Model};
use crate::source::Span;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Decides one fault with varisat. The proof of an untestable verdict is always checked.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct Explain {
    pub setup: Setup,
    pub fault: String,
    /// Whether to return the formula as data.
    pub cnf: bool,
    /// Whether to return the formula as DIMACS text.
    pub dimacs: bool,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Explanation {
    /// The fault's name as we write it.
    pub fault: String,
    pub verdict: Verdict,
    /// The number of tests: rows, or pairs of rows for a delay model.
    pub patterns: usize,
    /// The test as a pattern table, with no rows unless the fault is detected.
    pub table: String,
    /// Why the verdict is what it is, the main reason first.
    pub remarks: Vec<Remark>,
    pub cnf: Option<Cnf>,
    pub dimacs: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Tsify)]
#[non_exhaustive]
pub struct Remark {
    pub message: String,
    pub location: Option<Location>,
}

/// What a solver made of one fault.
pub(super) struct Attempt {
    pub name: String,
    pub verdict: Verdict,
    /// No rows unless the fault is detected.
    pub stimuli: Vectors,
    pub remarks: Vec<(String, Option<Span>)>,
    pub formula: Formula,
    pub model: Option<Model>,
    /// If the formula is solved in steps: each step's title, and the number of clauses after it.
    pub stages: Vec<(String, usize)>,
}

pub(super) async fn explain(design: &Design, request: Explain, control: &Control) -> Result<Explanation, Failure> {
    if request.setup.model.is_delay() {
        return delay::explain(design, &request, control).await;
    }
    let subject = Subject::new(design, &request.setup, Some(&request.fault))?;
    if subject.is_switched() {
        return rtl::decide(design, &request, control).await;
    }
    let Reviewed { attempt, subject, .. } = attempt(subject, &request.setup, control).await?;
    Ok(attempt.explanation(design, subject.netlist(), &request))
}

/// Decides the one fault of `subject`.
pub(super) async fn attempt(subject: Subject, setup: &Setup, control: &Control) -> Result<Reviewed, Failure> {
    review(gate_attempt(&subject, setup, control).await?, subject, setup, control).await
}

/// Decides the one fault of `subject` in its netlist, whatever that stands for.
pub(super) async fn gate_attempt(subject: &Subject, setup: &Setup, control: &Control) -> Result<Attempt, Failure> {
    let (netlist, fault) = (subject.netlist(), subject.faults[0]);
    if setup.is_sequential(netlist) {
        return sequential::attempt(subject, setup, control).await;
    }
    let decision = single::decide(netlist, fault.into(), &setup.access(netlist)?, setup.seed);
    let (net, needed) = (netlist.node_name(subject.site()), u8::from(!fault.stuck));
    let remark = match decision.outcome {
        single::Outcome::Test(_) => {
            format!("The test sets {net} to {needed} and carries the difference to an observed output.")
        }
        single::Outcome::NotActivated => {
            format!("The fault cannot be activated: no allowed input sets {net} to {needed}.")
        }
        single::Outcome::NotObserved => format!(
            "The fault cannot be observed: {net} can be set to {needed}, but the difference never reaches an observed output."
        ),
        single::Outcome::Undecided => "The solver reached its work limit.".to_owned(),
    };
    Ok(Attempt {
        name: subject.list.names[0].clone(),
        verdict: decision.outcome.verdict(),
        stimuli: Vectors::from_rows(netlist.source_count(), decision.outcome.test()),
        remarks: vec![(remark, netlist.origin(subject.site()))],
        formula: decision.formula,
        model: decision.model,
        stages: Vec::new(),
    })
}

impl Attempt {
    /// `netlist` is the one that the formula's labels point into.
    pub fn explanation(self, design: &Design, netlist: &Netlist, request: &Explain) -> Explanation {
        let remark = |(message, span): &(String, Option<Span>)| Remark {
            message: message.clone(),
            location: design.locate(*span),
        };
        Explanation {
            verdict: self.verdict,
            patterns: self.stimuli.len() / request.setup.model.rows_per_test(),
            table: simulate::table(design, &request.setup, &self.stimuli),
            remarks: self.remarks.iter().map(remark).collect(),
            cnf: request.cnf.then(|| Cnf::new(design, netlist, &self)),
            dimacs: request.dimacs.then(|| dimacs::write(&self.formula, netlist, &self.name)),
            fault: self.name,
        }
    }
}
