//! A breadth-first search from both ends of a path.
//!
//! The half whose next level reads fewer edges grows, until the two share a node. They shared none
//! a level earlier, so that node is on the frontier of both, and on a shortest path.

use std::ops::ControlFlow;

use crate::model::graph::{Adjacency, Arcs};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::{Bfs, UNREACHED};

/// A reusable search. A run costs time in what it reaches.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bidirectional {
    from_source: Half,
    from_target: Half,
    meetings: Vec<NodeId>,
}

#[derive(Clone, Debug, Default)]
struct Half {
    bfs: Bfs,
    /// For each node of the search's order but the first, the node that it was reached from.
    parents: Vec<NodeId>,
    frontier_edges: usize,
}

impl Bidirectional {
    /// Searches from a source and a target until the halves first meet.
    pub(super) fn distance(
        &mut self,
        arcs: Arcs<'_>,
        ends: [NodeId; 2],
        monitor: &Monitor,
    ) -> Option<u32> {
        self.run(arcs, ends, ControlFlow::Break(()), monitor);
        self.meetings.first().map(|_| self.from_source.bfs.depth() + self.from_target.bfs.depth())
    }

    /// The nodes of the path whose length [`distance`](Self::distance) has just given.
    pub(super) fn path(&self) -> Vec<NodeId> {
        let meeting = self.meetings[0];
        let mut path = vec![meeting];
        self.from_source.trace_back(meeting, &mut path);
        path.reverse();
        self.from_target.trace_back(meeting, &mut path);
        path
    }

    /// Completes the level in which the halves meet, so that every shortest path has one of the
    /// nodes that they share. Gives those, and the searches from the source and from the target.
    pub(crate) fn all_meetings(
        &mut self,
        arcs: Arcs<'_>,
        ends: [NodeId; 2],
        monitor: &Monitor,
    ) -> (&[NodeId], &Bfs, &Bfs) {
        self.run(arcs, ends, ControlFlow::Continue(()), monitor);
        (&self.meetings, &self.from_source.bfs, &self.from_target.bfs)
    }

    fn run(
        &mut self,
        arcs: Arcs<'_>,
        [source, target]: [NodeId; 2],
        on_meeting: ControlFlow<()>,
        monitor: &Monitor,
    ) {
        let Self { from_source, from_target, meetings } = self;
        from_source.start(arcs.forward, source);
        from_target.start(arcs.backward, target);
        meetings.clear();
        meetings.extend((source == target).then_some(source));
        while meetings.is_empty() && from_source.frontier_edges.min(from_target.frontier_edges) > 0
        {
            let (Half { bfs, parents, frontier_edges }, adjacency, other) =
                if from_source.frontier_edges <= from_target.frontier_edges {
                    (&mut *from_source, arcs.forward, from_target.bfs.levels())
                } else {
                    (&mut *from_target, arcs.backward, from_source.bfs.levels())
                };
            let visit = |from, to: NodeId, is_first| {
                if is_first {
                    parents.push(from);
                    if other[to as usize] != UNREACHED {
                        meetings.push(to);
                        return on_meeting;
                    }
                }
                ControlFlow::Continue(())
            };
            bfs.step(adjacency, monitor, |_| true, visit);
            if meetings.is_empty() {
                *frontier_edges = bfs.frontier().iter().map(|&node| adjacency.degree(node)).sum();
            }
        }
        monitor.count(1, from_source.bfs.edges_scanned() + from_target.bfs.edges_scanned());
    }
}

impl Half {
    fn start(&mut self, adjacency: &Adjacency, end: NodeId) {
        self.bfs.start(adjacency, &[end]);
        self.parents.clear();
        self.frontier_edges = adjacency.degree(end);
    }

    /// Appends the nodes that lead from `node` back to this half's end.
    fn trace_back(&self, mut node: NodeId, path: &mut Vec<NodeId>) {
        for (&reached, &parent) in self.bfs.order()[1..].iter().zip(&self.parents).rev() {
            if reached == node {
                path.push(parent);
                node = parent;
            }
        }
    }
}
