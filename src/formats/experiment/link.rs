//! A link's fragment: `v1.`, then base64url of deflated JSON followed by three check bytes.

use super::Unreadable;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::read::DeflateDecoder;
use std::io::Read;

/// The text of `www/src/share/dictionary.ts`, which the compressor has seen before it starts.
const DICTIONARY: &[u8] = include_bytes!("dictionary.txt");
const MOST_BYTES: usize = 2_000_000;
/// Shorter words of a fragment's form, such as `v1.0`, are taken for links only after a `#`.
const SHORTEST_BARE: usize = 24;

/// The fragment that `text` starts with.
fn fragment(text: &str) -> Option<&str> {
    let number = text.strip_prefix('v')?;
    let body = number.trim_start_matches(|it: char| it.is_ascii_digit());
    let body = body.strip_prefix('.').filter(|_| body.len() < number.len())?;
    let rest = body.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || "-_".contains(it));
    Some(&text[..text.len() - rest.len()])
}

/// The fragments of the links in `text`. A mail filter may have written `#` as `%23`.
pub fn find_links(text: &str) -> Vec<&str> {
    let mut links = Vec::new();
    for word in text.split_whitespace() {
        links.extend(fragment(word).filter(|bare| bare.len() >= SHORTEST_BARE));
        let marked = word.split('#').skip(1).chain(word.split("%23").skip(1));
        links.extend(marked.filter_map(fragment));
    }
    links
}

/// FNV-1a, folded.
fn check_bytes(bytes: &[u8]) -> [u8; 3] {
    let step = |sum: u32, &byte: &u8| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    let [first, second, third, last] = bytes.iter().fold(0x811c_9dc5, step).to_be_bytes();
    [first, second, third ^ last]
}

/// The JSON in a fragment.
pub fn unpack(fragment: &str) -> Result<String, Unreadable> {
    let (version, body) = fragment.split_once('.').ok_or(Unreadable::CutLink)?;
    match version {
        "v1" if body.len() > MOST_BYTES => return Err(Unreadable::TooLarge),
        "v1" => {}
        _ if version.starts_with("v0") => return Err(Unreadable::CutLink),
        _ => return Err(Unreadable::TooNew),
    }
    let bytes = URL_SAFE_NO_PAD.decode(body).map_err(|_| Unreadable::CutLink)?;
    let whole = bytes.split_last_chunk().filter(|(packed, check)| check_bytes(packed) == **check);
    let (packed, _) = whole.ok_or(Unreadable::CutLink)?;
    // A stored block in front puts the dictionary into the inflater's window.
    let length = DICTIONARY.len() as u16;
    let stream =
        [&[0][..], &length.to_le_bytes(), &(!length).to_le_bytes(), DICTIONARY, packed].concat();
    let (mut json, most) = (Vec::new(), DICTIONARY.len() + MOST_BYTES);
    let inflated = DeflateDecoder::new(&stream[..]).take(most as u64 + 1).read_to_end(&mut json);
    if inflated.map_err(|_| Unreadable::CutLink)? > most {
        return Err(Unreadable::TooLarge);
    }
    let json = json.get(DICTIONARY.len()..).and_then(|json| str::from_utf8(json).ok());
    json.map(str::to_owned).ok_or(Unreadable::CutLink)
}
