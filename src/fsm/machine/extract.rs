//! Reads a register's table from the gates: for the steps in which it has its edge and no reset is
//! active.

use super::decide::{Leaf, Tree, settle};
use super::find::Register;
use super::flow::{Field, code_of};
use super::logic::Prover;
use super::outputs::{self, Outputs};
use super::state_logic::StateLogic;
use super::tabulate::{self, Explored, Names};
use crate::control::{Control, Progress};
use crate::fsm::table::{MOST_STATES, Table};
use crate::netlist::{Logic, Netlist, NodeId};
use crate::rtl::{Design, Lowered, Net, StatementId};
use crate::sat::encode::Signal;
use crate::sat::{Lit, Proofs};
use crate::source::{Diagnostic, SourceFile};
use crate::vhdl::text::texts;

pub struct Machine {
    pub register: Register,
    pub table: Table,
    pub outputs: Outputs,
    pub wiring: Wiring,
    pub warnings: Vec<Diagnostic>,
    /// Whether the design's own clock moves it in every step in which no reset input is active.
    pub always_steps: bool,
}

/// Where the machine is among the gates.
pub struct Wiring {
    pub model: StateLogic,
    /// From the least significant bit.
    pub flops: Vec<NodeId>,
    /// See `StateLogic::with_witness`.
    pub witness: NodeId,
    /// The inputs that reset it, each with its active level.
    pub resets: Vec<(NodeId, bool)>,
    /// The values of nets that say that no assignment resets it at the start of a step.
    released: Vec<(NodeId, bool)>,
    /// The latches through which its next state passes.
    pub latches: Vec<Vec<NodeId>>,
}

impl Wiring {
    pub fn next(&self) -> Vec<NodeId> {
        self.flops.iter().map(|&flop| self.model.netlist().next_state(flop)).collect()
    }

    pub fn steps(&self) -> NodeId {
        self.model.netlist().next_state(self.witness)
    }

    /// The values of nets in a step that takes an arc.
    pub fn stepping(&self) -> impl Iterator<Item = (NodeId, bool)> + '_ {
        self.released.iter().copied().chain([(self.steps(), true)])
    }

    /// The sources that are fixed while the machine is in the state `code`.
    pub(super) fn fixed(&self, code: u128) -> Vec<(NodeId, bool)> {
        let holders = self.latches.iter().chain([&self.flops]);
        let state = holders
            .flat_map(|flops| flops.iter().enumerate())
            .map(|(bit, &flop)| (flop, code >> bit & 1 == 1));
        state
            .chain(self.resets.iter().map(|&(input, active)| (input, !active)))
            .chain([(self.witness, false)])
            .collect()
    }
}

/// The nets that a tree must settle, and the gates that it takes as conditions.
type Attempt<'a> = (&'a [NodeId], &'a dyn Fn(NodeId) -> bool);

struct Explorer<'a> {
    wiring: Wiring,
    register: &'a Register,
    prover: Prover,
    signals: Vec<Signal>,
    /// Whether each assignment of a constant runs.
    loads: Vec<NodeId>,
    gates: Vec<NodeId>,
    follows_state: Vec<bool>,
}

