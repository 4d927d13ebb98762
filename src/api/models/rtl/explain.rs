//! One RTL fault: its test, or whether it cannot be activated or cannot be observed, and which
//! statements see to that.

use super::lab::{Lab, as_sequence, memory_under};
use crate::api::attempt::Attempt;
use crate::api::problem::Failure;
use crate::api::stuck_lines::FaultUniverse;
use crate::api::stuck_lines::{self, Reviewed, review};
use crate::api::{Design, Explain, Explanation, Setup};
use crate::atpg::rtl::single::{Decision, Question};
use crate::atpg::rtl::{blame, circuit};
use crate::atpg::scan::single::Outcome;
use crate::atpg::sequential::{UnitUnderTest, single as unrolling};
use crate::control::Control;
use crate::fault::rtl::{Kind, Memory, RtlFault, Switched, Watch};
use crate::fault::{Fault, Line, Verdict};
use crate::netlist::values;
use crate::netlist::{Builder, Logic, Netlist, NodeId, Vectors};
use crate::sat::{Answer, Formula, Group, Proofs, Role};
use crate::source::{Diagnostic, Span};
use std::borrow::Cow;

const MOST_BLAMED: usize = 12;

type Remarks = Vec<(String, Option<Span>)>;

/// Whether a fault can change a value where it stands.
pub enum Activation<'a> {
    Possible,
    /// With the formula that has no solution, and the netlist that it speaks of.
    Never(Formula, Box<Cow<'a, Netlist>>),
    Undecided,
}

/// `activated` is one of the netlist's `Switched::activations`.
pub async fn activation<'a>(
    design: &Design,
    netlist: &'a Netlist,
    activated: NodeId,
    setup: &Setup,
    control: &Control,
) -> Result<Activation<'a>, Diagnostic> {
    if !setup.is_sequential(netlist) {
        let formula = circuit::possibly_one(netlist, activated, &setup.access(netlist)?);
        return Ok(match circuit::solve(&formula, Proofs::Checked) {
            Answer::Satisfiable(_) => Activation::Possible,
            Answer::Unsatisfiable => Activation::Never(formula, Box::new(Cow::Borrowed(netlist))),
            Answer::Unknown => Activation::Undecided,
        });
    }
    // Made the only output, the net can be 1 exactly if it has a test for being stuck at 0.
    let mut builder = Builder::extending(netlist);
    builder.output_port("fault.activated", &[activated], false);
    let (watched, renumbering) = builder.finish()?;
    let access =
        Setup { observe: vec!["fault.activated".into()], ..setup.clone() }.access(&watched)?;
    let uut = UnitUnderTest::new(&watched, &access, setup.initial_state(design, &watched));
    let fault = Fault { line: Line::Stem(renumbering.get(activated)), stuck: false };
    let outcome = unrolling::decide(&uut, fault, None, setup.seed, control).await;
    let formula = unrolling::Unrolled::new(&uut, fault, &outcome).formula;
    drop(uut);
    Ok(match outcome.verdict() {
        Verdict::Detected => Activation::Possible,
        Verdict::Untestable => Activation::Never(formula, Box::new(Cow::Owned(watched))),
        Verdict::Undecided => Activation::Undecided,
    })
}

/// What activates a fault, to follow "in which".
fn activating(fault: &RtlFault) -> String {
    match fault.kind {
        Kind::Bit { value, .. } => {
            format!("the assignment writes {} to this bit", u8::from(!value))
        }
        Kind::Drop => "the assignment runs".into(),
        Kind::Condition(always) => format!("the condition is tested and is {}", !always),
        Kind::Operator(_) => "the two operators give different results".into(),
        Kind::DropNot => "the `not` is evaluated".into(),
        Kind::Stuck { .. } => "it has another value".into(),
        Kind::Result { .. } | Kind::OperatorResult { .. } => {
            "these operands meet and the right result is another".into()
        }
    }
}

pub async fn explain(
    design: &Design,
    request: &Explain,
    control: &Control,
) -> Result<Explanation, Failure> {
    let lab = Lab::new(design)?;
    let case = Case { fault: lab.find(&request.fault)?, lab, control };
    let mut setup = request.setup.clone();
    let memory = if case.lab.has_flops() { memory_under(&setup) } else { Memory::Unknown };
    let (switched, universe) = case.proved(memory)?;
    let mut reviewed = case.attempt(&switched, universe, &setup).await?;
    let mut lowered = switched.lowered;
    if reviewed.attempt.verdict == Verdict::Undecided
        && !case.lab.has_flops()
        && switched.has_own_memory
    {
        setup = as_sequence(design, &setup);
        let (switched, universe) = case.proved(Memory::Kept)?;
        reviewed = case.attempt(&switched, universe, &setup).await?;
        lowered = switched.lowered;
        reviewed
            .attempt
            .remarks
            .push(("The fault makes a latch, so the rows must be applied in order.".into(), None));
    }
    Ok(reviewed.attempt.switched_explanation(design, reviewed.universe.netlist(), lowered, request))
}

struct Case<'a> {
    lab: Lab<'a>,
    fault: RtlFault,
    control: &'a Control,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    /// The position of a column that `--set` holds.
    Held(usize),
    Statement(Span),
}

