//! A `cell` group to gates.

use super::expression::Expression;
use super::state_table;
use super::syntax::{Group, names};
use crate::formats::nets::{Model, ModelPort, Net, Nets, PinKind};
use crate::formats::term::{Override, Placer, Term};
use crate::formats::text::{Text, quoted};
use crate::netlist::{Gate, Logic};
use crate::source::Diagnostic;
use rustc_hash::FxHashMap;

const MOST_BITS: usize = 4096;

/// One bit of a pin, a bus or a bundle.
struct Pin<'g, 'a> {
    name: String,
    net: Net,
    /// Its own group, if it has one, and then that of its bus.
    groups: Vec<&'g Group<'a>>,
    /// Its place in the bus.
    bit: usize,
}

struct Cell<'a> {
    text: Text<'a>,
    name: &'a str,
    nets: Nets<'a>,
    /// Pins, buses and state variables. A bus has its bits in the order of the library.
    signals: FxHashMap<String, Vec<Net>>,
    ports: Vec<ModelPort>,
}

impl<'a> Pin<'_, 'a> {
    fn get(&self, attribute: &str) -> Option<&'a str> {
        self.groups.iter().find_map(|group| group.get(attribute))
    }

    fn function(&self) -> Option<&'a str> {
        self.get("function").or(self.get("state_function")).filter(|it| !it.trim().is_empty())
    }

    /// Nothing for an internal pin.
    fn kind(&self) -> Option<PinKind> {
        match self.get("direction") {
            Some("internal") => None,
            Some("output") => Some(PinKind::Output),
            Some("input") => Some(PinKind::Input),
            _ if self.function().is_some() => Some(PinKind::Output),
            _ => Some(PinKind::Input),
        }
    }
}

pub fn model<'a>(
    text: Text<'a>,
    group: &Group<'a>,
    types: &[Group<'a>],
) -> Result<Model<'a>, Diagnostic> {
    let (nets, signals, ports) = Default::default();
    let mut cell = Cell { text, name: group.names[0], nets, signals, ports };
    let mut pins = Vec::new();
    for inner in &group.groups {
        pins.extend(cell.declare(inner, group.inner("type").chain(types))?);
    }
    for inner in &group.groups {
        match inner.kind {
            "ff" | "ff_bank" | "latch" | "latch_bank" => cell.register(inner)?,
            "statetable" => cell.state_table(inner, &pins)?,
            _ => {}
        }
    }
    pins.iter().try_for_each(|pin| cell.output(pin))?;
    Model::new(cell.name, cell.ports, cell.nets, text.span(cell.name))
}

impl<'a> Cell<'a> {
    fn refusal(&self, what: &str, at: &'a str) -> Diagnostic {
        Diagnostic::error("bad-cell", format!("the cell {} {what}", quoted(self.name)))
            .at(self.text.span(at))
            .help("correct the library, or map the design without this cell")
    }

    fn placer(&mut self, owner: Net) -> Placer<'_, 'a> {
        Placer { nets: &mut self.nets, owner, origin: self.text.span(self.name) }
    }

    fn signal(&mut self, name: &str, at: &'a str) -> Net {
        let (nets, span) = (&mut self.nets, self.text.span(at));
        let new = || vec![nets.fresh(name.to_owned(), span)];
        self.signals.entry(name.to_owned()).or_insert_with(new)[0]
    }

