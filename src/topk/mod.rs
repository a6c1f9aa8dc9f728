//! The nodes of greatest harmonic closeness in one graph.
//!
//! A node's harmonic closeness is the sum of 1/distance to each other node that it reaches. The
//! search bounds every score from above, and computes only those whose bound could beat the k-th
//! best. It takes O(nm) time at worst, far less on real networks, and O(n) memory for each thread.
//! The bounds build on Bisenius et al., "Computing Top-k Closeness Centrality in Fully-dynamic
//! Graphs".

mod batch;
mod bounds;
mod cluster;
mod exact_set;
mod forest;
mod pruner;
mod reach;
mod searcher;
mod selection;
pub(crate) mod shallow;
mod tail;
mod walks;
pub(crate) mod weighted;

pub(crate) use bounds::{Bounds, Threshold, UNBOUNDED};
pub(crate) use exact_set::{Entry, ExactSet, Levels};
pub(crate) use searcher::Searcher;
pub(crate) use selection::{GainContext, GraphView, TopK};

use crate::model::answer::{Centrality, Goal};
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::report::Ranked;
use crate::model::settings::Direction;
use crate::score::{Criterion, Decay, Harmonic};
use crate::search::weighted::RowScratch;

/// The `k` nodes of greatest harmonic closeness among those that reach another, best first.
///
/// The order is that of the exact scores, and a tie goes to the smaller label. Distances are sums
/// of lengths if the graph is weighted.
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
    let search = if graph.is_weighted() { by_lengths } else { by_hops };
    let top = monitor.cancellable(|| Ok(search(graph, k, direction, monitor))).unwrap_or_default();
    top.into_iter()
        .map(|(node, score)| Ranked { node: graph.name(node).to_owned(), score })
        .collect()
}

fn by_hops(graph: &Graph, k: usize, direction: Direction, monitor: &Monitor) -> Vec<(NodeId, f64)> {
    let mut top_k = TopK::new(Decay::HARMONIC, k, graph.node_count());
    let mut searcher = Searcher::for_one_answer(1);
    top_k.settle(GraphView::of(graph, direction, monitor), &mut searcher, 0.0);
    searcher.end_progress(monitor);
    let scored = |entry: &Entry| (entry.node, Harmonic::from_level_sizes(entry.sizes()).nearest());
    top_k.exact_set.winners().iter().map(scored).collect()
}

fn by_lengths(
    graph: &Graph,
    k: usize,
    direction: Direction,
    monitor: &Monitor,
) -> Vec<(NodeId, f64)> {
    weighted::View::with(graph, &Goal { direction, ..Goal::default() }, monitor, |view| {
        let mut ranking = weighted::Ranking::new(Criterion::Harmonic, k, None);
        ranking.settle(view, &[], &mut RowScratch::default());
        ranking.scores(k, Centrality::Harmonic, view).collect()
    })
}
