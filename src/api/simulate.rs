//! Fault-free simulation, and the expected outputs of every table that we write.

use super::design::Vhdl;
use super::load::{self, Patterns};
use super::problem::Failure;
use super::{Design, Problem, Setup, legality, unknown_start, values};
use crate::control::{Control, Progress};
use crate::formats::pattern_table;
use crate::netlist::{Init, Logic, Netlist, Scan, Vectors};
use crate::random::Random;
use crate::sim::graph::Graph;
use crate::sim::sequential::Circuit;
use crate::sim::{plain, scan};
use crate::source::{Diagnostic, SourceFile};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

const MOST_RANDOM_ROWS: usize = 1_000_000;
const MOST_RANDOM_BITS: u64 = 1 << 30;
const MOST_MISMATCHES: usize = 1000;

/// Runs one sequence without scan: the given patterns or, without any, `random` rows that start with a reset.
#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct Simulate {
    pub patterns: Option<SourceFile>,
    pub random: usize,
    pub seed: u64,
    pub init: Option<Init>,
    /// As [`Setup::allow_illegal`], for the random rows.
    pub allow_illegal: bool,
}

impl Default for Simulate {
    fn default() -> Self {
        Self { patterns: None, random: 0, seed: Setup::default().seed, init: None, allow_illegal: false }
    }
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Simulation {
    pub rows: usize,
    /// The inputs with the outputs that the design gives.
    pub table: String,
    /// The first places at which the given table expects something else.
    pub mismatches: Vec<Mismatch>,
    pub warnings: Vec<Problem>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Tsify)]
#[non_exhaustive]
pub struct Mismatch {
    /// Counted from 1.
    pub row: usize,
    pub output: String,
    pub expected: String,
    pub actual: String,
}

pub(super) async fn simulate(design: &Design, request: Simulate, control: &Control) -> Result<Simulation, Failure> {
    let netlist = design.netlist();
    let setup = Setup {
        scan: Scan::None,
        init: request.init,
        seed: request.seed,
        allow_illegal: request.allow_illegal,
        ..Setup::default()
    };
    let Patterns { stimuli, expected, mut warnings } = match &request.patterns {
        Some(file) => load::read_patterns(design, file, Scan::None)?,
        None => {
            let (stimuli, warning) = legalised(design, &setup, random_sequence(design, request.random, request.seed)?);
            Patterns { stimuli, expected: None, warnings: design.files().problems(warning) }
        }
    };
    let mut machine = plain::Machine::new(netlist, setup.initial_state(design, netlist), None);
    let (mut applied, mut actual) = (Vectors::new(stimuli.width()), Vectors::new(netlist.outputs().len()));
    let rows_between_checkpoints = 1 + 1_000_000 / netlist.len().max(1);
    for (index, row) in stimuli.rows().enumerate() {
        actual.push(&machine.step(&row).outputs);
        applied.push(&row);
        let progress = Progress::new("Simulating", index, stimuli.len());
        if index % rows_between_checkpoints == 0 && control.checkpoint(progress).await.stops() {
            break;
        }
    }
    let doubts = [
        never_known(design, &actual),
        unknown_start::warning(design, &applied),
        legality::warning(design, Scan::None, &applied),
    ];
    warnings.extend(design.files().problems(doubts.into_iter().flatten()));
    Ok(Simulation {
        rows: actual.len(),
        table: pattern_table::write(netlist, Scan::None, &applied, &actual),
        mismatches: expected.map_or_else(Vec::new, |expected| mismatches(design, Scan::None, &expected, &actual)),
        warnings,
    })
}

fn never_known(design: &Design, actual: &Vectors) -> Option<Diagnostic> {
    let is_unknown = |bit: usize| (0..actual.len().div_ceil(64)).all(|block| actual.word(block, bit) == [0; 2]);
    let ports = design.netlist().output_ports().iter().filter(|port| port.bits.clone().all(is_unknown));
    let names: Vec<&str> = ports.map(|port| port.name.as_str()).take(12).collect();
    (!names.is_empty() && !actual.is_empty()).then(|| {
        Diagnostic::warning("never-known", format!("these outputs are X in every row: {}", names.join(", ")))
            .help("nothing checks them; give the state a reset or an initial value, and drive every output")
    })
}

pub(super) fn random_rows(width: usize, rows: usize, seed: u64) -> Result<Vectors, Diagnostic> {
    let most = MOST_RANDOM_ROWS.min((MOST_RANDOM_BITS / width.max(1) as u64) as usize);
    if rows > most {
        let message = format!("{rows} random rows are too many for this design");
        return Err(Diagnostic::error("too-many-rows", message).help(format!("ask for at most {most}")));
    }
    Ok(Vectors::random(width, rows, &mut Random::new(seed)))
}

