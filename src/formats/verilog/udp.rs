//! User-defined primitives: their tables, and the gates, latch or flip-flop that one amounts to.

use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use super::syntax::Expr;
use crate::formats::nets::Net;
use crate::formats::tables::{MOST_INPUTS, MOST_STATE_INPUTS, Storage, Truth};
use crate::formats::term::Placer;
use crate::formats::text::quoted;
use crate::netlist::Logic;
use crate::source::{Diagnostic, Span};

const MOST_ROWS: usize = 4096;

/// A set of values, with a bit each for 0, 1 and X.
type Levels = u8;

struct Row {
    /// What each input may be now.
    inputs: Vec<Levels>,
    /// The input that has just changed, and what it may have been.
    edge: Option<(usize, Levels)>,
    state: Levels,
    /// Nothing if the state is kept.
    result: Option<Logic>,
}

pub struct Udp<'a> {
    pub name: &'a str,
    pub span: Span,
    /// The output first.
    pub ports: Vec<&'a str>,
    pub error: Option<Diagnostic>,
    has_state: bool,
    initial: Logic,
    rows: Vec<Row>,
}

/// What a primitive does with those of its inputs that are not tied.
pub enum Behaviour {
    Function(Truth),
    Storage(Storage, Logic),
}

fn levels(symbol: u8) -> Option<Levels> {
    b"01x?b".iter().position(|&known| known == symbol).map(|at| [1, 2, 4, 7, 3][at])
}

fn allows(levels: Levels, value: Logic) -> bool {
    levels & value.known().map_or(4, |one| 1 + u8::from(one)) != 0
}

impl Row {
    fn parse(text: &str, has_state: bool) -> Option<Self> {
        let mut fields = text.as_bytes().split(|&symbol| symbol == b':');
        let (mut rest, mut inputs, mut edge) = (fields.next()?, Vec::new(), None);
        while !rest.is_empty() {
            let (length, from, to) = match *rest {
                [b'(', from, to, b')', ..] => (4, Some(levels(from)?), levels(to)?),
                [b'r', ..] => (1, Some(1), 2),
                [b'f', ..] => (1, Some(2), 1),
                [b'p', ..] => (1, Some(5), 6),
                [b'n', ..] => (1, Some(6), 5),
                [b'*', ..] => (1, Some(7), 7),
                _ => (1, None, levels(rest[0])?),
            };
            if from.is_some_and(|from| !has_state || edge.replace((inputs.len(), from)).is_some()) {
                return None;
            }
            inputs.push(to);
            rest = &rest[length..];
        }
        let mut symbol = || fields.next().filter(|field| field.len() == 1).map(|field| field[0]);
        let state = if has_state { levels(symbol()?)? } else { 7 };
        let result = match symbol()? {
            b'-' if has_state => None,
            b'x' => Some(Logic::X),
            digit @ (b'0' | b'1') => Some((digit == b'1').into()),
            _ => return None,
        };
        fields.next().is_none().then_some(Self { inputs, edge, state, result })
    }
}

impl<'a> Parser<'a> {
    /// All after the keyword `primitive`.
    pub fn udp(&mut self) -> Parsed<Udp<'a>> {
        let name = self.name()?;
        let mut udp = Udp {
            name,
            span: self.sources().span(name),
            ports: Vec::new(),
            error: None,
            has_state: false,
            initial: Logic::X,
            rows: Vec::new(),
        };
        udp.error = self.udp_body(&mut udp).err();
        while !self.eat("endprimitive") {
            if self.advance().kind == Kind::End {
                return Err(udp.error.unwrap_or_else(|| self.unexpected("`endprimitive`")));
            }
        }
        Ok(udp)
    }

    fn udp_body(&mut self, udp: &mut Udp<'a>) -> Parsed<()> {
        let mut is_header = true;
        while !self.eat("table") {
            udp.has_state |= self.at("reg");
            if self.eat("=") {
                let Expr::Number { bits, .. } = self.primary()? else {
                    return Err(self.unexpected("a number"));
                };
                udp.initial = bits[0];
            } else if self.at_name() {
                udp.ports.extend(Some(self.advance().text).filter(|_| is_header));
            } else if self.eat(";") {
                is_header = false;
            } else if !["(", ")", ",", "input", "output", "reg", "initial"]
                .iter()
                .any(|it| self.eat(it))
            {
                return Err(self.unexpected("a port or `table`"));
            }
        }
        while !self.eat("endtable") {
            let (first, mut text) = (self.token, String::new());
            while !self.eat(";") && !self.at("endtable") && self.token.kind != Kind::End {
                text += &self.advance().text.to_ascii_lowercase();
            }
            let row = Row::parse(&text, udp.has_state);
            let row = row.filter(|row| row.inputs.len() + 1 == udp.ports.len()).ok_or_else(|| {
                Diagnostic::error("syntax", "this row does not fit the primitive's ports")
                    .at(self.sources().span(first.at))
                    .help("give a symbol for each input, then the state if it has one, then the output")
            })?;
            udp.rows.push(row);
        }
        if udp.ports.len() < 2 { Err(self.unexpected("an output and an input")) } else { Ok(()) }
    }
}

impl Udp<'_> {
    /// `tied` has the value of each input that never changes.
    pub fn behaviour(&self, tied: &[Option<Logic>]) -> Result<Behaviour, Diagnostic> {
        let refusal = |cause: &str| {
            Diagnostic::error("bad-cell", format!("the primitive {} {cause}", quoted(self.name)))
                .at(self.span)
                .help("give the cell's Liberty file, or describe it with gates")
        };
        let free: Vec<usize> = (0..tied.len()).filter(|&input| tied[input].is_none()).collect();
        let most = if self.has_state { MOST_STATE_INPUTS } else { MOST_INPUTS };
        if free.len() > most || self.rows.len() > MOST_ROWS {
            return Err(refusal(&format!("has more than {most} inputs or {MOST_ROWS} rows")));
        }
        let mut rows: Vec<&Row> = self.rows.iter().collect();
        rows.retain(|row| {
            row.inputs.iter().zip(tied).all(|(&it, tie)| tie.is_none_or(|tie| allows(it, tie)))
        });
        // A row of levels overrules one with an edge.
        rows.sort_by_key(|row| row.edge.is_some());
        let step = |values: usize, changed: usize, state: bool| {
            let is_one = |input: usize| values >> input & 1 == 1;
            let fits = |row: &&&Row| {
                allows(row.state, state.into())
                    && free
                        .iter()
                        .enumerate()
                        .all(|(at, &it)| allows(row.inputs[it], is_one(at).into()))
                    && row.edge.is_none_or(|(input, from)| {
                        input == free[changed] && allows(from, (!is_one(changed)).into())
                    })
            };
            rows.iter().find(fits).map_or(Logic::X, |row| row.result.unwrap_or(state.into()))
        };
        if !self.has_state {
            let truth = Truth::new(free.len(), |values| Some(step(values, 0, false)));
            return Ok(Behaviour::Function(truth));
        }
        let storage = Storage::new(free.len(), step);
        let storage =
            storage.ok_or_else(|| refusal("is neither a latch nor a flip-flop of one edge"))?;
        Ok(Behaviour::Storage(storage, self.initial))
    }
}

impl Behaviour {
    /// Drives the placer's net.
    pub fn place(&self, placer: &mut Placer, inputs: &[Net]) {
        match self {
            Self::Function(truth) => {
                let term = truth.place(placer, inputs);
                placer.drive(placer.owner, term);
            }
            Self::Storage(storage, initial) => storage.place(placer, inputs, *initial),
        }
    }
}
