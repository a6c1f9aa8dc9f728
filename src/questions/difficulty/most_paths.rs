//! The most shortest paths that any pair of nodes has: the scale of dsp.

use std::cmp::Ordering;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::counting::CountingBfs;
use crate::model::graph::{Adjacency, Graph};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// Its natural logarithm: exact if `sources` holds every node, and else a lower bound.
pub(super) fn logarithm(graph: &Graph, sources: &[NodeId], monitor: &Monitor) -> f64 {
    let end_of_most_paths = |bfs: &mut CountingBfs, adjacency: &Adjacency, source: NodeId| {
        bfs.run(adjacency, source, monitor);
        let by_count = |&a: &NodeId, &b: &NodeId| {
            let order = bfs.count(a).partial_cmp(&bfs.count(b)).unwrap_or(Ordering::Equal);
            order.then_with(|| graph.labels.order(a, b))
        };
        bfs.order().iter().copied().max_by(by_count).unwrap_or(source)
    };
    let done = AtomicU64::new(0);
    let search = |bfs: &mut CountingBfs, &source: &NodeId| {
        let mut end = end_of_most_paths(bfs, graph.arcs().forward, source);
        if sources.len() < graph.node_count() {
            // The pair with the most paths lies far apart. A random source finds one of its ends,
            // and a search back from there finds the other.
            end = end_of_most_paths(bfs, graph.arcs().backward, end);
        }
        monitor.progress(done.fetch_add(1, Relaxed) + 1, sources.len() as u64);
        bfs.count(end).ln()
    };
    sources.par_iter().map_init(CountingBfs::default, search).reduce(|| 0.0, f64::max)
}
