//! Breadth-first search from one node, or from one set of nodes.

use crate::model::graph::Adjacency;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// The level of a node that a search did not reach.
pub(crate) const UNREACHED: u32 = u32::MAX;

/// A reusable search. A run costs time in what it reaches, not in the size of the graph.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bfs {
    levels: Vec<u32>,
    order: Vec<NodeId>,
    sizes: Vec<u32>,
}

impl Bfs {
    pub(crate) fn run(&mut self, adjacency: &Adjacency, source: NodeId, monitor: &Monitor) {
        self.run_within(adjacency, &[source], UNREACHED, monitor);
    }

    /// Finds the distance from the nearest of `sources`, up to `radius`.
    pub(crate) fn run_within(
        &mut self,
        adjacency: &Adjacency,
        sources: &[NodeId],
        radius: u32,
        monitor: &Monitor,
    ) {
        let Self { levels, order, sizes } = self;
        order.drain(..).for_each(|node| levels[node as usize] = UNREACHED);
        levels.resize(adjacency.slots(), UNREACHED);
        sizes.clear();
        for &source in sources {
            if std::mem::replace(&mut levels[source as usize], 0) != 0 {
                order.push(source);
            }
        }
        let (mut start, mut scanned) = (0, 0);
        while start < order.len() {
            let frontier = std::mem::replace(&mut start, order.len())..order.len();
            sizes.push(frontier.len() as u32);
            let next = sizes.len() as u32;
            if next > radius {
                break;
            }
            for at in frontier {
                let neighbours = adjacency.of(order[at]);
                scanned += neighbours.len();
                for &v in neighbours {
                    if levels[v as usize] == UNREACHED {
                        levels[v as usize] = next;
                        order.push(v);
                    }
                }
            }
        }
        monitor.count(1, scanned as u64);
    }

    /// Each node's distance, or [`UNREACHED`].
    pub(crate) fn levels(&self) -> &[u32] {
        &self.levels
    }

    /// The nodes reached, nearest first, sources included.
    pub(crate) fn order(&self) -> &[NodeId] {
        &self.order
    }

    /// The number of nodes at each distance, from 0 to the greatest.
    pub(crate) fn level_sizes(&self) -> &[u32] {
        &self.sizes
    }
}