impl Case<'_> {
    fn proved(&self, memory: Memory) -> Result<(Switched, FaultUniverse), Diagnostic> {
        self.lab.proved(std::slice::from_ref(&self.fault), memory, Watch::Activation)
    }

    fn remark(&self, text: impl Into<String>) -> (String, Option<Span>) {
        (text.into(), Some(self.fault.span))
    }

    async fn attempt(
        &self,
        switched: &Switched,
        universe: FaultUniverse,
        setup: &Setup,
    ) -> Result<Reviewed, Failure> {
        let attempt = match setup.is_sequential(&switched.netlist) {
            true => self.sequence(&universe, setup).await?,
            false => self.row(switched, setup)?,
        };
        let mut reviewed = review(attempt, universe, setup, self.control).await?;
        if reviewed.attempt.verdict == Verdict::Untestable && reviewed.obstacle.is_none() {
            let reasons = self.reasons(switched, &reviewed.attempt.formula, setup).await?;
            reviewed.attempt.remarks.splice(..1, reasons);
        }
        Ok(reviewed)
    }

    fn row(&self, switched: &Switched, setup: &Setup) -> Result<Attempt, Diagnostic> {
        let netlist = &*switched.netlist;
        let access = &setup.access(netlist)?;
        let question = Question {
            netlist,
            access,
            fault: switched.faults[0],
            activated: switched.activations[0],
        };
        let decision = question.decide(setup.rtl.strategy, setup.seed, Proofs::Checked);
        let mut remarks = vec![self.remark(match decision.outcome {
            Outcome::Test(_) => format!(
                "The test is a row in which {}, and the difference reaches an observed output.",
                activating(&self.fault)
            ),
            _ => "The solver reached its work limit.".to_owned(),
        })];
        if decision.is_only_test() {
            remarks.push(("There is no other test.".into(), None));
        }
        let Decision { outcome, formula, model, stages, .. } = decision;
        let stimuli = Vectors::from_rows(netlist.source_count(), outcome.test());
        Ok(Attempt {
            name: self.fault.name.clone(),
            verdict: outcome.verdict(),
            stimuli,
            remarks,
            formula,
            model,
            stages,
        })
    }

    async fn sequence(&self, universe: &FaultUniverse, setup: &Setup) -> Result<Attempt, Failure> {
        let mut attempt = stuck_lines::unrolling::attempt(universe, setup, self.control).await?;
        attempt.remarks[0].1 = Some(self.fault.span);
        if attempt.verdict == Verdict::Detected {
            let (cycle, how) = (attempt.stimuli.len(), activating(&self.fault));
            attempt.remarks[0].0 = format!(
                "The sequence has a cycle in which {how}, and the difference reaches an observed \
                 output in cycle {cycle}."
            );
        }
        Ok(attempt)
    }

    async fn reasons(
        &self,
        switched: &Switched,
        formula: &Formula,
        setup: &Setup,
    ) -> Result<Remarks, Diagnostic> {
        let (netlist, how) = (&*switched.netlist, activating(&self.fault));
        let step = if setup.is_sequential(netlist) {
            "cycle, after any allowed sequence,"
        } else {
            "allowed row"
        };
        let (reason, causes) = match activation(
            self.lab.design,
            netlist,
            switched.activations[0],
            setup,
            self.control,
        )
        .await?
        {
            Activation::Never(formula, netlist) => (
                format!(
                    "The fault cannot be activated: there is no {step} in which {how}. The design \
                     needs more controllability."
                ),
                self.causes(&formula, &netlist, setup, "Prevents")?,
            ),
            Activation::Possible => (
                "The fault cannot be observed: it can be activated, but the difference never \
                 reaches an observed output. The design needs more observability."
                    .to_owned(),
                self.causes(formula, netlist, setup, "Hides")?,
            ),
            Activation::Undecided => (
                "The fault cannot be observed. Whether it can be activated is not known."
                    .to_owned(),
                self.causes(formula, netlist, setup, "Hides")?,
            ),
        };
        Ok([vec![self.remark(reason)], causes].concat())
    }

    /// The held inputs and the statements of an unsatisfiable core.
    fn causes(
        &self,
        formula: &Formula,
        netlist: &Netlist,
        setup: &Setup,
        verb: &str,
    ) -> Result<Remarks, Diagnostic> {
        let (columns, fixed) =
            (values::stimulus_columns(netlist, setup.scan), setup.access(netlist)?.fixed);
        // A gate that no statement made, such as the inverter of an input, has the entity as its
        // origin.
        let is_statement = |span: &Span| {
            ![self.fault.span, self.lab.catalog.design.instances[0].entity_span].contains(span)
        };
        let cause_of = |Group { role, node, .. }| match role {
            Role::Constraint => columns
                .iter()
                .position(|it| node.is_some_and(|node| it.bits.contains(&node.index())))
                .map(Cause::Held),
            Role::Good | Role::Faulty => {
                netlist.origin(node?).filter(is_statement).map(Cause::Statement)
            }
            _ => None,
        };
        let causes = blame::causes(formula, cause_of);
        let mut remarks: Remarks = (causes.iter().take(MOST_BLAMED))
            .map(|cause| match *cause {
                Cause::Held(column) => {
                    let (column, bits) = (&columns[column], &fixed[columns[column].bits.clone()]);
                    let value = values::decimal(bits, column.signed)
                        .unwrap_or_else(|| Logic::text(bits.iter().copied()));
                    (format!("{verb} it: {} is held at {value}.", column.name), None)
                }
                Cause::Statement(span) => {
                    let (quote, span) = self.lab.design.files().quote(span);
                    (format!("{verb} it: `{quote}`"), Some(span))
                }
            })
            .collect();
        if causes.len() > MOST_BLAMED {
            remarks
                .push((format!("{} more statements take part.", causes.len() - MOST_BLAMED), None));
        }
        Ok(remarks)
    }
}
