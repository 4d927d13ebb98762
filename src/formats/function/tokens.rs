//! The words and signs of a Boolean function, in the notations of programs, of VHDL and of
//! textbooks.

use crate::netlist::Gate;
use crate::source::{Diagnostic, FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Name(&'a str),
    Constant(Gate),
    Binary(Gate),
    Not,
    /// A negation after its operand.
    Prime,
    Open,
    Close,
    Comma,
    Equals,
    /// A semicolon, the end of a line, or the end of the text.
    End,
}

/// The last token is always `End`.
pub fn tokens(text: &str) -> Result<Vec<(Token<'_>, Span)>, Diagnostic> {
    let is_in_word = |symbol: char| symbol.is_alphanumeric() || symbol == '_';
    let (mut tokens, mut start) = (Vec::new(), 0);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let length = match first {
            '#' => rest.find('\n').unwrap_or(rest.len()),
            _ if is_in_word(first) => rest.find(|symbol| !is_in_word(symbol)).unwrap_or(rest.len()),
            _ if ["&&", "||", "<="].iter().any(|sign| rest.starts_with(sign)) => 2,
            _ => first.len_utf8(),
        };
        let (word, span) = (&rest[..length], Span::new(FileId(0), start..start + length));
        start += length;
        let token = match word.to_ascii_lowercase().as_str() {
            "\n" | ";" => Token::End,
            _ if first.is_whitespace() || first == '#' => continue,
            "0" | "false" => Token::Constant(Gate::Zero),
            "1" | "true" => Token::Constant(Gate::One),
            "&" | "&&" | "*" | "." | "·" | "⋅" | "∧" | "and" => Token::Binary(Gate::And),
            "|" | "||" | "+" | "∨" | "or" => Token::Binary(Gate::Or),
            "^" | "⊕" | "xor" => Token::Binary(Gate::Xor),
            "nand" => Token::Binary(Gate::Nand),
            "nor" => Token::Binary(Gate::Nor),
            "xnor" => Token::Binary(Gate::Xnor),
            "!" | "~" | "¬" | "not" => Token::Not,
            "'" | "’" | "′" => Token::Prime,
            "(" => Token::Open,
            ")" => Token::Close,
            "," => Token::Comma,
            "=" | "<=" => Token::Equals,
            _ if first.is_alphabetic() || first == '_' => Token::Name(word),
            _ => {
                return Err(Diagnostic::error(
                    "bad-function",
                    format!("`{word}` has no meaning in a Boolean function"),
                )
                .at(span)
                .help("use names, 0, 1, brackets, and ! & ^ | or the words not, and, xor, or"));
            }
        };
        tokens.push((token, span));
    }
    tokens.push((Token::End, Span::new(FileId(0), text.len()..text.len())));
    Ok(tokens)
}
