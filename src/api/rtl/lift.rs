//! A complete gate-level test of one operator, lifted into the design.
//!
//! Each stuck-at fault of the operator's own gates gives a wrong result for the first pattern that
//! detects it. Those operands and that result are a functional fault, and the design's test is
//! generated for all of them.

use crate::api::models::rtl::{Activation, Lab, activation, memory_under};
use crate::api::problem::Failure;
use crate::api::{Assignment, Design, Generate, Location, Setup, TestReport, rows};
use crate::atpg::scan;
use crate::control::{Control, Progress};
use crate::fault::rtl::functional::SIDES;
use crate::fault::rtl::{RtlFault, Site, Watch, contains, operator};
use crate::fault::stuck_at::Lines;
use crate::netlist::{Logic, Netlist, Scan};
use crate::rtl::Expr;
use crate::rtl::fault::token_of;
use crate::rtl::value_text;
use crate::sat::miter::Access;
use crate::sim::plain;
use crate::source::Diagnostic;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use tsify::Tsify;

/// The operators that can be lifted.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct ListOperators {}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Operators {
    pub operators: Vec<OperatorName>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct OperatorName {
    /// As in `line 19: +`.
    pub name: String,
    pub expression: String,
    pub location: Option<Location>,
}

/// Tests one operator inside the design with the patterns of its own complete test. The setup's
/// model plays no part.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct Lift {
    pub setup: Setup,
    pub operator: String,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct LiftedTest {
    pub operator: String,
    /// The collapsed stuck-at faults that the operator's own test detects.
    pub gate_faults: usize,
    /// Those of them whose wrong result the design's test shows.
    pub gate_faults_observed: usize,
    pub patterns: Vec<LiftedPattern>,
    /// The design's test for the functional faults.
    pub report: TestReport,
}

/// How far one pattern of the operator gets inside the design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reach {
    /// It can be applied, and all its wrong results observed.
    Observed,
    PartlyObserved,
    /// It can be applied, but no test shows any of its wrong results.
    Applied,
    NotApplicable,
    Undecided,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct LiftedPattern {
    pub operands: Vec<Assignment>,
    /// The right result.
    pub result: String,
    pub reach: Reach,
    /// Its wrong results, by their positions in the report's list.
    pub faults: Vec<usize>,
    /// How many of them the design's test detects.
    pub observed: usize,
}

pub async fn list(design: &Design, _: ListOperators, _: &Control) -> Result<Operators, Failure> {
    let lab = Lab::new(design)?;
    let spans: BTreeMap<_, _> =
        lab.catalog.expressions().filter_map(|it| Some((token_of(it)?, it.span))).collect();
    let named = |site: &Site| OperatorName {
        name: site.name(),
        expression: design.files().quote(spans[&site.span]).0,
        location: design.locate(site.span),
    };
    Ok(Operators { operators: lab.catalog.operators.iter().map(named).collect() })
}

/// How the faults of an operator are named: after its assignment, if it is all of that and its
/// operands are names.
struct Naming {
    /// What stands before the wrong result.
    start: String,
    operands: Vec<String>,
}

impl Lab<'_> {
    fn naming(&self, site: &Site, operation: &Expr) -> Naming {
        let variable = || {
            SIDES
                .into_iter()
                .zip(operation.operands())
                .filter(|side| side.1.constant_bits().is_none())
        };
        let by_assignment = || {
            let assignment =
                self.catalog.assignments.iter().find(|it| contains(it.span, site.span))?;
            let (_, target, value) = self.catalog.copies(assignment.span).next()?;
            let is_all = value.kind == operation.kind
                && target.of_type.bounds().is_none()
                && target.of_type.is_signed() == operation.signed;
            let reads = self.catalog.operands_of(assignment);
            let name = |(_, operand): (_, &Expr)| {
                let is_alike = self
                    .catalog
                    .type_of(operand)
                    .is_none_or(|it| it.is_signed() == operand.signed && it.bounds().is_none());
                reads
                    .iter()
                    .find(|read| is_all && is_alike && read.1 == operand)
                    .map(|read| read.0.clone())
            };
            Some(Naming {
                start: format!("{}=", assignment.name()),
                operands: variable().map(name).collect::<Option<_>>()?,
            })
        };
        by_assignment().unwrap_or_else(|| Naming {
            start: format!("{} gives ", site.name()),
            operands: variable().map(|side| side.0.to_owned()).collect(),
        })
    }
}

/// A pattern of the operator, and each wrong result with the number of gate faults that give it.
struct Pattern {
    row: Vec<Logic>,
    wrong: BTreeMap<String, usize>,
}