pub async fn extract(
    design: &Design,
    lowered: &Lowered,
    files: &[SourceFile],
    register: Register,
    control: &Control,
) -> Result<Machine, Diagnostic> {
    let refusal = |code, cause: &str, help: &str| {
        Diagnostic::error(code, format!("`{}` {cause}", register.name)).at(register.span).help(help)
    };
    let mut explorer = Explorer::new(design, &register)?.ok_or_else(|| {
        refusal(
            "not-a-machine",
            "is not held in flip-flops alone",
            "assign all of it under one clock edge",
        )
    })?;
    let texts = texts(files);
    let names =
        Names::new(design, &register, &explorer.wiring.model, &texts, &explorer.follows_state);
    let Field { object, offset, width } = register.field;
    let initial = code_of(&design.object(object).initial[offset as usize..][..width as usize]);
    let mut starts: Vec<u128> = register.resets.iter().filter_map(|reset| reset.1).collect();
    let mut codes: Vec<u128> = register.declared.iter().chain(&starts).copied().collect();
    if codes.len() < 2 {
        codes
            .extend(register.assigned.iter().copied().chain(initial.filter(|_| starts.is_empty())));
    }
    codes.extend(codes.is_empty().then_some(0));
    starts.extend(explorer.find_resets(&lowered.resets, &codes)?);
    starts.extend(initial.filter(|_| starts.is_empty()));
    codes.extend(&starts);
    codes.retain(|&code| register.can_hold(code));
    codes.sort_unstable();
    codes.dedup();

    let mut explored: Vec<Explored> = Vec::new();
    while let Some(&code) = codes.get(explored.len()) {
        if codes.len() > MOST_STATES {
            let cause = format!("has more than {MOST_STATES} states");
            return Err(refusal(
                "too-many-states",
                &cause,
                "split the machine, or test it with a scan chain",
            ));
        }
        if control
            .checkpoint(Progress::new("Reading the machine", explored.len(), codes.len()))
            .await
            .stops()
        {
            return Err(refusal("stopped", "was not read to its end", "run it again"));
        }
        let state = explorer.explore(code, &names)?.ok_or_else(|| {
            refusal(
                "too-many-conditions",
                "has a state with too many ways out",
                "gather its conditions in signals of one bit",
            )
        })?;
        for next in state.leaves.iter().filter_map(|leaf| leaf.next) {
            codes.extend((!codes.contains(&next)).then_some(next));
        }
        explored.push(state);
    }
    if explored.iter().flat_map(|state| &state.leaves).all(|leaf| leaf.next.is_none()) {
        return Err(refusal(
            "not-a-machine",
            "never takes a next state",
            "check that its clock runs, and that its reset can be inactive",
        ));
    }
    if codes.len() < 2 {
        return Err(refusal("not-a-machine", "has only one state", "choose another register"));
    }
    let always_steps = explored.iter().all(|state| state.always_steps);
    let mut warnings =
        tabulate::warnings(&register, &explored, !explorer.wiring.latches.is_empty());
    let (table, conditions) = tabulate::table(&register, explored, &starts, &names, &texts)
        .ok_or_else(|| {
            refusal("too-many-conditions", "tests too many conditions", "split the machine")
        })?;
    warnings.extend(tabulate::dead_states(&register, &table));
    let wiring = explorer.wiring;
    let outputs = outputs::read(design, &register, &wiring, &table, &conditions);
    Ok(Machine { register, table, outputs, wiring, warnings, always_steps })
}

impl<'a> Explorer<'a> {
    fn new(design: &Design, register: &'a Register) -> Result<Option<Self>, Diagnostic> {
        let (model, witness) = StateLogic::with_witness(design, register)?;
        let Some((flops, witness)) = model.flops(register.field).zip(witness) else {
            return Ok(None);
        };
        let latches = register.carriers[1..].iter().filter_map(|&carrier| model.flops(carrier));
        // A variable that is assigned before it is read has flip-flops here too, but the next state
        // does not read them.
        let read =
            model.netlist().fanin_cone(flops.iter().map(|&flop| model.netlist().next_state(flop)));
        let is_latch =
            |flops: &Vec<NodeId>| flops.iter().any(|flop| read.binary_search(flop).is_ok());
        let is_clocked = |flops: &Vec<NodeId>| is_assigned_at_edge(design, &model, flops[0]);
        let latches = latches.filter(|flops| is_latch(flops) && !is_clocked(flops)).collect();
        let idle = |reset: &(StatementId, _)| match model.lowered.statements[reset.0.index()]
            .as_ref()?
            .active
        {
            Net::Node { node, inverted } => Some((node, inverted)),
            Net::Constant(_) => None,
        };
        let released = register.resets.iter().filter_map(idle).collect();
        let wiring = Wiring { model, flops, witness, resets: Vec::new(), released, latches };
        let traces = register
            .loads
            .iter()
            .filter_map(|load| wiring.model.lowered.statements[load.index()].as_ref());
        let loads: Vec<NodeId> = traces.filter_map(|trace| node_of(trace.active)).collect();
        let roots: Vec<NodeId> = wiring
            .next()
            .into_iter()
            .chain(wiring.stepping().map(|net| net.0))
            .chain(loads.clone())
            .collect();
        let (netlist, mut prover) = (wiring.model.netlist(), Prover::new(Proofs::Trusted));
        let held: Vec<NodeId> =
            wiring.latches.iter().flatten().chain(&wiring.flops).copied().collect();
        let sources = held.iter().copied().chain(netlist.inputs()).chain([witness]);
        let signals = prover.encode(netlist, roots.iter().copied().chain(sources), |_| None);
        let mut follows_state = vec![false; netlist.len()];
        netlist.fanout_cone(held).into_iter().for_each(|node| follows_state[node.index()] = true);
        Ok(Some(Self {
            gates: logic_behind(netlist, roots),
            wiring,
            register,
            prover,
            signals,
            loads,
            follows_state,
        }))
    }

    fn assuming(&self, fixed: &[(NodeId, bool)]) -> Vec<Lit> {
        let values = fixed.iter().copied().chain(self.wiring.stepping());
        values.map(|(node, value)| self.signals[node.index()].is(value)).collect()
    }

