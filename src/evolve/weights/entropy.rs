//! The published method: one set of weights, whose fitness is the entropy of the fault-free output
//! vectors.
//!
//! Fitness comes from fault-free runs alone, so its cost does not grow with the fault list.
//!
//! "Синтез псевдослучайных контролирующих тестов для дискретного устройства", which CyberLeninka
//! lists under I. V. Ukolov.

use super::{History, Parameters, draw, held};
use crate::atpg::sequential::{UnitUnderTest, Work};
use crate::control::Progress;
use crate::evolve::genetic::{Crossover, Evolution, Scheme, Selection, Survival, mutation};
use crate::netlist::Vectors;
use crate::random::Random;
use crate::sim::lanes::{Ternary, set_bits};
use crate::sim::sequential::Machines;

pub const PARAMETERS: Parameters = Parameters {
    population: 24,
    generations: 20,
    sample: 800,
    scheme: Scheme {
        selection: Selection::Roulette,
        crossover: Crossover::Uniform,
        crossover_rate: 0.8,
        survival: Survival::Best,
    },
    mutation_rate: 0.3,
    bound: 0.0,
};

/// The weights of the best member of the last generation.
pub async fn evolve(
    uut: &UnitUnderTest<'_>,
    parameters: &Parameters,
    random: &mut Random,
    history: &mut History,
    work: &mut Work<'_>,
) -> Vec<f64> {
    let bounded = |fraction: f64| parameters.bound + fraction * (1.0 - 2.0 * parameters.bound);
    let stage = |generation| Progress::new("Evolving weights", generation, parameters.generations);
    work.progress = stage(0);
    let genomes = spread(parameters.population, uut.circuit.inputs(), random, bounded);
    let fitness = entropies(uut, &genomes, parameters.sample, random, work).await;
    let mut evolution = Evolution::new(parameters.scheme, genomes, &fitness);
    history.record(&evolution, (1, 0), uut.fixed(), work.control);
    for generation in 1..=parameters.generations {
        work.progress = stage(generation);
        let mutate =
            mutation::one_gene(parameters.mutation_rate, |_, random| bounded(random.fraction()));
        let brood = evolution.breed(random, mutate);
        let fitness = entropies(uut, &brood, parameters.sample, random, work).await;
        if work.checkpoint().await.stops() {
            break;
        }
        evolution.survive(brood, &fitness);
        history.record(&evolution, (1, generation), uut.fixed(), work.control);
    }
    held(&evolution.best().genome, uut.fixed())
}

/// An even spread: each gene has one member in each of `size` equal parts of its range.
fn spread(
    size: usize,
    genes: usize,
    random: &mut Random,
    scale: impl Fn(f64) -> f64,
) -> Vec<Vec<f64>> {
    let (mut genomes, mut parts) = (vec![Vec::new(); size], (0..size).collect::<Vec<_>>());
    for _ in 0..genes {
        random.shuffle(&mut parts);
        for (genome, &part) in genomes.iter_mut().zip(&parts) {
            genome.push(scale((part as f64 + random.fraction()) / size as f64));
        }
    }
    genomes
}

/// Runs the genomes from the initial state, one to a lane. An output vector is counted by a 64-bit
/// signature.
async fn entropies(
    uut: &UnitUnderTest<'_>,
    genomes: &[Vec<f64>],
    cycles: usize,
    random: &mut Random,
    work: &mut Work<'_>,
) -> Vec<f64> {
    let circuit = &uut.circuit;
    let mut machines = Machines::<u64>::new(circuit, []);
    let keys: Vec<[u64; 2]> =
        circuit.observed.iter().map(|_| [random.bits(), random.bits()]).collect();
    let (mut fitness, control) = (Vec::new(), work.control);
    for genomes in genomes.chunks(64) {
        let weights: Vec<Vec<f64>> =
            genomes.iter().map(|genome| held(genome, uut.fixed())).collect();
        let (mut signatures, mut rows) = (vec![Vec::new(); genomes.len()], Vec::<Vectors>::new());
        machines.set_state(&uut.initial);
        for cycle in (0..cycles).take_while(|_| !control.is_stopped()) {
            if cycle % 64 == 0 {
                rows = weights.iter().map(|weights| draw(weights, 64, random)).collect();
            }
            for input in 0..circuit.inputs() {
                let ones = rows
                    .iter()
                    .rev()
                    .fold(0, |ones, rows| ones << 1 | rows.word(0, input)[1] >> (cycle % 64) & 1);
                machines.set_input(input, Ternary { zeros: !ones, ones });
            }
            machines.step();
            let mut now = [0; 64];
            for (&output, keys) in circuit.observed.iter().zip(&keys) {
                let Ternary { zeros, ones } = machines.output(output);
                for (lanes, key) in [zeros, ones].into_iter().zip(keys) {
                    set_bits(&[lanes])
                        .take_while(|&lane| lane < genomes.len())
                        .for_each(|lane| now[lane] ^= key);
                }
            }
            signatures.iter_mut().zip(now).for_each(|(signatures, now)| signatures.push(now));
            work.spend(
                machines.cost() + (genomes.len() * (circuit.inputs() + keys.len() + 10)) as u64,
            )
            .await;
        }
        fitness.extend(signatures.into_iter().map(entropy));
    }
    fitness
}

/// In bits.
fn entropy(mut symbols: Vec<u64>) -> f64 {
    symbols.sort_unstable();
    let shares = symbols.chunk_by(|a, b| a == b).map(|run| run.len() as f64 / symbols.len() as f64);
    shares.fold(0.0, |entropy, share| entropy - share * libm::log2(share))
}

#[cfg(test)]
mod tests {
    #[test]
    fn entropy_is_measured_in_bits() {
        assert_eq!(
            [vec![7; 5], vec![1, 2, 3, 4], vec![1, 2, 1, 3]].map(super::entropy),
            [0.0, 2.0, 1.5]
        );
    }
}
