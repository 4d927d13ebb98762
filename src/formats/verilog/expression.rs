//! Expressions to gates, under Verilog's rules of width and sign. Bits are listed rightmost first.

use super::parse_expression::too_wide;
use super::preprocess::Sources;
use super::syntax::{Expr, Range, WIDEST};
use crate::formats::nets::{MOST_NETS, Net, Nets};
use crate::formats::term::{Placer, Term};
use crate::formats::text::quoted;
use crate::netlist::{Gate, Logic};
use crate::source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

/// The most bits that the expressions of one design may have between them.
const MOST_WORK: usize = 8 * MOST_NETS;

pub struct Signal {
    pub bits: Vec<Net>,
    pub range: Option<Range>,
    pub signed: bool,
}

/// The signals of one instance of a module.
pub struct Scope<'a> {
    pub sources: Sources<'a>,
    /// Empty for the top, and otherwise as in `cpu.alu.`.
    pub path: String,
    pub signals: FxHashMap<&'a str, Signal>,
}

/// Lowers the expressions of one statement.
pub struct Lowering<'l, 'a> {
    pub scope: &'l mut Scope<'a>,
    pub nets: &'l mut Nets<'a>,
    pub work: &'l mut usize,
    pub origin: Span,
}

impl<'a> Scope<'a> {
    pub fn new_nets(&self, nets: &mut Nets<'a>, name: &'a str, range: Option<Range>) -> Vec<Net> {
        let (path, span) = (&self.path, self.sources.span(name));
        match range {
            None if path.is_empty() => vec![nets.fresh(name, span)],
            None => vec![nets.fresh(format!("{path}{name}"), span)],
            Some(range) => range
                .indices()
                .map(|index| nets.fresh(format!("{path}{name}[{index}]"), span))
                .collect(),
        }
    }
}

