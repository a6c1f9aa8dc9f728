use proptest::prelude::*;

use super::*;
use crate::measure::plain;
use crate::measure::to_decimal;
use crate::model::answer::{Centrality, Goal};
use crate::model::counted::Counted;
use crate::model::graph::{Arcs, Lengths};
use crate::model::labels::NodeId;
use crate::model::settings::Direction;
use crate::model::shapes;
use crate::reference;
use crate::score::{Fraction, Harmonic};

fn run(graph: &Graph, options: &ScoreOptions) -> Vec<(NodeId, f64)> {
    let found = scores(graph, options, &Monitor::new()).unwrap();
    found.iter().map(|it| (graph.require(it.node()).unwrap(), it.score())).collect()
}

fn plain_harmonic(graph: &Graph, arcs: Arcs<'_>, cutoff: Option<u32>) -> Vec<(NodeId, f64)> {
    let sum = |row: &Vec<u32>| {
        let mut sum = Harmonic::default();
        plain::within(row, cutoff).for_each(|distance| sum.add(distance, 1));
        sum
    };
    let mut ranking: Vec<_> = graph.ids().zip(plain::distances(arcs).iter().map(sum)).collect();
    ranking.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| graph.labels.order(a.0, b.0)));
    ranking.iter().map(|(node, sum)| (*node, Fraction::nearest(&sum.exact()))).collect()
}

fn check(name: &str, graph: &Graph) {
    for (direction, cutoff) in
        [(Direction::Out, None), (Direction::In, None), (Direction::Out, Some(2))]
    {
        let arcs = graph.arcs().towards(direction);
        let options = |measure| {
            let options = ScoreOptions::new(measure).direction(direction);
            cutoff.into_iter().fold(options, ScoreOptions::cutoff)
        };
        let harmonic = run(graph, &options(Measure::Harmonic));
        assert_eq!(harmonic, plain_harmonic(graph, arcs, cutoff), "{name}");
        let closeness = run(graph, &options(Measure::Closeness));
        assert_eq!(closeness, plain::by_closeness(graph, arcs, cutoff), "{name}");
    }

    let graph = &graph.largest_component();
    let distances = plain::distances(graph.arcs().reversed());
    let farthest = |v: NodeId| (v, f64::from(*distances[v as usize].iter().max().unwrap()));
    let mut expected: Vec<_> = by_label(graph).into_iter().map(farthest).collect();
    expected.sort_by(|a, b| a.1.total_cmp(&b.1));
    let options = ScoreOptions::new(Measure::Eccentricity).direction(Direction::In);
    assert_eq!(run(graph, &options), expected, "{name}");
    assert_eq!(run(graph, &options.nodes(graph.nodes().chain(graph.nodes()))), expected, "{name}");
}

/// Compares scores under a random cutoff and random lists with the reference.
fn check_counted(name: &str, graph: &Graph, rng: &mut fastrand::Rng) {
    let mut counted = Counted::new();
    if rng.bool() {
        let edge = graph.topology.edges().next().zip(graph.lengths());
        let length = edge.map_or(1, |((u, v), lengths)| lengths.of(u, v));
        counted = counted.cutoff(to_decimal(graph, length * rng.u128(..4)));
    }
    let some = |rng: &mut fastrand::Rng| -> Vec<_> {
        let kept = graph.nodes().enumerate().filter(|&(at, _)| at == 0 || rng.bool());
        kept.map(|(_, label)| label).collect()
    };
    if graph.node_count() > 0 && rng.bool() {
        counted = counted.candidates(some(rng));
    }
    if graph.node_count() > 0 && rng.bool() {
        let demand = |label| (label, ["1", "0.5", "1200"][rng.usize(..3)].parse().unwrap());
        counted = counted.targets(some(&mut fastrand::Rng::with_seed(1)).into_iter().map(demand));
    }
    let direction = if rng.bool() { Direction::Out } else { Direction::In };
    for (measure, centrality, normalize) in [
        (Measure::Harmonic, Centrality::Harmonic, rng.bool()),
        (Measure::Closeness, Centrality::Closeness, false),
        (Measure::Reach, Centrality::Reach, false),
    ] {
        let (tracked, top) = (graph.ids().collect(), graph.node_count());
        let goal =
            Goal { top, tracked, direction, normalize, measure: centrality, ..Goal::default() };
        let decimals = graph.lengths().map(Lengths::decimals);
        let goal = counted.narrow(goal, decimals, |label| graph.labels.find(label)).unwrap();
        let truth = reference::answer(
            graph.arcs(),
            graph.lengths(),
            &graph.labels,
            goal.total_demand(top),
            &goal,
        );

        let options = ScoreOptions::new(measure).direction(direction).normalize(normalize);
        let mut found = run(graph, &options.counted(counted.clone()));
        assert_eq!(found.len(), goal.candidates.map_or(top, |nodes| nodes.len()), "{name}");
        assert!(found.iter().all(|&(node, score)| score == truth.tracked[node as usize]), "{name}");
        // A ranking leaves out the nodes that reach no target.
        found.retain(|entry| truth.top.contains(entry));
        assert_eq!(found, truth.top, "{name}, {measure:?}");
    }
}

