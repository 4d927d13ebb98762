//! Expressions and numbers. Logical operators and comparisons are rewritten here as reductions.

use super::lexer::Kind;
use super::parser::{Parsed, Parser, unsupported};
use super::syntax::{Expr, Range, WIDEST};
use crate::formats::text::quoted;
use crate::netlist::{Gate, Logic};
use crate::source::{Diagnostic, Span};
use num_bigint::BigUint;

/// From the loosest to the tightest.
const BINARY: [(&str, u8, Gate); 11] = [
    ("||", 0, Gate::Or),
    ("&&", 1, Gate::And),
    ("|", 2, Gate::Or),
    ("^", 3, Gate::Xor),
    ("~^", 3, Gate::Xnor),
    ("^~", 3, Gate::Xnor),
    ("&", 4, Gate::And),
    ("==", 5, Gate::Nor),
    ("!=", 5, Gate::Or),
    ("===", 5, Gate::Nor),
    ("!==", 5, Gate::Or),
];
/// The levels after those, whose operands must be constants.
const ARITHMETIC: [&[&str]; 5] =
    [&["<", "<=", ">", ">="], &["<<", ">>", "<<<", ">>>"], &["+", "-"], &["*", "/", "%"], &["**"]];
const REDUCTIONS: [(&str, Gate); 8] = [
    ("!", Gate::Nor),
    ("&", Gate::And),
    ("~&", Gate::Nand),
    ("|", Gate::Or),
    ("~|", Gate::Nor),
    ("^", Gate::Xor),
    ("~^", Gate::Xnor),
    ("^~", Gate::Xnor),
];

pub fn too_wide(span: Span) -> Diagnostic {
    Diagnostic::error("too-wide", format!("this is wider than {WIDEST} bits"))
        .at(span)
        .help("correct its width")
}

impl<'a> Parser<'a> {
    pub fn expression(&mut self) -> Parsed<Expr<'a>> {
        self.binary(0).and_then(|condition| self.choice(condition))
    }

    fn choice(&mut self, condition: Expr<'a>) -> Parsed<Expr<'a>> {
        if !self.eat("?") {
            return Ok(condition);
        }
        let if_true = self.nested(Self::expression)?;
        self.expect(":")?;
        Ok(Expr::Choice(
            [Expr::Reduce(Gate::Or, condition.into()), if_true, self.nested(Self::expression)?]
                .into(),
        ))
    }

    /// Operators from the level `loosest` on. A run of one operator is one gate.
    fn binary(&mut self, loosest: u8) -> Parsed<Expr<'a>> {
        self.nested(|parser| parser.arithmetic(0).and_then(|left| parser.operators(left, loosest)))
    }

    /// This and the like stand apart to keep the frames small that nested brackets pile up.
    fn operators(&mut self, mut left: Expr<'a>, loosest: u8) -> Parsed<Expr<'a>> {
        while let Some(&(symbol, level, gate)) =
            BINARY.iter().find(|op| op.1 >= loosest && self.at(op.0))
        {
            self.descend()?;
            let mut operands = vec![left];
            while (operands.len() == 1 || level < 5 && gate != Gate::Xnor) && self.eat(symbol) {
                operands.push(self.binary(level + 1)?);
            }
            let truth = |operand: Expr<'a>| Expr::Reduce(Gate::Or, operand.into());
            let is_unknown =
                |it: &Expr| matches!(it, Expr::Number { bits, .. } if bits.contains(&Logic::X));
            left = match level {
                // No wire of a real circuit is X or Z.
                5 if symbol.len() == 3 && operands.iter().any(is_unknown) => {
                    Expr::of_integer((gate == Gate::Or).into(), 1, false)
                }
                0 | 1 => truth(Expr::Bitwise(gate, operands.into_iter().map(truth).collect())),
                5 => Expr::Reduce(gate, Expr::Bitwise(Gate::Xor, operands).into()),
                _ if gate == Gate::Xnor => Expr::Not(Expr::Bitwise(Gate::Xor, operands).into()),
                _ => Expr::Bitwise(gate, operands),
            };
        }
        Ok(left)
    }

    fn arithmetic(&mut self, loosest: usize) -> Parsed<Expr<'a>> {
        self.unary().and_then(|left| self.fold(left, loosest))
    }

    fn fold(&mut self, mut left: Expr<'a>, loosest: usize) -> Parsed<Expr<'a>> {
        while self.token.kind == Kind::Symbol
            && !matches!(self.token.text, "," | ")" | ";")
            && let Some(level) =
                (loosest..ARITHMETIC.len()).find(|&it| ARITHMETIC[it].contains(&self.token.text))
        {
            let (refusal, symbol) = (self.unexpected(""), self.advance().text);
            left = left.arithmetic(symbol, &self.arithmetic(level + 1)?).ok_or(refusal)?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<Expr<'a>> {
        if self.token.kind != Kind::Symbol || self.at("(") {
            self.primary()
        } else {
            self.prefixed()
        }
    }

    fn prefixed(&mut self) -> Parsed<Expr<'a>> {
        if self.at("-") || self.at("+") {
            let (refusal, symbol) = (self.unexpected(""), self.advance().text);
            let operand = self.nested(Self::unary)?;
            let fills = matches!(operand, Expr::Number { fills: true, .. });
            let zero = Expr::Number { bits: vec![Logic::Zero], width: 1, signed: true, fills };
            zero.arithmetic(symbol, &operand).ok_or(refusal)
        } else if self.eat("~") {
            Ok(Expr::Not(self.nested(Self::unary)?.into()))
        } else if let Some(&(_, gate)) = REDUCTIONS.iter().find(|(symbol, _)| self.eat(symbol)) {
            Ok(Expr::Reduce(gate, self.nested(Self::unary)?.into()))
        } else {
            self.primary()
        }
    }

    pub fn primary(&mut self) -> Parsed<Expr<'a>> {
        if self.eat("(") {
            self.expression().and_then(|inner| self.expect(")").map(|()| inner))
        } else if self.eat("{") {
            self.list(Self::expression).and_then(|parts| self.concatenation(parts))
        } else {
            self.atom()
        }
    }

    fn concatenation(&mut self, mut parts: Vec<Expr<'a>>) -> Parsed<Expr<'a>> {
        let mut count = 1;
        if parts.len() == 1
            && self.at("{")
            && let Some(times) = parts[0].integer().and_then(|it| usize::try_from(it).ok())
        {
            (count, parts) = (times, vec![self.nested(Self::primary)?]);
        }
        self.expect("}").map(|()| Expr::Concatenation(count, parts))
    }

    fn atom(&mut self) -> Parsed<Expr<'a>> {
        if self.at_name() {
            let (name, part) = (self.advance().text, self.range()?);
            self.parameter(name, part).unwrap_or(Ok(Expr::Name(name, part)))
        } else if self.token.kind == Kind::Number {
            let (span, mut text) = (self.here(), self.advance().text.to_owned());
            // The size may come from a macro.
            if self.token.kind == Kind::Number && self.token.text.starts_with('\'') {
                text += self.advance().text;
            }
            number(&text, span)
        } else if self.token.kind == Kind::Symbol && self.token.text.starts_with('"') {
            let bytes = self.advance().text.trim_matches('"').bytes().rev().take(WIDEST / 8);
            let bits =
                bytes.flat_map(|byte| (0..8).map(move |bit| Logic::from(byte >> bit & 1 == 1)));
            let mut bits: Vec<Logic> = bits.collect();
            bits.resize(bits.len().max(8), Logic::Zero);
            Ok(Expr::Number { width: bits.len() as u32, bits, signed: false, fills: false })
        } else if self.at("$clog2") {
            let refusal = self.unexpected("a constant");
            self.advance();
            let value = self.nested(Self::primary)?.integer().ok_or(refusal)?;
            Ok(Expr::of_integer((128 - (value.max(1) - 1).leading_zeros()).into(), 32, true))
        } else {
            Err(self.unexpected("a net or a value"))
        }
    }

    /// `[7:0]` or `[3]`, if a bracket follows.
    pub fn range(&mut self) -> Parsed<Option<Range>> {
        if !self.eat("[") {
            return Ok(None);
        }
        let (span, left) = (self.here(), self.index()?);
        let range = Range { left, right: if self.eat(":") { self.index()? } else { left } };
        self.expect("]")?;
        if range.width() > WIDEST { Err(too_wide(span)) } else { Ok(Some(range)) }
    }

    fn index(&mut self) -> Parsed<i32> {
        let span = self.here();
        let index = self.expression()?.integer().and_then(|index| i32::try_from(index).ok());
        index.ok_or_else(|| unsupported("an index that is not a constant", span))
    }
}

