//! `faultlab faults`: the names of the faults.

use crate::common::Common;
use crate::failure::{Answer, Outcome};
use crate::options::SetupArgs;
use crate::session::Session;
use faultlab::api::{DescribeFaults, FaultDescriptions, ListFaults};
use serde_json::json;
use std::path::PathBuf;

/// List the faults, one name a line
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  faultlab faults c432.bench -o c432.flt\n  faultlab faults \
                        alu.vhd --model rtl-bit\n  faultlab faults counter.vhd --describe")]
pub struct Faults {
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "F")]
    output: Option<PathBuf>,
    /// Say what each fault is in the source's terms, under its instance and statement
    #[arg(long)]
    describe: bool,
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    common: Common,
}

impl Faults {
    pub fn run(&self) -> Outcome {
        let mut session = Session::open(&self.common)?;
        let setup = self.setup.setup(&mut session)?;
        let (mut json, mut text);
        if self.describe {
            let mut request = DescribeFaults::default();
            request.setup = setup;
            let described = session.run(request)?;
            (json, text) = (json!(described), outline(&described));
        } else {
            let mut request = ListFaults::default();
            request.setup = setup;
            let names = session.run(request)?.names;
            text = names.iter().flat_map(|name| [name, "\n"]).collect();
            json = json!({"names": names});
        }
        json["faults"] = json!({"total": json["names"].as_array().map_or(0, Vec::len)});
        if let Some(path) = &self.output {
            session.write(path, std::mem::take(&mut text));
        }
        session.finish(Answer::Yes, json, &text)
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn outline(described: &FaultDescriptions) -> String {
    const WIDEST_COLUMN: usize = 32;
    let FaultDescriptions { names, descriptions, equivalent_counts, groups, .. } = described;
    let widths = names.iter().map(|name| name.chars().count());
    let (width, mut text) = (widths.max().unwrap_or(0).min(WIDEST_COLUMN), String::new());
    for groups in groups.chunk_by(|a, b| a.instance == b.instance) {
        let (first, total) = (&groups[0], groups.iter().map(|group| group.faults.len()).sum());
        let instance = if first.instance.is_empty() { "Top level" } else { &first.instance };
        let entity =
            if first.entity.is_empty() { String::new() } else { format!(" ({})", first.entity) };
        text += &format!("{instance}{entity}: {}\n", counted(total, "fault"));
        for group in groups {
            let line =
                if group.line == 0 { String::new() } else { format!("line {}: ", group.line) };
            text +=
                &format!("  {line}{}  ({})\n", group.title, counted(group.faults.len(), "fault"));
            for fault in group.faults.iter().map(|&fault| fault as usize) {
                text += &format!("    {:width$}  {}", names[fault], descriptions[fault]);
                if let count @ 1.. = equivalent_counts[fault] as usize {
                    text += &format!("; also stands for {}", counted(count, "equivalent fault"));
                }
                text += "\n";
            }
        }
    }
    text
}
