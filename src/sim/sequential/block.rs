//! Up to 64 consecutive cycles of the good circuit, a cycle to a lane, and the first reach of a
//! fault within them.

use super::{Circuit, in_lane, lanes_in, window};
use crate::netlist::{Logic, Vectors};
use crate::sim::graph::{Edge, FaultSite, Node};
use crate::sim::lanes::Ternary;
use crate::sim::queue::EventQueue;
use std::ops::Range;

pub const CYCLES: usize = 64;

/// `[zeros, ones]`, as in `Vectors`.
type Rails = [u64; 2];

pub struct Block<'a> {
    circuit: &'a Circuit<'a>,
    values: Vec<Rails>,
    pub cycles: usize,
    queue: EventQueue,
    overwritten: Vec<(u32, Rails)>,
    /// Gate evaluations so far.
    pub work: u64,
}

#[inline(always)]
fn combine(node: &Node, [a, b]: [Rails; 2]) -> Rails {
    if node.is_xor {
        [a[0] & b[0] | a[1] & b[1], a[0] & b[1] | a[1] & b[0]]
    } else {
        [a[0] | b[0], a[1] & b[1]]
    }
}

impl<'a> Block<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        let mut values = vec![[0; 2]; circuit.graph.len()];
        values[0] = [!0, 0];
        Self {
            circuit,
            queue: EventQueue::new(values.len()),
            values,
            cycles: 0,
            overwritten: Vec::new(),
            work: 0,
        }
    }

    /// Takes `state` through `rows`, of which there are 1 to 64.
    ///
    /// Every pass hands each cycle's next state to the lane above, so it settles at least one more
    /// cycle. A circuit that soon forgets its past is settled in a few passes.
    pub fn run(&mut self, state: &mut [Logic], stimuli: &Vectors, rows: Range<usize>) {
        let (circuit, graph) = (self.circuit, &self.circuit.graph);
        self.cycles = rows.len();
        let used: u64 = lanes_in(0..self.cycles);
        for input in 0..circuit.inputs() {
            self.values[circuit.source(input).index()] = window(stimuli, rows.start, input);
        }
        let first_flop = circuit.source(circuit.inputs()).index();
        for (flop, &value) in self.values[first_flop..].iter_mut().zip(&*state) {
            *flop = [Logic::Zero, Logic::One].map(|rail| u64::from(value == rail).wrapping_neg());
        }
        let next_state = &graph.taps()[circuit.outputs()..];
        loop {
            for id in graph.gates() {
                self.values[id as usize] = self.evaluate(graph.node(id));
            }
            self.work += graph.len() as u64;
            let mut changed = 0;
            for (flop, &tap) in (first_flop..).zip(next_state) {
                let (old, next) = (self.values[flop], self.values[tap as usize]);
                let new = [next[0] << 1 | old[0] & 1, next[1] << 1 | old[1] & 1];
                changed |= old[0] ^ new[0] | old[1] ^ new[1];
                self.values[flop] = new;
            }
            if changed & used == 0 {
                break;
            }
        }
        for (value, &tap) in state.iter_mut().zip(next_state) {
            *value = at(self.values[tap as usize], self.cycles - 1);
        }
    }

    pub fn input(&self, input: usize) -> Rails {
        self.values[self.circuit.source(input).index()]
    }

    pub fn output(&self, position: usize) -> Rails {
        self.values[self.circuit.graph.taps()[position] as usize]
    }

    /// The cycles after whose clock `flop` is known.
    pub fn known_after(&self, flop: usize) -> u64 {
        let [zeros, ones] = self.output(self.circuit.outputs() + flop);
        (zeros | ones) & lanes_in::<u64>(0..self.cycles)
    }

    /// Whether the fault, starting from the good state, changes an observed output or a flip-flop
    /// in any cycle.
    pub fn is_disturbed_by(&mut self, FaultSite { at: site, active, .. }: FaultSite) -> bool {
        let graph = &self.circuit.graph;
        let used: u64 = lanes_in(0..self.cycles);
        let held =
            |edge: Edge| if edge.is_inverted() == active.is_inverted() { [!0, 0] } else { [0, !0] };
        let mut event = Some(match site.pin {
            None => (site.node, held(Edge::to(site.node))),
            Some(pin) => {
                let (node, pin) = (graph.node(site.node), usize::from(pin));
                let mut operands = node.fanins.map(|fanin| self.value(fanin));
                operands[pin] = held(node.fanins[pin]);
                (site.node, combine(node, operands))
            }
        });
        self.queue.restart(site.node);
        while let Some((id, faulty)) = event {
            let good = self.values[id as usize];
            self.work += 4;
            if (good[0] ^ faulty[0] | good[1] ^ faulty[1]) & used != 0 {
                if graph.node(id).is_observed {
                    break;
                }
                self.overwritten.push((id, good));
                self.values[id as usize] = faulty;
                graph.readers(id).iter().for_each(|&reader| self.queue.push(reader));
            }
            event = self.queue.pop().map(|id| (id, self.evaluate(graph.node(id))));
        }
        while let Some((id, good)) = self.overwritten.pop() {
            self.values[id as usize] = good;
        }
        event.is_some()
    }

    #[inline(always)]
    fn value(&self, edge: Edge) -> Rails {
        let (rails, inverted) = (&self.values[edge.index()], usize::from(edge.is_inverted()));
        [rails[inverted], rails[inverted ^ 1]]
    }

    #[inline(always)]
    fn evaluate(&self, node: &Node) -> Rails {
        combine(node, [self.value(node.fanins[0]), self.value(node.fanins[1])])
    }
}

#[inline(always)]
pub fn at([zeros, ones]: Rails, cycle: usize) -> Logic {
    in_lane(&Ternary { zeros, ones }, cycle)
}
