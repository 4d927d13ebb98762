//! The search for a program.
//!
//! The lower level evolves one macro's parameters, and the upper level a list of macros. Both
//! measure a candidate as the continuation of a [`Front`], a checkpoint at the end of the program
//! so far. As published, that program is empty. The incremental method instead appends every
//! winner, so that later candidates are short and meet only the faults that are left. A checkpoint
//! only guides the search: verdicts come from whole runs.
//!
//! Y. A. Skobtsov and M. L. Ermolenko, "Evolutionary approach to testing of microprocessor
//! systems".

mod baseline;
mod front;
mod levels;
mod prune;

use crate::atpg::sequential::{Limit, Work};
use crate::control::{Progress, Sample};
use crate::cpu::{Call, FaultyProcessors, Image, Processor, Reference, Run, Watch};
use crate::random::Random;
use front::Front;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// The most groups on which the incremental method measures a candidate.
const SAMPLED_SQUADS: usize = 8;
/// The members of each macro's last generation that the published upper level draws on.
const VARIANTS: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SelfTestMethod {
    /// Both levels in turn, each time against the faults that are left.
    #[default]
    Incremental,
    /// The lower level once for each macro, then the upper level on whole programs.
    Published,
    /// The best of many random programs, to compare with.
    Random,
}

/// What the upper level strives for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ProgramFitness {
    /// Detected faults.
    #[default]
    Faults,
    /// Changes of flip-flops in the fault-free run.
    Toggles,
}

#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub population: usize,
    pub generations: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameters {
    pub method: SelfTestMethod,
    pub fitness: ProgramFitness,
    pub lower: Level,
    pub upper: Level,
    /// The most words of code and constants.
    pub length: usize,
    /// How many random programs are tried.
    pub evaluations: usize,
    /// The incremental method leaves a target after so many rounds in a row without gain.
    pub patience: usize,
    /// The work for each target, and again for dropping macros.
    pub work: u64,
}

/// Shows the program, of which the macros from the given position on are new.
pub type Watcher<'a> = &'a dyn Fn(&[Call], usize);

pub struct Search<'a, 'w> {
    pub reference: Reference<'a>,
    pub work: Work<'w>,
    processor: &'a Processor,
    parameters: Parameters,
    watcher: Watcher<'a>,
    random: Random,
    limit: Limit,
    /// How many candidates have been measured.
    pub evaluations: usize,
    /// How many generations the lower and the upper level have had.
    generations: [usize; 2],
    rounds: usize,
}

impl<'a, 'w> Search<'a, 'w> {
    pub fn new(
        reference: Reference<'a>,
        parameters: Parameters,
        seed: u64,
        watcher: Watcher<'a>,
        work: Work<'w>,
    ) -> Self {
        let (processor, limit, random) =
            (reference.processor, work.limit(parameters.work), Random::new(seed));
        Self {
            reference,
            work,
            processor,
            parameters,
            watcher,
            random,
            limit,
            evaluations: 0,
            generations: [0; 2],
            rounds: 0,
        }
    }

