//! Values as VHDL writes them, and a function that sticks one bit of a number.

use crate::fault::rtl::catalog::is_bit_vector;
use crate::fault::rtl::{Bounds, number};
use crate::rtl::Type;

pub fn bit_string(bits: &[bool]) -> String {
    format!("\"{}\"", bits.iter().rev().map(|&bit| if bit { '1' } else { '0' }).collect::<String>())
}

/// A literal or an aggregate, unless the type has no value with this code.
pub fn literal(of_type: &Type, bits: &[bool]) -> Option<String> {
    let aggregate =
        |parts: Vec<String>| (parts.len() > 1).then(|| format!("({})", parts.join(", ")));
    match of_type {
        Type::Logic | Type::Bit => Some(format!("'{}'", u8::from(bits[0]))),
        Type::Enumeration { literals, .. } => literals.get(number(bits, false) as usize).cloned(),
        Type::Integer { low, high, .. } => Some(number(bits, *low < 0))
            .filter(|value| (low..=high).contains(&value))
            .map(|value| value.to_string()),
        _ if is_bit_vector(of_type) => Some(bit_string(bits)),
        Type::Array(array) => {
            let elements = bits.rchunks(array.element.width().max(1) as usize);
            aggregate(elements.map(|bits| literal(&array.element, bits)).collect::<Option<_>>()?)
        }
        Type::Record(fields) => {
            let mut rest = bits;
            let field = |(_, of_type): &(String, Type)| {
                literal(of_type, rest.split_off(rest.len() - of_type.width() as usize..)?)
            };
            aggregate(fields.iter().map(field).collect::<Option<_>>()?)
        }
    }
}

/// Declares `name`, which forces `bit` of an integer or of an enumeration's position.
pub fn sticking_function(
    name: &str,
    of_type: &Type,
    bit: u32,
    stuck: bool,
    bounds: Option<&Bounds>,
) -> Option<String> {
    let (Type::Integer { name: mark, .. } | Type::Enumeration { name: mark, .. }) = of_type else {
        return None;
    };
    let is_plain = matches!(of_type, Type::Integer { .. })
        && ["integer", "natural", "positive"].contains(&&**mark);
    let (mark, code, result) = match is_plain {
        true => ("integer", "value".to_owned(), "code".to_owned()),
        false => (&**mark, format!("{mark}'pos(value)"), format!("{mark}'val(code)")),
    };
    let (weight, is_sign) = (1i64 << bit, of_type.is_signed() && bit + 1 == of_type.width());
    // VHDL's integers end just short of 2**31.
    let is_set = match bit {
        _ if is_sign => "code < 0".to_owned(),
        30 => format!("code >= {weight} or (code < 0 and code >= -{weight})"),
        _ => format!("code mod {} >= {weight}", 2 * weight),
    };
    let sign = if stuck != is_sign { '+' } else { '-' };
    let step = if bit == 31 {
        format!("{sign} {0} {sign} {0}", weight / 2)
    } else {
        format!("{sign} {weight}")
    };
    let mut must_change = if stuck { format!("not ({is_set})") } else { format!("({is_set})") };
    let mut change = format!("code := code {step};");
    if let Some(Bounds { low, high, .. }) = bounds {
        must_change += &format!(" and code >= {low} and code <= {high}");
        let (beyond, limit) = if sign == '+' { ('>', high) } else { ('<', low) };
        change += &format!(" if code {beyond} {limit} then code := {limit}; end if;");
    }
    Some(format!(
        "function {name}(value : {mark}) return {mark} is variable code : integer := {code}; \
         begin if {must_change} then {change} end if; return {result}; end function; "
    ))
}
