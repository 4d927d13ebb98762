//! What the bits of an object mean. Bit 0 is the rightmost: the last element of an array, the last
//! field of a record.

use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// `std_logic` and `std_ulogic`, which alone can be unknown or float.
    Logic,
    Bit,
    /// Encoded by position. `name` is valid wherever the type's package is, as in
    /// `work.states.state`.
    Enumeration {
        name: Arc<str>,
        literals: Arc<[String]>,
    },
    /// Two's complement if `low` is negative, else plain binary.
    Integer {
        name: Arc<str>,
        low: i64,
        high: i64,
    },
    Array(Arc<ArrayType>),
    Record(Arc<[(String, Type)]>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ArrayType {
    pub left: i64,
    pub length: u32,
    pub ascending: bool,
    /// The literals of the index type, if it is an enumeration.
    pub index_literals: Option<Arc<[String]>>,
    pub element: Type,
    /// Whether `element` is the next dimension of this array, so that VHDL writes `a(i, j)`.
    pub continues: bool,
    pub signed: bool,
}

impl ArrayType {
    /// The index of the element that is `position` places from the left, as VHDL writes it.
    pub fn index(&self, position: u32) -> String {
        let index = if self.ascending {
            self.left + i64::from(position)
        } else {
            self.left - i64::from(position)
        };
        let literal =
            self.index_literals.as_ref().and_then(|literals| literals.get(index as usize));
        literal.cloned().unwrap_or_else(|| index.to_string())
    }
}

/// The fewest bits that hold every integer from `low` to `high`.
pub fn integer_width(low: i64, high: i64) -> u32 {
    let magnitude = |value: i64| 64 - (if value < 0 { !value } else { value }).leading_zeros();
    (magnitude(low).max(magnitude(high)) + u32::from(low < 0)).max(1)
}

impl Type {
    pub fn width(&self) -> u32 {
        match self {
            Self::Logic | Self::Bit => 1,
            Self::Enumeration { literals, .. } => integer_width(0, literals.len() as i64 - 1),
            Self::Integer { low, high, .. } => integer_width(*low, *high),
            Self::Array(array) => array.length * array.element.width(),
            Self::Record(fields) => fields.iter().map(|(_, field)| field.width()).sum(),
        }
    }

    pub fn is_signed(&self) -> bool {
        match self {
            Self::Integer { low, .. } => *low < 0,
            Self::Array(array) => array.signed,
            _ => false,
        }
    }

    /// The least and greatest value of an enumeration or an integer.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        match self {
            Self::Enumeration { literals, .. } => Some((0, literals.len() as i64 - 1)),
            Self::Integer { low, high, .. } => Some((*low, *high)),
            _ => None,
        }
    }

    /// What follows an object's name in the name of one of its bits: `[3]`, `.valid`, `[2][7]` or
    /// nothing.
    pub fn bit_suffix(&self, bit: u32) -> String {
        let scalar = self.scalar_at(bit);
        let path = scalar.path.replace('(', "[").replace(')', "]").replace(", ", "][");
        if scalar.kind.width() > 1 { format!("{path}[{}]", bit - scalar.offset) } else { path }
    }

    /// The scalar that holds `bit`.
    pub fn scalar_at(&self, bit: u32) -> Scalar<'_> {
        let mut found = Scalar { path: String::new(), offset: 0, kind: self };
        let mut continued = false;
        loop {
            match found.kind {
                Self::Array(array) => {
                    let stride = array.element.width();
                    let from_right = (bit - found.offset) / stride;
                    found.path += if continued { ", " } else { "(" };
                    found.path += &array.index(array.length - 1 - from_right);
                    found.path += if array.continues { "" } else { ")" };
                    continued = array.continues;
                    (found.offset, found.kind) =
                        (found.offset + from_right * stride, &array.element);
                }
                Self::Record(fields) => {
                    for (name, field) in fields.iter().rev() {
                        if bit - found.offset < field.width() {
                            found.path = format!("{}.{name}", found.path);
                            found.kind = field;
                            break;
                        }
                        found.offset += field.width();
                    }
                }
                _ => return found,
            }
        }
    }

    /// Every scalar, rightmost first.
    pub fn scalars(&self) -> impl Iterator<Item = Scalar<'_>> {
        let (mut bit, width) = (0, self.width());
        std::iter::from_fn(move || {
            let scalar = (bit < width).then(|| self.scalar_at(bit))?;
            bit += scalar.kind.width();
            Some(scalar)
        })
    }
}

/// A part of an object that has no parts of its own.
pub struct Scalar<'a> {
    /// How VHDL selects it, as in `(2).valid`.
    pub path: String,
    pub offset: u32,
    pub kind: &'a Type,
}
