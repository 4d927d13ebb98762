//! What a STIL file declares: its signals and their groups, its waveforms and its scan chains.

use super::Source;
use super::syntax::{Statement, all, unquoted};
use crate::formats::text::quoted;
use crate::netlist::Logic;
use crate::source::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Signal<'a> {
    pub name: String,
    /// `In`, `Out`, `InOut`, `Supply` or `Pseudo`.
    pub direction: &'a str,
    pub at: &'a str,
}

/// What the tester does with one signal in one cycle.
#[derive(Clone, Copy, PartialEq)]
pub struct Wave {
    /// The first level that it drives.
    pub driven: Logic,
    /// Whether it then drives the other.
    pub pulses: bool,
    pub expected: Logic,
}

impl Wave {
    pub const IDLE: Self = Self { driven: Logic::X, pulses: false, expected: Logic::X };

    fn add(&mut self, event: &str) {
        let level = match event {
            "D" | "ForceDown" => Logic::Zero,
            "U" | "ForceUp" => Logic::One,
            "L" | "l" | "CompareLow" | "CompareLowWindow" => return self.expected = Logic::Zero,
            "H" | "h" | "CompareHigh" | "CompareHighWindow" => return self.expected = Logic::One,
            _ => return,
        };
        match self.driven {
            Logic::X => self.driven = level,
            first => self.pulses |= first != level,
        }
    }
}

/// The wave of each signal and waveform character.
pub type Waveforms = FxHashMap<(usize, u8), Wave>;

pub struct Chain<'a> {
    pub input: Option<usize>,
    pub output: Option<usize>,
    /// From the input on, each with whether it holds the complement of what was shifted in.
    pub cells: Vec<(&'a str, bool)>,
    pub inverts: bool,
    pub at: &'a str,
}

#[derive(Default)]
pub struct Declarations<'a> {
    pub signals: Vec<Signal<'a>>,
    /// Signals and groups alike.
    by_name: FxHashMap<String, Vec<usize>>,
    pub tables: FxHashMap<&'a str, Waveforms>,
    pub chains: Vec<Chain<'a>>,
}

/// The names that `a[3..0]` stands for, or else the one name, without quotes.
fn names(source: &Source, word: &str) -> Result<Vec<String>, Diagnostic> {
    let range = word.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    let range = range.and_then(|(base, range)| {
        let (first, last) = range.split_once("..")?;
        Some((unquoted(base), first.trim().parse::<u32>().ok()?, last.trim().parse::<u32>().ok()?))
    });
    let Some((base, first, last)) = range else { return Ok(vec![word.replace('"', "")]) };
    let steps = first.abs_diff(last);
    source.spend((steps as usize).saturating_mul(256 + base.len()), word)?;
    let index = |step| if first < last { first + step } else { first - step };
    Ok((0..=steps).map(|step| format!("{base}[{}]", index(step))).collect())
}

