//! Shapes that have bounds or kernels of their own, at sizes that bring those into play.

use super::*;
use crate::model::shapes::{Edges, citations, grid, roads, star, tree, two_sided};

fn beside(first: Edges, second: Edges) -> Edges {
    first.into_iter().chain(second.into_iter().map(|(u, v)| (u + 10_000, v + 10_000))).collect()
}

/// Most edges get their reverse, as most roads have.
fn mostly_both_ways(edges: Edges) -> Edges {
    let back = edges.iter().enumerate().filter(|(at, _)| at % 9 > 0).map(|(_, &(u, v))| (v, u));
    back.chain(edges.iter().copied()).collect()
}

/// Audits the bounds of the first look and of a few more.
fn check_few(name: &str, edges: &Edges, directed: bool, goal: &Goal, seed: u64) {
    let stream = Stream::new(shapes::graph(edges, directed), seed);
    let setup = Setup { radius: None, ..Setup::random(&mut fastrand::Rng::with_seed(seed)) };
    check(stream, goal, setup, 2, 1, &format!("{name}, directed: {directed}, seed {seed}"));
}

#[test]
fn trees_and_two_sided_graphs_stay_exact() {
    for seed in seeds(1) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let shapes = [
            ("random tree", tree(400, 400, seed)),
            ("long tree", tree(400, 6, seed)),
            ("tree with both ways", mostly_both_ways(tree(400, 30, seed))),
            ("tree beside a grid", beside(tree(300, 20, seed), grid(6, 9))),
            ("users and items", beside(two_sided(300, 60, 2, seed), shapes::cycle(5))),
            ("clients and servers", two_sided(300, 6, 2, seed)),
            ("citations", citations(400, 3, 80, seed)),
        ];
        for ((name, edges), directed) in shapes.iter().flat_map(|it| [(it, false), (it, true)]) {
            let goal =
                Goal { top: 5, group: 2, ..random_goal(&mut rng, &shapes::graph(&[], false)) };
            check_few(name, edges, directed, &goal, rng.u64(..));
        }
    }
}

#[test]
fn deep_graphs_stay_exact() {
    for seed in seeds(1) {
        let cases = [
            (roads(36, seed), false, Objective::Harmonic, 0),
            (mostly_both_ways(grid(8, 140)), true, Objective::Closeness, 1),
            (beside(grid(4, 300), grid(3, 50)), false, Objective::Harmonic, 3),
            (beside(grid(3, 400), grid(3, 50)), false, Objective::Closeness, 2),
        ];
        for (edges, directed, objective, group) in cases {
            let goal =
                Goal { top: if group == 0 { 130 } else { 3 }, group, objective, ..Goal::default() };
            check_few("deep", &edges, directed, &goal, seed);
        }
    }
}

#[test]
fn long_paths_stay_exact_as_they_are_cut_and_joined() {
    for seed in seeds(4) {
        let graph = shapes::graph(&beside(shapes::path(170), shapes::path(120)), seed % 2 == 1);
        let goal = Goal { top: 3, group: seed as usize & 2, ..Goal::default() };
        check(Stream::new(graph, seed), &goal, Setup::plain(1, None), 12, 1, "paths");
    }
}

#[test]
fn stars_that_lose_their_leaves_stay_exact() {
    for (seed, memory) in [(0, 0), (1, ROOMY)] {
        let edges = beside(star(70), beside(tree(20, 4, seed), star(9)));
        let setup = Setup { budget: Budget { memory, threads: 1 }, ..Setup::plain(9, None) };
        let goal = Goal { top: 6, ..Goal::default() };
        check(Stream::shrinking(shapes::graph(&edges, false)), &goal, setup, 90, 1, "stars");
    }
}

#[test]
fn few_nodes_of_a_tree_or_a_two_sided_graph_are_searched() {
    for (edges, directed) in [
        (tree(20_000, 20_000, 1), false),
        (tree(20_000, 50, 1), false),
        (shapes::path(20_000), true),
        (two_sided(20_000, 2000, 4, 1), false),
    ] {
        let (graph, monitor) = (shapes::graph(&edges, directed), Monitor::new());
        crate::solver::hops::answer(&graph, &Goal { top: 10, ..Goal::default() }, &monitor);
        assert!(monitor.searches() < 1500, "{monitor:?}");
    }
}
