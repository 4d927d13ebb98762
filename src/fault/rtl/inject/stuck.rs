//! A stuck signal, variable or input in the source.

use super::assignment::Alternative;
use super::{Editor, literal};
use crate::fault::rtl::{Catalog, dataflow};
use crate::rtl::{Object, ObjectId, ObjectKind, Process, ProcessKind};
use crate::source::Span;
use crate::vhdl::text::decorated;
use std::ops::Range;

fn find(catalog: &Catalog, declaration: Span, bit: u32) -> Option<(ObjectId, Option<&Process>)> {
    let object = ObjectId(
        catalog.design.objects.iter().position(|object| object.span == declaration)? as u32,
    );
    Some((
        object,
        catalog.dataflow.driver(object, bit).map(|process| &catalog.design.processes[process]),
    ))
}

/// The process that writes the bit or, for an input, the top architecture.
pub fn home(catalog: &Catalog, declaration: Span, bit: u32) -> Span {
    let process = find(catalog, declaration, bit).and_then(|found| found.1);
    process.map_or(catalog.design.instances[0].architecture_span, |process| process.span)
}

/// What follows the object's name in an assignment of the stuck value.
fn forcing(object: &Object, offset: u32, value: &[bool]) -> Option<String> {
    let symbol = if object.kind == ObjectKind::Signal { "<=" } else { ":=" };
    let scalar = object.of_type.scalar_at(offset);
    Some(match scalar.kind.width() as usize == value.len() {
        true => format!("{} {symbol} {};", scalar.path, literal(scalar.kind, value)?),
        false => format!(" {symbol} {};", literal(&object.of_type, value)?),
    })
}

