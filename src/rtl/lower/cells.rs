//! The design as cells: one for each bit that a process drives or remembers, and each input bit.
//!
//! A cell's function gives its value one delta cycle on, from the present cells and clock edges. A
//! cell that is not assigned reads itself, so storage of every kind is a loop. A signal is an alias
//! of what its drivers resolve to.

use super::graph::{Graph, Lit, Node};
use super::words::Word;
use crate::rtl::{Bit, Design, Direction, ObjectId, ObjectKind, Type};
use crate::source::{Diagnostic, Span};
use rustc_hash::FxHashSet;

/// A bit that may float. While it does, `value` and `weak` mean nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Wire {
    pub value: Lit,
    pub floats: Lit,
    /// Whether it is 'L', 'H' or 'W'.
    pub weak: Lit,
}

impl Wire {
    pub(super) fn rails(self) -> [Lit; 3] {
        [self.value, self.floats, self.weak]
    }
}

impl From<Lit> for Wire {
    fn from(value: Lit) -> Self {
        Self { value, floats: Lit::FALSE, weak: Lit::FALSE }
    }
}

impl From<Bit> for Wire {
    fn from(bit: Bit) -> Self {
        Self {
            value: bit.into(),
            floats: Lit::from(bit == Bit::Floating),
            weak: bit.is_weak().into(),
        }
    }
}

impl Graph {
    /// What a gate sees of a wire.
    pub(super) fn sense(&mut self, wire: Wire) -> Lit {
        self.mux(wire.floats, Lit::UNKNOWN, wire.value)
    }

    pub(super) fn mux_wires(&mut self, select: Lit, then: Wire, otherwise: Wire) -> Wire {
        let (value, weak) = match (then.floats, otherwise.floats) {
            (Lit::TRUE, _) => (otherwise.value, otherwise.weak),
            (_, Lit::TRUE) => (then.value, then.weak),
            _ => (
                self.mux(select, then.value, otherwise.value),
                self.mux(select, then.weak, otherwise.weak),
            ),
        };
        Wire { value, floats: self.mux(select, then.floats, otherwise.floats), weak }
    }

    /// As `std_logic` does: the weak drivers count only while no strong one drives.
    fn resolve(&mut self, drivers: &[Wire]) -> Wire {
        if let [only] = drivers {
            return *only;
        }
        if drivers.iter().all(|driver| driver.weak == Lit::FALSE) {
            return self.resolve_equals(drivers);
        }
        let [strong, weak] = [false, true].map(|is_weak| {
            let only_then = |driver: &Wire| Wire {
                floats: self.or(driver.floats, driver.weak.invert_if(is_weak)),
                ..*driver
            };
            let alike: Vec<Wire> = drivers.iter().map(only_then).collect();
            self.resolve_equals(&alike)
        });
        // A wire that nothing of its strength drives has the value 0 here.
        let pulled = self.and(strong.floats, weak.value);
        Wire {
            value: self.or(strong.value, pulled),
            floats: self.and(strong.floats, weak.floats),
            weak: strong.floats,
        }
    }

    /// Drivers of one strength that disagree give an unknown.
    fn resolve_equals(&mut self, drivers: &[Wire]) -> Wire {
        let [mut driven, mut shared, mut high, mut low] = [Lit::FALSE; 4];
        for driver in drivers {
            let [again, one, zero] =
                [driven, driver.value, !driver.value].map(|lit| self.and(!driver.floats, lit));
            (shared, driven) = (self.or(shared, again), self.or(driven, !driver.floats));
            (high, low) = (self.or(high, one), self.or(low, zero));
        }
        let doubt = self.all([shared, Lit::UNKNOWN, low]);
        Wire { value: self.and(high, !doubt), floats: !driven, weak: Lit::FALSE }
    }
}

pub struct Cell {
    pub lit: Lit,
    pub object: ObjectId,
    pub bit: u32,
    /// It holds whether the bit floats or is weak, not its value.
    pub is_enable: bool,
    /// `None` for an input.
    pub process: Option<usize>,
    pub function: Lit,
    /// The function while no clock has an edge.
    pub level: Lit,
    /// Whether a run of its process assigns it.
    pub assigned: Lit,
    pub initial: Lit,
}

impl Cell {
    pub fn is_clocked(&self) -> bool {
        self.function != self.level
    }
}

