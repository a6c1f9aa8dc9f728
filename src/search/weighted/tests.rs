//! The searches against the reference, and the weighted graphs that other tests use too.

use super::*;
use crate::model::answer::{Centrality, Demands, Goal};
use crate::model::graph::{Graph, Length};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::settings::{Direction, Objective};
use crate::model::shapes;
use crate::reference;
use crate::score::Scoring;
use crate::search::Vectors;

/// Ways to draw a length.
pub(crate) const DRAWS: [fn(&mut fastrand::Rng) -> Length; 7] = [
    |_| 5,
    |rng| rng.u128(1..4),
    |rng| rng.u128(500..90_000),
    |rng| 1_000_000_000 / rng.u128(1..8),
    |rng| 7_000_000_000_000 + rng.u128(..3),
    |rng| rng.u128(1..10) * 10u128.pow(rng.u32(..27)),
    |rng| {
        if rng.u8(..30) == 0 {
            [1, 10u128.pow(27)][rng.usize(..2)]
        } else {
            rng.u128(1 << 40..1 << 42)
        }
    },
];

/// The gallery, with each way to draw lengths in turn.
pub(crate) fn gallery(rng: &mut fastrand::Rng) -> Vec<(String, Graph)> {
    let weigh = |((name, graph), draw): ((String, Graph), usize)| {
        let draw = draw % DRAWS.len();
        (format!("{name}, draw {draw}"), graph.with_lengths(3, |_, _| DRAWS[draw](rng)))
    };
    shapes::gallery().into_iter().zip(0..).map(weigh).collect()
}

/// Any goal for a graph whose edges are about `length` long.
pub(crate) fn random_goal(rng: &mut fastrand::Rng, nodes: usize, length: Length) -> Goal {
    let some = |rng: &mut fastrand::Rng, one_in| -> Vec<_> {
        (0..nodes as NodeId).filter(|_| rng.u8(..one_in) == 0).collect()
    };
    let most = [1, 3, 1000, 1 << 70][rng.usize(..4)];
    let demands = some(rng, 2).into_iter().map(|id| (id, rng.u128(1..=most))).collect();
    let measures = [Centrality::Closeness, Centrality::Reach];
    Goal {
        top: [0, 1, 3, 10, 40][rng.usize(..5)],
        group: [0, 0, 1, 3, 5][rng.usize(..5)],
        objective: if rng.bool() { Objective::Harmonic } else { Objective::Closeness },
        direction: if rng.bool() { Direction::Out } else { Direction::In },
        normalize: rng.u8(..4) == 0,
        tracked: (0..nodes as NodeId).take(rng.usize(..3)).collect(),
        measure: measures.get(rng.usize(..5)).copied().unwrap_or_default(),
        cutoff: (rng.u8(..3) == 0).then(|| length * rng.u128(1..8)),
        candidates: (rng.u8(..4) == 0).then(|| some(rng, 2)),
        demands: (rng.u8(..3) == 0).then_some(Demands { decimals: 2, of: demands }),
        keep: (0..nodes as NodeId).rev().take(rng.usize(..12).saturating_sub(9)).collect(),
    }
}

pub(crate) fn median_length(graph: &Graph) -> Length {
    let mut all: Vec<_> =
        graph.lengths().iter().flat_map(|l| l.iter()).map(|edge| edge.1).collect();
    all.sort_unstable();
    all.get(all.len() / 2).copied().unwrap_or(1)
}

fn check_lanes<W: Word>(graph: &Graph, sources: &[NodeId], name: &str) {
    let network = Network::new(graph.arcs(), graph.lengths(), Direction::Out);
    let plain = |&source| reference::distances(graph.arcs(), graph.lengths(), &[source]);
    let rows: Vec<_> = sources.iter().map(plain).collect();
    let new = || Batches::new(network.map(W::narrow));
    for vectors in [Vectors::BASELINE, Vectors::best()] {
        for batches in [new(), new().with_hierarchy()] {
            let mut lanes = Lanes::new(vectors);
            for cutoff in [None, Some(3 * median_length(graph)), None] {
                lanes.overruns = (0, 1);
                batches.search(&mut lanes, sources, Limits::All(W::limit(cutoff)), &Monitor::new());
                for (lane, row) in rows.iter().enumerate() {
                    let mut found = vec![None; row.len()];
                    lanes.lane(lane).for_each(|(node, d)| found[node as usize] = Some(d));
                    let seen =
                        |d: &Option<Length>| d.map(W::narrow).filter(|&d| d < W::limit(cutoff));
                    assert_eq!(found, row.iter().map(seen).collect::<Vec<_>>(), "{name}");
                }
            }
        }
    }
}

#[test]
fn every_width_and_way_finds_the_plain_distances() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (name, graph) in gallery(&mut rng) {
        let sources: Vec<_> = rng.choose_multiple(graph.ids(), LANES);
        check_lanes::<u32>(&graph, &sources, &name);
        check_lanes::<f64>(&graph, &sources, &name);
        check_lanes::<Length>(&graph, &sources, &name);
    }
}

#[test]
fn all_scores_come_in_the_order_of_the_reference() {
    let (mut rng, monitor) = (fastrand::Rng::with_seed(2), Monitor::new());
    for (name, graph) in gallery(&mut rng).into_iter().filter(|case| case.1.node_count() < 280) {
        let (nodes, ids) = (graph.node_count(), graph.ids().collect::<Vec<_>>());
        let any = random_goal(&mut rng, nodes, median_length(&graph));
        let goal = Goal { top: nodes, group: 0, candidates: None, ..any };
        let network = Network::new(graph.arcs(), graph.lengths(), goal.direction);
        let scoring = Scoring::new(&goal, graph.lengths(), nodes);
        let mut every = Every::new(&network, &scoring, &monitor);
        every.vectors = if rng.bool() { Vectors::BASELINE } else { Vectors::best() };
        let mut all: Vec<_> = ids.iter().copied().zip(every.summaries(&ids)).collect();
        let mut dijkstra = Dijkstra::default();
        for (node, summary) in &all {
            dijkstra.run(network.forward(), &[*node], goal.cutoff, &monitor);
            let last = dijkstra.settled().iter().rfind(|to| scoring.demand(to.node) > 0);
            assert_eq!(summary.eccentricity, last.map_or(0, |to| to.distance), "{name}");
        }
        every.sort(scoring.criterion(goal.measure), &mut all, &graph.labels);
        let ranked = all.iter().filter(|(_, summary)| summary.totals.others > 0);
        let top: Vec<_> =
            ranked.map(|(id, of)| (*id, every.score(goal.measure, *id, of))).collect();
        let plain =
            reference::answer(graph.arcs(), graph.lengths(), &graph.labels, scoring.total, &goal);
        assert_eq!(top, plain.top, "{name} {goal:?}");
    }
}

#[test]
fn a_path_leads_back_to_the_nearest_source() {
    let graph = shapes::graph(&shapes::cycle(9), false).with_lengths(0, |_, _| 2);
    let id = |label| graph.labels.find(label).unwrap();
    let (network, mut dijkstra) =
        (Network::new(graph.arcs(), graph.lengths(), Direction::Out), Dijkstra::default());
    dijkstra.run(network.forward(), &[id("0"), id("1")], Some(6), &Monitor::new());
    assert!(dijkstra.path_back(id("6")).eq(["6", "7", "8", "0"].map(id)));
    assert_eq!((dijkstra.distance(id("4")), dijkstra.distance(id("5"))), (Some(6), None));
}
