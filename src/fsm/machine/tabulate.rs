//! From the decision trees of the states to a table with names.

use super::decide::Leaf;
use super::find::Register;
use super::state_logic::StateLogic;
use crate::fsm::cube::{Cube, members};
use crate::fsm::minimise::minimise;
use crate::fsm::table::{MOST_CONDITIONS, State, Table, Transition};
use crate::netlist::{Logic, NodeId};
use crate::rtl::{Design, Net, ObjectKind, Type};
use crate::source::{Diagnostic, Span};
use crate::vhdl::text::Text;
use rustc_hash::FxHashMap;

pub struct Explored {
    pub code: u128,
    pub leaves: Vec<Outcome>,
    /// Whether some conditions are nets that have no name in the source.
    pub is_coarse: bool,
    pub always_steps: bool,
}

pub struct Outcome {
    pub path: Vec<(NodeId, bool)>,
    /// Nothing if the next state is X or out of range.
    pub next: Option<u128>,
    /// Which assignments ran.
    pub loads: Vec<Logic>,
}

/// The nets that are conditions in their own right: signals of one bit, and wide comparisons.
pub struct Names {
    /// Each with whether the node is the inverse of what the name says.
    named: FxHashMap<NodeId, (String, bool)>,
    others: Vec<String>,
}

impl Names {
    pub fn new(
        design: &Design,
        register: &Register,
        model: &StateLogic,
        texts: &[Text],
        follows_state: &[bool],
    ) -> Self {
        let netlist = model.netlist();
        let mut named = FxHashMap::default();
        let mut offer = |net: Net, name: &dyn Fn() -> String| {
            if let Net::Node { node, inverted } = net
                && node.index() >= netlist.source_count()
            {
                named.entry(node).or_insert_with(|| (name(), inverted));
            }
        };
        let signals = design
            .objects
            .iter()
            .zip(&model.lowered.objects)
            .filter(|(object, _)| object.kind == ObjectKind::Signal);
        for (object, nets) in signals
            .filter(|(object, _)| object.width() == 1 && !matches!(object.of_type, Type::Array(_)))
        {
            // An inverted input is still that input.
            let is_own = |net: &Net| {
                matches!(*net, Net::Node { node, .. }
                    if !follows_state[node.index()] && netlist.fanins(node).len() > 1)
            };
            nets[0].filter(is_own).into_iter().for_each(|net| offer(net, &|| object.name.clone()));
        }
        let spelt = |span: Span| {
            texts
                .get(span.file.index())
                .map_or_else(String::new, |text| text.spelling(text.within(span)))
        };
        // A test of the state itself is the machine's own logic, even where the state may just have
        // been assigned.
        let own: Vec<String> =
            register.carriers.iter().map(|field| spelt(design.object(field.object).span)).collect();
        let names_state = |span: Span| {
            let text = &texts[span.file.index()];
            text.within(span).any(|token| own.iter().any(|name| text.is(token, name)))
        };
        for &(net, span, choices) in &model.comparisons {
            if matches!(net, Net::Node { node, .. } if follows_state[node.index()])
                && names_state(span)
            {
                continue;
            }
            offer(net, &|| match choices {
                Some(choices) => format!("({} = {})", spelt(span), spelt(choices)),
                None => bracketed(spelt(span)),
            });
        }
        Self {
            named,
            others: netlist.nodes().map(|node| netlist.node_name(node).to_owned()).collect(),
        }
    }

    pub fn is_condition(&self, node: NodeId) -> bool {
        self.named.contains_key(&node)
    }

    fn of(&self, node: NodeId) -> (String, bool) {
        self.named.get(&node).cloned().unwrap_or_else(|| (self.others[node.index()].clone(), false))
    }
}

fn bracketed(text: String) -> String {
    let inner = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
    if inner.is_some_and(|inner| inner.find('(') <= inner.find(')')) {
        text
    } else {
        format!("({text})")
    }
}