    fn declare<'g>(
        &mut self,
        group: &'g Group<'a>,
        mut types: impl Iterator<Item = &'g Group<'a>>,
    ) -> Result<Vec<Pin<'g, 'a>>, Diagnostic> {
        let Some(&name) = group.names.first() else { return Ok(Vec::new()) };
        let members: Vec<String> = match group.kind {
            "pin" => group.names.iter().map(|&name| name.to_owned()).collect(),
            "bundle" => {
                names(group.get("members").unwrap_or("")).into_iter().map(Into::into).collect()
            }
            "bus" => {
                let of_type = types.find(|it| it.names.first().copied() == group.get("bus_type"));
                let indices = of_type.and_then(indices);
                let indices =
                    indices.ok_or_else(|| self.refusal("has a bus of no known type", name))?;
                indices.into_iter().map(|index| format!("{name}[{index}]")).collect()
            }
            "pg_pin" => {
                let is_low = |kind: &str| kind.contains("ground") || kind.contains("pwell");
                let level = Logic::from(!group.get("pg_type").is_some_and(is_low));
                let net = self.signal(name, name);
                self.nets.fall_back(net, Term::constant(level), self.text.span(name));
                let bits = vec![(name.to_owned(), net)];
                self.ports.push(ModelPort { name: name.into(), kind: PinKind::Supply, bits });
                return Ok(Vec::new());
            }
            "ff" | "ff_bank" | "latch" | "latch_bank" => {
                let width = group.names.get(2).map_or(Some(1), |width| width.parse().ok());
                let width = width.filter(|width| (1..=MOST_BITS).contains(width));
                let width =
                    width.ok_or_else(|| self.refusal("has a bank of no known width", name))?;
                for &name in group.names.iter().take(2) {
                    let bits = (0..width).map(|_| self.nets.fresh(name, self.text.span(name)));
                    self.signals.insert(name.to_owned(), bits.collect());
                }
                return Ok(Vec::new());
            }
            _ => return Ok(Vec::new()),
        };
        let mut pins = Vec::new();
        for (bit, member) in members.into_iter().enumerate() {
            let own =
                group.inner("pin").filter(|pin| pin.names.iter().any(|it| covers(it, &member)));
            let (net, groups) = (self.signal(&member, name), own.chain([group]).collect());
            pins.push(Pin { name: member, net, groups, bit });
        }
        if group.kind != "pin" && !pins.is_empty() {
            self.signals.insert(name.to_owned(), pins.iter().map(|pin| pin.net).collect());
        }
        let is_bus = group.kind == "bus";
        for port in pins.chunks(if is_bus { MOST_BITS } else { 1 }) {
            let bits = port.iter().rev().map(|pin| (pin.name.clone(), pin.net)).collect();
            let name = if is_bus { name.to_owned() } else { port[0].name.clone() };
            self.ports.extend(port[0].kind().map(|kind| ModelPort { name, kind, bits }));
        }
        Ok(pins)
    }

    /// The value of `text` for one bit of a bus or bank.
    fn term(&mut self, text: &'a str, bit: usize, owner: Net) -> Result<Term, Diagnostic> {
        let expression = Expression::parse(text).ok_or_else(|| {
            self.refusal(&format!("has {}, which is no Boolean expression", quoted(text)), text)
        })?;
        let net = |&name: &&'a str| {
            let bits = self.signals.get(name);
            let net = bits.and_then(|bits| bits.get(if bits.len() == 1 { 0 } else { bit }));
            net.copied().ok_or_else(|| self.refusal(&format!("has no pin {}", quoted(name)), name))
        };
        let inputs: Vec<Net> = expression.names.iter().map(net).collect::<Result<_, _>>()?;
        Ok(expression.place(&mut self.placer(owner), &inputs))
    }

    fn net(&mut self, text: &'a str, bit: usize, owner: Net) -> Result<Net, Diagnostic> {
        let term = self.term(text, bit, owner)?;
        Ok(self.placer(owner).net(term))
    }

    fn register(&mut self, group: &Group<'a>) -> Result<(), Diagnostic> {
        if let Some(also) = group.get("clocked_on_also").or(group.get("enable_also")) {
            return Err(self.refusal("has a second clock, which is not supported", also));
        }
        let variable = |at: usize| group.names.get(at).and_then(|&name| self.signals.get(name));
        let [states, complements] = [0, 1].map(|at| variable(at).cloned().unwrap_or_default());
        for (bit, &state) in states.iter().enumerate() {
            let mut net = |name| group.get(name).map(|text| self.net(text, bit, state)).transpose();
            let (clear, preset) = (net("clear")?, net("preset")?);
            let is_flop = group.kind.starts_with("ff");
            let (clock, data) = match is_flop {
                true => (net("clocked_on")?, net("next_state")?),
                false => (net("enable")?, net("data_in")?),
            };
            if clock.is_some() != data.is_some() || is_flop && clock.is_none() {
                return Err(self.refusal("lacks the clock or the data of its storage", group.kind));
            }
            let mut placer = self.placer(state);
            let both =
                clear.zip(preset).map(|(a, b)| placer.net(Term::Gate(Gate::And, vec![a, b])));
            let overrides = overrides(&mut placer, [clear, preset], both, group.get(BOTH[0]));
            let term = |net: Option<Net>| net.map_or(Term::constant(Logic::Zero), Term::Net);
            if is_flop {
                placer.flop(term(data), clock, &overrides, Logic::X);
            } else {
                placer.latch(term(data), term(clock), &overrides, Logic::X);
            }
            let Some(&complement) = complements.get(bit) else { continue };
            let mut inverse = Term::Net(state).inverted();
            if let Some(both) = both.filter(|_| group.get(BOTH[1]) != Some("N")) {
                inverse = placer.choose(both, Term::constant(level(group.get(BOTH[1]))), inverse);
            }
            placer.drive(complement, inverse);
        }
        Ok(())
    }

    fn state_table(&mut self, group: &Group<'a>, pins: &[Pin<'_, 'a>]) -> Result<(), Diagnostic> {
        let list = |at: usize| names(group.names.get(at).unwrap_or(&""));
        let (inputs, nodes) = (list(0), list(1));
        let storage = group.get("table").filter(|_| nodes.len() == 1);
        let storage = storage.and_then(|table| state_table::storage(table, inputs.len()));
        let Some(storage) = storage else {
            // A library may give the same storage as a flip-flop or latch too.
            let is_read =
                |pin: &Pin| pin.get("function").is_none() && pin.get("internal_node").is_some();
            let cause = "has a state table that is not one latch or one flip-flop";
            return if pins.iter().any(is_read) {
                Err(self.refusal(cause, group.kind))
            } else {
                Ok(())
            };
        };
        let mut outputs: Vec<(Net, Vec<&str>)> = Vec::new();
        for pin in pins.iter().filter(|pin| pin.function().is_none()) {
            if pin.get("internal_node") == Some(nodes[0]) {
                outputs.push((pin.net, names(pin.get("input_map").unwrap_or(""))));
            }
        }
        if !self.signals.contains_key(nodes[0]) {
            outputs.push((self.signal(nodes[0], nodes[0]), Vec::new()));
        }
        for (state, map) in outputs {
            let pin = |(at, &own): (usize, &&'a str)| {
                self.net(map.get(at).copied().filter(|&it| it != "-").unwrap_or(own), 0, state)
            };
            let nets: Vec<Net> = inputs.iter().enumerate().map(pin).collect::<Result<_, _>>()?;
            storage.place(&mut self.placer(state), &nets, Logic::X);
        }
        Ok(())
    }

    fn output(&mut self, pin: &Pin<'_, 'a>) -> Result<(), Diagnostic> {
        let Some(function) = pin.function().filter(|_| pin.kind() != Some(PinKind::Input)) else {
            return Ok(());
        };
        let value = self.term(function, pin.bit, pin.net)?;
        let floats = pin.get("three_state").map(|text| self.term(text, pin.bit, pin.net));
        let mut placer = self.placer(pin.net);
        match floats.transpose()? {
            Some(floats) => {
                let (data, enable) = (placer.net(value), placer.net(floats.inverted()));
                placer.nets.drive_when(pin.net, data, enable, placer.origin);
            }
            None => placer.drive(pin.net, value),
        }
        Ok(())
    }
}

