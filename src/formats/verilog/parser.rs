//! The parser's place in the tokens, and the units of a file.

use super::lexer::{Kind, Token};
use super::parameters::Parameters;
use super::preprocess::{Sources, Tokens};
use super::syntax::{Module, Overrides};
use super::udp::Udp;
use super::write::is_keyword;
use crate::formats::library::YOSYS_HELP;
use crate::formats::text::quoted;
use crate::source::{Diagnostic, Span};

const DEEPEST: usize = 200;
/// The keywords that a netlist may have, so that one of them in the wrong place is a slip.
const STRUCTURAL: &str = "input output inout wire reg tri trireg supply0 supply1 assign module and \
                          nand or nor xor xnor buf not primitive table parameter";

pub type Parsed<T> = Result<T, Diagnostic>;

#[derive(Clone)]
pub struct Parser<'a> {
    pub tokens: Tokens<'a>,
    pub token: Token<'a>,
    pub previous: Token<'a>,
    /// How many tokens have been read, and how many brackets they have left open.
    pub count: usize,
    pub brackets: isize,
    pub parameters: Parameters<'a>,
    depth: usize,
    /// The file spells its keywords in capitals, so it has no identifier that differs from one in
    /// case alone.
    ignores_case: bool,
}

#[derive(Default)]
pub struct Units<'a> {
    pub modules: Vec<Module<'a>>,
    pub udps: Vec<Udp<'a>>,
    /// Whether a macro or a condition stands outside the modules.
    pub has_directives: bool,
}

/// Reads `files` in order, but for those that another has included.
pub fn units<'a>(
    sources: Sources<'a>,
    files: &[&'a str],
    warnings: &mut Vec<Diagnostic>,
) -> Parsed<Units<'a>> {
    let (token, mut units) = (Token { kind: Kind::End, text: "", at: "" }, Units::default());
    let mut parser = Parser {
        tokens: Tokens::new(sources),
        token,
        previous: token,
        count: 0,
        brackets: 0,
        parameters: Parameters::default(),
        depth: 0,
        ignores_case: false,
    };
    for &file in files {
        if !parser.tokens.included.iter().any(|included| std::ptr::eq(*included, file)) {
            let result = parser.file(file, &mut units);
            for problem in std::mem::take(&mut parser.tokens.problems) {
                if problem.is_error() {
                    return Err(problem);
                }
                warnings.push(problem);
            }
            result?;
        }
    }
    Ok(units)
}

pub fn module_again<'a>(start: &Parser<'a>, overrides: &Overrides<'a>) -> Parsed<Module<'a>> {
    let mut parser = start.clone();
    parser.parameters.overrides = overrides.clone();
    parser.module()
}

impl<'a> Parser<'a> {
    fn file(&mut self, text: &'a str, units: &mut Units<'a>) -> Parsed<()> {
        let mut directives = self.tokens.directives;
        self.tokens.open(text);
        self.token = self.tokens.next();
        self.previous = self.token;
        self.ignores_case = self.token.text.contains(|it: char| it.is_ascii_uppercase());
        loop {
            units.has_directives |= self.tokens.directives > directives;
            if self.token.kind == Kind::End {
                return Ok(());
            } else if self.eat("primitive") {
                units.udps.push(self.udp()?);
            } else if !self.eat(";") {
                self.parameters = Parameters::default();
                if !self.eat("macromodule") {
                    self.expect("module")?;
                }
                let start = Box::new(self.clone());
                let mut module = self.module()?;
                module.start = (!module.parameters.is_empty()).then_some(start);
                units.modules.push(module);
                directives = self.tokens.directives;
                self.advance();
            }
        }
    }

