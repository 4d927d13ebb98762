use super::Logic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    Input,
    Flop,
    Zero,
    One,
    /// A value that nothing may rely on: 'X', '-', a floating bus, an undriven signal.
    Unknown,
    Buf,
    Not,
    And,
    Nand,
    Or,
    Nor,
    Xor,
    Xnor,
}

impl Gate {
    /// The input value that decides the output alone.
    #[inline]
    pub fn controlling(self) -> Option<bool> {
        match self {
            Self::And | Self::Nand => Some(false),
            Self::Or | Self::Nor => Some(true),
            _ => None,
        }
    }

    #[inline]
    pub fn inverts(self) -> bool {
        matches!(self, Self::Not | Self::Nand | Self::Nor | Self::Xnor)
    }

    pub fn is_constant(self) -> bool {
        matches!(self, Self::Zero | Self::One | Self::Unknown)
    }

    /// The lower-case name that messages and views use.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::Flop => "dff",
            Self::Zero => "zero",
            Self::One => "one",
            Self::Unknown => "unknown",
            Self::Buf => "buf",
            Self::Not => "not",
            Self::And => "and",
            Self::Nand => "nand",
            Self::Or => "or",
            Self::Nor => "nor",
            Self::Xor => "xor",
            Self::Xnor => "xnor",
        }
    }

    /// The gate's three-valued function. Inputs and flip-flops have none, and give X.
    pub fn evaluate(self, operands: impl IntoIterator<Item = Logic>) -> Logic {
        let operands = operands.into_iter();
        let plain = match self {
            Self::Input | Self::Flop | Self::Unknown => Logic::X,
            Self::Zero => Logic::Zero,
            Self::One => Logic::One,
            Self::Buf | Self::Not | Self::And | Self::Nand => {
                operands.fold(Logic::One, |a, b| a & b)
            }
            Self::Or | Self::Nor => operands.fold(Logic::Zero, |a, b| a | b),
            Self::Xor | Self::Xnor => operands.fold(Logic::Zero, |a, b| a ^ b),
        };
        if self.inverts() { !plain } else { plain }
    }
}
