//! The design's equations, solved for whatever is not given. With flip-flops they are those of one
//! cycle.

use crate::api::models::rtl::Lab;
use crate::api::problem::Failure;
use crate::api::{Assignment, Design};
use crate::atpg::rtl::Strategy;
use crate::atpg::rtl::{blame, circuit, slices};
use crate::control::Control;
use crate::fault::rtl::{Memory, Switched, Watch};
use crate::netlist::values;
use crate::netlist::{Logic, Netlist, NodeId, Port};
use crate::rtl::{Direction, Net, ObjectId, ObjectKind, Type};
use crate::rtl::{parse_value, value_text};
use crate::sat::encode::Signal;
use crate::sat::{Answer, Budget, Clauses, Formula, Group, Lit, Proofs, Role, Solver};
use crate::source::Diagnostic;
use crate::source::is_same_name;
use crate::source::unknown_name;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

const UNIQUENESS: Budget = Budget::megabytes(1);

/// Finds values for all that `set` leaves open. It may name inputs, outputs, inner signals,
/// variables and registers, and as `q.next` what the register `q` takes at the clock.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct Solve {
    pub set: Vec<Assignment>,
    pub strategy: Strategy,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Solution {
    /// Nothing if the solver reached its work limit.
    pub satisfiable: Option<bool>,
    /// Everything that has a name, given or found. Without a solution, the values are empty.
    pub values: Vec<SolvedValue>,
    /// Whether it is proved that no other inputs and state would do.
    pub unique: bool,
    /// Without a solution: given names whose values already contradict one another.
    pub conflict: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ValueRole {
    Input,
    State,
    Inner,
    Output,
    Next,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct SolvedValue {
    pub name: String,
    pub role: ValueRole,
    pub given: bool,
    /// Decimal, or the bits if one of them is X.
    pub value: String,
    /// Like `value`, but an enumeration's literal.
    pub shown: String,
    pub bits: String,
    pub width: usize,
}

/// A word of the equations.
struct Quantity<'a> {
    name: String,
    role: ValueRole,
    /// Leftmost first.
    nets: Vec<Net>,
    signed: bool,
    of_type: Option<&'a Type>,
}

fn plain(node: NodeId) -> Net {
    Net::Node { node, inverted: false }
}

fn of_netlist(netlist: &Netlist) -> Vec<Quantity<'static>> {
    let word = |name: String, role, nodes: &[NodeId], signed| Quantity {
        name,
        role,
        nets: nodes.iter().copied().map(plain).collect(),
        signed,
        of_type: None,
    };
    let port = |port: &Port, role, nodes: &[NodeId]| {
        word(port.name.clone(), role, &nodes[port.bits.clone()], port.signed)
    };
    let inputs: Vec<NodeId> = netlist.inputs().collect();
    let mut words: Vec<_> =
        netlist.input_ports().iter().map(|it| port(it, ValueRole::Input, &inputs)).collect();
    words.extend(
        netlist.output_ports().iter().map(|it| port(it, ValueRole::Output, netlist.outputs())),
    );
    for (flop, name) in netlist.flops().map(|flop| (flop, netlist.node_name(flop))) {
        words.push(word(name.to_owned(), ValueRole::State, &[flop], false));
        words.push(word(
            format!("{name}.next"),
            ValueRole::Next,
            &[netlist.next_state(flop)],
            false,
        ));
    }
    words
}

fn of_vhdl<'a>(lab: &'a Lab, switched: &Switched) -> Result<Vec<Quantity<'a>>, Diagnostic> {
    let (design, loaded, netlist) =
        (&lab.catalog.design, lab.design.vhdl_for("its signals")?, &switched.netlist);
    let mut flops = rustc_hash::FxHashMap::default();
    for (flop, held) in netlist.flops().zip(&loaded.lowered.flops) {
        flops.extend(held.map(|(id, bit)| {
            ((&loaded.design.object(id).name, loaded.design.object(id).span, bit), flop)
        }));
    }
    // A two-way port's input has a name of its own, which only the netlist knows.
    let mut words = of_netlist(netlist);
    words.retain(|word| {
        word.role == ValueRole::Input
            && !design.objects.iter().any(|object| object.name == word.name)
    });
    for ((object, nets), id) in design.objects.iter().zip(&switched.objects).zip(0..) {
        let port = design.ports.iter().find(|port| port.object == ObjectId(id));
        let is_input = netlist.input_ports().iter().any(|input| input.name == object.name);
        if object.kind == ObjectKind::Temporary
            || object.width() == 0
            || port.is_some_and(|it| it.direction == Direction::In && !is_input)
        {
            continue;
        }
        let nets: Vec<Net> =
            nets.iter().rev().map(|net| net.unwrap_or(Net::Constant(Logic::X))).collect();
        let stored: Vec<Option<&NodeId>> = (0..object.width())
            .rev()
            .map(|bit| flops.get(&(&object.name, object.span, bit)))
            .collect();
        let is_stored = stored.iter().any(Option::is_some);
        let word = |name, role, nets| Quantity {
            name,
            role,
            nets,
            signed: object.of_type.is_signed(),
            of_type: Some(&object.of_type),
        };
        if is_stored {
            let next = stored
                .iter()
                .zip(&nets)
                .map(|(flop, &net)| flop.map_or(net, |&flop| plain(netlist.next_state(flop))));
            words.push(word(format!("{}.next", object.name), ValueRole::Next, next.collect()));
        }
        let role = match port {
            Some(_) if is_input => ValueRole::Input,
            Some(_) => ValueRole::Output,
            None if is_stored => ValueRole::State,
            None => ValueRole::Inner,
        };
        words.push(word(object.name.clone(), role, nets));
    }
    Ok(words)
}

