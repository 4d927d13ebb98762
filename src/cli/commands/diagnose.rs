//! `faultlab diagnose`: the faults that would explain a device's responses.

use crate::common::Common;
use crate::failure::{Answer, Outcome};
use crate::options::SetupArgs;
use crate::report;
use crate::session::Session;
use faultlab::api::{self, Candidate, Diagnosis};
use std::path::PathBuf;

/// Rank the faults that would explain a failing device's responses
#[derive(clap::Args)]
#[command(after_help = "Example:\n  faultlab diagnose examples/adder.bench --responses \
                        examples/adder_failing.pat\n\nThe exit status is 1 if rows fail and no \
                        single fault explains them exactly.")]
pub struct Diagnose {
    /// A pattern table with the outputs that were observed; X where nothing was
    #[arg(long, value_name = "FILE")]
    responses: PathBuf,
    /// How many candidates to list; exact matches are all listed
    #[arg(long, value_name = "N", default_value_t = api::Diagnose::default().most)]
    most: usize,
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    common: Common,
}

impl Diagnose {
    pub fn run(&self) -> Outcome {
        let mut session = Session::open(&self.common)?;
        let mut request = api::Diagnose::default();
        request.setup = self.setup.setup(&mut session)?;
        (request.observed, request.most) = (Some(session.read(&self.responses)?), self.most);
        let setup = request.setup.clone();
        let diagnosis = session.run(request)?;
        let names = diagnosis.candidates.iter().map(|candidate| candidate.fault.clone()).collect();
        let descriptions = report::describe(&session, &setup, names)?.descriptions;
        let mut json = serde_json::json!(diagnosis);
        for (index, description) in descriptions.iter().enumerate() {
            json["candidates"][index]["description"] = description.as_str().into();
        }
        session.warn(&diagnosis.warnings);
        let is_explained =
            diagnosis.failing_rows == 0 || diagnosis.candidates.iter().any(Candidate::is_exact);
        let answer = if is_explained { Answer::Yes } else { Answer::No };
        session.finish(answer, json, &describe(&diagnosis, &descriptions))
    }
}

fn describe(
    Diagnosis { rows, failing_rows, failing_bits, candidates, .. }: &Diagnosis,
    descriptions: &[String],
) -> String {
    let width =
        candidates.iter().map(|candidate| candidate.fault.chars().count()).max().unwrap_or(0);
    let line = |(candidate, description): (&Candidate, &String)| {
        let Candidate { fault, explained, unexplained, mispredicted, .. } = candidate;
        match candidate.is_exact() {
            true => format!("{fault:width$}  exact  ({description})\n"),
            false => {
                format!(
                    "{fault:width$}  explains {explained}, leaves {unexplained}, would also fail \
                     {mispredicted}  ({description})\n"
                )
            }
        }
    };
    let headline = format!("{failing_rows} of {rows} rows fail, in {failing_bits} bits\n");
    std::iter::once(headline).chain(candidates.iter().zip(descriptions).map(line)).collect()
}
