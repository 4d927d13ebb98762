//! The blocks of an expression. Slices, concatenations and conversions are only wiring.

use super::build::Builder;
use super::circuit::{Circuit, Input, Kind, PinRole, Tap, number};
use crate::rtl::{Binary, Bit, Expr, ExprKind, ObjectKind, PartKey, Unary};
use crate::source::Span;

/// A longer bit string is shown as a number.
const LONGEST_LITERAL: usize = 10;

impl Builder<'_> {
    pub fn taps(&mut self, expr: &Expr) -> Vec<Tap> {
        let width = expr.width as usize;
        match &expr.kind {
            ExprKind::Constant { bits, name } => {
                let text = expr.span.text(self.files);
                let is_literal = width > 1
                    && text.len() <= LONGEST_LITERAL
                    && text.ends_with('"')
                    && text.matches('"').count() == 2
                    && text.find('"') < Some(2);
                let title = match name {
                    Some(name) => name.to_string(),
                    None if is_literal => text.into(),
                    None => number(bits, expr.signed),
                };
                self.constant(bits, Some(title))
            }
            &ExprKind::Read { object, offset } => {
                let declared = self.design.object(object);
                if declared.kind != ObjectKind::Signal {
                    return self.variable(object, offset, expr.width);
                }
                let is_within = declared.instance == self.design.processes[self.process].instance;
                let port =
                    self.outputs[object.index()].filter(|_| declared.is_inner_port && !is_within);
                let block = port.unwrap_or(object.index());
                (offset..offset + expr.width).map(|bit| Tap { block, bit }).collect()
            }
            ExprKind::Slice { of, offset } => self.taps(of)[*offset as usize..][..width].to_vec(),
            ExprKind::Concat(parts) => {
                let mut taps = Vec::new();
                parts.iter().rev().for_each(|part| taps.extend(self.taps(part)));
                taps
            }
            ExprKind::Resize(operand) => {
                let mut taps = self.taps(operand);
                let sign = taps.last().copied().filter(|_| operand.signed);
                taps.resize(width, sign.unwrap_or(self.levels[0]));
                taps
            }
            &ExprKind::Edge { object, bit, rising, .. } => {
                let clock =
                    Input::new("", PinRole::Clock, vec![Tap { block: object.index(), bit }]);
                self.tested = Some(Input { inverted: rising == Some(false), ..clock });
                vec![self.levels[1]]
            }
            _ => {
                let operands: Vec<_> =
                    expr.operands().into_iter().map(|it| self.taps(it)).collect();
                let key = self.circuit.results.fresh(self.statement, expr.span);
                // The key is used up even if no block comes of it.
                self.circuit.results.insert(key, u32::MAX);
                if width == 0 { Vec::new() } else { self.operator(expr, operands, key) }
            }
        }
    }

    fn operator(&mut self, expr: &Expr, mut operands: Vec<Vec<Tap>>, key: PartKey) -> Vec<Tap> {
        let (width, first) = (expr.width as usize, self.circuit.blocks.len());
        let block = match expr.kind {
            ExprKind::Unary { operator, .. } => {
                const TITLES: [&str; 6] = ["not", "-", "abs", "and", "or", "xor"];
                let is_number = matches!(operator, Unary::Negate | Unary::Abs);
                let kind = if is_number { Kind::Arithmetic } else { Kind::Gate };
                self.shared(kind, TITLES[operator as usize], expr, operands)
            }
            ExprKind::Binary { operator, .. } => match self.as_wire(operator, &operands, expr) {
                Some((tap, false)) => return vec![tap],
                Some((tap, true)) => self.shared(Kind::Gate, "not", expr, vec![vec![tap]]),
                None if operator.is_bitwise() => {
                    self.shared(Kind::Gate, operator.symbol(), expr, operands)
                }
                None => {
                    let mut title = operator.symbol().to_owned();
                    if let Some(constant) = self.circuit.constant_text(&operands[1]) {
                        title = format!("{title} {constant}");
                        operands.pop();
                    }
                    let kind =
                        if operator.is_comparison() { Kind::Comparison } else { Kind::Arithmetic };
                    self.shared(kind, &title, expr, operands)
                }
            },
            ExprKind::Index { ref subscript, .. } if self.circuit.is_constant(&operands[0]) => {
                let shape = (format!("table {width} {}", subscript.rightmost), operands.concat());
                let made = self.made.get(&shape).copied();
                let (rows, index) = (subscript.count as usize, operands.swap_remove(1));
                let block = made.unwrap_or_else(|| self.table(rows, width, expr.span, index));
                *self.made.entry(shape).or_insert(block)
            }
            ExprKind::Index { .. } => {
                let inputs = ["from", "index"].into_iter().zip(operands);
                let inputs = inputs.map(|(label, taps)| Input::data(label, taps)).collect();
                self.add(Kind::Read, "read", width, expr.span, inputs)
            }
            _ => {
                let (otherwise, then) = (operands.swap_remove(2), operands.swap_remove(1));
                let taps = self.choose(operands[0][0], then, otherwise, expr.span, None);
                if self.circuit.blocks.len() == first {
                    return taps;
                }
                first
            }
        };
        self.circuit.blocks[block].signed = expr.signed;
        self.circuit.results.insert(key, block as u32);
        self.circuit.result(block)
    }

    /// The bit that an operator only passes on, as in `en = '1'`, and whether it inverts it.
    fn as_wire(&self, operator: Binary, operands: &[Vec<Tap>], expr: &Expr) -> Option<(Tap, bool)> {
        let (&[a], &[b], 1) = (&operands[0][..], &operands[1][..], expr.width) else { return None };
        let (tap, level) = self
            .circuit
            .constant(b)
            .map(|it| (a, it))
            .or(self.circuit.constant(a).map(|it| (b, it)))?;
        match (operator, level) {
            _ if expr.operands().iter().any(|operand| operand.signed) => None,
            (Binary::Equal | Binary::And, Bit::One) | (Binary::NotEqual, Bit::Zero) => {
                Some((tap, false))
            }
            (Binary::Equal, Bit::Zero) | (Binary::NotEqual, Bit::One) => Some((tap, true)),
            _ => None,
        }
    }

    fn shared(&mut self, kind: Kind, title: &str, expr: &Expr, operands: Vec<Vec<Tap>>) -> usize {
        let mut shape = format!("{title} {}", expr.width);
        for operand in expr.operands() {
            shape += &format!(" {} {}", operand.width, u32::from(operand.signed));
            shape.extend(
                operand
                    .constant_bits()
                    .unwrap_or_default()
                    .iter()
                    .map(|&bit| char::from(bit as u8)),
            );
        }
        let key = (shape, operands.concat());
        if let Some(&block) = self.made.get(&key) {
            return block;
        }
        let inputs = operands.into_iter().map(|taps| Input::data("", taps)).collect();
        let block = self.add(kind, title, expr.width as usize, expr.span, inputs);
        self.made.insert(key, block);
        block
    }

    pub fn constant(&mut self, bits: &[Bit], title: Option<String>) -> Vec<Tap> {
        let title = title.unwrap_or_else(|| number(bits, false));
        let mut shape = format!("'{title} ");
        shape.extend(bits.iter().map(|&bit| char::from(bit as u8)));
        let key = (shape, Vec::new());
        let block = self.made.get(&key).copied().unwrap_or_else(|| {
            let block = self.add(Kind::Constant, &title, bits.len(), Span::default(), Vec::new());
            self.circuit.blocks[block].constant = bits.to_vec();
            self.made.insert(key, block);
            block
        });
        self.circuit.result(block)
    }

    pub fn table(&mut self, rows: usize, width: usize, span: Span, index: Vec<Tap>) -> usize {
        let block = self.add(Kind::Table, "table", width, span, vec![Input::data("index", index)]);
        self.circuit.blocks[block].note = format!("{rows} × {width} bits");
        block
    }
}

impl Circuit {
    /// The bit before an inverter, and whether there was one.
    pub fn uninverted(&self, tap: Tap) -> (Tap, bool) {
        match self.blocks.get(tap.block) {
            Some(block)
                if block.title == "not"
                    && block.kind == Kind::Gate
                    && block.inputs[0].taps.len() == 1
                    && block.bits.len() == 1 =>
            {
                (block.inputs[0].taps[0], true)
            }
            _ => (tap, false),
        }
    }
}
