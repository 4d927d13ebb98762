//! The design's machines, and the one that a request means.

use crate::api::problem::Failure;
use crate::api::{Design, Location, Problem};
use crate::control::Control;
use crate::fsm::machine::{self, Evidence, Flow, Machine, Register};
use crate::rtl;
use crate::source::Diagnostic;
use serde::{Deserialize, Serialize};
use std::sync::{Arc, OnceLock};
use tsify::Tsify;

pub(super) const PURPOSE: &str = "state machines";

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
    /// Counters, flags and other small registers that depend on themselves. They are machines only
    /// if named.
    pub others: Vec<MachineSummary>,
    /// Why there is no machine, if there is none.
    pub reason: Option<Problem>,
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

impl Entry {
    fn is_evident(&self) -> bool {
        self.register.evidence > Evidence::None
    }
}

fn entries(design: &Design) -> Result<Arc<Vec<Entry>>, Failure> {
    design.derived(|| {
        let vhdl = design.vhdl_for(PURPOSE)?;
        let mut entries: Vec<Entry> = Vec::new();
        for mut register in machine::registers(&Flow::new(&vhdl.design), &vhdl.lowered) {
            // Variables of two processes may share a name.
            if entries.iter().any(|entry| entry.register.name.eq_ignore_ascii_case(&register.name))
            {
                register.name += &format!("@{}", design.files().first_line(register.span));
            }
            entries.push(Entry { register, machine: OnceLock::new() });
        }
        Ok(entries)
    })
}

pub(super) async fn list(
    design: &Design,
    _: ListMachines,
    _: &Control,
) -> Result<MachineList, Failure> {
    let entries = entries(design)?;
    let summaries = |is_evident: bool| {
        let registers = entries
            .iter()
            .filter(|entry| entry.is_evident() == is_evident)
            .map(|entry| &entry.register);
        registers
            .map(|register| MachineSummary {
                name: register.name.clone(),
                location: design.locate(register.span),
            })
            .collect()
    };
    let (machines, vhdl): (Vec<_>, _) = (summaries(true), design.vhdl_for(PURPOSE)?);
    let reason = design
        .files()
        .problems(machines.is_empty().then(|| no_machine(&entries, &vhdl.design)))
        .pop();
    Ok(MachineList { machines, others: summaries(false), reason })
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
        None => only(&entries, order, &vhdl.design)?,
    };
    if let Some(machine) = entry.machine.get() {
        return Ok(machine.clone());
    }
    let machine = machine::extract(
        &vhdl.design,
        &vhdl.lowered,
        &design.files().list,
        entry.register.clone(),
        control,
    )
    .await?;
    Ok(entry.machine.get_or_init(|| Arc::new(machine)).clone())
}

fn named<'a>(entries: &'a [Entry], name: &str) -> Result<&'a Entry, Diagnostic> {
    let name_of = |entry: &Entry| entry.register.name.to_lowercase();
    let wanted = name.trim().to_lowercase();
    if let Some(entry) = entries.iter().find(|entry| name_of(entry) == wanted) {
        return Ok(entry);
    }
    let ends_so: Vec<&Entry> =
        entries.iter().filter(|entry| name_of(entry).ends_with(&format!(".{wanted}"))).collect();
    match ends_so[..] {
        [only] => Ok(only),
        [] => {
            let (evident, others): (Vec<&Entry>, _) =
                entries.iter().partition(|entry| entry.is_evident());
            let choices = format!("choose among {}", names(evident.into_iter().chain(others)));
            let error = Diagnostic::error(
                "unknown-machine",
                format!("no state machine is held in `{name}`"),
            );
            Err(error.help(if entries.is_empty() { "this design has none" } else { &choices }))
        }
        _ => Err(several(&ends_so)),
    }
}

fn only<'a>(
    entries: &'a [Entry],
    order: &[String],
    design: &rtl::Design,
) -> Result<&'a Entry, Diagnostic> {
    let evident: Vec<&Entry> = entries.iter().filter(|entry| entry.is_evident()).collect();
    let has_state = |entry: &Entry, state: &str| {
        entry.register.names.values().any(|name| name.eq_ignore_ascii_case(state.trim()))
    };
    let fitting: Vec<&Entry> = evident
        .iter()
        .copied()
        .filter(|entry| order.iter().all(|state| has_state(entry, state)))
        .collect();
    match (&evident[..], &fitting[..]) {
        (&[only], _) | (_, &[only]) => Ok(only),
        ([], _) => Err(no_machine(entries, design)),
        _ => Err(several(&evident)),
    }
}

fn no_machine(entries: &[Entry], design: &rtl::Design) -> Diagnostic {
    let refusal = |cause: &str| {
        Diagnostic::error("no-machine", format!("`{}` has no state machine: {cause}", design.name))
    };
    if !design.processes.iter().any(rtl::Process::is_clocked) {
        refusal("it has no clock").help(
            "a machine keeps its state in a signal or variable that is assigned at a clock edge",
        )
    } else if let Some([state, next]) =
        machine::relayed(&Flow::new(design)).map(|pair| pair.map(|id| design.object(id)))
    {
        refusal(&format!(
            "`{}` is a register as well as `{}`, so neither holds the whole state",
            next.name, state.name
        ))
        .at(next.span)
        .help(format!(
            "assign `{}` in a process without a clock, or assign `{}` directly",
            next.name, state.name
        ))
    } else if entries.is_empty() {
        refusal("no small register chooses its own next value")
            .help("if the machine is in another entity, make that the top")
    } else {
        refusal("its registers are counters, flags or data").help(format!(
            "to treat one as a machine all the same, choose it (--machine): {}",
            names(entries.iter())
        ))
    }
}

fn several(entries: &[&Entry]) -> Diagnostic {
    let message =
        format!("there are {} state machines: {}", entries.len(), names(entries.iter().copied()));
    Diagnostic::error("several-machines", message)
        .help(format!("choose one, as in --machine {}", entries[0].register.name))
}

fn names<'a>(entries: impl Iterator<Item = &'a Entry>) -> String {
    let mut names: Vec<String> =
        entries.take(MOST_NAMED + 1).map(|entry| format!("`{}`", entry.register.name)).collect();
    names.iter_mut().skip(MOST_NAMED).for_each(|name| *name = "…".to_owned());
    names.join(", ")
}
