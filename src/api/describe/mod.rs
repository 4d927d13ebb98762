//! Faults in their author's terms, and grouped by instance and statement. A description is for
//! people, and may be reworded in any release; only the name identifies a fault.

mod glossary;
mod lines;
mod outline;
mod rtl;

pub(super) use glossary::Glossary;
pub use outline::FaultGroup;

use super::models::Family;
use super::problem::Failure;
use super::{Design, Setup};
use crate::control::Control;
use outline::Outline;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Describes the named faults or, without any, those that [`ListFaults`](super::ListFaults) lists.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
#[non_exhaustive]
pub struct DescribeFaults {
    pub setup: Setup,
    pub faults: Option<Vec<String>>,
}

/// Parallel columns, with a row for each fault.
#[derive(Clone, Debug, Default, Serialize, Tsify)]
#[non_exhaustive]
pub struct FaultDescriptions {
    pub names: Vec<String>,
    /// Such as "bit 2 of the reset of cnt, line 14, stuck at 0".
    pub descriptions: Vec<String>,
    /// How many other faults each one stands for. For a named fault, how many are equivalent to it.
    pub equivalent_counts: Vec<u32>,
    /// For each named fault, the names of the first hundred of those. Empty for a whole list.
    pub equivalents: Vec<Vec<String>>,
    /// Each fault is in one. They are in the order of the instances, and then of the source.
    pub groups: Vec<FaultGroup>,
}

const MOST_EQUIVALENTS: usize = 100;

pub(super) async fn describe(
    design: &Design,
    DescribeFaults { setup, faults }: DescribeFaults,
    _: &Control,
) -> Result<FaultDescriptions, Failure> {
    let (glossary, names) = (Glossary::new(design), faults.as_deref());
    let mut outline = Outline::new(&glossary);
    // A name may tell its own model, so the named faults need not all be of one.
    let batches: Vec<Option<&[String]>> = match names {
        None => vec![None],
        Some(names) => {
            let family = |name: &String| {
                std::mem::discriminant(&Family::of_fault(design, setup.model, Some(name)))
            };
            names.chunk_by(|a, b| family(a) == family(b)).map(Some).collect()
        }
    };
    for names in batches {
        match Family::of_fault(design, setup.model, names.map(|names| &*names[0])) {
            Family::StuckAt => lines::stuck_at(design, &setup, names, &mut outline)?,
            Family::Rtl(kind) => rtl::describe(design, kind, names, &mut outline)?,
            Family::Bridging => lines::bridging(design, &setup, names, &mut outline)?,
            Family::Delay(kind) => lines::delay(design, &setup, kind, names, &mut outline)?,
        }
    }
    let mut found = outline.found;
    found.equivalents.resize(names.map_or(0, <[_]>::len), Vec::new());
    found.groups.sort_by(|a, b| (&a.instance, a.file, a.line).cmp(&(&b.instance, b.file, b.line)));
    Ok(found)
}
