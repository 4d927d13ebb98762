//! Through which blocks a fault's effect gets out, found backwards from where it is seen.

use super::values::Values;
use crate::blocks::{Circuit, Kind, PinRole, Tap};

/// How surely a bit brings the effect to the block that reads it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    None,
    /// No net has its value, but the effect runs through the gates behind it.
    Hidden,
    Differs,
    LeadsOut,
}

pub struct Path {
    pub blocks: Vec<bool>,
    /// For each block, the best evidence among its inputs.
    best: Vec<Evidence>,
    /// The blocks that make a difference out of equal inputs. There are several if they share the
    /// faulty gate.
    pub origins: Vec<usize>,
}

impl Path {
    /// `ends` are the ports and registers at which the effect is seen or stored.
    pub fn new(circuit: &Circuit, values: &Values, ends: Vec<usize>, is_sequential: bool) -> Self {
        let count = circuit.blocks.len();
        let mut path = Self {
            blocks: vec![false; count],
            best: vec![Evidence::None; count],
            origins: Vec::new(),
        };
        // A register is met at its input if it is an end, and else at its output.
        let mut pending: Vec<(usize, bool)> = ends.into_iter().map(|end| (end, true)).collect();
        let mut is_met = vec![[false; 2]; count];
        while let Some((index, is_end)) = pending.pop() {
            if std::mem::replace(&mut is_met[index][usize::from(is_end)], true) {
                continue;
            }
            let block = &circuit.blocks[index];
            let is_held = block.kind == Kind::Register && !is_end;
            let inputs =
                block.inputs.iter().filter(|input| !is_held || input.role == PinRole::Reset);
            // A wire is no block, so what differs only there starts in the block that reads it.
            let is_brought = |&tap: &Tap| values.evidence(circuit.source(tap)) != Evidence::None;
            let taps: Vec<Tap> =
                inputs.flat_map(|input| &input.taps).copied().filter(is_brought).collect();
            let best = taps.iter().map(|&tap| values.evidence(tap)).max().unwrap_or(Evidence::None);
            path.blocks[index] = true;
            path.best[index] = path.best[index].max(best);
            if best != Evidence::None {
                let bringing = taps.iter().filter(|&&tap| values.evidence(tap) == best);
                pending.extend(bringing.map(|tap| (tap.block, false)));
                continue;
            }
            let is_from_earlier = is_sequential && block.is_storage() && !is_end;
            let differs =
                is_end || circuit.result(index).into_iter().any(|tap| values.differs(tap));
            if block.is_drawn() && !block.is_port() && differs && !is_from_earlier {
                path.origins.push(index);
            }
        }
        path
    }

    /// Whether `reader` gets the effect by a bit with this evidence.
    pub fn enters(&self, reader: usize, evidence: Evidence) -> bool {
        evidence != Evidence::None && self.best[reader] == evidence
    }
}
