//! Named and seeded random graphs for unit tests.

use crate::model::graph::{Graph, GraphBuilder};

pub(crate) type Edges = Vec<(u32, u32)>;

/// Labels are numbers. Ids follow first appearance, so they are not in label order.
pub(crate) fn graph(edges: &[(u32, u32)], directed: bool) -> Graph {
    let mut builder = GraphBuilder::new();
    edges.iter().rev().for_each(|(u, v)| builder.add_edge(&u.to_string(), &v.to_string()));
    builder.build(directed)
}

pub(crate) fn path(n: u32) -> Edges {
    (1..n).map(|v| (v - 1, v)).collect()
}

pub(crate) fn cycle(n: u32) -> Edges {
    (0..n).map(|v| (v, (v + 1) % n)).collect()
}

pub(crate) fn star(n: u32) -> Edges {
    (1..n).map(|v| (0, v)).collect()
}

pub(crate) fn clique(n: u32) -> Edges {
    (0..n).flat_map(|u| (0..n).map(move |v| (u, v))).collect()
}

pub(crate) fn pairs(count: u32) -> Edges {
    (0..count).map(|pair| (2 * pair, 2 * pair + 1)).collect()
}

pub(crate) fn grid(width: u32, height: u32) -> Edges {
    let across = (0..width * height).filter(|v| v % width > 0).map(|v| (v - 1, v));
    across.chain((width..width * height).map(|v| (v - width, v))).collect()
}

pub(crate) fn uniform(n: u32, edges: usize, seed: u64) -> Edges {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..edges).map(|_| (rng.u32(..n), rng.u32(..n))).collect()
}

/// Preferential attachment: each new node gets from 1 to `links` edges, of either direction.
pub(crate) fn scale_free(n: u32, links: u32, seed: u64) -> Edges {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut edges = vec![(0, 1)];
    for node in 2..n {
        let older = edges.len();
        for _ in 0..rng.u32(1..=links) {
            let (a, b) = edges[rng.usize(..older)];
            let other = if rng.bool() { a } else { b };
            edges.push(if rng.bool() { (node, other) } else { (other, node) });
        }
    }
    edges
}

/// A grid with a third of its edges missing: a large diameter and many components.
pub(crate) fn roads(side: u32, seed: u64) -> Edges {
    let mut rng = fastrand::Rng::with_seed(seed);
    grid(side, side).into_iter().filter(|_| rng.u32(..3) > 0).collect()
}

/// Each node has an edge, of either direction, to one of the `span` nodes before it.
pub(crate) fn tree(n: u32, span: u32, seed: u64) -> Edges {
    let mut rng = fastrand::Rng::with_seed(seed);
    let edges = citations(n, 1, span, seed).into_iter();
    edges.map(|(u, v)| if rng.u8(..4) > 0 { (v, u) } else { (u, v) }).collect()
}

/// Each node has `links` edges to the `span` nodes before it.
pub(crate) fn citations(n: u32, links: u32, span: u32, seed: u64) -> Edges {
    let mut rng = fastrand::Rng::with_seed(seed);
    let sources = (links..n * links).map(|at| at / links);
    sources.map(|v| (v, rng.u32(v.saturating_sub(span)..v))).collect()
}

/// Each of the `users` has `links` edges to the `items`, mostly to the first few.
pub(crate) fn two_sided(users: u32, items: u32, links: u32, seed: u64) -> Edges {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut item = || users + f64::from(items).powf(rng.f64()) as u32;
    (0..users * links).map(|at| (at / links, item())).collect()
}

/// Small graphs of every named shape and some random ones, each directed and undirected.
pub(crate) fn gallery() -> Vec<(String, Graph)> {
    let mut shapes = vec![
        ("empty".to_owned(), vec![]),
        ("one node".to_owned(), vec![(0, 0)]),
        ("path".to_owned(), path(300)),
        ("cycle".to_owned(), cycle(41)),
        ("star".to_owned(), star(70)),
        ("clique".to_owned(), clique(9)),
        ("pairs".to_owned(), pairs(40)),
        ("grid".to_owned(), grid(12, 9)),
    ];
    for seed in 0..3 {
        shapes.push((format!("sparse {seed}"), uniform(90, 80, seed)));
        shapes.push((format!("dense {seed}"), uniform(40, 200, seed)));
        shapes.push((format!("scale-free {seed}"), scale_free(300, 3, seed)));
        shapes.push((format!("roads {seed}"), roads(16, seed)));
    }
    let both_ways = |(name, edges): (String, Edges)| {
        [(format!("directed {name}"), graph(&edges, true)), (name, graph(&edges, false))]
    };
    shapes.into_iter().flat_map(both_ways).collect()
}
