//! Breadth-first search from one node, or from one set of nodes.

use std::ops::ControlFlow;

use crate::model::graph::Adjacency;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// The level of a node that a search did not reach.
pub(crate) const UNREACHED: u32 = u32::MAX;

/// How many nodes are expanded between two checkpoints.
const NODES_PER_CHECKPOINT: usize = 4096;

/// A reusable search. A run costs time in what it reaches, not in the size of the graph.
///
/// [`run`](Self::run) is a whole search. One that filters its nodes, watches its arcs or stops
/// early is a [`start`](Self::start) and a [`step`](Self::step) for each level.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bfs {
    levels: Vec<u32>,
    order: Vec<NodeId>,
    sizes: Vec<u32>,
    frontier_start: usize,
    edges_scanned: u64,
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
        self.start(adjacency, sources);
        while self.depth() < radius && self.step_where(adjacency, monitor, |_| true) {}
        monitor.count(1, self.edges_scanned);
    }

    /// Forgets the last search, and puts `sources` at level 0.
    pub(crate) fn start(&mut self, adjacency: &Adjacency, sources: &[NodeId]) {
        let Self { levels, order, .. } = self;
        order.drain(..).for_each(|node| levels[node as usize] = UNREACHED);
        levels.resize(adjacency.slots(), UNREACHED);
        for &source in sources {
            if std::mem::replace(&mut levels[source as usize], 0) != 0 {
                order.push(source);
            }
        }
        self.sizes.clear();
        (self.frontier_start, self.edges_scanned) = (0, 0);
        self.close_level();
    }

    /// Adds a level of the nodes that are `allowed`, and tells whether it has any.
    #[inline]
    pub(crate) fn step_where(
        &mut self,
        adjacency: &Adjacency,
        monitor: &Monitor,
        allowed: impl Fn(NodeId) -> bool,
    ) -> bool {
        self.step(adjacency, monitor, allowed, |_, _, _| ControlFlow::Continue(()))
    }

    /// The same, and calls `visit(from, to, is_first_arrival)` for each arc into the new level.
    /// A break leaves the level incomplete, and the search cannot go on.
    #[inline]
    pub(crate) fn step(
        &mut self,
        adjacency: &Adjacency,
        monitor: &Monitor,
        allowed: impl Fn(NodeId) -> bool,
        mut visit: impl FnMut(NodeId, NodeId, bool) -> ControlFlow<()>,
    ) -> bool {
        let (levels, order, next) =
            (&mut self.levels[..], &mut self.order, self.sizes.len() as u32);
        let mut scanned = 0;
        'level: for at in std::mem::replace(&mut self.frontier_start, order.len())..order.len() {
            if at % NODES_PER_CHECKPOINT == NODES_PER_CHECKPOINT - 1 {
                monitor.checkpoint();
            }
            let from = order[at];
            let neighbours = adjacency.of(from);
            scanned += neighbours.len();
            for &to in neighbours {
                let level = levels[to as usize];
                if level == UNREACHED && allowed(to) {
                    levels[to as usize] = next;
                    order.push(to);
                    if visit(from, to, true).is_break() {
                        break 'level;
                    }
                } else if level == next && visit(from, to, false).is_break() {
                    break 'level;
                }
            }
        }
        self.edges_scanned += scanned as u64;
        self.close_level()
    }

    #[inline]
    fn close_level(&mut self) -> bool {
        let size = self.frontier().len() as u32;
        if size > 0 {
            self.sizes.push(size);
        }
        size > 0
    }

    /// The greatest level reached so far.
    pub(crate) fn depth(&self) -> u32 {
        self.sizes.len().saturating_sub(1) as u32
    }

    /// The nodes that the last step added.
    pub(crate) fn frontier(&self) -> &[NodeId] {
        &self.order[self.frontier_start..]
    }

    /// The adjacency entries read since the start. Only a whole run tells the monitor of them.
    pub(crate) fn edges_scanned(&self) -> u64 {
        self.edges_scanned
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
