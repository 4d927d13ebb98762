//! The request for a design's equations.

use crate::api::models::rtl::Lab;
use crate::api::problem::Failure;
use crate::api::{Design, Setup};
use crate::control::Control;
use crate::netlist::{Scan, values};
use crate::rtl::equations::{self, Equations, Observation};
use serde::Deserialize;
use tsify::Tsify;

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
pub struct WriteEquations {
    pub setup: Setup,
    pub fault: Option<String>,
}

pub async fn write(
    design: &Design,
    request: WriteEquations,
    _: &Control,
) -> Result<Equations, Failure> {
    let (lab, setup) = (Lab::new(design)?, &request.setup);
    let fault = request.fault.as_ref().map(|name| lab.find(name)).transpose()?;
    let mut columns = values::response_columns(design.netlist(), setup.scan);
    if fault.is_some() {
        let observed = setup.access(design.netlist())?.observed;
        columns.retain(|column| observed[column.bits.start]);
    }
    let is_seen = &|name: &str| {
        setup.observe.is_empty()
            || columns
                .iter()
                .any(|column| column.name.split(['[', '.']).next() == name.split('.').next())
    };
    let observation = Observation { has_scan: setup.scan == Scan::Full, is_seen };
    let mut equations =
        equations::write(&lab.catalog.design, design.files(), fault.as_ref(), &observation);
    let held = setup.set.iter().filter(|_| fault.is_some());
    equations.demands.splice(..0, held.map(|held| format!("{} = {}", held.name, held.value)));
    Ok(equations)
}
