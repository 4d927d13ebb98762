//! How many paths a design has, and which are the longest.

use crate::api::models::delay::{DelayLab, rounded};
use crate::api::problem::Failure;
use crate::api::{Design, Setup};
use crate::control::Control;
use crate::fault::delay::delays::units;
use crate::fault::delay::path::{self, Path};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

const USUAL_LONGEST: usize = 10;

/// Counts the paths to the observed outputs, and lists those that `setup.delay` chooses: by default
/// the ten longest.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct ListPaths {
    pub setup: Setup,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct PathList {
    /// The exact number, in decimal.
    pub count: String,
    /// The same for reading, such as `about 9.9e19`.
    pub rounded_count: String,
    pub paths: Vec<PathSummary>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct PathSummary {
    pub name: String,
    pub delay: f64,
    /// Its start, and then each gate's net.
    pub nets: Vec<String>,
    /// The names of its two faults: for a rise at its start, and for a fall.
    pub faults: [String; 2],
}

pub async fn list(
    design: &Design,
    ListPaths { setup }: ListPaths,
    _: &Control,
) -> Result<PathList, Failure> {
    let lab = DelayLab::new(design, &setup)?;
    let delays = lab.delays()?;
    let longest = setup.delay.longest.or(setup.delay.paths.is_empty().then_some(USUAL_LONGEST));
    let summary = |path: &Path| PathSummary {
        name: path.name(&lab.lines),
        delay: units(delays.of_path(path)),
        nets: path.nets().map(|net| lab.netlist.node_name(net).to_owned()).collect(),
        faults: path.faults().map(|fault| fault.name(&lab.lines)),
    };
    let count = path::count(lab.netlist, &lab.access.observed).to_string();
    Ok(PathList {
        rounded_count: rounded(&count),
        count,
        paths: lab.paths(longest, &delays)?.iter().map(summary).collect(),
    })
}
