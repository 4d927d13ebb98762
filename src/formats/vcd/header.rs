//! The declarations: scopes, and those of their variables that may matter.

use super::tokens::shown;
use crate::source::Diagnostic;
use rustc_hash::FxHashMap;

const MOST_WORDS: usize = 32;
const LONGEST_WORD: usize = 4096;
const MOST_DEPTH: usize = 256;
const MOST_KEPT_BYTES: usize = 48 << 20;
/// What a variable or a scope takes beside its names.
const OVERHEAD: usize = 160;

pub struct Variable {
    pub code: Box<[u8]>,
    /// With any index of a single bit, but without a range.
    pub name: String,
    pub width: usize,
    /// The leftmost and the rightmost index of a vector.
    pub range: Option<(i64, i64)>,
    /// Whether it is a number, whose width says nothing of its port's.
    pub is_integer: bool,
}

pub struct Scope {
    /// The names from the outermost scope on, joined by dots.
    pub path: String,
    pub variables: Vec<Variable>,
    pub children: Vec<String>,
}

#[derive(Default)]
pub struct Header {
    /// Only those with a variable or a child that was asked for.
    pub scopes: Vec<Scope>,
    /// Such as `10ps`.
    pub timescale: String,
    pub is_complete: bool,
    by_path: FxHashMap<String, usize>,
    open: Vec<String>,
    /// The declaration that is being read, from its keyword on.
    words: Vec<Vec<u8>>,
    kept_bytes: usize,
}

fn malformed(what: String) -> Diagnostic {
    Diagnostic::error("bad-vcd", what).help("have the simulator write the waveform again, as VCD")
}

impl Header {
    pub fn take(
        &mut self,
        word: &[u8],
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<(), Diagnostic> {
        let Some(keyword) = self.words.first() else {
            let word = word.strip_prefix("\u{feff}".as_bytes()).unwrap_or(word);
            if !word.starts_with(b"$") || word.len() > LONGEST_WORD {
                return Err(malformed(format!(
                    "`{}` stands where a declaration is needed",
                    shown(word)
                )));
            }
            self.words.extend((word != b"$end").then(|| word.to_vec()));
            return Ok(());
        };
        if word == b"$end" {
            let words = std::mem::take(&mut self.words);
            return self.declare(&words, is_wanted);
        }
        if matches!(&keyword[..], b"$var" | b"$scope" | b"$timescale") {
            if self.words.len() == MOST_WORDS || word.len() > LONGEST_WORD {
                return Err(malformed(format!("this `{}` has no `$end`", shown(keyword))));
            }
            self.words.push(word.to_vec());
        }
        Ok(())
    }

    fn declare(
        &mut self,
        words: &[Vec<u8>],
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<(), Diagnostic> {
        let text = |words: &[Vec<u8>]| String::from_utf8_lossy(&words.concat()).into_owned();
        match (&words[0][..], &words[1..]) {
            (b"$enddefinitions", _) => self.is_complete = true,
            (b"$timescale", unit) => self.timescale = text(unit),
            (b"$upscope", _) => drop(self.open.pop()),
            (b"$scope", _) if self.open.len() == MOST_DEPTH => {
                return Err(malformed(format!("scopes are nested more than {MOST_DEPTH} deep")));
            }
            (b"$scope", words) => {
                let name = text(words.get(1..).unwrap_or_default());
                if is_wanted(&name) {
                    self.scope(name.len())?.children.push(name.clone());
                }
                self.open.push(name);
            }
            (b"$var", [kind, width, code, reference @ ..]) if !reference.is_empty() => {
                let width = str::from_utf8(width).ok().and_then(|it| it.parse().ok());
                let width =
                    width.ok_or_else(|| malformed("this variable's width is no number".into()))?;
                let (name, range) = split_range(text(reference));
                if is_wanted(&name)
                    && !matches!(&kind[..], b"real" | b"realtime" | b"string" | b"event")
                {
                    let is_integer = matches!(&kind[..], b"integer" | b"int");
                    let scope = self.scope(name.len() + code.len())?;
                    scope.variables.push(Variable {
                        code: code[..].into(),
                        name,
                        width,
                        range,
                        is_integer,
                    });
                }
            }
            (b"$var", _) => {
                return Err(malformed(
                    "a variable needs a kind, a width, a code and a name".into(),
                ));
            }
            _ => {}
        }
        Ok(())
    }

    /// The open scope, which is about to keep `bytes` more.
    fn scope(&mut self, bytes: usize) -> Result<&mut Scope, Diagnostic> {
        let path = self.open.join(".");
        let index = *self.by_path.entry(path).or_insert_with_key(|path| {
            self.kept_bytes += 2 * path.len() + OVERHEAD;
            self.scopes.push(Scope {
                path: path.clone(),
                variables: Vec::new(),
                children: Vec::new(),
            });
            self.scopes.len() - 1
        });
        self.kept_bytes += bytes + OVERHEAD;
        if self.kept_bytes > MOST_KEPT_BYTES {
            return Err(Diagnostic::error("too-large", "this waveform declares too many signals")
                .help("have the simulator record only the design's ports"));
        }
        Ok(&mut self.scopes[index])
    }
}

fn split_range(reference: String) -> (String, Option<(i64, i64)>) {
    let split = || {
        let (name, range) = reference.strip_suffix(']')?.rsplit_once('[')?;
        let (left, right) = range.split_once(':')?;
        let [left, right] = [left, right].map(|index| index.parse::<i32>().ok().map(i64::from));
        Some((name.to_owned(), Some((left?, right?))))
    };
    split().unwrap_or((reference, None))
}
