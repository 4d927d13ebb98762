//! Types, syntax and encodings.

use super::item::{Item, Read, problem, unknown};
use super::tokens::{is_name, is_word_character};
use crate::cpu::{CodeBit, Instruction, Operand, Syntax, Type};
use std::rc::Rc;

const MOST_BITS: i64 = 62;
const MOST_ENCODING_BITS: usize = 512;
const MOST_NAMES: usize = 256;
const WIDEST: std::ops::RangeInclusive<i64> = -(1 << 61)..=(1 << 62) - 1;

pub struct Types(pub Vec<Rc<Type>>);

fn of_bits(name: &str, bits: i64, is_signed: bool) -> Type {
    let low = if is_signed { -1 << (bits - 1) } else { 0 };
    Type::number(name, low..=low + (1 << bits) - 1)
}

fn named(item: Item, list: Item) -> Read<Type> {
    let mut names: Vec<(String, i64)> = Vec::new();
    let table = list.entries().ok();
    for (position, entry) in
        table.clone().unwrap_or_else(|| list.elements()).into_iter().enumerate()
    {
        let (name, code) = if table.is_some() {
            (entry.key, entry.number(0..=0xffff)?)
        } else {
            (entry.text()?, position as i64)
        };
        if !is_name(name)
            || position >= MOST_NAMES
            || names.iter().any(|(known, _)| known.eq_ignore_ascii_case(name))
        {
            return Err(entry.wrong(&format!(
                "up to {MOST_NAMES} different names, none of which starts with a digit"
            )));
        }
        names.push((name.to_owned(), code));
    }
    let highest =
        names.iter().map(|&(_, code)| code).max().ok_or_else(|| list.wrong("one name at least"))?;
    Ok(Type { names, is_register: list.key == "registers", ..Type::number(item.key, 0..=highest) })
}

impl Types {
    pub fn declare(&mut self, item: Item) -> Read<()> {
        item.only(&["registers", "names", "bits", "signed", "range", "scale", "relative"])?;
        let of_type = if let Some(list) = item.get("registers").or(item.get("names")) {
            named(item.only(&[list.key])?, list)?
        } else {
            let plain = match item.get("range") {
                Some(range) => Type::number(
                    item.only(&["range", "scale", "relative"])?.key,
                    range.range(WIDEST)?,
                ),
                None => {
                    let bits = item
                        .need("bits", "`bits`, `range`, `registers` or `names`")?
                        .number(1..=MOST_BITS)?;
                    of_bits(item.key, bits, item.get("signed").map_or(Ok(false), Item::flag)?)
                }
            };
            let relative =
                item.get("relative").map(|after| after.number(-1024..=1024)).transpose()?;
            Type { relative, scale: item.number_or("scale", 1..=1 << 32, 1)?, ..plain }
        };
        self.0.push(Rc::new(of_type));
        Ok(())
    }

    /// A declared type, or one like `u8` or `s12`.
    pub fn find(&self, name: &str) -> Option<Rc<Type>> {
        self.0.iter().find(|known| known.name == name).cloned().or_else(|| {
            let bits = name
                .strip_prefix(['u', 's'])?
                .parse()
                .ok()
                .filter(|bits| (1..=MOST_BITS).contains(bits))?;
            Some(Rc::new(of_bits(name, bits, name.starts_with('s'))))
        })
    }

    /// An item's key, as in `LD {d:reg}, {i:s6}({a:reg})`.
    pub fn syntax(&self, item: Item) -> Read<Syntax> {
        let wrong = |message: String| {
            problem("bad-syntax", item.key_span, message, "write as in \"ADD {d:reg}, {k:u8}\"")
        };
        let mut pieces = item.key.trim().split('{');
        let mut syntax = Syntax {
            texts: vec![pieces.next().unwrap_or_default().to_owned()],
            operands: Vec::new(),
        };
        for piece in pieces {
            let (hole, text) =
                piece.split_once('}').ok_or_else(|| wrong("a `{` is not closed".into()))?;
            let (name, of_type) =
                hole.split_once(':').ok_or_else(|| wrong(format!("`{hole}` has no type")))?;
            let (name, of_type, before) =
                (name.trim(), of_type.trim(), &syntax.texts[syntax.operands.len()]);
            if !is_name(name)
                || syntax.operands.iter().any(|other| other.name.eq_ignore_ascii_case(name))
            {
                return Err(wrong(format!("`{name}` is no new name for an operand")));
            }
            let follows_operand = before.is_empty() && !syntax.operands.is_empty();
            if follows_operand
                || before.ends_with(is_word_character)
                || text.starts_with(is_word_character)
            {
                return Err(wrong(format!(
                    "the operand `{name}` needs a space or a sign on each side"
                )));
            }
            let known = self.0.iter().map(|known| known.name.as_str()).chain(["u8", "s8"]);
            let of_type = self
                .find(of_type)
                .ok_or_else(|| unknown("unknown-type", item.key_span, "type", of_type, known))?;
            syntax.operands.push(Operand { name: name.to_owned(), of_type });
            syntax.texts.push(text.to_owned());
        }
        if syntax.texts.iter().any(|text| text.contains([';', '}', '\n', '\r']))
            || item.key.trim().is_empty()
        {
            return Err(wrong(format!("`{}` cannot be written in assembly", item.key)));
        }
        Ok(syntax)
    }
}

