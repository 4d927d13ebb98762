//! Two-level minimisation for Quine's cost.
//!
//! A function is given by cubes on which it is 1 and cubes on which it is 0; everywhere else it is
//! free. Espresso's loop of expanding and reducing gives a good cover. A small function then has
//! its primes listed and is covered by branch and bound, which gives the cheapest unless the
//! branching is cut short.
//!
//! R. K. Brayton, G. D. Hachtel, C. T. McMullen and A. L. Sangiovanni-Vincentelli, "Logic
//! minimization algorithms for VLSI synthesis", 1984.

use super::cube::{Cube, members};

const MOST_EXACT_VARIABLES: u32 = 9;
const MOST_BRANCHES: u32 = 2000;
const MOST_SPLITS: u32 = 400;

/// A sum of products that holds on `on` and not on `off`. Adds the cube operations that it took to
/// `work`.
pub fn minimise(on: &[Cube], off: &[Cube], work: &mut u64) -> Vec<Cube> {
    let mut function = Function { on, off, work };
    let mut best = function.improved(on.to_vec());
    loop {
        let mut reduced = best.clone();
        function.reduce(&mut reduced, true);
        reduced.reverse();
        let next = function.improved(reduced);
        if weight(&next) >= weight(&best) {
            break;
        }
        best = next;
    }
    function.cover_exactly(&mut best);
    best.sort_unstable();
    best
}

/// The inputs of a term's AND gate, if it needs one, and its input of the OR gate.
fn term_weight(term: Cube) -> u32 {
    if term.literal_count() > 1 { term.literal_count() + 1 } else { 1 }
}

fn weight(cover: &[Cube]) -> u32 {
    cover.iter().copied().map(term_weight).sum()
}

struct Function<'a> {
    on: &'a [Cube],
    off: &'a [Cube],
    work: &'a mut u64,
}

impl Function<'_> {
    /// Makes every cube prime, and drops those that are not needed.
    fn improved(&mut self, mut pending: Vec<Cube>) -> Vec<Cube> {
        let mut primes = Vec::new();
        while let Some(cube) = pending.pop() {
            let prime = self.expand(cube, &pending);
            pending.retain(|&other| !prime.contains(other));
            primes.push(prime);
        }
        self.reduce(&mut primes, false);
        primes
    }

    /// A prime around `cube` that swallows as many of `others` as it can.
    fn expand(&mut self, cube: Cube, others: &[Cube]) -> Cube {
        *self.work += (2 * self.off.len() + others.len()) as u64;
        // Of each of these sets of variables, one must stay.
        let mut blocks: Vec<u128> = self.off.iter().map(|&off| cube.conflicts(off)).collect();
        let essential =
            blocks.iter().filter(|block| block.is_power_of_two()).fold(0, |all, block| all | block);
        blocks.retain(|block| block & essential == 0);
        let mut hulls: Vec<u128> = others
            .iter()
            .map(|&other| cube.hull(other).care)
            .filter(|hull| essential & !hull == 0)
            .collect();
        hulls.sort_by_key(|hull| hull.count_zeros());
        *self.work += ((hulls.len() + cube.literal_count() as usize) * blocks.len() / 2) as u64;
        let is_clear = |kept: u128| blocks.iter().all(|block| block & kept != 0);
        let mut kept = hulls
            .into_iter()
            .fold(cube.care, |kept, hull| if is_clear(kept & hull) { kept & hull } else { kept });
        let mut optional: Vec<(usize, u32)> = members(kept & !essential)
            .map(|variable| {
                (blocks.iter().filter(|&block| block >> variable & 1 == 1).count(), variable)
            })
            .collect();
        optional.sort_unstable();
        for (_, variable) in optional {
            if is_clear(kept & !(1 << variable)) {
                kept &= !(1 << variable);
            }
        }
        cube.only(kept)
    }

    /// Drops each cube that the others make needless and, if it `shrinks`, cuts the rest to what
    /// they alone cover.
    fn reduce(&mut self, cover: &mut Vec<Cube>, shrinks: bool) {
        cover.sort_by_key(|cube| cube.literal_count());
        for index in (0..cover.len()).rev() {
            let cube = cover.remove(index);
            let neighbours: Vec<Cube> =
                cover.iter().copied().filter(|other| other.meets(cube)).collect();
            let mut splits = MOST_SPLITS;
            let parts = self.on.iter().filter(|on| on.meets(cube));
            let mut own = parts.filter_map(|on| uncovered(on.and(cube), &neighbours, &mut splits));
            let kept = if shrinks { own.reduce(Cube::hull) } else { own.next().map(|_| cube) };
            kept.into_iter().for_each(|kept| cover.insert(index, kept));
            *self.work +=
                (cover.len() + self.on.len() + (MOST_SPLITS - splits) as usize * neighbours.len())
                    as u64;
        }
    }

    fn cover_exactly(&mut self, best: &mut Vec<Cube>) {
        let support = self.on.iter().chain(self.off).fold(0, |all, cube| all | cube.care);
        if support.count_ones() > MOST_EXACT_VARIABLES || weight(best) <= 1 {
            return;
        }
        let primes = self.primes();
        if primes.len() > 128 {
            return;
        }
        // Each point of the function, as the set of primes that cover it.
        let mut points: Vec<u128> = Vec::new();
        for on in self.on {
            let (free, mut ones) = (support & !on.care, 0u128);
            loop {
                let point = Cube { care: support, value: on.value | ones };
                points.push(
                    primes
                        .iter()
                        .rev()
                        .fold(0, |set, prime| set << 1 | u128::from(prime.meets(point))),
                );
                ones = ones.wrapping_sub(free) & free;
                if ones == 0 {
                    break;
                }
            }
        }
        *self.work += (points.len() * primes.len()) as u64;
        points.sort_unstable();
        points.dedup();
        points.sort_by_key(|point| point.count_ones());
        let mut search = Covering {
            primes: &primes,
            points: &points,
            bound: weight(best),
            best: None,
            branches: 0,
        };
        search.branch(0, !0, 0);
        *self.work += u64::from(search.branches) * points.len() as u64;
        if let Some(chosen) = search.best {
            *best = members(chosen).map(|prime| primes[prime as usize]).collect();
        }
    }

    /// The primes that cover some of `on`, the shortest first.
    fn primes(&mut self) -> Vec<Cube> {
        let mut primes = vec![Cube::ALL];
        for &off in self.off {
            let (hit, clear): (Vec<Cube>, Vec<Cube>) =
                primes.iter().partition(|prime| prime.meets(off));
            let avoid = |prime: Cube| {
                off.only(!prime.care).literals().map(move |(at, value)| prime.with(at, !value))
            };
            let mut parts: Vec<Cube> = hit.into_iter().flat_map(avoid).collect();
            parts.sort_by_key(|cube| cube.literal_count());
            primes = clear;
            *self.work += (parts.len() * (primes.len() + self.on.len())) as u64;
            for part in parts {
                if self.on.iter().any(|on| on.meets(part))
                    && !primes.iter().any(|prime| prime.contains(part))
                {
                    primes.push(part);
                }
            }
        }
        primes.sort_by_key(|cube| cube.literal_count());
        primes
    }
}

