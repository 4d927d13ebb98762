//! Modules, declarations and statements.

use super::lexer::Kind;
use super::parser::{Parsed, Parser, unsupported};
use super::syntax::{
    Connection, Declaration, Direction, Edge, Expr, Instance, Item, Module, Port, Primitive,
    Statement,
};
use crate::netlist::{Gate, Logic};
use rustc_hash::FxHashSet;

const PRIMITIVES: [(&str, Primitive); 14] = [
    ("and", Primitive::Gate(Gate::And)),
    ("nand", Primitive::Gate(Gate::Nand)),
    ("or", Primitive::Gate(Gate::Or)),
    ("nor", Primitive::Gate(Gate::Nor)),
    ("xor", Primitive::Gate(Gate::Xor)),
    ("xnor", Primitive::Gate(Gate::Xnor)),
    ("buf", Primitive::Gate(Gate::Buf)),
    ("not", Primitive::Gate(Gate::Not)),
    ("bufif0", Primitive::ThreeState { inverts: false, enabled_by: false }),
    ("bufif1", Primitive::ThreeState { inverts: false, enabled_by: true }),
    ("notif0", Primitive::ThreeState { inverts: true, enabled_by: false }),
    ("notif1", Primitive::ThreeState { inverts: true, enabled_by: true }),
    ("pulldown", Primitive::Pull(false)),
    ("pullup", Primitive::Pull(true)),
];
const DIRECTIONS: [(&str, Direction); 3] =
    [("input", Direction::Input), ("output", Direction::Output), ("inout", Direction::InOut)];
const NET_TYPES: [&str; 9] =
    ["wire", "reg", "tri", "logic", "trireg", "supply0", "supply1", "tri0", "tri1"];
const STRENGTHS: [&str; 8] =
    ["supply0", "supply1", "strong0", "strong1", "pull0", "pull1", "weak0", "weak1"];

