//! A fault written into the source, as plain VHDL-93 that does what the fault's switch does.
//!
//! An edit stays on the lines of the text that it replaces, and adds no remark: the result may be
//! an exercise.

mod assignment;
mod functional;
mod stuck;
mod values;

pub use values::literal;

use super::{Bounds, Catalog, Kind, RtlFault, bits_of, dataflow, number};
use crate::rtl::{Binary, Bit, ExprKind, ObjectKind, Process, ProcessKind, Target, Type};
use crate::source::{Diagnostic, FileId, SourceFile, Span};
use crate::vhdl::text::{Edit, Text, apply};
use assignment::{Alternative, Assignment};
use std::ops::Range;

/// The one file that the fault changes, and its new text. `racing` names the inputs, other than
/// clocks, of a design in which it matters which of two changes first.
pub fn inject(
    catalog: &Catalog,
    racing: &[&str],
    files: &[SourceFile],
    fault: &RtlFault,
) -> Result<(FileId, String), Diagnostic> {
    let file = match fault.kind {
        Kind::Stuck { offset, .. } => stuck::home(catalog, fault.span, offset).file,
        _ => fault.span.file,
    };
    let tokens = &Text::new(file, &files[file.index()].text);
    let mut editor = Editor { catalog, racing, files, tokens, span: fault.span, edits: Vec::new() };
    editor.write(&fault.kind).ok_or_else(|| {
        Diagnostic::error(
            "cannot-inject",
            format!("`{}` cannot be written into this statement", fault.name),
        )
        .at(fault.span)
        .help("give the part with the fault a plain assignment of its own")
    })?;
    editor.edits.sort_by_key(|edit| (edit.bytes.start, edit.bytes.end));
    Ok((file, apply(tokens.source, 0..tokens.source.len(), &editor.edits)))
}

struct Editor<'a> {
    catalog: &'a Catalog,
    racing: &'a [&'a str],
    files: &'a [SourceFile],
    tokens: &'a Text<'a>,
    /// The fault's.
    span: Span,
    edits: Vec<Edit>,
}

impl<'a> Editor<'a> {
    fn replace(&mut self, range: Range<usize>, text: impl Into<String>) {
        self.edits.push(self.tokens.replace(range, text.into()));
    }

    fn write(&mut self, kind: &Kind) -> Option<()> {
        let range = self.tokens.within(self.span);
        match kind {
            Kind::Bit { bit, value, bounds } => self.stick_bit(*bit, *value, bounds.as_ref())?,
            Kind::Drop => {
                let (process, assignment) = self.assignment(self.span)?;
                let nothing = self.idle_driver(range).unwrap_or_else(|| "null;".to_owned());
                self.rewrite(process, &assignment, "", &nothing);
            }
            Kind::Condition(always) => self.replace(range, always.to_string()),
            Kind::Operator(other) => self.replace_operator(range.start, *other)?,
            Kind::DropNot => self.replace(range, ""),
            Kind::Stuck { offset, value } => self.stick_object(*offset, value)?,
            Kind::Result { reads, wrong } => self.spoil_assignment(reads, wrong)?,
            Kind::OperatorResult { operands, wrong } => self.spoil_operator(operands, wrong)?,
        }
        Some(())
    }

    /// A statement that never runs, for a target that has other drivers. Without one, the process
    /// would cease to drive it, which is more than to drop the assignment.
    fn idle_driver(&self, text: Range<usize>) -> Option<String> {
        fn floating(of_type: &Type) -> Option<String> {
            match of_type {
                Type::Logic => Some("'Z'".to_owned()),
                Type::Array(array) => Some(format!("(others => {})", floating(&array.element)?)),
                _ => None,
            }
        }
        let mut targets = self.catalog.copies(self.span).map(|(_, target, _)| target);
        let shared = targets.find(|target| self.catalog.dataflow.has_several_drivers(target))?;
        Some(format!(
            "if false then {} <= {}; end if;",
            self.tokens.spelling(text),
            floating(&shared.of_type)?
        ))
    }

    fn assignment(&self, span: Span) -> Option<(&'a Process, Assignment<'a>)> {
        let (process, target, _) = self.catalog.copies(span).next()?;
        Some((process, Assignment::with_target(self.tokens, self.tokens.within(target.span))?))
    }

    /// Puts sequential `statements` in place of an assignment. A concurrent one becomes a process.
    fn rewrite(
        &mut self,
        process: &Process,
        assignment: &Assignment,
        declarations: &str,
        statements: &str,
    ) {
        let whole = assignment.whole.clone();
        if process.kind == ProcessKind::Concurrent
            && process.span.end as usize == self.tokens.bytes(whole.clone()).end
        {
            let text = match self.sensitivity(process.span) {
                list if list.is_empty() => {
                    format!("process {declarations}begin {statements} wait; end process;")
                }
                list => format!("process ({list}) {declarations}begin {statements} end process;"),
            };
            return self.replace(whole, text);
        }
        // The subprograms of a region stand before its `begin`, so the last one is that of this
        // statement.
        if let Some(begin) = self.tokens.last(whole.start, "begin") {
            self.replace(begin..begin, declarations);
        }
        self.replace(whole, statements);
    }

    /// The signals that any copy of a concurrent statement reads.
    fn sensitivity(&self, text: Span) -> String {
        let design = &self.catalog.design;
        let copies = design.processes.iter().filter(|process| process.span == text);
        let read = copies.flat_map(|process| {
            dataflow::reads(process).into_iter().chain(dataflow::clocks(process))
        });
        let signals = read
            .map(|object| design.object(object))
            .filter(|object| object.kind == ObjectKind::Signal);
        let mut names: Vec<&str> = signals.map(|signal| signal.span.text(self.files)).collect();
        names.sort_unstable();
        names.dedup();
        names.join(", ")
    }

