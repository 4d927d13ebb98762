//! Values of signals and variables, as people read and type them.

use super::Type;
use crate::netlist::{Logic, values};
use crate::source::{Diagnostic, is_same_name};

/// A value of a signal or variable, from bits that start with the leftmost: its literal, its
/// number, or else its bits.
pub fn value_text(of_type: Option<&Type>, bits: &[Logic], signed: bool) -> String {
    let Some(decimal) = values::decimal(bits, signed) else {
        return Logic::text(bits.iter().copied());
    };
    match of_type {
        Some(Type::Enumeration { literals, .. }) => {
            decimal.parse().ok().and_then(|code: usize| literals.get(code)).cloned()
        }
        _ => None,
    }
    .unwrap_or(decimal)
}

/// Bits, leftmost first, from a number or an enumeration literal. The type must have that value.
pub fn parse_value(text: &str, name: &str, of_type: &Type) -> Result<Vec<Logic>, Diagnostic> {
    let (width, signed) = (of_type.width() as usize, of_type.is_signed());
    let position = match of_type {
        Type::Enumeration { literals, .. } => {
            literals.iter().position(|literal| is_same_name(literal, text))
        }
        _ => None,
    };
    let bits = values::parse(
        &position.map_or_else(|| text.to_owned(), |it| it.to_string()),
        name,
        width,
        signed,
    )?;
    let number = values::decimal(&bits, signed).and_then(|decimal| decimal.parse::<i64>().ok());
    match number.zip(of_type.bounds()) {
        Some((number, (low, high))) if !(low..=high).contains(&number) => Err(Diagnostic::error(
            "value-too-wide",
            format!("{number} is outside the range of `{name}`"),
        )
        .help(format!("give a number from {low} to {high}"))),
        _ => Ok(bits),
    }
}