impl<'a> Parser<'a> {
    /// All from a module's name up to its `endmodule`.
    pub fn module(&mut self) -> Parsed<Module<'a>> {
        let (count, directives) = (self.count, self.tokens.directives);
        let (ports, declarations, directed, items, idle_registers, parameters) = Default::default();
        let mut module = Module {
            in_celldefine: self.tokens.in_celldefine,
            name: self.name()?,
            sources: self.sources(),
            ports,
            declarations,
            directed,
            items,
            idle_registers,
            parameters,
            start: None,
            tokens: 0,
            error: None,
            has_switches: false,
            has_specify: false,
            is_more_than_gates: false,
        };
        let mut in_specify = 0;
        module.error = self.body(&mut module, &mut in_specify).err();
        while !self.at("endmodule") {
            if self.token.kind == Kind::End {
                return Err(module.error.unwrap_or_else(|| self.unexpected("`endmodule`")));
            }
            module.has_switches |= ["nmos", "pmos", "cmos"].iter().any(|switch| self.at(switch));
            module.has_specify |= self.at("specify");
            self.advance();
        }
        // Some tools leave a port out of the header, and connect it by name all the same.
        let listed: FxHashSet<&str> = module.ports.iter().flat_map(|it| it.inner.names()).collect();
        if !listed.is_empty() {
            let others = module
                .declarations
                .iter()
                .filter(|it| it.direction.is_some() && !listed.contains(it.name));
            module.ports.extend(others.map(|port| Port::plain(port.name)));
        }
        let directed = module.declarations.iter().filter(|it| it.direction.is_some());
        module.directed = directed.map(|port| (port.name, *port)).collect();
        let mut names = [Vec::new(), Vec::new()];
        for (item, _) in &module.items {
            if let Item::Always(_, body) | Item::Latch(body) = item {
                body.gather(&mut names);
            }
        }
        let assigned: FxHashSet<&str> = names[0].iter().copied().collect();
        module.idle_registers.retain(|name| !assigned.contains(name));
        module.parameters = std::mem::take(&mut self.parameters.names);
        module.tokens = self.count - count;
        module.is_more_than_gates |=
            self.tokens.directives > directives + in_specify || !module.parameters.is_empty();
        Ok(module)
    }

    fn at_declaration(&self) -> bool {
        DIRECTIONS.iter().map(|direction| &direction.0).chain(&NET_TYPES).any(|word| self.at(word))
    }

    /// `in_specify` counts the directives within `specify` blocks.
    fn body(&mut self, module: &mut Module<'a>, in_specify: &mut usize) -> Parsed<()> {
        if self.eat("#") {
            self.expect("(")?;
            if !self.at(")") {
                self.parameter_list()?;
            }
            self.expect(")")?;
        }
        if self.eat("(") && !self.eat(")") {
            let mut head = None;
            self.list(|parser| {
                if parser.at_declaration() {
                    head = Some(parser.head()?);
                }
                let Some(head) = head else { return parser.port().map(|it| module.ports.push(it)) };
                module.ports.push(Port::plain(parser.token.text));
                parser.declare(head, module)
            })?;
            self.expect(")")?;
        }
        self.expect(";")?;
        while !self.at("endmodule") {
            if self.at("specify") {
                *in_specify += self.specify(module);
            } else {
                self.item(module)?;
            }
        }
        self.apply_defparams(module)
    }

    fn port(&mut self) -> Parsed<Port<'a>> {
        let name = self.eat(".").then(|| self.name()).transpose()?;
        name.map_or(Ok(()), |_| self.expect("("))?;
        let is_empty = self.at(")") || self.at(",");
        let inner = if is_empty { Expr::Concatenation(1, Vec::new()) } else { self.primary()? };
        name.map_or(Ok(()), |_| self.expect(")"))?;
        Ok(match (name, inner) {
            (None, Expr::Name(name, None)) => Port::plain(name),
            (name, inner) => Port { name, inner },
        })
    }

    fn item(&mut self, module: &mut Module<'a>) -> Parsed<()> {
        let first = self.token;
        let primitive = PRIMITIVES.iter().find(|(keyword, _)| self.at(keyword)).map(|it| it.1);
        module.is_more_than_gates |= primitive.is_some_and(|it| !matches!(it, Primitive::Gate(_)));
        let mut each = |parser: &mut Self, item: &dyn Fn(&mut Self) -> Parsed<Item<'a>>| {
            let mut start = Some(first);
            parser.list(|parser| {
                let start = start.take().unwrap_or(parser.token);
                module.items.push((item(parser)?, parser.since(start)));
                Ok(())
            })?;
            parser.expect(";")
        };
        if let Some(kind) = primitive {
            self.advance();
            self.skip_delay()?;
            return each(self, &|parser| parser.primitive(kind));
        } else if self.eat("assign") {
            if self.eat("(") {
                self.skip_strengths()?;
            }
            self.skip_delay()?;
            return each(self, &|parser| {
                let target = parser.primary()?;
                parser.expect("=")?;
                Ok(Item::Assign(target, parser.expression()?))
            });
        } else if self.at_declaration() {
            let head = self.head()?;
            self.list(|parser| parser.declare(head, module))?;
            return self.expect(";");
        } else if self.at_parameter() {
            module.is_more_than_gates = true;
            return self.parameter_list().and_then(|()| self.expect(";"));
        } else if self.eat("defparam") {
            return self.list(Self::defparam).and_then(|_| self.expect(";"));
        } else if self.eat("always_latch") {
            module.items.push((Item::Latch(self.statement()?), self.since(first)));
        } else if self.eat("always") || self.eat("always_ff") {
            module.items.push((self.always()?, self.since(first)));
        } else if self.eat("initial") {
            module.items.push((Item::Initial(self.statement()?), self.since(first)));
        } else if self.at("always_comb") {
            return Err(unsupported("`always_comb`", self.here()));
        } else if !self.eat(";") {
            let kind =
                self.name().map_err(|_| self.unexpected("a declaration, a gate or `endmodule`"))?;
            let overrides = self.overrides()?;
            return each(self, &|parser| {
                let label = if parser.at("(") { kind } else { parser.name()? };
                let (array, connections) = (parser.range()?, parser.connections()?);
                let overrides = overrides.clone();
                Ok(Item::Instance(Box::new(Instance {
                    kind,
                    label,
                    array,
                    overrides,
                    connections,
                })))
            });
        }
        Ok(())
    }

    /// Timing is of no concern, but a check may drive a delayed copy of each of its two signals.
    /// The result is the number of directives in the block.
    fn specify(&mut self, module: &mut Module<'a>) -> usize {
        let directives = self.tokens.directives;
        module.has_specify = true;
        while !self.at("endspecify") && self.token.kind != Kind::End {
            let first = self.advance();
            if !["$setuphold", "$recrem"].contains(&first.text) || !self.eat("(") {
                continue;
            }
            let level = self.brackets;
            let signal = |parser: &mut Self| {
                _ = parser.eat("posedge") || parser.eat("negedge");
                let name = parser.at_name().then(|| parser.primary().ok()).flatten();
                parser.skip_argument(level);
                Ok(name)
            };
            let signals = self.list(signal).unwrap_or_default();
            for pair in signals.iter().skip(7).zip(&signals) {
                if let (Some(delayed), Some(signal)) = pair {
                    let item = Item::Fallback(delayed.clone(), signal.clone());
                    module.items.push((item, self.since(first)));
                }
            }
        }
        let within = self.tokens.directives - directives;
        self.advance();
        within
    }

    /// All of a declaration before its names, with its last keyword in place of a name.
    fn head(&mut self) -> Parsed<Declaration<'a>> {
        let direction = DIRECTIONS.iter().find(|(keyword, _)| self.eat(keyword)).map(|it| it.1);
        let name = NET_TYPES.iter().find(|keyword| self.eat(keyword)).unwrap_or(&"wire");
        _ = self.eat("vectored") || self.eat("scalared");
        let head =
            Declaration { name, direction, signed: self.eat("signed"), range: self.range()? };
        self.skip_delay().map(|()| head)
    }

    fn declare(&mut self, head: Declaration<'a>, module: &mut Module<'a>) -> Parsed<()> {
        let (first, name) = (self.token, self.name()?);
        if self.at("[") {
            return Err(unsupported("a memory", self.since(first)));
        }
        module.declarations.push(Declaration { name, ..head });
        module.idle_registers.extend((head.name == "reg").then_some(name));
        module.is_more_than_gates |= head.direction == Some(Direction::InOut);
        let level = || {
            let bits = vec![Logic::from(head.name.ends_with('1'))];
            Expr::Number { bits, width: 1, signed: true, fills: true }
        };
        if matches!(head.name, "tri0" | "tri1") {
            module.items.push((Item::Fallback(Expr::Name(name, None), level()), self.since(first)));
        }
        let value = match head.name {
            "supply0" | "supply1" => level(),
            _ if self.eat("=") => self.expression()?,
            _ => return Ok(()),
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
            let level = self.brackets;
            self.list(|parser| {
                parser.skip_argument(level);
                Ok(())
            })?;
            self.expect(")")?;
        }
        Ok(())
    }

    /// From after the opening bracket.
    fn skip_strengths(&mut self) -> Parsed<()> {
        self.list(|parser| match STRENGTHS.iter().any(|strength| parser.eat(strength)) {
            true => Ok(()),
            false => Err(parser.unexpected("a strength")),
        })?;
        self.expect(")")
    }

    fn primitive(&mut self, kind: Primitive) -> Parsed<Item<'a>> {
        let array = loop {
            let array = if self.at_name() { self.name().and_then(|_| self.range())? } else { None };
            self.expect("(")?;
            if !STRENGTHS.iter().any(|strength| self.at(strength)) {
                break array;
            }
            self.skip_strengths()?;
            self.skip_delay()?;
        };
        let mut pins = self.list(Self::expression)?;
        let fits = match kind {
            Primitive::Gate(_) => pins.len() >= 2,
            Primitive::ThreeState { .. } => pins.len() == 3,
            Primitive::Pull(_) => true,
        };
        if !fits {
            return Err(self.unexpected("the gate's output and then each of its inputs"));
        }
        pins.shrink_to_fit();
        self.expect(")").map(|()| Item::Primitive(kind, array, pins))
    }

    fn connections(&mut self) -> Parsed<Vec<Connection<'a>>> {
        self.expect("(")?;
        let connections = self.list(|parser| {
            let port = parser.eat(".").then(|| parser.name()).transpose()?;
            port.map_or(Ok(()), |_| parser.expect("("))?;
            let value =
                (!parser.at(")") && !parser.at(",")).then(|| parser.expression()).transpose()?;
            port.map_or(Ok(()), |_| parser.expect(")"))?;
            Ok(Connection { port, value })
        })?;
        self.expect(")").map(|()| connections)
    }

    fn always(&mut self) -> Parsed<Item<'a>> {
        let what = "an `always` block that is no flip-flop or latch";
        let refusal = unsupported(what, self.sources().span(self.previous.at));
        let (mut edges, mut levels) = (Vec::new(), FxHashSet::default());
        if !self.eat("@") {
            return Err(refusal);
        } else if self.eat("*") {
            return Ok(Item::Latch(self.statement()?));
        }
        self.expect("(")?;
        let waits_for_all = self.eat("*");
        let mut goes_on = !waits_for_all;
        while goes_on {
            if self.at("posedge") || self.at("negedge") {
                let rises = self.advance().text.starts_with(['p', 'P']);
                edges.push(Edge { rises, signal: self.primary()? });
            } else {
                levels.extend(self.primary()?.names());
            }
            goes_on = self.eat("or") || self.eat(",");
        }
        self.expect(")")?;
        let (body, mut names) = (self.statement()?, [Vec::new(), Vec::new()]);
        body.gather(&mut names);
        match edges.is_empty() {
            false if levels.is_empty() => Ok(Item::Always(edges, body)),
            true if waits_for_all || names[1].iter().all(|name| levels.contains(name)) => {
                Ok(Item::Latch(body))
            }
            _ => Err(refusal),
        }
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
