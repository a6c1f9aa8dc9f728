//! The nodes of greatest harmonic closeness in one graph.
//!
//! A node's harmonic closeness is the sum of 1/distance to each other node that it reaches. The
//! search bounds every score from above, and computes only those whose bound could beat the k-th
//! best. It takes O(nm) time at worst, far less on real networks, and O(n) memory for each thread.
//! The bounds build on Bisenius et al., "Computing Top-k Closeness Centrality in Fully-dynamic
//! Graphs".

mod batch;
mod bounds;
mod exact_set;
mod levels;
mod pruner;
mod reach;
mod searcher;
mod selection;
mod walks;

pub(crate) use bounds::{Bounds, Threshold, UNBOUNDED};
pub(crate) use exact_set::{Entry, ExactSet, Levels};
pub(crate) use searcher::Searcher;
pub(crate) use selection::{GainContext, GraphView, TopK};

use crate::model::graph::Graph;
use crate::model::monitor::Monitor;
use crate::model::report::Ranked;
use crate::model::settings::Direction;
use crate::score::{Decay, Harmonic};

/// The `k` nodes of greatest harmonic closeness among those that reach another, best first.
///
/// The order is that of the exact scores, and a tie goes to the smaller label.
///
/// ```
/// use nearmost::{Direction, Graph, Monitor, topk};
///
/// let graph = Graph::undirected([("a", "b"), ("b", "c"), ("c", "d")]);
/// let top = topk::harmonic(&graph, 1, Direction::Out, &Monitor::new());
/// assert_eq!((top[0].node(), top[0].score()), ("b", 2.5));
/// ```
pub fn harmonic(graph: &Graph, k: usize, direction: Direction, monitor: &Monitor) -> Vec<Ranked> {
    if k == 0 {
        return Vec::new();
    }
    let mut top_k = TopK::new(Decay::HARMONIC, k, graph.node_count());
    top_k.settle(GraphView::of(graph, direction, monitor), &mut Searcher::for_one_answer(), 0.0);
    let ranked = |entry: &Entry| Ranked {
        node: graph.name(entry.node).to_owned(),
        score: Harmonic::from_level_sizes(entry.sizes()).nearest(),
    };
    top_k.exact_set.winners().iter().map(ranked).collect()
}
