use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;
use crate::model::shapes::{self, Edges};

const N: usize = 9;

/// A multiple of every denominator that N nodes can give, so that all arithmetic is whole.
fn unit() -> num_bigint::BigUint {
    (1..=(N * N) as u32).map(num_bigint::BigUint::from).product()
}

struct Plain {
    edges: BTreeSet<(usize, usize)>,
    /// N where there is no path.
    distances: [[usize; N]; N],
}

impl Plain {
    fn new(edges: BTreeSet<(usize, usize)>) -> Self {
        let mut d = [[N; N]; N];
        edges.iter().for_each(|&(u, v)| d[u][v] = 1);
        (0..N).for_each(|v| d[v][v] = 0);
        for (via, u, v) in (0..N * N * N).map(|at| (at / N / N, at / N % N, at % N)) {
            d[u][v] = d[u][v].min(d[u][via] + d[via][v]);
        }
        Self { edges, distances: d }
    }

    fn sum(&self, v: usize) -> usize {
        self.distances[v].iter().sum()
    }

    fn closeness(&self, v: usize) -> (usize, usize) {
        let reached: Vec<_> = self.distances[v].iter().filter(|&&d| 0 < d && d < N).collect();
        (reached.len().pow(2), reached.into_iter().sum::<usize>().max(1))
    }

    fn central(&self) -> BTreeSet<usize> {
        at_or_above_mean(|v| self.closeness(v))
    }
}

fn at_or_above_mean(score: impl Fn(usize) -> (usize, usize)) -> BTreeSet<usize> {
    let scores: Vec<_> = (0..N).map(score).map(|(top, bottom)| unit() * top / bottom).collect();
    let total = scores.iter().sum();
    (0..N).filter(|&v| scores[v].bits() > 0 && &scores[v] * N >= total).collect()
}

fn expected(layers: &[Plain], combine: Combine, method: Method) -> BTreeSet<usize> {
    let all = layers.iter().flat_map(|layer| layer.edges.iter().copied());
    let in_each = |edge: &_| layers.iter().all(|layer| layer.edges.contains(edge));
    let combined = Plain::new(all.filter(|edge| combine == Combine::Or || in_each(edge)).collect());
    let degree = |v| layers.iter().map(|it| it.edges.range((v, 0)..(v, N)).count()).min().unwrap();
    let naive = (0..N).filter(|v| layers.iter().all(|layer| layer.central().contains(v)));
    match method {
        Method::Exact => combined.central(),
        Method::Naive => naive.collect(),
        Method::Cc1 => {
            let finite: Vec<_> = (0..N).filter(|&v| degree(v) > 0).collect();
            let ratio = |layer: &Plain, v| unit() * layer.sum(v) / degree(v);
            let total = |layer| finite.iter().map(|&v| ratio(layer, v)).sum();
            let largest: num_bigint::BigUint = layers.iter().map(total).max().unwrap();
            let is_below = |v| layers.iter().all(|layer| ratio(layer, v) * finite.len() < largest);
            let helps = |u, v| combined.edges.contains(&(u, v)) && is_below(v);
            naive.filter(|&u| finite.iter().any(|&v| helps(u, v))).collect()
        }
        Method::Cc2 => {
            let score = |v| (N - 1, layers.iter().map(|layer| layer.sum(v)).max().unwrap());
            at_or_above_mean(score).into_iter().filter(|&v| degree(v) > 0).collect()
        }
    }
}

proptest! {
    #[test]
    fn every_method_matches_its_definition(
        shared in prop::collection::vec((0..N as u32, 0..N as u32), 0..14),
        own in prop::collection::vec(prop::collection::vec((0..N as u32, 0..N as u32), 0..9), 1..4),
        directed: bool,
    ) {
        let mut lists: Vec<Edges> = own.iter().map(|own| [&shared[..], own].concat()).collect();
        lists[0].extend((0..N as u32).map(|v| (v, v)));
        let graphs: Vec<_> = lists.iter().map(|edges| shapes::graph(edges, directed)).collect();
        let plain = |edges: &Edges| {
            let arcs = edges.iter().filter(|(u, v)| u != v).map(|&(u, v)| (u as usize, v as usize));
            Plain::new(arcs.flat_map(|(u, v)| [(u, v), if directed { (u, v) } else { (v, u) }]).collect())
        };
        let plain: Vec<_> = lists.iter().map(plain).collect();
        let under_and = [Method::Exact, Method::Naive, Method::Cc1, Method::Cc2].map(|it| (Combine::And, it));
        for (combine, method) in under_and.into_iter().chain([(Combine::Or, Method::Exact)]) {
            let options = Options::new().combine(combine).method(method);
            let found = central(&Vec::from_iter(&graphs), &options, &Monitor::new()).unwrap();
            let wanted: Vec<_> = expected(&plain, combine, method).iter().map(usize::to_string).collect();
            assert_eq!(found.nodes(), wanted, "{options:?}");
        }
    }
}

#[test]
fn every_node_of_a_cycle_is_at_the_mean() {
    for n in 3..60 {
        let cycle = shapes::graph(&shapes::cycle(n), false);
        for method in [Method::Exact, Method::Naive, Method::Cc2] {
            let found = central(&[&cycle, &cycle], &Options::new().method(method), &Monitor::new());
            assert_eq!(found.unwrap().nodes().len(), n as usize);
        }
    }
}

#[test]
fn rankings_have_exact_scores_and_skip_nodes_without_edges() {
    let path = Graph::undirected([("a", "b"), ("b", "c"), ("c", "d"), ("y", "x"), ("z", "z")]);
    let top = |method| {
        let found = central(&[&path], &Options::new().method(method).top(9), &Monitor::new());
        found.unwrap().top.into_iter().map(|it| (it.node, it.score)).collect::<Vec<_>>()
    };
    let with = |scores: [f64; 3]| {
        let nodes = ["b", "c", "a", "d", "x", "y"].iter().enumerate();
        nodes.map(|(at, &node)| (node.to_owned(), scores[at / 2])).collect::<Vec<_>>()
    };
    assert_eq!(top(Method::Exact), with([9.0 / 24.0, 9.0 / 36.0, 1.0 / 6.0]));
    assert_eq!(top(Method::Cc2), with([6.0 / 25.0, 6.0 / 27.0, 6.0 / 36.0]));
}

#[test]
fn nothing_and_mixed_directions_are_handled() {
    let (empty, directed) = (shapes::graph(&[], false), shapes::graph(&[(0, 1)], true));
    for method in [Method::Exact, Method::Naive, Method::Cc1, Method::Cc2] {
        let find = |layers| central(layers, &Options::new().method(method), &Monitor::new());
        let (none, one, mixed) = ([], [&empty], [&empty, &directed]);
        assert!(find(&one).unwrap().nodes().is_empty());
        assert!(find(&none).is_err() && find(&mixed).is_err());
    }
}
