//! A look-up table as an irredundant sum of products.
//!
//! S. Minato, "Fast generation of irredundant sum-of-products forms from binary decision diagrams",
//! SASIMI, 1992.

/// The most inputs of a table, as in ABC.
pub const WIDEST: usize = 15;

/// The table that hexadecimal `digits` spell for `inputs` inputs. The first input is the lowest bit
/// of a row's number.
pub fn parse(digits: &str, inputs: usize) -> Option<Vec<bool>> {
    let mut table = Vec::new();
    for digit in digits.chars().rev() {
        let value = digit.to_digit(16)?;
        table.extend((0..4).map(|bit| value >> bit & 1 == 1));
    }
    let fits = !table.is_empty() && !table.iter().skip(1 << inputs).any(|&bit| bit);
    table.resize(1 << inputs, false);
    fits.then_some(table)
}

/// Each cube has `0`, `1` or `-` for each input.
pub fn cubes(table: &[bool]) -> Vec<String> {
    cover(table, table).0
}

/// Cubes that hold all of `least` and nothing beyond `most`, and the rows that they hold.
fn cover(least: &[bool], most: &[bool]) -> (Vec<String>, Vec<bool>) {
    if !least.contains(&true) {
        return (Vec::new(), least.to_vec());
    } else if !most.contains(&false) {
        return (vec!["-".repeat(most.len().ilog2() as usize)], most.to_vec());
    }
    let merge = |a: &[bool], b: &[bool], operator: fn(bool, bool) -> bool| -> Vec<bool> {
        a.iter().zip(b).map(|(&a, &b)| operator(a, b)).collect()
    };
    let without = |a: &[bool], b: &[bool]| merge(a, b, |a, b| a && !b);
    let either = |a: &[bool], b: &[bool]| merge(a, b, |a, b| a || b);
    let ((least_0, least_1), (most_0, most_1)) =
        (least.split_at(least.len() / 2), most.split_at(most.len() / 2));
    let (at_0, held_0) = cover(&without(least_0, most_1), most_0);
    let (at_1, held_1) = cover(&without(least_1, most_0), most_1);
    let rest = either(&without(least_0, &held_0), &without(least_1, &held_1));
    let (at_both, held) = cover(&rest, &merge(most_0, most_1, |a, b| a && b));
    let groups = [(at_0, "0"), (at_1, "1"), (at_both, "-")].into_iter();
    let cubes = groups.flat_map(|(cubes, last)| cubes.into_iter().map(move |cube| cube + last));
    (cubes.collect(), [either(&held_0, &held), either(&held_1, &held)].concat())
}
