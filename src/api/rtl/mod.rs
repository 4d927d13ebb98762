//! Faults of the VHDL text, and the design as a system of equations.
//!
//! The requests behind the page's equations and graphs are shaped for it, and are not public in Rust.

mod equations;
mod explain;
mod flow;
mod functional;
mod inject;
mod lift;
mod solve;
mod terms;
mod test_set;

pub use crate::atpg::rtl::Strategy;
pub(super) use explain::decide;
pub use inject::{Inject, Injection};
pub use lift::{Lift, LiftedPattern, LiftedTest, ListOperators, OperatorName, Operators, Reach};
pub use solve::{Solution, Solve, SolvedValue, ValueRole};
pub(super) use test_set::{generate, grade, one_by_one};

use super::faults::Subject;
use super::problem::Failure;
use super::{Design, FaultList, Model, Setup, load, values};
use crate::atpg::rtl::faithful;
use crate::fault::rtl::{Catalog, Memory, RtlFault, Switched, Watch};
use crate::netlist::{Logic, Scan};
use crate::rtl::Type;
use crate::sat::equivalence::Equivalence;
use crate::source::Diagnostic;
use crate::vhdl;
use equations::{Equations, WriteEquations};
use flow::{StatementFlow, TraceFlow};
use std::sync::Arc;

#[derive(Clone, Debug, Default, serde::Deserialize, tsify::Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct RtlOptions {
    /// For tests of one row. A sequence is always solved cycle by cycle.
    pub strategy: Strategy,
}

operations! {
    "equations": WriteEquations => Equations = equations::write,
    "flow": TraceFlow => StatementFlow = flow::trace,
    "inject": Inject => Injection = inject::inject,
    "lift": Lift => LiftedTest = lift::lift,
    "operators": ListOperators => Operators = lift::list,
    "solve": Solve => Solution = solve::solve,
}

/// A design with the faults that it can have.
struct Lab<'a> {
    design: &'a Design,
    catalog: Arc<Catalog>,
}

/// Names match whatever their blanks and letter case.
fn is_same_name(a: &str, b: &str) -> bool {
    let letters =
        |name: &str| name.chars().filter(|it| !it.is_whitespace()).flat_map(char::to_lowercase).collect::<String>();
    a == b || letters(a) == letters(b)
}

impl<'a> Lab<'a> {
    fn new(design: &'a Design) -> Result<Self, Failure> {
        let loaded = design.vhdl_for("RTL faults")?;
        let catalog = design.derived(|| {
            let files = &design.files().list;
            let options = vhdl::Options { roomy_integers: true, ..load::vhdl_options(&design.source_with(Vec::new())) };
            let roomy = vhdl::elaborate(files, &options, &mut Vec::new());
            Ok(roomy.map_or_else(|| Catalog::without_room(loaded.design.clone(), files), |it| Catalog::new(it, files)))
        })?;
        Ok(Self { design, catalog })
    }

    fn faults(&self, model: Model) -> &[RtlFault] {
        if model == Model::RtlBit { &self.catalog.bit_faults } else { &self.catalog.mutations }
    }

    /// A fault of either model, or a functional one.
    fn find(&self, name: &str) -> Result<RtlFault, Diagnostic> {
        if let Some(fault) = self.catalog.all().find(|fault| is_same_name(&fault.name, name)) {
            return Ok(fault.clone());
        }
        self.functional(name).unwrap_or_else(|| {
            Err(values::unknown_name("unknown-fault", "fault", name, self.catalog.all().map(|fault| &fault.name)))
        })
    }

    fn switched(&self, faults: &[RtlFault], memory: Memory, watch: Watch) -> Result<Switched, Diagnostic> {
        let plain = self.design.vhdl_for("RTL faults")?;
        self.catalog.switched((&plain.design, &plain.lowered), faults, memory, watch)
    }

    fn subject(&self, faults: &[RtlFault], switched: &Switched) -> Subject {
        Subject::switched(self.design, switched, self.list(faults), self.doubt(switched))
    }

