//! A cover as gates: one gate if it is one, so that a netlist has the same faults in every format,
//! and otherwise a sum of products.

use crate::formats::nets::Net;
use crate::formats::term::{Placer, Term};
use crate::netlist::{Gate, Logic};

/// The most inputs for which a truth table fits a word.
const WIDEST_TABLE: usize = 6;

/// The OR of `cubes`, each a string of `0`, `1` and `-` with one character for each of `inputs`.
pub fn sum(placer: &mut Placer, inputs: &[Net], cubes: &[&str]) -> Term {
    if cubes.is_empty() || cubes.iter().any(|cube| cube.bytes().all(|literal| literal == b'-')) {
        return Term::constant(Logic::from(!cubes.is_empty()));
    }
    if let Some(gate) =
        by_truth_table(inputs.len(), cubes).or_else(|| by_shape(inputs.len(), cubes))
    {
        return Term::Gate(gate, inputs.to_vec());
    }
    let mut complements = vec![None; inputs.len()];
    let mut products = Vec::new();
    for cube in cubes {
        let literal = |(index, literal): (usize, u8)| match literal {
            b'1' => Term::Net(inputs[index]),
            _ => Term::Net(
                *complements[index]
                    .get_or_insert_with(|| placer.net(Term::Net(inputs[index]).inverted())),
            ),
        };
        let literals: Vec<Term> =
            cube.bytes().enumerate().filter(|(_, literal)| *literal != b'-').map(literal).collect();
        products.push(placer.gate(Gate::And, literals));
    }
    placer.gate(Gate::Or, products)
}

fn by_truth_table(width: usize, cubes: &[&str]) -> Option<Gate> {
    if width > WIDEST_TABLE {
        return None;
    }
    let table = |is_one: &dyn Fn(u32) -> bool| {
        (0..1 << width).fold(0u64, |bits, row| bits << 1 | u64::from(is_one(row)))
    };
    let covers = |cube: &str, row: u32| {
        cube.bytes()
            .zip(0..)
            .all(|(literal, bit)| literal == b'-' || u32::from(literal - b'0') == row >> bit & 1)
    };
    let wanted = table(&|row| cubes.iter().any(|cube| covers(cube, row)));
    let gates =
        [Gate::Buf, Gate::Not, Gate::And, Gate::Nand, Gate::Or, Gate::Nor, Gate::Xor, Gate::Xnor];
    let operands = |row: u32| (0..width).map(move |bit| Logic::from(row >> bit & 1 == 1));
    let mut candidates = gates.into_iter().skip(if width == 1 { 0 } else { 2 });
    candidates.find(|gate| table(&|row| gate.evaluate(operands(row)) == Logic::One) == wanted)
}

/// One cube of like literals, or one cube for each literal.
fn by_shape(width: usize, cubes: &[&str]) -> Option<Gate> {
    let is_product =
        |literal: u8| cubes.len() == 1 && cubes[0].bytes().all(|other| other == literal);
    let is_sum = |literal: char| {
        let place = |cube: &&str| cube.find(literal).filter(|_| cube.trim_matches('-').len() == 1);
        let mut places: Vec<Option<usize>> = cubes.iter().map(place).collect();
        places.sort_unstable();
        places.into_iter().eq((0..width).map(Some))
    };
    let shapes = [is_product(b'1'), is_product(b'0'), is_sum('1'), is_sum('0')];
    shapes
        .iter()
        .position(|&fits| fits)
        .map(|shape| [Gate::And, Gate::Nor, Gate::Or, Gate::Nand][shape])
}
