//! Brute force for the tests: every distance, and the graphs to try.

use std::collections::VecDeque;

use proptest::prelude::*;

use crate::model::graph::{Arcs, Graph, Length};
use crate::model::labels::NodeId;
use crate::model::settings::Direction;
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

/// The same along a graph's lengths, by relaxing every arc until nothing changes.
pub(super) fn lengths(graph: &Graph, direction: Direction) -> Vec<Vec<Option<Length>>> {
    let mut arcs = Vec::new();
    for u in graph.ids() {
        for &v in graph.arcs().forward.of(u) {
            let length = graph.lengths().map_or(1, |lengths| lengths.of(u, v));
            let (from, to) = if direction == Direction::Out { (u, v) } else { (v, u) };
            arcs.push((from as usize, to as usize, length));
        }
    }
    let from = |source: NodeId| {
        let (mut row, mut changed) = (vec![None; graph.node_count()], true);
        row[source as usize] = Some(0);
        while std::mem::take(&mut changed) {
            for &(from, to, length) in arcs.iter().chain(arcs.iter().rev()) {
                let offer = row[from].map(|distance| distance + length);
                if offer.is_some() && row[to].is_none_or(|known| offer < Some(known)) {
                    (row[to], changed) = (offer, true);
                }
            }
        }
        row
    };
    graph.ids().map(from).collect()
}

/// The graph with lengths that often tie, that differ widely, or that are as long as can be.
pub(super) fn with_lengths(graph: &Graph) -> Graph {
    let mut rng = fastrand::Rng::with_seed(graph.edge_count() as u64);
    let (decimals, most) = [(1, 3), (3, 100_000), (12, 10u128.pow(27))][rng.usize(..3)];
    graph.clone().with_lengths(decimals, |_, _| rng.u128(1..=most))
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
