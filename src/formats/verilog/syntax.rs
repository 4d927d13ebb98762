//! The structural part of Verilog, as a tree whose names are slices of the text.

use super::parser::Parser;
use super::preprocess::Sources;
use crate::formats::hierarchy::Outline;
use crate::formats::text::quoted;
use crate::netlist::{Gate, Logic};
use crate::source::{Diagnostic, FileId, Span};
use rustc_hash::FxHashMap;

pub const WIDEST: usize = 1 << 20;

pub struct Module<'a> {
    pub name: &'a str,
    pub sources: Sources<'a>,
    pub ports: Vec<Port<'a>>,
    pub declarations: Vec<Declaration<'a>>,
    /// The declarations that have a direction.
    pub directed: FxHashMap<&'a str, Declaration<'a>>,
    pub items: Vec<(Item<'a>, Span)>,
    /// Those that no `always` block assigns.
    pub idle_registers: Vec<&'a str>,
    pub parameters: Vec<&'a str>,
    /// If it has parameters, the parser as it was before the module's name.
    pub start: Option<Box<Parser<'a>>>,
    pub tokens: usize,
    /// Why the rest of the module was not read.
    pub error: Option<Diagnostic>,
    pub has_switches: bool,
    pub has_specify: bool,
    pub in_celldefine: bool,
    /// Whether it has a macro, a condition, a parameter, a supply pin or a weak or three-state net.
    pub is_more_than_gates: bool,
}

/// An entry of a module's header: `a`, `.a({b, c})` or, with no name, `b[1:0]`.
pub struct Port<'a> {
    pub name: Option<&'a str>,
    pub inner: Expr<'a>,
}

impl<'a> Port<'a> {
    pub fn plain(name: &'a str) -> Self {
        Self { name: Some(name), inner: Expr::Name(name, None) }
    }

    pub fn is_plain(&self) -> bool {
        matches!(self.inner, Expr::Name(name, None) if self.name == Some(name))
    }
}

impl<'a> Module<'a> {
    pub fn is_switch_level_dff(&self) -> bool {
        let names = self.ports.iter().map(|port| port.name.unwrap_or("").to_ascii_uppercase());
        self.has_switches && names.eq(["CK", "Q", "D"]) && self.name.eq_ignore_ascii_case("dff")
    }

    pub fn file(&self) -> FileId {
        self.sources.span(self.name).file
    }

    pub fn outline(&self) -> Outline<'a> {
        let child = |(item, _): &(Item<'a>, Span)| {
            if let Item::Instance(instance) = item { Some(instance.kind) } else { None }
        };
        let bits =
            self.declarations.iter().map(|declaration| declaration.range.map_or(1, Range::width));
        Outline {
            name: self.name,
            span: self.sources.span(self.name),
            has_ports: !self.ports.is_empty(),
            size: bits.fold(1 + self.items.len(), usize::saturating_add),
            children: self.items.iter().filter_map(child).collect(),
        }
    }

    pub fn misdeclared(&self, name: &'a str, cause: &str) -> Diagnostic {
        Diagnostic::error("bad-declaration", format!("{} {cause}", quoted(name)))
            .at(self.sources.span(name))
            .help("declare each port once, as input or output, with its range")
    }

    /// The direction and the width of a port.
    pub fn shape(&self, port: &Port<'a>) -> Result<(Direction, usize), Diagnostic> {
        let (mut direction, mut width, mut parts) = (None, 0usize, vec![&port.inner]);
        while let Some(part) = parts.pop() {
            match *part {
                Expr::Concatenation(_, ref inner) => parts.extend(inner),
                Expr::Name(name, part) => {
                    let declared = self.directed.get(name);
                    let declared = declared
                        .ok_or_else(|| self.misdeclared(name, "is a port with no direction"))?;
                    if *direction.get_or_insert(declared.direction) != declared.direction {
                        return Err(self.misdeclared(name, "shares a port with another direction"));
                    }
                    width = width.saturating_add(part.or(declared.range).map_or(1, Range::width));
                }
                _ => return Err(self.misdeclared(self.name, "has a port that is not made of nets")),
            }
        }
        Ok((direction.flatten().unwrap_or(Direction::Input), width))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Input,
    Output,
    InOut,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Range {
    pub left: i32,
    pub right: i32,
}

impl Range {
    pub fn width(self) -> usize {
        (self.left.abs_diff(self.right) as usize).saturating_add(1)
    }

    /// The indices, rightmost first.
    pub fn indices(self) -> impl Iterator<Item = i32> {
        (0..self.width() as i32)
            .map(move |step| self.right + step * (self.left - self.right).signum())
    }

    /// How far `index` is from the right end.
    pub fn offset(self, index: i32) -> Option<usize> {
        let is_inside = (self.left.min(self.right)..=self.left.max(self.right)).contains(&index);
        is_inside.then(|| index.abs_diff(self.right) as usize)
    }
}

#[derive(Clone, Copy)]
pub struct Declaration<'a> {
    pub name: &'a str,
    pub direction: Option<Direction>,
    pub range: Option<Range>,
    pub signed: bool,
}

