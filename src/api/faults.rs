//! The faults of a model, by name.

use super::problem::Failure;
use super::{Design, Model, Setup, delay, load, rtl, values};
use crate::atpg::sequential::Bench;
use crate::control::Control;
use crate::fault::rtl::Switched;
use crate::fault::stuck_at::Lines;
use crate::fault::{Fault, Target};
use crate::legality::{Guarded, Monitor};
use crate::netlist::{Init, Logic, Netlist, NodeId};
use crate::sat::miter::Access;
use crate::source::{Diagnostic, Span};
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
#[derive(Clone)]
pub(super) struct Subject {
    pub design: Design,
    /// For RTL faults, the design with switches in it. Its inputs, flip-flops and outputs are the design's.
    switched: Option<Arc<Netlist>>,
    /// That netlist or the design's, behind a guard, and the number of flip-flops that this added.
    guarded: Option<(Arc<Netlist>, usize)>,
    pub faults: Vec<Fault>,
    pub list: FaultList,
    /// For each fault, the net that is 1 where it changes a value. Empty unless they were asked for.
    pub activations: Vec<NodeId>,
    /// For each fault, whether it may act on an output while the clocks are high. Empty for a netlist.
    pub is_behind_pulses: Vec<bool>,
    /// Why the switched netlist may not be the design.
    pub doubt: Option<Diagnostic>,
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
        let is_behind_pulses = design.vhdl().map_or_else(Vec::new, |vhdl| {
            let is_behind = |fault: &Fault| vhdl.lowered.behind_pulses.binary_search(&fault.line.net(design.netlist()));
            faults.iter().map(|fault| is_behind(fault).is_ok()).collect()
        });
        let (design, activations) = (design.clone(), Vec::new());
        Ok(Self { design, switched: None, guarded: None, faults, list, activations, is_behind_pulses, doubt: None })
    }

    pub fn switched(design: &Design, switched: &Switched, list: FaultList, doubt: Option<Diagnostic>) -> Self {
        Self {
            design: design.clone(),
            switched: Some(switched.netlist.clone()),
            guarded: None,
            faults: switched.faults.clone(),
            list,
            activations: switched.activations.clone(),
            is_behind_pulses: switched.is_behind_pulses.clone(),
            doubt,
        }
    }

    /// The same faults in a circuit that ignores the rows which `monitor` refuses.
    pub fn guarded(&self, monitor: &Monitor) -> Self {
        let guarded = Guarded::new(self.netlist(), monitor);
        Self {
            faults: self.faults.iter().map(|&fault| guarded.fault(self.netlist(), fault)).collect(),
            activations: self.activations.iter().map(|&node| guarded.node(node)).collect(),
            guarded: Some((Arc::new(guarded.netlist), monitor.flops())),
            ..self.clone()
        }
    }

    /// The faults at these positions, without their names.
    pub fn only(&self, positions: &[usize]) -> Self {
        let faults = positions.iter().map(|&position| self.faults[position]).collect();
        let (list, activations, is_behind_pulses) = Default::default();
        Self { faults, list, activations, is_behind_pulses, ..self.clone() }
    }

    /// A monitor starts as a simulator does, whatever the setup says of the design.
    pub fn initial_state(&self, setup: &Setup) -> Vec<Logic> {
        let mut state = setup.initial_state(&self.design, self.netlist());
        let own = state.len() - self.guarded.as_ref().map_or(0, |guarded| guarded.1);
        state[own..].copy_from_slice(&self.netlist().initial_state(Init::Declared)[own..]);
        state
    }

    pub fn bench<'a>(&'a self, setup: &Setup, access: &'a Access) -> Bench<'a> {
        let legal = self.guarded.as_ref().map(|(netlist, _)| netlist.outputs().len() - 1);
        Bench { legal, ..Bench::new(self.netlist(), access, self.initial_state(setup)) }
    }

    pub fn is_switched(&self) -> bool {
        self.switched.is_some()
    }

    pub fn netlist(&self) -> &Netlist {
        self.guarded.as_ref().map(|guarded| &*guarded.0).or(self.switched.as_deref()).unwrap_or(self.design.netlist())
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
