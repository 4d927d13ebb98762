//! Modules, declarations and statements.

use super::lexer::{self, Kind, Token};
use super::syntax::{Connection, Declaration, Direction, Edge, Expr, Item, Module, Statement};
use super::write::is_keyword;
use crate::formats::library::YOSYS_HELP;
use crate::formats::text::{Text, quoted};
use crate::netlist::{Gate, Logic};
use crate::source::{Diagnostic, Span};

const DEEPEST: usize = 200;
const PRIMITIVES: [Gate; 8] =
    [Gate::And, Gate::Nand, Gate::Or, Gate::Nor, Gate::Xor, Gate::Xnor, Gate::Buf, Gate::Not];
const DECLARATIONS: [&str; 9] =
    ["input", "output", "wire", "reg", "tri", "logic", "trireg", "supply0", "supply1"];

pub type Parsed<T> = Result<T, Diagnostic>;

pub struct Parser<'a> {
    pub text: Text<'a>,
    pub token: Token<'a>,
    previous: Token<'a>,
    rest: &'a str,
    depth: usize,
    /// The file spells its keywords in capitals, so it has no identifier that differs from one in
    /// case alone.
    ignores_case: bool,
}

pub fn modules(text: Text<'_>) -> Parsed<Vec<Module<'_>>> {
    let mut rest = text.whole;
    let token = lexer::next(&mut rest);
    let mut parser = Parser {
        text,
        token,
        previous: token,
        rest,
        depth: 0,
        ignores_case: token.text != "module",
    };
    let mut modules = Vec::new();
    while parser.token.kind != Kind::End {
        parser.expect("module")?;
        let (ports, declarations, items) = Default::default();
        let mut module = Module {
            name: parser.name()?,
            text,
            ports,
            declarations,
            items,
            error: None,
            has_switches: false,
        };
        module.error = parser.module(&mut module).err();
        while !parser.eat("endmodule") {
            if parser.token.kind == Kind::End {
                return Err(module.error.unwrap_or_else(|| parser.unexpected("`endmodule`")));
            }
            module.has_switches |= ["nmos", "pmos", "cmos"].iter().any(|switch| parser.at(switch));
            parser.advance();
        }
        parser.eat(";");
        modules.push(module);
    }
    Ok(modules)
}

impl<'a> Parser<'a> {
    pub fn advance(&mut self) -> Token<'a> {
        self.previous = std::mem::replace(&mut self.token, lexer::next(&mut self.rest));
        self.previous
    }

    pub fn at(&self, wanted: &str) -> bool {
        let Token { kind, text } = self.token;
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
        const OPERATORS: [&str; 12] =
            ["+", "-", "*", "/", "%", "<", ">", ">=", "<<", ">>", "#", "$signed"];
        let Token { kind, text } = self.token;
        let span = self.text.span(if kind == Kind::End { self.previous.text } else { text });
        let is_behavioural =
            is_keyword(text) && !text.starts_with("end") && !DECLARATIONS.contains(&text);
        let is_structural = text == "assign"
            || text == "module"
            || PRIMITIVES.iter().any(|gate| gate.keyword() == text);
        if kind != Kind::Escaped
            && (is_behavioural && !is_structural
                || OPERATORS.contains(&text)
                || text.starts_with('`'))
        {
            return unsupported(&quoted(text), span);
        }
        let found = if kind == Kind::End { "the end of the file".to_owned() } else { quoted(text) };
        Diagnostic::error("syntax", format!("expected {wanted}, but found {found}"))
            .at(span)
            .help("correct the text here or just before")
    }

    pub fn at_name(&self) -> bool {
        let Token { kind, text } = self.token;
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
        Err(error.at(self.text.span(self.token.text)).help("give its parts wires of their own"))
    }

    fn since(&self, first: Token) -> Span {
        Span { end: self.text.span(self.previous.text).end, ..self.text.span(first.text) }
    }

    fn at_declaration(&self) -> bool {
        DECLARATIONS.iter().any(|keyword| self.at(keyword))
    }

    fn module(&mut self, module: &mut Module<'a>) -> Parsed<()> {
        if self.at("#") {
            // The module has ports, though they will not be reached.
            module.ports.push(self.token.text);
        }
        if self.eat("(") && !self.eat(")") {
            let mut head = None;
            self.list(|parser| {
                if parser.at_declaration() {
                    head = Some(parser.head()?);
                }
                module.ports.push(parser.token.text);
                head.map_or(Ok(()), |head| parser.declare(head, module))?;
                if head.is_none() { parser.name().map(drop) } else { Ok(()) }
            })?;
            self.expect(")")?;
        }
        self.expect(";")?;
        while !self.at("endmodule") {
            self.item(module)?;
        }
        Ok(())
    }

    fn item(&mut self, module: &mut Module<'a>) -> Parsed<()> {
        let first = self.token;
        let mut each = |parser: &mut Self, item: &dyn Fn(&mut Self) -> Parsed<Item<'a>>| {
            parser.skip_delay()?;
            let mut start = Some(first);
            parser.list(|parser| {
                let start = start.take().unwrap_or(parser.token);
                module.items.push((item(parser)?, parser.since(start)));
                Ok(())
            })?;
            parser.expect(";")
        };
        if let Some(&gate) = PRIMITIVES.iter().find(|gate| self.at(gate.keyword())) {
            self.advance();
            return each(self, &|parser| parser.primitive(gate));
        } else if self.eat("assign") {
            return each(self, &|parser| {
                let target = parser.primary()?;
                parser.expect("=")?;
                Ok(Item::Assign(target, parser.expression()?))
            });
        } else if self.at_declaration() {
            let head = self.head()?;
            self.list(|parser| parser.declare(head, module))?;
            return self.expect(";");
        } else if self.eat("always") || self.eat("always_ff") {
            module.items.push((Item::Always(self.edges()?, self.statement()?), self.since(first)));
        } else if self.eat("initial") {
            module.items.push((Item::Initial(self.statement()?), self.since(first)));
        } else if self.eat("specify") {
            while !self.eat("endspecify") && self.advance().kind != Kind::End {}
        } else if !self.eat(";") {
            let kind =
                self.name().map_err(|_| self.unexpected("a declaration, a gate or `endmodule`"))?;
            if self.at("#") {
                return Err(unsupported("a parameter", self.text.span(self.token.text)));
            }
            return each(self, &|parser| parser.instance(kind));
        }
        Ok(())
    }

    /// All of a declaration before its names, with its last keyword in place of a name.
    fn head(&mut self) -> Parsed<Declaration<'a>> {
        let direction = [("input", Direction::Input), ("output", Direction::Output)];
        let direction = direction
            .into_iter()
            .find(|(keyword, _)| self.eat(keyword))
            .map(|(_, direction)| direction);
        let name = DECLARATIONS[2..].iter().find(|keyword| self.eat(keyword)).unwrap_or(&"wire");
        Ok(Declaration { name, direction, signed: self.eat("signed"), range: self.range()? })
    }

    fn declare(&mut self, head: Declaration<'a>, module: &mut Module<'a>) -> Parsed<()> {
        let (first, name) = (self.token, self.name()?);
        if self.at("[") {
            return Err(unsupported("a memory", self.text.span(name)));
        }
        module.declarations.push(Declaration { name, ..head });
        let value = match head.name.strip_prefix("supply") {
            Some(level) => {
                Expr::Number { bits: vec![Logic::from(level == "1")], width: 1, signed: true }
            }
            None if self.eat("=") => self.expression()?,
            None => return Ok(()),
        };
        let item = match (head.name, Expr::Name(name, None)) {
            ("reg" | "logic", target) => {
                Item::Initial(Statement::Assign { target, value, blocks: true })
            }
            (_, target) => Item::Assign(target, value),
        };
        module.items.push((item, self.since(first)));
        Ok(())
    }

    fn skip_delay(&mut self) -> Parsed<()> {
        if self.eat("#") && self.advance().text == "(" {
            while !self.at(")") && self.advance().kind != Kind::End {}
            self.expect(")")?;
        }
        Ok(())
    }

    fn primitive(&mut self, gate: Gate) -> Parsed<Item<'a>> {
        if self.at_name() {
            self.advance();
        }
        self.expect("(")?;
        let pins = self.list(Self::expression)?;
        self.expect(if pins.len() < 2 { "," } else { ")" })?;
        Ok(Item::Primitive(gate, pins))
    }

    fn instance(&mut self, kind: &'a str) -> Parsed<Item<'a>> {
        let label = if self.at("(") { kind } else { self.name()? };
        self.expect("(")?;
        let connections = self.list(|parser| {
            let port = parser.eat(".").then(|| parser.name()).transpose()?;
            port.map_or(Ok(()), |_| parser.expect("("))?;
            let value =
                (!parser.at(")") && !parser.at(",")).then(|| parser.expression()).transpose()?;
            port.map_or(Ok(()), |_| parser.expect(")"))?;
            Ok(Connection { port, value })
        })?;
        self.expect(")")?;
        Ok(Item::Instance { kind, label, connections })
    }

    fn edges(&mut self) -> Parsed<Vec<Edge<'a>>> {
        let (always, mut edges) = (self.text.span(self.previous.text), Vec::new());
        let mut goes_on = self.eat("@") && self.eat("(");
        while goes_on && (self.at("posedge") || self.at("negedge")) {
            edges.push(Edge {
                rises: self.advance().text.starts_with(['p', 'P']),
                signal: self.primary()?,
            });
            goes_on = self.eat("or") || self.eat(",");
        }
        if edges.is_empty() || goes_on {
            return Err(unsupported("an `always` block that is not a flip-flop", always));
        }
        self.expect(")")?;
        Ok(edges)
    }

    fn statement(&mut self) -> Parsed<Statement<'a>> {
        self.nested(|parser| {
            let mut block = Vec::new();
            if parser.eat("begin") {
                parser.eat(":").then(|| parser.name()).transpose()?;
                while !parser.eat("end") {
                    block.push(parser.statement()?);
                }
            } else if parser.eat("if") {
                let (condition, taken) = (parser.primary()?, parser.statement()?);
                let otherwise =
                    if parser.eat("else") { parser.statement()? } else { Statement::Block(block) };
                return Ok(Statement::If(condition, taken.into(), otherwise.into()));
            } else if !parser.eat(";") {
                let (target, blocks) = (parser.primary()?, parser.at("="));
                parser.expect(if blocks { "=" } else { "<=" })?;
                parser.skip_delay()?;
                let value = parser.expression()?;
                return parser.expect(";").map(|()| Statement::Assign { target, value, blocks });
            }
            Ok(if block.len() == 1 { block.remove(0) } else { Statement::Block(block) })
        })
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
