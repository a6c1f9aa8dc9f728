//! The exact distance between two nodes, by a search from both ends.

use crate::model::error::Result;
use crate::model::graph::{Adjacency, Graph};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

const UNSEEN: NodeId = NodeId::MAX;

/// Answers exact distance queries on one graph.
///
/// It holds O(n) memory. A query costs time in what its two searches reach before they meet,
/// which in a small world is a tiny part of the graph.
///
/// ```
/// use nearmost::{Graph, Monitor, measure::PathFinder};
///
/// let graph = Graph::directed([("a", "b"), ("b", "c")]);
/// let (mut finder, monitor) = (PathFinder::new(&graph), Monitor::new());
/// assert_eq!(finder.path("a", "c", &monitor)?, Some(vec!["a", "b", "c"]));
/// assert_eq!(finder.distance("c", "a", &monitor)?, None);
/// # Ok::<(), nearmost::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PathFinder<'g> {
    graph: &'g Graph,
    from_source: Ball,
    from_target: Ball,
}

impl<'g> PathFinder<'g> {
    /// A finder for `graph`. Nothing is searched in advance.
    pub fn new(graph: &'g Graph) -> Self {
        let ball = Ball { came_from: vec![UNSEEN; graph.node_count()], ..Ball::default() };
        Self { graph, from_source: ball.clone(), from_target: ball }
    }

    /// The number of edges on a shortest path, or `None` if there is no path.
    ///
    /// # Errors
    /// The graph lacks one of the nodes.
    pub fn distance(
        &mut self,
        source: &str,
        target: &str,
        monitor: &Monitor,
    ) -> Result<Option<u32>> {
        let (source, target) = (self.graph.require(source)?, self.graph.require(target)?);
        Ok(self.distance_between(source, target, monitor))
    }

    /// The nodes of one shortest path, both ends included, or `None` if there is no path.
    ///
    /// # Errors
    /// The graph lacks one of the nodes.
    pub fn path(
        &mut self,
        source: &str,
        target: &str,
        monitor: &Monitor,
    ) -> Result<Option<Vec<&'g str>>> {
        let graph = self.graph;
        let path = self.path_between(graph.require(source)?, graph.require(target)?, monitor);
        Ok(path.map(|path| path.into_iter().map(|node| graph.name(node)).collect()))
    }

    pub(crate) fn distance_between(
        &mut self,
        source: NodeId,
        target: NodeId,
        monitor: &Monitor,
    ) -> Option<u32> {
        self.meet(source, target, monitor)?;
        Some(self.from_source.radius + self.from_target.radius)
    }

    pub(super) fn path_between(
        &mut self,
        source: NodeId,
        target: NodeId,
        monitor: &Monitor,
    ) -> Option<Vec<NodeId>> {
        let middle = self.meet(source, target, monitor)?;
        let mut path: Vec<_> = self.from_source.way_back(middle).collect();
        path.reverse();
        path.extend(self.from_target.way_back(middle).skip(1));
        Some(path)
    }

    /// Grows the cheaper ball by a level until they share a node. They were disjoint a level
    /// earlier, so that node is on the rim of both and on a shortest path.
    fn meet(&mut self, source: NodeId, target: NodeId, monitor: &Monitor) -> Option<NodeId> {
        let arcs = self.graph.arcs();
        let Self { from_source, from_target, .. } = self;
        from_source.start(arcs.forward, source);
        from_target.start(arcs.backward, target);
        let mut middle = (source == target).then_some(source);
        while middle.is_none() && from_source.rim_edges.min(from_target.rim_edges) > 0 {
            middle = if from_source.rim_edges <= from_target.rim_edges {
                from_source.grow(arcs.forward, from_target)
            } else {
                from_target.grow(arcs.backward, from_source)
            };
        }
        monitor.count(1, (from_source.scanned + from_target.scanned) as u64);
        middle
    }
}

/// The nodes within `radius` of one end.
#[derive(Clone, Debug, Default)]
struct Ball {
    /// The end itself points at itself.
    came_from: Vec<NodeId>,
    nodes: Vec<NodeId>,
    rim_start: usize,
    rim_edges: usize,
    radius: u32,
    scanned: usize,
}

impl Ball {
    fn start(&mut self, adjacency: &Adjacency, end: NodeId) {
        self.nodes.drain(..).for_each(|node| self.came_from[node as usize] = UNSEEN);
        self.came_from[end as usize] = end;
        self.nodes.push(end);
        (self.rim_start, self.radius, self.scanned) = (0, 0, 0);
        self.rim_edges = adjacency.degree(end);
    }

    /// Adds a level, stopping at the first node that `other` holds.
    fn grow(&mut self, adjacency: &Adjacency, other: &Self) -> Option<NodeId> {
        self.radius += 1;
        for at in std::mem::replace(&mut self.rim_start, self.nodes.len())..self.nodes.len() {
            let u = self.nodes[at];
            self.scanned += adjacency.degree(u);
            for &v in adjacency.of(u) {
                if self.came_from[v as usize] == UNSEEN {
                    self.came_from[v as usize] = u;
                    self.nodes.push(v);
                    if other.came_from[v as usize] != UNSEEN {
                        return Some(v);
                    }
                }
            }
        }
        self.rim_edges = self.nodes[self.rim_start..].iter().map(|&v| adjacency.degree(v)).sum();
        None
    }

    fn way_back(&self, from: NodeId) -> impl Iterator<Item = NodeId> {
        let step = |&node: &NodeId| Some(self.came_from[node as usize]).filter(|&v| v != node);
        std::iter::successors(Some(from), step)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::measure::plain;
    use crate::model::shapes;
    use crate::search::UNREACHED;

    fn check(graph: &Graph, stride: usize) {
        let (mut finder, monitor) = (PathFinder::new(graph), Monitor::new());
        for (source, row) in graph.ids().zip(plain::distances(graph.arcs())).step_by(stride) {
            for (target, expected) in graph.ids().zip(row) {
                let expected = Some(expected).filter(|&distance| distance != UNREACHED);
                let (u, v) = (graph.name(source), graph.name(target));
                assert_eq!(finder.distance(u, v, &monitor).unwrap(), expected);
                let path = finder.path(u, v, &monitor).unwrap();
                assert_eq!(path.as_ref().map(|path| path.len() as u32 - 1), expected);
                assert!(path.is_none_or(|path| plain::is_path(graph, &path, source, target)));
            }
        }
    }

    #[test]
    fn named_shapes_match_brute_force() {
        shapes::gallery().iter().for_each(|(_, graph)| check(graph, 23));
    }

    proptest! {
        #![proptest_config(plain::seeded())]

        #[test]
        fn random_graphs_match_brute_force(graph in plain::any_graph()) {
            check(&graph, 1);
        }
    }
}