impl<'a> Lowering<'_, 'a> {
    pub fn placer(&mut self, owner: Net) -> Placer<'_, 'a> {
        Placer { nets: self.nets, owner, origin: self.origin }
    }

    pub fn spend(&mut self, bits: usize) -> Result<(), Diagnostic> {
        *self.work += bits;
        if *self.work <= MOST_WORK && !self.nets.is_hopeless() {
            return Ok(());
        }
        let error =
            Diagnostic::error("too-large", format!("the netlist has grown past {MOST_NETS} nets"));
        Err(error.at(self.origin).help("check the widths here, or test its blocks one at a time"))
    }

    /// A name that is not declared is a one-bit wire.
    fn select(&mut self, name: &'a str, part: Option<Range>) -> Result<&[Net], Diagnostic> {
        if !self.scope.signals.contains_key(name) {
            let bits = self.scope.new_nets(self.nets, name, None);
            self.scope.signals.insert(name, Signal { bits, range: None, signed: false });
        }
        let signal = &self.scope.signals[name];
        let Some(part) = part else { return Ok(&signal.bits) };
        let offsets = signal
            .range
            .and_then(|range| Some((range.offset(part.right)?, range.offset(part.left)?)));
        offsets
            .filter(|(low, high)| low <= high)
            .map(|(low, high)| &signal.bits[low..=high])
            .ok_or_else(|| {
                let declared = signal
                    .range
                    .map_or("no range".into(), |range| format!("[{}:{}]", range.left, range.right));
                Diagnostic::error(
                    "bad-index",
                    format!("this selects bits that {} does not have", quoted(name)),
                )
                .at(self.scope.sources.span(name))
                .help(format!("it is declared with {declared}"))
            })
    }

    /// The nets that `expr` names.
    pub fn target(&mut self, expr: &Expr<'a>) -> Result<Vec<Net>, Diagnostic> {
        let (width, _) = self.size(expr)?;
        self.spend(width)?;
        match expr {
            Expr::Name(name, part) => Ok(self.select(name, *part)?.to_vec()),
            Expr::Concatenation(1, parts) => Ok(parts
                .iter()
                .rev()
                .map(|part| self.target(part))
                .collect::<Result<Vec<_>, _>>()?
                .concat()),
            _ => Err(Diagnostic::error(
                "bad-target",
                "only a net can be driven, and this is a value",
            )
            .at(self.origin)
            .help("check the order of the pins: a gate's output comes first")),
        }
    }

    /// The width that `expr` has by itself, and whether it is signed.
    pub fn size(&mut self, expr: &Expr<'a>) -> Result<(usize, bool), Diagnostic> {
        let mut common = |operands: &[Expr<'a>]| {
            operands.iter().try_fold((0, true), |(width, signed), operand| {
                self.size(operand).map(|size| (size.0.max(width), size.1 && signed))
            })
        };
        let size = match expr {
            Expr::Bitwise(_, operands) => common(operands)?,
            Expr::Choice(operands) => common(&operands[1..])?,
            Expr::Name(name, part) => {
                (self.select(name, *part)?.len(), part.is_none() && self.scope.signals[name].signed)
            }
            Expr::Number { width, signed, .. } => (*width as usize, *signed),
            Expr::Concatenation(count, parts) => {
                let sum = parts.iter().try_fold(0usize, |sum, part| {
                    self.size(part).map(|size| sum.saturating_add(size.0))
                });
                (sum?.saturating_mul(*count), false)
            }
            Expr::Not(operand) => self.size(operand)?,
            Expr::Reduce(..) => (1, false),
        };
        if size.0 > WIDEST { Err(too_wide(self.origin)) } else { Ok(size) }
    }

    /// The value of `expr` when it is assigned to `width` bits. Gates within it are named after
    /// `owner`.
    pub fn value(
        &mut self,
        expr: &Expr<'a>,
        width: usize,
        owner: Net,
    ) -> Result<Vec<Term>, Diagnostic> {
        let (_, signed) = self.size(expr)?;
        self.bits(expr, width, signed, owner)
    }

    fn whole(&mut self, expr: &Expr<'a>, owner: Net) -> Result<Vec<Term>, Diagnostic> {
        let (width, signed) = self.size(expr)?;
        self.bits(expr, width, signed, owner)
    }

    /// Whether any bit of `expr` is 1.
    pub fn condition(&mut self, expr: &Expr<'a>, owner: Net) -> Result<Net, Diagnostic> {
        let term = self.reduce(Gate::Or, expr, owner)?;
        Ok(self.placer(owner).net(term))
    }

    fn reduce(&mut self, gate: Gate, operand: &Expr<'a>, owner: Net) -> Result<Term, Diagnostic> {
        let plain =
            gate.controlling().map_or(Gate::Xor, |one| if one { Gate::Or } else { Gate::And });
        let mut bits = self.whole(operand, owner)?;
        bits.resize(bits.len().max(1), Term::constant(Logic::Zero));
        Ok(self.placer(owner).gate(plain, bits).inverted_if(gate.inverts()))
    }

    /// The `width` rightmost bits. No supported operator carries, so further bits need no gates.
    fn bits(
        &mut self,
        expr: &Expr<'a>,
        width: usize,
        signed: bool,
        owner: Net,
    ) -> Result<Vec<Term>, Diagnostic> {
        self.spend(width)?;
        let mut bits: Vec<Term> = match expr {
            Expr::Name(name, part) => {
                self.select(name, *part)?.iter().take(width).map(|&net| Term::Net(net)).collect()
            }
            Expr::Number { bits, width: own, fills, .. } => {
                let count = if *fills { width } else { width.min(*own as usize) };
                (0..count).map(|bit| Term::constant(bits[bit.min(bits.len() - 1)])).collect()
            }
            Expr::Concatenation(count, parts) => {
                let mut once = Vec::new();
                for part in parts.iter().rev() {
                    once.extend(self.whole(part, owner)?);
                }
                if *count > 1 {
                    once = once
                        .into_iter()
                        .map(|term| Term::Net(self.placer(owner).net(term)))
                        .collect();
                }
                once.iter()
                    .cycle()
                    .take(width.min(count.saturating_mul(once.len())))
                    .cloned()
                    .collect()
            }
            Expr::Not(operand) => {
                self.bits(operand, width, signed, owner)?.into_iter().map(Term::inverted).collect()
            }
            Expr::Reduce(gate, operand) => vec![self.reduce(*gate, operand, owner)?],
            Expr::Bitwise(gate, operands) => {
                let mut pins = vec![Vec::new(); width];
                for operand in operands {
                    for (pins, term) in
                        pins.iter_mut().zip(self.bits(operand, width, signed, owner)?)
                    {
                        let mut placer = self.placer(owner);
                        pins.push(if gate.controlling().is_none() {
                            placer.operand(term)
                        } else {
                            placer.net(term)
                        });
                    }
                }
                pins.into_iter().map(|pins| Term::Gate(*gate, pins)).collect()
            }
            Expr::Choice(operands) => {
                let select = self.condition(&operands[0], owner)?;
                let if_one = self.bits(&operands[1], width, signed, owner)?;
                let pairs =
                    if_one.into_iter().zip(self.bits(&operands[2], width, signed, owner)?);
                pairs
                    .map(|(if_one, if_zero)| self.placer(owner).choose(select, if_one, if_zero))
                    .collect()
            }
        };
        bits.resize(
            width,
            bits.last().filter(|_| signed).cloned().unwrap_or(Term::constant(Logic::Zero)),
        );
        Ok(bits)
    }
}
