//! A fault's test played in time, with and without the defect, against the clock.

use crate::api::models::Family;
use crate::api::models::delay::Named;
use crate::api::models::delay::{DelayLab, output_names};
use crate::api::problem::Failure;
use crate::api::{Design, Setup};
use crate::control::Control;
use crate::fault::delay::delays::{self, Delays, Time, units};
use crate::fault::delay::path::end_line;
use crate::fault::{Fault, Line};
use crate::netlist::{Logic, Netlist, NodeId, Scan};
use crate::sim::delay::timing::{self, Defect, Wave};
use crate::sim::plain;
use crate::source::Diagnostic;
use crate::source::unknown_name;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Finds a delay fault's test, and simulates it under the gate delays of `setup.delay`.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct TimeTest {
    pub setup: Setup,
    pub fault: String,
    /// For a path delay fault, the net on the path whose gate is slow. By default the middle one.
    pub slow: Option<String>,
    /// How much too slow it is. By default enough to miss the clock.
    pub extra: Option<f64>,
    /// When the output is sampled. By default a tenth more than the longest path's delay.
    pub clock: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Timing {
    pub fault: String,
    /// The kind of test, as in a report.
    pub kind: &'static str,
    /// The slow line.
    pub slow: String,
    pub extra: f64,
    pub clock: f64,
    /// The sensitised path, from an input or flip-flop onwards.
    pub path: Vec<TimedNet>,
    /// The other operands of the path's gates.
    pub sides: Vec<TimedNet>,
    /// Where the test looks.
    pub output: TimedNet,
    /// The output's settled value, and its value at the clock with the defect.
    pub expected: char,
    pub sampled: char,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct TimedNet {
    pub name: String,
    pub good: TimedWave,
    /// With the defect.
    pub slow: TimedWave,
}

/// The capture vector is applied at time 0.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct TimedWave {
    /// The value at launch, and then the value after each of `times`: `0`, `1` or `X`.
    pub values: String,
    pub times: Vec<f64>,
}

impl TimedNet {
    fn new(name: &str, waves: [&Wave; 2]) -> Self {
        let [good, slow] = waves.map(|wave| TimedWave {
            values: Logic::text(
                std::iter::once(wave.initial).chain(wave.changes.iter().map(|&(_, value)| value)),
            ),
            times: wave.changes.iter().map(|&(time, _)| units(time)).collect(),
        });
        Self { name: name.to_owned(), good, slow }
    }
}

/// The way that a test's late edge takes.
struct Route {
    nets: Vec<NodeId>,
    output: usize,
    slow: Line,
}

pub async fn time(design: &Design, request: TimeTest, _: &Control) -> Result<Timing, Failure> {
    let Family::Delay(family) = Family::of(request.setup.model) else {
        let error = Diagnostic::error("wrong-model", "only a delay fault has a timed waveform");
        return Err(error.help("choose the transition, path or io-delay model").into());
    };
    let lab = DelayLab::new(design, &request.setup)?;
    let (netlist, delays, fault) =
        (lab.netlist, lab.delays()?, lab.fault_named(family, &request.fault)?);
    let (attempt, kind) = lab.decide(&fault)?;
    if attempt.stimuli.is_empty() {
        let error =
            Diagnostic::error("no-test", format!("`{}` has no test to simulate", attempt.name));
        return Err(error.help(attempt.remarks[0].0.clone()).into());
    }
    let rows = [0, 1].map(|row| attempt.stimuli.row(row));
    let rows = [&rows[0][..], &rows[1]];
    let route = route(&lab, &fault, rows, request.slow.as_deref())?;

    let (longest, margin) = longest_and_margin(netlist, &delays);
    let clock = given_time(request.clock, "clock period")?.unwrap_or(longest + margin);
    let simulate = |defect| {
        timing::simulate(netlist, &delays, defect, rows, route.output).ok_or_else(|| {
            Diagnostic::error(
                "too-many-glitches",
                "this test makes more glitches than can be simulated",
            )
            .help("give the gates equal delays, or choose an output with a smaller cone")
        })
    };
    let slowed =
        |extra| simulate(Some(Defect { line: route.slow, extra })).map(|waves| (extra, waves));
    let good = simulate(None)?;
    let (extra, slow) = match given_time(request.extra, "delay")? {
        Some(extra) => slowed(extra)?,
        None => {
            // Another way may carry the edge sooner than the route. Then only a gross delay shows.
            let own: Time = route.nets.iter().map(|&net| delays.of(net)).sum();
            let least = slowed((clock + margin).saturating_sub(own))?;
            if least.1.seen.at(clock) == good.seen.settled() {
                slowed(clock + margin)?
            } else {
                least
            }
        }
    };

    let timed = |&net: &NodeId| {
        TimedNet::new(netlist.node_name(net), [&good.nets[net.index()], &slow.nets[net.index()]])
    };
    let mut sides: Vec<NodeId> =
        route.nets[1..].iter().flat_map(|&gate| netlist.fanins(gate)).copied().collect();
    let mut seen: rustc_hash::FxHashSet<NodeId> = route.nets.iter().copied().collect();
    sides.retain(|&side| seen.insert(side));
    Ok(Timing {
        fault: attempt.name,
        kind,
        slow: lab.lines.line_name(route.slow),
        extra: units(extra),
        clock: units(clock),
        path: route.nets.iter().map(timed).collect(),
        sides: sides.iter().map(timed).collect(),
        output: TimedNet::new(&output_names(netlist)[route.output], [&good.seen, &slow.seen]),
        expected: good.seen.settled().symbol(),
        sampled: slow.seen.at(clock).symbol(),
    })
}