    /// Rewrites the assignment at the fault's span, with `write` for the value that has the fault.
    fn rewrite_value(
        &mut self,
        declarations: &str,
        write: impl Fn(&Alternative) -> String,
    ) -> Option<()> {
        let (process, assignment) = self.assignment(self.span)?;
        let site = self.tokens.within(self.span);
        let is_meant = |it: &Alternative| it.tokens.start < site.end && site.start < it.tokens.end;
        let statements =
            assignment.sequential(|it| if is_meant(it) { write(it) } else { it.unchanged() });
        self.rewrite(process, &assignment, declarations, &statements);
        Some(())
    }

    fn stick_bit(&mut self, bit: u32, stuck: bool, bounds: Option<&Bounds>) -> Option<()> {
        let copies: Vec<_> =
            self.catalog.copies(self.span).map(|(_, target, value)| (target, value)).collect();
        let &(target, value) = copies.iter().find(|copy| bit < copy.0.width)?;
        let is_uniform = copies.iter().all(|copy| copy.0.of_type == target.of_type);
        let scalar = target.of_type.scalar_at(bit);
        let (place, width) = ((bit - scalar.offset) as usize, scalar.kind.width() as usize);
        let constant = value.constant_bits().filter(|&bits| {
            is_uniform && copies.iter().all(|it| it.1.constant_bits() == Some(bits))
        });
        let mut known = constant.map(|bits| {
            bits[scalar.offset as usize..][..width].iter().map(|&it| it == Bit::One).collect()
        });
        if width == 1 && (is_uniform || scalar.kind.bounds().is_none()) {
            known = Some(vec![stuck]);
        }
        let Some(mut code): Option<Vec<bool>> = known else {
            return self.stick_number(target, &value.kind, bit, stuck, bounds);
        };
        code[place] = stuck;
        if let Some(&Bounds { low, high, .. }) = bounds {
            code = bits_of(number(&code, low < 0).clamp(low, high), width as u32);
        }
        let literal = literal(scalar.kind, &code)?;
        let counter = self.tokens.fresh_name("position");
        let is_narrow = copies.iter().any(|copy| copy.0.width <= bit);
        self.rewrite_value("", |it| match &target.of_type {
            _ if scalar.path.is_empty() => it.assigning("", &literal),
            Type::Array(array)
                if !is_uniform
                    || !target.subscripts.is_empty()
                        && it.target.to_lowercase().contains("to ") =>
            {
                let index = format!(
                    "{}'right {} {bit}",
                    it.target,
                    if array.ascending { '-' } else { '+' }
                );
                if !is_narrow {
                    return format!(
                        "{} {}",
                        it.unchanged(),
                        it.assigning(&format!("({index})"), &literal)
                    );
                }
                // A copy that lacks the bit must not name it, even in a branch that never runs.
                let forcing = format!(
                    "if {counter} = {index} then {} end if;",
                    it.assigning(&format!("({counter})"), &literal)
                );
                format!(
                    "{} for {counter} in {}'range loop {forcing} end loop;",
                    it.unchanged(),
                    it.target
                )
            }
            _ => format!("{} {}", it.unchanged(), it.assigning(&scalar.path, &literal)),
        })
    }

    /// A bit of an integer or enumeration that is computed at run time.
    fn stick_number(
        &mut self,
        target: &Target,
        value: &ExprKind,
        bit: u32,
        stuck: bool,
        bounds: Option<&Bounds>,
    ) -> Option<()> {
        let (scalar, name) = (target.of_type.scalar_at(bit), self.tokens.fresh_name("stuck_bit"));
        let function =
            values::sticking_function(&name, scalar.kind, bit - scalar.offset, stuck, bounds)?;
        let (path, is_signal) =
            (&scalar.path, self.catalog.design.object(target.object).kind == ObjectKind::Signal);
        // A signal cannot be read back, so its field must be taken from the value, which must then
        // be a name.
        if is_signal
            && !path.is_empty()
            && !matches!(value, ExprKind::Read { .. } | ExprKind::Index { .. })
        {
            return None;
        }
        self.rewrite_value(&function, |it| match if is_signal { it.value } else { it.target } {
            _ if path.is_empty() => it.assigning("", &format!("{name}({})", it.value)),
            whole => format!(
                "{} {}",
                it.unchanged(),
                it.assigning(path, &format!("{name}({whole}{path})"))
            ),
        })
    }

    fn replace_operator(&mut self, token: usize, other: Binary) -> Option<()> {
        let operation = self.catalog.operations(self.span).next()?;
        let whole = self.tokens.within(operation.span);
        let sides = self.tokens.operands(whole.clone(), token);
        let [left, right] = sides.clone().map(|side| self.tokens.primary(side));
        let chains =
            |at: usize| ["and", "or", "xor", "xnor"].iter().any(|word| self.tokens.is(at, word));
        let is_chained = chains(sides[1].end)
            || self.tokens.find(sides[0].start, &[self.tokens.word(token)]) < token;
        let may_hide_chain =
            (whole.start..=whole.end).any(|at| !self.tokens.hidden_before(at).is_empty());
        if self.tokens.is(token, "*") {
            // The products cancel, and give the sum the length that the product had.
            let product = format!("{left} * {right}");
            self.replace(whole, format!("({product} - {product} + {left} + {right})"));
        } else if other.is_bitwise() && (is_chained || may_hide_chain) {
            self.replace(whole, format!("({left} {} {right})", other.symbol()));
        } else {
            let matching = if self.tokens.word(token).starts_with('?') { "?" } else { "" };
            self.replace(token..token + 1, format!("{matching}{}", other.symbol()));
        }
        Some(())
    }
}
