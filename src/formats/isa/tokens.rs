//! The words of assembly, and expressions over them.

use super::item::{Read, problem};
use crate::cpu::Expr;
use crate::source::Span;

/// This bounds the depth of an expression too.
const MOST_TOKENS: usize = 200;

type Operator = (&'static str, u8, fn(i64, i64) -> i64);

/// With their precedence, as in C.
const OPERATORS: [Operator; 8] = [
    ("|", 1, |a, b| a | b),
    ("^", 2, |a, b| a ^ b),
    ("&", 3, |a, b| a & b),
    ("<<", 4, |a, b| a << b.clamp(0, 63)),
    (">>", 4, |a, b| a >> b.clamp(0, 63)),
    ("+", 5, i64::wrapping_add),
    ("-", 5, i64::wrapping_sub),
    ("*", 6, i64::wrapping_mul),
];

pub fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || "_.$%".contains(character)
}

pub fn is_name(token: &str) -> bool {
    token.chars().all(is_word_character) && token.starts_with(|first: char| !first.is_ascii_digit())
}

/// Words, shift operators and single signs.
pub fn split(mut text: &str, span: Span) -> Read<Vec<&str>> {
    let mut tokens = Vec::new();
    while let Some(first) = text.trim_start().chars().next() {
        text = text.trim_start();
        let word = text.find(|character| !is_word_character(character)).unwrap_or(text.len());
        let sign =
            if text.starts_with("<<") || text.starts_with(">>") { 2 } else { first.len_utf8() };
        let token;
        (token, text) = text.split_at(if word > 0 { word } else { sign });
        tokens.push(token);
    }
    if tokens.len() > MOST_TOKENS {
        return Err(problem(
            "bad-assembly",
            span,
            "this line is too long",
            "name its parts, as in `x = a + b`",
        ));
    }
    Ok(tokens)
}

pub fn number(token: &str) -> Option<i64> {
    let plain = token.replace('_', "").to_ascii_lowercase();
    let prefixed = |(prefix, radix)| Some((plain.strip_prefix(prefix)?, radix));
    let (digits, radix) =
        [("0x", 16), ("0b", 2)].into_iter().find_map(prefixed).unwrap_or((&plain, 10));
    u64::from_str_radix(digits, radix).ok().filter(|_| !is_name(token)).map(|number| number as i64)
}

/// What an expression's names stand for.
pub trait Names {
    fn value(&mut self, name: &str) -> Option<Expr>;
    /// The address of a new constant.
    fn cell(&mut self, value: Expr, address: Option<Expr>) -> Expr;
}

/// Takes `token` from the front, in any letter case.
pub fn eat(tokens: &mut &[&str], token: &str) -> Option<()> {
    tokens.first().filter(|first| first.eq_ignore_ascii_case(token))?;
    *tokens = &tokens[1..];
    Some(())
}

/// The longest expression at the front of `tokens`.
pub fn expression(tokens: &mut &[&str], names: &mut dyn Names) -> Option<Expr> {
    above(0, tokens, names)
}

pub fn combined(operator: fn(i64, i64) -> i64, left: Expr, right: Expr) -> Expr {
    match (left, right) {
        (Expr::Number(left), Expr::Number(right)) => Expr::Number(operator(left, right)),
        (left, right) => Expr::Binary(operator, Box::new([left, right])),
    }
}

fn above(precedence: u8, tokens: &mut &[&str], names: &mut dyn Names) -> Option<Expr> {
    let mut left = term(tokens, names)?;
    while let Some(&(_, own, operator)) =
        OPERATORS.iter().find(|it| tokens.first() == Some(&it.0) && it.1 > precedence)
    {
        // The sign may belong to the instruction's syntax, as in `[4 + r1]`.
        let mut rest = &tokens[1..];
        let Some(right) = above(own, &mut rest, names) else {
            return (!is_open(&tokens[1..])).then_some(left);
        };
        (left, *tokens) = (combined(operator, left, right), rest);
    }
    Some(left)
}

/// Whether a failed operand starts with a bracket. Trying such a one again at each level would take
/// exponential time.
fn is_open(tokens: &[&str]) -> bool {
    tokens
        .iter()
        .find(|token| !["-", "~"].contains(token))
        .is_some_and(|&token| token == "(" || token.eq_ignore_ascii_case("cell"))
}

fn term(tokens: &mut &[&str], names: &mut dyn Names) -> Option<Expr> {
    match *tokens.split_off_first()? {
        "-" => Some(combined(i64::wrapping_sub, Expr::Number(0), term(tokens, names)?)),
        "~" => Some(combined(i64::wrapping_sub, Expr::Number(-1), term(tokens, names)?)),
        "(" => expression(tokens, names).filter(|_| eat(tokens, ")").is_some()),
        word if word.eq_ignore_ascii_case("cell") && eat(tokens, "(").is_some() => {
            let value = expression(tokens, names)?;
            let address =
                if eat(tokens, ",").is_some() { Some(expression(tokens, names)?) } else { None };
            eat(tokens, ")").map(|()| names.cell(value, address))
        }
        word => number(word).map(Expr::Number).or_else(|| names.value(word)),
    }
}
