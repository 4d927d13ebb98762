//! Refuses a design that is too large before time and memory are spent on it. Both counts are lower
//! bounds, so nothing that would fit is refused.

use super::lexer::{is_word_character, skip_blanks};
use super::syntax::{Expr, Item, Module, Primitive, Range, WIDEST};
use crate::formats::hierarchy::Hierarchy;
use crate::formats::nets::{MOST_NETS, too_large};
use crate::formats::text::Text;
use crate::source::Diagnostic;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What one pass over a statement finds.
#[derive(Default)]
struct Marks {
    /// With its semicolon.
    length: usize,
    /// Those before any comment.
    commas: usize,
    brackets: usize,
    assigns: bool,
}

impl Marks {
    fn of(bytes: &[u8]) -> Self {
        let (mut marks, mut is_code) = (Self { length: bytes.len(), ..Self::default() }, true);
        for (at, &byte) in bytes.iter().enumerate() {
            match byte {
                b';' => return Self { length: at + 1, ..marks },
                b',' => marks.commas += usize::from(is_code),
                b'(' => marks.brackets += 1,
                b'=' => marks.assigns = true,
                b'/' => is_code = false,
                _ => {}
            }
        }
        marks
    }
}

/// Counts the wires, gates and pins of each module by its semicolons and commas, without parsing.
pub fn check_text(text: Text) -> Result<(), Diagnostic> {
    let (mut rest, mut wires, mut drivers, mut pins) = (text.whole, 0, 0, 0);
    while text.whole.len() > 2 * MOST_NETS && !rest.is_empty() {
        let statement = skip_blanks(rest);
        let Marks { length: end, commas, brackets, assigns } = Marks::of(statement.as_bytes());
        let length = statement.bytes().take_while(|&it| is_word_character(it.into())).count();
        match &statement[..length] {
            "endmodule" => (wires, drivers, pins) = (0, 0, 0),
            "wire" if !assigns => wires += 1 + commas,
            "and" | "nand" | "or" | "nor" | "xor" | "xnor" | "not" | "buf" => {
                drivers += 1;
                pins += if brackets == 1 { commas } else { 0 };
            }
            "assign" => drivers += 1,
            "" | "wire" | "input" | "output" | "inout" | "reg" => {}
            // An instance may have no net of its own, but it has pins.
            _ => drivers += usize::from(brackets > 0 && commas > 0),
        }
        if wires.max(drivers) > MOST_NETS || pins > 4 * MOST_NETS {
            return Err(too_large().at(text.span(&statement[..length])));
        }
        rest = &statement[end..];
    }
    Ok(())
}

/// The nets that a module surely adds to those on its ports, its pins, and its gates, whose nets
/// need no declaration.
type Size = [usize; 3];

fn add(a: Size, b: Size, times: usize) -> Size {
    [0, 1, 2].map(|at| a[at].saturating_add(b[at].saturating_mul(times)))
}

/// `is_cell` tells the instances that have a net for each pin.
pub fn check_design(
    modules: &[Rc<Module>],
    hierarchy: &Hierarchy,
    is_cell: &dyn Fn(&str) -> bool,
) -> Result<(), Diagnostic> {
    let top = &modules[hierarchy.top];
    let ports = top.directed.values().map(|port| [port.range.map_or(1, Range::width), 0, 0]);
    let inside = size(top, modules, hierarchy, is_cell, &mut FxHashMap::default());
    let [nets, pins, gates] = ports.fold(inside, |sum, port| add(sum, port, 1));
    if nets.max(gates) > MOST_NETS || pins > 4 * MOST_NETS {
        return Err(too_large().at(top.sources.span(top.name)));
    }
    Ok(())
}

fn size(
    module: &Module,
    modules: &[Rc<Module>],
    hierarchy: &Hierarchy,
    is_cell: &dyn Fn(&str) -> bool,
    known: &mut FxHashMap<usize, Size>,
) -> Size {
    let buses = module.declarations.iter().filter_map(|it| Some((it.name, it.range?.width())));
    let buses: FxHashMap<&str, usize> = buses.collect();
    let own = buses.iter().filter(|(name, _)| !module.directed.contains_key(*name));
    let mut sum = own.fold([0; 3], |sum, (_, &width)| add(sum, [width, 0, 0], 1));
    let wires =
        module.declarations.iter().filter(|it| it.range.is_none() && it.direction.is_none());
    sum = add(sum, [wires.count().saturating_sub(module.directed.len()), 0, 0], 1);
    for (item, _) in &module.items {
        let (each, times) = match item {
            Item::Assign(target, value) => {
                let width = width(target, &buses);
                let [_, pins, gates] = cost(value, width, &buses);
                ([gates.saturating_sub(width), pins, gates], 1)
            }
            Item::Primitive(Primitive::Gate(_), array, pins) => {
                ([0, pins.len() - 1, 1], array.map_or(1, Range::width))
            }
            Item::Instance(instance) => {
                let child = hierarchy.by_name.get(instance.kind).copied();
                let each = match child.filter(|_| instance.overrides.is_empty()) {
                    _ if is_cell(instance.kind) => [instance.connections.len() / 2, 0, 0],
                    Some(child) if known.contains_key(&child) => known[&child],
                    Some(child) => {
                        let size = size(&modules[child], modules, hierarchy, is_cell, known);
                        *known.entry(child).or_insert(size)
                    }
                    None => continue,
                };
                (each, instance.array.map_or(1, Range::width))
            }
            _ => continue,
        };
        sum = add(sum, each, times);
    }
    sum
}

fn width(expr: &Expr, buses: &FxHashMap<&str, usize>) -> usize {
    let widest = |operands: &[Expr]| operands.iter().map(|it| width(it, buses)).max().unwrap_or(0);
    match expr {
        Expr::Name(name, part) => part.map(Range::width).or(buses.get(name).copied()).unwrap_or(1),
        Expr::Number { width, .. } => *width as usize,
        Expr::Concatenation(count, parts) => {
            let widths = parts.iter().map(|part| width(part, buses));
            widths.fold(0, usize::saturating_add).saturating_mul(*count).min(WIDEST)
        }
        Expr::Not(operand) => width(operand, buses),
        Expr::Bitwise(_, operands) => widest(operands),
        Expr::Choice(operands) => widest(&operands[1..]),
        Expr::Reduce(..) => 1,
    }
}

/// The pins and gates that `bits` bits of an expression take.
fn cost(expr: &Expr, bits: usize, buses: &FxHashMap<&str, usize>) -> Size {
    let whole = |expr: &Expr| cost(expr, width(expr, buses), buses);
    let with = |sum, operand: &Expr| add(sum, cost(operand, bits, buses), 1);
    match expr {
        Expr::Not(operand) => cost(operand, bits, buses),
        Expr::Bitwise(_, operands) => {
            operands.iter().fold(add([0; 3], [0, operands.len(), 1], bits), with)
        }
        Expr::Reduce(_, operand) => whole(operand),
        Expr::Choice(operands) => operands[1..].iter().fold(whole(&operands[0]), with),
        Expr::Concatenation(_, parts) => {
            parts.iter().fold([0; 3], |sum, it| add(sum, whole(it), 1))
        }
        Expr::Name(..) | Expr::Number { .. } => [0; 3],
    }
}
