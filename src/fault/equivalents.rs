//! The stuck-at faults that one fault stands for when a list is collapsed by gate equivalence.

use super::Fault;
use super::stuck_at::Lines;
use rustc_hash::FxHashMap;

pub struct Classes<'a> {
    lines: &'a Lines<'a>,
    /// For each fault, those that give way to it directly.
    upstream: FxHashMap<Fault, Vec<Fault>>,
}

impl<'a> Classes<'a> {
    pub fn new(lines: &'a Lines<'a>) -> Self {
        let mut upstream = FxHashMap::<Fault, Vec<Fault>>::default();
        for fault in lines.uncollapsed() {
            if let Some(next) = lines.equal_downstream(fault) {
                upstream.entry(next).or_default().push(fault);
            }
        }
        Self { lines, upstream }
    }

    /// The faults that give way to `fault`, the nearest first. The search does not go past those
    /// that `is_kept`.
    pub fn absorbed(&self, fault: Fault, is_kept: impl Fn(Fault) -> bool) -> Vec<Fault> {
        let (mut found, mut next) = (vec![fault], 0);
        while let Some(fault) = found.get(next) {
            next += 1;
            let before = self.upstream.get(fault).into_iter().flatten();
            found.extend(before.filter(|&&other| !is_kept(other)));
        }
        found.split_off(1)
    }

    /// The other members of the class of `fault`, its representative first.
    pub fn equivalents(&self, fault: Fault) -> Vec<Fault> {
        let representative = self.lines.representative(fault);
        let mut class = self.absorbed(representative, |_| false);
        class.insert(0, representative);
        class.retain(|&other| other != fault);
        class
    }
}
