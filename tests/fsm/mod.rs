//! State machines: their tables, the cheapest cycle, and the rewritten source as GHDL runs it.

mod command_line;
mod costs;
mod hidden;
mod random_machines;
mod shapes;
mod styles;

use faultlab::api::{AddShift, Design, PlanShift, ShiftPlan, ShiftedDesign};

fn request(machine: Option<&str>, order: &str, encoding: &str) -> PlanShift {
    let mut request = PlanShift::default();
    request.order = order.split_whitespace().map(String::from).collect();
    (request.machine, request.encoding) = (machine.map(String::from), encoding.into());
    request
}

fn shifted(design: &Design, plan: PlanShift) -> ShiftedDesign {
    let mut request = AddShift::default();
    request.plan = plan;
    design.run(request).unwrap_or_else(|error| panic!("{error}"))
}

/// Each arc as `from>to`.
fn arcs(plan: &ShiftPlan) -> String {
    let arcs = plan.states.iter().flat_map(|state| {
        state.arcs.iter().map(|arc| format!("{}>{}", state.name, plan.states[arc.to].name))
    });
    arcs.collect::<Vec<_>>().join(" ")
}

/// Whether `new` is `old` with nothing but insertions.
fn only_inserts(old: &str, new: &str) -> bool {
    let mut rest = new.chars();
    old.chars().all(|kept| rest.any(|letter| letter == kept))
}
