//! The two levels of evolution.

use super::front::Front;
use super::{ProgramFitness, Search, SelfTestMethod};
use crate::control::{Progress, Sample};
use crate::cpu::Trials;
use crate::cpu::{Call, FaultyProcessors, Macro, Run};
use crate::evolve::genetic::{Crossover, Evolution, Scheme, Selection, Survival, mutation};
use crate::random::Random;

const LOWER: Scheme = Scheme {
    selection: Selection::Roulette,
    crossover: Crossover::OnePoint,
    crossover_rate: 0.8,
    survival: Survival::Best,
};
/// The fitness of a program that does not assemble or does not finish.
const UNFIT: f64 = -1.0;
/// Of two programs that are otherwise as fit, the shorter wins.
const PER_MACRO: f64 = 1e-4;

impl Search<'_, '_> {
    /// The lower level: the fit members of the last generation, best first.
    pub(super) async fn evolve_parameters(
        &mut self,
        front: &Front,
        trials: &mut Trials<'_, '_>,
        of: usize,
    ) -> Vec<(Call, f64)> {
        let (called, level) = (&self.processor.macros[of], self.parameters.lower);
        let is_published = self.parameters.method == SelfTestMethod::Published;
        let draw = |member: usize| match is_published || member.is_multiple_of(4) {
            true => called.random_genes(&mut self.random),
            false => corner_genes(called, &mut self.random),
        };
        let mut brood: Vec<Vec<bool>> = (0..level.population).map(draw).collect();
        let generations = if brood[0].is_empty() { 0 } else { level.generations };
        let mut evolution: Option<Evolution<bool>> = None;
        for generation in 0.. {
            let calls: Vec<Vec<Call>> =
                brood.iter().map(|genes| vec![Call { of, genes: genes.clone() }]).collect();
            let fitness = self.measure(front, trials, &calls, ProgramFitness::Faults).await;
            let evolution = self.end_generation(&mut evolution, LOWER, brood, &fitness, 0);
            self.show_population("lower-population", evolution, generation, &called.name);
            // Without any fitness there is nothing to select for, and fresh members search more
            // widely.
            let is_barren = !is_published && evolution.best().fitness <= 0.0;
            if generation >= generations || is_barren || !self.goes_on() {
                break;
            }
            brood = evolution.breed(&mut self.random, mutation::each_gene(|bit: &bool, _| !bit));
        }
        let members =
            evolution.iter().flat_map(Evolution::members).filter(|member| member.fitness > UNFIT);
        members.map(|member| (Call { of, genes: member.genome.clone() }, member.fitness)).collect()
    }

    /// The upper level: the best list of at most `longest` macros from `pool`, and its fitness.
    pub(super) async fn evolve_program(
        &mut self,
        target: &FaultyProcessors<'_>,
        front: &Front,
        trials: &mut Trials<'_, '_>,
        mut brood: Vec<Vec<Call>>,
        pool: &[Call],
        longest: usize,
    ) -> (Vec<Call>, f64) {
        let (level, macros) = (self.parameters.upper, &self.processor.macros);
        let is_published = self.parameters.method == SelfTestMethod::Published;
        let mut evolution: Option<Evolution<Call>> = None;
        let mut best = (Vec::new(), UNFIT);
        for generation in 0.. {
            let mut fitness = self.measure(front, trials, &brood, self.parameters.fitness).await;
            // On a plateau of nothing, thrift would only shrink every list to none.
            let gaining = fitness.iter_mut().zip(&brood).filter(|(fitness, _)| **fitness > 0.0);
            gaining.for_each(|(fitness, calls)| *fitness -= PER_MACRO * calls.len() as f64);
            let evolution =
                self.end_generation(&mut evolution, Scheme::MUTATION_ONLY, brood, &fitness, 1);
            self.show_population("upper-population", evolution, generation, "");
            if evolution.best().fitness > best.1 {
                best = (evolution.best().genome.clone(), evolution.best().fitness);
                if is_published {
                    (self.watcher)(&best.0, 0);
                }
                // Only this fitness is a count of all the faults that the program adds.
                if is_published && self.parameters.fitness == ProgramFitness::Faults {
                    let added = best.1.max(0.0).ceil() as usize;
                    self.show_percent(target, target.open().len() - front.left() + added);
                }
            }
            if generation >= level.generations || pool.is_empty() || !self.goes_on() {
                break;
            }
            if is_published {
                self.work.progress =
                    Progress::new("Evolving the program", generation, level.generations);
            }
            let draw = |random: &mut Random| {
                let call = &pool[random.below(pool.len())];
                if is_published {
                    call.clone()
                } else {
                    Call { genes: corner_genes(&macros[call.of], random), ..*call }
                }
            };
            brood = evolution.breed(&mut self.random, |program, random| {
                mutate(program, longest, draw(random), random)
            });
        }
        best
    }

