//! Several sets of weights, each evolved for the faults that the sets before it have left.
//!
//! A genome is measured by drawing rows with it and fault-simulating them from the end of the
//! sequence. The best rows that any member drew are appended, up to their last detection. When no
//! member detects anything, the next set is measured over twice as many rows.
//!
//! Several distributions for one circuit: H.-J. Wunderlich, "Multiple distributions for biased
//! random test patterns", ITC 1988. Evolving them by fault simulation is ours.

use super::{History, Parameters, WeightSet, draw, held};
use crate::atpg::sequential::{Limit, Sequence, UnitUnderTest, Work};
use crate::control::{Progress, Sample};
use crate::evolve::genetic::{Crossover, Evolution, Scheme, Selection, Survival, mutation};
use crate::netlist::{Logic, Vectors};
use crate::random::Random;
use crate::sim::sequential::{Score, Trials};

pub const PARAMETERS: Parameters = Parameters {
    population: 24,
    generations: 6,
    sample: 32,
    scheme: Scheme {
        selection: Selection::Tournament,
        crossover: Crossover::Uniform,
        crossover_rate: 0.8,
        survival: Survival::Remeasured,
    },
    mutation_rate: 0.8,
    bound: 1.0 / 256.0,
};

/// The search ends after this many sets in a row that detect nothing.
const PATIENCE: usize = 8;
const LONGEST_TRIAL: usize = 1024;
/// The faults are sampled so that measuring one genome takes about this much work.
const WORK_PER_GENOME: usize = 400_000;
/// How far a new weight is from 0 or 1. A reset needs the last ones.
const BIASES: [f64; 8] = [0.5, 0.25, 0.25, 0.125, 0.125, 1.0 / 16.0, 1.0 / 64.0, 1.0 / 256.0];

pub struct Sets<'a> {
    uut: &'a UnitUnderTest<'a>,
    parameters: Parameters,
    random: Random,
    pub chosen: Vec<WeightSet>,
    /// Without one, nothing is recorded or sampled.
    pub history: Option<History>,
    /// The last population, best first.
    veterans: Vec<Vec<f64>>,
    trial_rows: usize,
    failures: usize,
    /// How many sets have been sought, with or without gain.
    rounds: usize,
}

/// The best rows so far, and what drew them.
struct Champion {
    fitness: f64,
    score: Score,
    weights: Vec<f64>,
    rows: Vectors,
}

/// How the genomes of one set are measured.
struct Contest<'a> {
    trials: Trials<'a>,
    rows: usize,
    sampled: usize,
    /// The live faults that each sampled one stands for.
    scale: f64,
    already_detected: usize,
    champion: Option<Champion>,
}

impl<'a> Sets<'a> {
    pub fn new(
        uut: &'a UnitUnderTest,
        parameters: Parameters,
        random: Random,
        history: Option<History>,
    ) -> Self {
        let (chosen, veterans) = (Vec::new(), Vec::new());
        Self {
            uut,
            parameters,
            random,
            chosen,
            history,
            veterans,
            trial_rows: parameters.sample,
            failures: 0,
            rounds: 0,
        }
    }

    /// Evolves one more set and appends its rows, if they gain anything. Returns whether to go on.
    pub async fn add(
        &mut self,
        sequence: &mut Sequence<'a>,
        most_rows: usize,
        work: &mut Work<'_>,
        limit: Limit,
    ) -> bool {
        let live = sequence.simulator.live().len();
        if self.failures == PATIENCE
            || live == 0
            || sequence.len() >= most_rows
            || !work.allows(limit)
        {
            return false;
        }
        work.progress = Progress::new(
            "Evolving weights",
            sequence.simulator.detected(),
            sequence.simulator.faults().len(),
        );
        self.rounds += 1;
        if self.history.is_some() {
            work.control
                .sample(Sample::values("round", [self.rounds as f64, sequence.len() as f64]));
        }
        let mut contest = self.contest(sequence, self.trial_rows.min(most_rows - sequence.len()));
        self.evolve(&mut contest, work).await;
        let Some(Champion { score, weights, rows, .. }) = contest.champion else { return false };

        let known =
            sequence.simulator.good_state().iter().filter(|&&value| value != Logic::X).count();
        let before = sequence.len();
        if score.detected > 0 || score.known > known {
            sequence
                .extend(
                    &rows,
                    0..if score.detected > 0 { score.useful_rows } else { rows.len() },
                    work,
                )
                .await;
            self.chosen.push(WeightSet { weights, rows: sequence.len() - before });
        }
        if score.detected > 0 {
            (self.trial_rows, self.failures) =
                ((self.trial_rows / 2).max(self.parameters.sample), 0);
        } else {
            self.trial_rows = (self.trial_rows * 2).min(LONGEST_TRIAL).max(self.parameters.sample);
            self.failures += 1;
        }
        true
    }

