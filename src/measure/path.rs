//! The exact distance between two nodes, by a search from both ends.

use super::bidirectional_dijkstra::BidirectionalDijkstra;
use super::{Bidirectional, require_hops, to_decimal};
use crate::model::decimal::Decimal;
use crate::model::error::Result;
use crate::model::graph::{Graph, Length};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::settings::Direction;
use crate::search::weighted::Network;

/// Answers exact distance queries on one graph.
///
/// It holds O(n) memory, and with weights a copy of the edges. A query costs time in what its two searches reach before they meet,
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
    search: Search,
}

#[derive(Clone, Debug)]
enum Search {
    Hops(Bidirectional),
    Weighted(BidirectionalDijkstra),
}

impl<'g> PathFinder<'g> {
    /// A finder for `graph`. Nothing is searched in advance.
    pub fn new(graph: &'g Graph) -> Self {
        let search = match graph.lengths() {
            None => Search::Hops(Bidirectional::default()),
            lengths => {
                let network = Network::new(graph.arcs(), lengths, Direction::Out);
                Search::Weighted(BidirectionalDijkstra::new(network))
            }
        };
        Self { graph, search }
    }

    /// The number of edges on a shortest path, or `None` if there is no path.
    ///
    /// # Errors
    /// The graph lacks one of the nodes, or has weights and so needs
    /// [`decimal_distance`](Self::decimal_distance).
    pub fn distance(
        &mut self,
        source: &str,
        target: &str,
        monitor: &Monitor,
    ) -> Result<Option<u32>> {
        require_hops(self.graph, "`distance`, unlike `decimal_distance`,")?;
        Ok(self.search(self.ends(source, target)?, monitor)?.map(|hops| hops as u32))
    }

    /// The distance in the unit of the lengths or in hops, or `None` if there is no path.
    ///
    /// # Errors
    /// The graph lacks one of the nodes.
    pub fn decimal_distance(
        &mut self,
        source: &str,
        target: &str,
        monitor: &Monitor,
    ) -> Result<Option<Decimal>> {
        let found = self.search(self.ends(source, target)?, monitor)?;
        Ok(found.map(|distance| to_decimal(self.graph, distance)))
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
        Ok(self.distance_and_path(source, target, monitor)?.map(|(_, path)| path))
    }

    /// Both [`decimal_distance`](Self::decimal_distance) and [`path`](Self::path), by one search.
    ///
    /// # Errors
    /// The graph lacks one of the nodes.
    pub fn distance_and_path(
        &mut self,
        source: &str,
        target: &str,
        monitor: &Monitor,
    ) -> Result<Option<(Decimal, Vec<&'g str>)>> {
        let distance = self.decimal_distance(source, target, monitor)?;
        let path = || self.last_path().into_iter().map(|node| self.graph.name(node)).collect();
        Ok(distance.map(|distance| (distance, path())))
    }

    fn ends(&self, source: &str, target: &str) -> Result<[NodeId; 2]> {
        Ok([self.graph.require(source)?, self.graph.require(target)?])
    }

    pub(super) fn search(
        &mut self,
        ends: [NodeId; 2],
        monitor: &Monitor,
    ) -> Result<Option<Length>> {
        monitor.cancellable(|| {
            Ok(match &mut self.search {
                Search::Hops(search) => {
                    search.distance(self.graph.arcs(), ends, monitor).map(Length::from)
                }
                Search::Weighted(search) => search.distance(ends, monitor),
            })
        })
    }

    /// The path that the last search found.
    pub(super) fn last_path(&self) -> Vec<NodeId> {
        match &self.search {
            Search::Hops(search) => search.path(),
            Search::Weighted(search) => search.path(),
        }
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

        let graph = &plain::with_lengths(graph);
        let (mut finder, lengths) = (PathFinder::new(graph), graph.lengths().unwrap());
        for (source, row) in graph.ids().zip(plain::lengths(graph, Direction::Out)).step_by(stride)
        {
            for (target, expected) in graph.ids().zip(row) {
                let (u, v) = (graph.name(source), graph.name(target));
                assert!(finder.distance(u, v, &monitor).is_err());
                let (distance, path) = finder.distance_and_path(u, v, &monitor).unwrap().unzip();
                assert_eq!(distance, expected.map(|distance| lengths.to_decimal(distance)));
                let id = |label| graph.require(label).unwrap();
                let sum =
                    |path: &Vec<_>| path.windows(2).map(|e| lengths.of(id(e[0]), id(e[1]))).sum();
                assert_eq!(path.as_ref().map(sum), expected);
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
