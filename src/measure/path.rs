//! The exact distance between two nodes, by a search from both ends.

use super::Bidirectional;
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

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
    search: Bidirectional,
}

impl<'g> PathFinder<'g> {
    /// A finder for `graph`. Nothing is searched in advance.
    pub fn new(graph: &'g Graph) -> Self {
        Self { graph, search: Bidirectional::default() }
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
        Ok(self.meet(source, target, monitor)?.map(|_| self.search.distance()))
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
        let path = self.path_between(graph.require(source)?, graph.require(target)?, monitor)?;
        Ok(path.map(|path| path.into_iter().map(|node| graph.name(node)).collect()))
    }

    pub(super) fn path_between(
        &mut self,
        source: NodeId,
        target: NodeId,
        monitor: &Monitor,
    ) -> Result<Option<Vec<NodeId>>> {
        Ok(self.meet(source, target, monitor)?.map(|meeting| self.search.path_through(meeting)))
    }

    fn meet(
        &mut self,
        source: NodeId,
        target: NodeId,
        monitor: &Monitor,
    ) -> Result<Option<NodeId>> {
        let arcs = self.graph.arcs();
        monitor.cancellable(|| Ok(self.search.first_meeting(arcs, source, target, monitor)))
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
