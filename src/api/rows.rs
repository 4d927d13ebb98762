//! The design's responses to rows: the expected outputs of every table that we write or check.

use super::load::Patterns;
use super::{Design, Setup};
use crate::formats::pattern_table;
use crate::netlist::{Logic, Netlist, Scan, Vectors, values};
use crate::sim::graph::Graph;
use crate::sim::scan;
use crate::sim::sequential::Circuit;
use serde::Serialize;
use tsify::Tsify;

const MOST_MISMATCHES: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Tsify)]
#[non_exhaustive]
pub struct Mismatch {
    /// Counted from 1.
    pub row: usize,
    pub output: String,
    pub expected: String,
    pub actual: String,
}

pub(super) fn responses(design: &Design, setup: &Setup, stimuli: &Vectors) -> Vectors {
    responses_of(design.netlist(), &setup.initial_state(design, design.netlist()), setup, stimuli)
}

pub(super) fn responses_of(
    netlist: &Netlist,
    initial: &[Logic],
    setup: &Setup,
    stimuli: &Vectors,
) -> Vectors {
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
    let compare = |expected| {
        mismatches(design, setup.scan, expected, &responses(design, setup, &table.stimuli))
    };
    table.expected.as_ref().map_or_else(Vec::new, compare)
}

pub(super) fn mismatches(
    design: &Design,
    scan: Scan,
    expected: &Vectors,
    actual: &Vectors,
) -> Vec<Mismatch> {
    let columns = values::response_columns(design.netlist(), scan);
    let in_row = |(index, (expected, actual)): (usize, (Vec<Logic>, Vec<Logic>))| {
        columns.iter().filter_map(move |column| {
            let (expected, actual) = (&expected[column.bits.clone()], &actual[column.bits.clone()]);
            expected
                .iter()
                .zip(actual)
                .any(|(expected, actual)| *expected != Logic::X && expected != actual)
                .then(|| Mismatch {
                    row: index + 1,
                    output: column.name.clone(),
                    expected: Logic::text(expected.iter().copied()),
                    actual: Logic::text(actual.iter().copied()),
                })
        })
    };
    expected.rows().zip(actual.rows()).enumerate().flat_map(in_row).take(MOST_MISMATCHES).collect()
}
