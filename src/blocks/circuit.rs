//! Blocks on words, and the bits that connect them.

use crate::netlist::{Logic, values};
use crate::rtl::{Bit, Design, ObjectId, PartKeys, Type};
use crate::source::Span;

/// One bit of a block's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tap {
    pub block: usize,
    pub bit: u32,
}

impl Tap {
    /// Nothing drives it.
    pub const VOID: Self = Self { block: usize::MAX, bit: 0 };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Left over from building, and read by nothing that is drawn.
    Gone,
    Constant,
    /// A name for the bits of its one input. It is not drawn.
    Wire,
    Input,
    Output,
    /// A bitwise operator, with its keyword as the title.
    Gate,
    Arithmetic,
    Comparison,
    Mux,
    /// A choice among constants.
    Table,
    /// An element at an index that is known only at run time.
    Read,
    Write,
    Register,
    Latch,
    /// Several drivers of one signal.
    Bus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, tsify::Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum PinRole {
    Data,
    Select,
    Clock,
    Reset,
    Enable,
}

#[derive(Clone, Debug)]
pub struct Input {
    pub label: String,
    pub role: PinRole,
    /// Active low, or a falling edge.
    pub inverted: bool,
    /// Rightmost first.
    pub taps: Vec<Tap>,
}

impl Input {
    pub fn new(label: &str, role: PinRole, taps: Vec<Tap>) -> Self {
        Self { label: label.into(), role, inverted: false, taps }
    }

    pub fn data(label: &str, taps: Vec<Tap>) -> Self {
        Self::new(label, PinRole::Data, taps)
    }
}

#[derive(Clone, Debug)]
pub struct Block {
    pub kind: Kind,
    pub title: String,
    /// A remark such as "async reset".
    pub note: String,
    pub inputs: Vec<Input>,
    /// For each bit of the result, its position in `object` or else in the expression.
    pub bits: Vec<u32>,
    /// The value of a constant.
    pub constant: Vec<Bit>,
    pub signed: bool,
    pub span: Span,
    /// The signal or variable whose value this is, or is going to be.
    pub object: Option<ObjectId>,
    /// The signal or variable in whose group it is drawn.
    pub target: Option<ObjectId>,
    pub instance: usize,
    pub process: Option<usize>,
    /// A position in `Circuit::arms`.
    pub arm: Option<usize>,
    /// What a register's reset loads.
    pub reset_value: Option<Vec<Tap>>,
    /// For an input port, whether it is a clock or a reset.
    pub role: PinRole,
    /// The register whose reset or enable this multiplexer has become.
    pub absorbed_by: Option<usize>,
    /// Whether it is one of several drivers of `object`, and so need not have its value.
    pub is_rival: bool,
    /// Whether it acts only at a clock edge.
    pub is_clocked: bool,
}

/// A branch of an `if` or an arm of a `case`.
pub struct Arm {
    pub title: String,
    pub span: Span,
    pub parent: Option<usize>,
}

#[derive(Default)]
pub struct Circuit {
    /// The first are the design's objects, in their order.
    pub blocks: Vec<Block>,
    pub arms: Vec<Arm>,
    /// The block whose result each part of the lowering is.
    pub results: PartKeys,
    /// The block that the gates of a part belong to, where that is another.
    pub owners: PartKeys,
}

impl Block {
    pub fn is_drawn(&self) -> bool {
        !matches!(self.kind, Kind::Gone | Kind::Constant | Kind::Wire)
    }

    pub fn is_port(&self) -> bool {
        matches!(self.kind, Kind::Input | Kind::Output)
    }

    pub fn is_storage(&self) -> bool {
        matches!(self.kind, Kind::Register | Kind::Latch)
    }

    pub fn taps(&self) -> impl Iterator<Item = Tap> {
        self.inputs.iter().flat_map(|input| &input.taps).copied().filter(|&tap| tap != Tap::VOID)
    }

    /// The type of its result, if that is the whole of an object.
    pub fn of_type<'a>(&self, design: &'a Design) -> Option<&'a Type> {
        let object = design.object(self.object?);
        (object.initial.len() == self.bits.len()).then_some(&object.of_type)
    }
}

impl Circuit {
    pub fn kind(&self, tap: Tap) -> Kind {
        self.blocks.get(tap.block).map_or(Kind::Gone, |block| block.kind)
    }

    pub fn result(&self, block: usize) -> Vec<Tap> {
        (0..self.blocks[block].bits.len() as u32).map(|bit| Tap { block, bit }).collect()
    }

    /// The block whose whole result these bits are.
    pub fn whole(&self, taps: &[Tap]) -> Option<usize> {
        let block = taps.first()?.block;
        let is_whole = self.blocks.get(block)?.bits.len() == taps.len()
            && (0..).zip(taps).all(|(bit, &tap)| tap == Tap { block, bit });
        is_whole.then_some(block)
    }

