//! All shortest paths between two nodes, by a search from both ends.

use hashbrown::HashMap;
use num_bigint::BigUint;

use crate::measure::Bidirectional;
use crate::model::graph::{Adjacency, Arcs};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::Bfs;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct ShortestPaths {
    pub(super) distance: u32,
    pub(super) count: BigUint,
    /// Distinct nodes on the paths, without their ends.
    pub(super) inner_nodes: usize,
}

impl ShortestPaths {
    pub(super) fn find(
        search: &mut Bidirectional,
        arcs: Arcs<'_>,
        start: NodeId,
        goal: NodeId,
        monitor: &Monitor,
    ) -> Option<Self> {
        let (middle, from_start, from_goal) = search.all_meetings(arcs, [start, goal], monitor);
        let distance = middle.first().map(|_| from_start.depth() + from_goal.depth())?;

        // Every shortest path has one node in `middle`. The levels before it are traced backwards,
        // and then the counts are handed from the start to the goal.
        let mut nodes = middle.len();
        let mut levels = vec![middle.to_vec()];
        for level in (0..from_start.depth()).rev() {
            let last = levels[levels.len() - 1].iter();
            let mut nearer: Vec<_> =
                last.flat_map(|&v| neighbours_at(from_start, arcs.backward, v, level)).collect();
            nearer.sort_unstable();
            nearer.dedup();
            nodes += nearer.len();
            levels.push(nearer);
        }
        let mut counts: HashMap<_, _> = HashMap::from([(start, BigUint::from(1u32))]);
        for level in levels.iter().rev().skip(1) {
            monitor.checkpoint();
            let count =
                |&v: &NodeId| arcs.backward.of(v).iter().filter_map(|u| counts.get(u)).sum();
            counts = level.iter().map(|v| (*v, count(v))).collect();
        }
        for level in (0..from_goal.depth()).rev() {
            monitor.checkpoint();
            for (u, count) in std::mem::take(&mut counts) {
                for v in neighbours_at(from_goal, arcs.forward, u, level) {
                    *counts.entry(v).or_default() += &count;
                }
            }
            nodes += counts.len();
        }
        let count = counts.remove(&goal)?;
        Some(Self { distance, count, inner_nodes: nodes.saturating_sub(2) })
    }
}

fn neighbours_at<'a>(
    bfs: &'a Bfs,
    adjacency: &'a Adjacency,
    node: NodeId,
    level: u32,
) -> impl Iterator<Item = NodeId> + 'a {
    adjacency.of(node).iter().copied().filter(move |&v| bfs.levels()[v as usize] == level)
}