    fn end_generation<'e, T: Clone>(
        &mut self,
        evolution: &'e mut Option<Evolution<T>>,
        scheme: Scheme,
        brood: Vec<Vec<T>>,
        fitness: &[f64],
        level: usize,
    ) -> &'e Evolution<T> {
        let evolution = match evolution {
            Some(evolution) => {
                evolution.survive(brood, fitness);
                evolution
            }
            None => evolution.insert(Evolution::new(scheme, brood, fitness)),
        };
        self.generations[level] += 1;
        let point =
            [self.generations[level] as f64, evolution.best().fitness, evolution.mean_fitness()];
        self.work
            .control
            .sample(Sample::values(["lower", "upper"][level], point.map(|value| value.max(0.0))));
        evolution
    }

    fn show_population<T: Clone>(
        &self,
        series: &'static str,
        evolution: &Evolution<T>,
        generation: usize,
        subject: &str,
    ) {
        let mut census = evolution.census(self.rounds, generation);
        census.iter_mut().for_each(|value| *value = value.max(0.0));
        let text = subject.to_owned();
        self.work.control.sample(Sample { text, ..Sample::values(series, census) });
    }

    async fn measure(
        &mut self,
        front: &Front,
        trials: &mut Trials<'_, '_>,
        candidates: &[Vec<Call>],
        fitness: ProgramFitness,
    ) -> Vec<f64> {
        let runs = self.continuations(front, candidates, fitness == ProgramFitness::Toggles).await;
        let tests: Vec<&Run> = runs.iter().flatten().collect();
        let mut counts = match fitness {
            ProgramFitness::Faults => trials.count(&tests, &mut self.work).await,
            ProgramFitness::Toggles => {
                tests.iter().map(|run| run.toggles.unwrap_or(0) as usize).collect()
            }
        }
        .into_iter();
        runs.iter()
            .map(|run| run.as_ref().and_then(|_| counts.next()).map_or(UNFIT, |count| count as f64))
            .collect()
    }
}

/// Inserts `call`, puts it in place of another, removes one, or swaps two.
fn mutate(program: &mut Vec<Call>, longest: usize, call: Call, random: &mut Random) {
    let (first, second) = (random.below(program.len()), random.below(program.len()));
    match random.below(5) {
        _ if program.is_empty() => program.push(call),
        0 | 1 if program.len() < longest => program.insert(random.below(program.len() + 1), call),
        0..=2 => program[first] = call,
        3 => drop(program.remove(first)),
        _ => program.swap(first, second),
    }
}

/// Parameters among which are the values that chance seldom gives: all zeros, all ones, a run of
/// ones, the same as another or its inverse, and each of these with one bit changed.
fn corner_genes(called: &Macro, random: &mut Random) -> Vec<bool> {
    let mut values: Vec<Vec<bool>> = Vec::new();
    for parameter in &called.parameters {
        let (width, level) = (parameter.of_type.gene_count(), random.flip());
        let alike: Vec<&Vec<bool>> = values.iter().filter(|value| value.len() == width).collect();
        let (kind, cut) = (
            random.below(if parameter.of_type.names.is_empty() { 6 } else { 1 }),
            random.below(width),
        );
        let mut value: Vec<bool> = match kind {
            2 => vec![level; width],
            3 => (0..width).map(|bit| (bit <= cut) == level).collect(),
            4 | 5 if !alike.is_empty() => {
                alike[random.below(alike.len())].iter().map(|&bit| bit == level).collect()
            }
            _ => (0..width).map(|_| random.flip()).collect(),
        };
        if width > 0 && random.flip() {
            value[random.below(width)] ^= true;
        }
        values.push(value);
    }
    values.concat()
}
