//! The one lexer of VHDL text, which settles for every reader and editor what is code and what
//! synthesis skips.
//!
//! It takes any text, and its pieces cover every byte.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Token,
    Blank,
    Comment,
}

#[derive(Clone, Debug)]
pub struct Piece {
    pub kind: Kind,
    pub bytes: Range<usize>,
    /// Whether it is a `translate_off`, the `translate_on` that ends it, or between the two.
    pub is_hidden: bool,
}

/// The longest first.
const DELIMITERS: [&str; 13] =
    ["?/=", "?<=", "?>=", "<=", ":=", "=>", ">=", "/=", "**", "??", "?=", "?<", "?>"];
/// After any other word an apostrophe is a tick, as in `bit'('1')`.
const BEFORE_LITERALS: &str = "abs and assert case downto else elsif force guarded if in inertial \
                               is mod nand nor not or range rem report return rol ror select sla \
                               sll sra srl then to transport until when while with xnor xor";

pub fn pieces(text: &str) -> impl Iterator<Item = Piece> {
    let (mut at, mut previous, mut is_off) = (0, "", false);
    std::iter::from_fn(move || {
        let (kind, length) = next(&text[at..], previous)?;
        let (bytes, was_off) = (at..at + length, is_off);
        match kind {
            Kind::Token => previous = &text[bytes.clone()],
            Kind::Comment => is_off = pragma(&text[bytes.clone()]).map_or(is_off, |is_on| !is_on),
            Kind::Blank => {}
        }
        at = bytes.end;
        Some(Piece { kind, bytes, is_hidden: was_off || is_off })
    })
}

pub fn is_word_letter(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || "\u{feff}\u{200b}\u{1a}\0".contains(letter)
}

/// The kind and the length of the piece that `rest` starts with.
fn next(rest: &str, previous: &str) -> Option<(Kind, usize)> {
    let until = |is_end: fn(char) -> bool| rest.find(is_end).unwrap_or(rest.len());
    let mut letters = rest.chars();
    Some(match (letters.next()?, letters.next(), letters.next()) {
        (first, ..) if is_blank(first) => (Kind::Blank, until(|letter| !is_blank(letter))),
        ('-', Some('-'), _) => (Kind::Comment, until(|letter| matches!(letter, '\n' | '\r'))),
        ('/', Some('*'), _) => {
            (Kind::Comment, rest[2..].find("*/").map_or(rest.len(), |end| end + 4))
        }
        (quote @ ('"' | '\\'), ..) => (Kind::Token, quoted(rest, quote)),
        ('\'', Some(letter), Some('\'')) if !is_name(previous) => {
            (Kind::Token, 2 + letter.len_utf8())
        }
        (first, ..) if is_word_letter(first) => {
            let end = until(|letter| !is_word_letter(letter));
            let base = rest[..end].trim_start_matches(|letter: char| letter.is_ascii_digit());
            let is_base = || {
                "b o d x ub uo ux sb so sx".split(' ').any(|known| base.eq_ignore_ascii_case(known))
            };
            (
                Kind::Token,
                if rest[end..].starts_with('"') && is_base() {
                    end + quoted(&rest[end..], '"')
                } else {
                    end
                },
            )
        }
        (first, ..) => {
            let delimiter = DELIMITERS.iter().find(|delimiter| rest.starts_with(**delimiter));
            (Kind::Token, delimiter.map_or(first.len_utf8(), |delimiter| delimiter.len()))
        }
    })
}

/// The length of a string or an extended identifier, in which a doubled `quote` stands for itself.
/// One that is not closed ends with its line.
fn quoted(rest: &str, quote: char) -> usize {
    let mut end = 0;
    while rest[end..].starts_with(quote) {
        end += 1;
        end += rest[end..].find([quote, '\n', '\r']).unwrap_or(rest.len() - end);
        end += usize::from(rest[end..].starts_with(quote));
    }
    end
}

fn is_name(token: &str) -> bool {
    let is_word = token.starts_with(|first: char| first.is_ascii_alphabetic() || first == '\\');
    matches!(token, ")" | "]")
        || is_word && !BEFORE_LITERALS.split(' ').any(|word| token.eq_ignore_ascii_case(word))
}

/// Whether a comment turns synthesis on or off.
fn pragma(comment: &str) -> Option<bool> {
    const TOOLS: [&str; 9] = [
        "pragma",
        "synthesis",
        "synopsys",
        "rtl_synthesis",
        "exemplar",
        "altera",
        "cadence",
        "xilinx",
        "ambit",
    ];
    let words = comment[2..].trim_end_matches("*/").split_whitespace();
    let mut words = words.map(|word| word.trim_end_matches(';').to_ascii_lowercase());
    let tool = words.next().filter(|tool| TOOLS.contains(&&**tool))?;
    let word = words.next()?;
    let setting = match word.split_once('_') {
        Some(("translate" | "synthesis", setting)) => setting.to_owned(),
        None if word == "translate" || word == "synthesis" => words.next()?,
        _ if tool == "rtl_synthesis" => word,
        _ => return None,
    };
    ["off", "on"].iter().position(|known| *known == setting).map(|position| position == 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn code(text: &str) -> String {
        let tokens = pieces(text).filter(|piece| piece.kind == Kind::Token && !piece.is_hidden);
        tokens.map(|piece| &text[piece.bytes]).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn quotes_and_comments_end_where_the_language_says() {
        assert_eq!(code(r#"t'('"')&'-'--'x"#), r#"t ' ( '"' ) & '-'"#);
        assert_eq!(
            code(r#"y<=transport'(';/*"--*/z?/=8x"F""#),
            r#"y <= transport '(' ; z ?/= 8x"F""#
        );
        assert_eq!(
            code(r#"\a\\--b\'length&"a""--"&''';"#),
            r#"\a\\--b\ ' length & "a""--" & ''' ;"#
        );
        assert_eq!(code("\"open\nb /* open"), "\"open b");
    }

    #[test]
    fn every_spelling_of_a_pragma_hides_text() {
        let spellings = [
            "-- pragma translate_@\n",
            "--Synopsys Synthesis_@\r",
            "-- synthesis translate @\n",
            "-- RTL_SYNTHESIS @\n",
            "-- xilinx translate_@;\n",
            "/*synthesis translate_@*/",
        ];
        for spelling in spellings {
            let [off, on] = ["off", "on"].map(|setting| spelling.replace('@', setting));
            assert_eq!(
                code(&format!("a {off} b \"-- pragma translate_on\" c {on} d {off} e")),
                "a d",
                "{spelling}"
            );
        }
        assert_eq!(code("a -- synthesis off by default\nb -- no pragma translate_off\nc"), "a b c");
    }
}
