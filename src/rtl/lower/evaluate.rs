//! The logic of an expression.

use super::cells::Wire;
use super::execute::Run;
use super::graph::{Graph, Lit, Node};
use super::instrument::Instrument;
use super::parts::Making;
use super::words::Word;
use crate::netlist::Logic;
use crate::rtl::{Bit, Expr, ExprKind, ObjectKind, Subscript};

/// The value of a `Unary`, `Binary` or `Resize` expression whose operands are constants, unless
/// that is too much work.
pub fn fold(expr: &Expr) -> Option<Vec<Bit>> {
    let word = |operand: &Expr| {
        Some(Word {
            bits: operand.constant_bits()?.iter().map(|&bit| bit.into()).collect(),
            signed: operand.signed,
        })
    };
    let operands: Vec<Word> = expr.operands().into_iter().map(word).collect::<Option<_>>()?;
    let mut graph = Graph::new();
    let result = apply(&mut graph, expr, &operands);
    let bit = |lit: Lit| lit.constant().and_then(Logic::known).map_or(Bit::Unknown, Bit::from);
    (!graph.is_exhausted()).then(|| result.into_iter().map(bit).collect())
}

fn apply(graph: &mut Graph, expr: &Expr, operands: &[Word]) -> Vec<Lit> {
    let width = expr.width as usize;
    match expr.kind {
        ExprKind::Unary { operator, .. } => graph.unary(operator, &operands[0], width),
        ExprKind::Binary { operator, .. } => {
            graph.binary(operator, &operands[0], &operands[1], width)
        }
        _ => operands[0].resized(width),
    }
}

