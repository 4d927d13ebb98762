//! The nets that a statement puts on the pins of gates and the ports of instances.

use super::expression::Lowering;
use super::syntax::{Connection, Direction, Expr, Instance, Module, Primitive, Range};
use crate::formats::library;
use crate::formats::nets::{Model, Net, PinKind, supply_level};
use crate::formats::term::Term;
use crate::formats::text::{quoted, suggestion};
use crate::netlist::Gate;
use crate::source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

struct Formal {
    name: String,
    direction: Direction,
    width: usize,
}

/// The ports of a module or a cell, as its instances see them.
pub struct Interface {
    formals: Vec<Formal>,
    by_name: FxHashMap<String, usize>,
    /// The port at each position. A Liberty cell has no order.
    pub order: Option<Vec<String>>,
    is_cell: bool,
}

pub fn misconnected(message: String, span: Span) -> Diagnostic {
    Diagnostic::error("bad-connection", message)
        .at(span)
        .help("compare the connections with the module's ports")
}

impl Interface {
    fn new(formals: Vec<Formal>, is_cell: bool) -> Self {
        let by_name = formals.iter().map(|formal| formal.name.clone()).zip(0..).collect();
        let order = Some(formals.iter().map(|formal| formal.name.clone()).collect());
        Self { formals, by_name, order, is_cell }
    }

    pub fn of_module(module: &Module) -> Result<Self, Diagnostic> {
        let mut formals = Vec::new();
        for (position, port) in module.ports.iter().enumerate() {
            let (direction, width) = module.shape(port)?;
            // No identifier has a blank, so nothing can name a port that has no name.
            let name = port.name.map_or_else(|| format!("number {}", position + 1), Into::into);
            formals.push(Formal { name, direction, width });
        }
        Ok(Self::new(formals, false))
    }

    pub fn of_model(model: &Model) -> Self {
        let formals = model.ports.iter().map(|port| Formal {
            name: port.name.clone(),
            direction: if port.kind == PinKind::Output {
                Direction::Output
            } else {
                Direction::Input
            },
            width: port.bits.len(),
        });
        Self::new(formals.collect(), true)
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The share of one member of an array of instances in what `connect` gave.
    pub fn share(&self, bound: &[Vec<Net>], member: usize) -> Vec<Vec<Net>> {
        let share = |(nets, formal): (&Vec<Net>, &Formal)| match nets.len() > formal.width {
            true => nets[member * formal.width..][..formal.width].to_vec(),
            false => nets.clone(),
        };
        bound.iter().zip(&self.formals).map(share).collect()
    }
}

impl<'a> Lowering<'_, 'a> {
    /// One net for all `count` gates of an array, or one for each. An output has no `owner`.
    fn pin_nets(
        &mut self,
        pin: &Expr<'a>,
        count: usize,
        owner: Option<Net>,
    ) -> Result<Vec<Net>, Diagnostic> {
        let width = match self.size(pin)?.0 {
            width if width == count || width == 1 => width,
            _ if matches!(pin, Expr::Number { .. }) => 1,
            width => {
                let message = match count {
                    1 => "a pin of a gate takes one bit, and this one has several".to_owned(),
                    _ => format!("a pin of these {count} gates is given {width} bits"),
                };
                let error = Diagnostic::error("bad-connection", message);
                return Err(error.at(self.origin).help("select the bits, or use `assign`"));
            }
        };
        let Some(owner) = owner else { return self.target(pin) };
        let terms = self.value(pin, width, owner)?;
        Ok(terms.into_iter().map(|term| self.placer(owner).net(term)).collect())
    }

    pub fn one_net(&mut self, pin: &Expr<'a>, owner: Option<Net>) -> Result<Net, Diagnostic> {
        Ok(self.pin_nets(pin, 1, owner)?[0])
    }

