//! Betweenness by Brandes's accumulation of dependencies.

use super::sources::SourceCounter;
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::Bfs;

/// Dependencies are added as whole multiples of 1/`SCALE`, so their order does not matter.
const SCALE: f64 = (1u64 << 31) as f64;

/// For each node, the sum over `sources` s and all targets t of the share of the shortest paths
/// from s to t that pass through it. With every node a source, an undirected pair counts twice.
pub(crate) fn betweenness(arcs: Arcs<'_>, sources: &[NodeId], monitor: &Monitor) -> Vec<f64> {
    let counter = SourceCounter::new(sources.len(), monitor);
    let sums = counter.sum_per_node(arcs.slots(), sources, |work: &mut Brandes, source, sums| {
        work.run(arcs, source, monitor);
        for &node in &work.bfs.order()[1..] {
            let dependency = work.nodes[node as usize].dependency;
            sums[node as usize] += u128::from((dependency * SCALE).round() as u64);
        }
    });
    sums.into_iter().map(|sum: u128| sum as f64 / SCALE).collect()
}

#[derive(Clone, Copy, Default)]
struct PathsTo {
    /// The sum of `count` over the node's predecessors.
    arriving: f64,
    /// Shortest paths to the node, relative to the most on its level: true counts overflow on a grid.
    count: f64,
    dependency: f64,
}

#[derive(Default)]
struct Brandes {
    bfs: Bfs,
    nodes: Vec<PathsTo>,
}

impl Brandes {
    fn run(&mut self, arcs: Arcs<'_>, source: NodeId, monitor: &Monitor) {
        let Self { bfs, nodes } = self;
        bfs.run(arcs.forward, source, monitor);
        nodes.resize(arcs.slots(), PathsTo::default());
        nodes[source as usize].count = 1.0;
        let level = |node: NodeId| bfs.levels()[node as usize];
        let before = |node| {
            let previous = level(node) - 1;
            arcs.backward.of(node).iter().filter(move |&&v| level(v) == previous)
        };
        let reached = &bfs.order()[1..];
        for layer in reached.chunk_by(|&a, &b| level(a) == level(b)) {
            let mut most = 0f64;
            for &node in layer {
                let arriving = before(node).map(|&v| nodes[v as usize].count).sum();
                nodes[node as usize] = PathsTo { arriving, ..PathsTo::default() };
                most = most.max(arriving);
            }
            for &node in layer {
                let paths = &mut nodes[node as usize];
                paths.count = (paths.arriving / most).max(1e-290);
            }
        }
        for &node in reached.iter().rev() {
            let PathsTo { arriving, dependency, .. } = nodes[node as usize];
            let per_path = (1.0 + dependency) / arriving;
            for &v in before(node) {
                nodes[v as usize].dependency += nodes[v as usize].count * per_path;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::plain;
    use crate::model::shapes;
    use crate::search::UNREACHED;

    #[test]
    fn agrees_with_counting_paths_for_every_triple() {
        for (name, graph) in shapes::gallery().into_iter().filter(|(_, g)| g.node_count() < 120) {
            let (distances, n) = (plain::distances(graph.arcs()), graph.node_count());
            let count_from = |from: &Vec<u32>| {
                let mut nodes: Vec<_> = (0..n).filter(|&v| from[v] != UNREACHED).collect();
                nodes.sort_by_key(|&v| from[v]);
                let mut counts = vec![0.0; n];
                counts[nodes[0]] = 1.0;
                for u in nodes {
                    let onward = graph.arcs().forward.of(u as NodeId).iter().map(|&v| v as usize);
                    onward.filter(|&v| from[v] > from[u]).for_each(|v| counts[v] += counts[u]);
                }
                counts
            };
            let counts: Vec<_> = distances.iter().map(count_from).collect();
            let sources: Vec<_> = graph.ids().collect();
            for (v, found) in
                betweenness(graph.arcs(), &sources, &Monitor::new()).iter().enumerate()
            {
                let pairs = (0..n).flat_map(|s| (0..n).map(move |t| (s, t)));
                let expected: f64 = pairs
                    .filter(|&(s, t)| s != v && t != v && distances[s][t] != UNREACHED)
                    .filter(|&(s, t)| {
                        distances[s][v].saturating_add(distances[v][t]) == distances[s][t]
                    })
                    .map(|(s, t)| counts[s][v] * counts[v][t] / counts[s][t])
                    .sum();
                assert!((found - expected).abs() < 1e-6, "{name}: {found} for {expected}");
            }
        }
    }

    #[test]
    fn more_paths_than_a_double_holds() {
        let diamond = |i: u32| [(i, i + 1), (i, i + 2), (i + 1, i + 3), (i + 2, i + 3)];
        let graph =
            shapes::graph(&(0..1500).flat_map(|i| diamond(3 * i)).collect::<Vec<_>>(), true);
        let id = |label| graph.require(label).unwrap();
        let found = betweenness(graph.arcs(), &[id("0")], &Monitor::new());
        assert_eq!((found[id("3") as usize], found[id("4499") as usize]), (4497.0, 0.5));
    }
}