/// Resets are active in the first rows and seldom after, or the design would never get far from its first state.
pub(super) fn random_sequence(design: &Design, rows: usize, seed: u64) -> Result<Vectors, Diagnostic> {
    const RESET_ROWS: usize = 2;
    const MEAN_ROWS_BETWEEN_RESETS: usize = 250;
    let mut stimuli = random_rows(design.netlist().inputs().len(), rows, seed)?;
    let mut random = Random::stream(seed, 1);
    for &(input, active) in design.vhdl().map_or(&[][..], |vhdl| &vhdl.lowered.resets) {
        for row in 0..stimuli.len() {
            let is_active = row < RESET_ROWS || random.below(MEAN_ROWS_BETWEEN_RESETS) == 0;
            stimuli.set(row, input, (is_active == active).into());
        }
    }
    // A synchronous reset needs its clock.
    if let Some(Vhdl { design: rtl, lowered }) = design.vhdl().filter(|vhdl| !vhdl.lowered.resets.is_empty()) {
        for (port, columns) in rtl.ports.iter().zip(&lowered.columns) {
            let clocks = lowered.clocks.iter().filter(|clock| clock.0 == port.object);
            for column in clocks.filter_map(|clock| columns.inputs.clone().nth_back(clock.1 as usize)) {
                (0..RESET_ROWS.min(rows)).for_each(|row| stimuli.set(row, column, Logic::One));
            }
        }
    }
    Ok(stimuli)
}

/// Random `rows` with the illegal ones drawn again, and a warning if that ends them early.
pub(super) fn legalised(design: &Design, setup: &Setup, rows: Vectors) -> (Vectors, Option<Diagnostic>) {
    let Some(monitor) = legality::monitor(design, setup) else { return (rows, None) };
    let resets: Vec<usize> = design.vhdl().iter().flat_map(|vhdl| &vhdl.lowered.resets).map(|reset| reset.0).collect();
    let legal = monitor.legalised(&rows, &vec![Logic::X; rows.width()], &resets, Random::stream(setup.seed, 2));
    let warning = (legal.len() < rows.len()).then(|| legality::dead_end(&monitor, &legal)).flatten();
    (legal, warning)
}

pub(super) fn responses(design: &Design, setup: &Setup, stimuli: &Vectors) -> Vectors {
    responses_of(design.netlist(), &setup.initial_state(design, design.netlist()), setup, stimuli)
}

pub(super) fn responses_of(netlist: &Netlist, initial: &[Logic], setup: &Setup, stimuli: &Vectors) -> Vectors {
    if setup.is_sequential(netlist) {
        Circuit::new(netlist, |_| true).responses(initial, stimuli)
    } else {
        scan::responses(&Graph::new(netlist, |_| true), stimuli)
    }
}

/// `stimuli` as a pattern table with expected outputs.
pub(super) fn table(design: &Design, setup: &Setup, stimuli: &Vectors) -> String {
    pattern_table::write(design.netlist(), setup.scan, stimuli, &responses(design, setup, stimuli))
}

/// Where a table's expected outputs, if it has any, are not the design's.
pub(super) fn verify(design: &Design, setup: &Setup, table: &Patterns) -> Vec<Mismatch> {
    let compare = |expected| mismatches(design, setup.scan, expected, &responses(design, setup, &table.stimuli));
    table.expected.as_ref().map_or_else(Vec::new, compare)
}

fn mismatches(design: &Design, scan: Scan, expected: &Vectors, actual: &Vectors) -> Vec<Mismatch> {
    let columns = values::response_columns(design.netlist(), scan);
    let in_row = |(index, (expected, actual)): (usize, (Vec<Logic>, Vec<Logic>))| {
        columns.iter().filter_map(move |column| {
            let (expected, actual) = (&expected[column.bits.clone()], &actual[column.bits.clone()]);
            expected.iter().zip(actual).any(|(expected, actual)| *expected != Logic::X && expected != actual).then(
                || Mismatch {
                    row: index + 1,
                    output: column.name.clone(),
                    expected: Logic::text(expected.iter().copied()),
                    actual: Logic::text(actual.iter().copied()),
                },
            )
        })
    };
    expected.rows().zip(actual.rows()).enumerate().flat_map(in_row).take(MOST_MISMATCHES).collect()
}
