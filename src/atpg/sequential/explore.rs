//! Every pair of good and faulty states that inputs can lead to, breadth first.
//!
//! This suits a controller or a counter: few inputs, and tests too deep for a solver.
//!
//! It is plain reachability in the product machine. "Exhausted" means that every reachable pair was
//! expanded.

use super::work::Limit;
use super::{Cone, Cubes, States, UnitUnderTest, Work};
use crate::netlist::Logic;
use crate::sim::lanes::{Lanes, Wide, set_bits};
use crate::sim::sequential::{PairSet, Pairs, lanes_in};
use rustc_hash::FxHashSet;

const MOST_INPUTS: usize = 12;
const MOST_STATES: usize = 1 << 20;
const WORDS: usize = 4;
const FLOPS_PER_WORD: usize = 16;

/// Two bits for each flip-flop of the cone in each circuit.
type Packed = [u64; WORDS];

pub enum Exploration {
    /// A shortest test.
    Test(Cubes),
    /// No sequence detects the fault from these states.
    Exhausted,
    /// There are too many inputs or states.
    Abandoned,
}

struct Visit {
    states: Packed,
    from: u32,
    /// The number whose bits are the free inputs.
    by: u32,
}

pub async fn explore(
    uut: &UnitUnderTest<'_>,
    cone: &Cone,
    start: States<'_>,
    work: &mut Work<'_>,
    limit: Limit,
) -> Exploration {
    let is_free = |&input: &usize| uut.fixed().get(input) == Some(&Logic::X);
    let free: Vec<usize> = cone.nodes.iter().map(|node| node.index()).filter(is_free).collect();
    if free.len() > MOST_INPUTS || cone.flops.len() > WORDS * FLOPS_PER_WORD {
        return Exploration::Abandoned;
    }
    let mut pairs = Pairs::new(&uut.circuit, cone.fault);
    for (input, &value) in uut.fixed().iter().enumerate() {
        pairs.set_input(input, |_| if value == Logic::One { [0, !0] } else { [!0, 0] });
    }
    let first = pack(cone.flops.iter().map(|&flop| start.map(|state| state[flop])));
    let mut visits = vec![Visit { states: first, from: 0, by: 0 }];
    let mut seen = FxHashSet::from_iter([first]);
    let choices = 1usize << free.len();
    // The next transition to try: a visit, and a choice of inputs.
    let (mut visit, mut choice) = (0, 0);
    while visit < visits.len() {
        if !work.allows(limit) || visits.len() > MOST_STATES {
            return Exploration::Abandoned;
        }
        let span = choices.min(Pairs::COUNT);
        let count = (Pairs::COUNT / span).min(visits.len() - visit);
        for (slot, visit) in visits[visit..visit + count].iter().enumerate() {
            let lanes: Wide = lanes_in(slot * span..(slot + 1) * span);
            let set: PairSet = std::array::from_fn(|word| lanes.words()[word]);
            cone.flops
                .iter()
                .zip(unpack(visit.states))
                .for_each(|(&flop, values)| pairs.set_flop(flop, set, values));
        }
        for (bit, &input) in free.iter().enumerate() {
            pairs.set_input(input, |word| counting(choice + word * 64, bit));
        }
        let origin = |pair: usize| ((visit + pair / span) as u32, (choice + pair % span) as u32);
        if let Some(pair) = set_bits(&pairs.step()).next().filter(|&pair| pair < count * span) {
            return Exploration::Test(path(uut, &free, &visits, origin(pair)));
        }
        for pair in 0..count * span {
            let states = pack(cone.flops.iter().map(|&flop| pairs.flop(flop, pair)));
            if seen.insert(states) {
                let (from, by) = origin(pair);
                visits.push(Visit { states, from, by });
            }
        }
        work.spend(pairs.cost() + (count * span * (cone.flops.len() * 2 + 15)) as u64).await;
        choice = (choice + span) % choices;
        visit += if choice == 0 { count } else { 0 };
    }
    Exploration::Exhausted
}

/// `[zeros, ones]` of one bit of the 64 numbers from `first` on, which is a multiple of 64.
fn counting(first: usize, bit: usize) -> [u64; 2] {
    let zeros = if bit < 6 {
        !0 / ((1 << (1 << bit)) + 1)
    } else {
        ((first >> bit & 1) as u64).wrapping_sub(1)
    };
    [zeros, !zeros]
}

fn pack(flops: impl Iterator<Item = [Logic; 2]>) -> Packed {
    let mut packed = [0; WORDS];
    for (place, [good, faulty]) in flops.enumerate() {
        packed[place / FLOPS_PER_WORD] |=
            (good as u64 | (faulty as u64) << 2) << (place % FLOPS_PER_WORD * 4);
    }
    packed
}

fn unpack(packed: Packed) -> impl Iterator<Item = [Logic; 2]> {
    (0..WORDS * FLOPS_PER_WORD).map(move |place| {
        let bits = packed[place / FLOPS_PER_WORD] >> (place % FLOPS_PER_WORD * 4);
        [bits, bits >> 2]
            .map(|bits| [Logic::Zero, Logic::One, Logic::X, Logic::X][bits as usize & 3])
    })
}

fn path(uut: &UnitUnderTest, free: &[usize], visits: &[Visit], last: (u32, u32)) -> Cubes {
    let earlier = |&(visit, _): &(u32, u32)| {
        (visit != 0).then(|| (visits[visit as usize].from, visits[visit as usize].by))
    };
    let row = |(_, choice): (u32, u32)| {
        let mut row = uut.fixed().to_vec();
        free.iter()
            .enumerate()
            .for_each(|(bit, &input)| row[input] = (choice >> bit & 1 == 1).into());
        row
    };
    let mut rows: Cubes = std::iter::successors(Some(last), earlier).map(row).collect();
    rows.reverse();
    rows
}