fn signal(signals: &[Signal], net: Net) -> Signal {
    match net {
        Net::Constant(value) => Signal::constant(value),
        Net::Node { node, inverted } => {
            if inverted {
                !signals[node.index()]
            } else {
                signals[node.index()]
            }
        }
    }
}

fn node_of(net: &Net) -> Option<NodeId> {
    if let Net::Node { node, .. } = *net { Some(node) } else { None }
}

pub async fn solve(design: &Design, request: Solve, _: &Control) -> Result<Solution, Failure> {
    let lab = design.vhdl().map(|_| Lab::new(design)).transpose()?;
    let switched = lab
        .as_ref()
        .map(|lab| lab.switched(&[], Memory::Unknown, Watch::Everything))
        .transpose()?;
    if let Some(doubt) =
        lab.as_ref().zip(switched.as_ref()).and_then(|(lab, switched)| lab.doubt(switched))
    {
        return Err(Diagnostic::error(doubt.code, doubt.message)
            .at(doubt.span)
            .help("choose a part of the design as the top")
            .into());
    }
    let (netlist, mut words) = match lab.as_ref().zip(switched.as_ref()) {
        Some((lab, switched)) => (&*switched.netlist, of_vhdl(lab, switched)?),
        None => (design.netlist(), of_netlist(design.netlist())),
    };
    words.sort_by_key(|word| word.role);
    let mut formula = Formula::default();
    let roots = words.iter().flat_map(|word| word.nets.iter().filter_map(node_of)).collect();
    let signals = circuit::encode(&mut formula, netlist, roots, &[]);
    let mut given = Vec::new();
    for Assignment { name, value } in &request.set {
        let exact = words.iter().position(|word| word.name == name.trim());
        let index = exact.or_else(|| words.iter().position(|word| is_same_name(&word.name, name)));
        let index = index.ok_or_else(|| {
            unknown_name("unknown-port", "signal", name, words.iter().map(|word| &word.name))
        })?;
        let word = &words[index];
        let bits = match word.of_type {
            Some(of_type) => parse_value(value, name, of_type)?,
            None => values::parse(value, name, word.nets.len(), word.signed)?,
        };
        for (&net, bit) in
            word.nets.iter().zip(bits).filter_map(|(net, bit)| Some((net, bit.known()?)))
        {
            // The frame tells the given values apart.
            formula.begin(Group {
                role: Role::Constraint,
                node: node_of(&net),
                frame: Some(index as u32),
            });
            formula.add(&[signal(&signals, net).is(bit)]);
        }
        given.push(index);
    }

    let slices::Solution { answer, formula, .. } =
        slices::solve(formula, netlist, request.strategy, Proofs::Checked);
    let model = if let Answer::Satisfiable(model) = &answer { Some(model) } else { None };
    let solved = |(index, word): (usize, &Quantity)| {
        let bits: Vec<Logic> = model
            .iter()
            .flat_map(|model| word.nets.iter().map(|&net| signal(&signals, net).value(model)))
            .collect();
        let text =
            |of_type| model.map(|_| value_text(of_type, &bits, word.signed)).unwrap_or_default();
        let (value, shown, bits) =
            (text(None), text(word.of_type), Logic::text(bits.iter().copied()));
        SolvedValue {
            name: word.name.clone(),
            role: word.role,
            given: given.contains(&index),
            value,
            shown,
            bits,
            width: word.nets.len(),
        }
    };
    let unique = model.is_some_and(|model| {
        let free =
            words.iter().filter(|word| word.role != ValueRole::Next).flat_map(|word| &word.nets);
        let others: Vec<Lit> = free
            .map(|&net| signal(&signals, net).one)
            .map(|lit| lit.is(!model.value(lit)))
            .collect();
        let mut solver = Solver::new(Proofs::Trusted);
        formula.replay(&mut solver);
        solver.add(&others);
        solver.solve(&[], UNIQUENESS) == Answer::Unsatisfiable
    });
    let conflict = if answer == Answer::Unsatisfiable {
        blame::causes(&formula, |group| group.frame)
    } else {
        Vec::new()
    };
    Ok(Solution {
        satisfiable: (answer != Answer::Unknown).then_some(model.is_some()),
        values: words.iter().enumerate().map(solved).collect(),
        unique,
        conflict: conflict.into_iter().map(|index| words[index as usize].name.clone()).collect(),
    })
}
