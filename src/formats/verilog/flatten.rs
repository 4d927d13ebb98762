//! Modules to named nets. A port is its parent's net, so the flip-flop in `dff DFF_0(CK, G5, G10)`
//! is called `G5`.

use super::connect::misconnected;
use super::definitions::{Body, Definition, Definitions};
use super::expression::{Lowering, Scope, Signal};
use super::syntax::{Declaration, Direction, Expr, Instance, Item, Module, Port, Range};
use crate::formats::nets::{Model, ModelPort, Net, NetPort, Nets, PinKind, supply_level};
use crate::formats::term::Term;
use crate::formats::text::quoted;
use crate::netlist::{Gate, Logic};
use crate::source::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// The nets that a parent puts on an instance's ports, rightmost first.
type Bound<'a> = FxHashMap<&'a str, Vec<Net>>;

struct Flattener<'f, 'a> {
    definitions: &'f mut Definitions<'a>,
    nets: &'f mut Nets<'a>,
    /// Whether this is the model of a cell, and not the design.
    in_cell: bool,
    top_outputs: FxHashSet<Net>,
    cell_inputs: FxHashSet<Net>,
    initial: FxHashMap<Net, Logic>,
}

/// A port of the outermost module, with its nets rightmost first.
struct Terminal {
    name: String,
    direction: Direction,
    bits: Vec<Net>,
    signed: bool,
    span: Span,
}

pub fn top<'a>(definitions: &mut Definitions<'a>, nets: &mut Nets<'a>) -> Result<(), Diagnostic> {
    let module = definitions.top();
    let mut flattener = Flattener::new(definitions, nets, false);
    let mut scope = flattener.declare(&module, String::new(), Bound::default())?;
    let mut both_ways = Vec::new();
    for terminal in flattener.terminals(&module, &mut scope)? {
        match terminal.direction {
            Direction::InOut => both_ways.push(terminal),
            _ => flattener.add_port(terminal),
        }
    }
    flattener.items(&module, &mut scope)?;
    flattener.settle_inouts(both_ways)
}

/// A module as the model of a cell.
pub fn model<'a>(
    definitions: &mut Definitions<'a>,
    module: &Module<'a>,
) -> Result<Model<'a>, Diagnostic> {
    let mut nets = Nets::default();
    let mut flattener = Flattener::new(definitions, &mut nets, true);
    let mut scope = flattener.declare(module, String::new(), Bound::default())?;
    let terminals = flattener.terminals(module, &mut scope)?;
    let is_supply =
        |it: &Terminal| it.direction != Direction::Output && supply_level(&it.name).is_some();
    terminals.iter().filter(|it| is_supply(it)).for_each(|supply| flattener.tie(supply));
    let inputs = terminals.iter().filter(|terminal| terminal.direction == Direction::Input);
    flattener.cell_inputs.extend(inputs.flat_map(|input| &input.bits));
    flattener.items(module, &mut scope)?;
    let port = |terminal: Terminal| {
        let kind = match terminal.direction {
            _ if is_supply(&terminal) => PinKind::Supply,
            Direction::Output => PinKind::Output,
            Direction::InOut if terminal.bits.iter().any(|&bit| nets.is_driven(bit)) => {
                PinKind::Output
            }
            _ => PinKind::Input,
        };
        let Terminal { name, bits, .. } = terminal;
        let pin = |&bit: &Net| if bits.len() == 1 { name.clone() } else { nets.name(bit).into() };
        ModelPort { bits: bits.iter().map(pin).zip(bits.iter().copied()).collect(), name, kind }
    };
    let ports = terminals.into_iter().map(port).collect();
    Model::new(module.name, ports, nets, module.sources.span(module.name))
}

impl<'f, 'a> Flattener<'f, 'a> {
    fn new(definitions: &'f mut Definitions<'a>, nets: &'f mut Nets<'a>, in_cell: bool) -> Self {
        let (top_outputs, cell_inputs, initial) = Default::default();
        Self { definitions, nets, in_cell, top_outputs, cell_inputs, initial }
    }

