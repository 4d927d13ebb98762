//! The diagnostic experiment: a reset, then `Sh` at 1 until the machine has been through every
//! state and back.

use super::machine::{Machine, StateLogic, known_code};
use crate::netlist::{Init, Logic, NodeId, Vectors};
use crate::random::Random;
use crate::rtl::Design;
use crate::sim::plain;

/// As many as a reset needs to pass a synchroniser.
const RESET_ROWS: usize = 2;
const MOST_ROWS: usize = 20_000;
/// In gates evaluated, for each choice of the other inputs.
const MOST_WORK: usize = 20_000_000;
const RANDOM_CHOICES: u64 = 4;

pub struct Experiment {
    pub stimuli: Vectors,
    /// The state during each row, if it is one.
    pub states: Vec<Option<usize>>,
}

/// On the rewritten `design`, whose last input is `Sh` and in which `flops` hold the state. The
/// other inputs are held at 0 if that lets the machine's clock run. Nothing if no choice gets it
/// round within the limits.
pub fn experiment(
    machine: &Machine,
    design: &Design,
    model: &StateLogic,
    flops: &[NodeId],
) -> Option<Experiment> {
    let (netlist, lowered) = (model.netlist(), &model.lowered);
    let width = netlist.inputs().len();
    let own_resets = machine.wiring.resets.iter().map(|&(input, active)| (input.index(), active));
    let resets: Vec<(usize, bool)> = lowered.resets.iter().copied().chain(own_resets).collect();
    let ports = design.ports.iter().zip(&lowered.columns);
    let clock_column = |&(object, bit): &(_, u32)| {
        ports
            .clone()
            .find(|port| port.0.object == object)
            .and_then(|port| port.1.inputs.clone().rev().nth(bit as usize))
    };
    let random =
        (0..RANDOM_CHOICES).map(|seed| Vectors::random(width, 1, &mut Random::new(seed)).row(0));
    let choices =
        [Logic::Zero, Logic::One].map(|value| vec![value; width]).into_iter().chain(random);
    let run = |mut row: Vec<Logic>| {
        lowered.clocks.iter().filter_map(clock_column).for_each(|column| row[column] = Logic::One);
        let reset_rows = if resets.is_empty() { 0 } else { RESET_ROWS };
        let mut circuit = plain::Machine::new(netlist, netlist.initial_state(Init::Declared), None);
        let mut experiment = Experiment { stimuli: Vectors::new(width), states: Vec::new() };
        let mut walk: Vec<usize> = Vec::new();
        for index in 0..MOST_ROWS.min(MOST_WORK / netlist.len()).max(4 * machine.table.states.len())
        {
            let is_resetting = index < reset_rows;
            resets.iter().for_each(|&(input, active)| row[input] = (active == is_resetting).into());
            row[width - 1] = (!is_resetting).into();
            let values = circuit.step(&row).values;
            let code = known_code(flops.iter().map(|flop| values[flop.index()]));
            let state = machine.table.states.iter().position(|state| Some(state.code) == code);
            experiment.stimuli.push(&row);
            experiment.states.push(state);
            walk.extend(state.filter(|state| !is_resetting && walk.last() != Some(state)));
            let round = &walk[walk.len().saturating_sub(machine.table.states.len() + 1)..];
            if round.len() > machine.table.states.len() && round.first() == round.last() {
                return (0..machine.table.states.len())
                    .all(|state| round.contains(&state))
                    .then_some(experiment);
            }
        }
        None
    };
    choices.filter_map(run).next()
}