/// What the state and its complement are while clear and preset are both active.
const BOTH: [&str; 2] = ["clear_preset_var1", "clear_preset_var2"];

fn level(letter: Option<&str>) -> Logic {
    match letter {
        Some("L") => Logic::Zero,
        Some("H") => Logic::One,
        _ => Logic::X,
    }
}

fn overrides(
    placer: &mut Placer,
    [clear, preset]: [Option<Net>; 2],
    both: Option<Net>,
    if_both: Option<&str>,
) -> Vec<Override> {
    let mut forces = vec![(clear, Logic::Zero), (preset, Logic::One)];
    match (both, if_both) {
        (None, _) | (_, Some("L")) => {}
        (_, Some("H")) => forces.reverse(),
        (Some(both), Some("N")) => {
            for condition in forces.iter_mut().flat_map(|force| &mut force.0) {
                *condition = placer.net(Term::Gate(Gate::Xor, vec![*condition, both]));
            }
        }
        _ => forces.insert(0, (both, Logic::X)),
    }
    let force = |(condition, value): (Option<Net>, Logic)| {
        placer.nets.add_control(condition?, placer.owner);
        Some(Override { condition: condition?, value: Term::constant(value) })
    };
    forces.into_iter().filter_map(force).collect()
}

/// The indices of a bus type, leftmost first.
fn indices(of_type: &Group) -> Option<Vec<usize>> {
    let number = |name| of_type.get(name).and_then(|value| value.parse::<usize>().ok());
    let (from, to) = match (number("bit_from"), number("bit_to")) {
        (None, None) => (0, number("bit_width")?.checked_sub(1)?),
        (from, to) => (from.unwrap_or(0), to.unwrap_or(0)),
    };
    (from.abs_diff(to) < MOST_BITS)
        .then(|| if from < to { (from..=to).collect() } else { (to..=from).rev().collect() })
}

/// Whether a pin group called `name`, such as `D[0:3]`, is about `member`.
fn covers(name: &str, member: &str) -> bool {
    let within = || {
        let (bus, range) = name.strip_suffix(']')?.split_once('[')?;
        let (from, to) = range.split_once(':')?;
        let index = member.strip_prefix(bus)?.strip_prefix('[')?.strip_suffix(']')?;
        let [from, to, index] = [from, to, index].map(|number| number.parse::<usize>().ok());
        Some((from?.min(to?)..=from?.max(to?)).contains(&index?))
    };
    name == member || within() == Some(true)
}
