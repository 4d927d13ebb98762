//! Common mutations. Any closure over a genome will do as well, and may change its length.

use crate::random::Random;

/// With probability `rate`, one random gene is replaced by what `change` makes of it.
pub fn one_gene<T>(
    rate: f64,
    change: impl Fn(&T, &mut Random) -> T,
) -> impl Fn(&mut Vec<T>, &mut Random) {
    move |genome, random| {
        if !genome.is_empty() && random.chance(rate) {
            let gene = random.below(genome.len());
            genome[gene] = change(&genome[gene], random);
        }
    }
}

/// Each gene is changed with probability 1/length.
pub fn each_gene<T>(change: impl Fn(&T, &mut Random) -> T) -> impl Fn(&mut Vec<T>, &mut Random) {
    move |genome, random| {
        let length = genome.len();
        for gene in genome {
            if random.below(length) == 0 {
                *gene = change(gene, random);
            }
        }
    }
}
