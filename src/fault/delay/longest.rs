//! Paths in order of falling delay, one at a time.
//!
//! The search runs from the ends backwards. A tail's best completion is known from the arrival
//! times, so the best tail in the queue is completed greedily, and each turning that it passes
//! joins the queue. The work grows with the paths taken and not with the paths that exist.
//!
//! S. H. C. Yen, D. H. C. Du and S. Ghanta, "Efficient algorithms for extracting the K most
//! critical paths in timing analysis", DAC 1989.

use super::delays::{Delays, Time};
use super::path::{Path, Step};
use crate::netlist::{Netlist, NodeId, Scan};
use std::collections::BinaryHeap;

/// A path from `net` to an end.
#[derive(Clone, Copy)]
struct Tail {
    net: NodeId,
    onward: Onward,
}

#[derive(Clone, Copy)]
enum Onward {
    End(u32),
    Into { tail: u32, pin: u32 },
}

pub struct Longest<'a> {
    netlist: &'a Netlist,
    /// The longest delay to each net, if a path leads there.
    arrivals: Vec<Option<Time>>,
    tails: Vec<Tail>,
    /// Tails by the delay of their longest completion. Of equals the newest is first, which keeps
    /// kin together.
    queue: BinaryHeap<(Time, u32)>,
}

impl<'a> Longest<'a> {
    pub fn new(netlist: &'a Netlist, delays: &Delays, observed: &[bool]) -> Self {
        let mut search = Self {
            netlist,
            arrivals: delays.arrivals(netlist),
            tails: Vec::new(),
            queue: [].into(),
        };
        for (position, net) in netlist.observed(Scan::Full).into_iter().enumerate().rev() {
            if let Some(delay) = search.arrivals[net.index()].filter(|_| observed[position]) {
                let tail = search.add(net, Onward::End(position as u32));
                search.queue.push((delay, tail));
            }
        }
        search
    }

    fn add(&mut self, net: NodeId, onward: Onward) -> u32 {
        self.tails.push(Tail { net, onward });
        self.tails.len() as u32 - 1
    }

    fn path(&self, whole: u32) -> Path {
        let Tail { net: start, mut onward } = self.tails[whole as usize];
        let mut steps = Vec::new();
        loop {
            match onward {
                Onward::End(position) => {
                    return Path { start, steps: steps.into(), end: position as usize };
                }
                Onward::Into { tail, pin } => {
                    let next = self.tails[tail as usize];
                    steps.push(Step { gate: next.net, pin });
                    onward = next.onward;
                }
            }
        }
    }
}

impl Iterator for Longest<'_> {
    type Item = Path;

    fn next(&mut self) -> Option<Path> {
        let (delay, mut tail) = self.queue.pop()?;
        while self.tails[tail as usize].net.index() >= self.netlist.source_count() {
            let (netlist, gate) = (self.netlist, self.tails[tail as usize].net);
            let mut turnings = Vec::with_capacity(netlist.fanins(gate).len());
            for (pin, fanin) in netlist.timed_fanins(gate).rev() {
                if let Some(arrival) = self.arrivals[fanin.index()] {
                    turnings.push((arrival, self.add(fanin, Onward::Into { tail, pin })));
                }
            }
            turnings.sort_unstable();
            let latest;
            (latest, tail) = turnings.pop()?;
            self.queue.extend(
                turnings.into_iter().map(|(arrival, tail)| (delay - (latest - arrival), tail)),
            );
        }
        Some(self.path(tail))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fault::delay::path;
    use crate::fault::stuck_at::Lines;
    use crate::random::Random;
    use crate::testing::{Shape, random_netlist};
    use rustc_hash::FxHashSet;

    fn paths_to(netlist: &Netlist, net: NodeId) -> usize {
        let is_source = net.index() < netlist.source_count();
        if is_source {
            1
        } else {
            netlist.fanins(net).iter().map(|&fanin| paths_to(netlist, fanin)).sum()
        }
    }

    #[test]
    fn every_path_comes_once_in_order_and_its_name_leads_back_to_it() {
        for seed in 0..100 {
            let netlist =
                random_netlist(seed, Shape { gates: 30, constants: true, ..Shape::default() });
            let (lines, ends) = (Lines::new(&netlist), netlist.observed(Scan::Full));
            let delays = Delays::random(&netlist, &mut Random::new(seed));
            let observed = vec![true; ends.len()];
            let paths: Vec<Path> = Longest::new(&netlist, &delays, &observed).collect();

            assert_eq!(paths.len(), ends.iter().map(|&net| paths_to(&netlist, net)).sum::<usize>());
            assert_eq!(path::count(&netlist, &observed), paths.len().into());
            assert_eq!(paths.iter().collect::<FxHashSet<_>>().len(), paths.len());
            assert!(
                paths.is_sorted_by(|a, b| delays.of_path(a) >= delays.of_path(b)),
                "seed {seed}"
            );
            for path in paths {
                assert_eq!(Path::parse(&lines, &path.name(&lines)), Ok(path));
            }
        }
    }
}
