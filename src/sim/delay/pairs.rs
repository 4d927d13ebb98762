//! The fault-free circuit under 64 tests at once, three-valued.

use crate::fault::delay::test_width;
use crate::netlist::{Gate, Netlist, NodeId, Vectors};
use crate::sim::lanes::{Ternary, Values};

pub type Word = Ternary<u64>;

/// The lanes in which `word` is known to be `value`.
pub fn lanes_at(word: Word, value: bool) -> u64 {
    if value { word.ones } else { word.zeros }
}

pub fn evaluate(netlist: &Netlist, node: NodeId, values: &[Word]) -> Word {
    let gate = netlist.gate(node);
    let operands = netlist.fanins(node).iter().map(|fanin| values[fanin.index()]);
    let plain = match gate {
        Gate::Input | Gate::Flop | Gate::Unknown => Word::from_rails(0, 0),
        Gate::Zero | Gate::Xor | Gate::Xnor => operands.fold(Word::constant(false), Word::xor),
        Gate::One | Gate::Buf | Gate::Not | Gate::And | Gate::Nand => {
            operands.fold(Word::constant(true), Word::and)
        }
        Gate::Or | Gate::Nor => {
            operands.map(|word| word.flip(!0)).fold(Word::constant(true), Word::and).flip(!0)
        }
    };
    plain.invert_if(gate.inverts())
}

fn settle(netlist: &Netlist, sources: impl Iterator<Item = Word>) -> Vec<Word> {
    let mut values = Vec::with_capacity(netlist.len());
    values.extend(sources);
    netlist.logic().for_each(|gate| values.push(evaluate(netlist, gate, &values)));
    values
}

/// Every node's settled value in both frames. Lanes without a test have unknown inputs, so nothing
/// changes in them.
pub struct Pairs {
    first_test: usize,
    pub launch: Vec<Word>,
    pub capture: Vec<Word>,
}

impl Pairs {
    /// Simulates the tests from `64 * block` onwards.
    pub fn simulate(netlist: &Netlist, tests: &Vectors, block: usize) -> Self {
        let column = |column| {
            let [zeros, ones] = tests.word(block, column);
            Word { zeros, ones }
        };
        let launch = settle(netlist, (0..netlist.source_count()).map(column));
        let captured = netlist.flops().map(|flop| launch[netlist.next_state(flop).index()]);
        let capture =
            settle(netlist, (netlist.source_count()..tests.width()).map(column).chain(captured));
        Self { first_test: block * 64, launch, capture }
    }

    pub fn test(&self, lane: usize) -> usize {
        self.first_test + lane
    }

    /// The lanes in which `node` has that edge.
    pub fn edge(&self, node: NodeId, rises: bool) -> u64 {
        lanes_at(self.launch[node.index()], !rises) & lanes_at(self.capture[node.index()], rises)
    }

    /// The value that a source has in both frames, or X.
    pub fn held(&self, source: NodeId) -> Word {
        let (launch, capture) = (self.launch[source.index()], self.capture[source.index()]);
        Word { zeros: launch.zeros & capture.zeros, ones: launch.ones & capture.ones }
    }

    /// The value that each node keeps without a glitch under any delays, or X: the changing sources
    /// are taken as X.
    pub fn steady(&self, netlist: &Netlist) -> Vec<Word> {
        settle(netlist, netlist.inputs().chain(netlist.flops()).map(|source| self.held(source)))
    }
}

/// Each test as two rows of a pattern table.
pub fn rows_of_tests(netlist: &Netlist, tests: &Vectors) -> Vectors {
    let mut rows = Vectors::unknown(netlist.source_count(), 2 * tests.len());
    for block in 0..tests.len().div_ceil(64) {
        let pairs = Pairs::simulate(netlist, tests, block);
        for (frame, values) in [&pairs.launch, &pairs.capture].into_iter().enumerate() {
            for (column, word) in values[..netlist.source_count()].iter().enumerate() {
                for value in [false, true] {
                    for lane in
                        crate::sim::lanes::set_bits(
                            &[lanes_at(*word, value) & tests.rows_in(block)],
                        )
                    {
                        rows.set(2 * pairs.test(lane) + frame, column, value.into());
                    }
                }
            }
        }
    }
    rows
}

/// The tests that `rows` hold, two rows each. The flip-flops of a capture row are not read.
pub fn tests_of_rows(netlist: &Netlist, rows: &Vectors) -> Vectors {
    let test = |pair: usize| {
        [&rows.row(2 * pair)[..], &rows.row(2 * pair + 1)[..netlist.inputs().len()]].concat()
    };
    Vectors::from_rows(test_width(netlist), (0..rows.len() / 2).map(test))
}
