//! Edits of the user's text that may give a machine its shift input, the most natural first.
//!
//! None of them is known to be right: the caller reads each back and proves it. So a place is
//! offered whenever it looks plausible, and a wrong guess about priorities, enables or visibility
//! costs only time.

mod diff;
mod order;
mod places;
mod ports;
mod shift;

pub use diff::{apply, unified_diff};
pub use order::in_analysis_order;

use super::machine::{Flow, Machine};
use crate::rtl::Design;
use crate::source::{SourceFile, Span};
use crate::vhdl::text::{Edit, Text, simulated_texts, texts};

pub struct Rewrite {
    /// The name of the new input.
    pub input: String,
    /// Sorted, none twice.
    pub insertions: Vec<Edit>,
}

/// `wanted` is the name for the input; it gets a number if the source already has that name.
pub fn candidates(
    design: &Design,
    files: &[SourceFile],
    machine: &Machine,
    order: &[usize],
    wanted: &str,
) -> Vec<Rewrite> {
    let (texts, flow) = (texts(files), Flow::new(design));
    let drivers = places::drivers(&flow, &texts, machine);
    // A simulator must take the result too, with its hidden names and port maps.
    let simulated = simulated_texts(files);
    let scopes: Vec<Span> = drivers
        .iter()
        .flat_map(|driver| ports::scopes(design, &simulated, driver.instance))
        .collect();
    let input = unused_name(wanted, &scopes, &simulated);
    let saved = unused_name("state_before", &scopes, &simulated);
    let keeps_positions = simulated.iter().any(ports::maps_by_position);
    let successors = super::table::successors(order);
    let mut found: Vec<Rewrite> = Vec::new();
    // A constant's name may not be visible where the edit goes, but its value always is.
    for uses_names in [true, false] {
        let shift = shift::Shift {
            machine,
            order,
            successors: &successors,
            input: &input,
            saved: &saved,
            uses_names,
        };
        for (instance, mut insertions) in places::edits(&flow, &texts, &drivers, &shift) {
            let Some(ports) = ports::thread(design, &texts, instance, &input, keeps_positions)
            else {
                continue;
            };
            insertions.extend(ports);
            insertions.sort_by_key(|insertion| (insertion.file, insertion.bytes.start));
            insertions.dedup();
            if found.iter().all(|known| known.insertions != insertions) {
                found.push(Rewrite { input: input.clone(), insertions });
            }
        }
    }
    found
}

fn unused_name(wanted: &str, scopes: &[Span], texts: &[Text]) -> String {
    let is_used = |name: &str| {
        scopes.iter().any(|scope| {
            let text = &texts[scope.file.index()];
            text.within(*scope).any(|token| text.is(token, name))
        })
    };
    let mut names =
        [wanted.to_owned()].into_iter().chain((1..).map(|number| format!("{wanted}_{number}")));
    names.find(|name| !is_used(name)).expect("the names never end")
}