fn tested<'a>(paths: impl Iterator<Item = &'a Vec<(NodeId, bool)>>) -> Vec<NodeId> {
    let mut nodes: Vec<NodeId> = paths.flatten().map(|step| step.0).collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

pub fn has_few_conditions(leaves: &[Leaf]) -> bool {
    tested(leaves.iter().map(|leaf| &leaf.path)).len() <= MOST_CONDITIONS
}

/// With the net of each condition, and whether that is inverted. Nothing if there are too many
/// conditions.
pub fn table(
    register: &Register,
    mut explored: Vec<Explored>,
    starts: &[u128],
    names: &Names,
    texts: &[Text],
) -> Option<(Table, Vec<(NodeId, bool)>)> {
    explored.sort_by_key(|state| register.number(state.code));
    if !matches!(register.of_type, Type::Enumeration { .. })
        && explored.iter().all(|state| register.names.contains_key(&state.code))
    {
        explored.sort_by_cached_key(|state| {
            declaration(&register.names[&state.code], register.span, texts)
        });
    }
    let index = |code: u128| explored.iter().position(|state| state.code == code);
    let (mut states, mut own_conditions, mut used) = (Vec::new(), Vec::new(), Vec::new());
    for Explored { code, leaves, .. } in &explored {
        let own = tested(leaves.iter().map(|leaf| &leaf.path));
        let cube = |leaf: &Outcome| {
            let variable = |node| own.partition_point(|&other| other < node) as u32;
            leaf.path
                .iter()
                .fold(Cube::ALL, |cube, &(node, value)| cube.with(variable(node), value))
        };
        let grouped = |are_alike: fn(&Outcome, &Outcome) -> bool| -> Vec<Transition> {
            let firsts = leaves
                .iter()
                .enumerate()
                .filter(|&(at, leaf)| !leaves[..at].iter().any(|other| are_alike(leaf, other)));
            let transition = |(_, first): (usize, &Outcome)| {
                let side = |is_on| {
                    leaves
                        .iter()
                        .filter(|leaf| are_alike(first, leaf) == is_on)
                        .map(cube)
                        .collect::<Vec<_>>()
                };
                Some(Transition {
                    to: index(first.next?)?,
                    condition: minimise(&side(true), &side(false), &mut 0),
                })
            };
            firsts.filter_map(transition).collect()
        };
        let (mut arcs, branches) = (
            grouped(|a, b| a.next == b.next),
            grouped(|a, b| a.next == b.next && a.loads == b.loads),
        );
        arcs.sort_by_key(|arc| arc.to);
        let support = arcs
            .iter()
            .chain(&branches)
            .flat_map(|arc| &arc.condition)
            .fold(0, |all, cube| all | cube.care);
        used.extend(members(support).map(|variable| own[variable as usize]));
        states.push(State { name: register.state_name(*code), code: *code, arcs, branches });
        own_conditions.push(own);
    }
    used.sort_unstable();
    used.dedup();
    if used.len() > MOST_CONDITIONS {
        return None;
    }
    let (conditions, inverted): (Vec<String>, Vec<bool>) =
        used.iter().map(|&node| names.of(node)).unzip();
    for (state, own) in states.iter_mut().zip(own_conditions) {
        for cube in
            state.arcs.iter_mut().chain(&mut state.branches).flat_map(|arc| &mut arc.condition)
        {
            *cube = cube.literals().fold(Cube::ALL, |renamed, (variable, value)| {
                let shared = used.partition_point(|&node| node < own[variable as usize]);
                renamed.with(shared as u32, value != inverted[shared])
            });
        }
    }
    let starts = starts.iter().filter_map(|&code| index(code)).collect();
    Some((
        Table { states, conditions, starts, width: register.field.width },
        used.into_iter().zip(inverted).collect(),
    ))
}

/// Where the constant `name` is declared: best in the register's own file.
fn declaration(name: &str, register: Span, texts: &[Text]) -> Option<(usize, usize)> {
    let declares = |text: &Text, token: usize| {
        text.is(token, name) && text.is(token.wrapping_sub(1), "constant")
    };
    let files = [register.file.index()].into_iter().chain(0..texts.len());
    files
        .filter_map(|file| {
            Some((file, texts[file].all().find(|&token| declares(&texts[file], token))?))
        })
        .next()
}

pub fn warnings(register: &Register, explored: &[Explored], has_latch: bool) -> Vec<Diagnostic> {
    let states = |is_meant: fn(&Explored) -> bool| {
        listed(
            explored
                .iter()
                .filter(|state| is_meant(state))
                .map(|state| register.state_name(state.code)),
        )
    };
    let undefined =
        states(|state| state.leaves.iter().any(|leaf| leaf.next.is_none())).map(|states| {
            Diagnostic::warning(
                "undefined-state",
                format!("from {states}, the next state can be unknown or out of range"),
            )
            .help("the table leaves those conditions out; give them a next state")
        });
    let coarse = states(|state| state.is_coarse).map(|states| {
        Diagnostic::warning(
            "coarse-conditions",
            format!("the conditions of {states} are too many to spell out"),
        )
        .help(
            "the table names nets of the gates in their place, and the cost leaves out the logic \
             behind those",
        )
    });
    let latch = has_latch.then(|| {
        Diagnostic::warning(
            "latched-state",
            format!("the next state of `{}` passes through a latch", register.name),
        )
        .help(
            "the table shows the state as staying where nothing is assigned, but the latch may \
             hold another; assign a default",
        )
    });
    [undefined, coarse, latch]
        .into_iter()
        .flatten()
        .map(|warning| warning.at(register.span))
        .collect()
}

pub fn dead_states(register: &Register, table: &Table) -> Vec<Diagnostic> {
    let reachable = table.reachable();
    let states = |is_meant: &dyn Fn(usize) -> bool| {
        listed(
            (0..table.states.len())
                .filter(|&state| is_meant(state))
                .map(|state| table.states[state].name.clone()),
        )
    };
    let unreachable = states(&|state| !reachable[state]).map(|states| {
        Diagnostic::warning("unreachable-state", format!("no arcs lead from the start to {states}"))
            .help("add an arc or remove the state; the shift cycle goes through it all the same")
    });
    let traps = states(&|state| table.is_trap(state)).map(|states| {
        Diagnostic::warning("trap-state", format!("no arc leaves {states}"))
            .help("if that is not meant, add a way out")
    });
    [unreachable, traps].into_iter().flatten().map(|warning| warning.at(register.span)).collect()
}

fn listed(names: impl Iterator<Item = String>) -> Option<String> {
    Some(names.map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", "))
        .filter(|list| !list.is_empty())
}
