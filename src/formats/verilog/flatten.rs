//! Modules to named nets. A port is its parent's net, so the flip-flop in `dff DFF_0(CK, G5, G10)`
//! is called `G5`.

use super::expression::{Lowering, Scope, Signal};
use super::syntax::{Connection, Declaration, Direction, Expr, Item, Module, Range};
use crate::formats::hierarchy::Hierarchy;
use crate::formats::library::Instance;
use crate::formats::nets::{Net, NetPort, Nets};
use crate::formats::term::Term;
use crate::formats::text::quoted;
use crate::netlist::{Gate, Logic};
use crate::source::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// The nets that a parent puts on an instance's ports, rightmost first.
type Bound<'a> = FxHashMap<&'a str, Vec<Net>>;

pub struct Flattener<'f, 'a> {
    modules: &'f [Module<'a>],
    hierarchy: &'f Hierarchy<'a>,
    /// For each module, its ports.
    ports: Vec<FxHashMap<&'a str, Declaration<'a>>>,
    nets: &'f mut Nets<'a>,
    top_outputs: FxHashSet<Net>,
    initial: FxHashMap<Net, Logic>,
    work: usize,
}

fn misconnected(message: String, span: Span) -> Diagnostic {
    Diagnostic::error("bad-connection", message)
        .at(span)
        .help("compare the connections with the module's ports")
}

