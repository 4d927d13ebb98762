//! Where a group has many boxes, nests neighbours in clusters, so that it can be drawn with as few
//! boxes as there is room for.

use super::circuit::{Circuit, PinRole};
use super::tree::{Group, Tree};

/// No group needs to be drawn with more boxes than this.
const FEWEST: usize = 3;
/// More boxes than this are first cut into runs, in the order of the source.
const MOST_PAIRED: usize = 48;
const RUNS: usize = 8;

/// A box or a cluster, with a bit for each of the boxes that it holds and that it is wired to.
#[derive(Clone, Copy)]
struct Member {
    node: usize,
    holds: u64,
    meets: u64,
    weight: usize,
}

impl Tree {
    pub(super) fn cluster(&mut self, circuit: &Circuit) {
        let mut pending = vec![0];
        while let Some(node) = pending.pop() {
            let boxes = self.boxes(node);
            if boxes.len() > MOST_PAIRED {
                for run in boxes.chunks(boxes.len().div_ceil(RUNS)) {
                    pending.push(self.wrap(node, run));
                }
            } else {
                if boxes.len() > FEWEST {
                    self.pair_up(circuit, node, &boxes);
                }
                pending.extend(boxes);
            }
        }
    }

    fn wrap(&mut self, parent: usize, members: &[usize]) -> usize {
        if let [only] = members {
            return *only;
        }
        let cluster = self.add(parent, Group::Cluster, "", "", self.nodes[members[0]].span);
        for &member in members {
            self.nodes[member].parent = cluster;
            self.nodes[cluster].size += self.nodes[member].size.max(1);
        }
        self.nodes[cluster].children = members.to_vec();
        let mut children = std::mem::take(&mut self.nodes[parent].children);
        children.retain(|&child| self.nodes[child].parent == parent);
        self.nodes[parent].children = children;
        cluster
    }

    /// Joins the two lightest boxes that are wired together or wired alike, again and again.
    fn pair_up(&mut self, circuit: &Circuit, node: usize, boxes: &[usize]) {
        let mut members: Vec<Member> = (0..)
            .zip(boxes)
            .map(|(bit, &node)| Member {
                node,
                holds: 1 << bit,
                meets: 0,
                weight: self.weight(node),
            })
            .collect();
        for (reader, &child) in boxes.iter().enumerate() {
            let mut last = usize::MAX;
            for block in self.blocks(child) {
                let inputs = circuit.blocks[block].inputs.iter();
                for input in
                    inputs.filter(|input| !matches!(input.role, PinRole::Clock | PinRole::Reset))
                {
                    for &tap in &input.taps {
                        let rank = self
                            .ranks
                            .get(circuit.source(tap).block)
                            .copied()
                            .unwrap_or(usize::MAX);
                        if std::mem::replace(&mut last, rank) == rank {
                            continue;
                        }
                        let source =
                            boxes.iter().position(|&it| self.nodes[it].ranks.contains(&rank));
                        if let Some(source) = source.filter(|&source| source != reader) {
                            members[reader].meets |= 1 << source;
                            members[source].meets |= 1 << reader;
                        }
                    }
                }
            }
        }
        while members.len() > FEWEST {
            let mut best = (0.0, 0, 1);
            for (second, b) in members.iter().enumerate() {
                for (first, a) in members[..second].iter().enumerate() {
                    let outside = !(a.holds | b.holds);
                    let [both, either] = [a.meets & b.meets, a.meets | b.meets]
                        .map(|it| (it & outside).count_ones() as f32);
                    let is_wired = f32::from(u8::from(a.meets & b.holds != 0));
                    let affinity = 0.1 + is_wired * 0.6 + both / either.max(1.0);
                    let score = affinity / ((a.weight + b.weight) * a.weight.min(b.weight)) as f32;
                    if score > best.0 {
                        best = (score, first, second);
                    }
                }
            }
            let (b, a) = (members.remove(best.2), members[best.1]);
            members[best.1] = Member {
                node: self.wrap(node, &[a.node, b.node]),
                holds: a.holds | b.holds,
                meets: a.meets | b.meets,
                weight: a.weight + b.weight,
            };
        }
    }
}
