//! The cheapest cycle, and a cheap encoding.
//!
//! Up to eight states, every cycle is priced. Beyond, tours that are short under a few additive
//! weights give starting points, and the best of them is improved under the true cost by exchanging
//! neighbouring stretches.

use super::{CostModel, Encoding, Pricer};
use crate::control::{Control, Progress};
use crate::fsm::table::Table;
use crate::random::Random;

const MOST_EXACT_STATES: usize = 8;
/// In cube operations.
const WORK: u64 = 150_000_000;
const WORK_BETWEEN_CHECKPOINTS: u64 = 2_000_000;

pub struct Cycle {
    /// Starts with state 0.
    pub order: Vec<usize>,
    /// Whether every other cycle was priced.
    pub is_exact: bool,
}

/// Counts a search's work, and passes its checkpoints.
struct Meter<'a> {
    control: &'a Control,
    stage: &'static str,
    reported: u64,
}

impl Meter<'_> {
    /// Whether the search may go on, with `done` of `total` behind it.
    async fn allows(&mut self, work: u64, done: u64, total: u64) -> bool {
        if work - self.reported > WORK_BETWEEN_CHECKPOINTS {
            self.reported = work;
            let _ = self
                .control
                .checkpoint(Progress::new(self.stage, (100 * done / total).min(100) as usize, 100))
                .await;
        }
        done < total && !self.control.is_stopped()
    }
}

/// No dearer than the natural order, nor than `hint`.
pub async fn cheapest_cycle(
    pricer: &mut Pricer<'_>,
    model: CostModel,
    hint: Option<Vec<usize>>,
    seed: u64,
    control: &Control,
) -> Cycle {
    let (table, count) = (pricer.table, pricer.table.states.len());
    let mut meter = Meter { control, stage: "Choosing the cycle", reported: pricer.work };
    let mut order: Vec<usize> = (0..count).collect();
    if count <= MOST_EXACT_STATES {
        // Of equally cheap cycles, the one that follows most existing arcs makes the smallest edit.
        let cases = |order: &[usize]| length(order, |from, to| table.states[from].case(to).into());
        let mut best = ((pricer.cost(Some(&order), model), cases(&order)), order.clone());
        let (mut done, total) = (1, (1..count as u64).product());
        while meter.allows(pricer.work, done, total).await {
            next_permutation(&mut order[1..]);
            best = best.min(((pricer.cost(Some(&order), model), cases(&order)), order.clone()));
            done += 1;
        }
        return Cycle { order: best.1, is_exact: done == total };
    }
    let mut random = Random::new(seed);
    let weights = matrix(count, |from, to| pricer.arc_weight(from, to, model));
    let codes = pricer.encoding.codes.clone();
    let mask = u128::MAX >> (u128::BITS - pricer.encoding.width);
    // Counters and shift registers have simple functions, whatever arcs there are.
    let flips = matrix(count, |from, to| (codes[from] ^ codes[to]).count_ones());
    let shifts =
        matrix(count, |from, to| ((codes[from] << 1 ^ codes[to]) & mask & !1).count_ones());
    let mut counting = order.clone();
    counting.sort_by_key(|&state| codes[state]);
    let mut best = (pricer.cost(Some(&order), model), order);
    let tours = [&weights, &flips, &shifts].map(|weights| short_tour(weights, &mut random));
    for start in tours.into_iter().chain([counting]).chain(hint) {
        best = best.min((pricer.cost(Some(&start), model), start));
    }
    let (first, mut present) = (pricer.work, best.clone());
    // Under the other models the tours are nearly the best already.
    let budget = WORK.min(WORK * (count * count) as u64 / 400)
        / if model == CostModel::Minimised { 1 } else { 8 };
    while meter.allows(pricer.work, pricer.work - first, budget).await {
        let trial = exchanged(&present.1, &weights, &mut random);
        let cost = pricer.cost(Some(&trial), model);
        if accepts(
            present.0,
            cost,
            2.0 * (1.0 - (pricer.work - first) as f64 / budget as f64),
            &mut random,
        ) {
            present = (cost, trial);
            best = best.min(present.clone());
        }
    }
    let (_, mut order) = best;
    let first = order.iter().position(|&state| state == 0).unwrap_or(0);
    order.rotate_left(first);
    Cycle { order, is_exact: false }
}

