//! Breadth-first search that counts shortest paths.

use std::ops::ControlFlow;

use crate::model::graph::Adjacency;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::Bfs;

/// 2^512.
const SCALE: f64 = f64::from_bits((1023 + 512) << 52);

/// `amount · SCALE^scale`. A grid of 600 by 600 nodes already has more paths than a double holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct PathCount {
    scale: i32,
    amount: f64,
}

impl PathCount {
    pub(super) fn ln(self) -> f64 {
        self.amount.ln() + f64::from(self.scale) * SCALE.ln()
    }

    #[inline]
    fn at_scale(self, scale: i32) -> f64 {
        if scale == self.scale { self.amount } else { self.amount * SCALE.powi(self.scale - scale) }
    }

    #[inline]
    fn plus(self, other: Self) -> Self {
        let scale = self.scale.max(other.scale);
        Self { scale, amount: self.at_scale(scale) + other.at_scale(scale) }
    }
}

/// A reusable search. Counts are exact below 2^53, and have a double's precision above.
#[derive(Clone, Debug, Default)]
pub(super) struct CountingBfs {
    bfs: Bfs,
    counts: Vec<PathCount>,
}

impl CountingBfs {
    pub(super) fn run(&mut self, adjacency: &Adjacency, source: NodeId, monitor: &Monitor) {
        let Self { bfs, counts } = self;
        bfs.start(adjacency, &[source]);
        counts.resize(adjacency.slots(), PathCount::default());
        counts[source as usize] = PathCount { scale: 0, amount: 1.0 };
        while !bfs.frontier().is_empty() {
            for &node in bfs.frontier() {
                let count = &mut counts[node as usize];
                if count.amount >= SCALE {
                    *count = PathCount { scale: count.scale + 1, amount: count.amount / SCALE };
                }
            }
            let pass_on = |from: NodeId, to: NodeId, is_first| {
                let count = counts[from as usize];
                counts[to as usize] =
                    if is_first { count } else { counts[to as usize].plus(count) };
                ControlFlow::Continue(())
            };
            bfs.step(adjacency, monitor, |_| true, pass_on);
        }
        monitor.count(1, bfs.edges_scanned());
    }

    /// The nodes reached, nearest first, the source included.
    pub(super) fn order(&self) -> &[NodeId] {
        self.bfs.order()
    }

    /// The number of shortest paths to a node that was reached.
    #[inline]
    pub(super) fn count(&self, node: NodeId) -> PathCount {
        self.counts[node as usize]
    }
}
