//! Which pin of one design is which of the other.
//!
//! Ports of one name and width are joined from the left, as a port map joins them. What is left is
//! matched bit by bit, since a format without buses calls `a(3)` `a[3]` or `a_3`.

use super::{Options, Subject};
use crate::formats::matching::{by_name, listed};
use crate::formats::names::output_bit_names;
use crate::netlist::{Logic, Netlist, Port, values};
use crate::source::{Diagnostic, unknown_name};

/// What drives an input of the second design.
#[derive(Clone, Copy)]
pub enum Feed {
    /// This input of the first.
    Input(usize),
    Constant(bool),
}

/// A row has the inputs of the first design.
pub struct Wiring {
    /// For each of those, the value that it is held at, or X.
    pub held: Vec<Logic>,
    pub feeds: Vec<Feed>,
    /// The outputs that are compared: the first design's bit and the second's.
    pub outputs: Vec<[usize; 2]>,
    /// The inputs that only one design has, and does not read.
    pub ignored: Vec<String>,
}

/// One design's inputs or outputs.
struct Side<'a> {
    ports: &'a [Port],
    bits: Vec<String>,
    /// For each bit, the other design's.
    partners: Vec<Option<usize>>,
}

impl<'a> Side<'a> {
    fn new(ports: &'a [Port], bits: Vec<String>) -> Self {
        Self { ports, partners: vec![None; bits.len()], bits }
    }

    /// The bits of the port or the pin called `name`.
    fn find(&self, name: &str) -> Option<Port> {
        values::find_column(self.ports, name, "port").ok().or_else(|| {
            let bit = self.bits.iter().position(|bit| bit.eq_ignore_ascii_case(name))?;
            Some(Port { name: name.to_owned(), bits: bit..bit + 1, signed: false })
        })
    }

    /// The names of the bits that `is_meant`, with a port's own for all of its bits.
    fn names(&self, is_meant: impl Fn(usize) -> bool) -> Vec<String> {
        let of_port = |port: &Port| {
            let meant: Vec<usize> = port.bits.clone().filter(|&bit| is_meant(bit)).collect();
            match meant.len() {
                1.. if meant.len() == port.bits.len() => vec![port.name.clone()],
                _ => meant.into_iter().map(|bit| self.bits[bit].clone()).collect(),
            }
        };
        self.ports.iter().flat_map(of_port).collect()
    }
}

fn join(sides: &mut [Side; 2], by_position: bool) {
    let link = |sides: &mut [Side; 2], [a, b]: [usize; 2]| {
        (sides[0].partners[a], sides[1].partners[b]) = (Some(b), Some(a));
    };
    if by_position {
        let shared = sides[0].bits.len().min(sides[1].bits.len());
        return (0..shared).for_each(|bit| link(sides, [bit; 2]));
    }
    let ports = [sides[0].ports, sides[1].ports];
    let names = ports.map(|ports| ports.iter().map(|port| &*port.name).enumerate().collect());
    for [a, b] in by_name(names) {
        let (a, b) = (ports[0][a].bits.clone(), ports[1][b].bits.clone());
        if a.len() == b.len() {
            a.zip(b).for_each(|pair| link(sides, pair.into()));
        }
    }
    let loose = sides.each_ref().map(|side| {
        let bits = side.bits.iter().map(String::as_str).enumerate();
        bits.filter(|&(bit, _)| side.partners[bit].is_none()).collect()
    });
    by_name(loose).into_iter().for_each(|pair| link(sides, pair));
}

fn is_read(netlist: &Netlist) -> Vec<bool> {
    let mut is_read = vec![false; netlist.len()];
    let cone = netlist.reach(netlist.outputs().iter().copied(), |node| netlist.fanins(node));
    cone.into_iter().for_each(|node| is_read[node.index()] = true);
    is_read
}

fn mismatch(what: &str, help: &str) -> Diagnostic {
    Diagnostic::error("port-mismatch", format!("the ports do not match: {what}")).help(help)
}

/// Refuses ports of one name and different widths, even if the further bits are not read.
fn check_widths(sides: &[Side; 2]) -> Result<(), Diagnostic> {
    let is_loose =
        |side: &Side, port: &Port| port.bits.clone().any(|it| side.partners[it].is_none());
    for port in sides[0].ports {
        let mut others =
            sides[1].ports.iter().filter(|it| it.name.eq_ignore_ascii_case(&port.name));
        let other = others.find(|other| {
            other.bits.len() != port.bits.len()
                && (is_loose(&sides[0], port) || is_loose(&sides[1], other))
        });
        if let Some(other) = other {
            let (name, ours, theirs) = (&port.name, port.bits.len(), other.bits.len());
            let what = format!(
                "the width of `{name}` is {ours} in the first design and {theirs} in the second"
            );
            return Err(mismatch(&what, "give it the same width in both"));
        }
    }
    Ok(())
}

/// A clock has no column, so it must not be data to the other design.
fn check_clocks(subjects: [&Subject; 2], inputs: &[Side; 2]) -> Result<(), Diagnostic> {
    for (own, other, ordinal) in [(0, 1, "first"), (1, 0, "second")] {
        let Some(clock) = &subjects[own].clock else { continue };
        if inputs[other].find(clock).is_some() && subjects[other].netlist.flops().len() > 0 {
            let (port, is_read) = (inputs[other].find(clock), is_read(subjects[other].netlist));
            let is_data = port.is_some_and(|port| port.bits.clone().any(|bit| is_read[bit]));
            if is_data || subjects[other].clock.is_some() {
                let what = format!(
                    "`{clock}` is the only clock of the {ordinal} design, but not of the other"
                );
                let help = "clock the registers of both on an edge of the same input; a test of \
                            its level alone makes a latch";
                return Err(mismatch(&what, help));
            }
        }
    }
    Ok(())
}

