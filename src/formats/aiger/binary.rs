//! Binary AIGER as its ASCII twin, which an editor can show and a message can point into.

use super::{Header, is_header, symbol};
use crate::source::Diagnostic;
use std::fmt::Write;

/// Takes a line from the front of `bytes`.
fn take_line<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let (line, rest) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n')?);
    *bytes = &rest[1..];
    Some(line)
}

/// Takes a number that is stored seven bits to a byte, the lowest first.
fn take_delta(bytes: &mut &[u8]) -> Option<u32> {
    let mut delta = 0u64;
    for shift in (0..35).step_by(7) {
        let byte = *bytes.split_off_first()?;
        delta |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return delta.try_into().ok();
        }
    }
    None
}

pub fn is_binary(mut bytes: &[u8]) -> bool {
    bytes.starts_with(b"aig ")
        && take_line(&mut bytes).is_some_and(|line| str::from_utf8(line).is_ok_and(is_header))
}

/// Comments are left out, since ABC keeps binary data in them.
pub fn to_ascii(mut bytes: &[u8]) -> Result<String, Diagnostic> {
    let first = String::from_utf8_lossy(take_line(&mut bytes).unwrap_or_default());
    let header = Header::parse(&first)?;
    let body = body(&header, bytes).ok_or_else(|| {
        Diagnostic::error("syntax", "this binary AIGER file is cut short or damaged")
            .help("copy it again, as a binary file")
    })?;
    Ok(format!("aag{}\n{body}", &first[3..]))
}

fn body(header: &Header, mut bytes: &[u8]) -> Option<String> {
    let (mut text, mut literals) = (String::new(), (1u32..).map(|variable| 2 * variable));
    for _ in 0..header.inputs {
        let _ = writeln!(text, "{}", literals.next()?);
    }
    for _ in 0..header.latches {
        let next = str::from_utf8(take_line(&mut bytes)?).ok()?;
        let _ = writeln!(text, "{} {next}", literals.next()?);
    }
    for _ in 0..header.outputs + header.bad_states {
        let _ = writeln!(text, "{}", str::from_utf8(take_line(&mut bytes)?).ok()?);
    }
    for _ in 0..header.ands {
        let literal = literals.next()?;
        let left = literal.checked_sub(take_delta(&mut bytes)?)?;
        let right = left.checked_sub(take_delta(&mut bytes)?)?;
        let _ = writeln!(text, "{literal} {left} {right}");
    }
    let lines = bytes.split(|&byte| byte == b'\n').filter(|line| !line.is_empty());
    for line in lines.take_while(|line| line[0] != b'c').map(String::from_utf8_lossy) {
        symbol(&line)?;
        let _ = writeln!(text, "{line}");
    }
    Some(text)
}
