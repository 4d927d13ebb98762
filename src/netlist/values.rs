//! Ports by name, and their values as people type them.

use super::{Logic, Netlist, Port, Scan};
use crate::source::{Diagnostic, unknown_name};
use num_bigint::{BigInt, BigUint, Sign};

/// The columns of a stimulus row: the input ports and then, with scan, the flip-flops.
pub fn stimulus_columns(netlist: &Netlist, scan: Scan) -> Vec<Port> {
    with_flops(netlist, scan, netlist.input_ports(), netlist.inputs().len())
}

/// The columns of a response row: the output ports and then, with scan, the flip-flops.
pub fn response_columns(netlist: &Netlist, scan: Scan) -> Vec<Port> {
    with_flops(netlist, scan, netlist.output_ports(), netlist.outputs().len())
}

fn with_flops(netlist: &Netlist, scan: Scan, ports: &[Port], first: usize) -> Vec<Port> {
    let flops = netlist.flops().filter(|_| scan == Scan::Full).zip(first..);
    let column = |(flop, bit)| Port {
        name: netlist.node_name(flop).to_owned(),
        bits: bit..bit + 1,
        signed: false,
    };
    ports.iter().cloned().chain(flops.map(column)).collect()
}

/// The column called `name`, in any letter case. `kind` says in a refusal what was looked for.
pub fn find_column(columns: &[Port], name: &str, kind: &str) -> Result<Port, Diagnostic> {
    let name = name.trim();
    let exact = columns.iter().find(|column| column.name == name);
    exact
        .or_else(|| columns.iter().find(|column| column.name.eq_ignore_ascii_case(name)))
        .cloned()
        .ok_or_else(|| {
            let names = columns.iter().map(|column| column.name.as_str());
            unknown_name("unknown-port", kind, name, names)
        })
}

/// `width` bits, leftmost first, from `42`, `-3`, `0x2A`, `0b10X0`, `x"2A"`, `"1010"`, `'1'` or
/// `true`.
pub fn parse(text: &str, name: &str, width: usize, signed: bool) -> Result<Vec<Logic>, Diagnostic> {
    let typed = text.trim();
    let plain = typed.replace('_', "").to_ascii_lowercase();
    let unreadable = || {
        Diagnostic::error("bad-value", format!("`{typed}` is not a value for `{name}`"))
            .help("write a decimal number, 0x and hexadecimal digits, or 0b and bits")
    };
    let too_wide = |help: String| {
        let unit = if width == 1 { "bit" } else { "bits" };
        Diagnostic::error(
            "value-too-wide",
            format!("{typed} does not fit `{name}`, which has {width} {unit}"),
        )
        .help(help)
    };
    let quoted = |prefix: &str, quote: char| {
        plain.strip_prefix(prefix)?.strip_prefix(quote)?.strip_suffix(quote)
    };
    let digits = if let Some(bits) =
        plain.strip_prefix("0b").or(quoted("", '"')).or(quoted("b", '"')).or(quoted("", '\''))
    {
        bits.chars()
            .map(Logic::from_symbol)
            .collect::<Option<Vec<_>>>()
            .filter(|bits| !bits.is_empty())
    } else if let Some(hex) = plain.strip_prefix("0x").or(quoted("x", '"')) {
        BigUint::parse_bytes(hex.as_bytes(), 16)
            .map(|number| bits_of(&number.into(), hex.len() * 4))
    } else if let Ok(truth) = plain.parse::<bool>() {
        Some(vec![truth.into()])
    } else {
        let number = BigInt::parse_bytes(plain.as_bytes(), 10).ok_or_else(unreadable)?;
        let span = BigInt::from(1) << width.saturating_sub(usize::from(signed));
        let range = if signed { -span.clone()..span } else { BigInt::ZERO..span };
        if !range.contains(&number) {
            return Err(too_wide(format!(
                "give a number from {} to {}, or bits after 0b",
                range.start,
                range.end - 1
            )));
        }
        if plain.len() > 1
            && plain.starts_with('0')
            && plain.bytes().all(|digit| digit <= b'1')
            && number > 1.into()
        {
            let message = format!("`{typed}` for `{name}` could be decimal or binary");
            return Err(Diagnostic::error("ambiguous-value", message)
                .help(format!("write {number} or 0b{typed}")));
        }
        Some(bits_of(&number, width))
    };
    let digits = digits.ok_or_else(unreadable)?;
    let (excess, kept) = digits.split_at(digits.len().saturating_sub(width));
    if excess.iter().any(|&bit| bit != Logic::Zero) {
        return Err(too_wide(format!("give at most {width} bits")));
    }
    Ok([&vec![Logic::Zero; width - kept.len()], kept].concat())
}

fn bits_of(number: &BigInt, width: usize) -> Vec<Logic> {
    (0..width as u64).rev().map(|bit| number.bit(bit).into()).collect()
}

/// The decimal value of `bits`, leftmost first, if all are known.
pub fn decimal(bits: &[Logic], signed: bool) -> Option<String> {
    let digits: Vec<u8> =
        bits.iter().map(|bit| bit.known().map(u8::from)).collect::<Option<_>>()?;
    let number = BigInt::from_radix_be(Sign::Plus, &digits, 2)?;
    Some(
        if signed && digits.first() == Some(&1) {
            number - (BigInt::from(1) << bits.len())
        } else {
            number
        }
        .to_string(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, signed: bool) -> Result<String, &'static str> {
        parse(text, "a", 6, signed).map(Logic::text).map_err(|error| error.code)
    }

    #[test]
    fn values_are_read_in_each_notation_or_refused() {
        for text in ["42", "0x2A", "x\"2a\"", "0b10_1010", "\"101010\""] {
            assert_eq!(read(text, false).as_deref(), Ok("101010"));
        }
        assert_eq!(read("-22", true).as_deref(), Ok("101010"));
        assert_eq!(read("0b1X", false).as_deref(), Ok("00001X"));
        for (text, signed) in [("64", false), ("-1", false), ("32", true), ("0x40", false)] {
            assert_eq!(read(text, signed), Err("value-too-wide"));
        }
        assert_eq!(read("0010", false), Err("ambiguous-value"));
        assert_eq!(read("ten", false), Err("bad-value"));
        assert_eq!(decimal(&parse("-22", "a", 6, true).unwrap(), true).as_deref(), Some("-22"));
    }
}
