//! What PODEM and the D-algorithm share: decide, imply, and backtrack on a conflict.

use super::five::Five;
use super::state::{Conflict, Cube, State};
use super::trace::{StepKind, Trace};
use super::{d_algorithm, podem};
use crate::control::{Control, Progress};
use crate::fault::stuck_at::Lines;
use crate::fault::{Fault, Line};
use crate::netlist::{Logic, NodeId};
use crate::sat::miter::Access;
use crate::testability::{Cost, Count, Scoap};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

const NETS_BETWEEN_CHECKPOINTS: usize = 100_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Algorithm {
    #[default]
    Podem,
    D,
}

/// How a search chooses among gates and inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Guidance {
    /// The first input of a gate, and the gate of the D-frontier that comes last in the circuit.
    First,
    #[default]
    Scoap,
}

pub struct Plan<'a> {
    pub algorithm: Algorithm,
    pub guidance: Guidance,
    pub most_backtracks: usize,
    /// The user's decisions, by their labels. The search stops to ask when they run out.
    pub choices: Option<&'a [String]>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Ending {
    /// The inputs and flip-flops; X for those that do not matter.
    Test(Vec<Logic>),
    /// Every decision has failed.
    Exhausted,
    /// The limit of backtracks was reached, or the user stopped the run.
    Aborted,
    /// The decisions that the user may make now, the algorithm's own first.
    Asking(Vec<String>),
}

/// Decisions to try one after the other. If a test is still possible, one of them leads to it.
pub type Split = Vec<Cube>;

/// What an algorithm makes of the present values.
pub enum Next {
    Test,
    DeadEnd(String),
    Decide(Split),
}

struct Level {
    /// The length of the trail before the decision.
    trail: usize,
    split: Split,
    /// The position in `split` of the decision in force. Those before it have failed.
    tried: usize,
}

pub struct Search<'a> {
    pub(super) state: State<'a>,
    /// Only under SCOAP guidance.
    pub(super) scoap: Option<Scoap<'a>>,
    algorithm: Algorithm,
    levels: Vec<Level>,
    pub trace: Trace,
    pub decisions: usize,
    pub backtracks: usize,
    pub choices_used: usize,
}

pub async fn search<'a>(
    lines: &'a Lines<'a>,
    fault: Fault,
    access: &'a Access,
    plan: &Plan<'_>,
    control: &Control,
) -> (Ending, Search<'a>) {
    let mut search = Search {
        state: State::new(lines.netlist(), fault, access),
        scoap: (plan.guidance == Guidance::Scoap)
            .then(|| Scoap::new(lines, &access.observed, None, Count::Lines)),
        algorithm: plan.algorithm,
        levels: Vec::new(),
        trace: Trace::default(),
        decisions: 0,
        backtracks: 0,
        choices_used: 0,
    };
    let ending = search.run(access, plan, control).await;
    (ending, search)
}

