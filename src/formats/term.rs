//! A bit of logic whose last gate is not yet placed, so that it can take the name of the net that
//! it drives, and so that `~(a & b)` is one NAND.

use super::nets::{Net, Nets, Part};
use crate::netlist::{Gate, Logic};
use crate::source::Span;

#[derive(Clone, PartialEq)]
pub enum Term {
    Net(Net),
    Gate(Gate, Vec<Net>),
}

impl Term {
    pub fn constant(value: Logic) -> Self {
        Self::Gate(
            value.known().map_or(Gate::Unknown, |one| if one { Gate::One } else { Gate::Zero }),
            Vec::new(),
        )
    }

    pub fn value(&self) -> Option<Logic> {
        match self {
            Self::Gate(gate, _) if gate.is_constant() => Some(gate.evaluate([])),
            _ => None,
        }
    }

    pub fn inverted(self) -> Self {
        const PAIRS: [[Gate; 2]; 5] = [
            [Gate::Zero, Gate::One],
            [Gate::Buf, Gate::Not],
            [Gate::And, Gate::Nand],
            [Gate::Or, Gate::Nor],
            [Gate::Xor, Gate::Xnor],
        ];
        match self {
            Self::Net(net) => Self::Gate(Gate::Not, vec![net]),
            Self::Gate(gate, fanins) => {
                let pair = PAIRS.iter().find(|pair| pair.contains(&gate));
                Self::Gate(pair.map_or(gate, |pair| pair[usize::from(pair[0] == gate)]), fanins)
            }
        }
    }

    pub fn inverted_if(self, condition: bool) -> Self {
        if condition { self.inverted() } else { self }
    }
}

/// Places the gates of one statement. Those with no net of their own are named after `owner`.
pub struct Placer<'n, 'a> {
    pub nets: &'n mut Nets<'a>,
    pub owner: Net,
    pub origin: Span,
}

/// When `condition` is 1, a flip-flop holds `value`, whatever its clock does.
pub struct Override {
    pub condition: Net,
    pub value: Term,
}

impl Placer<'_, '_> {
    pub fn net(&mut self, term: Term) -> Net {
        match term {
            Term::Net(net) => net,
            Term::Gate(gate, fanins) => self.nets.helper(self.owner, gate, &fanins, self.origin),
        }
    }

    /// An operand's net. A constant there only spells the operation, as in `a == 0`, and is no
    /// wire.
    pub fn operand(&mut self, term: Term) -> Net {
        let is_constant = term.value().is_some();
        let outer = is_constant.then(|| self.nets.enter(Some(self.nets.new_spelling())));
        let net = self.net(term);
        outer.into_iter().for_each(|outer| _ = self.nets.enter(outer));
        net
    }

    /// Runs `place`, whose gates only serve to model the register `owner`.
    pub fn around_register<T>(&mut self, place: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.nets.enter(Some(Part::Register(self.owner)));
        let result = place(self);
        self.nets.enter(outer);
        result
    }

    pub fn drive(&mut self, net: Net, term: Term) {
        match term {
            Term::Net(driver) => self.nets.drive(net, Gate::Buf, &[driver], self.origin),
            Term::Gate(gate, fanins) => self.nets.drive(net, gate, &fanins, self.origin),
        }
    }

    /// An AND, OR or XOR of at least one term.
    pub fn gate(&mut self, gate: Gate, terms: impl IntoIterator<Item = Term>) -> Term {
        match <[Term; 1]>::try_from(terms.into_iter().collect::<Vec<_>>()) {
            Ok([only]) => only,
            Err(terms) => {
                Term::Gate(gate, terms.into_iter().map(|term| self.operand(term)).collect())
            }
        }
    }

    pub fn choose(&mut self, select: Net, if_one: Term, if_zero: Term) -> Term {
        let (chosen, other) = (Term::Net(select), Term::Net(select).inverted());
        match (if_one.value().and_then(Logic::known), if_zero.value().and_then(Logic::known)) {
            _ if if_one == if_zero => if_one,
            (Some(false), _) => self.gate(Gate::And, [other, if_zero]),
            (Some(true), _) => self.gate(Gate::Or, [chosen, if_zero]),
            (_, Some(false)) => self.gate(Gate::And, [chosen, if_one]),
            (_, Some(true)) => self.gate(Gate::Or, [other, if_one]),
            _ => {
                let arms = [
                    self.gate(Gate::And, [chosen, if_one]),
                    self.gate(Gate::And, [other, if_zero]),
                ];
                self.gate(Gate::Or, arms)
            }
        }
    }

    /// Makes `owner` a flip-flop. Asynchronous overrides, the strongest first, act on both its
    /// input and its output.
    pub fn flop(&mut self, next: Term, clock: Option<Net>, overrides: &[Override], initial: Logic) {
        let inner =
            |nets: &mut Nets| nets.fresh(format!("{}_reg", nets.name(self.owner)), self.origin);
        let state = if overrides.is_empty() { self.owner } else { inner(self.nets) };
        let overridden = |placer: &mut Self, plain: Term| {
            overrides
                .iter()
                .rfold(plain, |weaker, by| placer.choose(by.condition, by.value.clone(), weaker))
        };
        let next = overridden(self, next);
        let data = self.net(next);
        self.nets.flop(state, data, clock, initial, self.origin);
        if state != self.owner {
            let shown = overridden(self, Term::Net(state));
            self.drive(self.owner, shown);
            self.nets.show(state, self.owner);
        }
    }

    /// Makes `owner` a latch, which the overrides open too.
    pub fn latch(&mut self, data: Term, enable: Term, overrides: &[Override], initial: Logic) {
        let data = overrides
            .iter()
            .rfold(data, |weaker, by| self.choose(by.condition, by.value.clone(), weaker));
        let conditions = overrides.iter().map(|by| Term::Net(by.condition));
        let enable = self.gate(Gate::Or, conditions.chain([enable]));
        let (data, enable) = (self.net(data), self.net(enable));
        self.nets.latch(self.owner, data, enable, initial, self.origin);
    }
}