    fn lowering<'l>(&'l mut self, scope: &'l mut Scope<'a>, origin: Span) -> Lowering<'l, 'a> {
        Lowering { scope, nets: self.nets, work: &mut self.definitions.work, origin }
    }

    /// The design's plain ports keep the order of their declarations, which in the ISCAS files is
    /// that of the `.bench` versions.
    fn terminals(
        &mut self,
        module: &Module<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<Vec<Terminal>, Diagnostic> {
        let declared = module.declarations.iter().filter(|port| port.direction.is_some());
        let declared: Vec<Port> = declared.map(|port| Port::plain(port.name)).collect();
        let is_plain = module.ports.iter().all(|port| port.is_plain());
        let mut terminals = Vec::new();
        for port in if is_plain && !self.in_cell { &declared } else { &module.ports } {
            let (direction, _) = module.shape(port)?;
            let Some(first) = port.name.or(port.inner.names().first().copied()) else { continue };
            let span = module.sources.span(first);
            let bits = self.lowering(scope, span).target(&port.inner)?;
            let signed = matches!(port.inner, Expr::Name(name, None) if scope.signals[name].signed);
            let terminal =
                |name: &str, bits| Terminal { name: name.into(), direction, bits, signed, span };
            match port.name {
                Some(name) => terminals.push(terminal(name, bits)),
                None if self.in_cell => terminals.push(terminal(first, bits)),
                None => terminals
                    .extend(bits.iter().rev().map(|&bit| terminal(self.nets.name(bit), vec![bit]))),
            }
        }
        Ok(terminals)
    }

    fn add_port(&mut self, Terminal { name, direction, mut bits, signed, span }: Terminal) {
        bits.reverse();
        if direction == Direction::Input {
            bits.iter().for_each(|&bit| self.nets.drive(bit, Gate::Input, &[], span));
            self.nets.inputs.push(NetPort { name, bits, signed });
        } else if !bits.is_empty() {
            self.top_outputs.extend(&bits);
            self.nets.outputs.push(NetPort { name, bits, signed });
        }
    }

    fn tie(&mut self, supply: &Terminal) {
        let level = supply_level(&supply.name).map_or(Logic::X, Logic::from);
        for &bit in &supply.bits {
            self.nets.fall_back(bit, Term::constant(level), supply.span);
        }
    }

    /// An `inout` port is a supply, or else goes the one way that the netlist uses it.
    fn settle_inouts(&mut self, terminals: Vec<Terminal>) -> Result<(), Diagnostic> {
        let all: Vec<Net> = terminals.iter().flat_map(|it| &it.bits).copied().collect();
        let read = if all.is_empty() { FxHashSet::default() } else { self.nets.read_among(&all) };
        for terminal in terminals {
            let Terminal { name, bits, span, .. } = &terminal;
            let is_rail = |bit| supply_level(name).is_some() && self.nets.constant(bit).is_some();
            let driven = bits.iter().filter(|&&it| self.nets.is_driven(it) && !is_rail(it)).count();
            let is_read_back = |bit: &Net| self.nets.may_float(*bit) && read.contains(bit);
            if driven > 0 && (driven < bits.len() || bits.iter().any(is_read_back)) {
                let message = format!("the port {} carries data both ways", quoted(name));
                return Err(Diagnostic::error("unsupported", message).at(*span).help(
                    "test the design inside its pads, or describe it in VHDL, which allows this",
                ));
            } else if driven > 0 {
                self.add_port(Terminal { direction: Direction::Output, ..terminal });
            } else if let Some(level) = supply_level(name) {
                self.nets.scaffolding.supplies.push((name.clone(), level));
                self.tie(&terminal);
            } else if bits.iter().any(|bit| read.contains(bit)) {
                self.add_port(Terminal { direction: Direction::Input, ..terminal });
            }
        }
        Ok(())
    }

    fn declare(
        &mut self,
        module: &Module<'a>,
        path: String,
        mut bound: Bound<'a>,
    ) -> Result<Scope<'a>, Diagnostic> {
        module.error.clone().map_or(Ok(()), Err)?;
        module.ports.iter().try_for_each(|port| module.shape(port).map(drop))?;
        let mut scope = Scope { sources: module.sources, path, signals: FxHashMap::default() };
        for &Declaration { name, range, signed, direction } in &module.declarations {
            if direction.is_some() && !std::ptr::eq(module.directed[name].name, name) {
                return Err(module.misdeclared(name, "is declared as a port twice"));
            }
            match scope.signals.get_mut(name) {
                Some(signal) if signal.range == range => signal.signed |= signed,
                Some(_) => {
                    return Err(module.misdeclared(name, "is declared with two different ranges"));
                }
                None => {
                    // A model's nets are not the design's, so only the work limits them.
                    let work = if self.in_cell { 8 * range.map_or(1, Range::width) } else { 0 };
                    self.lowering(&mut scope, module.sources.span(name)).spend(work)?;
                    let bits = bound
                        .remove(name)
                        .unwrap_or_else(|| scope.new_nets(self.nets, name, range));
                    scope.signals.insert(name, Signal { bits, range, signed });
                }
            }
        }
        Ok(scope)
    }

    fn items(&mut self, module: &Module<'a>, scope: &mut Scope<'a>) -> Result<(), Diagnostic> {
        for (item, origin) in &module.items {
            if let Item::Initial(body) = item {
                let (work, origin) = (&mut self.definitions.work, *origin);
                Lowering { scope, nets: self.nets, work, origin }
                    .initial(body, &mut self.initial)?;
            }
        }
        // A register that nothing assigns is a constant, or the notifier of a timing check.
        for &name in &module.idle_registers {
            let is_notifier = self.in_cell || name.to_ascii_lowercase().contains("notif");
            for bit in &scope.signals[name].bits {
                if let Some(value) =
                    self.initial.get(bit).copied().or(is_notifier.then_some(Logic::X))
                {
                    self.nets.fall_back(*bit, Term::constant(value), module.sources.span(name));
                }
            }
        }
        // The models of sky130 often come without the timing checks that drive these wires.
        for wire in module.declarations.iter().filter(|_| self.in_cell) {
            if let Some(pin) =
                wire.name.strip_suffix("_delayed").and_then(|it| scope.signals.get(it))
            {
                for (&delayed, &net) in scope.signals[wire.name].bits.iter().zip(&pin.bits) {
                    self.nets.fall_back(delayed, Term::Net(net), module.sources.span(wire.name));
                }
            }
        }
        // Primitives come last, when it is known which of their inputs are tied.
        let mut udps = Vec::new();
        for (item, origin) in &module.items {
            if self.nets.is_hopeless() {
                return Ok(());
            }
            let work = &mut self.definitions.work;
            let mut lowering = Lowering { scope, nets: self.nets, work, origin: *origin };
            match item {
                Item::Initial(_) => {}
                Item::Always(edges, body) => lowering.always(edges, body, &self.initial)?,
                Item::Latch(body) => lowering.latch(body, &self.initial)?,
                Item::Primitive(kind, array, pins) => lowering.primitive(*kind, *array, pins)?,
                Item::Assign(target, value) => lowering.assign(target, value, &self.top_outputs)?,
                Item::Fallback(target, value) => _ = lowering.fallback(target, value),
                Item::Instance(instance) => match self.definitions.udp_ports(instance.kind)? {
                    Some(ports) => udps.push((instance, ports, *origin)),
                    None => match self.definitions.find(instance, self.in_cell, *origin)? {
                        Some(definition) => self.instance(instance, &definition, scope, *origin)?,
                        None => (self.lowering(scope, *origin).undefined(instance))
                            .map_err(|it| self.definitions.with_suggestion(it, instance.kind))?,
                    },
                },
            }
        }
        udps.into_iter().try_for_each(|(udp, ports, origin)| self.udp(udp, ports, scope, origin))
    }

    fn instance(
        &mut self,
        instance: &Instance<'a>,
        definition: &Definition<'a>,
        scope: &mut Scope<'a>,
        origin: Span,
    ) -> Result<(), Diagnostic> {
        let all = self.lowering(scope, origin).connect(instance, &definition.interface)?;
        let indices: Vec<Option<i32>> =
            instance.array.map_or(vec![None], |array| array.indices().map(Some).collect());
        for (member, index) in indices.into_iter().enumerate() {
            self.lowering(scope, origin).spend(usize::from(index.is_some()) * (1 + all.len()))?;
            let bound = definition.interface.share(&all, member);
            let mut name = format!("{}{}", scope.path, instance.label);
            name.extend(index.map(|index| format!("[{index}]")));
            match &definition.body {
                Body::Cell(model) => {
                    // An instance without a name goes by its first output.
                    let outputs =
                        model.ports.iter().zip(&bound).filter(|it| it.0.kind == PinKind::Output);
                    let first = outputs.flat_map(|(_, nets)| nets).next();
                    if let Some(&net) =
                        first.filter(|_| std::ptr::eq(instance.label, instance.kind))
                    {
                        name = self.nets.name(net).to_owned();
                    }
                    self.nets.place(model, &name, &bound, origin)?
                }
                Body::Module(child) => self.child(child, name + ".", bound, origin)?,
            }
        }
        Ok(())
    }

    fn child(
        &mut self,
        module: &Module<'a>,
        path: String,
        outer: Vec<Vec<Net>>,
        origin: Span,
    ) -> Result<(), Diagnostic> {
        let (mut bound, mut others) = (Bound::default(), Vec::new());
        for (port, nets) in module.ports.iter().zip(outer).filter(|(_, nets)| !nets.is_empty()) {
            match port.inner {
                Expr::Name(name, None) if !bound.contains_key(name) => _ = bound.insert(name, nets),
                _ => others.push((port, nets)),
            }
        }
        let mut scope = self.declare(module, path, bound)?;
        for (port, outer) in others {
            let is_output = module.shape(port)?.0 == Direction::Output;
            let inner = self.lowering(&mut scope, origin).target(&port.inner)?;
            for (inner, outer) in inner.into_iter().zip(outer) {
                match is_output {
                    true if self.top_outputs.contains(&outer) => {
                        self.nets.drive(outer, Gate::Buf, &[inner], origin)
                    }
                    true => self.nets.alias(outer, inner, origin),
                    false => self.nets.alias(inner, outer, origin),
                }
            }
        }
        self.items(module, &mut scope)
    }

    fn udp(
        &mut self,
        instance: &Instance<'a>,
        ports: usize,
        scope: &mut Scope<'a>,
        origin: Span,
    ) -> Result<(), Diagnostic> {
        let Instance { kind, connections, .. } = instance;
        if connections.len() != ports || connections.iter().any(|it| it.port.is_some()) {
            let message = format!("the primitive {} takes {ports} nets, by position", quoted(kind));
            return Err(misconnected(message, origin));
        }
        let Some(output) = &connections[0].value else { return Ok(()) };
        let is_within = self.in_cell && instance.array.is_none();
        let mut lowering = self.lowering(scope, origin);
        if !is_within {
            let mut tie = |value: &Option<Expr<'a>>| match value {
                Some(name @ Expr::Name(..)) => {
                    let net = *lowering.target(name).ok()?.first()?;
                    lowering.nets.constant(net).filter(|&value| value == Logic::X)
                }
                Some(_) => None,
                None => Some(Logic::X),
            };
            let ties = connections[1..].iter().map(|connection| tie(&connection.value)).collect();
            let definition = self.definitions.udp_cell(kind, ties)?;
            return self.instance(instance, &definition, scope, origin);
        }
        let owner = lowering.one_net(output, None)?;
        let (mut ties, mut inputs) = (Vec::new(), Vec::new());
        for connection in &connections[1..] {
            let net = connection
                .value
                .as_ref()
                .map(|it| lowering.one_net(it, Some(owner)))
                .transpose()?;
            ties.push(net.map_or(Some(Logic::X), |net| lowering.nets.constant(net)));
            inputs.extend(net.filter(|_| ties.last() == Some(&None)));
        }
        // Nangate's models drive an input with a copy of itself, for their timing checks.
        if self.cell_inputs.contains(&owner) {
            return Ok(());
        }
        let behaviour = self.definitions.behaviour(kind, ties)?;
        behaviour.place(&mut self.lowering(scope, origin).placer(owner), &inputs);
        Ok(())
    }
}

impl<'a> Lowering<'_, 'a> {
    fn assign(
        &mut self,
        target: &Expr<'a>,
        value: &Expr<'a>,
        top_outputs: &FxHashSet<Net>,
    ) -> Result<(), Diagnostic> {
        let nets = self.target(target)?;
        let Some(&owner) = nets.first() else { return Ok(()) };
        for (&net, term) in nets.iter().zip(self.value(value, nets.len(), owner)?) {
            match term {
                // A second name for a wire is no gate, but an output keeps its name for its faults.
                Term::Net(driver) if !top_outputs.contains(&net) => {
                    self.nets.alias(net, driver, self.origin)
                }
                term => self.placer(net).drive(net, term),
            }
        }
        Ok(())
    }

    /// `value` is a net or a number.
    fn fallback(&mut self, target: &Expr<'a>, value: &Expr<'a>) -> Result<(), Diagnostic> {
        let nets = self.target(target)?;
        let Some(&owner) = nets.first() else { return Ok(()) };
        for (&net, term) in nets.iter().zip(self.value(value, nets.len(), owner)?) {
            self.nets.fall_back(net, term, self.origin);
        }
        Ok(())
    }
}
