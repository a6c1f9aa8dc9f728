//! All shortest paths between two nodes, by a search from both ends.

use hashbrown::HashMap;
use num_bigint::BigUint;

use crate::model::graph::{Adjacency, Arcs};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::UNREACHED;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct ShortestPaths {
    pub(super) distance: u32,
    pub(super) count: BigUint,
    /// Distinct nodes on the paths, without their ends.
    pub(super) inner_nodes: usize,
}

/// A reusable search. A run costs time in what it reaches.
#[derive(Clone, Debug, Default)]
pub(super) struct Between {
    from_start: Side,
    from_goal: Side,
}

impl Between {
    pub(super) fn find(
        &mut self,
        arcs: Arcs<'_>,
        start: NodeId,
        goal: NodeId,
        monitor: &Monitor,
    ) -> Option<ShortestPaths> {
        let Self { from_start, from_goal } = self;
        from_start.reset(arcs.forward, start);
        from_goal.reset(arcs.backward, goal);
        let mut middle = if start == goal { vec![start] } else { Vec::new() };
        let mut scanned = 0;
        while middle.is_empty() && from_start.next_scans.min(from_goal.next_scans) > 0 {
            let (side, adjacency, other) = if from_start.next_scans <= from_goal.next_scans {
                (&mut *from_start, arcs.forward, &*from_goal)
            } else {
                (&mut *from_goal, arcs.backward, &*from_start)
            };
            scanned += side.next_scans;
            side.advance(adjacency);
            middle.extend(side.frontier().iter().filter(|&&v| other.level(v) != UNREACHED));
        }
        monitor.count(1, scanned as u64);
        let distance = from_start.level(*middle.first()?) + from_goal.level(middle[0]);

        // Every shortest path has one node in `middle`. The levels before it are traced backwards,
        // and then the counts are handed from the start to the goal.
        let mut nodes = middle.len();
        let mut levels = vec![middle];
        for level in (0..from_start.level(levels[0][0])).rev() {
            let last = levels[levels.len() - 1].iter();
            let mut nearer: Vec<_> =
                last.flat_map(|&v| from_start.neighbours_at(arcs.backward, v, level)).collect();
            nearer.sort_unstable();
            nearer.dedup();
            nodes += nearer.len();
            levels.push(nearer);
        }
        let mut counts: HashMap<_, _> = HashMap::from([(start, BigUint::from(1u32))]);
        for level in levels.iter().rev().skip(1) {
            let count =
                |&v: &NodeId| arcs.backward.of(v).iter().filter_map(|u| counts.get(u)).sum();
            counts = level.iter().map(|v| (*v, count(v))).collect();
        }
        for level in (0..from_goal.level(levels[0][0])).rev() {
            for (u, count) in std::mem::take(&mut counts) {
                for v in from_goal.neighbours_at(arcs.forward, u, level) {
                    *counts.entry(v).or_default() += &count;
                }
            }
            nodes += counts.len();
        }
        let count = counts.remove(&goal)?;
        Some(ShortestPaths { distance, count, inner_nodes: nodes.saturating_sub(2) })
    }
}

#[derive(Clone, Debug, Default)]
struct Side {
    levels: Vec<u32>,
    order: Vec<NodeId>,
    frontier_start: usize,
    /// The edges that the next level would read.
    next_scans: usize,
}

impl Side {
    fn reset(&mut self, adjacency: &Adjacency, root: NodeId) {
        self.order.drain(..).for_each(|node| self.levels[node as usize] = UNREACHED);
        self.levels.resize(adjacency.slots(), UNREACHED);
        self.levels[root as usize] = 0;
        self.order.push(root);
        (self.frontier_start, self.next_scans) = (0, adjacency.degree(root));
    }

    fn level(&self, node: NodeId) -> u32 {
        self.levels[node as usize]
    }

    fn frontier(&self) -> &[NodeId] {
        &self.order[self.frontier_start..]
    }

    fn advance(&mut self, adjacency: &Adjacency) {
        let end = self.order.len();
        self.next_scans = 0;
        for at in std::mem::replace(&mut self.frontier_start, end)..end {
            let next = self.level(self.order[at]) + 1;
            for &v in adjacency.of(self.order[at]) {
                if self.level(v) == UNREACHED {
                    self.levels[v as usize] = next;
                    self.order.push(v);
                    self.next_scans += adjacency.degree(v);
                }
            }
        }
    }

    fn neighbours_at<'a>(
        &'a self,
        adjacency: &'a Adjacency,
        node: NodeId,
        level: u32,
    ) -> impl Iterator<Item = NodeId> + 'a {
        adjacency.of(node).iter().copied().filter(move |&v| self.level(v) == level)
    }
}