    /// Says where `switched` is not proved to be the design while its switches are off.
    fn doubt(&self, switched: &Switched) -> Option<Diagnostic> {
        let netlist = self.design.netlist();
        let (position, finding) = match faithful::prove(netlist, switched) {
            Equivalence::Proved => return None,
            Equivalence::Refuted(position) => (position, "differs from"),
            Equivalence::Unknown(position) => (position, "is not proved equal to"),
        };
        let node = netlist.outputs().iter().copied().chain(netlist.flops()).nth(position)?;
        let name = netlist.node_name(node);
        let message = format!("with every fault off, our model of the RTL faults {finding} the design at `{name}`");
        let help = "no RTL fault is called untestable; decide one fault at a time, or use stuck-at faults";
        Some(Diagnostic::warning("switch-mismatch", message).at(netlist.origin(node)).help(help))
    }

    fn list(&self, faults: &[RtlFault]) -> FaultList {
        FaultList::new(self.design, faults.iter().map(|fault| (fault.name.clone(), Some(fault.span))))
    }

    fn has_flops(&self) -> bool {
        self.design.netlist().flops().len() > 0
    }
}

fn memory_under(setup: &Setup) -> Memory {
    if setup.scan == Scan::None { Memory::Kept } else { Memory::Unknown }
}

/// Without flip-flops there is nothing to scan, so the rows of a table are one sequence, whatever the setup says.
/// That matters to a fault that makes a latch.
pub(super) fn as_sequence(design: &Design, setup: &Setup) -> Setup {
    Setup { scan: if design.netlist().flops().len() == 0 { Scan::None } else { setup.scan }, ..setup.clone() }
}

pub(super) fn list(design: &Design, setup: &Setup) -> Result<FaultList, Failure> {
    Lab::new(design).map(|lab| lab.list(lab.faults(setup.model)))
}

/// Without scan, the netlist may have flip-flops behind the design's own: the latches that faults make.
pub(super) fn subject(design: &Design, setup: &Setup, only: Option<&str>) -> Result<Subject, Failure> {
    let lab = Lab::new(design)?;
    let named = only.map(|name| lab.find(name)).transpose()?;
    let faults = if named.is_some() { named.as_slice() } else { lab.faults(setup.model) };
    Ok(lab.subject(faults, &lab.switched(faults, memory_under(setup), Watch::Nothing)?))
}

/// A value of a signal or variable, from bits that start with the leftmost: its literal, its number, or else its bits.
fn value_text(of_type: Option<&Type>, bits: &[Logic], signed: bool) -> String {
    let Some(decimal) = values::decimal(bits, signed) else { return Logic::text(bits.iter().copied()) };
    match of_type {
        Some(Type::Enumeration { literals, .. }) => {
            decimal.parse().ok().and_then(|code: usize| literals.get(code)).cloned()
        }
        _ => None,
    }
    .unwrap_or(decimal)
}

/// Bits, leftmost first, from a number or an enumeration literal. The type must have that value.
fn parse_value(text: &str, name: &str, of_type: &Type) -> Result<Vec<Logic>, Diagnostic> {
    let (width, signed) = (of_type.width() as usize, of_type.is_signed());
    let position = match of_type {
        Type::Enumeration { literals, .. } => literals.iter().position(|literal| is_same_name(literal, text)),
        _ => None,
    };
    let bits = values::parse(&position.map_or_else(|| text.to_owned(), |it| it.to_string()), name, width, signed)?;
    let number = values::decimal(&bits, signed).and_then(|decimal| decimal.parse::<i64>().ok());
    match number.zip(of_type.bounds()) {
        Some((number, (low, high))) if !(low..=high).contains(&number) => {
            Err(Diagnostic::error("value-too-wide", format!("{number} is outside the range of `{name}`"))
                .help(format!("give a number from {low} to {high}")))
        }
        _ => Ok(bits),
    }
}