    pub fn primitive(
        &mut self,
        kind: Primitive,
        array: Option<Range>,
        pins: &[Expr<'a>],
    ) -> Result<(), Diagnostic> {
        let (count, origin) = (array.map_or(1, Range::width), self.origin);
        let (outputs, inputs) = pins.split_at(match kind {
            Primitive::Gate(Gate::Buf | Gate::Not) => pins.len() - 1,
            Primitive::Pull(_) => pins.len(),
            _ => 1,
        });
        for output in outputs {
            let outputs = self.pin_nets(output, count, None)?;
            let inputs = inputs.iter().map(|pin| self.pin_nets(pin, count, Some(outputs[0])));
            let inputs: Vec<Vec<Net>> = inputs.collect::<Result<_, _>>()?;
            self.spend((count - 1).saturating_mul(pins.len()))?;
            for member in 0..count {
                let own = |nets: &Vec<Net>| nets[member % nets.len()];
                let (output, fanins) = (own(&outputs), inputs.iter().map(own).collect::<Vec<_>>());
                match kind {
                    Primitive::Gate(gate) => self.nets.drive(output, gate, &fanins, origin),
                    Primitive::Pull(level) => {
                        self.nets.fall_back(output, Term::constant(level.into()), origin)
                    }
                    Primitive::ThreeState { inverts, enabled_by } => {
                        let [data, enable] = self.placer(output).around_register(|placer| {
                            [(fanins[0], inverts), (fanins[1], !enabled_by)].map(
                                |(net, inverts)| placer.net(Term::Net(net).inverted_if(inverts)),
                            )
                        });
                        self.nets.drive_when(output, data, enable, origin);
                    }
                }
            }
        }
        Ok(())
    }

    /// An instance of something that no file defines.
    pub fn undefined(&mut self, instance: &Instance<'a>) -> Result<(), Diagnostic> {
        let Instance { kind, connections, .. } = instance;
        let mut cell = library::Instance { kind, pins: Vec::new(), origin: self.origin };
        if instance.array.is_none() && (kind.starts_with("$_") || kind.eq_ignore_ascii_case("dff"))
        {
            let owner = self.nets.fresh("cell", self.origin);
            for (position, Connection { port, value }) in connections.iter().enumerate() {
                let port = port.unwrap_or(["CK", "Q", "D"].get(position).unwrap_or(&"the fourth"));
                let owner = (!matches!(port, "Q" | "Y")).then_some(owner);
                let net = value.as_ref().map(|pin| self.one_net(pin, owner)).transpose()?;
                cell.pins.extend(net.map(|net| (port, net)));
            }
            return cell.place(self.nets);
        }
        // Taps, fillers and antenna diodes take no part in the logic.
        let is_supply = |it: &&Connection| it.port.and_then(supply_level).is_some();
        let signals = connections.iter().filter(|it| it.value.is_some() && !is_supply(it)).count();
        let is_diode = ["diode", "antenna"].iter().any(|it| kind.to_ascii_lowercase().contains(it));
        if signals > usize::from(is_diode) {
            return cell.place(self.nets);
        }
        connections.iter().filter(is_supply).for_each(|connection| self.supply(connection));
        Ok(())
    }

    fn supply(&mut self, connection: &Connection<'a>) {
        let nets = connection.value.as_ref().and_then(|value| self.target(value).ok());
        self.nets.supplies.extend(nets.unwrap_or_default());
    }

    /// The nets on each port, rightmost first, or none if it is open. In an array of instances a
    /// port may have a share of them for each member.
    pub fn connect(
        &mut self,
        instance: &Instance<'a>,
        interface: &Interface,
    ) -> Result<Vec<Vec<Net>>, Diagnostic> {
        let (mut bound, origin) = (vec![Vec::new(); interface.formals.len()], self.origin);
        let (count, kind) = (instance.array.map_or(1, Range::width), quoted(instance.kind));
        for (position, connection) in instance.connections.iter().enumerate() {
            let Connection { port, value: Some(value) } = connection else { continue };
            let name = match (port, &interface.order) {
                (Some(name), _) => Some(*name),
                (None, Some(order)) => order.get(position).map(String::as_str),
                (None, None) => {
                    let error = misconnected(format!("the pins of {kind} have no order"), origin);
                    return Err(error.help("connect them by name, as in .A(net)"));
                }
            };
            let Some(index) = name.and_then(|name| interface.position(name)) else {
                if interface.is_cell && name.and_then(supply_level).is_some() {
                    self.supply(connection);
                    continue;
                }
                let names = interface.formals.iter().map(|formal| &formal.name);
                let near = name.map_or_else(String::new, |name| suggestion(name, names));
                let port = name.map_or_else(|| format!("number {}", position + 1), quoted);
                let error = misconnected(format!("{kind} has no port {port}"), origin);
                return Err(error.help(format!("compare the connections with its ports{near}")));
            };
            let Formal { name, direction, width } = &interface.formals[index];
            let is_shared_out = count > 1 && self.size(value)?.0 == width.saturating_mul(count);
            let width = if is_shared_out { width * count } else { *width };
            let is_net = *direction == Direction::InOut && !matches!(value, Expr::Number { .. });
            let nets =
                if *direction == Direction::Output || is_net || matches!(value, Expr::Name(..)) {
                    self.target(value)?
                } else {
                    let owner = format!("{}{}.{name}", self.scope.path, instance.label);
                    let owner = self.nets.fresh(owner, origin);
                    let terms = self.value(value, width, owner)?.into_iter();
                    let mut placer = self.placer(owner);
                    // A cell's pin has the faults of the constant that it is tied to.
                    let net = |term| {
                        if interface.is_cell { placer.operand(term) } else { placer.net(term) }
                    };
                    terms.map(net).collect()
                };
            if *direction == Direction::InOut && supply_level(name).is_some() {
                self.nets.supplies.extend(&nets);
            }
            if nets.len() != width {
                let message = format!(
                    "the port {} has {width} bits, and is given {}",
                    quoted(name),
                    nets.len()
                );
                return Err(misconnected(message, origin));
            } else if !std::mem::replace(&mut bound[index], nets).is_empty() {
                let message = format!("the port {} is connected twice", quoted(name));
                return Err(misconnected(message, origin));
            }
        }
        Ok(bound)
    }
}
