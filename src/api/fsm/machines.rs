//! The design's machines, and the one that a request means.

use super::PURPOSE;
use crate::api::problem::Failure;
use crate::api::{Design, Location};
use crate::control::Control;
use crate::fsm::machine::{self, Flow, Machine, Register};
use crate::source::Diagnostic;
use serde::{Deserialize, Serialize};
use std::sync::{Arc, OnceLock};
use tsify::Tsify;

const MOST_NAMED: usize = 12;

/// Lists the registers that can be given a shift cycle.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct ListMachines {}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct MachineList {
    pub machines: Vec<MachineSummary>,
    /// Counters, flags and other small registers that depend on themselves. They are machines only if named.
    pub others: Vec<MachineSummary>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct MachineSummary {
    pub name: String,
    pub location: Option<Location>,
}

/// A register, and its machine once that has been read.
struct Entry {
    register: Register,
    machine: OnceLock<Arc<Machine>>,
}

fn entries(design: &Design) -> Result<Arc<Vec<Entry>>, Failure> {
    design.derived(|| {
        let vhdl = design.vhdl_for(PURPOSE)?;
        let mut entries: Vec<Entry> = Vec::new();
        for mut register in machine::registers(&Flow::new(&vhdl.design), &vhdl.lowered) {
            // Variables of two processes may share a name.
            if entries.iter().any(|entry| entry.register.name.eq_ignore_ascii_case(&register.name)) {
                register.name += &format!("@{}", design.files().lines(register.span)[0]);
            }
            entries.push(Entry { register, machine: OnceLock::new() });
        }
        Ok(entries)
    })
}

pub(super) async fn list(design: &Design, _: ListMachines, _: &Control) -> Result<MachineList, Failure> {
    let entries = entries(design)?;
    let summaries = |is_evident: bool| {
        let registers =
            entries.iter().map(|entry| &entry.register).filter(|register| register.is_evident == is_evident);
        registers
            .map(|register| MachineSummary { name: register.name.clone(), location: design.locate(register.span) })
            .collect()
    };
    Ok(MachineList { machines: summaries(true), others: summaries(false) })
}

/// The machine called `name`; or else the only one, or the only one that has the states of `order`.
pub(super) async fn pick(
    design: &Design,
    name: Option<&str>,
    order: &[String],
    control: &Control,
) -> Result<Arc<Machine>, Failure> {
    let (entries, vhdl) = (entries(design)?, design.vhdl_for(PURPOSE)?);
    let entry = match name {
        Some(name) => named(&entries, name)?,
        None => only(&entries, order, vhdl)?,
    };
    if let Some(machine) = entry.machine.get() {
        return Ok(machine.clone());
    }
    let machine =
        machine::extract(&vhdl.design, &vhdl.lowered, &design.files().list, entry.register.clone(), control).await?;
    Ok(entry.machine.get_or_init(|| Arc::new(machine)).clone())
}

fn named<'a>(entries: &'a [Entry], name: &str) -> Result<&'a Entry, Diagnostic> {
    let name_of = |entry: &Entry| entry.register.name.to_lowercase();
    let wanted = name.trim().to_lowercase();
    if let Some(entry) = entries.iter().find(|entry| name_of(entry) == wanted) {
        return Ok(entry);
    }
    let ends_so: Vec<&Entry> = entries.iter().filter(|entry| name_of(entry).ends_with(&format!(".{wanted}"))).collect();
    match ends_so[..] {
        [only] => Ok(only),
        [] => Err(Diagnostic::error("unknown-machine", format!("no state machine is held in `{name}`")).help(
            match entries {
                [] => "this design has none".to_owned(),
                _ => format!(
                    "choose among {}",
                    names(
                        entries
                            .iter()
                            .filter(|entry| entry.register.is_evident)
                            .chain(entries.iter().filter(|entry| !entry.register.is_evident))
                    )
                ),
            },
        )),
        _ => Err(several(&ends_so)),
    }
}

fn only<'a>(entries: &'a [Entry], order: &[String], vhdl: &crate::api::design::Vhdl) -> Result<&'a Entry, Diagnostic> {
    let evident: Vec<&Entry> = entries.iter().filter(|entry| entry.register.is_evident).collect();
    let has_state =
        |entry: &Entry, state: &str| entry.register.names.values().any(|name| name.eq_ignore_ascii_case(state.trim()));
    let fitting: Vec<&Entry> =
        evident.iter().copied().filter(|entry| order.iter().all(|state| has_state(entry, state))).collect();
    let (cause, help) = match (&evident[..], &fitting[..]) {
        (&[only], _) | (_, &[only]) => return Ok(only),
        ([_, ..], _) => return Err(several(&evident)),
        _ if vhdl.lowered.clocks.is_empty() && vhdl.lowered.netlist.flops().len() == 0 => (
            "it has no flip-flops",
            "a machine keeps its state in a signal or variable that is assigned at a clock edge".to_owned(),
        ),
        _ if entries.is_empty() => (
            "no small register chooses its own next value",
            "if the machine is in another entity, make that the top".to_owned(),
        ),
        _ => (
            "its registers are counters, flags or data",
            format!("to treat one as a machine all the same, name it (--machine): {}", names(entries.iter())),
        ),
    };
    let message = format!("`{}` has no state machine: {cause}", vhdl.design.name);
    Err(Diagnostic::error("no-machine", message).help(help))
}

fn several(entries: &[&Entry]) -> Diagnostic {
    let message = format!("there are {} state machines: {}", entries.len(), names(entries.iter().copied()));
    Diagnostic::error("several-machines", message)
        .help(format!("choose one, as in --machine {}", entries[0].register.name))
}

fn names<'a>(entries: impl Iterator<Item = &'a Entry>) -> String {
    let mut names: Vec<String> =
        entries.take(MOST_NAMED + 1).map(|entry| format!("`{}`", entry.register.name)).collect();
    names.iter_mut().skip(MOST_NAMED).for_each(|name| *name = "…".to_owned());
    names.join(", ")
}