    pub fn constant(&self, tap: Tap) -> Option<Bit> {
        self.blocks.get(tap.block)?.constant.get(tap.bit as usize).copied()
    }

    pub fn is_constant(&self, taps: &[Tap]) -> bool {
        taps.iter().all(|&tap| self.constant(tap).is_some())
    }

    /// These bits as the source would write them, if they are constant.
    pub fn constant_text(&self, taps: &[Tap]) -> Option<String> {
        let mut bits = Vec::new();
        for &tap in taps {
            bits.push(self.constant(tap)?);
        }
        let written = self.whole(taps).map(|block| self.blocks[block].title.clone());
        Some(written.unwrap_or_else(|| number(&bits, false)))
    }

    /// What a wire passes on at this bit.
    pub fn behind(&self, tap: Tap) -> Option<Tap> {
        let block = self.blocks.get(tap.block).filter(|block| block.kind == Kind::Wire)?;
        Some(block.inputs.first().map_or(Tap::VOID, |input| input.taps[tap.bit as usize]))
    }

    /// The first bit behind any wires. A ring of wires has none.
    pub fn source(&self, mut tap: Tap) -> Tap {
        for _ in 0..LONGEST_WIRE {
            match self.behind(tap) {
                Some(next) => tap = next,
                None => return tap,
            }
        }
        Tap::VOID
    }
}

pub const LONGEST_WIRE: usize = 2000;

/// Bits, rightmost first, as a short number.
pub fn number(bits: &[Bit], signed: bool) -> String {
    const LETTERS: [char; 7] = ['0', '1', 'X', 'Z', 'L', 'H', 'W'];
    const LONGEST: usize = 12;
    let letters: String = bits.iter().rev().map(|&bit| LETTERS[bit as usize]).collect();
    let levels: Vec<Logic> =
        letters.chars().map(|it| Logic::from_symbol(it).unwrap_or_default()).collect();
    let is_known = bits.iter().all(|bit| matches!(bit, Bit::Zero | Bit::One));
    match values::decimal(&levels, signed).filter(|text| is_known && text.len() <= LONGEST) {
        Some(text) => text,
        None if letters.len() <= 4 => letters,
        None if bits.iter().all(|&bit| bit == bits[0]) => format!("all {}", &letters[..1]),
        None => format!("{} bits", bits.len()),
    }
}

/// An object's name within its instance.
pub fn local_name(design: &Design, id: ObjectId) -> &str {
    let object = design.object(id);
    let rest = object.name.strip_prefix(&design.instances[object.instance].path);
    rest.and_then(|rest| rest.strip_prefix('.')).unwrap_or(&object.name)
}

/// The name of these bits of an object, which ascend: `sum`, or `sum[3]`.
pub fn part_name(design: &Design, id: ObjectId, bits: &[u32]) -> String {
    let (object, name) = (design.object(id), local_name(design, id));
    match (bits.first(), bits.last()) {
        (Some(&low), Some(&high)) if high - low + 1 < object.width() => {
            format!("{name}[{}]", selection(Some(&object.of_type), low, high))
        }
        _ => name.into(),
    }
}

/// How the source selects the bits from `low` to `high` of an object: "7:4", "2" or "valid".
pub fn selection(of_type: Option<&Type>, low: u32, high: u32) -> String {
    let plain =
        |low: &str, high: &str| if low == high { low.into() } else { format!("{high}:{low}") };
    let Some(of_type) = of_type else { return plain(&low.to_string(), &high.to_string()) };
    let (mut within, mut low, mut high, mut path) = (of_type, low, high, String::new());
    while high - low + 1 < within.width() {
        match within {
            Type::Array(array) => {
                let stride = array.element.width();
                let index = |bit: u32| array.index(array.length - 1 - bit / stride);
                path += &format!(".{}", plain(&index(low), &index(high)));
                if low / stride != high / stride {
                    break;
                }
                (within, low, high) = (&array.element, low % stride, high % stride);
            }
            Type::Record(fields) => {
                let mut start = 0;
                let mut holds = |field: &&(String, Type)| {
                    start += field.1.width();
                    low < start
                };
                let Some((name, field)) = fields.iter().rev().find(&mut holds) else { break };
                path += &format!(".{name}");
                if high >= start {
                    path += "…";
                    break;
                }
                start -= field.width();
                (within, low, high) = (field, low - start, high - start);
            }
            _ => {
                path += &format!(".{}", plain(&low.to_string(), &high.to_string()));
                break;
            }
        }
    }
    path.get(1..).unwrap_or_default().into()
}
