//! A small function as the sum of all its prime implicants, or of those of its complement. That is
//! the one two-level form whose output is X only where the function's own is in doubt.

use crate::formats::nets::Net;
use crate::formats::term::{Placer, Term};
use crate::netlist::{Gate, Logic};

pub const MOST_INPUTS: usize = 12;

/// The inputs that a product reads, and their values, as bit masks.
#[derive(Clone, Copy)]
struct Cube {
    cares: usize,
    values: usize,
}

#[derive(Clone)]
enum Form {
    Parity(usize),
    Sum(Vec<Cube>),
}

#[derive(Clone)]
pub struct Truth {
    form: Form,
    inverts: bool,
    unknown: Vec<Cube>,
}

impl Truth {
    /// Bit `i` of the argument is input `i`. `value` gives nothing where any value will do.
    pub fn new(inputs: usize, value: impl Fn(usize) -> Option<Logic>) -> Self {
        let mut table: Vec<Option<Logic>> = (0..1 << inputs).map(value).collect();
        let mut support = 0;
        for bit in (0..inputs).map(|input| 1 << input) {
            let agree = |row: usize| table[row].zip(table[row ^ bit]).is_none_or(|(a, b)| a == b);
            if (0..table.len()).all(agree) {
                (0..table.len()).for_each(|row| table[row] = table[row].or(table[row ^ bit]));
            } else {
                support |= bit;
            }
        }
        let rows = |wanted: Logic| -> Vec<bool> {
            table.iter().map(|value| value.unwrap_or(Logic::Zero) == wanted).collect()
        };
        let (ones, unknown) = (rows(Logic::One), primes(inputs, &rows(Logic::X)));
        let is_odd = |row: usize| (row & support).count_ones() % 2 == 1;
        if support.count_ones() > 1
            && (0..ones.len()).all(|row| ones[row] == (is_odd(row) != ones[0]))
        {
            return Self { form: Form::Parity(support), inverts: ones[0], unknown };
        }
        let zeros: Vec<bool> = ones.iter().map(|one| !one).collect();
        let sums = [(primes(inputs, &ones), false), (primes(inputs, &zeros), true)];
        let cost = |(cubes, _): &(Vec<Cube>, bool)| {
            (cubes.iter().map(|cube| cube.cares.count_ones()).sum::<u32>(), cubes.len())
        };
        let (cubes, inverts) = sums.into_iter().min_by_key(cost).expect("there are two");
        Self { form: Form::Sum(cubes), inverts, unknown }
    }

    pub fn place(&self, placer: &mut Placer, inputs: &[Net]) -> Term {
        let known = match &self.form {
            Form::Parity(support) => Term::Gate(Gate::Xor, chosen(inputs, *support)),
            Form::Sum(cubes) => sum(placer, cubes, inputs),
        };
        let known = known.inverted_if(self.inverts);
        if self.unknown.is_empty() {
            return known;
        }
        let is_unknown = sum(placer, &self.unknown, inputs);
        let unknown = placer.gate(Gate::And, [is_unknown, Term::constant(Logic::X)]);
        placer.gate(Gate::Or, [known, unknown])
    }
}

fn chosen(inputs: &[Net], mask: usize) -> Vec<Net> {
    (0..inputs.len()).filter(|input| mask >> input & 1 == 1).map(|input| inputs[input]).collect()
}

fn sum(placer: &mut Placer, cubes: &[Cube], inputs: &[Net]) -> Term {
    let mut product = |&Cube { cares, values }: &Cube| {
        let (plain, negated) = (chosen(inputs, values), chosen(inputs, cares & !values));
        let none = match negated[..] {
            [] => None,
            [only] => Some(Term::Net(only).inverted()),
            _ => Some(Term::Gate(Gate::Nor, negated)),
        };
        match cares {
            0 => Term::constant(Logic::One),
            _ => placer.gate(Gate::And, plain.into_iter().map(Term::Net).chain(none)),
        }
    };
    let products: Vec<Term> = cubes.iter().map(&mut product).collect();
    if products.is_empty() { Term::constant(Logic::Zero) } else { placer.gate(Gate::Or, products) }
}

/// Every cube has a number in base 3, whose digit is 2 for an input that it does not read.
fn primes(inputs: usize, rows: &[bool]) -> Vec<Cube> {
    if !rows.contains(&true) {
        return Vec::new();
    }
    let weights: Vec<usize> = (0..inputs as u32).map(|input| 3usize.pow(input)).collect();
    let digits = |cube: usize| weights.iter().map(move |&weight| (weight, cube / weight % 3));
    let mask = |cube: usize, wanted: fn(usize) -> bool| -> usize {
        digits(cube).enumerate().map(|(input, it)| usize::from(wanted(it.1)) << input).sum()
    };
    let mut implies = vec![false; 3usize.pow(inputs as u32)];
    for cube in 0..implies.len() {
        implies[cube] = match digits(cube).find(|&(_, digit)| digit == 2) {
            Some((weight, _)) => implies[cube - weight] && implies[cube - 2 * weight],
            None => rows[mask(cube, |digit| digit == 1)],
        };
    }
    let is_prime = |&cube: &usize| {
        implies[cube]
            && digits(cube)
                .all(|(weight, digit)| digit == 2 || !implies[cube + (2 - digit) * weight])
    };
    let cube = |cube| Cube { cares: mask(cube, |it| it != 2), values: mask(cube, |it| it == 1) };
    (0..implies.len()).rev().filter(is_prime).map(cube).collect()
}