fn result_of(gates: &Netlist, row: &[Logic], fault: Option<crate::fault::Fault>) -> String {
    let bits = plain::observe(gates, &plain::settle(gates, row, fault), Scan::Full, fault);
    value_text(None, &bits, gates.output_ports()[0].signed)
}

async fn own_test(gates: &Netlist, request: &Generate, control: &Control) -> Vec<Pattern> {
    let faults = Lines::new(gates).collapsed();
    let targets: Vec<_> = faults.iter().map(|&fault| fault.into()).collect();
    let test =
        scan::generate(gates, &targets, &Access::full(gates), request.settings(), control).await;
    let mut patterns: Vec<Pattern> =
        test.stimuli.rows().map(|row| Pattern { row, wrong: BTreeMap::new() }).collect();
    for (index, (&fault, first)) in faults.iter().zip(test.first_rows).enumerate() {
        if index % 64 == 0
            && control
                .checkpoint(Progress::new("Finding wrong results", index, faults.len()))
                .await
                .stops()
        {
            break;
        }
        if let Some(Pattern { row, wrong }) = first.map(|first| &mut patterns[first as usize]) {
            *wrong.entry(result_of(gates, row, Some(fault))).or_default() += 1;
        }
    }
    patterns.retain(|pattern| !pattern.wrong.is_empty());
    patterns
}

pub async fn lift(
    design: &Design,
    Lift { setup, operator }: Lift,
    control: &Control,
) -> Result<LiftedTest, Failure> {
    let lab = Lab::new(design)?;
    let (site, operation) = lab.catalog.operator(&operator)?;
    let gates =
        operator::netlist(operation).filter(|gates| !gates.has_unknowns()).ok_or_else(|| {
            Diagnostic::error(
                "bad-fault",
                format!("`{}` has an operand that is not all 0 and 1", site.name()),
            )
            .at(site.span)
        })?;
    let (request, naming) =
        (Generate { setup, ..Generate::default() }, lab.naming(site, operation));
    let (mut patterns, mut faults, mut weights) = (Vec::new(), Vec::new(), Vec::new());
    for Pattern { row, wrong } in own_test(&gates, &request, control).await {
        let values = gates
            .input_ports()
            .iter()
            .map(|port| value_text(None, &row[port.bits.clone()], port.signed));
        let operands: Vec<Assignment> = naming
            .operands
            .iter()
            .zip(values)
            .map(|(name, value)| Assignment::new(name, value))
            .collect();
        let when: Vec<String> =
            operands.iter().map(|it| format!("{}={}", it.name, it.value)).collect();
        let first = faults.len();
        for (result, count) in wrong {
            faults.extend(
                lab.catalog
                    .functional(&format!("{}{result} when {}", naming.start, when.join(",")))
                    .transpose()?,
            );
            weights.push(count);
        }
        let (result, faults) = (result_of(&gates, &row, None), (first..faults.len()).collect());
        patterns.push(LiftedPattern {
            operands,
            result,
            reach: Reach::Undecided,
            faults,
            observed: 0,
        });
    }
    let findings = lab.generate(&faults, &request, control).await?;
    for pattern in &mut patterns {
        pattern.observed =
            pattern.faults.iter().filter(|&&fault| findings.first_rows[fault].is_some()).count();
        pattern.reach = match pattern.observed {
            0 => unobserved(&lab, &faults[pattern.faults[0]], &request.setup, control).await?,
            count if count == pattern.faults.len() => Reach::Observed,
            _ => Reach::PartlyObserved,
        };
    }
    let observed = weights
        .iter()
        .zip(&findings.first_rows)
        .filter_map(|(count, first)| first.map(|_| count))
        .sum();
    let table = rows::table(design, &request.setup, &findings.stimuli);
    Ok(LiftedTest {
        operator: site.name(),
        gate_faults: weights.iter().sum(),
        gate_faults_observed: observed,
        patterns,
        report: findings.report(design, 1, table, control),
    })
}

async fn unobserved(
    lab: &Lab<'_>,
    fault: &RtlFault,
    setup: &Setup,
    control: &Control,
) -> Result<Reach, Diagnostic> {
    if control.is_stopped() {
        return Ok(Reach::Undecided);
    }
    let (switched, universe) =
        lab.proved(std::slice::from_ref(fault), memory_under(setup), Watch::Activation)?;
    if universe.doubt.covers(0) {
        return Ok(Reach::Undecided);
    }
    Ok(
        match activation(lab.design, &switched.netlist, switched.activations[0], setup, control)
            .await?
        {
            Activation::Possible => Reach::Applied,
            Activation::Never(..) => Reach::NotApplicable,
            Activation::Undecided => Reach::Undecided,
        },
    )
}
