//! A waveform, piece by piece. Only the design's pins are followed, so the memory that this takes
//! grows with the rows and not with the file.

use super::header::Header;
use super::pins::{Filter, Sought, bind};
use super::sampler::{Sampler, Samples};
use super::tokens::{Tokens, shown};
use crate::netlist::Logic;
use crate::source::Diagnostic;
use rustc_hash::FxHashMap;

/// A diagnostic, and its line if it has one.
pub type Located = (Diagnostic, Option<u64>);

pub struct Dump {
    pub scope: String,
    pub clock: Option<String>,
    pub samples: Samples,
    pub warnings: Vec<Diagnostic>,
}

pub struct Reader {
    sought: Sought,
    filter: Filter,
    tokens: Tokens,
    header: Header,
    body: Option<Body>,
}

/// The changes that follow the declarations.
struct Body {
    scope: String,
    clock: Option<String>,
    /// By a variable's code: the pins that it gives, each with its place from the right.
    pins_of: FxHashMap<Box<[u8]>, Vec<(usize, usize)>>,
    pins: Vec<Logic>,
    time: u64,
    expecting: Expecting,
    /// A vector's value, while its code is awaited.
    value: Vec<u8>,
    was_switched_off: bool,
    has_gap: bool,
    sampler: Sampler,
    warnings: Vec<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Expecting {
    Change,
    Code,
    /// That of a real number or a string.
    OtherCode,
    EndOfComment,
}

impl Reader {
    pub fn new(sought: Sought) -> Self {
        let (filter, tokens, header) = (Filter::new(&sought), Tokens::default(), Header::default());
        Self { sought, filter, tokens, header, body: None }
    }

    pub fn feed(&mut self, piece: &[u8]) -> Result<(), Located> {
        let Self { sought, filter, tokens, header, body } = self;
        let taken = tokens.feed(piece, |word| {
            if let Some(body) = body {
                return body.take(word);
            }
            header.take(word, |name| filter.admits(name))?;
            if header.is_complete {
                *body = Some(Body::new(header, sought)?);
            }
            Ok(())
        });
        taken.map_err(|error| {
            let line = (error.code == "bad-vcd").then_some(tokens.lines + 1);
            (error, line)
        })
    }

    pub fn finish(mut self) -> Result<Dump, Located> {
        let rest = self.tokens.rest();
        let Some(mut body) = self.body else {
            let error = Diagnostic::error("bad-vcd", "this waveform ends within its declarations");
            return Err((
                error.help("check that the simulation ran to its end"),
                Some(self.tokens.lines + 1),
            ));
        };
        // A file that was typed may lack its last line end, and one whose writer was killed more.
        let is_whole =
            (rest.is_empty() || body.take(&rest).is_ok()) && body.expecting == Expecting::Change;
        body.sampler.sample(body.time, &body.pins);
        let Body { scope, clock, sampler, mut warnings, time, has_gap, .. } = body;
        let mut samples = sampler.finish(time);
        samples.times.timescale = self.header.timescale;
        if !is_whole {
            let warning =
                Diagnostic::warning("vcd-cut", "this waveform ends in the middle of a line");
            warnings.push(
                warning.help("it is graded as far as it goes; let the simulation end by itself"),
            );
        }
        if has_gap {
            let warning = Diagnostic::warning("vcd-gap", "recording was switched off for a while");
            warnings.push(
                warning
                    .help("the rows of that time are missing, so the state after it may be wrong"),
            );
        }
        if samples.is_cut {
            let message =
                format!("only the first {} rows of this waveform are used", samples.inputs.len());
            warnings
                .push(Diagnostic::warning("vcd-cut", message).help("record a shorter simulation"));
        }
        Ok(Dump { scope, clock, samples, warnings })
    }
}

/// The values of IEEE 1364, and those of `std_logic` that GHDL writes.
fn level(symbol: u8) -> Option<Logic> {
    match symbol.to_ascii_uppercase() {
        b'0' | b'L' => Some(Logic::Zero),
        b'1' | b'H' => Some(Logic::One),
        b'X' | b'Z' | b'U' | b'W' | b'-' => Some(Logic::X),
        _ => None,
    }
}

fn unreadable(word: &[u8], as_what: &str) -> Diagnostic {
    Diagnostic::error("bad-vcd", format!("`{}` is not {as_what}", shown(word)))
        .help("have the simulator write the waveform again, as plain VCD")
}

impl Body {
    fn new(header: &mut Header, sought: &Sought) -> Result<Self, Diagnostic> {
        let binding = bind(&std::mem::take(&mut header.scopes), sought)?;
        let mut pins_of: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let pins = vec![Logic::X; binding.taps.len()];
        for (pin, tap) in binding.taps.into_iter().enumerate() {
            tap.into_iter()
                .for_each(|tap| pins_of.entry(tap.code).or_default().push((pin, tap.from_right)));
        }
        Ok(Self {
            scope: binding.scope,
            clock: binding.clock,
            pins_of,
            pins,
            time: 0,
            expecting: Expecting::Change,
            value: Vec::new(),
            was_switched_off: false,
            has_gap: false,
            sampler: Sampler::new(sought),
            warnings: binding.warnings,
        })
    }

    fn take(&mut self, word: &[u8]) -> Result<(), Diagnostic> {
        match (std::mem::replace(&mut self.expecting, Expecting::Change), word) {
            (Expecting::EndOfComment, b"$end") | (Expecting::OtherCode, _) => {}
            (Expecting::EndOfComment, _) | (Expecting::Change, b"$comment") => {
                self.expecting = Expecting::EndOfComment;
            }
            (Expecting::Code, code) => self.change(code)?,
            (_, b"$dumpoff") => self.was_switched_off = self.pins.iter().any(|&it| it != Logic::X),
            (_, b"$dumpon") => self.has_gap |= self.was_switched_off,
            (_, [b'$', ..]) => {}
            (_, [b'#', digits @ ..]) => {
                let time = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
                let time = time.filter(|&time| time >= self.time);
                let time = time.ok_or_else(|| unreadable(word, "a time after the one before"))?;
                if time > self.time {
                    self.sampler.sample(std::mem::replace(&mut self.time, time), &self.pins);
                }
            }
            (_, [b'b' | b'B', value @ ..]) => {
                self.value.clear();
                self.value.extend_from_slice(value);
                self.expecting = Expecting::Code;
            }
            (_, [b'r' | b'R' | b's' | b'S', ..]) => self.expecting = Expecting::OtherCode,
            (_, [symbol, code @ ..]) if level(*symbol).is_some() => {
                self.value.clear();
                self.value.push(*symbol);
                match code {
                    [] => self.expecting = Expecting::Code,
                    _ => self.change(code)?,
                }
            }
            _ => return Err(unreadable(word, "a time or a change of value")),
        }
        Ok(())
    }

    fn change(&mut self, code: &[u8]) -> Result<(), Diagnostic> {
        for &(pin, from_right) in self.pins_of.get(code).into_iter().flatten() {
            // A short value is widened with its first symbol, or with 0 if that is 1.
            let symbol = match (self.value.iter().nth_back(from_right), self.value.first()) {
                (None, Some(b'1')) => Some(&b'0'),
                (own, first) => own.or(first),
            };
            let value = symbol.and_then(|&symbol| level(symbol));
            self.pins[pin] = value.ok_or_else(|| unreadable(&self.value, "a vector of bits"))?;
        }
        Ok(())
    }
}
