//! The netlist with as many switches in it as leave it provably the design.
//!
//! Nearly always that is all of them. But lowering folds what it can, and a switch can keep alive
//! something that the design folds away, such as a register that is never written. The faults that
//! spoil the proof are found by halving, and left out, so that the others still get a verdict.

use super::lab::Lab;
use crate::api::stuck_lines::{Doubt, FaultUniverse};
use crate::atpg::rtl::faithful;
use crate::fault::rtl::{Catalog, Memory, RtlFault, Switched, Watch};
use crate::sat::equivalence::Equivalence;
use crate::source::Diagnostic;
use std::collections::VecDeque;

/// The search builds netlists of about this many nodes in all.
const NODES: usize = 1_000_000;

impl Lab<'_> {
    pub fn proved(
        &self,
        faults: &[RtlFault],
        memory: Memory,
        watch: Watch,
    ) -> Result<(Switched, FaultUniverse), Diagnostic> {
        let whole = self.switched(faults, memory, watch)?;
        let (switched, doubt) = match self.doubt(&whole) {
            None => (whole, Doubt::None),
            Some(cause) => {
                let attempts = (NODES / whole.netlist.len()).clamp(4, 256);
                match self.most_of(faults, memory, watch, attempts)? {
                    Some((part, is_built)) if !is_built.contains(&false) => (part, Doubt::None),
                    Some((part, is_built)) => {
                        let help = "the faults that cause this are left undecided; try each of \
                                    them alone, or use stuck-at faults";
                        (part, Doubt::LeftOut { is_built, cause: cause.help(help) })
                    }
                    None => (whole, Doubt::Whole(cause)),
                }
            }
        };
        let universe = FaultUniverse::switched(self.design, &switched, self.list(faults), doubt);
        Ok((switched, universe))
    }

    /// A proved netlist with some of the faults, and which those are.
    fn most_of(
        &self,
        faults: &[RtlFault],
        memory: Memory,
        watch: Watch,
        attempts: usize,
    ) -> Result<Option<(Switched, Vec<bool>)>, Diagnostic> {
        let plain = self.design.vhdl_for("RTL faults")?;
        let attempt = |catalog: &Catalog, is_built: &[bool]| {
            let design = (&plain.design, &plain.lowered);
            let switched = catalog.switched(design, faults, is_built, memory, watch).ok()?;
            (faithful::prove(self.design.netlist(), &switched) == Equivalence::Proved)
                .then_some(switched)
        };
        let (mut is_built, mut wanted) =
            (vec![false; faults.len()], Vec::from_iter(0..faults.len()));
        let narrow;
        let catalog = if attempt(&self.catalog, &is_built).is_some() {
            &*self.catalog
        } else {
            // A scan test may load an integer outside its range. The design's sums then wrap where
            // the roomy ones do not.
            narrow = Catalog::without_room(plain.design.clone(), &self.design.files().list);
            wanted.retain(|&fault| !faults[fault].needs_room());
            &narrow
        };
        let (mut best, mut groups) = (None, VecDeque::from([&wanted[..]]));
        for _ in 0..attempts {
            let Some(group) = groups.pop_front().filter(|it| !it.is_empty()) else { break };
            group.iter().for_each(|&fault| is_built[fault] = true);
            if let Some(switched) = attempt(catalog, &is_built) {
                best = Some(switched);
                continue;
            }
            group.iter().for_each(|&fault| is_built[fault] = false);
            if group.len() > 1 {
                groups.extend(group.chunks(group.len().div_ceil(2)));
            }
        }
        Ok(best.map(|switched| (switched, is_built)))
    }
}
