//! VHDL's types and subtypes. Two are the same type if their `base` is.

use crate::rtl::{self, integer_width};
use crate::vhdl::syntax::Ident;
use std::rc::Rc;
use std::sync::Arc;

pub type Ty = Rc<Type>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Boolean,
    Bit,
    Logic,
    Character,
    Integer,
    Real,
    String,
    BitVector,
    /// Both `std_logic_vector` and `std_ulogic_vector`.
    LogicVector,
    Number {
        signed: bool,
        family: Family,
    },
    Declared(u32),
}

/// The package that declares a `signed` or an `unsigned`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    NumericStd,
    NumericBit,
    Synopsys,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub base: Base,
    pub name: Arc<str>,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Enumeration(Arc<[String]>, Range),
    Integer(Range),
    Real,
    Physical,
    Array(Array),
    Record(Vec<(Ident, Ty)>),
    /// An access, file or protected type, which hardware cannot hold.
    Opaque,
}

#[derive(Clone, Debug)]
pub struct Array {
    pub index: Ty,
    pub range: Option<Range>,
    pub element: Ty,
    /// Whether `element` is this array's next dimension.
    pub continues: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub left: i64,
    pub right: i64,
    pub ascending: bool,
}

impl Range {
    pub const INTEGER: Self = Self::up(i32::MIN as i64, i32::MAX as i64);

    pub const fn up(left: i64, right: i64) -> Self {
        Self { left, right, ascending: true }
    }

    /// `length - 1 downto 0`.
    pub fn bits(length: usize) -> Self {
        Self { left: length as i64 - 1, right: 0, ascending: false }
    }

    pub fn low(self) -> i64 {
        if self.ascending { self.left } else { self.right }
    }

    pub fn high(self) -> i64 {
        if self.ascending { self.right } else { self.left }
    }

    pub fn length(self) -> usize {
        (i128::from(self.high()) - i128::from(self.low()) + 1).clamp(0, u32::MAX.into()) as usize
    }

    pub fn contains(self, value: i64) -> bool {
        (self.low()..=self.high()).contains(&value)
    }

    pub fn covers(self, other: Self) -> bool {
        self.contains(other.low()) && self.contains(other.high())
    }

    /// The index that is `position` places from the left.
    pub fn at(self, position: usize) -> i64 {
        self.left.saturating_add(if self.ascending { position as i64 } else { -(position as i64) })
    }

    pub fn position(self, index: i64) -> Option<usize> {
        self.contains(index).then(|| index.abs_diff(self.left) as usize)
    }

    pub fn reversed(self) -> Self {
        Self { left: self.right, right: self.left, ascending: !self.ascending }
    }
}

impl std::fmt::Display for Range {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} {} {}", self.left, if self.ascending { "to" } else { "downto" }, self.right)
    }
}

impl Type {
    pub fn new(base: Base, name: &str, kind: Kind) -> Ty {
        Rc::new(Self { base, name: name.into(), kind })
    }

    pub fn with(&self, kind: Kind) -> Ty {
        Rc::new(Self { base: self.base, name: self.name.clone(), kind })
    }

    /// The subtype with this range of values or of indices.
    pub fn ranged(&self, range: Range) -> Ty {
        self.with(match &self.kind {
            Kind::Enumeration(literals, _) => Kind::Enumeration(literals.clone(), range),
            Kind::Integer(_) => Kind::Integer(range),
            Kind::Array(array) => Kind::Array(Array { range: Some(range), ..array.clone() }),
            other => other.clone(),
        })
    }

    /// The subtype with every value of an enumeration or an integer, or with any range of indices.
    pub fn unconstrained(&self) -> Ty {
        match &self.kind {
            Kind::Enumeration(literals, _) => self.ranged(Range::up(0, literals.len() as i64 - 1)),
            Kind::Array(array) => {
                let element = if array.continues {
                    array.element.unconstrained()
                } else {
                    array.element.clone()
                };
                self.with(Kind::Array(Array { range: None, element, ..array.clone() }))
            }
            _ => self.ranged(Range::INTEGER),
        }
    }

    /// A discrete range as the user would write it.
    pub fn spell(&self, range: Range) -> String {
        let literal = |position: i64| self.literals().get(usize::try_from(position).ok()?);
        match literal(range.left).zip(literal(range.right)) {
            Some((left, right)) => {
                format!("{left} {} {right}", if range.ascending { "to" } else { "downto" })
            }
            None => range.to_string(),
        }
    }