    /// A program that is a test, provided that the empty one is.
    pub async fn find(&mut self, targets: &[&FaultyProcessors<'_>]) -> Vec<Call> {
        let mut program = Vec::new();
        match self.parameters.method {
            SelfTestMethod::Random => return self.best_of_random(targets).await,
            SelfTestMethod::Published => program = self.as_published(targets[0]).await,
            SelfTestMethod::Incremental => {
                for target in targets {
                    self.grow(target, &mut program).await;
                }
            }
        }
        // A macro may have changed what an earlier one reads.
        while self.whole_run(&program).await.is_none() && program.pop().is_some() {}
        self.prune(targets, program).await
    }

    /// The run of `program`, if it is a test.
    pub async fn whole_run(&mut self, program: &[Call]) -> Option<Run> {
        let image = self.assemble(program)?;
        Some(self.reference.run(image, &mut self.work).await).filter(Run::is_test)
    }

    fn assemble(&self, program: &[Call]) -> Option<Image> {
        Image::open(self.processor, program).and_then(|image| image.closed(self.processor)).ok()
    }

    /// `image` with `calls` and the end after it, if they fit.
    fn completed(&self, mut image: Image, calls: &[Call]) -> Option<Image> {
        image.extend(self.processor, calls).ok()?;
        image.closed(self.processor).ok().filter(|image| image.len() <= self.parameters.length)
    }

    fn goes_on(&self) -> bool {
        self.work.allows(self.limit)
    }

    async fn as_published(&mut self, target: &FaultyProcessors<'_>) -> Vec<Call> {
        let Some(front) = self.front(target, &[]).await else { return Vec::new() };
        let (mut trials, mut pool, mut best) =
            (front.trials(target, usize::MAX, &mut self.random), Vec::new(), Vec::new());
        let count = self.processor.macros.len();
        self.start_round();
        self.show_coverage(target, &front);
        for of in 0..count {
            self.work.progress = Progress::new("Evolving parameters", of, count);
            self.limit = self.work.limit(self.parameters.work / count as u64);
            let members = self.evolve_parameters(&front, &mut trials, of).await;
            best.extend(members.first().map(|member| member.0.clone()));
            pool.extend(members.into_iter().take(VARIANTS).map(|member| member.0));
        }
        self.limit = self.work.limit(self.parameters.work);
        let first = (0..self.parameters.upper.population).map(|_| {
            self.random.shuffle(&mut best);
            let mut program = Vec::new();
            for call in &best {
                program.push(call.clone());
                if self.completed(front.run.image.clone(), &program).is_none() {
                    program.pop();
                }
            }
            program
        });
        let first = first.collect();
        self.evolve_program(target, &front, &mut trials, first, &pool, VARIANTS * count).await.0
    }

    async fn grow(&mut self, target: &FaultyProcessors<'_>, program: &mut Vec<Call>) {
        self.limit = self.work.limit(self.parameters.work);
        let (mut fewest, mut idle_rounds) = (usize::MAX, 0);
        while self.goes_on() {
            let Some(mut front) = self.front(target, program).await else { return };
            self.show_coverage(target, &front);
            idle_rounds = if front.left() < fewest { 0 } else { idle_rounds + 1 };
            fewest = fewest.min(front.left());
            if fewest == 0 || idle_rounds >= self.parameters.patience {
                return;
            }
            self.round(target, &mut front, program).await;
        }
    }

    /// The lower level for each macro, again and again while that gains, and then the upper level.
    async fn round(
        &mut self,
        target: &FaultyProcessors<'_>,
        front: &mut Front,
        program: &mut Vec<Call>,
    ) {
        self.start_round();
        let mut order: Vec<usize> = (0..self.processor.macros.len()).collect();
        self.random.shuffle(&mut order);
        let (mut pool, mut trials) =
            (Vec::new(), front.trials(target, SAMPLED_SQUADS, &mut self.random));
        let mut turn = 0;
        while self.goes_on() && front.left() > 0 {
            let total = target.open().len();
            self.work.progress = Progress::new("Evolving the program", total - front.left(), total);
            let (calls, gain) = if let Some(&of) = order.get(turn) {
                turn += 1;
                let Some((best, gain)) =
                    self.evolve_parameters(front, &mut trials, of).await.into_iter().next()
                else {
                    continue;
                };
                pool.push(best.clone());
                (vec![best], gain)
            } else if !pool.is_empty() {
                let drawn =
                    |_| (0..3).map(|_| pool[self.random.below(pool.len())].clone()).collect();
                let first = (0..self.parameters.upper.population).map(drawn).collect();
                self.evolve_program(
                    target,
                    front,
                    &mut trials,
                    first,
                    &std::mem::take(&mut pool),
                    6,
                )
                .await
            } else {
                return;
            };
            if gain > 0.0 && self.commit(target, front, &calls, Watch::Brief).await {
                order.extend(calls.first().filter(|_| !pool.is_empty()).map(|call| call.of));
                program.extend_from_slice(&calls);
                (self.watcher)(program, program.len() - calls.len());
                self.show_coverage(target, front);
                trials = front.trials(target, SAMPLED_SQUADS, &mut self.random);
            }
        }
    }

    fn start_round(&mut self) {
        self.rounds += 1;
        let start = [self.rounds as f64, self.evaluations as f64];
        self.work.control.sample(Sample::values("round", start));
    }

    fn show_coverage(&self, target: &FaultyProcessors, front: &Front) {
        self.show_percent(target, target.open().len() - front.left());
    }

    fn show_percent(&self, target: &FaultyProcessors, detected: usize) {
        let percent = 100.0 * detected as f64 / target.open().len().max(1) as f64;
        self.work.control.sample(Sample::values(target.name, [self.evaluations as f64, percent]));
    }
}