/// The columns of one port of the top, rightmost bit first.
#[derive(Default)]
pub struct Pin {
    pub input_cells: Vec<usize>,
    pub outputs: Vec<Lit>,
}

pub struct Cells {
    pub all: Vec<Cell>,
    /// Where each object starts in `wires`.
    starts: Vec<usize>,
    /// What a process reads of each bit of each object.
    pub wires: Vec<Wire>,
    may_float: Vec<bool>,
    may_be_weak: Vec<bool>,
    /// Each driver: the position of its bit in `wires`, its wire and its process.
    pub drivers: Vec<(usize, Wire, usize)>,
    /// The edges that each process waits for.
    pub edges: Vec<Vec<Lit>>,
    /// The edges that statements test, as opposed to those that only wake a process.
    pub clock_edges: FxHashSet<Lit>,
    pub pins: Vec<Pin>,
}

impl Cells {
    pub fn new(design: &Design, graph: &mut Graph) -> Self {
        let (all, starts, wires, drivers, edges, clock_edges, pins) = Default::default();
        let (may_float, may_be_weak) =
            (design.reached_by(|bit| bit == Bit::Floating), design.reached_by(Bit::is_weak));
        let mut cells =
            Self { all, starts, wires, may_float, may_be_weak, drivers, edges, clock_edges, pins };
        for (index, object) in design.objects.iter().enumerate() {
            cells.starts.push(cells.wires.len());
            for bit in 0..object.width() {
                let wire = match object.kind {
                    ObjectKind::Signal => {
                        let [floats, weak, value] =
                            [cells.may_float[index], cells.may_be_weak[index], true].map(
                                |is_needed| {
                                    if is_needed { graph.leaf(Node::Source) } else { Lit::FALSE }
                                },
                            );
                        Wire { value, floats, weak }
                    }
                    _ => object.initial[bit as usize].into(),
                };
                cells.wires.push(wire);
            }
        }
        cells
    }

    pub fn position(&self, object: ObjectId, bit: u32) -> usize {
        self.starts[object.index()] + bit as usize
    }

    /// The object and the bit at a position in `wires`.
    pub fn bit_at(&self, position: usize) -> Option<(ObjectId, u32)> {
        let object = self.starts.partition_point(|&start| start <= position).checked_sub(1)?;
        (position < self.wires.len())
            .then(|| (ObjectId(object as u32), (position - self.starts[object]) as u32))
    }

    pub fn of(&self, graph: &Graph, lit: Lit) -> Option<usize> {
        match graph.nodes[lit.node()] {
            Node::Cell(cell) => Some(cell as usize),
            _ => None,
        }
    }

    /// The cells in which a process keeps one bit.
    pub fn add(
        &mut self,
        design: &Design,
        graph: &mut Graph,
        object: ObjectId,
        bit: u32,
        process: usize,
    ) -> Wire {
        let initial = Wire::from(design.object(object).initial[bit as usize]);
        let value = self.add_cell(graph, object, bit, Some(process), initial.value);
        let rails = [
            (self.may_float[object.index()], initial.floats),
            (self.may_be_weak[object.index()], initial.weak),
        ];
        let [floats, weak] = rails.map(|(is_needed, initial)| {
            if !is_needed {
                return Lit::FALSE;
            }
            let lit = self.add_cell(graph, object, bit, Some(process), initial);
            self.all.last_mut().into_iter().for_each(|cell| cell.is_enable = true);
            lit
        });
        Wire { value, floats, weak }
    }

    fn add_cell(
        &mut self,
        graph: &mut Graph,
        object: ObjectId,
        bit: u32,
        process: Option<usize>,
        initial: Lit,
    ) -> Lit {
        let lit = graph.leaf(Node::Cell(self.all.len() as u32));
        self.all.push(Cell {
            lit,
            object,
            bit,
            is_enable: false,
            process,
            function: lit,
            level: lit,
            assigned: Lit::TRUE,
            initial,
        });
        lit
    }

