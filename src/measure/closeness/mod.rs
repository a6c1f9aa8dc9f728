//! The k nodes of highest classic closeness.
//!
//! A node that reaches r others at total distance f (its farness) scores (r/(n−1))·(r/f). Each
//! method bounds that score from above, and spares the searches that cannot change the ranking.
//! All take O(n + m) memory a thread, and O(nm) time at worst.

mod best_nodes;
mod cut;
mod every;
mod layering;
mod levels;
mod reach;
mod trees;
mod value;

pub(super) use best_nodes::BestNodes;
pub(crate) use every::every_closeness;
pub(super) use layering::search_in_layering_order;
pub(crate) use value::{Closeness, closeness_of};

use reach::Reaches;

use super::order::named;
use super::require_hops;
use crate::model::answer::{Centrality, Goal};
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;
use crate::model::graph::{Arcs, Graph};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::report::Ranked;
use crate::model::settings::Direction;
use crate::search::Bfs;

/// A smaller graph is searched in one batch, with or without the nodes of its trees.
const FEWEST_TO_PEEL: usize = 256;

/// How nodes are ruled out of a ranking by classic closeness. Every choice gives the same ranking.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Bound {
    /// Choose from the depth of the graph
    #[default]
    Auto,
    /// Stop each search once it cannot reach the ranking; for small-world graphs
    Cut,
    /// Let the levels of each search bound the other nodes; for roads and meshes
    Levels,
    /// Bound all nodes at once on the layering-partition tree; undirected graphs only
    Layering,
}

/// The `k` nodes of highest closeness above 0, best first, with ties in label order.
///
/// # Errors
/// [`Bound::Layering`] on a directed graph, or any but [`Bound::Auto`] on one with weights.
///
/// ```
/// use nearmost::measure::{Bound, top_closeness};
/// use nearmost::{Direction, Graph, Monitor};
///
/// let graph = Graph::undirected([("a", "b"), ("b", "c"), ("c", "d"), ("x", "y")]);
/// let top = top_closeness(&graph, 1, Direction::Out, Bound::Auto, &Monitor::new())?;
/// assert_eq!((top[0].node(), top[0].score()), ("b", 0.45));
/// # Ok::<(), nearmost::Error>(())
/// ```
pub fn top_closeness(
    graph: &Graph,
    k: usize,
    direction: Direction,
    bound: Bound,
    monitor: &Monitor,
) -> Result<Vec<Ranked>> {
    Ok(named(graph, top_closeness_ids(graph, k, direction, bound, monitor)?))
}

pub(crate) fn top_closeness_ids(
    graph: &Graph,
    k: usize,
    direction: Direction,
    bound: Bound,
    monitor: &Monitor,
) -> Result<Vec<(NodeId, f64)>> {
    if bound != Bound::Auto {
        require_hops(graph, setting("bound"))?;
    } else if graph.lengths().is_some() {
        let goal = Goal { top: k, measure: Centrality::Closeness, direction, ..Goal::default() };
        return monitor.cancellable(|| Ok(crate::solver::answer(graph, &goal, monitor).top));
    }
    if bound == Bound::Layering && graph.is_directed() {
        return Err(Kind::BadSetting.error(message!(
            "the layering bound needs distances that are the same both ways, and this graph is \
             directed; choose another ",
            setting("bound"),
            ", or read it with ",
            setting("undirected")
        )));
    }
    let top = monitor.cancellable(|| Ok(best(graph, k, direction, bound, monitor)))?.into_iter();
    Ok(top.map(|(node, closeness)| (node, closeness.score(graph.node_count()))).collect())
}

pub(super) fn best(
    graph: &Graph,
    k: usize,
    direction: Direction,
    bound: Bound,
    monitor: &Monitor,
) -> Vec<(NodeId, Closeness)> {
    if k == 0 {
        return Vec::new();
    }
    let arcs = graph.arcs().towards(direction);
    let mut best_nodes = BestNodes::new(graph, k);
    if bound == Bound::Layering {
        search_in_layering_order(graph, usize::MAX, &mut best_nodes, monitor);
    } else {
        let reaches = Reaches::new(arcs, monitor);
        // A node whose subtree is less than half of its component scores less than its parent.
        let is_minor = |node, subtree| subtree <= reaches.of(node).most / 2;
        let peels = bound == Bound::Auto && !arcs.directed && arcs.slots() >= FEWEST_TO_PEEL;
        let trees = if peels { trees::peel(arcs.forward, is_minor) } else { Vec::new() };
        let mut peeled = vec![false; arcs.slots()];
        trees.iter().for_each(|in_tree| peeled[in_tree.node as usize] = true);
        let by_levels = match bound {
            // The level bound spares few searches when most nodes must be ranked.
            Bound::Auto => k < graph.node_count() / 64 && is_deep(arcs, monitor),
            _ => bound == Bound::Levels,
        };
        let left = if by_levels {
            levels::search(arcs, &reaches, &peeled, &mut best_nodes, monitor)
        } else {
            best_nodes.by_label().to_vec()
        };
        cut::search(arcs, &reaches, left, &peeled, &mut best_nodes, monitor);
        best_nodes.offer_trees(&trees);
    }
    best_nodes.into_ranking()
}

/// Whether the mean distance from the largest hub is beyond what a small world would have.
fn is_deep(arcs: Arcs<'_>, monitor: &Monitor) -> bool {
    let hub = (0..arcs.slots() as NodeId).max_by_key(|&node| arcs.forward.degree(node));
    hub.is_some_and(|hub| {
        let mut bfs = Bfs::default();
        bfs.run(arcs.forward, hub, monitor);
        let Closeness { reached, farness } = Closeness::from_level_sizes(bfs.level_sizes());
        farness > u64::from(reached) * u64::from((reached + 1).ilog2())
    })
}

#[cfg(test)]
mod tests;
