//! Breadth-first search that counts shortest paths.

use crate::model::graph::Adjacency;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::UNREACHED;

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
    levels: Vec<u32>,
    counts: Vec<PathCount>,
    order: Vec<NodeId>,
}

impl CountingBfs {
    pub(super) fn run(&mut self, adjacency: &Adjacency, source: NodeId, monitor: &Monitor) {
        let Self { levels, counts, order } = self;
        order.drain(..).for_each(|node| levels[node as usize] = UNREACHED);
        levels.resize(adjacency.slots(), UNREACHED);
        counts.resize(adjacency.slots(), PathCount::default());
        levels[source as usize] = 0;
        counts[source as usize] = PathCount { scale: 0, amount: 1.0 };
        order.push(source);
        let (mut head, mut scanned) = (0, 0);
        while let Some(&u) = order.get(head) {
            head += 1;
            let count = &mut counts[u as usize];
            if count.amount >= SCALE {
                *count = PathCount { scale: count.scale + 1, amount: count.amount / SCALE };
            }
            let (count, next) = (*count, levels[u as usize] + 1);
            scanned += adjacency.degree(u);
            for &v in adjacency.of(u) {
                if levels[v as usize] == next {
                    counts[v as usize] = counts[v as usize].plus(count);
                } else if levels[v as usize] == UNREACHED {
                    (levels[v as usize], counts[v as usize]) = (next, count);
                    order.push(v);
                }
            }
        }
        monitor.count(1, scanned as u64);
    }

    /// The nodes reached, nearest first, the source included.
    pub(super) fn order(&self) -> &[NodeId] {
        &self.order
    }

    /// The number of shortest paths to a node that was reached.
    #[inline]
    pub(super) fn count(&self, node: NodeId) -> PathCount {
        self.counts[node as usize]
    }
}
