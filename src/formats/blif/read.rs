//! BLIF text to models, and the top model flattened.

use super::cover;
use crate::formats::hierarchy::{Hierarchy, Outline};
use crate::formats::library::Instance;
use crate::formats::nets::{Circuit, Net, NetPort, Nets};
use crate::formats::term::Placer;
use crate::formats::text::{Text, quoted};
use crate::netlist::{Gate, Logic};
use crate::source::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// Commands about timing, area and naming.
const IGNORED: [&str; 12] = [
    ".cname",
    ".attr",
    ".param",
    ".area",
    ".delay",
    ".wire",
    ".input_",
    ".output_",
    ".default_",
    ".max_",
    ".cycle",
    ".clock_",
];

struct Command<'a> {
    keyword: String,
    words: Vec<&'a str>,
    /// The rows of a cover.
    rows: Vec<(Cow<'a, str>, Span)>,
    span: Span,
}

struct Subcircuit<'a> {
    name: &'a str,
    text: Text<'a>,
    span: Span,
    commands: Vec<Command<'a>>,
}

impl<'a> Subcircuit<'a> {
    fn words_of(&self, keywords: &'static [&str]) -> impl Iterator<Item = &'a str> {
        self.commands
            .iter()
            .filter(|command| keywords.contains(&&*command.keyword))
            .flat_map(|c| &c.words)
            .copied()
    }

    fn outline(&self) -> Outline<'a> {
        let instances =
            self.commands.iter().filter(|command| matches!(&*command.keyword, ".subckt" | ".gate"));
        let children = instances.filter_map(|command| command.words.first().copied()).collect();
        Outline {
            name: self.name,
            span: self.span,
            has_ports: true,
            size: 1 + self.commands.len(),
            children,
        }
    }
}

/// The first model is the top, unless `top` names another. One that has no name is called
/// `file_name`.
pub fn read<'a>(
    texts: &[Text<'a>],
    file_name: &'a str,
    top: Option<&str>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Circuit> {
    let (mut nets, mut name) = (Nets::default(), file_name);
    let flatten = |nets: &mut Nets<'a>, name: &mut &'a str| {
        let mut models = Vec::new();
        texts.iter().try_for_each(|&text| parse(text, file_name, &mut models))?;
        let Some(first) = models.first() else { return Ok(()) };
        let outlines: Vec<Outline> = models.iter().map(Subcircuit::outline).collect();
        let hierarchy =
            Hierarchy::new(&outlines, top.or((texts.len() == 1).then_some(first.name)))?;
        let model = &models[hierarchy.top];
        *name =
            model.name.strip_suffix(".blif").filter(|name| !name.is_empty()).unwrap_or(model.name);
        let mut scope = Scope {
            models: &models,
            hierarchy: &hierarchy,
            model,
            path: String::new(),
            bound: Default::default(),
        };
        scope.declare_ports(nets);
        scope.flatten(nets);
        Ok(())
    };
    if let Err(error) = flatten(&mut nets, &mut name) {
        nets.report(error);
    }
    nets.finish(name, diagnostics)
}

fn malformed(what: &str, span: Span, help: &str) -> Diagnostic {
    Diagnostic::error("syntax", format!("{what} is malformed")).at(span).help(help)
}

fn parse<'a>(
    text: Text<'a>,
    file_name: &'a str,
    models: &mut Vec<Subcircuit<'a>>,
) -> Result<(), Diagnostic> {
    let (mut is_open, mut is_dont_care) = (false, false);
    let mut lines = text.lines(b'#').map(str::trim).peekable();
    while let Some(first) = lines.next() {
        let (mut pieces, mut line) = (Vec::new(), first);
        while let Some(start) = line.strip_suffix('\\') {
            pieces.push(start);
            // A backslash may be left at the end of a list, before a blank line.
            let is_parted = |next: &str| {
                let gap = text.span(line).end as usize..text.span(next).start as usize;
                next.starts_with('.') && text.whole[gap].matches('\n').count() > 1
            };
            line = lines.next_if(|next| !is_parted(next)).unwrap_or("");
        }
        let mut words = pieces.iter().chain([&line]).flat_map(|piece| piece.split_whitespace());
        let span = text.span(first);
        let Some(opening) = words.next() else { continue };
        if !opening.starts_with('.') {
            let last =
                models.last_mut().filter(|_| is_open).and_then(|model| model.commands.last_mut());
            match last.filter(|command| command.keyword == ".names") {
                _ if is_dont_care => {}
                Some(cover) if pieces.is_empty() => cover.rows.push((first.into(), span)),
                Some(cover) => {
                    cover.rows.push(([opening].into_iter().chain(words).collect(), span))
                }
                None => {
                    return Err(malformed(
                        &quoted(first),
                        span,
                        "a line outside a cover starts with a command",
                    ));
                }
            }
            continue;
        }
        let words: Vec<&str> = words.collect();
        let keyword = opening.to_ascii_lowercase();
        if keyword == ".model" || !is_open && keyword != ".end" {
            let name = words.first().filter(|_| keyword == ".model").unwrap_or(&file_name);
            models.push(Subcircuit { name, text, span, commands: Vec::new() });
            (is_open, is_dont_care) = (true, false);
        }
        match (&*keyword, models.last_mut()) {
            (".end", _) => is_open = false,
            (".exdc", _) => is_dont_care = true,
            (".model", _) | (_, None) => {}
            _ if is_dont_care || IGNORED.iter().any(|start| keyword.starts_with(start)) => {}
            (_, Some(model)) => {
                model.commands.push(Command { keyword, words, rows: Vec::new(), span })
            }
        }
    }
    Ok(())
}