fn longest_and_margin(netlist: &Netlist, delays: &Delays) -> (Time, Time) {
    let arrivals = delays.arrivals(netlist);
    let longest = netlist
        .observed(Scan::Full)
        .iter()
        .filter_map(|end| arrivals[end.index()])
        .max()
        .unwrap_or(0);
    (longest, if longest == 0 { delays::UNIT } else { longest.div_ceil(10) })
}

fn given_time(given: Option<f64>, what: &str) -> Result<Option<Time>, Diagnostic> {
    let refusal = |value| {
        Diagnostic::error("bad-delay", format!("{value} is not a {what}"))
            .help("give a number from 0 to 1000000")
    };
    given.map(|value| delays::time(value).ok_or_else(|| refusal(value))).transpose()
}

fn route(
    lab: &DelayLab,
    fault: &Named,
    rows: [&[Logic]; 2],
    slow: Option<&str>,
) -> Result<Route, Diagnostic> {
    let netlist = lab.netlist;
    let (late, output) = match fault {
        Named::Path(path, _) => {
            let nets: Vec<NodeId> = path.nets().collect();
            let chosen = slow.map_or(Ok(nets[nets.len() / 2]), |name| {
                lab.lines.node(name.trim()).filter(|net| nets.contains(net)).ok_or_else(|| {
                    let names = nets.iter().map(|&net| netlist.node_name(net));
                    unknown_name("unknown-net", "net on the path called", name, names)
                })
            })?;
            return Ok(Route { nets, output: path.end, slow: Line::Stem(chosen) });
        }
        _ if slow.is_some() => {
            return Err(Diagnostic::error(
                "wrong-model",
                "this fault says by itself which line is slow",
            )
            .help("choose a slow gate only for a path delay fault"));
        }
        Named::Transition(fault) => (fault.at_capture(), None),
        Named::Io(fault) => {
            (Fault { line: Line::Stem(fault.input), stuck: !fault.input_rises }, Some(fault.output))
        }
    };
    let [launch, capture] = rows.map(|row| plain::settle(netlist, row, None));
    let faulty = plain::settle(netlist, rows[1], Some(late));
    let [right, wrong] = [(&capture, None), (&faulty, Some(late))]
        .map(|(values, fault)| plain::observe(netlist, values, Scan::Full, fault));
    let shows = |&position: &usize| {
        lab.access.observed[position] && right[position].opposes(wrong[position])
    };
    let output =
        output.or_else(|| (0..right.len()).find(shows)).expect("simulation has confirmed the test");

    // Backwards: along the wrong values to the slow line, and from there along the edges that lead
    // to it.
    let is_wrong = |net: &NodeId| capture[net.index()].opposes(faulty[net.index()]);
    let has_edge = |net: &NodeId| capture[net.index()].opposes(launch[net.index()]);
    let earlier = |&net: &NodeId| {
        let fanins = if net.index() < netlist.source_count() { &[] } else { netlist.fanins(net) };
        match late.line {
            Line::Branch { reader, .. } if reader == net && !fanins.is_empty() => {
                Some(late.line.net(netlist))
            }
            _ => fanins
                .iter()
                .copied()
                .find(|fanin| is_wrong(&net) && is_wrong(fanin))
                .or(fanins.iter().copied().find(has_edge)),
        }
    };
    let mut nets: Vec<NodeId> =
        std::iter::successors(Some(end_line(netlist, output).net(netlist)), earlier).collect();
    nets.reverse();
    Ok(Route { nets, output, slow: late.line })
}
