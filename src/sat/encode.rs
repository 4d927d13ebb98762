//! Gates as clauses: each gate's permission function, with constants folded.
//!
//! A net that can be X takes two variables, "known to be 1" and "known to be 0". Any other takes
//! one, so circuits without unknowns pay nothing, and the formula always agrees with three-valued
//! simulation.
//!
//! G. S. Tseitin, "On the complexity of derivation in propositional calculus", 1968.

use super::{Clauses, Label, Lit, Meaning, Valuation};
use crate::netlist::{Gate, Logic};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signal {
    pub one: Lit,
    pub zero: Lit,
}

impl Signal {
    pub const X: Self = Self { one: Lit::FALSE, zero: Lit::FALSE };

    pub fn binary(lit: Lit) -> Self {
        Self { one: lit, zero: !lit }
    }

    pub fn constant(value: Logic) -> Self {
        value.known().map_or(Self::X, |value| Self::binary(Lit::constant(value)))
    }

    pub fn is_binary(self) -> bool {
        self.zero == !self.one
    }

    /// True when the signal is known to be `value`.
    pub fn is(self, value: bool) -> Lit {
        if value { self.one } else { self.zero }
    }

    pub fn value(self, model: &Valuation) -> Logic {
        [false, true]
            .into_iter()
            .find(|&value| model.value(self.is(value)))
            .map_or(Logic::X, Logic::from)
    }
}

impl std::ops::Not for Signal {
    type Output = Self;
    fn not(self) -> Self {
        Self { one: self.zero, zero: self.one }
    }
}

/// The output of `gate`, under `label` and in its group. An input or flip-flop is a free variable.
pub fn gate(clauses: &mut dyn Clauses, gate: Gate, operands: &[Signal], label: Label) -> Signal {
    clauses.begin(label.group());
    match gate {
        Gate::Input | Gate::Flop => Signal::binary(clauses.fresh(label)),
        Gate::Zero | Gate::One | Gate::Unknown => Signal::constant(gate.evaluate([])),
        Gate::Xor | Gate::Xnor if operands.len() > 1 => {
            let helper = Label { meaning: Meaning::Helper, ..label };
            let (last, rest) = (operands[operands.len() - 1], &operands[1..operands.len() - 1]);
            let chain = rest
                .iter()
                .fold(operands[0], |chain, &next| xor_signals(clauses, chain, next, helper));
            xor_signals(clauses, chain, if gate.inverts() { !last } else { last }, label)
        }
        _ => {
            let decisive = gate.controlling().unwrap_or(false);
            // The output has this value exactly when no operand is decisive.
            let otherwise = decisive == gate.inverts();
            let rail = |value: bool| operands.iter().map(move |operand| operand.is(value));
            let all_passive = if operands.iter().all(|operand| operand.is_binary()) {
                Signal::binary(conjunction(clauses, rail(!decisive), label, otherwise))
            } else {
                let on_rail = |value| Label { rail: Some(value), ..label };
                Signal {
                    one: conjunction(clauses, rail(!decisive), on_rail(otherwise), true),
                    zero: !conjunction(
                        clauses,
                        rail(decisive).map(|lit| !lit),
                        on_rail(!otherwise),
                        false,
                    ),
                }
            };
            if otherwise { all_passive } else { !all_passive }
        }
    }
}

pub fn and(clauses: &mut dyn Clauses, lits: impl IntoIterator<Item = Lit>, label: Label) -> Lit {
    conjunction(clauses, lits.into_iter(), label, true)
}

pub fn or(clauses: &mut dyn Clauses, lits: impl IntoIterator<Item = Lit>, label: Label) -> Lit {
    !conjunction(clauses, lits.into_iter().map(|lit| !lit), label, false)
}

/// A new variable, if one is needed, has `polarity` when all `lits` hold, so that it means what its
/// label says.
fn conjunction(
    clauses: &mut dyn Clauses,
    lits: impl Iterator<Item = Lit>,
    label: Label,
    polarity: bool,
) -> Lit {
    let mut negated: Vec<Lit> = lits.filter(|&lit| lit != Lit::TRUE).map(|lit| !lit).collect();
    match negated[..] {
        _ if negated.contains(&Lit::TRUE) => return Lit::FALSE,
        [] => return Lit::TRUE,
        [only] if !clauses.is_for_reading() => return !only,
        _ => {}
    }
    let all = clauses.fresh(label).is(polarity);
    negated.iter().for_each(|&negated| clauses.add(&[!negated, !all]));
    negated.push(all);
    clauses.add(&negated);
    all
}

pub fn xor(clauses: &mut dyn Clauses, a: Lit, b: Lit, label: Label) -> Lit {
    if a.variable() == b.variable() {
        return Lit::constant(a != b);
    }
    if a.min(b).variable() == 0 {
        return and(clauses, [a.max(b).is(a.min(b) == Lit::FALSE)], label);
    }
    let odd = clauses.fresh(label);
    for clause in [[!a, !b, !odd], [a, b, !odd], [a, !b, odd], [!a, b, odd]] {
        clauses.add(&clause);
    }
    odd
}

fn xor_signals(clauses: &mut dyn Clauses, a: Signal, b: Signal, label: Label) -> Signal {
    if a.is_binary() && b.is_binary() {
        return Signal::binary(xor(clauses, a.one, b.one, label));
    }
    let helper = Label { meaning: Meaning::Helper, ..label };
    let [zero, one] = [false, true].map(|value| {
        let ways =
            [false, true].map(|first| and(clauses, [a.is(first), b.is(first != value)], helper));
        or(clauses, ways, Label { rail: Some(value), ..label })
    });
    Signal { one, zero }
}

/// Demands that while `when` holds, `a` and `b` are known and differ.
pub fn oppose_when(clauses: &mut dyn Clauses, when: Lit, a: Signal, b: Signal) {
    clauses.add(&[!when, a.one, b.one]);
    clauses.add(&[!when, a.zero, b.zero]);
}
