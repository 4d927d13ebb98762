//! How each measure of a net follows from its neighbours', as a student would write it down.

use super::{Cop, Count, Scoap, is_read, side_inputs};
use crate::fault::Line;
use crate::netlist::{Gate, NodeId};
use serde::Serialize;
use tsify::Tsify;

/// The working of one number.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Tsify)]
#[non_exhaustive]
pub struct Derivation {
    /// Such as `CC0(y) = CC1(a) + CC1(b) + 1 = 1 + 1 + 1 = 3`.
    pub equation: String,
    /// The rule that it applies.
    pub reason: String,
}

/// A symbol and its value.
type Term = (String, String);

const MOST_TERMS: usize = 12;

/// `result` as `shape` of the terms' symbols, then of their values, then as its own value.
fn derive(
    result: Term,
    terms: &[Term],
    shape: impl Fn(Vec<&str>) -> String,
    reason: impl Into<String>,
) -> Derivation {
    let mut sides = vec![result.0];
    if (1..=MOST_TERMS).contains(&terms.len()) {
        sides.push(shape(terms.iter().map(|term| &*term.0).collect()));
        sides.push(shape(terms.iter().map(|term| &*term.1).collect()));
    }
    sides.push(result.1);
    sides.dedup();
    Derivation { equation: sides.join(" = "), reason: reason.into() }
}

fn sum(terms: Vec<&str>) -> String {
    terms.join(" + ")
}

fn product(terms: Vec<&str>) -> String {
    terms.join(" × ")
}

/// The probability that none of the terms holds.
fn none_of(terms: Vec<&str>) -> String {
    terms.iter().map(|term| format!("(1 − {term})")).collect()
}

const READ: &str = "A test reads this line itself.";
const UNREAD: &str = "No test reads this line, and no gate passes it on.";

impl Scoap<'_> {
    /// Both controllabilities of `net`, its observability, and that of each branch.
    pub fn derivations(&self, net: NodeId) -> Vec<Derivation> {
        let mut all = vec![self.derive_control(net, false), self.derive_control(net, true)];
        let arms = self.lines.arms(net);
        if arms.len() != 1 {
            let terms: Vec<_> = arms.iter().map(|&arm| self.seen(arm)).collect();
            let least = |terms: Vec<&str>| format!("min({})", terms.join(", "));
            let reason = "A stem is seen through its easiest branch.";
            let reason = if arms.is_empty() { UNREAD } else { reason };
            all.push(derive(self.seen(Line::Stem(net)), &terms, least, reason));
        }
        all.extend(arms.iter().take(MOST_TERMS).map(|&arm| self.derive_sight(arm)));
        all
    }

    fn letter(&self) -> char {
        if self.count == Count::Lines { 'C' } else { 'S' }
    }

    fn set(&self, net: NodeId, value: bool) -> Term {
        let name = self.lines.netlist().node_name(net);
        let symbol = format!("{}C{}({name})", self.letter(), u8::from(value));
        (symbol, self.controllability(net, value).to_string())
    }

    fn seen(&self, line: Line) -> Term {
        let name = self.lines.line_name(self.lines.canonical(line));
        (format!("{}O({name})", self.letter()), self.observability(line).to_string())
    }

    /// What passing `node` adds, unless that is nothing.
    fn step(&self, node: NodeId) -> Option<Term> {
        let is_flop = self.lines.netlist().gate(node) == Gate::Flop;
        let cost = if is_flop { self.count.flop() } else { self.count.gate() };
        (cost != super::Cost::ZERO).then(|| (cost.to_string(), cost.to_string()))
    }

    fn flop_reason(&self) -> &'static str {
        match self.count {
            Count::Lines => "Passing a flip-flop adds 2: its clock must be set to 0 and to 1.",
            Count::Cycles => "Passing a flip-flop takes one cycle.",
        }
    }

    fn derive_control(&self, net: NodeId, value: bool) -> Derivation {
        let (netlist, result) = (self.lines.netlist(), self.set(net, value));
        let (gate, fanins) = (netlist.gate(net), netlist.fanins(net));
        let given = |reason: &str| derive(result.clone(), &[], sum, reason);
        let summed = |inputs: &[(NodeId, bool)], reason: &str| {
            let terms = inputs.iter().map(|&(input, value)| self.set(input, value));
            derive(result.clone(), &terms.chain(self.step(net)).collect::<Vec<_>>(), sum, reason)
        };
        let (name, wanted) = (gate.keyword().to_uppercase(), value != gate.inverts());
        let (input, output) = (u8::from(wanted), u8::from(value));
        match gate {
            Gate::Input => given("A test sets an input directly."),
            Gate::Flop if self.initial.is_none() => given("Scan sets a flip-flop like an input."),
            Gate::Flop if self.starts_at(net, value) => {
                given("The flip-flop starts at this value.")
            }
            Gate::Flop => summed(&[(fanins[0], value)], self.flop_reason()),
            _ if gate.is_constant() => given("No test can change a constant."),
            _ if gate.controlling() == Some(wanted) => {
                let terms: Vec<_> = fanins.iter().map(|&it| self.set(it, wanted)).collect();
                let step = self.step(net).map(|it| format!(" + {}", it.1)).unwrap_or_default();
                let least = |terms: Vec<&str>| format!("min({}){step}", terms.join(", "));
                let reason = format!("One input at {input} makes the {name} {output}.");
                derive(result, &terms, least, reason)
            }
            Gate::Xor | Gate::Xnor => summed(
                &self.cheapest_inputs(net, value),
                &format!("These are the cheapest inputs that make the {name} {output}."),
            ),
            _ => summed(
                &self.cheapest_inputs(net, value),
                &format!("The {name} is {output} only with every input at {input}."),
            ),
        }
    }

    fn derive_sight(&self, arm: Line) -> Derivation {
        let (netlist, result) = (self.lines.netlist(), self.seen(arm));
        let is_end = self.initial.is_none() && arm.observation(netlist).is_some();
        match arm {
            _ if is_read(netlist, self.observed, arm) => derive(result, &[], sum, READ),
            Line::Branch { reader, pin } if !is_end => {
                let sides = side_inputs(netlist, reader, pin)
                    .map(|side| self.set(side, self.passing_value(reader, side)));
                let terms = [self.seen(Line::Stem(reader))].into_iter().chain(sides);
                let reason = match netlist.gate(reader) {
                    Gate::Flop => self.flop_reason(),
                    _ => "The gate's output must be seen, and its other inputs must let this pass.",
                };
                derive(result, &terms.chain(self.step(reader)).collect::<Vec<_>>(), sum, reason)
            }
            _ => derive(result, &[], sum, UNREAD),
        }
    }
}

