//! What one row puts on the buses, and through which blocks the fault's effect gets out.

use super::BusValue;
use super::scene::Scene;
use crate::api::teach::effect::Effect;
use crate::api::teach::trial::{Moment, Trial};
use crate::blocks::Tap;
use crate::netlist::{Gate, Logic};
use crate::rtl::{Net, Term};

/// Nobody reads a longer value, such as that of a whole memory.
const WIDEST: usize = 128;

pub struct Values<'a> {
    scene: &'a Scene,
    moment: &'a Moment,
    /// For the good and the faulty circuit, the value of each term.
    sides: [Vec<Option<Logic>>; 2],
    /// For each term, whether it has a difference that gets out.
    leads_out: Vec<bool>,
    /// For each block, whether such a difference passes through it.
    pub on_path: Vec<bool>,
    /// For each block, the positions in `Side::seen` of its bits.
    ends: Vec<Vec<(u32, usize)>>,
}

impl<'a> Values<'a> {
    pub fn new(scene: &'a Scene, trial: &Trial, moment: &'a Moment) -> Self {
        let (circuit, gates, netlist) = (&scene.drawn.circuit, &scene.gates, trial.netlist());
        let effect = Effect::new(trial, moment);
        let mut values = Self {
            scene,
            moment,
            sides: [&moment.good, &moment.faulty].map(|side| gates.evaluate(&side.values)),
            leads_out: Vec::new(),
            on_path: vec![false; circuit.blocks.len()],
            ends: vec![Vec::new(); circuit.blocks.len()],
        };
        for (index, term) in gates.terms.iter().enumerate() {
            let leads_out = match *term {
                // The readers of a bit may all take it from before its inverter.
                Term::Net(Net::Node { node, .. }) => {
                    effect.leads_out(node)
                        || netlist.gate(node) == Gate::Not
                            && effect.leads_out(netlist.fanins(node)[0])
                }
                Term::Gate { operands, .. } => {
                    operands.iter().any(|&it| values.leads_out[it as usize])
                }
                _ => false,
            };
            values.leads_out.push(leads_out && values.opposes(index));
        }
        for (position, end) in gates.ends.iter().enumerate() {
            end.iter().for_each(|tap| values.ends[tap.block].push((tap.bit, position)));
        }
        let carrying = netlist.nodes().filter(|&node| effect.leads_out(node));
        let mut pending: Vec<usize> =
            carrying.filter_map(|node| gates.owners[node.index()]).collect();
        pending.extend(effect.ends.iter().filter_map(|&end| Some(gates.ends[end]?.block)));
        // Ports, wires and operators that need no gates are on the way too.
        while let Some(block) = pending.pop() {
            if !std::mem::replace(&mut values.on_path[block], true) {
                let taps = circuit.blocks[block].taps();
                pending.extend(taps.filter(|&tap| values.leads_out(tap)).map(|tap| tap.block));
            }
        }
        values
    }

    fn opposes(&self, term: usize) -> bool {
        self.sides[0][term]
            .zip(self.sides[1][term])
            .is_some_and(|(good, faulty)| good.opposes(faulty))
    }

    fn term(&self, tap: Tap) -> usize {
        self.scene.gates.reading(&self.scene.drawn.circuit, tap)[0] as usize
    }

    pub fn differs(&self, tap: Tap) -> bool {
        self.opposes(self.term(tap))
    }

    pub fn leads_out(&self, tap: Tap) -> bool {
        self.leads_out[self.term(tap)]
    }

    pub fn of(&self, taps: &[Tap]) -> Option<BusValue> {
        let side = |values: &Vec<Option<Logic>>| {
            let letter = |&tap: &Tap| {
                let reading = self.scene.gates.reading(&self.scene.drawn.circuit, tap);
                match reading.map(|term| values[term as usize]) {
                    [_, Some(Logic::One)] => 'Z',
                    [Some(value), Some(Logic::Zero)] => value.symbol(),
                    [_, Some(Logic::X)] => 'X',
                    _ => '?',
                }
            };
            taps.iter().rev().map(letter).collect::<String>()
        };
        let [good, faulty] = (taps.len() <= WIDEST).then(|| self.sides.each_ref().map(side))?;
        good.contains(|letter| letter != '?').then_some(BusValue { good, faulty })
    }

    /// What an output port shows, or a register captures.
    pub fn seen(&self, block: usize) -> Option<BusValue> {
        let (width, ends) = (self.scene.drawn.circuit.blocks[block].bits.len(), &self.ends[block]);
        let side = |seen: &[Logic]| {
            let mut letters = vec!['?'; width];
            ends.iter().for_each(|&(bit, position)| {
                letters[width - 1 - bit as usize] = seen[position].symbol()
            });
            letters.into_iter().collect()
        };
        (!ends.is_empty() && width <= WIDEST).then(|| BusValue {
            good: side(&self.moment.good.seen),
            faulty: side(&self.moment.faulty.seen),
        })
    }
}
