//! Verilog tokens, one at a time. Comments and attributes are passed over.

const LONG_SYMBOLS: [&str; 17] = [
    "===", "!==", "<<<", ">>>", "~^", "^~", "~&", "~|", "&&", "||", "==", "!=", "<=", ">=", "<<",
    ">>", "**",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A keyword or an identifier.
    Word,
    /// An escaped identifier, without its backslash.
    Escaped,
    Number,
    Symbol,
    End,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// Where it stands: `text`, or the use of the macro that it came from.
    pub at: &'a str,
}

fn length_while(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|character| !belongs(character)).unwrap_or(text.len())
}

pub fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || character == '$'
}

pub fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let after = |close: &str| text[2..].find(close).map(|end| end + 2 + close.len());
        let skipped = match text.as_bytes() {
            [b'/', b'/', ..] => Some(text.find(['\n', '\r']).unwrap_or(text.len())),
            [b'/', b'*', ..] => after("*/").or(Some(text.len())),
            [b'(', b'*', next, ..] if *next != b')' => after("*)").or(Some(text.len())),
            _ => None,
        };
        let Some(length) = skipped else { return text };
        text = &text[length..];
    }
}

/// Takes the next token off `rest`.
pub fn next<'a>(rest: &mut &'a str) -> Token<'a> {
    let mut text = skip_blanks(rest);
    let (kind, length) = match text.chars().next() {
        None => (Kind::End, 0),
        Some('\\') if text[1..].starts_with(|character: char| !character.is_whitespace()) => {
            text = &text[1..];
            (Kind::Escaped, length_while(text, |character| !character.is_whitespace()))
        }
        Some('0'..='9' | '\'') => (Kind::Number, number_length(text)),
        Some(first) if is_word_character(first) => {
            (Kind::Word, length_while(text, is_word_character))
        }
        Some('`') => (Kind::Symbol, 1 + length_while(&text[1..], is_word_character)),
        Some('"') => (Kind::Symbol, text[1..].find(['"', '\n']).map_or(text.len(), |end| end + 2)),
        Some('(' | ')' | ',' | ';' | '.') => (Kind::Symbol, 1),
        Some(first) => {
            let long = LONG_SYMBOLS.iter().find(|&symbol| text.starts_with(symbol));
            (Kind::Symbol, long.map_or(first.len_utf8(), |symbol| symbol.len()))
        }
    };
    *rest = &text[length..];
    Token { kind, text: &text[..length], at: &text[..length] }
}

/// `12`, `0.5`, `'b1` or `4 'sh F`.
fn number_length(text: &str) -> usize {
    let size = length_while(text, |character| {
        character.is_ascii_digit() || character == '_' || character == '.'
    });
    let Some(based) = text[size..].trim_start_matches(' ').strip_prefix('\'') else { return size };
    let based = based.strip_prefix(['s', 'S']).unwrap_or(based);
    let digits = based
        .strip_prefix(|base: char| base.is_ascii_alphabetic())
        .unwrap_or(based)
        .trim_start_matches(' ');
    text.len() - digits.len()
        + length_while(digits, |digit| digit.is_ascii_alphanumeric() || "_?".contains(digit))
}
