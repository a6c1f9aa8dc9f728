use std::collections::BTreeSet;

use super::*;
use crate::model::shapes;

const METHODS: [Method; 6] = [
    Method::BiasedWalk,
    Method::Walk,
    Method::Degree,
    Method::PageRank,
    Method::Hits,
    Method::NodeRanking,
];

fn small_graphs() -> impl Iterator<Item = Graph> {
    let random = (0..6).map(|seed| shapes::uniform(14, 12 + 6 * seed as usize, seed));
    let named = [shapes::star(6), shapes::clique(5), shapes::grid(3, 4), shapes::pairs(3)];
    random.chain(named).flat_map(|edges| [true, false].map(|way| shapes::graph(&edges, way)))
}

#[track_caller]
fn assert_close(found: &[f64], wanted: &[f64], tolerance: f64) {
    assert_eq!(found.len(), wanted.len());
    let is_close = found.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_close, "{found:?}\n{wanted:?}");
}

fn plain_densities(graph: &Graph) -> Vec<f64> {
    let arcs = graph.arcs();
    let around = |v| BTreeSet::from_iter(arcs.forward.of(v).iter().chain(arcs.backward.of(v)));
    let density = |v| {
        let own = around(v);
        let theirs = own.iter().map(|&&w| around(w)).filter(|theirs| theirs.len() > 1);
        let term = |theirs: BTreeSet<_>| {
            theirs.intersection(&own).count() as f64 / ((theirs.len() - 1) * own.len()) as f64
        };
        1.0 - theirs.map(term).sum::<f64>()
    };
    graph.ids().map(density).collect()
}

/// Where a walk is in the long run, from its table of transitions.
fn stationary(graph: &Graph, jump: impl Fn(usize) -> f64, preference: &[f64]) -> Vec<f64> {
    let n = graph.node_count();
    let mut shares = vec![1.0 / n as f64; n];
    for _ in 0..500 {
        let mut next = vec![0.0; n];
        for (u, share) in graph.ids().zip(shares) {
            let targets = graph.arcs().forward.of(u);
            let jump = if targets.is_empty() { 1.0 } else { jump(targets.len()) };
            next.iter_mut().for_each(|it| *it += share * jump / n as f64);
            let total: f64 = targets.iter().map(|&v| preference[v as usize]).sum();
            for &v in targets {
                next[v as usize] += share * (1.0 - jump) * preference[v as usize] / total;
            }
        }
        shares = next;
    }
    shares
}

#[test]
fn densities_match_their_formula() {
    for (_, graph) in shapes::gallery() {
        let found = density::neighbourhood_densities(&graph.topology, &Monitor::new());
        assert_close(&found, &plain_densities(&graph), 1e-12);
    }
}

#[test]
fn walks_and_pagerank_match_their_chains() {
    for graph in small_graphs() {
        let found = |method| {
            let options = Options::new().method(method).alpha(0.3).steps(400_000);
            scores(&graph, &options, &Monitor::new())
        };
        let n = graph.node_count();
        let degrees: Vec<_> = (graph.ids())
            .map(|v| graph.ids().filter(|&u| graph.topology.contains(u, v)).count())
            .map(|count| count as f64 / (n - 1) as f64)
            .collect();
        let both = degrees.iter().zip(plain_densities(&graph));
        let preference: Vec<_> =
            both.map(|(degree, density)| 0.3 * degree + 0.7 * density).collect();
        let even = vec![1.0; n];
        let by_degree = |degree| 1.0 / (degree + 1) as f64;
        assert_eq!(found(Method::Degree), degrees);
        assert_close(&found(Method::PageRank), &stationary(&graph, |_| 0.15, &even), 1e-8);
        assert_close(&found(Method::Walk), &stationary(&graph, |_| 0.15, &even), 0.005);
        assert_close(&found(Method::NodeRanking), &stationary(&graph, by_degree, &even), 0.005);
        assert_close(&found(Method::BiasedWalk), &stationary(&graph, |_| 0.15, &preference), 0.005);
    }
}

#[test]
fn hits_matches_a_dense_power_iteration() {
    for graph in small_graphs() {
        let is_edge = |u, v| graph.topology.contains(u, v);
        let citing_both = |v, w| graph.ids().filter(|&u| is_edge(u, v) && is_edge(u, w)).count();
        let row = |v| graph.ids().map(|w| citing_both(v, w) as f64).collect::<Vec<_>>();
        let matrix: Vec<_> = graph.ids().map(row).collect();
        let mut vector: Vec<_> = graph.ids().map(|v| citing_both(v, v) as f64).collect();
        for _ in 0..1000 {
            let times = |row: &Vec<f64>| row.iter().zip(&vector).map(|(a, b)| a * b).sum::<f64>();
            let total: f64 = matrix.iter().map(times).sum();
            vector = matrix.iter().map(|row| times(row) / total).collect();
        }
        assert_close(&hits::authorities(graph.arcs(), &Monitor::new()), &vector, 1e-8);
    }
}

#[test]
fn a_ranking_depends_on_the_graph_and_not_on_the_order_of_its_edges() {
    for directed in [false, true] {
        let mut edges = shapes::scale_free(200, 3, 1);
        let first = shapes::graph(&edges, directed);
        fastrand::Rng::with_seed(1).shuffle(&mut edges);
        let second = shapes::graph(&edges, directed);
        for options in METHODS.map(|method| Options::new().method(method).top(50)) {
            let top = rank(&first, &options, &Monitor::new()).unwrap();
            assert_eq!(top, rank(&second, &options, &Monitor::new()).unwrap());
            assert!(top.len() == 50 && top.is_sorted_by(|a, b| a.score >= b.score));
        }
    }
}

#[test]
fn tiny_graphs_and_neighbours_without_appeal_give_numbers() {
    for edges in [vec![], vec![(0, 0)], shapes::clique(4)] {
        for options in METHODS.map(|method| Options::new().method(method).alpha(0.0)) {
            let scores = scores(&shapes::graph(&edges, false), &options, &Monitor::new());
            assert!(scores.iter().all(|score| (0.0..=1.0).contains(score)), "{options:?}");
        }
    }
}
