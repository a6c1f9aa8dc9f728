//! The node of least total distance to the others.

use super::closeness::{self, BestNodes, Bound, Closeness, search_in_layering_order};
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::settings::Direction;

/// A node and its total distance to all others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Median {
    node: String,
    farness: u64,
}

impl Median {
    /// The node's label.
    pub fn node(&self) -> &str {
        &self.node
    }

    /// The exact sum of its distances.
    pub fn farness(&self) -> u64 {
        self.farness
    }

    fn first_of(graph: &Graph, ranking: &[(NodeId, Closeness)]) -> Self {
        // Only a graph of one node ranks nobody.
        let (node, closeness) = ranking.first().copied().unwrap_or_default();
        Self { node: graph.name(node).to_owned(), farness: closeness.farness }
    }
}

/// The node of least farness. A tie goes to the smaller label.
///
/// # Errors
/// The graph is empty or not (strongly) connected.
///
/// ```
/// use nearmost::{Direction, Graph, Monitor, measure};
///
/// let graph = Graph::undirected([("a", "b"), ("b", "c"), ("c", "d")]);
/// let median = measure::median(&graph, Direction::Out, &Monitor::new())?;
/// assert_eq!((median.node(), median.farness()), ("b", 4));
/// # Ok::<(), nearmost::Error>(())
/// ```
pub fn median(graph: &Graph, direction: Direction, monitor: &Monitor) -> Result<Median> {
    graph.require_connected("the median")?;
    let best = || closeness::best(graph, 1, direction, Bound::Auto, monitor);
    monitor.cancellable(|| Ok(Median::first_of(graph, &best())))
}

/// The best of the `share` of nodes with the lowest layering-partition bounds on farness.
///
/// This is Al-Baghdadi's cut-off method, published with a share of 0.05. It has no guarantee,
/// except that a share of 1 gives the true median.
///
/// # Errors
/// The graph is directed, empty or not connected, or `share` is not above 0 and at most 1.
pub fn approximate_median(graph: &Graph, share: f64, monitor: &Monitor) -> Result<Median> {
    let limit = super::order::share_of(graph, share, setting("share"))?;
    if graph.is_directed() {
        return Err(Kind::BadSetting.error(message!(
            "the approximate median needs distances that are the same both ways, and this graph \
             is directed; leave out ",
            setting("approximate"),
            ", or read it with ",
            setting("undirected")
        )));
    }
    graph.require_connected("the median")?;
    monitor.cancellable(|| {
        let mut best_nodes = BestNodes::new(graph, 1);
        search_in_layering_order(graph, limit, &mut best_nodes, monitor);
        Ok(Median::first_of(graph, &best_nodes.into_ranking()))
    })
}
