//! Constant expressions: parameters, ranges and indices. Arithmetic is read on constants alone.

use super::syntax::Expr;
use crate::netlist::{Gate, Logic};

const WIDEST: u32 = 126;

impl Expr<'_> {
    /// A number whose last bit fills its width.
    pub fn of_integer(value: i128, width: u32, signed: bool) -> Self {
        let bits = (0..width).map(|bit| Logic::from(value >> bit.min(127) & 1 == 1)).collect();
        Self::Number { bits, width, signed, fills: false }
    }

    fn constant_size(&self) -> Option<(u32, bool)> {
        let common = |operands: &[Self]| {
            operands.iter().try_fold((0, true), |(width, signed), operand| {
                operand.constant_size().map(|size| (size.0.max(width), size.1 && signed))
            })
        };
        let size = match self {
            Self::Name(..) => return None,
            Self::Number { width, signed, .. } => (*width, *signed),
            Self::Concatenation(count, parts) => {
                let sum: Option<usize> =
                    parts.iter().map(|part| Some(part.constant_size()?.0 as usize)).sum();
                (sum?.checked_mul(*count)?.try_into().ok()?, false)
            }
            Self::Not(operand) => operand.constant_size()?,
            Self::Bitwise(_, operands) => common(operands)?,
            Self::Reduce(..) => (1, false),
            Self::Choice(operands) => common(&operands[1..])?,
        };
        (1..=WIDEST).contains(&size.0).then_some(size)
    }

    /// Its rightmost `width` bits.
    fn constant_bits(&self, width: u32, signed: bool) -> Option<i128> {
        let whole = |expr: &Self| {
            let (width, signed) = expr.constant_size()?;
            Some((expr.constant_bits(width, signed)?, width))
        };
        let value = match self {
            Self::Name(..) => return None,
            Self::Number { bits, width: own, fills, .. } => (0..width)
                .filter(|&bit| bit < *own || signed || *fills)
                .map(|bit| {
                    let known = bits[(bit.min(own - 1) as usize).min(bits.len() - 1)].known()?;
                    Some(i128::from(known) << bit)
                })
                .sum::<Option<i128>>()?,
            Self::Concatenation(count, parts) => {
                let parts: Vec<_> = parts.iter().map(whole).collect::<Option<_>>()?;
                let all = parts.iter().cycle().take(count * parts.len());
                all.fold(0, |left, &(bits, width)| left << width | bits)
            }
            Self::Not(operand) => !operand.constant_bits(width, signed)?,
            Self::Bitwise(gate, operands) => {
                let bits = operands.iter().map(|operand| operand.constant_bits(width, signed));
                bits.collect::<Option<Vec<_>>>()?.into_iter().reduce(|a, b| match gate {
                    Gate::And => a & b,
                    Gate::Or => a | b,
                    _ => a ^ b,
                })?
            }
            Self::Reduce(gate, operand) => {
                let (bits, width) = whole(operand)?;
                gate.evaluate((0..width).map(|bit| (bits >> bit & 1 == 1).into())).known()?.into()
            }
            Self::Choice(operands) => operands[if whole(&operands[0])?.0 != 0 { 1 } else { 2 }]
                .constant_bits(width, signed)?,
        };
        Some(value & ((1 << width) - 1))
    }

    fn integer_as(&self, width: u32, signed: bool) -> Option<i128> {
        let bits = self.constant_bits(width, signed)?;
        Some(if signed && bits >> (width - 1) == 1 { bits - (1 << width) } else { bits })
    }

    pub fn integer(&self) -> Option<i128> {
        self.constant_size().and_then(|(width, signed)| self.integer_as(width, signed))
    }

    /// The expression as a number, of its own width and sign unless they are `given`.
    pub fn folded(&self, given: Option<(u32, bool)>) -> Option<Self> {
        if let Self::Number { bits, width: own, signed: own_sign, fills } = self {
            let (width, signed) = given.unwrap_or((*own, *own_sign));
            let mut bits = bits.clone();
            bits.truncate(width.min(*own) as usize);
            if width > *own && !own_sign && !fills {
                bits.resize(*own as usize, bits[bits.len() - 1]);
                bits.push(Logic::Zero);
            }
            return Some(Self::Number { bits, width, signed, fills: false });
        }
        let own = self.constant_size()?;
        let (width, signed) = given.unwrap_or(own);
        let value = (width <= WIDEST).then(|| self.constant_bits(width.max(own.0), own.1))??;
        Some(Self::of_integer(value, width, signed))
    }

    /// Nothing if an operand is not constant, or if the result overflows, since its value would then
    /// depend on where it stands.
    pub fn arithmetic(&self, symbol: &str, right: &Self) -> Option<Self> {
        let (own, other) = (self.constant_size()?, right.constant_size()?);
        let is_shift = symbol.starts_with("<<") || symbol.starts_with(">>") || symbol == "**";
        let (width, signed) = if is_shift { own } else { (own.0.max(other.0), own.1 && other.1) };
        let a = self.integer_as(width, signed)?;
        let b = if is_shift { right.integer()? } else { right.integer_as(width, signed)? };
        let truth = |holds: bool| Some(Self::of_integer(holds.into(), 1, false));
        let value = match symbol {
            "<" => return truth(a < b),
            "<=" => return truth(a <= b),
            ">" => return truth(a > b),
            ">=" => return truth(a >= b),
            "+" => a + b,
            "-" => a - b,
            "*" => a.checked_mul(b)?,
            "/" => a.checked_div(b)?,
            "%" => a.checked_rem(b)?,
            "**" => a.checked_pow(b.try_into().ok()?)?,
            "<<" | "<<<" => a.checked_mul(2i128.checked_pow(b.try_into().ok()?)?)?,
            _ if a >= 0 || symbol == ">>>" => a.checked_shr(b.try_into().ok()?)?,
            _ => return None,
        };
        let mut result = Self::of_integer(value, width, signed);
        if let (Self::Number { fills, .. }, Self::Number { fills: true, .. }) = (&mut result, self)
        {
            *fills = signed;
        }
        (result.integer() == Some(value)).then_some(result)
    }
}
