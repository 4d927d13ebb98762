//! The record of a search: its steps, and its tree of decisions.

use super::five::Five;
use super::state::State;
use crate::netlist::NodeId;
use serde::Serialize;
use tsify::Tsify;

/// A trace is cut after this many steps. The work itself goes on.
pub const MOST_STEPS: usize = 2000;
/// Or once its steps name this many nets, which a large circuit reaches first.
const MOST_NAMES: usize = 100_000;
const MOST_IN_A_SENTENCE: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum StepKind {
    Start,
    Objective,
    Backtrace,
    Propagate,
    Justify,
    Decision,
    Implication,
    Conflict,
    Backtrack,
    End,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct SearchStep {
    pub kind: StepKind,
    pub text: String,
    /// The nets that change, each with its new value: `0`, `1`, `D`, `D'` or `X`.
    pub changes: Vec<(String, &'static str)>,
    /// The nets that the step is about.
    pub nets: Vec<String>,
    pub d_frontier: Vec<String>,
    pub j_frontier: Vec<String>,
    /// The position among the decisions of the last one in force.
    pub decision: Option<usize>,
}

/// A node of the decision tree.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Decision {
    /// Such as `a = 1`.
    pub label: String,
    pub parent: Option<usize>,
    /// The position of the step that makes it.
    pub step: usize,
    /// The position of the step that takes it back.
    pub undone: Option<usize>,
}

#[derive(Default)]
pub struct Trace {
    pub steps: Vec<SearchStep>,
    pub tree: Vec<Decision>,
    pub is_cut: bool,
    in_force: Option<usize>,
    /// The trail as the last step left it.
    shown: Vec<(NodeId, Five)>,
    names: usize,
}

impl Trace {
    pub(super) fn step(
        &mut self,
        state: &State,
        kind: StepKind,
        nets: &[NodeId],
        text: impl FnOnce() -> String,
    ) {
        self.is_cut |= self.steps.len() >= MOST_STEPS || self.names >= MOST_NAMES;
        if self.is_cut {
            return;
        }
        let now: Vec<_> = state.trail.iter().map(|&net| (net, state.value(net))).collect();
        let kept = now.iter().zip(&self.shown).take_while(|(now, shown)| now == shown).count();
        let cleared = self.shown[kept..].iter().map(|&(net, _)| (net, Five::X));
        let name = |net: NodeId| state.netlist.node_name(net).to_owned();
        let names = |nets: &[NodeId]| nets.iter().copied().map(name).collect::<Vec<_>>();
        let changes = cleared.chain(now[kept..].iter().copied());
        let step = SearchStep {
            kind,
            text: text(),
            changes: changes.map(|(net, value)| (name(net), value.symbol())).collect(),
            nets: names(nets),
            d_frontier: names(&state.d_frontier()),
            j_frontier: names(&state.j_frontier()),
            decision: self.in_force,
        };
        self.names += step.changes.len() + step.d_frontier.len() + step.j_frontier.len();
        self.steps.push(step);
        self.shown = now;
    }

    /// Adds a decision, which the next step makes, below the last one in force.
    pub(super) fn descend(&mut self, label: impl FnOnce() -> String) {
        if !self.is_cut {
            let (parent, step) = (self.in_force.replace(self.tree.len()), self.steps.len());
            self.tree.push(Decision { label: label(), parent, step, undone: None });
        }
    }

    /// Says that the next step takes back the last decision in force.
    pub(super) fn ascend(&mut self) {
        if let Some(decision) = self.in_force.filter(|_| !self.is_cut) {
            self.tree[decision].undone = Some(self.steps.len());
            self.in_force = self.tree[decision].parent;
        }
    }
}

/// The first few of `items`, with commas.
pub fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(MOST_IN_A_SENTENCE);
    let text = items.take(MOST_IN_A_SENTENCE).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{text} and {more} more") } else { text }
}

impl State<'_> {
    pub(super) fn name(&self, net: NodeId) -> &str {
        self.netlist.node_name(net)
    }

    /// Such as `a = 1, b = D`.
    pub(super) fn label(&self, cube: &[(NodeId, Five)]) -> String {
        listed(cube.iter().map(|&(net, value)| format!("{} = {}", self.name(net), value.symbol())))
    }
}
