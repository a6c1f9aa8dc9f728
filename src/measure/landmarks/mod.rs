//! Distance estimates from a few landmarks (Takes, "Algorithms for Analyzing and Mining
//! Real-World Graphs", chapter 5).
//!
//! Preparing k landmarks takes O(km) time and 2kn bytes, twice that if directed, beside one copy
//! of the edges. A query takes time in k, the degrees of its ends and the length of its path.

mod choice;
mod index;
mod options;
mod table;

use index::LandmarkIndex;
pub use options::{LandmarkOptions, Processing, Selection, Shortening};

use super::order::{by_degree, places};
use super::{PathFinder, require_hops};
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::{Error, Result};
use crate::model::graph::{Components, Graph, Topology};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// Bounds on a distance. They always hold, and the upper one is the better estimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Estimate {
    lower: u32,
    upper: u32,
}

impl Estimate {
    /// No path is shorter than this.
    pub fn lower(self) -> u32 {
        self.lower
    }

    /// The length of a path that exists.
    pub fn upper(self) -> u32 {
        self.upper
    }
}

/// Estimates distances in one graph from its distances to a few chosen nodes.
///
/// ```
/// use nearmost::measure::{LandmarkOptions, Landmarks};
/// use nearmost::{Graph, Monitor};
///
/// let graph = Graph::undirected([("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")]);
/// let monitor = Monitor::new();
/// let mut landmarks = Landmarks::new(&graph, &LandmarkOptions::new(1), &monitor)?;
/// assert_eq!(landmarks.estimate("a", "e", &monitor)?.map(|found| found.upper()), Some(4));
/// # Ok::<(), nearmost::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Landmarks<'g> {
    graph: &'g Graph,
    /// The graph's id for each of the index's, and the reverse.
    by_degree: Vec<NodeId>,
    ranks: Vec<u32>,
    index: LandmarkIndex,
    components: Vec<u32>,
    exact: PathFinder<'g>,
    walk: Vec<NodeId>,
}

impl<'g> Landmarks<'g> {
    /// Chooses the landmarks and searches from each.
    ///
    /// # Errors
    /// The graph has weights, no landmark is asked for, or more than memory can hold.
    pub fn new(graph: &'g Graph, options: &LandmarkOptions, monitor: &Monitor) -> Result<Self> {
        if options.count == 0 {
            let problem = " must be at least 1; leave it out for exact distances";
            return Err(Kind::BadSetting.error(message!(setting("landmarks"), problem)));
        }
        require_hops(graph, setting("landmarks"))?;
        let by_degree = by_degree(graph);
        let ranks = places(&by_degree);
        let index = monitor
            .cancellable(|| LandmarkIndex::new(renumbered(graph, &ranks), options, monitor))?;
        let components = Components::new(graph.arcs()).of;
        let exact = PathFinder::new(graph);
        Ok(Self { graph, by_degree, ranks, index, components, exact, walk: Vec::new() })
    }

    /// The landmarks, in the order chosen.
    pub fn nodes(&self) -> impl Iterator<Item = &'g str> {
        self.index.landmarks.iter().map(|&rank| self.graph.name(self.by_degree[rank as usize]))
    }

    /// Bounds on the distance, or `None` if there is no path. A pair that no landmark joins is
    /// searched exactly, so `None` is never a guess.
    ///
    /// # Errors
    /// The graph lacks one of the nodes.
    pub fn estimate(
        &mut self,
        source: &str,
        target: &str,
        monitor: &Monitor,
    ) -> Result<Option<Estimate>> {
        self.query(source, target, false, monitor)
    }

    /// The same bounds, with the nodes of a path whose length is the upper one.
    ///
    /// # Errors
    /// The graph lacks one of the nodes.
    pub fn path(
        &mut self,
        source: &str,
        target: &str,
        monitor: &Monitor,
    ) -> Result<Option<(Estimate, Vec<&'g str>)>> {
        let found = self.query(source, target, true, monitor)?;
        let name = |&rank: &NodeId| self.graph.name(self.by_degree[rank as usize]);
        Ok(found.map(|estimate| (estimate, self.walk.iter().map(name).collect())))
    }

    fn query(
        &mut self,
        source: &str,
        target: &str,
        wants_walk: bool,
        monitor: &Monitor,
    ) -> Result<Option<Estimate>> {
        let (source, target) = (self.graph.require(source)?, self.graph.require(target)?);
        if monitor.is_cancelled() {
            return Err(Error::Cancelled);
        }
        // Arcs never lead to a component of a higher number.
        let (from, to) = (self.components[source as usize], self.components[target as usize]);
        if from < to || (from > to && !self.graph.is_directed()) {
            return Ok(None);
        }
        let rank = |node: NodeId| self.ranks[node as usize];
        Ok(match self.index.query(rank(source), rank(target), wants_walk, &mut self.walk) {
            Some(estimate) => Some(estimate),
            None => self.exact.search([source, target], monitor)?.map(|_| {
                self.walk = self.exact.last_path().into_iter().map(rank).collect();
                let distance = self.walk.len() as u32 - 1;
                Estimate { lower: distance, upper: distance }
            }),
        })
    }
}

/// The graph under new ids, with every neighbour list ascending.
fn renumbered(graph: &Graph, new_ids: &[NodeId]) -> Topology {
    let directed = graph.is_directed();
    let renumber = |(u, v): (NodeId, NodeId)| {
        let (u, v) = (new_ids[u as usize], new_ids[v as usize]);
        if directed { (u, v) } else { (u.min(v), u.max(v)) }
    };
    let mut edges: Vec<_> = graph.topology.edges().map(renumber).collect();
    edges.sort_unstable_by_key(|&(u, v)| u64::from(u) << 32 | u64::from(v));
    let topology = Topology::from_edges(graph.node_count(), directed, &edges);
    let arcs = topology.arcs();
    debug_assert!(
        graph.ids().all(|v| arcs.forward.of(v).is_sorted() && arcs.backward.of(v).is_sorted())
    );
    topology
}

#[cfg(test)]
mod tests;
