//! The faults of a model, by name.

use super::problem::Failure;
use super::{Design, Model, Setup, delay, load, rtl, values};
use crate::control::Control;
use crate::fault::stuck_at::Lines;
use crate::fault::{Fault, Target};
use crate::netlist::{Netlist, NodeId};
use crate::source::Span;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use tsify::Tsify;

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct ListFaults {
    pub setup: Setup,
}

/// Faults as parallel columns, which stay quick to hand over at 100,000 rows.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Tsify)]
#[non_exhaustive]
pub struct FaultList {
    pub names: Vec<String>,
    /// The position of each fault's file in the source.
    pub files: Vec<u32>,
    /// Each fault's line, or 0 if it has none.
    pub lines: Vec<u32>,
}

impl FaultList {
    pub(super) fn new(design: &Design, entries: impl IntoIterator<Item = (String, Option<Span>)>) -> Self {
        let entries = entries.into_iter();
        let count = entries.size_hint().0;
        let mut list = Self {
            names: Vec::with_capacity(count),
            files: Vec::with_capacity(count),
            lines: Vec::with_capacity(count),
        };
        for (name, span) in entries {
            list.names.push(name);
            list.files.push(span.map_or(0, |span| span.file.0));
            list.lines.push(span.map_or(0, |span| design.files().first_line(span)));
        }
        list
    }
}

/// Faults that are each one stuck line, and the netlist that they are lines of.
pub(super) struct Subject {
    design: Design,
    /// For RTL faults, the design with switches in it. Its inputs, flip-flops and outputs are the design's.
    switched: Option<Arc<Netlist>>,
    pub faults: Vec<Fault>,
    pub list: FaultList,
}

impl Subject {
    /// The faults of a model that is not a delay model, or only the one that is named.
    pub fn new(design: &Design, setup: &Setup, only: Option<&str>) -> Result<Self, Failure> {
        let names_rtl_fault = only.is_some_and(|name| name.contains(['=', ':']) && design.vhdl().is_some());
        if setup.model != Model::StuckAt || names_rtl_fault {
            return rtl::subject(design, setup, only);
        }
        let lines = Lines::new(design.netlist());
        let faults = match (only, &setup.fault_list) {
            (Some(name), _) => vec![lines.parse(name).ok_or_else(|| {
                values::unknown_name("unknown-fault", "fault", name, lines.uncollapsed().map(|fault| lines.name(fault)))
            })?],
            (None, Some(file)) => load::read_fault_list(&lines, file)?,
            (None, None) => lines.collapsed(),
        };
        let list = FaultList::new(design, faults.iter().map(|&fault| (lines.name(fault), lines.origin(fault.line))));
        Ok(Self { design: design.clone(), switched: None, faults, list })
    }

    pub fn switched(design: &Design, netlist: Arc<Netlist>, faults: Vec<Fault>, list: FaultList) -> Self {
        Self { design: design.clone(), switched: Some(netlist), faults, list }
    }

    pub fn is_switched(&self) -> bool {
        self.switched.is_some()
    }

    pub fn netlist(&self) -> &Netlist {
        self.switched.as_deref().unwrap_or(self.design.netlist())
    }

    pub fn targets(&self) -> Vec<Target> {
        self.faults.iter().map(|&fault| fault.into()).collect()
    }

    /// The net that the first fault is on.
    pub fn site(&self) -> NodeId {
        self.faults[0].line.net(self.netlist())
    }
}

pub(super) async fn list(design: &Design, ListFaults { setup }: ListFaults, _: &Control) -> Result<FaultList, Failure> {
    match setup.model {
        Model::StuckAt => Ok(Subject::new(design, &setup, None)?.list),
        Model::RtlBit | Model::Mutation => rtl::list(design, &setup),
        _ => delay::list(design, &setup),
    }
}