/// One without a size has at least 32 bits. As in Icarus, its leftmost digit fills any further ones
/// if it is X, or if the number is signed and not decimal.
fn number<'a>(text: &str, span: Span) -> Parsed<Expr<'a>> {
    const LONGEST_DECIMAL: usize = 10_000;
    let malformed = || {
        Diagnostic::error("syntax", format!("{} is not a number", quoted(text)))
            .at(span)
            .help("write it as 4'b1010")
    };
    let plain = text.to_ascii_lowercase().replace(['_', ' '], "");
    if let [b'\'', digit @ (b'0' | b'1' | b'x' | b'z')] = *plain.as_bytes() {
        let bit = Logic::from_symbol(digit.into()).unwrap_or(Logic::X);
        return Ok(Expr::Number { bits: vec![bit], width: 1, signed: false, fills: true });
    }
    let (size, based) = plain
        .split_once('\'')
        .map_or(("", format!("sd{plain}")), |(size, rest)| (size, rest.into()));
    let (signed, based) = based.strip_prefix('s').map_or((false, &*based), |rest| (true, rest));
    let (base, digits) =
        based.split_at_checked(1).filter(|(_, digits)| !digits.is_empty()).ok_or_else(malformed)?;
    let mut bits = Vec::new();
    if let Some(bits_per_digit) =
        ["b", "", "o", "h"].iter().position(|&known| known == base).map(|place| place + 1)
    {
        for digit in digits.chars().rev() {
            let value = (!"xz?".contains(digit))
                .then(|| digit.to_digit(1 << bits_per_digit).ok_or_else(malformed));
            let value = value.transpose()?;
            bits.extend(
                (0..bits_per_digit)
                    .map(|bit| value.map_or(Logic::X, |value| (value >> bit & 1 == 1).into())),
            );
        }
    } else if base == "d" && matches!(digits, "x" | "z") {
        bits.push(Logic::X);
    } else {
        let is_decimal = base == "d" && digits.len() <= LONGEST_DECIMAL;
        let value = is_decimal
            .then(|| BigUint::parse_bytes(digits.as_bytes(), 10))
            .flatten()
            .ok_or_else(malformed)?;
        bits.extend((0..value.bits() + u64::from(signed)).map(|bit| Logic::from(value.bit(bit))));
    }
    let width =
        if size.is_empty() { bits.len().max(32) } else { size.parse().unwrap_or(usize::MAX) };
    let fills = size.is_empty() && (signed || bits.last() == Some(&Logic::X));
    if !fills && bits.last() != Some(&Logic::X) {
        bits.push(Logic::Zero);
    }
    match width {
        0 => Err(malformed()),
        1..=WIDEST => Ok(Expr::Number { bits, width: width as u32, signed, fills }),
        _ => Err(too_wide(span)),
    }
}
