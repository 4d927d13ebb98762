//! Reads `[NAME[(INPUTS)] =] EXPRESSION`, once or several times, and writes a `.bench` netlist.
//!
//! NOT binds tightest, then AND, XOR and OR. Operands side by side are ANDed. `ab` is one name,
//! unless the inputs are declared and it is made of them. Inputs come in their declared order, or
//! else in alphabetical order.

mod tokens;

use crate::netlist::Gate;
use crate::source::{Diagnostic, Span};
use std::fmt::Write;
use tokens::{Token, tokens};

const MOST_NESTING: usize = 100;
const MOST_BYTES: usize = 100_000;
/// From the loosest to the tightest.
const LEVELS: [[Gate; 2]; 3] =
    [[Gate::Or, Gate::Nor], [Gate::Xor, Gate::Xnor], [Gate::And, Gate::Nand]];

#[derive(Default)]
struct Parser<'a> {
    tokens: Vec<(Token<'a>, Span)>,
    next: usize,
    nesting: usize,
    declared: Vec<&'a str>,
    undeclared: Vec<&'a str>,
    outputs: Vec<&'a str>,
    /// The function being read, and whether it declares its inputs.
    current: (&'a str, bool),
    /// Each gate's net, kind and operands.
    gates: Vec<(String, Gate, Vec<String>)>,
}

pub fn bench_text(text: &str) -> Result<String, Diagnostic> {
    let refusal =
        |message: &str, help: &str| Err(Diagnostic::error("bad-function", message).help(help));
    if text.len() > MOST_BYTES {
        return refusal("the function is too long", "give it as a netlist or as VHDL");
    }
    let mut parser = Parser { tokens: tokens(text)?, ..Parser::default() };
    while parser.next < parser.tokens.len() {
        if !parser.take(Token::End) {
            parser.function()?;
        }
    }
    if parser.declared.is_empty() && parser.undeclared.is_empty() {
        return refusal("the function has no inputs", "write one such as `y = a & b | !c`");
    }
    parser.undeclared.retain(|name| !parser.declared.contains(name));
    parser.undeclared.sort_by_key(|name| {
        let letters = name.trim_end_matches(|symbol: char| symbol.is_ascii_digit());
        (letters, name.len(), *name)
    });
    let mut bench: String =
        text.lines().flat_map(|line| line.split('\r')).map(|line| format!("# {line}\n")).collect();
    bench.extend(
        parser.declared.iter().chain(&parser.undeclared).map(|name| format!("INPUT({name})\n")),
    );
    bench.extend(parser.outputs.iter().map(|name| format!("OUTPUT({name})\n")));
    for (net, gate, operands) in &parser.gates {
        let _ = match gate {
            Gate::Zero => writeln!(bench, "{net} = gnd"),
            Gate::One => writeln!(bench, "{net} = vdd"),
            _ => writeln!(
                bench,
                "{net} = {}({})",
                gate.keyword().to_uppercase(),
                operands.join(", ")
            ),
        };
    }
    Ok(bench)
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next].0
    }

    fn take(&mut self, token: Token) -> bool {
        let is_next = self.peek() == token;
        self.next += usize::from(is_next);
        is_next
    }

    fn error(&self, message: impl Into<String>, help: &str) -> Diagnostic {
        Diagnostic::error("bad-function", message).at(self.tokens[self.next].1).help(help)
    }

    fn function(&mut self) -> Result<(), Diagnostic> {
        let mut statement = self.tokens[self.next..]
            .iter()
            .map(|&(token, _)| token)
            .take_while(|&token| token != Token::End);
        self.current = if statement.any(|token| token == Token::Equals) {
            self.head()?
        } else {
            (self.default_name()?, false)
        };
        let (name, first_gate) = (self.current.0, self.gates.len());
        let net = self.expression(0)?;
        if self.peek() != Token::End {
            return Err(self.error(
                "the function should end here",
                "check the brackets, and put `;` between functions",
            ));
        }
        match self.gates[first_gate..].last_mut() {
            Some(last) => last.0 = name.to_owned(),
            None => self.gates.push((name.to_owned(), Gate::Buf, vec![net])),
        }
        self.outputs.push(name);
        Ok(())
    }

    fn default_name(&self) -> Result<&'a str, Diagnostic> {
        let is_free = |name: &&str| {
            !self.tokens.iter().any(
                |(token, _)| matches!(token, Token::Name(used) if used.eq_ignore_ascii_case(name)),
            )
        };
        let name = ["f", "y", "out", "result"]
            .into_iter()
            .find(is_free)
            .filter(|_| self.outputs.is_empty());
        name.ok_or_else(|| self.error("this function needs a name", "start it with a name and `=`"))
    }

    /// Reads up to the `=`.
    fn head(&mut self) -> Result<(&'a str, bool), Diagnostic> {
        let malformed = |parser: &Self| {
            parser.error("this cannot stand before `=`", "write `y = …` or `y(a, b) = …`")
        };
        let Token::Name(name) = self.peek() else { return Err(malformed(self)) };
        if [&self.declared, &self.undeclared, &self.outputs]
            .iter()
            .any(|names| names.contains(&name))
        {
            return Err(self.error(
                format!("`{name}` is already in use"),
                "define each function once, before it is used",
            ));
        }
        self.next += 1;
        let declares = self.take(Token::Open);
        while declares && !self.take(Token::Close) {
            let input = match self.peek() {
                Token::Name(input) if input != name => input,
                _ => return Err(malformed(self)),
            };
            if !self.declared.contains(&input) && !self.outputs.contains(&input) {
                self.declared.push(input);
            }
            self.next += 1;
            self.take(Token::Comma);
        }
        if self.take(Token::Equals) { Ok((name, declares)) } else { Err(malformed(self)) }
    }

    fn expression(&mut self, level: usize) -> Result<String, Diagnostic> {
        let Some(&[plain, inverted]) = LEVELS.get(level) else { return self.negation() };
        let mut operands = vec![self.expression(level + 1)?];
        loop {
            let is_adjacent = plain == Gate::And
                && matches!(self.peek(), Token::Name(_) | Token::Not | Token::Open);
            if is_adjacent || self.take(Token::Binary(plain)) {
                operands.push(self.expression(level + 1)?);
            } else if self.take(Token::Binary(inverted)) {
                let both = vec![self.join(plain, operands), self.expression(level + 1)?];
                operands = vec![self.gate(inverted, both)];
            } else {
                return Ok(self.join(plain, operands));
            }
        }
    }

    /// In `!ab'`, with `a` and `b` declared, the `!` belongs to `a` and the `'` to `b`.
    fn negation(&mut self) -> Result<String, Diagnostic> {
        let mut inverts_first = false;
        while self.take(Token::Not) {
            inverts_first = !inverts_first;
        }
        let mut factors = self.operand()?;
        let mut inverts_last = false;
        while self.take(Token::Prime) {
            inverts_last = !inverts_last;
        }
        for (inverts, factor) in [(inverts_first, 0), (inverts_last, factors.len() - 1)] {
            if inverts {
                factors[factor] = self.gate(Gate::Not, vec![factors[factor].clone()]);
            }
        }
        Ok(self.join(Gate::And, factors))
    }

    fn operand(&mut self) -> Result<Vec<String>, Diagnostic> {
        let factors = match self.peek() {
            Token::Name(word) => self.names(word)?,
            Token::Constant(constant) => vec![self.gate(constant, Vec::new())],
            Token::Open if self.nesting == MOST_NESTING => {
                return Err(self.error(
                    "the brackets are nested too deeply",
                    "name a part, as in `t = a & b; y = t | c`",
                ));
            }
            Token::Open => {
                (self.next, self.nesting) = (self.next + 1, self.nesting + 1);
                let inner = self.expression(0)?;
                self.nesting -= 1;
                if self.peek() != Token::Close {
                    return Err(self.error(
                        "a `)` is missing here",
                        "close each bracket, and write operators between their operands",
                    ));
                }
                vec![inner]
            }
            _ => {
                return Err(
                    self.error("an operand is missing here", "write a name, 0, 1 or a bracket")
                );
            }
        };
        self.next += 1;
        Ok(factors)
    }

    fn names(&mut self, word: &'a str) -> Result<Vec<String>, Diagnostic> {
        let (function, declares) = self.current;
        if word == function {
            return Err(
                self.error(format!("`{word}` depends on itself"), "give the function another name")
            );
        }
        if !declares {
            if !self.outputs.contains(&word) && !self.undeclared.contains(&word) {
                self.undeclared.push(word);
            }
            return Ok(vec![word.to_owned()]);
        }
        let (mut names, mut rest) = (Vec::new(), word);
        while !rest.is_empty() {
            let starts =
                self.declared.iter().chain(&self.outputs).filter(|name| rest.starts_with(**name));
            let name = starts.max_by_key(|name| name.len()).ok_or_else(|| {
                self.error(
                    format!("`{word}` is not an input of `{function}`"),
                    "add it to the inputs before the `=`",
                )
            })?;
            names.push(name.to_string());
            rest = &rest[name.len()..];
        }
        Ok(names)
    }

    fn join(&mut self, gate: Gate, mut operands: Vec<String>) -> String {
        if operands.len() == 1 { operands.remove(0) } else { self.gate(gate, operands) }
    }

    /// No typed name has a dot, so the net's name is free.
    fn gate(&mut self, gate: Gate, operands: Vec<String>) -> String {
        let net = format!("{}.{}", self.current.0, self.gates.len() + 1);
        self.gates.push((net.clone(), gate, operands));
        net
    }
}
