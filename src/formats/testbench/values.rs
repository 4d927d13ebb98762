//! VHDL text that turns bits into a value of any port type, and such a value back into bits.

use crate::rtl::Type;

/// A literal or an aggregate. `bits` are `0`, `1`, `X` or `Z`, leftmost first; a type without the
/// last two takes 0.
pub fn literal(of_type: &Type, bits: &[u8]) -> String {
    match of_type {
        Type::Logic => format!("'{}'", char::from(bits[0])),
        Type::Bit => format!("'{}'", u8::from(bits[0] == b'1')),
        Type::Enumeration { literals, .. } => literals[number(of_type, bits) as usize].clone(),
        // The least integer has no literal of its own.
        Type::Integer { .. } if number(of_type, bits) == i64::from(i32::MIN) => {
            "-2147483647 - 1".into()
        }
        Type::Integer { .. } => number(of_type, bits).to_string(),
        Type::Array(array) => {
            let elements = bits
                .chunks(array.element.width().max(1) as usize)
                .map(|bits| literal(&array.element, bits));
            match (&array.element, array.length) {
                (Type::Logic | Type::Bit, _) => {
                    format!("\"{}\"", elements.collect::<String>().replace('\'', ""))
                }
                (_, 1) => format!("(others => {})", elements.collect::<String>()),
                _ => format!("({})", elements.collect::<Vec<_>>().join(", ")),
            }
        }
        Type::Record(fields) => {
            let mut rest = bits;
            let field = |(name, field): &(String, Type)| {
                format!(
                    "{name} => {}",
                    literal(field, rest.split_off(..field.width() as usize).unwrap_or_default())
                )
            };
            format!("({})", fields.iter().map(field).collect::<Vec<_>>().join(", "))
        }
    }
}

/// A code that the type has no value for stands for the nearest value, as it does in the netlist.
pub fn number(of_type: &Type, bits: &[u8]) -> i64 {
    let sign = -i64::from(of_type.is_signed() && bits[0] == b'1');
    let (low, high) = of_type.bounds().unwrap_or((0, 1));
    bits.iter().fold(sign, |high, &bit| high << 1 | i64::from(bit == b'1')).min(high).max(low)
}

/// Statements that pass each scalar of `name`, leftmost first, to the procedures `put` and
/// `put_number`.
pub fn spell(of_type: &Type, name: &str, prefix: &str, depth: usize, lines: &mut Vec<String>) {
    let indent = "  ".repeat(depth);
    let put_number =
        |number: String| format!("{indent}{prefix}put_number({number}, {});", of_type.width());
    match of_type {
        Type::Logic => {
            lines.push(format!("{indent}{prefix}put(ieee.std_logic_1164.std_ulogic'pos({name}));"))
        }
        Type::Bit => lines.push(put_number(format!("bit'pos({name})"))),
        Type::Enumeration { name: of, .. } => lines.push(put_number(format!("{of}'pos({name})"))),
        Type::Integer { .. } => lines.push(put_number(format!("integer({name})"))),
        Type::Record(fields) => fields
            .iter()
            .for_each(|(field, of)| spell(of, &format!("{name}.{field}"), prefix, depth, lines)),
        Type::Array(_) => {
            let (mut element, mut indices) = (of_type, Vec::new());
            while let Type::Array(array) = element {
                let level = depth + indices.len();
                indices.push(format!("{prefix}i{level}"));
                lines.push(format!(
                    "{}for {prefix}i{level} in {name}'range({}) loop",
                    "  ".repeat(level),
                    indices.len()
                ));
                element = &array.element;
                if !array.continues {
                    break;
                }
            }
            spell(
                element,
                &format!("{name}({})", indices.join(", ")),
                prefix,
                depth + indices.len(),
                lines,
            );
            lines.extend(
                (depth..depth + indices.len())
                    .rev()
                    .map(|level| format!("{}end loop;", "  ".repeat(level))),
            );
        }
    }
}