fn check_weighted(name: &str, graph: &Graph, seed: u64) {
    let rng = &mut fastrand::Rng::with_seed(seed);
    check_counted(name, graph, rng);
    check_counted(name, &plain::with_lengths(graph), rng);

    let graph = &plain::with_lengths(&graph.largest_component());
    let (rows, sorted) = (plain::lengths(graph, Direction::In), by_label(graph));
    let options = || ScoreOptions::default().direction(Direction::In);
    let few = &sorted[..sorted.len().div_ceil(3)];
    let targets = Counted::new().targets(few.iter().map(|&v| (graph.name(v), 2.into())));
    for (options, targets) in [
        (options(), &sorted[..]),
        (options().nodes(graph.nodes()), &sorted),
        (options().counted(targets), few),
    ] {
        let farthest =
            |v: NodeId| targets.iter().filter_map(|&t| rows[v as usize][t as usize]).max();
        let exact =
            |&v: &NodeId| (graph.name(v).to_owned(), to_decimal(graph, farthest(v).unwrap()));
        let mut expected: Vec<_> = sorted.iter().map(exact).collect();
        expected.sort_by_key(|&(_, eccentricity)| eccentricity);
        let found = eccentricities(graph, &options, &Monitor::new());
        assert_eq!(
            if targets.is_empty() { found.unwrap_or_default() } else { found.unwrap() },
            expected,
            "{name}"
        );
    }
}

#[test]
fn weights_and_lists_match_the_reference_on_named_shapes() {
    let small = shapes::gallery().into_iter().filter(|(_, graph)| graph.node_count() < 120);
    (0..).zip(small).for_each(|(seed, (name, graph))| check_weighted(&name, &graph, seed));
}

#[test]
fn named_shapes_match_brute_force() {
    shapes::gallery().iter().for_each(|(name, graph)| check(name, graph));
}

proptest! {
    #![proptest_config(plain::seeded())]

    #[test]
    fn random_graphs_match_brute_force(graph in plain::any_graph()) {
        check("random", &graph);
    }

    #[test]
    fn weights_and_lists_match_the_reference(graph in plain::any_graph(), seed: u64) {
        check_weighted("random", &graph, seed);
    }
}

#[test]
fn sums_that_share_a_double_are_ordered_by_their_fractions() {
    // Two paths with leaves near their ends, in the binomial numbers of a seventh difference of
    // 1/distance. Leaves all along both make the level sizes too irregular to be kept.
    for (most_leaves, searches) in [(0, 3), (2, 6)] {
        let (length, mut edges, mut next) = (2000, vec![(9000, 1)], 10_000);
        for (root, last) in [(0, [0, 7, 0, 35, 0, 21, 0, 1]), (5000, [1, 0, 21, 0, 35, 0, 7, 0])] {
            edges.extend((root..root + length + 8).map(|v| (v, v + 1)));
            let mut rng = fastrand::Rng::with_seed(1);
            let leaves = (1..length).map(|_| rng.u32(..=most_leaves)).chain(last);
            for (at, count) in (root + 1..).zip(leaves) {
                edges.extend((next..next + count).map(|leaf| (at, leaf)));
                next += count;
            }
        }
        let (graph, monitor) = (shapes::graph(&edges, true), Monitor::new());
        let options = ScoreOptions::new(Measure::Harmonic).nodes(["0", "5000", "9000"]);
        let found = scores(&graph, &options, &monitor).unwrap();
        assert_eq!(found.iter().map(Ranked::node).collect::<Vec<_>>(), ["5000", "0", "9000"]);
        assert_eq!((found[0].score(), monitor.searches()), (found[2].score(), searches));
    }
}

#[test]
fn mass_ties_take_no_second_search() {
    for edges in [shapes::cycle(700), shapes::grid(50, 20)] {
        let (graph, monitor) = (shapes::graph(&edges, false), Monitor::new());
        scores(&graph, &ScoreOptions::new(Measure::Harmonic), &monitor).unwrap();
        assert_eq!(monitor.searches(), graph.node_count() as u64);
    }
}

#[test]
fn samples_keep_their_guarantee() {
    for (edges, directed) in [(shapes::scale_free(1000, 4, 1), true), (shapes::roads(30, 2), false)]
    {
        let graph = shapes::graph(&edges, directed);
        let exact = ScoreOptions::new(Measure::Harmonic).normalize(true);
        let options = exact.clone().epsilon(0.2);
        assert!(options.epsilon_in(&graph).unwrap() <= 0.2);
        let by_id = |options: &ScoreOptions| {
            let mut scores = run(&graph, options);
            scores.sort_by_key(|&(node, _)| node);
            scores
        };
        // The guarantee is loose, so the total error is checked too: that catches a wrong scale.
        let closeness = ScoreOptions::new(Measure::Closeness);
        for (exact, rough) in [(exact, options), (closeness.clone(), closeness.epsilon(0.2))] {
            let (exact, rough) = (by_id(&exact), by_id(&rough));
            let errors: Vec<_> = exact.iter().zip(rough).map(|(a, b)| (a.1 - b.1).abs()).collect();
            assert!(errors.iter().all(|&error| error <= 0.2));
            let total: f64 = exact.iter().map(|&(_, score)| score).sum();
            assert!((1e-9..0.1 * total).contains(&errors.iter().sum::<f64>()));
        }
    }
}

#[test]
fn a_sample_of_every_node_is_exact() {
    for (name, graph) in shapes::gallery().iter().filter(|(_, graph)| graph.node_count() > 1) {
        for measure in [Measure::Harmonic, Measure::Closeness, Measure::Reach] {
            let options = ScoreOptions::new(measure).direction(Direction::In).cutoff(5);
            let all = sampled::estimates(graph.arcs(), &by_label(graph), &options, &Monitor::new());
            let close = |&(node, score): &(NodeId, f64)| (all[node as usize] - score).abs() < 1e-6;
            assert!(run(graph, &options).iter().all(close), "{name}");
        }
    }
}
