//! `faultlab dictionary`: the fault table of a test, and rows that tell two faults apart.

use crate::columns;
use crate::common::Common;
use crate::failure::{Answer, Outcome};
use crate::options::SetupArgs;
use crate::session::Session;
use faultlab::api::{BuildDictionary, DictionaryEntry, FaultDictionary, Setup, TellApart, Verdict};
use serde_json::json;
use std::path::PathBuf;

/// Show which rows detect each fault, and which faults a test cannot tell apart
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  faultlab dictionary c17.bench --patterns c17.pat\n  faultlab \
                        dictionary c17.bench --tell-apart '1 /1' '10 /1'"
)]
pub struct Dictionary {
    /// The test, as a pattern table
    #[arg(long, value_name = "F", required_unless_present = "tell_apart")]
    patterns: Option<PathBuf>,
    /// Name the failing outputs in each row
    #[arg(long, requires = "patterns")]
    full: bool,
    /// Generate a test on which these two faults differ; exit 1 if there is none
    #[arg(long, value_name = "FAULT", num_args = 2, action = clap::ArgAction::Set, conflicts_with = "patterns")]
    tell_apart: Vec<String>,
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    common: Common,
}

impl Dictionary {
    pub fn run(&self) -> Outcome {
        let mut session = Session::open(&self.common)?;
        let setup = self.setup.setup(&mut session)?;
        if let Ok(faults) = self.tell_apart.clone().try_into() {
            return tell_apart(session, setup, faults);
        }
        let mut request = BuildDictionary::default();
        request.setup = setup;
        request.patterns = self.patterns.as_deref().map(|path| session.read(path)).transpose()?;
        let dictionary = session.run(request)?;
        session.warn(&dictionary.warnings);
        match self.common.json {
            true => session.finish(Answer::Yes, json!(dictionary), ""),
            false => session.finish(Answer::Yes, json!({}), &text(&dictionary, self.full)),
        }
    }
}

fn tell_apart(session: Session, setup: Setup, faults: [String; 2]) -> Outcome {
    let mut request = TellApart::default();
    (request.setup, request.faults) = (setup, faults);
    let found = session.run(request)?;
    let (answer, verdict, table) = match found.verdict {
        Verdict::Detected => (Answer::Yes, "different", &*found.table),
        Verdict::Untestable => (Answer::No, "equal", ""),
        Verdict::Undecided => (Answer::No, "undecided", ""),
    };
    let remarks: String = found.remarks.iter().map(|it| format!("# {}\n", it.message)).collect();
    let json = json!({"verdict": verdict, "table": table, "remarks": found.remarks});
    session.finish(answer, json, &format!("{table}{remarks}"))
}

fn text(dictionary: &FaultDictionary, is_full: bool) -> String {
    let row = |entry: &DictionaryEntry| {
        let mut failing = vec![Vec::new(); dictionary.rows];
        for (&row, &output) in entry.rows.iter().zip(&entry.outputs) {
            failing[row as usize - 1].push(&*dictionary.outputs[output as usize]);
        }
        let cell = |outputs: Vec<&str>| match is_full {
            _ if outputs.is_empty() => ".".to_owned(),
            true => outputs.join(","),
            false => "x".to_owned(),
        };
        std::iter::once(entry.fault.clone()).chain(failing.into_iter().map(cell)).collect()
    };
    let numbers: Vec<String> = (1..=dictionary.rows).map(|row| row.to_string()).collect();
    let titles: Vec<&str> = ["Fault"].into_iter().chain(numbers.iter().map(|it| &**it)).collect();
    let essential: Vec<String> = dictionary.essential_rows.iter().map(u32::to_string).collect();
    let mut text = columns::aligned(&titles, dictionary.entries.iter().map(row));
    let essential = if essential.is_empty() { "none".to_owned() } else { essential.join(", ") };
    text += &format!("\nEssential rows: {essential}\n");
    text +=
        &format!("Groups that fail alike in every bit: {}\n", dictionary.indistinguishable.len());
    for group in &dictionary.indistinguishable {
        let names: Vec<&str> = group.iter().map(|&it| &*dictionary.entries[it].fault).collect();
        text += &format!("  {}\n", names.join(", "));
    }
    text
}