    /// Gives every signal its value, and the top its pins.
    pub fn connect(
        &mut self,
        design: &Design,
        graph: &mut Graph,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        graph.part = 0;
        self.drivers.sort_by_key(|driver| driver.0);
        let mut values = self.wires.clone();
        for (index, object) in design
            .objects
            .iter()
            .enumerate()
            .filter(|(_, object)| object.kind == ObjectKind::Signal)
        {
            let mut clash = None;
            for bit in 0..object.width() {
                let position = self.position(ObjectId(index as u32), bit);
                let drivers = self.drivers_of(position);
                let wires: Vec<Wire> = drivers.iter().map(|driver| driver.1).collect();
                let mut solid =
                    drivers.iter().filter(|driver| driver.1 == driver.1.value.into()).skip(1);
                clash = clash.or(solid.next().map(|driver| (bit, design.processes[driver.2].span)));
                graph.origin = drivers
                    .first()
                    .and_then(|driver| Some(design.processes[driver.2].body.last()?.id));
                values[position] = if wires.is_empty() {
                    object.initial[bit as usize].into()
                } else {
                    graph.resolve(&wires)
                };
            }
            diagnostics.extend(
                clash.map(|(bit, span)| several_drivers(design, ObjectId(index as u32), bit, span)),
            );
        }
        for port in &design.ports {
            let pin = self.pin(design, graph, port.object, port.direction, &mut values);
            self.pins.push(pin);
        }
        for (wire, value) in self.wires.iter().zip(values) {
            for (placeholder, lit) in wire.rails().into_iter().zip(value.rails()) {
                if graph.nodes[placeholder.node()] == Node::Source {
                    graph.nodes[placeholder.node()] = Node::Alias(lit);
                }
            }
        }
    }

    pub fn drivers_of(&self, position: usize) -> &[(usize, Wire, usize)] {
        let end = self.drivers.partition_point(|driver| driver.0 <= position);
        &self.drivers[self.drivers.partition_point(|driver| driver.0 < position)..end]
    }

    fn pin(
        &mut self,
        design: &Design,
        graph: &mut Graph,
        id: ObjectId,
        direction: Direction,
        values: &mut [Wire],
    ) -> Pin {
        let object = design.object(id);
        let positions = self.position(id, 0)..self.position(id, object.width());
        let mut pin = Pin::default();
        let may_yield = self.may_float[id.index()] || self.may_be_weak[id.index()];
        if direction == Direction::In || direction == Direction::InOut && may_yield {
            pin.input_cells = (self.all.len()..).take(positions.len()).collect();
            let raw: Vec<Lit> = (0..object.width())
                .map(|bit| self.add_cell(graph, id, bit, None, Lit::UNKNOWN))
                .collect();
            for (position, outside) in
                positions.clone().zip(legal_value(graph, &object.of_type, raw))
            {
                let inside = values[position];
                let yields = if direction == Direction::In {
                    Lit::TRUE
                } else {
                    graph.or(inside.floats, inside.weak)
                };
                values[position] = graph.mux(yields, outside, inside.value).into();
            }
        }
        if direction != Direction::In {
            pin.outputs = positions.map(|position| graph.sense(self.wires[position])).collect();
        }
        pin
    }
}

/// A pattern may hold a code that an input's type has no value for. It stands for the nearest value
/// that there is.
fn legal_value(graph: &mut Graph, of_type: &Type, mut bits: Vec<Lit>) -> Vec<Lit> {
    graph.origin = None;
    for scalar in of_type.scalars() {
        let Some((low, high)) = scalar.kind.bounds() else { continue };
        let bits = &mut bits[scalar.offset as usize..][..scalar.kind.width() as usize];
        let (given, low, high) = (
            Word { bits: bits.to_vec(), signed: low < 0 },
            Word::constant(low),
            Word::constant(high),
        );
        for (outside, limit) in
            [(graph.less(&given, &low), &low), (graph.less(&high, &given), &high)]
        {
            for (bit, limit) in bits.iter_mut().zip(limit.resized(given.bits.len())) {
                *bit = graph.mux(outside, limit, *bit);
            }
        }
    }
    bits
}

fn several_drivers(design: &Design, id: ObjectId, bit: u32, span: Span) -> Diagnostic {
    let object = design.object(id);
    let message = format!("`{}` has more than one driver", object.bit_name(bit));
    let diagnostic = match object.of_type.scalar_at(bit).kind {
        Type::Logic => {
            Diagnostic::warning("several-drivers", message + ", and is X wherever they disagree")
        }
        _ => Diagnostic::error("several-drivers", message),
    };
    diagnostic
        .at(span)
        .help("assign it in one process only, or have each driver give 'Z' when it is idle")
}
