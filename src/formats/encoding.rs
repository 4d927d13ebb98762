//! Bytes to text and back.
//!
//! Unicode marks itself. A legacy code page does not, so it is judged by its letters: Cyrillic
//! fills whole words with high bytes, and the Latin pages use them one or two at a time. Text that
//! goes back into the page it came from keeps its bytes even if that judgement was wrong.

use serde::{Deserialize, Serialize};
use tsify::Tsify;
use yore::CodePage;
use yore::code_pages::{CP1250, CP1251, CP1252};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Charset {
    #[default]
    #[serde(rename = "utf-8")]
    Utf8,
    /// Also UTF-32, in either byte order.
    #[serde(rename = "utf-16")]
    Utf16,
    Cp1250,
    Cp1251,
    /// With the additions of Windows-1252.
    #[serde(rename = "latin-1")]
    Latin1,
}

impl Charset {
    /// The bytes to save a rewritten text as: in the code page that it came from if it fits, and
    /// otherwise in UTF-8, since no simulator reads UTF-16.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let legacy = match self {
            Self::Utf8 | Self::Utf16 => None,
            Self::Cp1250 => CP1250.encode(text).ok(),
            Self::Cp1251 => CP1251.encode(text).ok(),
            Self::Latin1 => CP1252.encode(text).ok(),
        };
        legacy.as_deref().unwrap_or(text.as_bytes()).to_vec()
    }

    fn page(self) -> Option<&'static dyn CodePage> {
        match self {
            Self::Utf8 | Self::Utf16 => None,
            Self::Cp1250 => Some(&CP1250),
            Self::Cp1251 => Some(&CP1251),
            Self::Latin1 => Some(&CP1252),
        }
    }

    pub(crate) fn is_legacy(self) -> bool {
        self.page().is_some()
    }
}

/// The text of `bytes`, or nothing if they are not text. `legacy` is the code page to use if they
/// are not Unicode.
pub fn decode(bytes: &[u8], legacy: Option<Charset>) -> Option<(String, Charset)> {
    let (mut text, charset) = if let Some(text) = wide(bytes) {
        (text, Charset::Utf16)
    } else if let Ok(text) = str::from_utf8(bytes) {
        (text.to_owned(), Charset::Utf8)
    } else {
        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        let charset = legacy.unwrap_or_else(|| likeliest(bytes));
        let text = charset
            .page()
            .map_or_else(|| String::from_utf8_lossy(bytes), |page| page.decode_lossy(bytes));
        (text.into_owned(), charset)
    };
    // DOS editors end a file with Ctrl-Z, and joined files carry a byte-order mark at each seam.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    if !text.is_ascii() {
        text = text.replace('\u{feff}', "");
    }
    (!text.as_bytes().contains(&0)).then_some((text, charset))
}

/// UTF-16 or UTF-32, known by its byte-order mark or by the zero bytes of its first, ASCII,
/// characters.
fn wide(bytes: &[u8]) -> Option<String> {
    let (size, big_endian) = match bytes {
        [0xff, 0xfe, 0, 0, ..] => (4, false),
        [0, 0, 0xfe, 0xff, ..] => (4, true),
        [0xff, 0xfe, ..] | [1..0x80, 0, _, 0..=4, ..] => (2, false),
        [0xfe, 0xff, ..] | [0, 1..0x80, 0..=4, _, ..] => (2, true),
        _ => return None,
    };
    let units = bytes.chunks_exact(size).map(|unit| {
        let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
        if big_endian { unit.iter().fold(0, append) } else { unit.iter().rev().fold(0, append) }
    });
    let or_replacement = |character: Option<char>| character.unwrap_or(char::REPLACEMENT_CHARACTER);
    Some(if size == 4 {
        units.map(char::from_u32).map(or_replacement).collect()
    } else {
        char::decode_utf16(units.map(|unit| unit as u16))
            .map(Result::ok)
            .map(or_replacement)
            .collect()
    })
}

fn likeliest(bytes: &[u8]) -> Charset {
    let (mut unicode, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        unicode += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        broken += chunk.invalid().len();
    }
    if unicode > 4 * broken {
        return Charset::Utf8;
    }
    let (mut cyrillic, mut latin, mut central, mut western) = (0, 0, 0, 0);
    for word in bytes.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic()) {
        let high = word.iter().filter(|byte| !byte.is_ascii()).count();
        if high == word.len() || high > 3 && high * 3 > word.len() * 2 {
            cyrillic += word.iter().filter(|&&byte| byte >= 0xc0).count().saturating_sub(1);
            continue;
        }
        latin += high;
        for (position, byte) in word.iter().enumerate() {
            match byte {
                // Letters of CP1250 where Latin-1 has signs or rare letters: Ś Ť Ź ś ť ź Ł Ą Ż ł ą
                // ľ ż š ž ě ý ů đ.
                0x8c | 0x8d | 0x8f | 0x9d | 0x9f | 0xa3 | 0xa5 | 0xaf | 0xb9 | 0xbe | 0x8a
                | 0x9a | 0x8e | 0x9e => {
                    central += 2;
                }
                0xb3 | 0x9c | 0xfd | 0xf0 | 0xfe | 0xf8 | 0xe6 => central += 1,
                0xbf | 0xba | 0xec | 0xf9 if position > 0 && position + 1 < word.len() => {
                    central += 1
                }
                // à â ã å ç ñ ò û ¡
                0xe0 | 0xe2 | 0xe3 | 0xe5 | 0xe7 | 0xf1 | 0xf2 | 0xfb | 0xa1 => western += 1,
                _ => {}
            }
        }
    }
    match (cyrillic > latin, central > western) {
        (true, _) => Charset::Cp1251,
        (false, true) => Charset::Cp1250,
        (false, false) => Charset::Latin1,
    }
}
