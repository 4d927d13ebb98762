//! `faultlab measures`: SCOAP and COP.

use crate::columns;
use crate::common::{Common, init, one_of, scan};
use crate::failure::{Answer, Outcome};
use crate::session::Session;
use faultlab::api::{HardFault, Init, Measure, Measures, NetMeasures, Ranking, Scan};
use serde_json::{Map, Value, json};

/// Estimate how hard each net is to set and to see: SCOAP and COP
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  faultlab measures c17.bench\n  faultlab measures c17.bench \
                        --net 16")]
pub struct MeasuresCommand {
    /// Show how the numbers of this net are worked out
    #[arg(long, value_name = "NAME")]
    net: Option<String>,
    /// How many of the hardest faults to list, with their measured detection probability
    #[arg(long, value_name = "N", default_value_t = Measure::default().hardest)]
    hardest: usize,
    /// The measure by which they are the hardest
    #[arg(long, default_value = "scoap", value_parser = one_of::<Ranking>(&["scoap", "cop"]))]
    ranking: Ranking,
    /// Whether CC0, CC1 and CO count the flip-flops as inputs and outputs
    #[arg(long, default_value = "full", value_parser = scan())]
    scan: Scan,
    /// The first state without scan [default: declared for VHDL, unknown for netlists]
    #[arg(long, value_parser = init())]
    init: Option<Init>,
    /// Count only this output as seen; may be repeated
    #[arg(long, value_name = "PORT")]
    observe: Vec<String>,
    #[command(flatten)]
    common: Common,
}

impl MeasuresCommand {
    pub fn run(&self) -> Outcome {
        let session = Session::open(&self.common)?;
        let mut request = Measure::default();
        request.setup = self.common.setup();
        (request.setup.scan, request.setup.init) = (self.scan, self.init);
        (request.setup.observe, request.net) = (self.observe.clone(), self.net.clone());
        request.hardest = if self.net.is_some() { 0 } else { self.hardest };
        request.ranking = self.ranking;
        let measures = session.run(request)?;
        let has_flops = !session.design.summary().flip_flops.is_empty();
        let mut json = json!(measures);
        let by_name = |net: &NetMeasures| (net.name.clone(), json!(net));
        json["nets"] = measures.nets.iter().map(by_name).collect::<Map<String, Value>>().into();
        session.finish(Answer::Yes, json, &text(&measures, has_flops))
    }
}

fn cost(cost: Option<u64>) -> String {
    cost.map_or_else(|| "inf".to_owned(), |cost| cost.to_string())
}

fn probability(share: f64) -> String {
    if share > 0.0 && share < 0.001 { format!("{share:.2e}") } else { format!("{share:.4}") }
}

fn text(measures: &Measures, has_flops: bool) -> String {
    let shown = if has_flops { 6 } else { 3 };
    let titles = ["CC0", "CC1", "CO", "SC0", "SC1", "SO"];
    let row = |net: &NetMeasures| {
        let costs = [net.cc0, net.cc1, net.co, net.sc0, net.sc1, net.so].map(cost);
        let cop = [net.p1, net.observability].map(probability);
        [std::slice::from_ref(&net.name), &costs[..shown], &cop].concat()
    };
    let titles = [&["Net"], &titles[..shown], &["P1", "O"]].concat();
    let mut text = columns::aligned(&titles, measures.nets.iter().map(row));
    for derivation in &measures.derivations {
        text += &format!("\n{}\n  {}\n", derivation.equation, derivation.reason);
    }
    if !measures.hardest.is_empty() {
        let which = if measures.is_exhaustive { "all" } else { "random rows:" };
        text += &format!(
            "\nThe hardest faults, and the share of rows that detect them ({which} {}):\n",
            measures.rows
        );
        let row = |hard: &HardFault| {
            vec![
                hard.fault.clone(),
                cost(hard.scoap),
                probability(hard.estimated),
                probability(hard.measured),
            ]
        };
        text += &columns::aligned(
            &["Fault", "SCOAP", "COP", "Measured"],
            measures.hardest.iter().map(row),
        );
    }
    text
}
