//! Brute force for the tests: every distance, and the graphs to try.

use std::collections::VecDeque;

use proptest::prelude::*;

use crate::model::graph::{Arcs, Graph};
use crate::model::labels::NodeId;
use crate::model::shapes;
use crate::search::UNREACHED;

/// `distances[u][v]` is the distance from u to v. It shares no code with the kernels.
pub(super) fn distances(arcs: Arcs<'_>) -> Vec<Vec<u32>> {
    let from = |source: NodeId| {
        let mut row = vec![UNREACHED; arcs.slots()];
        let mut queue = VecDeque::from([(source, 0)]);
        while let Some((node, distance)) = queue.pop_front() {
            if row[node as usize] == UNREACHED {
                row[node as usize] = distance;
                queue.extend(arcs.forward.of(node).iter().map(|&v| (v, distance + 1)));
            }
        }
        row
    };
    (0..arcs.slots() as NodeId).map(from).collect()
}

/// The distances in `row` from 1 to `cutoff`.
pub(super) fn within(row: &[u32], cutoff: Option<u32>) -> impl Iterator<Item = u32> {
    row.iter().copied().filter(move |&d| d > 0 && d <= cutoff.unwrap_or(UNREACHED - 1))
}

/// The number of other nodes that `row` reaches, and their total distance.
pub(super) fn reach_and_farness(row: &[u32], cutoff: Option<u32>) -> (u64, u64) {
    within(row, cutoff).fold((0, 0), |(r, f), d| (r + 1, f + u64::from(d)))
}

/// Every label with its classic closeness, best first. On graphs this small doubles order exactly.
pub(super) fn by_closeness(
    graph: &Graph,
    arcs: Arcs<'_>,
    cutoff: Option<u32>,
) -> Vec<(NodeId, f64)> {
    let score = |row: &Vec<u32>| match reach_and_farness(row, cutoff) {
        (0, _) => 0.0,
        (r, f) => (r * r) as f64 / ((row.len() as u64 - 1) * f) as f64,
    };
    let mut ranking: Vec<_> = graph.ids().zip(distances(arcs).iter().map(score)).collect();
    ranking.sort_by(|a, b| b.1.total_cmp(&a.1).then_with(|| graph.labels.order(a.0, b.0)));
    ranking
}

pub(super) fn is_path(graph: &Graph, path: &[&str], source: NodeId, target: NodeId) -> bool {
    let ids: Vec<_> = path.iter().map(|label| graph.require(label).unwrap()).collect();
    (ids[0], ids[ids.len() - 1]) == (source, target)
        && ids.windows(2).all(|step| graph.topology.contains(step[0], step[1]))
}

/// Small graphs from forests to dense ones, directed or not.
pub(super) fn any_graph() -> impl Strategy<Value = Graph> {
    let edges = |n: u32| prop::collection::vec((0..n, 0..n), 1..3 * n as usize);
    ((1..30u32).prop_flat_map(edges), any::<bool>())
        .prop_map(|(edges, directed)| shapes::graph(&edges, directed))
}

/// The same cases on every run.
pub(super) fn seeded() -> ProptestConfig {
    ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}