    /// Brings the sequence to `length` with further rows from the chosen sets in turn.
    pub async fn fill(&mut self, sequence: &mut Sequence<'a>, length: usize, work: &mut Work<'_>) {
        let uniform = held(&vec![0.5; self.uut.circuit.inputs()], self.uut.fixed());
        let sets: Vec<Vec<f64>> =
            self.chosen.iter().map(|set| set.weights.clone()).chain([uniform]).collect();
        let share = (length - sequence.len()).div_ceil(sets.len()).next_multiple_of(64);
        for weights in sets.into_iter().rev() {
            let before = sequence.len();
            if before < length && !work.control.is_stopped() {
                work.progress = Progress::new("Simulating faults", before, length);
                let count = share.min(length - before);
                sequence
                    .append_drawn(count, |rows| draw(&weights, rows, &mut self.random), work)
                    .await;
                self.chosen.push(WeightSet { weights, rows: sequence.len() - before });
            }
        }
    }

    fn contest(&mut self, Sequence { simulator, .. }: &Sequence<'a>, rows: usize) -> Contest<'a> {
        let mut sample: Vec<usize> = simulator.live().collect();
        let live = sample.len();
        let batches = WORK_PER_GENOME * Trials::CANDIDATES / rows / self.uut.netlist().len();
        self.random.shuffle(&mut sample);
        sample.truncate(batches.clamp(1, 16) * Trials::FAULTS_PER_BATCH);
        Contest {
            trials: Trials::new(simulator, &sample),
            rows,
            sampled: sample.len(),
            scale: live as f64 / sample.len() as f64,
            already_detected: simulator.detected(),
            champion: None,
        }
    }

    async fn evolve(&mut self, contest: &mut Contest<'_>, work: &mut Work<'_>) {
        let Parameters { population, generations, scheme, mutation_rate, bound, .. } =
            self.parameters;
        let mut genomes = std::mem::take(&mut self.veterans);
        genomes.truncate(population / 4);
        genomes
            .extend(self.chosen.iter().rev().take(population / 4).map(|set| set.weights.clone()));
        while genomes.len() < population {
            let (biased, random) = (self.random.fraction(), &mut self.random);
            let gene = |_| if random.chance(biased) { biased_weight(bound, random) } else { 0.5 };
            genomes.push((0..self.uut.circuit.inputs()).map(gene).collect());
        }
        let Some(fitness) = self.measure(contest, &genomes, work).await else { return };
        let mut evolution = Evolution::new(scheme, genomes, &fitness);
        for generation in 0..=generations {
            if generation > 0 {
                let mutate =
                    mutation::one_gene(mutation_rate, |_, random| biased_weight(bound, random));
                let brood = evolution.breed(&mut self.random, mutate);
                let Some(fitness) = self.measure(contest, &brood, work).await else { break };
                evolution.survive(brood, &fitness);
            }
            if let Some(history) = &mut self.history {
                history.record(
                    &evolution,
                    (self.rounds, generation),
                    self.uut.fixed(),
                    work.control,
                );
            }
        }
        self.veterans = evolution.members().iter().map(|member| member.genome.clone()).collect();
    }

    /// Gives nothing if the user has asked to stop.
    async fn measure(
        &mut self,
        contest: &mut Contest<'_>,
        genomes: &[Vec<f64>],
        work: &mut Work<'_>,
    ) -> Option<Vec<f64>> {
        let mut fitnesses = Vec::new();
        for genomes in genomes.chunks(Trials::CANDIDATES) {
            let weights: Vec<Vec<f64>> =
                genomes.iter().map(|genome| held(genome, self.uut.fixed())).collect();
            let candidates: Vec<Vectors> = weights
                .iter()
                .map(|weights| draw(weights, contest.rows, &mut self.random))
                .collect();
            let mut scores = vec![Score::default(); genomes.len()];
            for batch in 0..contest.trials.batches() {
                work.spend(contest.trials.run(batch, &candidates, &mut scores)).await;
            }
            for ((weights, rows), score) in weights.into_iter().zip(candidates).zip(scores) {
                let fitness = contest.fitness(score, self.uut.circuit.flops());
                if contest.champion.as_ref().is_none_or(|champion| fitness > champion.fitness) {
                    contest.champion = Some(Champion { fitness, score, weights, rows });
                }
                fitnesses.push(fitness);
            }
            if work.control.is_stopped() {
                return None;
            }
        }
        Some(fitnesses)
    }
}

impl Contest<'_> {
    /// The faults that the whole sequence would detect, as the sample estimates it. Less than one
    /// fault more is given for finishing early or, where nothing is detected, for leaving faults
    /// stored and flip-flops known.
    fn fitness(&self, score: Score, flops: usize) -> f64 {
        let share = |part: usize, whole: usize| part as f64 / (whole + 1) as f64;
        let promise = match score.detected {
            0 => (share(score.stored, self.sampled) + share(score.known, flops)) / 2.0,
            _ => share(self.rows - score.useful_rows, self.rows),
        };
        self.already_detected as f64 + score.detected as f64 * self.scale + promise
    }
}

fn biased_weight(bound: f64, random: &mut Random) -> f64 {
    let bias = BIASES[random.below(BIASES.len())].max(bound);
    if random.flip() { bias } else { 1.0 - bias }
}