impl Editor<'_> {
    pub fn stick_object(&mut self, offset: u32, value: &[bool]) -> Option<()> {
        let (id, process) = find(self.catalog, self.span, offset)?;
        let (object, tokens) = (self.catalog.design.object(id), self.tokens);
        let (name, forcing) = (self.span.text(self.files), forcing(object, offset, value)?);
        let Some(process) = process else { return self.stick_input(id, &forcing) };
        let mut targets =
            dataflow::assignments(process).filter(|it| it.1.object == id).map(|it| it.1.span);
        let text = tokens.within(process.span);
        if process.kind == ProcessKind::Concurrent {
            let target = tokens.within(targets.next()?);
            let assignment = super::Assignment::with_target(tokens, target)?;
            let statements = format!(
                "{} {name}{forcing}",
                assignment.sequential(|it: &Alternative| it.unchanged())
            );
            self.rewrite(process, &assignment, "", &statements);
        } else if object.kind == ObjectKind::Signal {
            let end = tokens.last(text.end, "end")?;
            let last_wait =
                tokens.last(end, "wait").filter(|&wait| tokens.find(wait, &[";"]) + 1 == end);
            let at = last_wait.unwrap_or(end);
            self.replace(at..at, format!("{name}{forcing} "));
        } else {
            let begin = tokens.last(text.end, "begin")?;
            let mut ends =
                vec![if tokens.is(begin + 1, "wait") { tokens.find(begin, &[";"]) } else { begin }];
            ends.extend(targets.map(|target| tokens.find(tokens.within(target).start, &[";"])));
            ends.sort_unstable();
            ends.dedup();
            ends.into_iter().for_each(|at| {
                self.replace(at..at + 1, format!("{} {name}{forcing}", tokens.word(at)))
            });
        }
        Some(())
    }

    /// The architecture reads a stuck copy in place of the port. The copy is a delta cycle late, so
    /// where that could turn a race, the other inputs are copied too.
    fn stick_input(&mut self, id: ObjectId, forcing: &str) -> Option<()> {
        let (design, tokens) = (&self.catalog.design, self.tokens);
        let architecture = tokens.within(design.instances[0].architecture_span);
        let header = tokens.find(tokens.find(architecture.start, &["architecture"]), &["is"]);
        let end = tokens.last(architecture.end, "end")?;
        design.ports.iter().find(|port| port.object == id)?;
        let (mut declarations, mut statements) = ("is".to_owned(), String::new());
        for port in &design.ports {
            let object = design.object(port.object);
            if port.object != id && !self.racing.contains(&&*object.name) {
                continue;
            }
            let name = object.span.text(self.files);
            let copy = tokens.fresh_name(&decorated("", name, "_inside"));
            declarations += &format!(" signal {copy} : {};", port.subtype);
            statements += &match port.object == id {
                true => format!(
                    "process ({name}) begin {copy} <= {name}; {copy}{forcing} end process; "
                ),
                false => format!("{copy} <= {name}; "),
            };
            self.read_copy(header + 1..end, name, &copy, self.racing.is_empty().then_some(forcing));
        }
        self.replace(header..header + 1, declarations);
        self.replace(end..end, statements);
        Some(())
    }

    /// With `forcing`, what plainly names another part of the port still reads the port.
    fn read_copy(&mut self, text: Range<usize>, name: &str, copy: &str, forcing: Option<&str>) {
        let tokens = self.tokens;
        let mut at = text.start;
        while at < text.end {
            let is_declaration = !tokens.is(at - 1, ":") && !tokens.is(at - 1, "end");
            if is_declaration && (tokens.is(at, "component") || tokens.is(at, "record")) {
                at = tokens.find(at, &["end"]) + 1;
            } else if tokens.is(at, name)
                && !tokens.is(at - 1, ".")
                && !tokens.is(at - 1, "'")
                && !self.is_formal(at)
                && forcing.is_none_or(|forcing| self.may_touch(at + 1, forcing))
            {
                let is_listed = self.is_in_sensitivity_list(at)
                    && forcing.is_some_and(|it| it.starts_with(['(', '.']));
                let whole = at..tokens.find(at, &[",", "until", "for", ";"]);
                let own =
                    if is_listed { format!("{}, ", tokens.spelling(whole)) } else { String::new() };
                self.replace(at..at + 1, own + copy);
            }
            at += 1;
        }
    }

    /// Whether the selection that starts at `at`, if any, may include the part that `forcing`
    /// assigns.
    fn may_touch(&self, at: usize, forcing: &str) -> bool {
        let (tokens, part) =
            (self.tokens, forcing[1..].split([')', '(', '.', ' ']).next().unwrap_or(""));
        if forcing.starts_with('.') && tokens.is(at, ".") {
            return tokens.is(at + 1, part);
        }
        let number = |text: &str| text.parse::<i64>().ok();
        let is_slice = tokens.is(at + 2, "to") || tokens.is(at + 2, "downto");
        let last = if is_slice { at + 3 } else { at + 1 };
        match [part, tokens.word(at + 1), tokens.word(last)].map(number) {
            [Some(index), Some(left), Some(right)]
                if tokens.is(at, "(") && tokens.is(last + 1, ")") =>
            {
                (left.min(right)..=left.max(right)).contains(&index)
            }
            _ => true,
        }
    }

    fn is_in_sensitivity_list(&self, at: usize) -> bool {
        let tokens = self.tokens;
        let starts_item = ["(", ",", "on"].iter().any(|word| tokens.is(at - 1, word));
        let ends = |token: &usize| {
            ["process", "on", "until", ";"].iter().any(|word| tokens.is(*token, word))
        };
        let opening = (0..at).rev().find(ends).filter(|_| starts_item);
        opening.is_some_and(|opening| {
            tokens.is(opening, "on")
                || tokens.is(opening, "process")
                    && tokens.is(opening + 1, "(")
                    && at < tokens.find(opening + 2, &[])
        })
    }

    fn is_formal(&self, at: usize) -> bool {
        let tokens = self.tokens;
        let after = if tokens.is(at + 1, "(") { tokens.find(at + 2, &[]) + 1 } else { at + 1 };
        tokens.is(after, "=>")
    }
}