pub fn wire(subjects: [&Subject; 2], options: &Options) -> Result<Wiring, Diagnostic> {
    let netlists = subjects.map(|subject| subject.netlist);
    let mut inputs = netlists.map(|it| {
        Side::new(it.input_ports(), it.inputs().map(|node| it.node_name(node).into()).collect())
    });
    let mut outputs = netlists.map(|it| Side::new(it.output_ports(), output_bit_names(it)));
    join(&mut inputs, options.by_position);
    join(&mut outputs, options.by_position);
    let held = held(&inputs, &options.set)?;
    let observed = observed(&outputs, &options.observe)?;
    if !options.by_position {
        check_clocks(subjects, &inputs)?;
        check_widths(&inputs)?;
        if options.observe.is_empty() {
            check_widths(&outputs)?;
        }
    }
    let (mut complaints, mut ignored) = (Vec::new(), Vec::new());
    for (side, ordinal) in ["first", "second"].into_iter().enumerate() {
        let is_read = is_read(netlists[side]);
        let is_loose =
            |bit: usize| inputs[side].partners[bit].is_none() && held[side][bit] == Logic::X;
        // By position, an unread input in the middle would shift all those after it.
        let matters = |bit: usize| is_read[bit] || options.by_position;
        ignored.extend(inputs[side].names(|bit| is_loose(bit) && !matters(bit)));
        let lone_outputs =
            outputs[side].names(|bit| outputs[side].partners[bit].is_none() && observed[side][bit]);
        for (kind, names) in [
            ("input", inputs[side].names(|bit| is_loose(bit) && matters(bit))),
            ("output", lone_outputs),
        ] {
            let plural = if names.len() == 1 { "" } else { "s" };
            complaints.extend((!names.is_empty()).then(|| {
                format!("only the {ordinal} design has the {kind}{plural} {}", listed(&names))
            }));
        }
    }
    if !complaints.is_empty() {
        let help = "give the ports the same names, or match them by position; a further input can \
                    be held at a value, and the outputs to compare can be named";
        return Err(mismatch(&complaints.join("; "), help));
    }
    let feed = |(partner, value): (&Option<usize>, &Logic)| {
        partner.map_or(Feed::Constant(*value == Logic::One), Feed::Input)
    };
    let compared = outputs[0].partners.iter().enumerate().filter(|&(bit, _)| observed[0][bit]);
    let outputs: Vec<_> = compared.filter_map(|(bit, partner)| Some([bit, (*partner)?])).collect();
    if outputs.is_empty() {
        return Err(mismatch("there is no output to compare", "check the top of each design"));
    }
    let feeds = inputs[1].partners.iter().zip(&held[1]).map(feed).collect();
    let [held, _] = held;
    Ok(Wiring { held, feeds, outputs, ignored })
}

/// The port or pin called `name` in the first design that has one, and which design that is.
fn named(sides: &[Side; 2], name: &str, kind: &str) -> Result<(usize, Port), Diagnostic> {
    (0..2).find_map(|side| Some((side, sides[side].find(name.trim())?))).ok_or_else(|| {
        let names = sides.iter().flat_map(|side| side.ports).map(|port| port.name.as_str());
        unknown_name("unknown-port", kind, name, names)
    })
}

fn held(inputs: &[Side; 2], set: &[(String, String)]) -> Result<[Vec<Logic>; 2], Diagnostic> {
    let mut held = inputs.each_ref().map(|side| vec![Logic::X; side.bits.len()]);
    for (name, value) in set {
        let (side, port) = named(inputs, name, "input")?;
        let bits = values::parse(value, name, port.bits.len(), port.signed)?;
        for (bit, value) in port.bits.zip(bits) {
            held[side][bit] = value;
            inputs[side].partners[bit].into_iter().for_each(|other| held[1 - side][other] = value);
        }
    }
    Ok(held)
}

fn observed(outputs: &[Side; 2], names: &[String]) -> Result<[Vec<bool>; 2], Diagnostic> {
    let mut observed = outputs.each_ref().map(|side| vec![names.is_empty(); side.bits.len()]);
    for name in names {
        let (side, port) = named(outputs, name, "output")?;
        for bit in port.bits {
            observed[side][bit] = true;
            outputs[side].partners[bit].into_iter().for_each(|it| observed[1 - side][it] = true);
        }
    }
    Ok(observed)
}

impl Wiring {
    /// The second design's inputs in a row.
    pub fn second_row<T: Copy>(&self, row: &[T], constant: impl Fn(bool) -> T) -> Vec<T> {
        let value = |feed: &Feed| match *feed {
            Feed::Input(input) => row[input],
            Feed::Constant(value) => constant(value),
        };
        self.feeds.iter().map(value).collect()
    }

    /// The place in a row of an input of the first design (0) or the second (1).
    pub fn column(&self, side: usize, input: usize) -> Option<usize> {
        match side {
            0 => Some(input),
            _ => match self.feeds[input] {
                Feed::Input(input) => Some(input),
                Feed::Constant(_) => None,
            },
        }
    }
}
