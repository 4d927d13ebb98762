//! `faultlab timing`: a delay test, played in time.

use crate::common::Common;
use crate::failure::{Answer, Outcome};
use crate::options::SetupArgs;
use crate::session::Session;
use faultlab::api::{TimeTest, TimedWave, Timing};
use serde_json::json;

const MOST_SHOWN_CHANGES: usize = 6;

/// Play a delay fault's test in time, with and without the defect
#[derive(clap::Args)]
#[command(after_help = "Example:\n  faultlab timing c17.bench --model path --fault \
                        '3->11->16->22 /rise' --slow 16")]
pub struct TimingCommand {
    /// The fault, as `faultlab faults` names it
    #[arg(long, value_name = "NAME")]
    fault: String,
    /// For a path, the net whose gate is slow [default: the middle one]
    #[arg(long, value_name = "NET")]
    slow: Option<String>,
    /// How much too slow it is [default: enough to miss the clock]
    #[arg(long, value_name = "DELAY")]
    extra: Option<f64>,
    /// When the output is sampled [default: a tenth more than the longest path's delay]
    #[arg(long, value_name = "TIME")]
    clock: Option<f64>,
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    common: Common,
}

impl TimingCommand {
    pub fn run(&self) -> Outcome {
        let mut session = Session::open(&self.common)?;
        let mut request = TimeTest::default();
        (request.setup, request.fault) = (self.setup.setup(&mut session)?, self.fault.clone());
        (request.slow, request.extra, request.clock) = (self.slow.clone(), self.extra, self.clock);
        let timing = session.run(request)?;
        session.finish(Answer::Yes, json!(timing), &text(&timing))
    }
}

fn text(
    Timing { fault, kind, slow, extra, clock, path, output, expected, sampled, .. }: &Timing,
) -> String {
    let end = Some(output).filter(|output| {
        path.last()
            .is_none_or(|last| last.name != output.name || last.slow.times != output.slow.times)
    });
    let nets = path
        .iter()
        .chain(end)
        .map(|net| [net.name.clone(), changes(&net.good), changes(&net.slow)]);
    let rows: Vec<_> =
        std::iter::once(["Net", "Good", "Slow"].map(String::from)).chain(nets).collect();
    let [name_width, good_width] =
        [0, 1].map(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let kind = if kind.is_empty() { String::new() } else { format!(" ({kind} test)") };
    let mut text = format!("{fault}{kind}: {slow} takes {extra} too long\n");
    text.extend(
        rows.iter()
            .map(|[name, good, slow]| format!("{name:name_width$}  {good:good_width$}  {slow}\n")),
    );
    let outcome = if sampled == expected {
        "as it should be".into()
    } else {
        format!("and should be {expected}")
    };
    text + &format!("At the clock, at time {clock}, {} is {sampled}, {outcome}.\n", output.name)
}

/// `0, 1 at 2.5`, with the middle of a long wave left out.
fn changes(TimedWave { values, times, .. }: &TimedWave) -> String {
    let mut changes: Vec<_> = values
        .chars()
        .skip(1)
        .zip(times)
        .map(|(value, time)| format!(", {value} at {time}"))
        .collect();
    if changes.len() > MOST_SHOWN_CHANGES {
        changes.splice(MOST_SHOWN_CHANGES - 2..changes.len() - 1, [", ...".to_owned()]);
    }
    values[..1].to_owned() + &changes.concat()
}
