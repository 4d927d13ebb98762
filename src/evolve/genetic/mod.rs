//! The genetic core: a population of genomes, each a list of genes of any type and length.
//!
//! A generation is [`Evolution::breed`], then the caller's measurement of the whole brood, then
//! [`Evolution::survive`]. The caller so decides how to evaluate (in bit lanes, or awaiting
//! checkpoints) and when to stop. Greater fitness is better.
//!
//! D. E. Goldberg, "Genetic algorithms in search, optimization and machine learning", 1989.

pub mod mutation;
mod operators;

pub use operators::{Crossover, Selection};

use crate::random::Random;

/// A chart has no room for more members of one generation.
const MOST_SHOWN: usize = 32;

/// Who makes up the next generation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Survival {
    /// The best of parents and children, (N+N). A child wins a tie, so that the search can cross a
    /// plateau.
    Best,
    /// The same for a noisy fitness: the parents are measured again with the children, so luck does
    /// not last.
    Remeasured,
}

#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    pub selection: Selection,
    pub crossover: Crossover,
    /// The probability that a pair of parents is crossed.
    pub crossover_rate: f64,
    pub survival: Survival,
}

impl Scheme {
    /// The (N+N) strategy: each member has one child, by mutation alone.
    pub const MUTATION_ONLY: Self = Self {
        selection: Selection::Each,
        crossover: Crossover::Uniform,
        crossover_rate: 0.0,
        survival: Survival::Best,
    };
}

#[derive(Clone, Debug)]
pub struct Member<T> {
    pub genome: Vec<T>,
    pub fitness: f64,
}

#[derive(Clone, Debug)]
pub struct Evolution<T> {
    scheme: Scheme,
    /// Best first, and never empty.
    members: Vec<Member<T>>,
}

impl<T: Clone> Evolution<T> {
    /// Starts from `genomes`, of which there must be at least one, and their measured `fitness`.
    pub fn new(scheme: Scheme, genomes: Vec<Vec<T>>, fitness: &[f64]) -> Self {
        assert!(!genomes.is_empty());
        Self { scheme, members: ranked(scored(genomes, fitness)) }
    }

    /// The genomes to measure next: a child for each member and then, under `Remeasured`, the
    /// members.
    pub fn breed(
        &self,
        random: &mut Random,
        mut mutate: impl FnMut(&mut Vec<T>, &mut Random),
    ) -> Vec<Vec<T>> {
        let fitness: Vec<f64> = self.members.iter().map(|member| member.fitness).collect();
        let parents = self.scheme.selection.choose(&fitness, random);
        let mut brood: Vec<Vec<T>> =
            parents.iter().map(|&parent| self.members[parent].genome.clone()).collect();
        for pair in brood.chunks_mut(2) {
            if let [a, b] = pair
                && random.chance(self.scheme.crossover_rate)
            {
                self.scheme.crossover.cross(a, b, random);
            }
        }
        brood.iter_mut().for_each(|child| mutate(child, random));
        if self.scheme.survival == Survival::Remeasured {
            brood.extend(self.members.iter().map(|member| member.genome.clone()));
        }
        brood
    }

    /// Ends the generation, given what `breed` returned and the fitness of each of those genomes.
    pub fn survive(&mut self, brood: Vec<Vec<T>>, fitness: &[f64]) {
        let size = self.members.len();
        let mut next = ranked(scored(brood, fitness));
        if self.scheme.survival == Survival::Remeasured {
            self.members.clear();
        }
        next.append(&mut self.members);
        self.members = ranked(next);
        self.members.truncate(size);
    }

    /// Best first.
    pub fn members(&self) -> &[Member<T>] {
        &self.members
    }

    pub fn best(&self) -> &Member<T> {
        &self.members[0]
    }

    pub fn mean_fitness(&self) -> f64 {
        self.members.iter().map(|member| member.fitness).sum::<f64>() / self.members.len() as f64
    }

    /// For a chart: `[round, generation, mean]`, and then the members' fitness from best to worst.
    /// A large population is represented by members at even steps of rank.
    pub fn census(&self, round: usize, generation: usize) -> Vec<f64> {
        let (size, shown) = (self.members.len(), self.members.len().min(MOST_SHOWN));
        let ranks = (0..shown).map(|step| step * (size - 1) / (shown - 1).max(1));
        [round as f64, generation as f64, self.mean_fitness()]
            .into_iter()
            .chain(ranks.map(|rank| self.members[rank].fitness))
            .collect()
    }
}

fn scored<T>(genomes: Vec<Vec<T>>, fitness: &[f64]) -> Vec<Member<T>> {
    assert_eq!(genomes.len(), fitness.len());
    genomes.into_iter().zip(fitness).map(|(genome, &fitness)| Member { genome, fitness }).collect()
}

fn ranked<T>(mut members: Vec<Member<T>>) -> Vec<Member<T>> {
    members.sort_by(|a, b| b.fitness.total_cmp(&a.fitness));
    members
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ones(genomes: &[Vec<bool>]) -> Vec<f64> {
        genomes.iter().map(|genome| genome.iter().filter(|&&bit| bit).count() as f64).collect()
    }

    #[test]
    fn every_scheme_climbs_to_all_ones_and_never_loses_its_best() {
        for selection in [Selection::Roulette, Selection::Tournament, Selection::Each] {
            for crossover in [Crossover::OnePoint, Crossover::Uniform] {
                for survival in [Survival::Best, Survival::Remeasured] {
                    let scheme = Scheme { selection, crossover, crossover_rate: 0.8, survival };
                    let (mut random, genomes) = (Random::new(1), vec![vec![false; 16]; 15]);
                    let mut evolution = Evolution::new(scheme, genomes.clone(), &ones(&genomes));
                    for _ in 0..200 {
                        let before = evolution.best().fitness;
                        let brood =
                            evolution.breed(&mut random, mutation::each_gene(|bit: &bool, _| !bit));
                        let fitness = ones(&brood);
                        evolution.survive(brood, &fitness);
                        assert!(
                            evolution.best().fitness >= before && evolution.members().len() == 15
                        );
                    }
                    assert_eq!(evolution.best().fitness, 16.0, "{scheme:?}");
                }
            }
        }
    }

    #[test]
    fn a_lucky_member_is_measured_again() {
        let scheme = Scheme { survival: Survival::Remeasured, ..Scheme::MUTATION_ONLY };
        let mut evolution = Evolution::new(scheme, vec![vec![false]], &[100.0]);
        let brood = evolution.breed(&mut Random::new(1), |genome, _| genome.push(true));
        let fitness = ones(&brood);
        evolution.survive(brood, &fitness);
        assert_eq!(
            (&evolution.best().genome[..], evolution.mean_fitness()),
            (&[false, true][..], 1.0)
        );
    }

    #[test]
    fn roulette_follows_fitness() {
        let mut random = Random::new(1);
        let picks: Vec<usize> = (0..1000)
            .flat_map(|_| Selection::Roulette.choose(&[3.0, 1.0, 0.0], &mut random))
            .collect();
        let count = |member| picks.iter().filter(|&&pick| pick == member).count();
        assert!((2150..2350).contains(&count(0)) && count(2) == 0);
    }
}