/// Four places, or three digits of a smaller number.
fn decimal(probability: f64) -> String {
    if probability > 0.0 && probability < 0.001 {
        return format!("{probability:.2e}");
    }
    format!("{probability:.4}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

impl Cop<'_> {
    /// The probability that `net` is 1, its observability, and that of each branch.
    pub fn derivations(&self, net: NodeId) -> Vec<Derivation> {
        let (mut all, arms) = (vec![self.derive_one(net)], self.lines.arms(net));
        if arms.len() != 1 {
            let terms: Vec<_> = arms.iter().map(|&arm| self.seen(arm)).collect();
            let reason = "A stem is seen unless every branch is hidden.";
            let reason = if arms.is_empty() { UNREAD } else { reason };
            let any = |terms: Vec<&str>| format!("1 − {}", none_of(terms));
            all.push(derive(self.seen(Line::Stem(net)), &terms, any, reason));
        }
        all.extend(arms.iter().take(MOST_TERMS).map(|&arm| self.derive_sight(arm)));
        all
    }

    fn is(&self, net: NodeId, value: bool) -> Term {
        let name = self.lines.netlist().node_name(net);
        (format!("P{}({name})", u8::from(value)), decimal(self.probability(net, value)))
    }

    fn seen(&self, line: Line) -> Term {
        let name = self.lines.line_name(self.lines.canonical(line));
        (format!("O({name})"), decimal(self.observability(line)))
    }

    fn derive_one(&self, net: NodeId) -> Derivation {
        let (netlist, result) = (self.lines.netlist(), self.is(net, true));
        let gate = netlist.gate(net);
        let terms: Vec<_> = netlist.fanins(net).iter().map(|&it| self.is(it, true)).collect();
        let complement = |text: String, wanted| if wanted { format!("1 − {text}") } else { text };
        let name = gate.keyword().to_uppercase();
        let (all, none) = (u8::from(!gate.inverts()), u8::from(gate.inverts()));
        match gate {
            Gate::Input | Gate::Flop => derive(result, &[], sum, "Half of all rows set it to 1."),
            Gate::Zero | Gate::One => derive(result, &[], sum, "No row changes a constant."),
            Gate::Unknown => derive(result, &[], sum, "An undefined value counts as random."),
            Gate::Buf | Gate::Not | Gate::And | Gate::Nand => derive(
                result,
                &terms,
                |terms| complement(product(terms), gate.inverts()),
                format!("The {name} is {all} when every input is 1."),
            ),
            Gate::Or | Gate::Nor => derive(
                result,
                &terms,
                |terms| complement(none_of(terms), !gate.inverts()),
                format!("The {name} is {none} when every input is 0."),
            ),
            Gate::Xor | Gate::Xnor => {
                let sign = if gate.inverts() { '+' } else { '−' };
                let parity = |terms: Vec<&str>| {
                    let factors: String =
                        terms.iter().map(|term| format!("(1 − 2 × {term})")).collect();
                    format!("(1 {sign} {factors}) / 2")
                };
                let reason = format!("The {name} is {all} when an odd number of inputs are 1.");
                derive(result, &terms, parity, reason)
            }
        }
    }

    fn derive_sight(&self, arm: Line) -> Derivation {
        let (netlist, result) = (self.lines.netlist(), self.seen(arm));
        match arm {
            Line::Branch { reader, pin } if arm.observation(netlist).is_none() => {
                let controlling = netlist.gate(reader).controlling();
                let sides = side_inputs(netlist, reader, pin)
                    .filter_map(|side| Some(self.is(side, !controlling?)));
                let terms: Vec<_> =
                    [self.seen(Line::Stem(reader))].into_iter().chain(sides).collect();
                let reason = "The gate's output is seen, and its other inputs let this pass.";
                derive(result, &terms, product, reason)
            }
            _ if is_read(netlist, self.observed, arm) => derive(result, &[], product, READ),
            _ => derive(result, &[], product, UNREAD),
        }
    }
}