/// Anneals codes of the least width together with the cycle, unless `given` fixes that. Gives the
/// cycle too.
pub async fn cheapest_encoding(
    table: &Table,
    model: CostModel,
    given: Option<&[usize]>,
    seed: u64,
    control: &Control,
) -> (Encoding, Vec<usize>) {
    let count = table.states.len();
    let (mut found, narrowest) = (Vec::new(), Encoding::binary(count).width);
    for encoding in [Encoding::binary(count), Encoding::gray(count), Encoding::declared(table)] {
        if encoding.width == narrowest && found.iter().all(|(_, known, _)| *known != encoding) {
            let mut pricer = Pricer::new(table, encoding);
            let order = match given {
                Some(order) => order.to_vec(),
                None => cheapest_cycle(&mut pricer, model, None, seed, control).await.order,
            };
            found.push((pricer.cost(Some(&order), model), pricer.encoding, order));
        }
    }
    found.sort_by_key(|found| found.0);
    let (mut best, mut present) = (found[0].clone(), found[0].clone());
    let (mut random, mut meter) =
        (Random::stream(seed, 1), Meter { control, stage: "Choosing the encoding", reported: 0 });
    let weights = matrix(count, |from, to| table.states[from].case(to).into());
    let (mut work, budget) = (0, WORK.min(WORK * (count * count) as u64 / 100));
    while meter.allows(work, work, budget).await {
        let (_, mut encoding, mut order) = present.clone();
        if given.is_none() && count > 2 && random.below(3) == 0 {
            order = exchanged(&order, &weights, &mut random);
        } else {
            let (state, code) = (random.below(count), random.below(1 << narrowest) as u128);
            let owner = encoding.codes.iter().position(|&taken| taken == code).unwrap_or(state);
            (encoding.codes[owner], encoding.codes[state]) = (encoding.codes[state], code);
        }
        let mut pricer = Pricer::new(table, encoding);
        let cost = pricer.cost(Some(&order), model);
        work += pricer.work + 1000;
        if accepts(present.0, cost, 3.0 * (1.0 - work as f64 / budget as f64), &mut random) {
            present = (cost, pricer.encoding, order);
            if cost < best.0 {
                best = present.clone();
            }
        }
    }
    (best.1, best.2)
}

fn accepts(present: u32, trial: u32, temperature: f64, random: &mut Random) -> bool {
    trial <= present
        || temperature > 0.0 && random.chance(libm::exp(-f64::from(trial - present) / temperature))
}

fn matrix(count: usize, weight: impl Fn(usize, usize) -> u32) -> Vec<Vec<u32>> {
    (0..count).map(|from| (0..count).map(|to| weight(from, to)).collect()).collect()
}

fn length(order: &[usize], weight: impl Fn(usize, usize) -> u32) -> u32 {
    order.iter().zip(order.iter().cycle().skip(1)).map(|(&from, &to)| weight(from, to)).sum()
}

fn short_tour(weights: &[Vec<u32>], random: &mut Random) -> Vec<usize> {
    let measured = |order: Vec<usize>| (length(&order, |from, to| weights[from][to]), order);
    let mut present = measured((0..weights.len()).collect());
    let (mut best, steps) = (present.clone(), 400 * weights.len());
    for step in 0..steps {
        let trial = measured(exchanged(&present.1, weights, random));
        if accepts(present.0, trial.0, 1.0 - step as f64 / steps as f64, random) {
            present = trial;
            if present.0 < best.0 {
                best = present.clone();
            }
        }
    }
    best.1
}

/// Gives a random state a new successor, by exchanging the two stretches that follow it. The
/// successor and the end of its stretch are each the lightest of a random number of draws.
fn exchanged(order: &[usize], weights: &[Vec<u32>], random: &mut Random) -> Vec<usize> {
    let (count, mut order) = (order.len(), order.to_vec());
    order.rotate_left(random.below(count));
    let mut lightest = |from: usize, weight: &dyn Fn(usize) -> i64| {
        let draws = if random.below(4) == 0 { 1 } else { 1 + random.below(2 * count) };
        (0..draws)
            .map(|_| from + random.below(count - from))
            .min_by_key(|&at| weight(at))
            .unwrap_or(from)
    };
    let arc = |from: usize, to: usize| i64::from(weights[order[from]][order[to % count]]);
    let first = lightest(2, &|first| arc(0, first) - arc(first - 1, first));
    let last =
        lightest(first, &|last| arc(last, 1) + arc(first - 1, last + 1) - arc(last, last + 1));
    order[1..=last].rotate_left(first - 1);
    order
}

/// The lexicographic successor, if there is one.
fn next_permutation(items: &mut [usize]) {
    let Some(pivot) = items.windows(2).rposition(|pair| pair[0] < pair[1]) else { return };
    items[pivot + 1..].reverse();
    let larger = pivot + 1 + items[pivot + 1..].partition_point(|&item| item < items[pivot]);
    items.swap(pivot, larger);
}