pub enum Item<'a> {
    Assign(Expr<'a>, Expr<'a>),
    /// What a net is unless something drives it.
    Fallback(Expr<'a>, Expr<'a>),
    /// With the range of an array of them.
    Primitive(Primitive, Option<Range>, Vec<Expr<'a>>),
    Instance(Box<Instance<'a>>),
    /// An `always` block that waits for no edge.
    Latch(Statement<'a>),
    Always(Vec<Edge<'a>>, Statement<'a>),
    Initial(Statement<'a>),
}

#[derive(Clone, Copy)]
pub enum Primitive {
    Gate(Gate),
    ThreeState { inverts: bool, enabled_by: bool },
    Pull(bool),
}

/// Each parameter's name, unless it is given by position, and its value if that is a number.
pub type Overrides<'a> = Vec<(Option<&'a str>, Option<Expr<'a>>)>;

pub struct Instance<'a> {
    pub kind: &'a str,
    /// The very slice `kind`, if it has none.
    pub label: &'a str,
    pub array: Option<Range>,
    pub overrides: Overrides<'a>,
    pub connections: Vec<Connection<'a>>,
}

pub struct Connection<'a> {
    /// Nothing if the connection is by position.
    pub port: Option<&'a str>,
    pub value: Option<Expr<'a>>,
}

pub struct Edge<'a> {
    pub rises: bool,
    pub signal: Expr<'a>,
}

pub enum Statement<'a> {
    Assign { target: Expr<'a>, value: Expr<'a>, blocks: bool },
    If(Expr<'a>, Box<Statement<'a>>, Box<Statement<'a>>),
    Block(Vec<Statement<'a>>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Expr<'a> {
    Name(&'a str, Option<Range>),
    /// The bits are rightmost first, and the last is repeated up to the width.
    Number {
        bits: Vec<Logic>,
        width: u32,
        signed: bool,
        /// Whether that bit also fills whatever is wider, as in `'bx`.
        fills: bool,
    },
    /// So many times its parts, leftmost first.
    Concatenation(usize, Vec<Expr<'a>>),
    Not(Box<Expr<'a>>),
    /// AND, OR or XOR, bit by bit.
    Bitwise(Gate, Vec<Expr<'a>>),
    /// One gate over all bits of the operand.
    Reduce(Gate, Box<Expr<'a>>),
    Choice(Box<[Expr<'a>; 3]>),
}

impl<'a> Expr<'a> {
    /// The nets that it reads, from the left.
    pub fn names(&self) -> Vec<&'a str> {
        match self {
            Self::Name(name, _) => vec![name],
            Self::Number { .. } => Vec::new(),
            Self::Not(operand) | Self::Reduce(_, operand) => operand.names(),
            Self::Concatenation(_, parts) | Self::Bitwise(_, parts) => {
                parts.iter().flat_map(Self::names).collect()
            }
            Self::Choice(parts) => parts.iter().flat_map(Self::names).collect(),
        }
    }
}

impl<'a> Statement<'a> {
    /// Adds the names that it assigns to the first list, and those that it reads to the second.
    pub fn gather(&self, names: &mut [Vec<&'a str>; 2]) {
        match self {
            Self::Assign { target, value, .. } => {
                names[0].extend(target.names());
                names[1].extend(value.names());
            }
            Self::If(condition, taken, otherwise) => {
                names[1].extend(condition.names());
                [taken, otherwise].into_iter().for_each(|inner| inner.gather(names));
            }
            Self::Block(inner) => inner.iter().for_each(|inner| inner.gather(names)),
        }
    }
}
