//! The node of least total distance to the others.

use super::closeness::{self, BestNodes, Bound, Closeness, search_in_layering_order};
use super::{require_hops, top_closeness_ids};
use crate::model::decimal::Decimal;
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;
use crate::model::graph::{Graph, Length, Lengths};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::settings::Direction;
use crate::search::weighted::{Dijkstra, Network};

/// A node and its total distance to all others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Median {
    node: String,
    farness: Decimal,
}

impl Median {
    /// The node's label.
    pub fn node(&self) -> &str {
        &self.node
    }

    /// The sum of its distances as a whole number. In hops that is exact. With weights it is in
    /// their unit, rounded down and at most `u64::MAX`.
    pub fn farness(&self) -> u64 {
        self.farness.whole_units(0).and_then(|whole| whole.try_into().ok()).unwrap_or(u64::MAX)
    }

    /// The exact sum of its distances, in the unit of the lengths or in hops.
    pub fn decimal_farness(&self) -> Decimal {
        self.farness
    }

    fn first_of(graph: &Graph, ranking: &[(NodeId, Closeness)]) -> Self {
        // Only a graph of one node ranks nobody.
        let (node, closeness) = ranking.first().copied().unwrap_or_default();
        Self { node: graph.name(node).to_owned(), farness: closeness.farness.into() }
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
    if let Some(lengths) = graph.lengths() {
        return monitor.cancellable(|| weighted_median(graph, lengths, direction, monitor));
    }
    let best = || closeness::best(graph, 1, direction, Bound::Auto, monitor);
    monitor.cancellable(|| Ok(Median::first_of(graph, &best())))
}

fn weighted_median(
    graph: &Graph,
    lengths: &Lengths,
    direction: Direction,
    monitor: &Monitor,
) -> Result<Median> {
    let best = top_closeness_ids(graph, 1, direction, Bound::Auto, monitor)?;
    let node = best.first().map_or(0, |&(node, _)| node);
    let (network, mut search) =
        (Network::new(graph.arcs(), Some(lengths), direction), Dijkstra::default());
    search.run(network.forward(), &[node], None, monitor);
    let farness =
        search.settled().iter().try_fold(0, |sum: Length, it| sum.checked_add(it.distance));
    let farness = farness.ok_or_else(|| {
        Kind::Limit.error(message!("the farness has over 38 digits; lower ", setting("decimals")))
    })?;
    Ok(Median { node: graph.name(node).to_owned(), farness: lengths.to_decimal(farness) })
}

/// The best of the `share` of nodes with the lowest layering-partition bounds on farness.
///
/// This is Al-Baghdadi's cut-off method, published with a share of 0.05. It has no guarantee,
/// except that a share of 1 gives the true median.
///
/// # Errors
/// The graph is directed, empty, not connected or has weights, or `share` is not above 0 and at
/// most 1.
pub fn approximate_median(graph: &Graph, share: f64, monitor: &Monitor) -> Result<Median> {
    let limit = super::order::share_of(graph, share, setting("share"))?;
    require_hops(graph, setting("approximate"))?;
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
