use crate::api::{Error, Problem};
use crate::formats::encoding::Charset;
use crate::formats::{aiger, encoding};
use crate::source::{Diagnostic, FileId, Span};
use crate::source::{Files, SourceFile};
use serde::Serialize;
use std::io::{self, Read};
use tsify::Tsify;

/// The size of the largest file that [`decode`] accepts.
pub const MOST_FILE_BYTES: usize = 256 << 20;

const GZIP: [u8; 2] = [0x1f, 0x8b];

/// A file as text.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Decoded {
    pub file: SourceFile,
    /// What to [`Charset::encode`] a rewritten version of the file with.
    pub charset: Charset,
    pub warnings: Vec<Problem>,
}

/// Reads a file as people save it: UTF-8 or UTF-16 with or without a byte-order mark, CP1251,
/// CP1250 or Latin-1. One that is compressed with gzip is unpacked, and binary AIGER becomes
/// ASCII AIGER.
pub fn decode(name: &str, bytes: &[u8]) -> Result<Decoded, Error> {
    decode_as(name, bytes, None)
}

/// As [`decode`], with the code page to use if the file is not Unicode.
pub fn decode_as(name: &str, bytes: &[u8], legacy: Option<Charset>) -> Result<Decoded, Error> {
    let refusal = |code, cause: &str, help: &str| Error {
        problems: Files::new(Vec::new()).problems([Diagnostic::error(
            code,
            format!("`{name}` {cause}"),
        )
        .help(help)]),
    };
    let unpacked = bytes.starts_with(&GZIP).then(|| gunzip(bytes)).transpose().map_err(|_| {
        refusal("not-text", "is compressed with gzip, and damaged", "fetch or pack it again")
    })?;
    let bytes = unpacked.as_deref().unwrap_or(bytes);
    if bytes.len() > MOST_FILE_BYTES {
        let cause = format!("is larger than {} MiB", MOST_FILE_BYTES >> 20);
        return Err(refusal("too-large", &cause, "check that it is the right file, or split it"));
    }
    if aiger::is_binary(bytes) {
        let text = aiger::to_ascii(bytes).map_err(|error| Error {
            problems: Files::new(vec![SourceFile::new(name, "")])
                .problems([error.at(Span::new(FileId(0), 0..0))]),
        })?;
        let file = SourceFile::new(name, text);
        return Ok(Decoded { file, charset: Charset::Utf8, warnings: Vec::new() });
    }
    let binary = match bytes {
        [b'P', b'K', 3, 4, ..] => {
            Some(("is a zip archive or an office document", "unpack it, or save it as text or CSV"))
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Some(("is an office document", "save it as text or CSV")),
        [0x1f, 0x8b, ..] => Some(("is compressed twice", "unpack it first")),
        _ if bytes.get(257..262) == Some(b"ustar") => Some(("is a tar archive", "unpack it first")),
        [b'%', b'P', b'D', b'F', ..] | [b'{', b'\\', b'r', b't', b'f', ..] => {
            Some(("is a formatted document", "copy its text into a plain text file"))
        }
        _ => None,
    };
    let Some((text, charset)) = binary.is_none().then(|| encoding::decode(bytes, legacy)).flatten()
    else {
        let (cause, help) =
            binary.unwrap_or(("is not a text file", "check that it is the right file"));
        return Err(refusal("not-text", cause, help));
    };
    let mut decoded = Decoded { file: SourceFile::new(name, text), charset, warnings: Vec::new() };
    if charset.is_legacy() && legacy.is_none() {
        let first = decoded.file.text.find(|character: char| !character.is_ascii()).unwrap_or(0);
        let page = format!("{charset:?}").replace("Cp", "CP").replace("Latin", "Latin-");
        let warning = Diagnostic::warning(
            "code-page",
            format!("this file is not Unicode, and is read as {page}"),
        )
        .at(Span::new(FileId(0), first..first))
        .help("if its letters look wrong, save it as UTF-8, or give --charset on the command line");
        decoded.warnings = Files::new(vec![decoded.file.clone()]).problems([warning]);
    }
    Ok(decoded)
}

/// Stops just past the limit, since a small file can unpack to any size.
fn gunzip(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut unpacked = Vec::new();
    let decoder = flate2::bufread::MultiGzDecoder::new(bytes);
    decoder.take(MOST_FILE_BYTES as u64 + 1).read_to_end(&mut unpacked)?;
    Ok(unpacked)
}
