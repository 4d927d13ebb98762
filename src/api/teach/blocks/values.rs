//! What one row puts on the buses.

use super::BusValue;
use super::path::{Evidence, Path};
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
    /// For each block, whether one of its gates has such a difference.
    carries: Vec<bool>,
    /// For each block, the positions in `Side::seen` of its bits.
    ends: Vec<Vec<(u32, usize)>>,
}

impl<'a> Values<'a> {
    pub fn new(scene: &'a Scene, trial: &Trial, moment: &'a Moment) -> (Self, Path) {
        let (circuit, gates, netlist) = (&scene.drawn.circuit, &scene.gates, trial.netlist());
        let effect = Effect::new(trial, moment);
        let mut values = Self {
            scene,
            moment,
            sides: [&moment.good, &moment.faulty].map(|side| gates.evaluate(&side.values)),
            leads_out: Vec::new(),
            carries: vec![false; circuit.blocks.len()],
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
        for node in netlist.nodes().filter(|&node| effect.leads_out(node)) {
            gates.owners[node.index()].into_iter().for_each(|block| values.carries[block] = true);
        }
        // Some flip-flops hold no bit of a register, but whether it floats, or a loop of gates.
        let block_of = |&end: &usize| {
            let flop = || netlist.flops().nth(end.checked_sub(netlist.outputs().len())?);
            gates.ends[end].map(|tap| tap.block).or_else(|| gates.owners[flop()?.index()])
        };
        let ends = effect.ends.iter().filter_map(block_of).collect();
        let path = Path::new(circuit, &values, ends, trial.is_sequential());
        (values, path)
    }

    fn opposes(&self, term: usize) -> bool {
        self.sides[0][term]
            .zip(self.sides[1][term])
            .is_some_and(|(good, faulty)| good.opposes(faulty))
    }

    fn terms(&self, tap: Tap) -> [usize; 2] {
        self.scene.gates.reading(&self.scene.drawn.circuit, tap).map(|term| term as usize)
    }

    pub fn differs(&self, tap: Tap) -> bool {
        self.terms(tap).into_iter().any(|term| self.opposes(term))
    }

    pub fn evidence(&self, tap: Tap) -> Evidence {
        let (terms, circuit) = (self.terms(tap), &self.scene.drawn.circuit);
        let leads_out = |tap| self.terms(tap).into_iter().any(|term| self.leads_out[term]);
        let may_bring = |source: usize| {
            let Some(block) = circuit.blocks.get(source) else { return false };
            self.carries[source] || block.bits.len() <= WIDEST && block.taps().any(leads_out)
        };
        if leads_out(tap) {
            Evidence::LeadsOut
        } else if self.differs(tap) {
            Evidence::Differs
        } else if self.sides[0][terms[0]].is_none() && may_bring(circuit.source(tap).block) {
            Evidence::Hidden
        } else {
            Evidence::None
        }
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
