//! A machine's table, a shift cycle through it, and what that costs.

use super::{choices, machines};
use crate::api::problem::Failure;
use crate::api::{Design, Location, Problem, Setup};
use crate::control::Control;
use crate::fsm::cost::{self, CostModel, Encoding, Pricer, SHIFT, Term};
use crate::fsm::machine::Machine;
use crate::fsm::{Cube, Table, successors};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use tsify::Tsify;

/// Reads a state machine, and finds the cheapest cycle through its states or prices a given one.
#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct PlanShift {
    /// The register that holds the state. Needed if there are several machines.
    pub machine: Option<String>,
    /// Every state once. Empty asks for the cheapest cycle.
    pub order: Vec<String>,
    /// The codes that are priced: `source`, `binary`, `gray`, `one-hot`, `search`, or a list such
    /// as `idle=00,busy=01`.
    pub encoding: String,
    /// The cost that a search lowers.
    pub model: CostModel,
    pub seed: u64,
}

impl Default for PlanShift {
    fn default() -> Self {
        Self {
            machine: None,
            order: Vec::new(),
            encoding: "source".into(),
            model: CostModel::default(),
            seed: Setup::default().seed,
        }
    }
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct ShiftPlan {
    pub machine: String,
    pub location: Option<Location>,
    /// In their natural order, which is that of their declarations or numbers.
    pub states: Vec<StateRow>,
    /// The outputs of the machine's entity that depend on the state.
    pub outputs: Vec<String>,
    /// The inputs that reset the machine. They keep their priority over the shift.
    pub resets: Vec<String>,
    pub order: Vec<String>,
    pub method: CycleMethod,
    /// Under the model of the request.
    pub cost: CycleCosts,
    pub costs: ModelCosts,
    /// The excitation function of each flip-flop without the shift, under the model of the request.
    pub functions_before: Vec<String>,
    pub functions_after: Vec<String>,
    /// The most arcs between two states, unless some state cannot reach some other.
    pub distance_before: Option<usize>,
    pub distance_after: Option<usize>,
    pub warnings: Vec<Problem>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct StateRow {
    pub name: String,
    /// Under the encoding that is priced.
    pub code: String,
    /// Whether a reset loads it or, without one, the machine starts in it.
    pub start: bool,
    pub reachable: bool,
    /// Whether only a reset leaves it.
    pub trap: bool,
    pub arcs: Vec<StateArc>,
    /// The position of the state that it shifts to.
    pub shift: usize,
    /// For each state, the published case, 1 to 4, of a shift arc to it.
    pub cases: Vec<u8>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct StateArc {
    /// The position of the next state.
    pub to: usize,
    /// A sum of products; `1` if it always holds.
    pub condition: String,
    /// The bits of each output, or those that it is loaded with. X depends on more than the arc.
    pub outputs: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CycleMethod {
    Given,
    /// No cycle is cheaper under this encoding.
    Exact,
    Heuristic,
}

/// Gate inputs without the shift, with the states in their natural order, and with the chosen
/// order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[non_exhaustive]
pub struct CycleCosts {
    pub original: u32,
    pub natural: u32,
    pub chosen: u32,
}

/// The same cycles under each model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[non_exhaustive]
pub struct ModelCosts {
    pub minimised: CycleCosts,
    pub published: CycleCosts,
    pub unminimised: CycleCosts,
}

/// What a request settles on.
pub(super) struct Choice {
    pub machine: Arc<Machine>,
    pub order: Vec<usize>,
    encoding: Encoding,
    model: CostModel,
    method: CycleMethod,
}

pub(super) async fn plan(
    design: &Design,
    request: PlanShift,
    control: &Control,
) -> Result<ShiftPlan, Failure> {
    Ok(Choice::new(design, &request, control).await?.describe(design, "Sh"))
}

impl Choice {
    pub async fn new(
        design: &Design,
        request: &PlanShift,
        control: &Control,
    ) -> Result<Self, Failure> {
        let machine =
            machines::pick(design, request.machine.as_deref(), &request.order, control).await?;
        let (table, &PlanShift { model, seed, .. }) = (&machine.table, request);
        let given = (!request.order.is_empty())
            .then(|| choices::order(table, &request.order))
            .transpose()?;
        let (encoding, hint) = match choices::encoding(table, &request.encoding)? {
            Some(encoding) => (encoding, None),
            None => {
                let (encoding, order) =
                    cost::cheapest_encoding(table, model, given.as_deref(), seed, control).await;
                (encoding, Some(order))
            }
        };
        let (order, method) = match given {
            Some(order) => (order, CycleMethod::Given),
            None => {
                let mut cycle = cost::cheapest_cycle(
                    &mut Pricer::new(table, encoding.clone()),
                    model,
                    hint,
                    seed,
                    control,
                )
                .await;
                let start =
                    cycle.order.iter().position(|state| table.starts.first() == Some(state));
                cycle.order.rotate_left(start.unwrap_or(0));
                (
                    cycle.order,
                    if cycle.is_exact { CycleMethod::Exact } else { CycleMethod::Heuristic },
                )
            }
        };
        Ok(Self { machine, order, encoding, model, method })
    }

    /// `input` is what the functions call the shift input.
    pub fn describe(&self, design: &Design, input: &str) -> ShiftPlan {
        let Machine { register, table, outputs, wiring, warnings, .. } = &*self.machine;
        let (mut pricer, natural) = (
            Pricer::new(table, self.encoding.clone()),
            (0..table.states.len()).collect::<Vec<_>>(),
        );
        let mut costs = |model| {
            let [original, natural, chosen] = [None, Some(&natural[..]), Some(&self.order[..])]
                .map(|order| pricer.cost(order, model));
            CycleCosts { original, natural, chosen }
        };
        let (cost, minimised) = (costs(self.model), costs(CostModel::Minimised));
        let costs = ModelCosts {
            minimised,
            published: costs(CostModel::Published),
            unminimised: costs(CostModel::Unminimised),
        };
        let writer = Writer { table, encoding: &self.encoding, input };
        let [functions_before, functions_after] = [None, Some(&self.order[..])].map(|order| {
            let functions = pricer.functions(order, self.model).into_iter().enumerate().rev();
            functions.map(|(bit, terms)| format!("D{bit} = {}", writer.sum(terms))).collect()
        });
        let (reachable, shifts) = (table.reachable(), successors(&self.order));
        let states = table.states.iter().enumerate().map(|(index, state)| StateRow {
            name: state.name.clone(),
            code: self.encoding.text(index),
            start: table.starts.contains(&index),
            reachable: reachable[index],
            trap: table.is_trap(index),
            arcs: (state.arcs.iter().zip(&outputs.values[index]))
                .map(|(arc, outputs)| StateArc {
                    to: arc.to,
                    condition: writer.condition(&arc.condition),
                    outputs: outputs.clone(),
                })
                .collect(),
            shift: shifts[index],
            cases: natural.iter().map(|&next| state.case(next)).collect(),
        });
        ShiftPlan {
            machine: register.name.clone(),
            location: design.locate(register.span),
            states: states.collect(),
            outputs: outputs.names.clone(),
            resets: wiring
                .resets
                .iter()
                .map(|reset| wiring.model.netlist().node_name(reset.0).to_owned())
                .collect(),
            order: self.order.iter().map(|&state| table.states[state].name.clone()).collect(),
            method: self.method,
            cost,
            costs,
            functions_before,
            functions_after,
            distance_before: table.longest_distance(None),
            distance_after: table.longest_distance(Some(&self.order)),
            warnings: design.files().problems(warnings.iter().cloned()),
        }
    }
}

/// Writes sums of products as `Q1·¬x + Sh`.
struct Writer<'a> {
    table: &'a Table,
    encoding: &'a Encoding,
    input: &'a str,
}

impl Writer<'_> {
    fn condition(&self, cubes: &[Cube]) -> String {
        self.sum(cubes.iter().map(|&cube| Term { state: None, cube }).collect())
    }

    fn sum(&self, terms: Vec<Term>) -> String {
        let products: Vec<String> = terms.into_iter().map(|term| self.product(term)).collect();
        if products.is_empty() { "0".to_owned() } else { products.join(" + ") }
    }

    fn product(&self, Term { state, cube }: Term) -> String {
        let flop = |(bit, value)| (format!("Q{bit}"), value);
        let decoded = state.map_or(Cube::ALL, |state| self.encoding.decoder(state)).literals();
        let coded = cube
            .literals()
            .filter_map(|(variable, value)| Some((variable.checked_sub(SHIFT + 1)?, value)));
        let mut literals: Vec<(String, bool)> = decoded.chain(coded).map(flop).collect();
        literals.reverse();
        let name = |variable: u32| {
            self.table
                .conditions
                .get(variable as usize)
                .map_or(self.input, String::as_str)
                .to_owned()
        };
        literals.extend(
            cube.literals()
                .filter(|literal| literal.0 <= SHIFT)
                .map(|(variable, value)| (name(variable), value)),
        );
        let spelt: Vec<String> = literals
            .into_iter()
            .map(|(name, value)| if value { name } else { format!("¬{name}") })
            .collect();
        if spelt.is_empty() { "1".to_owned() } else { spelt.join("·") }
    }
}