impl<I: Instrument> Run<'_, I> {
    pub fn word(&mut self, expr: &Expr) -> Word {
        let bits = self.wires(expr).into_iter().map(|wire| self.graph.sense(wire)).collect();
        Word { bits, signed: expr.signed }
    }

    pub fn wires(&mut self, expr: &Expr) -> Vec<Wire> {
        let width = expr.width as usize;
        self.graph.spend(width / 4);
        if self.graph.is_exhausted() {
            return vec![Lit::UNKNOWN.into(); width];
        }
        let since = self.graph.before();
        let wires: Vec<Wire> = match &expr.kind {
            ExprKind::Constant { bits, .. } => bits.iter().map(|&bit| bit.into()).collect(),
            ExprKind::Read { .. } => self.read(expr),
            ExprKind::Slice { of, offset } => self.wires(of)[*offset as usize..][..width].to_vec(),
            ExprKind::Index { of, subscript } => self.index(expr, of, subscript),
            ExprKind::Concat(parts) => {
                parts.iter().rev().flat_map(|part| self.wires(part)).collect()
            }
            ExprKind::Resize(operand) => {
                self.word(operand).resized(width).into_iter().map(Wire::from).collect()
            }
            ExprKind::Unary { .. } | ExprKind::Binary { .. } => self.operator(expr),
            ExprKind::Select { condition, then, otherwise } => {
                let select = self.word(condition).bits[0];
                let pairs = self.wires(then).into_iter().zip(self.wires(otherwise));
                self.graph.begin_part(Making::Expr(expr.span, 0));
                let chosen = pairs
                    .map(|(then, otherwise)| self.graph.mux_wires(select, then, otherwise))
                    .collect();
                self.end_part(chosen)
            }
            &ExprKind::Edge { object, bit, rising, from_unknown } => {
                let clock = self.cells.wires[self.cells.position(object, bit)].value;
                let directions = [true, false].into_iter().filter(|&up| rising != Some(!up));
                let edges: Vec<Lit> = directions
                    .map(|up| {
                        self.graph.hashed(
                            Node::Edge(clock.invert_if(!up), from_unknown),
                            false,
                            false,
                        )
                    })
                    .collect();
                self.edges.extend(&edges);
                vec![self.graph.any(edges).into()]
            }
        };
        self.graph.note_expression(since, expr, &wires);
        wires
    }

    fn read(&mut self, expr: &Expr) -> Vec<Wire> {
        let ExprKind::Read { object, offset } = expr.kind else { return Vec::new() };
        let positions =
            self.cells.position(object, offset)..self.cells.position(object, offset + expr.width);
        let mut wires: Vec<Wire> = match self.design.object(object).kind {
            ObjectKind::Signal => self.cells.wires[positions].to_vec(),
            _ => positions.map(|position| self.store.get(position).wire).collect(),
        };
        let mut values: Vec<Lit> = wires.iter().map(|wire| wire.value).collect();
        self.hook_on(&mut wires, |instrument, site| instrument.read(site, expr, &mut values));
        wires.into_iter().zip(values).map(|(wire, value)| Wire { value, ..wire }).collect()
    }

    fn operator(&mut self, expr: &Expr) -> Vec<Wire> {
        let edges = self.edges.len();
        let mut operands = Vec::new();
        for operand in expr.operands() {
            operands.push(self.word(operand));
        }
        self.graph.begin_part(Making::Expr(expr.span, 0));
        let mut result = apply(self.graph, expr, &operands);
        if self.edges.len() == edges {
            self.hook(|instrument, site| instrument.operator(site, expr, &operands, &mut result));
        }
        self.end_part(result.into_iter().map(Wire::from).collect())
    }

    fn end_part(&mut self, result: Vec<Wire>) -> Vec<Wire> {
        (0..).zip(&result).for_each(|(bit, &wire)| self.graph.note_result(bit, wire));
        self.graph.part = 0;
        result
    }

    fn index(&mut self, expr: &Expr, of: &Expr, subscript: &Subscript) -> Vec<Wire> {
        let width = expr.width as usize;
        let (table, index) = (self.wires(of), self.word(&subscript.index).trimmed());
        let (bits, places) = decoded(&index, subscript);
        self.graph.spend(places.len() * width);
        let column = |bit: usize| {
            places.iter().map(|&(code, offset)| (code, table[offset as usize + bit])).collect()
        };
        self.graph.begin_part(Making::Expr(expr.span, 0));
        let chosen = (0..width).map(|bit| self.graph.mux_tree(&bits, column(bit))).collect();
        self.end_part(chosen)
    }

    /// Each place that a subscript can select, with the condition under which it does.
    pub fn selections(&mut self, subscript: &Subscript) -> Vec<(Lit, u32)> {
        let index = self.word(&subscript.index).trimmed();
        let (bits, places) = decoded(&index, subscript);
        let select = |(code, offset): (u64, u32)| {
            let matches = bits
                .iter()
                .enumerate()
                .rev()
                .map(|(place, bit)| bit.invert_if(code >> place & 1 == 0));
            let since = self.graph.before();
            let select = self.graph.all(matches);
            self.graph.note_decoder(
                since,
                subscript.index.span,
                offset / subscript.stride.max(1),
                select,
            );
            (select, offset)
        };
        places.into_iter().map(select).filter(|&(select, _)| select != Lit::FALSE).collect()
    }
}

/// The low bits of an index that tell its valid values apart, and each place's offset by its code
/// in them, ascending.
fn decoded(index: &Word, subscript: &Subscript) -> (Vec<Lit>, Vec<(u64, u32)>) {
    let size = index.bits.len().min(40) as u32;
    let (low, high) = if index.signed {
        (-1 << (size - 1), (1 << (size - 1)) - 1)
    } else {
        (0, (1i64 << size) - 1)
    };
    let needed = subscript.count.next_power_of_two().trailing_zeros().min(size);
    let reachable = subscript.places().filter(|(value, _)| (low..=high).contains(value));
    let mut places: Vec<_> =
        reachable.map(|(value, offset)| (value as u64 & ((1 << needed) - 1), offset)).collect();
    places.sort_unstable();
    (index.bits[..needed as usize].to_vec(), places)
}

impl Graph {
    /// The wire whose code `select` spells. Codes ascend, and one that is missing gives any wire.
    pub(super) fn mux_tree(&mut self, select: &[Lit], mut level: Vec<(u64, Wire)>) -> Wire {
        for &bit in select {
            let pairs = level.chunk_by(|a, b| a.0 >> 1 == b.0 >> 1);
            level = pairs
                .map(|pair| {
                    (pair[0].0 >> 1, self.mux_wires(bit, pair[pair.len() - 1].1, pair[0].1))
                })
                .collect();
        }
        level.first().map_or(Lit::UNKNOWN.into(), |only| only.1)
    }
}
