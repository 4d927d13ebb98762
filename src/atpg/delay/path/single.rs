//! One path fault: a robust test, else a non-robust one, else a checked proof that there is
//! neither.

use super::needs::{Literals, Need, needs};
use crate::atpg::delay::unrolled::{Layer, Unrolled, why_untestable};
use crate::atpg::delay::{Decision, Outcome, confirm, solve_checked};
use crate::fault::delay::path::{PathFault, Sensitisation};
use crate::fault::delay::{CAPTURE, LAUNCH};
use crate::netlist::Netlist;
use crate::sat::miter::Access;
use crate::sat::{Answer, Clauses, Formula, Role};
use crate::sim::delay::path::PathGrader;

pub fn decide(
    netlist: &Netlist,
    fault: PathFault,
    access: &Access,
    seed: u64,
) -> Decision<Sensitisation> {
    let attempt = |kind| {
        let (circuit, stages) = encode(netlist, fault, kind, access);
        let answer = solve_checked(&circuit.clauses, &[]);
        (circuit, stages, answer)
    };
    let robust = attempt(Sensitisation::Robust);
    let is_settled = robust.2 != Answer::Unknown;
    let (circuit, stages, answer) = if matches!(robust.2, Answer::Satisfiable(_)) {
        robust
    } else {
        attempt(Sensitisation::NonRobust)
    };
    let (outcome, model) = match answer {
        Answer::Satisfiable(model) => {
            let grader = PathGrader { netlist, faults: &[fault] };
            (confirm(netlist, &grader, &circuit.cube(&model), seed, is_settled), Some(model))
        }
        Answer::Unsatisfiable => {
            (why_untestable(netlist, access, fault.path.start, fault.rises), None)
        }
        Answer::Unknown => (Outcome::Undecided, None),
    };
    Decision { outcome, formula: circuit.clauses, model, stages }
}

fn encode<'a>(
    netlist: &'a Netlist,
    fault: PathFault,
    kind: Sensitisation,
    access: &'a Access,
) -> (Unrolled<'a, Formula>, Vec<(String, usize)>) {
    let mut circuit = Unrolled::new(netlist, access, Formula::default());
    let mut stages = Vec::new();
    let last = fault.path.nets().last().unwrap_or(fault.path.start);
    for (layer, title) in
        [(Layer::Launch, "The circuit at launch"), (Layer::Capture, "The circuit at capture")]
    {
        circuit.signal(last, layer);
        stages.push((title.to_owned(), circuit.clauses.clause_count()));
    }
    let mut literals = Literals::new(circuit);
    for (index, need) in needs(netlist, fault, kind).into_iter().enumerate() {
        let (node, layer) = match need {
            Need::Value(node, layer, _) | Need::Known(node, layer) => (node, layer),
            Need::SteadyUnless { side, .. } => (side, Layer::Steady),
        };
        let frame = (layer != Layer::Steady).then_some(if layer == Layer::Launch {
            LAUNCH
        } else {
            CAPTURE
        });
        let lit = literals.of(need);
        // The first two needs are the edge at the start.
        literals.circuit.demand(
            if index < 2 { Role::Activation } else { Role::Propagation },
            node,
            frame,
            lit,
        );
    }
    let mut circuit = literals.circuit;
    if !access.observed[fault.path.end] {
        circuit.clauses.add(&[]);
    }
    let title = if kind == Sensitisation::Robust {
        "Robust sensitisation"
    } else {
        "Non-robust sensitisation"
    };
    stages.push((title.to_owned(), circuit.clauses.clause_count()));
    (circuit, stages)
}