    /// The array subtype of this length whose range starts where the index type does.
    pub fn of_length(&self, length: usize) -> Ty {
        let start = self.array().and_then(|array| array.index.range()).unwrap_or(Range::up(0, 0));
        let right = if length == 0 {
            start.reversed().at(1).saturating_add(start.left - start.right)
        } else {
            start.at(length - 1)
        };
        self.ranged(Range { right, ..start })
    }

    pub fn array(&self) -> Option<&Array> {
        match &self.kind {
            Kind::Array(array) => Some(array),
            _ => None,
        }
    }

    pub fn range(&self) -> Option<Range> {
        match &self.kind {
            Kind::Enumeration(_, range) | Kind::Integer(range) => Some(*range),
            Kind::Array(array) => array.range,
            _ => None,
        }
    }

    pub fn length(&self) -> usize {
        self.range().map_or(0, Range::length)
    }

    pub fn literals(&self) -> &[String] {
        match &self.kind {
            Kind::Enumeration(literals, _) => literals,
            _ => &[],
        }
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.kind, Kind::Integer(_))
    }

    pub fn is_discrete(&self) -> bool {
        matches!(self.kind, Kind::Integer(_) | Kind::Enumeration(..))
    }

    pub fn is_bit(&self) -> bool {
        matches!(self.base, Base::Boolean | Base::Bit | Base::Logic)
    }

    pub fn is_vector(&self) -> bool {
        self.array().is_some_and(|array| array.element.is_bit())
    }

    pub fn is_signed(&self) -> bool {
        match self.kind {
            Kind::Integer(range) => range.low() < 0,
            _ => matches!(self.base, Base::Number { signed: true, .. }),
        }
    }

    pub fn is_constrained(&self) -> bool {
        match &self.kind {
            Kind::Array(array) => array.range.is_some() && array.element.is_constrained(),
            Kind::Record(fields) => fields.iter().all(|field| field.1.is_constrained()),
            _ => true,
        }
    }

    /// In bits, up to `u32::MAX`. What hardware cannot hold counts as one.
    pub fn width(&self) -> u32 {
        match &self.kind {
            _ if self.is_bit() => 1,
            Kind::Enumeration(literals, _) => integer_width(0, literals.len() as i64 - 1),
            Kind::Integer(range) => integer_width(range.low(), range.high()),
            Kind::Array(array) => (self.length() as u32).saturating_mul(array.element.width()),
            Kind::Record(fields) => {
                fields.iter().fold(0, |sum, field| sum.saturating_add(field.1.width()))
            }
            Kind::Real | Kind::Physical | Kind::Opaque => 1,
        }
    }

    /// How deep it nests, and how many parts its definition has.
    pub fn complexity(&self) -> (usize, usize) {
        let parts: Vec<&Ty> = match &self.kind {
            Kind::Array(array) => vec![&array.element],
            Kind::Record(fields) => fields.iter().map(|field| &field.1).collect(),
            _ => Vec::new(),
        };
        parts
            .iter()
            .map(|part| part.complexity())
            .fold((1, 1), |sum, part| (sum.0.max(part.0 + 1), sum.1 + part.1))
    }

    /// `None` if hardware cannot hold it.
    pub fn hardware(&self) -> Option<rtl::Type> {
        Some(match &self.kind {
            _ if self.base == Base::Logic => rtl::Type::Logic,
            _ if self.base == Base::Bit => rtl::Type::Bit,
            Kind::Enumeration(literals, _) => {
                rtl::Type::Enumeration { name: self.name.clone(), literals: literals.clone() }
            }
            Kind::Integer(range) => {
                rtl::Type::Integer { name: self.name.clone(), low: range.low(), high: range.high() }
            }
            Kind::Array(array) => rtl::Type::Array(Arc::new(rtl::ArrayType {
                left: array.range?.left,
                length: self.length() as u32,
                ascending: array.range?.ascending,
                index_literals: if let Kind::Enumeration(literals, _) = &array.index.kind {
                    Some(literals.clone())
                } else {
                    None
                },
                element: array.element.hardware()?,
                continues: array.continues,
                signed: self.is_signed(),
            })),
            Kind::Record(fields) => rtl::Type::Record(
                fields
                    .iter()
                    .map(|(name, ty)| Some((name.text.to_string(), ty.hardware()?)))
                    .collect::<Option<_>>()?,
            ),
            Kind::Real | Kind::Physical | Kind::Opaque => return None,
        })
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "`{}`", self.name.rsplit('.').next().unwrap_or_default())
    }
}
