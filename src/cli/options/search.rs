//! A textbook search in place of SAT, and how its trace is printed.

use crate::common::one_of;
use faultlab::api::{Algorithm, Guidance, SearchTrace, Setup, TraceSearch};
use serde_json::{Value, json};

#[derive(clap::Args)]
#[group(id = "search-options")]
#[command(next_help_heading = "Textbook searches")]
pub struct SearchArgs {
    /// Decide the --fault by PODEM or the D-algorithm, and print each step
    #[arg(long, requires = "fault", value_parser = one_of::<Algorithm>(&["podem", "d"]))]
    algorithm: Option<Algorithm>,
    /// How it chooses among gates and inputs [default: scoap]
    #[arg(long, requires = "algorithm", value_parser = one_of::<Guidance>(&["first", "scoap"]))]
    guidance: Option<Guidance>,
    /// Give up after N backtracks [default: 10000]
    #[arg(long, value_name = "N", requires = "algorithm")]
    backtracks: Option<usize>,
}

impl SearchArgs {
    pub fn request(&self, setup: &Setup, fault: &str) -> Option<TraceSearch> {
        let mut request = TraceSearch::default();
        (request.setup, request.fault) = (setup.clone(), fault.to_owned());
        (request.algorithm, request.guidance) =
            (self.algorithm?, self.guidance.unwrap_or_default());
        request.most_backtracks = self.backtracks.unwrap_or(request.most_backtracks);
        Some(request)
    }
}

/// Adds the trace to `json`, and gives it as text.
pub fn tell(trace: &SearchTrace, json: &mut Value) -> String {
    let SearchTrace { steps, tree, cut, decisions, backtracks, sat, .. } = trace;
    (json["steps"], json["tree"], json["cut"]) = (json!(steps), json!(tree), json!(cut));
    (json["decisions"], json["backtracks"]) = (json!(decisions), json!(backtracks));
    json["sat"] = json!(sat);
    let (mut text, mut frontiers) = (String::new(), [&[][..]; 2]);
    for (step, number) in steps.iter().zip(1..) {
        let kind = json!(step.kind);
        text += &format!("{number:4} {:12} {}\n", kind.as_str().unwrap_or_default(), step.text);
        let now = [&step.d_frontier[..], &step.j_frontier[..]];
        for ((letter, now), before) in ["D", "J"].into_iter().zip(now).zip(frontiers) {
            if now != before {
                text += &format!("{:17} {letter}-frontier: {{{}}}\n", "", now.join(", "));
            }
        }
        frontiers = now;
    }
    text.extend(cut.iter().map(|message| format!("{message}\n")));
    let derived = sat.derived_clauses.map_or_else(|| "very many".to_owned(), |it| it.to_string());
    text + &format!(
        "Decisions: {decisions}. Backtracks: {backtracks}.\nSAT takes {} variables and {} clauses, \
         and derives {derived} more.\n",
        sat.variables, sat.clauses
    )
}