    pub fn sources(&self) -> Sources<'a> {
        self.tokens.sources
    }

    pub fn here(&self) -> Span {
        self.sources().span(if self.token.kind == Kind::End {
            self.previous.at
        } else {
            self.token.at
        })
    }

    pub fn advance(&mut self) -> Token<'a> {
        if self.token.kind == Kind::Symbol {
            self.brackets += match self.token.text {
                "(" | "[" | "{" => 1,
                ")" | "]" | "}" => -1,
                _ => 0,
            };
        } else if self.token.kind == Kind::End {
            return self.token;
        }
        self.count += 1;
        self.previous = std::mem::replace(&mut self.token, self.tokens.next());
        self.previous
    }

    /// Passes over all up to the next comma or closing bracket at `level`, or the statement's end.
    pub fn skip_argument(&mut self, level: isize) {
        let ends = |it: &Self| it.at(";") || it.at("endmodule") || it.token.kind == Kind::End;
        while !ends(self) && (self.brackets > level || !self.at(",") && !self.at(")")) {
            self.advance();
        }
    }

    pub fn at(&self, wanted: &str) -> bool {
        let Token { kind, text, .. } = self.token;
        kind != Kind::Escaped
            && (text == wanted || self.ignores_case && text.eq_ignore_ascii_case(wanted))
    }

    pub fn eat(&mut self, wanted: &str) -> bool {
        self.at(wanted).then(|| self.advance()).is_some()
    }

    pub fn expect(&mut self, wanted: &str) -> Parsed<()> {
        if self.eat(wanted) { Ok(()) } else { Err(self.unexpected(&format!("`{wanted}`"))) }
    }

    pub fn unexpected(&self, wanted: &str) -> Diagnostic {
        const OPERATORS: &str = "+ - * / % ** < <= > >= << >> <<< >>> # $signed $unsigned $clog2";
        let (Token { kind, text, .. }, span) = (self.token, self.here());
        let is_in = |list: &str| list.split(' ').any(|known| known == text);
        let is_behavioural = is_keyword(text) && !text.starts_with("end") && !is_in(STRUCTURAL);
        if let (Kind::Symbol, Some(name)) = (kind, text.strip_prefix('`')) {
            return Diagnostic::error(
                "syntax",
                format!("the macro {} is not defined", quoted(name)),
            )
            .at(span)
            .help("define it, in this file or in one that comes before");
        } else if kind != Kind::Escaped && (is_behavioural || is_in(OPERATORS)) {
            return unsupported(&quoted(text), span);
        }
        let found = if kind == Kind::End { "the end of the file".to_owned() } else { quoted(text) };
        Diagnostic::error("syntax", format!("expected {wanted}, but found {found}"))
            .at(span)
            .help("correct the text here or just before")
    }

    pub fn at_name(&self) -> bool {
        let Token { kind, text, .. } = self.token;
        kind == Kind::Escaped || kind == Kind::Word && !is_keyword(text) && !text.starts_with('$')
    }

    pub fn name(&mut self) -> Parsed<&'a str> {
        if self.at_name() { Ok(self.advance().text) } else { Err(self.unexpected("a name")) }
    }

    pub fn list<T>(&mut self, mut element: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut elements = vec![element(self)?];
        while self.eat(",") {
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    /// Runs `inner` one level deeper. It may go deeper still with `descend`.
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let result = self.descend().and_then(|()| inner(self));
        self.depth = depth;
        result
    }

    pub fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= DEEPEST {
            return Ok(());
        }
        let error = Diagnostic::error(
            "too-deep",
            format!("this is nested more than {DEEPEST} levels deep"),
        );
        Err(error.at(self.here()).help("give its parts wires of their own"))
    }

    pub fn since(&self, first: Token) -> Span {
        let (start, end) = (self.sources().span(first.at), self.sources().span(self.previous.at));
        Span {
            end: if start.file == end.file { end.end.max(start.end) } else { start.end },
            ..start
        }
    }
}

pub fn unsupported(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        "unsupported",
        format!("{what} is not supported: Verilog is read as a netlist of gates"),
    )
    .at(span)
    .help(YOSYS_HELP)
}
