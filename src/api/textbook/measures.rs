//! SCOAP and COP for every net, and the hardest faults beside what random rows really do.

use crate::api::problem::Failure;
use crate::api::{Design, Setup};
use crate::control::Control;
use crate::fault::stuck_at::Lines;
use crate::fault::{Fault, Line, Target};
use crate::netlist::{Logic, Netlist, NodeId, Scan, Vectors};
use crate::random::Random;
use crate::sim::graph::Graph;
use crate::sim::lanes::{Wide, set_bits};
use crate::sim::scan::{Dropping, FaultSites, simulate};
use crate::source::unknown_name;
use crate::testability::{Cop, Cost, Count, Derivation, Scoap};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Detection probabilities are measured on 2 to the power of this many rows.
const ROW_BITS: usize = 14;

/// Computes the testability measures. Of the setup it reads `scan`, `init`, `observe` and `seed`.
#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct Measure {
    pub setup: Setup,
    /// Only this net, with the working of its numbers.
    pub net: Option<String>,
    /// How many of the hardest faults to list.
    pub hardest: usize,
    pub ranking: Ranking,
}

impl Default for Measure {
    fn default() -> Self {
        Self { setup: Setup::default(), net: None, hardest: 10, ranking: Ranking::default() }
    }
}

/// The measure by which faults are the hardest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ranking {
    #[default]
    Scoap,
    Cop,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Measures {
    pub nets: Vec<NetMeasures>,
    /// For the net that was asked for: SCOAP in lines, then in cycles, then COP.
    pub derivations: Vec<Derivation>,
    pub hardest: Vec<HardFault>,
    /// The rows on which `hardest` was measured, under full scan.
    pub rows: usize,
    /// Whether those are all the rows that there are, and not random ones.
    pub is_exhaustive: bool,
}

/// A cost of none is infinite: the net cannot be set so, or cannot be seen.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct NetMeasures {
    pub name: String,
    /// The position of the file in the source.
    pub file: u32,
    /// The line that makes the net, or 0.
    pub line: u32,
    pub cc0: Option<u64>,
    pub cc1: Option<u64>,
    pub co: Option<u64>,
    /// The sequential measures count clock cycles without scan, whatever the setup says.
    pub sc0: Option<u64>,
    pub sc1: Option<u64>,
    pub so: Option<u64>,
    /// COP counts the flip-flops as scanned, whatever the setup says.
    pub p1: f64,
    pub observability: f64,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct HardFault {
    pub fault: String,
    pub net: String,
    /// The cost of activating the fault, plus that of seeing its line.
    pub scoap: Option<u64>,
    /// COP's estimate of the share of rows that detect it.
    pub estimated: f64,
    /// The share of the simulated rows that did.
    pub measured: f64,
}

pub async fn measure(
    design: &Design,
    request: Measure,
    control: &Control,
) -> Result<Measures, Failure> {
    let (netlist, setup) = (design.netlist(), &request.setup);
    let (lines, observed) = (Lines::new(netlist), setup.access(netlist)?.observed);
    let (outputs, is_scanned) = (netlist.outputs().len(), setup.scan == Scan::Full);
    let at_ports: Vec<bool> = (0..observed.len()).map(|at| at < outputs && observed[at]).collect();
    let with_scan: Vec<bool> =
        (0..observed.len()).map(|at| observed[at] || at >= outputs && !is_scanned).collect();
    let initial = setup.initial_state(design, netlist);
    let scoap = Scoap::new(&lines, &observed, (!is_scanned).then_some(&initial), Count::Lines);
    let cycles = Scoap::new(&lines, &at_ports, Some(&initial), Count::Cycles);
    let cop = Cop::new(&lines, &with_scan);

    let row = |net: NodeId| {
        let (stem, origin) = (Line::Stem(net), netlist.origin(net));
        NetMeasures {
            name: netlist.node_name(net).to_owned(),
            file: origin.map_or(0, |span| span.file.0),
            line: origin.map_or(0, |span| design.files().first_line(span)),
            cc0: scoap.controllability(net, false).finite(),
            cc1: scoap.controllability(net, true).finite(),
            co: scoap.observability(stem).finite(),
            sc0: cycles.controllability(net, false).finite(),
            sc1: cycles.controllability(net, true).finite(),
            so: cycles.observability(stem).finite(),
            p1: cop.probability(net, true),
            observability: cop.observability(stem),
        }
    };
    let (mut nets, mut derivations) = (Vec::new(), Vec::new());
    if let Some(name) = &request.net {
        let names = || netlist.nodes().map(|net| netlist.node_name(net));
        let net =
            lines.node(name).ok_or_else(|| unknown_name("unknown-net", "net", name, names()))?;
        nets.push(row(net));
        derivations = scoap.derivations(net);
        if netlist.flops().len() > 0 {
            derivations.extend(cycles.derivations(net));
        }
        derivations.extend(cop.derivations(net));
    } else {
        nets.extend(netlist.nodes().filter(|net| !netlist.scaffolding.nets.contains(net)).map(row));
    }

    let cost = |Fault { line, stuck }: Fault| -> Cost {
        scoap.controllability(line.net(netlist), !stuck) + scoap.observability(line)
    };
    let mut faults = lines.collapsed();
    match request.ranking {
        Ranking::Scoap => faults.sort_by_key(|&fault| std::cmp::Reverse(cost(fault))),
        Ranking::Cop => faults.sort_by(|&a, &b| cop.detection(a).total_cmp(&cop.detection(b))),
    }
    faults.truncate(request.hardest);
    let is_exhaustive = netlist.source_count() <= ROW_BITS;
    let rows = 1 << netlist.source_count().min(ROW_BITS);
    let counts = detections(netlist, &with_scan, &faults, setup.seed, control).await;
    let hard = |(&fault, count): (&Fault, usize)| HardFault {
        fault: lines.name(fault),
        net: netlist.node_name(fault.line.net(netlist)).to_owned(),
        scoap: cost(fault).finite(),
        estimated: cop.detection(fault),
        measured: count as f64 / rows as f64,
    };
    let hardest = faults.iter().zip(counts).map(hard).collect();
    Ok(Measures { nets, derivations, hardest, rows, is_exhaustive })
}

/// How many rows detect each fault: of all, or of random ones if all are too many.
async fn detections(
    netlist: &Netlist,
    observed: &[bool],
    faults: &[Fault],
    seed: u64,
    control: &Control,
) -> Vec<usize> {
    let (width, mut counts) = (netlist.source_count(), vec![0; faults.len()]);
    if faults.is_empty() {
        return counts;
    }
    let bits =
        |row: usize| (0..width).map(|bit| Logic::from(row >> bit & 1 == 1)).collect::<Vec<_>>();
    let stimuli = match width <= ROW_BITS {
        true => Vectors::from_rows(width, (0..1 << width).map(bits)),
        false => Vectors::random(width, 1 << ROW_BITS, &mut Random::new(seed)),
    };
    let graph = Graph::new(netlist, |position| observed[position]);
    let targets: Vec<Target> = faults.iter().map(|&fault| fault.into()).collect();
    let sites = FaultSites::new(&graph, netlist, &targets);
    let mut count = |fault: usize, _, lanes: &Wide| counts[fault] += set_bits(&lanes.0).count();
    simulate(&graph, &sites, &stimuli, Dropping::Keep, control, &mut count).await;
    counts
}