/// One instance of a model.
struct Scope<'s, 'a> {
    models: &'s [Subcircuit<'a>],
    hierarchy: &'s Hierarchy<'a>,
    model: &'s Subcircuit<'a>,
    path: String,
    /// The nets of an instance: its parent's at its ports, and its own.
    bound: FxHashMap<&'a str, Net>,
}

impl<'a> Scope<'_, 'a> {
    fn net(&mut self, nets: &mut Nets<'a>, name: &'a str) -> Net {
        let span = self.model.text.span(name);
        *self.bound.entry(name).or_insert_with(|| match &*self.path {
            "" => nets.fresh(name, span),
            path => nets.fresh(format!("{path}{name}"), span),
        })
    }

    fn declare_ports(&mut self, nets: &mut Nets<'a>) {
        let model = self.model;
        let inputs: FxHashSet<&str> = model.words_of(&[".inputs"]).collect();
        let controls: FxHashSet<&str> = model.words_of(&[".latch"]).collect();
        let clocks = model
            .words_of(&[".clock"])
            .filter(|name| !inputs.contains(name) && controls.contains(name));
        for name in model.words_of(&[".inputs"]).chain(clocks) {
            let net = self.net(nets, name);
            nets.drive(net, Gate::Input, &[], model.text.span(name));
            nets.inputs.push(NetPort::scalar(name, net));
        }
        let mut seen = FxHashSet::default();
        for name in model.words_of(&[".outputs"]).filter(|name| seen.insert(*name)) {
            let net = self.net(nets, name);
            nets.outputs.push(NetPort::scalar(name, net));
        }
    }

    fn flatten(&mut self, nets: &mut Nets<'a>) {
        for (index, command) in self.model.commands.iter().enumerate() {
            let result = match &*command.keyword {
                _ if nets.is_hopeless() => return,
                ".inputs" | ".outputs" | ".clock" => Ok(()),
                ".names" => self.cover(nets, command),
                ".latch" => self.latch(nets, command),
                ".subckt" | ".gate" => self.instance(nets, command, index),
                keyword => Err(Diagnostic::error(
                    "unsupported",
                    format!("{} is not supported", quoted(keyword)),
                )
                .at(command.span)
                .help("write the netlist with .names, .latch and .subckt")),
            };
            result.unwrap_or_else(|error| nets.report(error));
        }
    }

    fn cover(&mut self, nets: &mut Nets<'a>, command: &Command<'a>) -> Result<(), Diagnostic> {
        let mut inputs: Vec<Net> = command.words.iter().map(|name| self.net(nets, name)).collect();
        let owner = inputs
            .pop()
            .ok_or_else(|| malformed("this cover", command.span, "name its inputs and output"))?;
        if command.words == ["$undef"] {
            nets.drive(owner, Gate::Unknown, &[], command.span);
            return Ok(());
        }
        let is_off_set = command.rows.first().is_some_and(|(row, _)| row.ends_with('0'));
        let value = if is_off_set { '0' } else { '1' };
        let cubes = command.rows.iter().map(|(row, span)| {
            let fits = |cube: &&str| {
                cube.len() == inputs.len() && cube.bytes().all(|byte| b"01-".contains(&byte))
            };
            row.strip_suffix(value).map(str::trim_end).filter(fits).ok_or_else(|| {
                let help = format!(
                    "write 0, 1 or - for each of the {} inputs, and then {value}",
                    inputs.len()
                );
                malformed(&format!("the row {}", quoted(row)), *span, &help)
            })
        });
        let cubes: Vec<&str> = cubes.collect::<Result<_, _>>()?;
        let mut placer = Placer { nets, owner, origin: command.span };
        let term = cover::sum(&mut placer, &inputs, &cubes).inverted_if(is_off_set);
        placer.drive(owner, term);
        Ok(())
    }

    fn latch(
        &mut self,
        nets: &mut Nets<'a>,
        Command { words, span, .. }: &Command<'a>,
    ) -> Result<(), Diagnostic> {
        let misfit = || {
            malformed("this latch", *span, "write .latch INPUT OUTPUT [re CLOCK] [0, 1, 2 or 3]")
        };
        let (clock, initial) = match words.get(2..).ok_or_else(misfit)? {
            initial @ ([] | [_]) => (None, initial),
            [kind, clock, initial @ ..] if kind.eq_ignore_ascii_case("re") => {
                (Some(*clock), initial)
            }
            _ => {
                let error = Diagnostic::error(
                    "unsupported-clock",
                    "this latch is not clocked by a rising edge",
                );
                return Err(error
                    .at(*span)
                    .help("use the type `re`, or describe the design in VHDL"));
            }
        };
        let initial = match initial {
            ["0"] => Logic::Zero,
            ["1"] => Logic::One,
            [] | ["2" | "3"] => Logic::X,
            _ => return Err(misfit()),
        };
        let clock =
            clock.filter(|name| !name.eq_ignore_ascii_case("NIL")).map(|name| self.net(nets, name));
        let (data, state) = (self.net(nets, words[0]), self.net(nets, words[1]));
        nets.flop(state, data, clock, initial, *span);
        Ok(())
    }

    fn instance(
        &mut self,
        nets: &mut Nets<'a>,
        command: &Command<'a>,
        index: usize,
    ) -> Result<(), Diagnostic> {
        let misfit =
            || malformed("this instance", command.span, "write .subckt MODEL PORT=NET ...");
        let (&kind, connections) = command.words.split_first().ok_or_else(misfit)?;
        let connect = |word: &&'a str| {
            let (port, net) =
                word.split_once('=').filter(|(_, net)| !net.is_empty()).ok_or_else(misfit)?;
            Ok((port, self.net(nets, net)))
        };
        let pins: Vec<(&str, Net)> =
            connections.iter().map(connect).collect::<Result<_, Diagnostic>>()?;
        let Some(model) = self.hierarchy.by_name.get(kind).map(|&index| &self.models[index]) else {
            return Instance { kind, pins, origin: command.span }.place(nets);
        };
        let ports: FxHashSet<&str> = model.words_of(&[".inputs", ".outputs", ".clock"]).collect();
        if let Some((port, _)) = pins.iter().find(|(port, _)| !ports.contains(port)) {
            let error = Diagnostic::error(
                "unknown-port",
                format!("{} has no port {}", quoted(kind), quoted(port)),
            );
            return Err(error.at(command.span).help("correct the name left of ="));
        }
        let path = format!("{}{}_{index}.", self.path, kind.chars().take(24).collect::<String>());
        Scope { model, path, bound: pins.into_iter().collect(), ..*self }.flatten(nets);
        Ok(())
    }
}
