//! The design as a system of equations modulo 2^n, with the equations that a fault adds.
//!
//! Each process is run symbolically. A value is written out within the `if` that selects it, and
//! gets an equation and an index of its own only if something reads it or it grows long. The faulty
//! circuit's values are primed.

mod system;
mod terms;

use super::fault::RtlFault;
use super::{Design, Direction, ObjectId};
use crate::source::{Files, Location, Span};
use rustc_hash::FxHashSet;
use serde::Serialize;
use system::{Definition, System, has_fault};
use terms::Piece;
use tsify::Tsify;

#[derive(Clone, Debug, Default, Serialize, Tsify)]
pub struct Equations {
    pub good: Vec<Equation>,
    /// The primed equations that hold the fault.
    pub fault: Vec<Equation>,
    /// The primed copies of those downstream of it.
    pub propagation: Vec<Equation>,
    /// The held inputs, and the demand that an output differ.
    pub demands: Vec<String>,
    /// Whether the design has more equations.
    pub truncated: bool,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Equation {
    pub left: String,
    pub right: String,
    /// The n of modulo 2^n.
    pub width: u32,
    pub location: Option<Location>,
}

/// What a test may look at.
pub struct Observation<'a> {
    /// Whether the registers' next values are among it.
    pub has_scan: bool,
    /// Asked about the name of each output and register.
    pub is_seen: &'a dyn Fn(&str) -> bool,
}

/// With a fault, the only demand is that something observed differ.
pub fn write(
    rtl: &Design,
    files: &Files,
    fault: Option<&RtlFault>,
    observation: &Observation,
) -> Equations {
    let mut system = System::new(rtl, fault);
    let stuck = system.force_stuck();
    let affected = system.affected();
    let mut equations = Equations { truncated: system.is_full(), ..Equations::default() };
    for (index, Definition { symbol, term, span }) in system.definitions.iter().enumerate() {
        let is_input = stuck.contains(&index);
        let equation = |is_faulty: bool| {
            let name = |symbol, is_left: bool| {
                let is_primed = is_faulty && affected.contains(&symbol) && (is_left || !is_input);
                system.name(symbol, is_left) + if is_primed { "′" } else { "" }
            };
            let text = |piece: &Piece| match piece {
                &Piece::Symbol(object, version) => name((object, version), false),
                Piece::Text(text) => text.clone(),
                Piece::Fault(_) => String::new(),
            };
            let (right, width) = (
                term.flat(is_faulty).into_iter().map(text).collect(),
                rtl.objects.get(symbol.0.index()).map_or(1, |it| it.width()),
            );
            Equation {
                left: name(*symbol, true),
                right,
                width,
                location: files.locate(files.quote(*span).1),
            }
        };
        equations.good.extend((!is_input).then(|| equation(false)));
        let primed =
            if has_fault(term) { &mut equations.fault } else { &mut equations.propagation };
        primed.extend(affected.contains(symbol).then(|| equation(true)));
    }
    equations.demands.extend(fault.map(|_| difference(&system, &affected, observation)));
    equations
}

/// A fault-free equation, with what it defines and the statement that it sums up.
pub struct Defining {
    pub object: ObjectId,
    pub span: Span,
    pub text: String,
}

pub fn definitions(rtl: &Design) -> Vec<Defining> {
    let system = System::new(rtl, None);
    let text = |piece: &Piece| match piece {
        &Piece::Symbol(object, version) => system.name((object, version), false),
        Piece::Text(text) => text.clone(),
        Piece::Fault(_) => String::new(),
    };
    let defining = |Definition { symbol, term, span }: &Definition| {
        let right: String = term.flat(false).into_iter().map(text).collect();
        let text = format!("{} = {right}", system.name(*symbol, true));
        Defining { object: symbol.0, span: *span, text }
    };
    system.definitions.iter().map(defining).collect()
}

fn difference(
    system: &System,
    affected: &FxHashSet<(ObjectId, u32)>,
    observation: &Observation,
) -> String {
    let rtl = system.design;
    let outputs = rtl
        .ports
        .iter()
        .filter(|port| port.direction != Direction::In)
        .map(|port| (port.object, 0));
    let symbols = system.definitions.iter().map(|it| it.symbol);
    let captured =
        symbols.filter(|it| observation.has_scan && system.results.get(it) == Some(&true));
    let seen = outputs
        .chain(captured)
        .filter(|it| affected.contains(it) && (observation.is_seen)(&rtl.object(it.0).name));
    let differences: Vec<String> = seen
        .map(|symbol| system.name(symbol, false))
        .map(|name| format!("{name}′ ≠ {name}"))
        .collect();
    if differences.is_empty() {
        "false, since no observed output depends on the fault".into()
    } else {
        differences.join("  ∨  ")
    }
}
