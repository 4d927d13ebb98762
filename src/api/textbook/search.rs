//! PODEM or the D-algorithm on one fault, step by step.

use crate::api::attempt::Attempt;
use crate::api::problem::Failure;
use crate::api::stuck_lines::{self, Reviewed};
use crate::api::{Design, Explain, Explanation, Setup, Verdict, models};
use crate::atpg::scan::single;
use crate::control::Control;
use crate::fault::stuck_at::Lines;
use crate::netlist::Vectors;
use crate::random::Random;
use crate::textbook::{self, Algorithm, Decision, Ending, Guidance, Plan, SearchStep};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Searches for a test of one stuck-at fault, under full scan.
#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct TraceSearch {
    pub setup: Setup,
    pub fault: String,
    pub algorithm: Algorithm,
    pub guidance: Guidance,
    /// After so many backtracks the fault is undecided.
    pub most_backtracks: usize,
    /// The user's own decisions, each from the `offers` of the run before. With these the search
    /// decides nothing itself, and stops where they end.
    pub choices: Option<Vec<String>>,
}

impl Default for TraceSearch {
    fn default() -> Self {
        Self {
            setup: Setup::default(),
            fault: String::new(),
            algorithm: Algorithm::default(),
            guidance: Guidance::default(),
            most_backtracks: 10_000,
            choices: None,
        }
    }
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct SearchTrace {
    /// The verdict, and the test with its free inputs filled.
    pub explanation: Explanation,
    /// The net that the fault is on.
    pub net: String,
    pub steps: Vec<SearchStep>,
    pub tree: Vec<Decision>,
    /// Says so if `steps` and `tree` do not show the whole search.
    pub cut: Option<String>,
    pub decisions: usize,
    pub backtracks: usize,
    /// The decisions that the user may make next, the algorithm's own first.
    pub offers: Vec<String>,
    /// How many of the `choices` were made. One that is not on offer ends them.
    pub choices_used: usize,
    pub sat: SatEffort,
}

/// What the SAT solver needs for the same fault.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct SatEffort {
    pub verdict: Verdict,
    pub variables: usize,
    pub clauses: usize,
    /// One for each conflict, and for each value that is forced. None if they are very many.
    pub derived_clauses: Option<usize>,
}

pub async fn trace(
    design: &Design,
    request: TraceSearch,
    control: &Control,
) -> Result<SearchTrace, Failure> {
    let TraceSearch { setup, fault, algorithm, guidance, most_backtracks, choices } = request;
    super::require_one_row(design, &setup, "a textbook search")?;
    let universe = models::stuck_at::universe(design, &setup, Some(&fault))?;
    let (netlist, target) = (design.netlist(), universe.faults[0]);
    let (lines, access) = (Lines::new(netlist), setup.access(netlist)?);
    let plan = Plan { algorithm, guidance, most_backtracks, choices: choices.as_deref() };
    let (ending, search) = textbook::search(&lines, target, &access, &plan, control).await;

    let by_sat = stuck_lines::attempt(universe.clone(), &setup, control).await?.attempt;
    let sat = SatEffort {
        verdict: by_sat.verdict,
        variables: by_sat.formula.labels().len(),
        clauses: by_sat.formula.clause_count(),
        derived_clauses: textbook::derived_clauses(&by_sat.formula),
    };
    let test = match &ending {
        Ending::Test(cube) => Some(single::filled(cube, &mut Random::new(setup.seed))),
        _ => None,
    };
    let test = test.filter(|row| single::detects(netlist, target.into(), &access, row));
    let (verdict, remark) = match &ending {
        Ending::Test(_) if test.is_some() => (Verdict::Detected, "Simulation confirms the test."),
        Ending::Test(_) => (Verdict::Undecided, "Simulation does not confirm the test."),
        // Five values cannot hold a net that is known in only one of the two circuits.
        Ending::Exhausted if netlist.has_unknowns() && sat.verdict != Verdict::Untestable => (
            Verdict::Undecided,
            "Every decision has failed, but that proves nothing where a net can be undefined.",
        ),
        Ending::Exhausted => (Verdict::Untestable, "Every decision has failed."),
        Ending::Aborted => (Verdict::Undecided, "The search gave up before it had an answer."),
        Ending::Asking(_) => (Verdict::Undecided, "The search waits for the next decision."),
    };
    let attempt = Attempt {
        verdict,
        stimuli: Vectors::from_rows(netlist.source_count(), test),
        remarks: vec![(remark.to_owned(), netlist.origin(universe.site()))],
        ..by_sat
    };
    let net = netlist.node_name(universe.site()).to_owned();
    let Reviewed { attempt, universe, .. } =
        stuck_lines::review(attempt, universe, &setup, control).await?;
    let explain = Explain { setup, fault, ..Explain::default() };
    Ok(SearchTrace {
        explanation: attempt.explanation(design, universe.netlist(), &explain),
        net,
        cut: super::cut_message(search.trace.is_cut, search.trace.steps.len()),
        steps: search.trace.steps,
        tree: search.trace.tree,
        decisions: search.decisions,
        backtracks: search.backtracks,
        offers: if let Ending::Asking(offers) = ending { offers } else { Vec::new() },
        choices_used: search.choices_used,
        sat,
    })
}
