//! A list of faults in the order that the kernel wants, from the outputs backwards.

use crate::control::Message;
use crate::fault::Target;
use crate::netlist::{Netlist, Rows};
use crate::sim::graph::{FaultSite, Graph};
use std::ops::{Index, IndexMut};

/// A fault's place in [`FaultSites`]. It indexes any list that has an entry for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct FaultId(u32);

impl FaultId {
    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl<T> Index<FaultId> for Vec<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: FaultId) -> &T {
        &self[id.index()]
    }
}

impl<T> IndexMut<FaultId> for Vec<T> {
    #[inline(always)]
    fn index_mut(&mut self, id: FaultId) -> &mut T {
        &mut self[id.index()]
    }
}

impl Message for FaultId {
    fn write(self, words: &mut Vec<u32>) {
        self.0.write(words);
    }

    fn read(words: &mut &[u32]) -> Self {
        Self(u32::read(words))
    }
}

pub struct FaultSites {
    pub list: Vec<FaultSite>,
    /// Each one's position among the targets.
    targets: Vec<u32>,
}

impl FaultSites {
    pub fn new(graph: &Graph, netlist: &Netlist, targets: &[Target]) -> Self {
        let sites: Vec<FaultSite> =
            targets.iter().map(|&target| graph.fault_site(netlist, target)).collect();
        let by_node = Rows::grouped(
            graph.len(),
            sites.iter().zip(0..).map(|(site, id)| (site.at.node as usize, id)),
        );
        let targets: Vec<u32> =
            (0..graph.len()).rev().flat_map(|node| by_node.row(node)).copied().collect();
        Self { list: targets.iter().map(|&target| sites[target as usize]).collect(), targets }
    }

    pub fn ids(&self) -> impl Iterator<Item = FaultId> + use<> {
        (0..self.list.len()).map(FaultId::at)
    }

    /// The fault's position among the targets that the list was made from.
    pub fn target(&self, id: FaultId) -> usize {
        self.targets[id] as usize
    }
}