impl<'f, 'a> Flattener<'f, 'a> {
    pub fn new(
        modules: &'f [Module<'a>],
        hierarchy: &'f Hierarchy<'a>,
        nets: &'f mut Nets<'a>,
    ) -> Self {
        let ports = |module: &Module<'a>| {
            module
                .declarations
                .iter()
                .filter(|port| port.direction.is_some())
                .map(|port| (port.name, *port))
                .collect()
        };
        let (top_outputs, initial) = Default::default();
        Self {
            modules,
            hierarchy,
            ports: modules.iter().map(ports).collect(),
            nets,
            top_outputs,
            initial,
            work: 0,
        }
    }

    /// Ports keep the order of their declarations, which in the ISCAS files is that of the `.bench`
    /// versions.
    pub fn top(mut self) -> Result<(), Diagnostic> {
        let module = &self.modules[self.hierarchy.top];
        let mut scope = self.declare(self.hierarchy.top, String::new(), Bound::default())?;
        for port in module.declarations.iter().filter(|port| port.direction.is_some()) {
            let Signal { bits, signed, .. } = &scope.signals[port.name];
            let (name, bits) =
                (port.name.to_owned(), bits.iter().rev().copied().collect::<Vec<_>>());
            if port.direction == Some(Direction::Input) {
                bits.iter().for_each(|&bit| {
                    self.nets.drive(bit, Gate::Input, &[], module.text.span(port.name))
                });
                self.nets.inputs.push(NetPort { name, bits, signed: *signed });
            } else {
                self.top_outputs.extend(&bits);
                self.nets.outputs.push(NetPort { name, bits, signed: *signed });
            }
        }
        self.items(module, &mut scope)
    }

    fn declare(
        &mut self,
        index: usize,
        path: String,
        mut bound: Bound<'a>,
    ) -> Result<Scope<'a>, Diagnostic> {
        let module = &self.modules[index];
        module.error.clone().map_or(Ok(()), Err)?;
        let refusal = |name: &'a str, cause: &str| {
            let error = Diagnostic::error("bad-declaration", format!("{} {cause}", quoted(name)));
            Err(error
                .at(module.text.span(name))
                .help("declare each port once, as input or output, with its range"))
        };
        if let Some(port) = module.ports.iter().find(|port| !self.ports[index].contains_key(*port))
        {
            return refusal(port, "is a port with no direction");
        }
        let mut scope = Scope { text: module.text, path, signals: FxHashMap::default() };
        for &Declaration { name, range, signed, direction } in &module.declarations {
            if direction.is_some() && !std::ptr::eq(self.ports[index][name].name, name) {
                return refusal(name, "is declared as a port twice");
            }
            match scope.signals.get_mut(name) {
                Some(signal) if signal.range == range => signal.signed |= signed,
                Some(_) => return refusal(name, "is declared with two different ranges"),
                None => {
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
        let is_initial = |(item, _): &&(Item, Span)| matches!(item, Item::Initial(_));
        let items = module.items.iter();
        for (item, origin) in
            items.clone().filter(is_initial).chain(items.filter(|item| !is_initial(item)))
        {
            if self.nets.is_hopeless() {
                break;
            }
            let mut lowering =
                Lowering { scope, nets: self.nets, work: &mut self.work, origin: *origin };
            match item {
                Item::Initial(body) => lowering.initial(body, &mut self.initial)?,
                Item::Always(edges, body) => lowering.always(edges, body, &self.initial)?,
                Item::Primitive(gate, pins) => lowering.primitive(*gate, pins)?,
                Item::Assign(target, value) => {
                    let nets = lowering.target(target)?;
                    for (&net, term) in
                        nets.iter().zip(lowering.value(value, nets.len(), nets[0])?)
                    {
                        match term {
                            // A second name for a wire is no gate, but an output keeps its name for
                            // its faults.
                            Term::Net(driver) if !self.top_outputs.contains(&net) => {
                                lowering.nets.alias(net, driver, *origin)
                            }
                            term => lowering.placer(net).drive(net, term),
                        }
                    }
                }
                Item::Instance { kind, label, connections } => {
                    let Some(&index) = self.hierarchy.by_name.get(kind) else {
                        lowering.library_cell(kind, connections)?;
                        continue;
                    };
                    let child = &self.modules[index];
                    child.error.clone().map_or(Ok(()), Err)?;
                    let bound = lowering.connect(child, &self.ports[index], label, connections)?;
                    let mut inner =
                        self.declare(index, format!("{}{label}.", scope.path), bound)?;
                    self.items(child, &mut inner)?;
                }
            }
        }
        Ok(())
    }
}

impl<'a> Lowering<'_, 'a> {
    fn one_net(&mut self, pin: &Expr<'a>, owner: Option<Net>) -> Result<Net, Diagnostic> {
        if self.size(pin)?.0 != 1 && !matches!(pin, Expr::Number { .. }) {
            let error = Diagnostic::error(
                "bad-connection",
                "a pin of a gate takes one bit, and this one has several",
            );
            return Err(error.at(self.origin).help("select a bit, or use `assign`"));
        }
        let Some(owner) = owner else { return Ok(self.target(pin)?[0]) };
        let term = self.value(pin, 1, owner)?.remove(0);
        Ok(self.placer(owner).net(term))
    }

    fn primitive(&mut self, gate: Gate, pins: &[Expr<'a>]) -> Result<(), Diagnostic> {
        let (outputs, inputs) =
            pins.split_at(if matches!(gate, Gate::Buf | Gate::Not) { pins.len() - 1 } else { 1 });
        for output in outputs {
            let output = self.one_net(output, None)?;
            let fanins: Vec<Net> = inputs
                .iter()
                .map(|pin| self.one_net(pin, Some(output)))
                .collect::<Result<_, _>>()?;
            self.nets.drive(output, gate, &fanins, self.origin);
        }
        Ok(())
    }

    fn library_cell(
        &mut self,
        kind: &'a str,
        connections: &[Connection<'a>],
    ) -> Result<(), Diagnostic> {
        let mut instance = Instance { kind, pins: Vec::new(), origin: self.origin };
        if kind.starts_with("$_") || kind.eq_ignore_ascii_case("dff") {
            let owner = self.nets.fresh("cell", self.origin);
            for (position, Connection { port, value }) in connections.iter().enumerate() {
                let port = port.unwrap_or(["CK", "Q", "D"].get(position).unwrap_or(&"the fourth"));
                let owner = (!matches!(port, "Q" | "Y")).then_some(owner);
                instance.pins.extend(
                    value
                        .as_ref()
                        .map(|pin| self.one_net(pin, owner))
                        .transpose()?
                        .map(|n| (port, n)),
                );
            }
        }
        instance.place(self.nets)
    }

    fn connect(
        &mut self,
        child: &Module<'a>,
        ports: &FxHashMap<&'a str, Declaration<'a>>,
        label: &'a str,
        connections: &[Connection<'a>],
    ) -> Result<Bound<'a>, Diagnostic> {
        let (mut bound, origin) = (Bound::default(), self.origin);
        for (position, Connection { port, value }) in connections.iter().enumerate() {
            let Some(value) = value else { continue };
            let Some(port) =
                port.or(child.ports.get(position).copied()).and_then(|name| ports.get(name))
            else {
                let port = port.map_or_else(|| format!("number {}", position + 1), quoted);
                return Err(misconnected(
                    format!("{} has no port {port}", quoted(child.name)),
                    origin,
                ));
            };
            let width = port.range.map_or(1, Range::width);
            let nets = if port.direction == Some(Direction::Output)
                || matches!(value, Expr::Name(..))
            {
                self.target(value)?
            } else {
                let owner =
                    self.nets.fresh(format!("{}{label}.{}", self.scope.path, port.name), origin);
                self.value(value, width, owner)?
                    .into_iter()
                    .map(|term| self.placer(owner).net(term))
                    .collect()
            };
            if nets.len() != width {
                let message = format!(
                    "the port {} has {width} bits, and is given {}",
                    quoted(port.name),
                    nets.len()
                );
                return Err(misconnected(message, origin));
            } else if bound.insert(port.name, nets).is_some() {
                return Err(misconnected(
                    format!("the port {} is connected twice", quoted(port.name)),
                    origin,
                ));
            }
        }
        Ok(bound)
    }
}
