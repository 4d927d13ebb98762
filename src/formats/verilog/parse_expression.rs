//! Expressions and numbers. Logical operators and comparisons are rewritten here as reductions.

use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use super::syntax::{Expr, Range, WIDEST};
use crate::formats::text::quoted;
use crate::netlist::{Gate, Logic};
use crate::source::{Diagnostic, Span};
use num_bigint::BigUint;

/// From the loosest to the tightest.
const BINARY: [(&str, u8, Gate); 9] = [
    ("||", 0, Gate::Or),
    ("&&", 1, Gate::And),
    ("|", 2, Gate::Or),
    ("^", 3, Gate::Xor),
    ("~^", 3, Gate::Xnor),
    ("^~", 3, Gate::Xnor),
    ("&", 4, Gate::And),
    ("==", 5, Gate::Nor),
    ("!=", 5, Gate::Or),
];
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
        let condition = self.binary(0)?;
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
        self.nested(|parser| {
            let mut left = parser.unary()?;
            while let Some(&(symbol, level, gate)) =
                BINARY.iter().find(|op| op.1 >= loosest && parser.at(op.0))
            {
                parser.descend()?;
                let mut operands = vec![left];
                while (operands.len() == 1 || level < 5 && gate != Gate::Xnor) && parser.eat(symbol)
                {
                    operands.push(parser.binary(level + 1)?);
                }
                let truth = |operand: Expr<'a>| Expr::Reduce(Gate::Or, operand.into());
                left = match level {
                    0 | 1 => truth(Expr::Bitwise(gate, operands.into_iter().map(truth).collect())),
                    5 => Expr::Reduce(gate, Expr::Bitwise(Gate::Xor, operands).into()),
                    _ if gate == Gate::Xnor => Expr::Not(Expr::Bitwise(Gate::Xor, operands).into()),
                    _ => Expr::Bitwise(gate, operands),
                };
            }
            Ok(left)
        })
    }

    fn unary(&mut self) -> Parsed<Expr<'a>> {
        if self.token.kind != Kind::Symbol {
            self.primary()
        } else if self.eat("~") {
            Ok(Expr::Not(self.nested(Self::unary)?.into()))
        } else if let Some(&(_, gate)) = REDUCTIONS.iter().find(|(symbol, _)| self.eat(symbol)) {
            Ok(Expr::Reduce(gate, self.nested(Self::unary)?.into()))
        } else {
            self.primary()
        }
    }

    pub fn primary(&mut self) -> Parsed<Expr<'a>> {
        if self.at_name() {
            Ok(Expr::Name(self.advance().text, self.range()?))
        } else if self.token.kind == Kind::Number {
            let text = self.advance().text;
            number(text, self.text.span(text))
        } else if self.eat("(") {
            let inner = self.expression()?;
            self.expect(")").map(|()| inner)
        } else if self.eat("{") {
            let (first, mut parts, mut count) = (self.token, self.list(Self::expression)?, 1);
            if let (Ok(times), 1, true) = (first.text.parse(), parts.len(), self.at("{")) {
                (count, parts) = (times, vec![self.nested(Self::primary)?]);
            }
            self.expect("}").map(|()| Expr::Concatenation(count, parts))
        } else {
            Err(self.unexpected("a net or a value"))
        }
    }

    /// `[7:0]` or `[3]`, if a bracket follows.
    pub fn range(&mut self) -> Parsed<Option<Range>> {
        let span = self.text.span(self.token.text);
        if !self.eat("[") {
            return Ok(None);
        }
        let left = self.index()?;
        let range = Range { left, right: if self.eat(":") { self.index()? } else { left } };
        self.expect("]")?;
        if range.width() > WIDEST { Err(too_wide(span)) } else { Ok(Some(range)) }
    }

    fn index(&mut self) -> Parsed<i32> {
        let sign = if self.eat("-") { -1 } else { 1 };
        let index = self
            .token
            .text
            .parse::<i32>()
            .map_err(|_| self.unexpected("an index in decimal digits"))?;
        self.advance();
        Ok(sign * index)
    }
}

fn number<'a>(text: &str, span: Span) -> Parsed<Expr<'a>> {
    const LONGEST_DECIMAL: usize = 10_000;
    let malformed = || {
        Diagnostic::error("syntax", format!("{} is not a number", quoted(text)))
            .at(span)
            .help("write it as 4'b1010")
    };
    let plain = text.to_ascii_lowercase().replace(['_', ' '], "");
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
        bits.extend((0..value.bits()).map(|bit| Logic::from(value.bit(bit))));
    }
    let width =
        if size.is_empty() { bits.len().max(32) } else { size.parse().unwrap_or(usize::MAX) };
    if bits.last() != Some(&Logic::X) {
        bits.push(Logic::Zero);
    }
    match width {
        0 => Err(malformed()),
        1..=WIDEST => Ok(Expr::Number { bits, width: width as u32, signed }),
        _ => Err(too_wide(span)),
    }
}