impl Search<'_> {
    async fn run(&mut self, access: &Access, plan: &Plan<'_>, control: &Control) -> Ending {
        let pace = 1 + NETS_BETWEEN_CHECKPOINTS / self.state.netlist.len();
        let mut choices = plan.choices.map(|choices| choices.iter());
        let mut outcome = self.start(access);
        loop {
            let next = match (outcome, self.algorithm) {
                (Ok(()), Algorithm::Podem) => podem::next(self),
                (Ok(()), Algorithm::D) => d_algorithm::next(self),
                (Err(Conflict(net)), _) => {
                    Next::DeadEnd(format!("{} would need two values.", self.state.name(net)))
                }
            };
            match next {
                Next::Test => return self.finish(),
                Next::Decide(mut split) => {
                    if let Some(choices) = &mut choices {
                        match self.ask(split, choices.next()) {
                            Ok(chosen) => split = chosen,
                            Err(offers) => return Ending::Asking(offers),
                        }
                        self.choices_used += 1;
                    }
                    self.levels.push(Level { trail: self.state.trail.len(), split, tried: 0 });
                }
                Next::DeadEnd(reason) => {
                    self.trace.step(&self.state, StepKind::Conflict, &[], || reason);
                    if let Some(ending) = self.backtrack(plan.most_backtracks) {
                        return ending;
                    }
                }
            }
            outcome = self.decide();
            let progress = Progress::new("Searching", self.backtracks, plan.most_backtracks);
            if self.decisions.is_multiple_of(pace) && control.checkpoint(progress).await.stops() {
                return Ending::Aborted;
            }
        }
    }

    /// Sets the constants, the inputs that are held and, for the D-algorithm, the fault's line.
    fn start(&mut self, access: &Access) -> Result<(), Conflict> {
        let (netlist, state) = (self.state.netlist, &self.state);
        let constants = netlist.logic().filter(|&net| netlist.gate(net).is_constant());
        let constants = constants.map(|net| (net, netlist.gate(net).evaluate([])));
        let given = netlist.nodes().zip(access.fixed.iter().copied()).chain(constants);
        let mut given: Vec<_> = given.filter_map(|(net, it)| Some((net, it.known()?))).collect();
        let (site, needed) = (state.site(), !state.fault.stuck);
        let text = match self.algorithm {
            Algorithm::Podem => "Every free input starts at X.".to_owned(),
            Algorithm::D => {
                given.push((site, needed));
                let error = state.on(state.fault.line, needed.into()).symbol();
                let (name, needed) = (state.name(site), u8::from(needed));
                format!("Activate the fault: with {name} at {needed}, its line carries {error}.")
            }
        };
        let cube: Cube = given.into_iter().map(|(net, value)| self.driven(net, value)).collect();
        self.apply(&cube, StepKind::Start, |_| text)
    }

    /// `net` with the value that it has when its driver gives `value`.
    pub(super) fn driven(&self, net: NodeId, value: bool) -> (NodeId, Five) {
        (net, self.state.on(Line::Stem(net), value.into()))
    }

    fn decide(&mut self) -> Result<(), Conflict> {
        let level = self.levels.last().expect("there is a decision to make");
        let (cube, verb) = (level.split[level.tried].clone(), ["Set", "Instead set"]);
        let verb = verb[usize::from(level.tried > 0)];
        self.decisions += 1;
        self.trace.descend(|| self.state.label(&cube));
        self.apply(&cube, StepKind::Decision, |state| format!("{verb} {}.", state.label(&cube)))
    }

    fn apply(
        &mut self,
        cube: &Cube,
        kind: StepKind,
        text: impl FnOnce(&State) -> String,
    ) -> Result<(), Conflict> {
        let (before, state) = (self.state.trail.len(), &mut self.state);
        let assigned = cube.iter().try_for_each(|&(net, value)| state.assign(net, value));
        self.trace.step(state, kind, &state.trail[before..], || text(state));
        assigned?;
        let decided = state.trail.len();
        let outcome = state.imply(before, self.algorithm == Algorithm::D);
        let implied = &state.trail[decided..];
        if !implied.is_empty() {
            self.trace.step(state, StepKind::Implication, implied, || {
                let cube: Cube = implied.iter().map(|&net| (net, state.value(net))).collect();
                format!("It follows that {}.", state.label(&cube))
            });
        }
        outcome
    }

    /// Takes back decisions until one has an alternative left, unless the search ends here.
    fn backtrack(&mut self, most: usize) -> Option<Ending> {
        let mut end = |state: &State, text: String, ending| {
            self.trace.step(state, StepKind::End, &[], || text);
            Some(ending)
        };
        let has_alternative = |level: &Level| level.tried + 1 < level.split.len();
        let Some(depth) = self.levels.iter().rposition(has_alternative) else {
            let text = "No decision has an alternative left, so there is no test.";
            return end(&self.state, text.to_owned(), Ending::Exhausted);
        };
        if self.backtracks == most {
            let text = format!("The search gives up at its limit of {most} backtracks.");
            return end(&self.state, text, Ending::Aborted);
        }
        self.backtracks += 1;
        let undone = self.levels.len() - depth;
        (0..undone).for_each(|_| self.trace.ascend());
        self.levels.truncate(depth + 1);
        let level = &mut self.levels[depth];
        self.state.undo(level.trail);
        self.trace.step(&self.state, StepKind::Backtrack, &[], || {
            let label = self.state.label(&level.split[level.tried]);
            let later =
                if undone > 1 { ", and the later ones, which have no alternative" } else { "" };
            format!("Take back the decision {label}{later}.")
        });
        level.tried += 1;
        None
    }

    fn finish(&mut self) -> Ending {
        let state = &self.state;
        let sources = &state.values[..state.netlist.source_count()];
        let test: Vec<Logic> = sources.iter().map(|value| value.good()).collect();
        let seen = state.detection();
        self.trace.step(state, StepKind::End, seen.as_slice(), || {
            let (seen, bits) = (seen.map_or("", |net| state.name(net)), Logic::text(test.clone()));
            format!("The inputs {bits} show the error at {seen}. That is a test.")
        });
        Ending::Test(test)
    }

    /// The split that starts with the user's `choice` or, without one, the labels to choose from.
    fn ask(&mut self, own: Split, choice: Option<&String>) -> Result<Split, Vec<String>> {
        let others = match self.algorithm {
            Algorithm::Podem => podem::splits(self),
            Algorithm::D => d_algorithm::splits(self),
        };
        let mut offers: Vec<String> = Vec::new();
        for mut split in std::iter::once(own).chain(others) {
            for position in 0..split.len() {
                let label = self.state.label(&split[position]);
                if choice == Some(&label) {
                    split[..=position].rotate_right(1);
                    return Ok(split);
                }
                if !offers.contains(&label) {
                    offers.push(label);
                }
            }
        }
        Err(offers)
    }

    /// Whether `cube` has failed already, under decisions that are still in force.
    pub(super) fn has_failed(&self, cube: &Cube) -> bool {
        self.levels.iter().any(|level| level.split[..level.tried].contains(cube))
    }

    /// What it costs to give `net` a value. Without guidance all nets cost the same.
    pub(super) fn cost(&self, net: NodeId, value: bool) -> Cost {
        self.scoap.as_ref().map_or(Cost::ZERO, |scoap| scoap.controllability(net, value))
    }

    /// The gates through which the error can still get out, the most promising first.
    pub(super) fn ways_out(&self) -> Result<Vec<NodeId>, Next> {
        let mut gates = self.state.with_x_path();
        gates.reverse();
        if let Some(scoap) = &self.scoap {
            gates.sort_by_key(|&gate| scoap.observability(Line::Stem(gate)));
        }
        match (gates.is_empty(), self.state.d_frontier().is_empty()) {
            (false, _) => Ok(gates),
            (true, true) => Err(Next::DeadEnd("The D-frontier is empty.".to_owned())),
            (true, false) => Err(Next::DeadEnd(
                "No path of X leads from the D-frontier to an output.".to_owned(),
            )),
        }
    }
}
