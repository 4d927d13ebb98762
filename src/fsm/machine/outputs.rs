//! What the machine's entity puts out on each arc.

use super::decide::settle;
use super::extract::{Wiring, logic_behind, node_of};
use super::find::Register;
use super::flow::Field;
use super::state_logic::level;
use crate::fsm::table::Table;
use crate::netlist::{Logic, NodeId};
use crate::rtl::{Design, Direction, Net, ObjectId, ProcessKind, StatementKind, walk};

const MOST_OUTPUTS: usize = 24;
const MOST_BITS: u32 = 32;
/// In gates evaluated. Beyond it, the table has no outputs.
const MOST_WORK: usize = 50_000_000;

#[derive(Default)]
pub struct Outputs {
    pub names: Vec<String>,
    /// For each state, each of its arcs and each output, the bits. X is a bit that depends on more
    /// than the arc.
    pub values: Vec<Vec<Vec<String>>>,
}

/// An output that is a register shows the value that the arc loads.
pub fn read(
    design: &Design,
    register: &Register,
    wiring: &Wiring,
    table: &Table,
    conditions: &[(NodeId, bool)],
) -> Outputs {
    let (model, instance) = (&wiring.model, design.object(register.field.object).instance);
    let (netlist, following) = (model.netlist(), model.netlist().fanout_cone(wiring.flops.clone()));
    let own = design
        .processes
        .iter()
        .filter(|process| process.instance == instance && process.kind != ProcessKind::Connection);
    let mut driven: Vec<ObjectId> = (own.flat_map(|process| walk(&process.body)))
        .filter_map(|statement| {
            if let StatementKind::Assign { target, .. } = &statement.kind {
                Some(target.object)
            } else {
                None
            }
        })
        .collect();
    driven.sort_unstable();
    driven.dedup();
    let is_port = |id: ObjectId| {
        design.ports.iter().any(|port| port.object == id && port.direction != Direction::In)
    };
    let nets_of = |id: ObjectId| {
        let object = design.object(id);
        let field =
            Some(Field { object: id, offset: 0, width: object.width() }).filter(|field| {
                (1..=MOST_BITS).contains(&field.width) && (object.is_inner_port || is_port(id))
            })?;
        let is_clocked =
            |flops: &Vec<NodeId>| super::extract::is_assigned_at_edge(design, model, flops[0]);
        let nets: Vec<Net> = match model.flops(field).filter(is_clocked) {
            Some(flops) => flops
                .iter()
                .map(|&flop| Net::Node { node: netlist.next_state(flop), inverted: false })
                .collect(),
            None => model.lowered.objects[id.index()].iter().copied().collect::<Option<_>>()?,
        };
        let follows = nets
            .iter()
            .filter_map(|&net| node_of(net))
            .any(|node| following.binary_search(&node).is_ok());
        follows.then(|| (object.name.rsplit('.').next().unwrap_or("").to_owned(), nets))
    };
    let (names, nets): (Vec<String>, Vec<Vec<Net>>) =
        driven.into_iter().filter_map(nets_of).take(MOST_OUTPUTS).unzip();
    let gates =
        logic_behind(netlist, nets.iter().flatten().filter_map(|&net| node_of(net)).collect());
    let products: usize =
        table.states.iter().flat_map(|state| &state.arcs).map(|arc| arc.condition.len()).sum();
    let (names, nets, gates) = if products.saturating_mul(gates.len()) > MOST_WORK {
        Default::default()
    } else {
        (names, nets, gates)
    };
    let under = |code: u128, product: crate::fsm::Cube| {
        let mut values = vec![Logic::X; netlist.len()];
        let tested = product
            .literals()
            .map(|(at, value)| (conditions[at as usize].0, value != conditions[at as usize].1));
        wiring
            .fixed(code)
            .into_iter()
            .chain(tested)
            .for_each(|(node, value)| values[node.index()] = value.into());
        let open: Vec<NodeId> =
            gates.iter().copied().filter(|gate| values[gate.index()] == Logic::X).collect();
        settle(netlist, &open, &mut values);
        nets.iter()
            .flat_map(|nets| nets.iter().rev())
            .map(|&net| level(net, &values))
            .collect::<Vec<_>>()
    };
    let common = |a: Vec<Logic>, b: Vec<Logic>| {
        a.into_iter().zip(b).map(|(a, b)| if a == b { a } else { Logic::X }).collect()
    };
    let values = table.states.iter().map(|state| {
        let arcs = state.arcs.iter().map(|arc| {
            let mut bits = arc
                .condition
                .iter()
                .map(|&product| under(state.code, product))
                .reduce(common)
                .into_iter()
                .flatten();
            nets.iter().map(|nets| Logic::text(bits.by_ref().take(nets.len()))).collect()
        });
        arcs.collect()
    });
    Outputs { values: values.collect(), names }
}