/// A cube around the part of `cube` that `cover` leaves out: the smallest, while `splits` last.
fn uncovered(cube: Cube, cover: &[Cube], splits: &mut u32) -> Option<Cube> {
    if cover.iter().any(|other| other.contains(cube)) {
        return None;
    }
    let Some(other) = cover.iter().find(|other| other.meets(cube)).filter(|_| *splits > 0) else {
        return Some(cube);
    };
    *splits -= 1;
    let variable = (other.care & !cube.care).trailing_zeros();
    [false, true]
        .into_iter()
        .filter_map(|value| uncovered(cube.with(variable, value), cover, splits))
        .reduce(Cube::hull)
}

struct Covering<'a> {
    primes: &'a [Cube],
    points: &'a [u128],
    bound: u32,
    best: Option<u128>,
    branches: u32,
}

impl Covering<'_> {
    fn branch(&mut self, chosen: u128, mut allowed: u128, spent: u32) {
        self.branches += 1;
        let open =
            self.points.iter().filter(|&point| point & chosen == 0).map(|point| point & allowed);
        // Points that share no prime each cost at least their lightest.
        let (mut used, mut least) = (0, spent);
        for point in open.clone() {
            let Some(lightest) = members(point).next() else { return };
            if point & used == 0 {
                used |= point;
                least += term_weight(self.primes[lightest as usize]);
            }
        }
        if least >= self.bound || self.branches > MOST_BRANCHES {
            return;
        }
        let Some(hardest) = open.min_by_key(|point| point.count_ones()) else {
            (self.bound, self.best) = (spent, Some(chosen));
            return;
        };
        for prime in members(hardest) {
            allowed &= !(1 << prime);
            self.branch(
                chosen | 1 << prime,
                allowed,
                spent + term_weight(self.primes[prime as usize]),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    /// The points at which a random function is 1, and those at which it is 0.
    fn random_function(variables: u32, random: &mut Random) -> [Vec<Cube>; 2] {
        let mut sets = [Vec::new(), Vec::new(), Vec::new()];
        (0..1 << variables).for_each(|value| {
            sets[random.below(3)].push(Cube { care: (1 << variables) - 1, value })
        });
        let [on, off, _] = sets;
        [on, off]
    }

    #[test]
    fn a_cover_holds_where_it_must_and_nowhere_it_must_not() {
        let mut random = Random::new(1);
        for variables in (1..=10).cycle().take(40) {
            let [on, off] = random_function(variables, &mut random);
            let cover = minimise(&on, &off, &mut 0);
            let holds = |point: &Cube| cover.iter().any(|term| term.contains(*point));
            assert!(on.iter().all(holds) && !off.iter().any(holds));
        }
    }

    #[test]
    fn a_small_cover_is_as_cheap_as_any() {
        let mut random = Random::new(2);
        for _ in 0..200 {
            let [on, off] = random_function(4, &mut random);
            let cubes = (0..16)
                .flat_map(|care| (0..16).map(move |value| Cube { care, value: value & care }));
            let terms: Vec<(usize, u32)> = (cubes
                .filter(|&cube| !off.iter().any(|off| off.meets(cube))))
            .map(|cube| {
                (
                    on.iter().fold(0, |set, &on| set << 1 | usize::from(cube.contains(on))),
                    term_weight(cube),
                )
            })
            .collect();
            let mut cheapest = vec![0];
            for set in 1..1 << on.len() {
                let useful = terms.iter().filter(|term| term.0 & set != 0);
                cheapest.push(useful.map(|term| term.1 + cheapest[set & !term.0]).min().unwrap());
            }
            assert_eq!(weight(&minimise(&on, &off, &mut 0)), cheapest[cheapest.len() - 1]);
        }
    }
}