fn bits_needed(of_type: &Type) -> u32 {
    crate::rtl::integer_width(*of_type.codes.start(), *of_type.codes.end())
}

/// `name[high:low]` or `name[bit]`.
fn slice(field: &str) -> Option<(&str, u32, u32)> {
    let (name, range) = field.strip_suffix(']')?.split_once('[')?;
    let (high, low) = range.split_once(':').unwrap_or((range, range));
    Some((name, high.parse().ok()?, low.parse().ok()?))
        .filter(|&(_, high, low)| low <= high && high < 64)
}

/// Fields of `0`, `1`, `-` and operands' letters, or slices of operands.
pub fn encoding(item: Item, syntax: &Syntax, word_width: usize) -> Read<Vec<CodeBit>> {
    let fields = || Ok(item.text()?.split_whitespace());
    let operand = |name: &str| {
        let names = syntax.operands.iter().map(|operand| &operand.name);
        names.clone().position(|known| known == name).ok_or_else(|| {
            unknown("bad-encoding", item.span(), "operand", name, names).help(
                "an encoding is made of 0, 1, -, the letters of its operands, and slices such as \
                 k[7:4]",
            )
        })
    };
    let mut bits = Vec::new();
    let mut letters = vec![0; syntax.operands.len()];
    for field in fields()?.rev() {
        if let Some((name, high, low)) = slice(field) {
            let operand = operand(name)?;
            bits.extend((low..=high).map(|bit| CodeBit::Operand { operand, bit }));
            continue;
        }
        for symbol in field.chars().rev() {
            bits.push(match symbol {
                '0' | '1' => CodeBit::Fixed(symbol == '1'),
                '-' => CodeBit::Any,
                letter => {
                    let operand = operand(&letter.to_string())?;
                    letters[operand] += 1;
                    CodeBit::Operand { operand, bit: 63.min(letters[operand] - 1) }
                }
            });
        }
    }
    bits.reverse();
    if bits.is_empty() || bits.len() % word_width != 0 || bits.len() > MOST_ENCODING_BITS {
        let help = format!("an instruction is one word of {word_width} bits, or a few");
        return Err(problem(
            "bad-encoding",
            item.span(),
            format!("this encoding has {} bits", bits.len()),
            help,
        ));
    }
    for (operand, Operand { name, of_type }) in syntax.operands.iter().enumerate() {
        let needed = bits_needed(of_type);
        let given =
            (0..needed).filter(|&bit| bits.contains(&CodeBit::Operand { operand, bit })).count();
        if given < needed as usize {
            let message = format!(
                "the operand `{name}` does not fit: it has {needed} bits, and {given} are encoded"
            );
            return Err(problem(
                "operand-range",
                item.span(),
                message,
                format!("encode them all, or use a smaller type than `{}`", of_type.name),
            ));
        }
    }
    Ok(bits)
}

/// The ways to fix one operand that has few codes, and the way to fix none.
fn choices(instruction: &Instruction) -> Vec<Vec<Option<(usize, i64)>>> {
    let codes = |(operand, Operand { of_type, .. }): (usize, &Operand)| {
        let codes: Vec<i64> = match &of_type.names[..] {
            [] => of_type.codes.clone().take(MOST_NAMES + 1).collect(),
            names => names.iter().map(|&(_, code)| code).collect(),
        };
        let field = instruction
            .encoding
            .iter()
            .filter(|bit| matches!(bit, CodeBit::Operand { operand: own, .. } if *own == operand));
        let leaves_codes = codes.len() <= MOST_NAMES && codes.len() < 1 << field.count().min(16);
        leaves_codes.then(|| codes.into_iter().map(|code| Some((operand, code))).collect())
    };
    std::iter::once(vec![None])
        .chain(instruction.syntax.operands.iter().enumerate().filter_map(codes))
        .collect()
}

/// Whether some words could be either instruction, or one the start of the other.
pub fn overlap(a: &Instruction, b: &Instruction) -> bool {
    let level = |bit: CodeBit, fixed: Option<(usize, i64)>| match (bit, fixed) {
        (CodeBit::Fixed(level), _) => Some(level),
        (CodeBit::Operand { operand, bit }, Some((chosen, code))) if operand == chosen => {
            Some(code >> bit & 1 == 1)
        }
        _ => None,
    };
    let differ = |in_a, in_b| {
        let mut pairs = a.encoding.iter().zip(&b.encoding);
        pairs.any(|(&a, &b)| level(a, in_a).zip(level(b, in_b)).is_some_and(|(a, b)| a != b))
    };
    let always_differ = |of_a: &[_], of_b: &[_]| {
        of_a.iter().all(|&in_a| of_b.iter().all(|&in_b| differ(in_a, in_b)))
    };
    !differ(None, None)
        && !choices(a).iter().any(|of_a| choices(b).iter().any(|of_b| always_differ(of_a, of_b)))
}
