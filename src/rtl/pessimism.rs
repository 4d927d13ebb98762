//! Gates that know no more of an unknown operand than a simulator does.
//!
//! One 'U' makes a whole IEEE sum or product 'X', and `r xor r` is 'U' too, where plain gates know
//! some bits or all.

use super::{Design, Expr, ExprKind, Instrument, Lit, Site, Statement, Unary, Word, lower_with};
use crate::netlist::Netlist;

/// The operators through which X spreads as in a simulator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spreading {
    All,
    /// Only `<` and its kin. A simulator calls them false, and so may give the opposite value.
    Orderings,
}

fn is_ordering(expr: &Expr) -> bool {
    use super::Binary::*;
    matches!(
        expr.kind,
        ExprKind::Binary { operator: Less | LessEqual | Greater | GreaterEqual, .. }
    )
}

/// The design's netlist, with its ports. Gives nothing where it would be the plain one.
pub fn pessimistic(design: &Design, through: Spreading) -> Option<Netlist> {
    let mut exprs = design.statements().flat_map(Statement::expressions).flat_map(Expr::walk);
    if through == Spreading::Orderings && !exprs.any(is_ordering) {
        return None;
    }
    lower_with(design, &mut Spread { through, zeros: None }, &mut Vec::new())
        .map(|lowered| lowered.netlist)
}

struct Spread {
    through: Spreading,
    /// Two zeros that lowering cannot see through.
    zeros: Option<[Lit; 2]>,
}

impl Instrument for Spread {
    fn operator(&mut self, site: &mut Site, expr: &Expr, operands: &[Word], result: &mut [Lit]) {
        use super::Binary::*;
        if self.through == Spreading::Orderings && !is_ordering(expr) {
            return;
        }
        let zeros =
            *self.zeros.get_or_insert_with(|| ["zero.a", "zero.b"].map(|name| site.switch(name).0));
        let gates = &mut *site.gates;
        match expr.kind {
            ExprKind::Binary { operator, .. } if operator.is_bitwise() => {
                let [left, right] = [0, 1].map(|side| Word {
                    bits: operands[side]
                        .bits
                        .iter()
                        .map(|&bit| gates.xor(bit, zeros[side]))
                        .collect(),
                    signed: operands[side].signed,
                });
                result.copy_from_slice(&gates.binary(operator, &left, &right, result.len()));
            }
            ExprKind::Binary {
                operator: Equal | NotEqual | ShiftLeft | ShiftRight | RotateLeft | RotateRight,
                ..
            } => {}
            ExprKind::Binary { .. }
            | ExprKind::Unary { operator: Unary::Negate | Unary::Abs, .. } => {
                let mut doubt = Lit::FALSE;
                for &bit in operands.iter().flat_map(|operand| &operand.bits) {
                    let [high, low] = [gates.xor(bit, zeros[0]), gates.xor(!bit, zeros[1])];
                    let both = gates.and(high, low);
                    doubt = gates.or(doubt, both);
                }
                result.iter_mut().for_each(|bit| *bit = gates.xor(*bit, doubt));
            }
            _ => {}
        }
    }
}
