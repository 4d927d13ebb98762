//! Where gates and a VHDL simulator part ways: a decision on state that is still unknown.
//!
//! Three-valued gates give what every power-up state agrees on. A simulator takes `'U'` for a value of its own, which
//! fails every test, and so may go where no real state leads.

use super::Design;
use crate::netlist::{Init, Logic, Vectors};
use crate::rtl::{Influences, ObjectId};
use crate::sim::plain::Machine;
use crate::source::Diagnostic;

const MOST_EXAMINED: usize = 256;

/// Names an object that decides its own next value, and is unknown when the resets of `stimuli` end.
pub(super) fn warning(design: &Design, stimuli: &Vectors) -> Option<Diagnostic> {
    let vhdl = design.vhdl()?;
    let (netlist, resets) = (&vhdl.lowered.netlist, &vhdl.lowered.resets);
    let is_reset = |row: &Vec<Logic>| resets.iter().any(|&(input, active)| row[input] == active.into());
    let reset_rows = stimuli.rows().position(|row| !is_reset(&row))?;
    let mut machine = Machine::new(netlist, netlist.initial_state(Init::Declared), None);
    stimuli.rows().take(reset_rows).for_each(|row| drop(machine.step(&row)));
    let unknown = vhdl.lowered.flops.iter().zip(&machine.state).filter(|(_, value)| **value == Logic::X);
    let mut objects: Vec<ObjectId> = unknown.filter_map(|(bit, _)| bit.map(|(object, _)| object)).collect();
    objects.dedup();
    let influences = (!objects.is_empty()).then(|| Influences::new(&vhdl.design))?;
    let object = vhdl.design.object(objects.into_iter().take(MOST_EXAMINED).find(|&it| influences.decides_itself(it))?);
    let message = format!("`{}` decides its own next value, and is unknown in row {}", object.name, reset_rows + 1);
    let help = "the gates give what any power-up value leads to, and a simulator takes every test of 'U' as false, so \
                they can differ; give it an initial value, or reset it first";
    Some(Diagnostic::warning("unknown-start", message).at(object.span).help(help))
}