impl<'a> Declarations<'a> {
    pub(super) fn new(source: &Source<'a>, file: &[Statement<'a>]) -> Result<Self, Diagnostic> {
        let mut this = Self::default();
        let within = |keyword| all(file, keyword).flat_map(|block| &block.block);
        if let Some(include) = all(file, "Include").next() {
            return Err(source.unsupported(include.keyword(), "a file that includes another"));
        }
        let attributes = within("Signals").chain(within("SignalGroups"));
        if let Some(base) = attributes.filter_map(|declared| declared.find("Base")).next() {
            return Err(source.unsupported(base.keyword(), "hexadecimal or decimal data"));
        }
        for signal in within("Signals") {
            for name in names(source, signal.keyword())? {
                this.by_name.insert(name.clone(), vec![this.signals.len()]);
                this.signals.push(Signal { name, direction: signal.name(), at: signal.keyword() });
            }
        }
        for group in within("SignalGroups") {
            let members = this.members(source, group.value.unwrap_or(group.keyword()))?;
            this.by_name.insert(unquoted(group.keyword()).to_owned(), members);
        }
        for table in all(file, "Timing").flat_map(|timing| all(&timing.block, "WaveformTable")) {
            let waveforms = this.waveforms(source, table)?;
            this.tables.insert(table.name(), waveforms);
        }
        for chain in all(file, "ScanStructures").flat_map(|scan| all(&scan.block, "ScanChain")) {
            let chain = this.chain(source, chain)?;
            this.chains.push(chain);
        }
        Ok(this)
    }

    /// The signals of a name, or of an expression such as `'"a" + "b"[1..0] - "c"'`.
    pub(super) fn members(
        &self,
        source: &Source,
        expression: &str,
    ) -> Result<Vec<usize>, Diagnostic> {
        let mut in_quotes = false;
        let terms = expression.trim_matches('\'').split_inclusive(|character| {
            in_quotes ^= character == '"';
            !in_quotes && matches!(character, '+' | '-')
        });
        let (mut members, mut subtracts) = (Vec::new(), false);
        for term in terms {
            let word = super::syntax::skip_blanks(term.trim_end_matches(['+', '-'])).trim_end();
            for name in names(source, word)? {
                let named = self.by_name.get(&name).ok_or_else(|| {
                    let message = format!("{} is no signal or group of this file", quoted(&name));
                    source.error("unknown-signal", word, message, "declare it under Signals")
                })?;
                source.spend(named.len() + if subtracts { members.len() } else { 0 }, word)?;
                if subtracts {
                    let named: FxHashSet<&usize> = named.iter().collect();
                    members.retain(|member| !named.contains(member));
                } else {
                    members.extend(named);
                }
                if members.len() > self.signals.len() {
                    let message = "this group has a signal more than once".into();
                    return Err(source.error("syntax", word, message, "name each once"));
                }
            }
            subtracts = term.ends_with('-');
        }
        Ok(members)
    }

    fn waveforms(&self, source: &Source, table: &Statement) -> Result<Waveforms, Diagnostic> {
        let mut waveforms = Waveforms::default();
        for signals in all(&table.block, "Waveforms").flat_map(|block| &block.block) {
            let members = self.members(source, signals.keyword())?;
            for waveform in &signals.block {
                // In `01 { '0ns' D/U; }` each character has its own event.
                for (position, character) in waveform.keyword().bytes().enumerate() {
                    source
                        .spend(64 * (members.len() + waveform.block.len()), waveform.keyword())?;
                    let mut wave = Wave::IDLE;
                    for event in &waveform.block {
                        let events = event.words.iter().filter(|word| !word.starts_with('\''));
                        let events: String = events.copied().collect();
                        wave.add(events.split('/').nth(position).unwrap_or(&events));
                    }
                    waveforms.extend(members.iter().map(|&signal| ((signal, character), wave)));
                }
            }
        }
        Ok(waveforms)
    }

    fn chain(&self, source: &Source, chain: &Statement<'a>) -> Result<Chain<'a>, Diagnostic> {
        let at = chain.keyword();
        let pin = |keyword| match chain.find(keyword).and_then(|pin| pin.words.get(1)) {
            Some(name) => self.members(source, name).map(|members| members.first().copied()),
            None => Ok(None),
        };
        let (mut cells, mut inverts) = (Vec::new(), false);
        for word in all(&chain.block, "ScanCells").flat_map(|cells| &cells.words[1..]) {
            let cell = word.trim_start_matches('!');
            inverts ^= (word.len() - cell.len()) % 2 == 1;
            let name = cell.trim_end_matches('!');
            cells.extend((!name.is_empty()).then(|| (unquoted(name), inverts)));
            inverts ^= (cell.len() - name.len()) % 2 == 1;
        }
        let number = |keyword| chain.find(keyword)?.name().parse::<usize>().ok();
        let cause = if cells.is_empty() || number("ScanLength").is_some_and(|n| n != cells.len()) {
            "this chain does not list each of its cells"
        } else if number("ScanInversion").is_some_and(|stated| (stated == 1) != inverts) {
            "the inversions that this chain marks with ! do not agree with its ScanInversion"
        } else {
            return Ok(Chain {
                input: pin("ScanIn")?,
                output: pin("ScanOut")?,
                cells,
                inverts,
                at,
            });
        };
        let help = "have the tool write ScanCells, which tell the flip-flop that a bit is for";
        Err(source.error("scan-chain", at, cause.into(), help))
    }
}
