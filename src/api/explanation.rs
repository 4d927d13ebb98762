//! One fault, as front ends see it: its test or the proof that it has none, and the formula behind
//! either.

use super::attempt::Attempt;
use super::{Cnf, Design, Explain, rows};
use crate::fault::Verdict;
use crate::formats::dimacs;
use crate::netlist::Netlist;
use crate::rtl::Lowered;
use crate::source::{Location, Span};
use serde::Serialize;
use std::sync::Arc;
use tsify::Tsify;

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Explanation {
    /// The fault's name as we write it.
    pub fault: String,
    pub verdict: Verdict,
    /// The number of tests: rows, or pairs of rows for a delay model.
    pub patterns: usize,
    /// The test as a pattern table, with no rows unless the fault is detected.
    pub table: String,
    /// Why the verdict is what it is, the main reason first.
    pub remarks: Vec<Remark>,
    pub cnf: Option<Cnf>,
    pub dimacs: Option<String>,
    #[serde(skip)]
    pub(super) grounds: Option<Arc<Grounds>>,
}

/// What a verdict rests on.
#[derive(Debug)]
pub(super) struct Grounds {
    pub attempt: Attempt,
    /// The one that the formula's labels point into.
    pub netlist: Netlist,
    /// For an RTL fault, the design with the fault's switch in it.
    pub lowered: Option<Arc<Lowered>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Tsify)]
#[non_exhaustive]
pub struct Remark {
    pub message: String,
    pub location: Option<Location>,
}

impl Attempt {
    /// `netlist` is the one that the formula's labels point into.
    pub fn explanation(self, design: &Design, netlist: &Netlist, request: &Explain) -> Explanation {
        self.switched_explanation(design, netlist, None, request)
    }

    /// `lowered` tells what the gates are for, if they are not the design's own.
    pub fn switched_explanation(
        self,
        design: &Design,
        netlist: &Netlist,
        lowered: Option<Arc<Lowered>>,
        request: &Explain,
    ) -> Explanation {
        let remark = |(message, span): &(String, Option<Span>)| Remark {
            message: message.clone(),
            location: design.locate(*span),
        };
        Explanation {
            verdict: self.verdict,
            patterns: self.stimuli.len() / request.setup.model.rows_per_test(),
            table: rows::table(design, &request.setup, &self.stimuli),
            remarks: self.remarks.iter().map(remark).collect(),
            cnf: request.cnf.then(|| Cnf::new(design, netlist, &self)),
            dimacs: request.dimacs.then(|| dimacs::write(&self.formula, netlist, &self.name)),
            fault: self.name.clone(),
            grounds: request
                .keeps_grounds
                .then(|| Arc::new(Grounds { attempt: self, netlist: netlist.clone(), lowered })),
        }
    }
}
