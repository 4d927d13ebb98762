//! Liberty's Boolean expressions. From the tightest: `!` and `'`; `^`; `&`, `*` or a blank; `|` or
//! `+`.

use crate::formats::nets::Net;
use crate::formats::tables::Truth;
use crate::formats::term::{Placer, Term};
use crate::netlist::{Gate, Logic};

const DEEPEST: usize = 100;
/// A function of more inputs keeps the gates that it was written with.
const MOST_TABULATED: usize = 8;
const LEVELS: [(Gate, &[char]); 3] =
    [(Gate::Or, &['|', '+']), (Gate::And, &['&', '*']), (Gate::Xor, &['^'])];

enum Node {
    /// A position in `names`.
    Name(usize),
    Gate(Gate, Vec<Node>),
}

pub struct Expression<'a> {
    pub names: Vec<&'a str>,
    root: Node,
}

struct Parser<'a> {
    rest: &'a str,
    names: Vec<&'a str>,
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || "_[].$<>".contains(character)
}

impl<'a> Expression<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let mut parser = Parser { rest: text, names: Vec::new() };
        let root = parser.level(0, 0)?;
        parser.peek().is_none().then_some(Self { names: parser.names, root })
    }

    /// `inputs` are the nets of its names.
    pub fn place(&self, placer: &mut Placer, inputs: &[Net]) -> Term {
        if inputs.len() > MOST_TABULATED {
            return self.root.place(placer, inputs);
        }
        Truth::new(inputs.len(), |row| Some(self.root.value(row))).place(placer, inputs)
    }
}

impl Node {
    fn value(&self, row: usize) -> Logic {
        match self {
            Self::Name(input) => (row >> input & 1 == 1).into(),
            Self::Gate(gate, operands) => gate.evaluate(operands.iter().map(|it| it.value(row))),
        }
    }

    fn place(&self, placer: &mut Placer, inputs: &[Net]) -> Term {
        match self {
            Self::Name(input) => Term::Net(inputs[*input]),
            Self::Gate(gate, operands) => {
                let net = |operand: &Self| {
                    let term = operand.place(placer, inputs);
                    placer.net(term)
                };
                Term::Gate(*gate, operands.iter().map(net).collect())
            }
        }
    }
}

impl Parser<'_> {
    /// Quotes around a name, and the backslash that continues a line, mean nothing.
    fn peek(&mut self) -> Option<char> {
        self.rest =
            self.rest.trim_start_matches(|it: char| it.is_whitespace() || "\\\"".contains(it));
        self.rest.chars().next()
    }

    fn eat(&mut self, symbols: &[char]) -> bool {
        self.peek();
        self.rest.strip_prefix(symbols).map(|rest| self.rest = rest).is_some()
    }

    fn level(&mut self, level: usize, depth: usize) -> Option<Node> {
        let Some(&(gate, symbols)) = LEVELS.get(level) else { return self.operand(depth) };
        let mut operands = vec![self.level(level + 1, depth)?];
        loop {
            let follows =
                |next: char| gate == Gate::And && (is_in_name(next) || "(!~".contains(next));
            if self.eat(symbols) {
                // Some libraries write `&&` and `||`.
                self.eat(symbols);
            } else if !self.peek().is_some_and(follows) {
                break;
            }
            operands.push(self.level(level + 1, depth)?);
        }
        if operands.len() == 1 { operands.pop() } else { Some(Node::Gate(gate, operands)) }
    }

    fn operand(&mut self, depth: usize) -> Option<Node> {
        let mut inverts = false;
        while self.eat(&['!', '~']) {
            inverts = !inverts;
        }
        let node = if self.eat(&['(']) {
            let inner = (depth < DEEPEST).then(|| self.level(0, depth + 1))??;
            self.eat(&[')']).then_some(inner)?
        } else {
            let end = self.rest.find(|it| !is_in_name(it)).unwrap_or(self.rest.len());
            let (name, rest) = self.rest.split_at(end);
            self.rest = rest;
            match name {
                "" => return None,
                "0" => Node::Gate(Gate::Zero, Vec::new()),
                "1" => Node::Gate(Gate::One, Vec::new()),
                _ => {
                    Node::Name(self.names.iter().position(|&it| it == name).unwrap_or_else(|| {
                        self.names.push(name);
                        self.names.len() - 1
                    }))
                }
            }
        };
        while self.eat(&['\'']) {
            inverts = !inverts;
        }
        Some(if inverts { Node::Gate(Gate::Not, vec![node]) } else { node })
    }
}
