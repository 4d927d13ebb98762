//! The structural part of Verilog, as a tree whose names are slices of the text.

use crate::formats::hierarchy::Outline;
use crate::formats::text::Text;
use crate::netlist::{Gate, Logic};
use crate::source::{Diagnostic, Span};

pub const WIDEST: usize = 1 << 20;

pub struct Module<'a> {
    pub name: &'a str,
    pub text: Text<'a>,
    pub ports: Vec<&'a str>,
    pub declarations: Vec<Declaration<'a>>,
    pub items: Vec<(Item<'a>, Span)>,
    /// Why the rest of the module was not read.
    pub error: Option<Diagnostic>,
    pub has_switches: bool,
}

impl<'a> Module<'a> {
    pub fn is_switch_level_dff(&self) -> bool {
        let has_its_ports =
            self.ports.iter().map(|port| port.to_ascii_uppercase()).eq(["CK", "Q", "D"]);
        self.has_switches && has_its_ports && self.name.eq_ignore_ascii_case("dff")
    }

    pub fn outline(&self) -> Outline<'a> {
        let child = |(item, _): &(Item<'a>, Span)| {
            if let Item::Instance { kind, .. } = item { Some(*kind) } else { None }
        };
        let bits =
            self.declarations.iter().map(|declaration| declaration.range.map_or(1, Range::width));
        Outline {
            name: self.name,
            span: self.text.span(self.name),
            has_ports: !self.ports.is_empty(),
            size: bits.fold(1 + self.items.len(), usize::saturating_add),
            children: self.items.iter().filter_map(child).collect(),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Input,
    Output,
}

#[derive(Clone, Copy, PartialEq)]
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
    Primitive(Gate, Vec<Expr<'a>>),
    Instance { kind: &'a str, label: &'a str, connections: Vec<Connection<'a>> },
    Always(Vec<Edge<'a>>, Statement<'a>),
    Initial(Statement<'a>),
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

#[derive(PartialEq)]
pub enum Expr<'a> {
    Name(&'a str, Option<Range>),
    /// The bits are rightmost first, and the last is repeated up to the width.
    Number {
        bits: Vec<Logic>,
        width: u32,
        signed: bool,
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