    /// Keeps those of the design's resets under which all of `codes` stand still or go to one
    /// state. Gives such states.
    fn find_resets(
        &mut self,
        resets: &[(usize, bool)],
        codes: &[u128],
    ) -> Result<Vec<u128>, Diagnostic> {
        let mut starts = Vec::new();
        for &(input, usual) in resets {
            for reset in [usual, !usual].map(|active| (NodeId(input as u32), active)) {
                if let Some(start) = self.forced_by(reset, codes)? {
                    self.wiring.resets.push(reset);
                    starts.extend(start);
                    break;
                }
            }
        }
        Ok(starts)
    }

    fn forced_by(
        &mut self,
        reset: (NodeId, bool),
        codes: &[u128],
    ) -> Result<Option<Option<u128>>, Diagnostic> {
        let (next, mut start) = (self.wiring.next(), None);
        for &code in codes {
            let mut assumptions = self.assuming(&[self.wiring.fixed(code), vec![reset]].concat());
            let Some(example) = self.prover.example(&assumptions)? else { continue };
            let reached =
                known_code(next.iter().map(|node| self.signals[node.index()].value(&example)));
            let Some(code) = start.or(reached) else { return Ok(None) };
            let elsewhere =
                Prover::holding(&self.signals, &next, code).into_iter().map(|lit| !lit).collect();
            assumptions.push(self.prover.any(elsewhere));
            if self.prover.example(&assumptions)?.is_some() {
                return Ok(None);
            }
            start = Some(code);
        }
        Ok(Some(start))
    }

    /// Tries ever coarser conditions, until the tree is small enough.
    fn explore(&mut self, code: u128, names: &Names) -> Result<Option<Explored>, Diagnostic> {
        let (netlist, fixed, next) =
            (self.wiring.model.netlist(), self.wiring.fixed(code), self.wiring.next());
        let mut values = vec![Logic::X; netlist.len()];
        fixed.iter().for_each(|&(node, value)| values[node.index()] = value.into());
        settle(netlist, &self.gates, &mut values);
        let assumptions = self.assuming(&fixed);
        let is_free =
            self.wiring.stepping().all(|(node, value)| values[node.index()] == value.into());
        let mut state =
            Explored { code, leaves: Vec::new(), is_coarse: false, always_steps: is_free };
        if self.prover.example(&assumptions)?.is_none() {
            return Ok(Some(state));
        }
        let is_named = |node: NodeId| names.is_condition(node);
        let is_apart = |node: NodeId| is_named(node) || !self.follows_state[node.index()];
        let with_loads = [&next[..], &self.loads].concat();
        let attempts: [Attempt; 4] =
            [(&with_loads, &is_named), (&next, &is_named), (&next, &is_apart), (&next, &|_| true)];
        for (attempt, (targets, is_condition)) in attempts.into_iter().enumerate() {
            let (prover, signals, values, assumptions) =
                (&mut self.prover, &self.signals, values.clone(), assumptions.clone());
            let tree = Tree {
                netlist,
                prover,
                signals,
                targets,
                is_condition,
                values,
                assumptions,
                is_free,
            };
            let Some(leaves) = tree.leaves()?.filter(|leaves| tabulate::has_few_conditions(leaves))
            else {
                continue;
            };
            let outcome = |Leaf { path, mut values }| {
                let loads = values.split_off(next.len());
                tabulate::Outcome {
                    path,
                    next: known_code(values).filter(|&code| self.register.can_hold(code)),
                    loads,
                }
            };
            (state.leaves, state.is_coarse) =
                (leaves.into_iter().map(outcome).collect(), attempt > 1);
            return Ok(Some(state));
        }
        Ok(None)
    }
}

pub(super) fn is_assigned_at_edge(design: &Design, model: &StateLogic, flop: NodeId) -> bool {
    let statement = model.lowered.statement_of[flop.index()];
    let holds = |body| crate::rtl::walk(body).any(|inner| Some(inner.id) == statement);
    design.processes.iter().any(|process| holds(&process.body) && process.is_clocked())
}

pub(super) fn node_of(net: Net) -> Option<NodeId> {
    match net {
        Net::Node { node, .. } => Some(node),
        Net::Constant(_) => None,
    }
}

/// The gates on which `roots` depend.
pub(super) fn logic_behind(netlist: &Netlist, roots: Vec<NodeId>) -> Vec<NodeId> {
    netlist
        .fanin_cone(roots)
        .into_iter()
        .filter(|node| node.index() >= netlist.source_count())
        .collect()
}

/// Bits from the least significant, as a number.
pub fn known_code(bits: impl IntoIterator<Item = Logic>) -> Option<u128> {
    bits.into_iter()
        .enumerate()
        .try_fold(0, |code, (place, bit)| Some(code | u128::from(bit.known()?) << place))
}
