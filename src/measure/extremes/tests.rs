use clap::ValueEnum;
use proptest::proptest;

use super::bounds::EccentricityBounds;
use super::*;
use crate::measure::{by_label, plain};
use crate::model::shapes;

fn plain_eccentricities(graph: &Graph, direction: Direction) -> Vec<Length> {
    let rows = plain::lengths(graph, direction);
    rows.iter().map(|row| row.iter().max().unwrap().unwrap()).collect()
}

fn plain_extremes(graph: &Graph, direction: Direction) -> Extremes {
    let (all, weighted) = (plain_eccentricities(graph, direction), graph.lengths().is_some());
    let sorted = by_label(graph);
    let nodes_at = |wanted| {
        let nodes = sorted.iter().filter(|&&node| all[node as usize] == wanted);
        nodes.map(|&node| graph.name(node).to_owned()).collect::<Vec<_>>()
    };
    let (radius, diameter) = (all.iter().copied().min(), all.iter().copied().max());
    let counts = || all.iter().map(|&e| (e, nodes_at(e).len() as u64));
    Extremes {
        radius: radius.map(|radius| to_decimal(graph, radius)),
        diameter: diameter.map(|diameter| to_decimal(graph, diameter)),
        center: radius.map(nodes_at),
        periphery: diameter.map(nodes_at),
        distribution: Some(counts().map(|(e, n)| (to_decimal(graph, e), n)).collect()),
        hop_distribution: (!weighted).then(|| counts().map(|(e, n)| (e as u32, n)).collect()),
        sampled: false,
        weighted,
    }
}

fn check_answers(name: &str, graph: &Graph, direction: Direction) {
    let truth = plain_extremes(graph, direction);
    for &strategy in Strategy::value_variants() {
        let options = || ExtremesOptions::new().direction(direction).strategy(strategy);
        let run = |options| extremes(graph, &options, &Monitor::new()).unwrap();
        let name = format!("{name}, {strategy:?}");
        assert_eq!(run(options().distribution(true)), truth, "{name}");
        assert_eq!(run(options().sample_rate(1.0)), truth, "{name}");
        assert_eq!(
            run(options()),
            Extremes { distribution: None, hop_distribution: None, ..truth.clone() },
            "{name}"
        );
        assert_eq!(run(options().only(Extreme::Radius)).radius, truth.radius, "{name}");
        assert_eq!(run(options().only(Extreme::Diameter)).diameter, truth.diameter, "{name}");
        assert_eq!(run(options().only(Extreme::Center)).center, truth.center, "{name}");
        assert_eq!(run(options().only(Extreme::Periphery)).periphery, truth.periphery, "{name}");

        let (rough, exact) =
            (run(options().sample_rate(0.05)), truth.decimal_distribution().unwrap());
        let rough = rough.decimal_distribution().unwrap();
        assert_eq!(rough.first_key_value(), exact.first_key_value(), "{name}");
        assert_eq!(rough.last_key_value(), exact.last_key_value(), "{name}");
        assert_eq!(rough.values().sum::<u64>(), graph.node_count() as u64, "{name}");
    }
}

fn check_bounds(name: &str, graph: &Graph, metric: impl Metric) {
    let truth = plain_eccentricities(graph, Direction::Out);
    let mut bounds = EccentricityBounds::new(graph.arcs(), metric);
    let kept: Vec<_> = graph.ids().filter(|&node| bounds.leaf_parent(node).is_none()).collect();
    for &source in &kept {
        bounds.search_from(source, &kept);
        for (known, eccentricity) in graph.ids().map(|node| bounds.of(node)).zip(&truth) {
            assert!((known.lower.into()..=known.upper.into()).contains(eccentricity), "{name}");
        }
    }
}

fn check(name: &str, graph: &Graph) {
    let (graph, monitor) = (&graph.largest_component(), &Monitor::new());
    check_bounds(name, graph, Hops::new(graph.arcs(), Device::Cpu, monitor));
    let with_lengths = &plain::with_lengths(graph);
    let (network, scoring) = weighted(with_lengths, Direction::Out).unwrap();
    check_bounds(name, with_lengths, Weighted::new(&network, &scoring, monitor));
    for graph in [graph, with_lengths] {
        check_answers(name, graph, Direction::Out);
        if graph.is_directed() {
            check_answers(name, graph, Direction::In);
        }
    }
}

#[test]
fn only_a_graph_without_weights_has_answers_in_hops() {
    let path = Graph::undirected([("a", "b"), ("b", "c")]);
    let options = ExtremesOptions::new().distribution(true);
    let found = extremes(&path, &options, &Monitor::new()).unwrap();
    assert_eq!((found.radius(), found.diameter()), (Some(1), Some(2)));
    let found = extremes(&path.with_lengths(1, |_, _| 30), &options, &Monitor::new()).unwrap();
    assert_eq!((found.radius(), found.diameter(), found.distribution()), (None, None, None));
    assert_eq!(
        (found.decimal_radius(), found.decimal_diameter()),
        (Some(3.into()), Some(6.into()))
    );
}

#[test]
fn named_shapes_match_brute_force() {
    for (name, graph) in shapes::gallery().iter().filter(|(_, graph)| graph.node_count() > 0) {
        check(name, graph);
    }
}

proptest! {
    #![proptest_config(plain::seeded())]

    #[test]
    fn random_graphs_match_brute_force(graph in plain::any_graph()) {
        check("random", &graph);
    }
}

#[test]
fn only_one_answer_takes_fewer_searches_than_all() {
    let graph = shapes::graph(&shapes::scale_free(2000, 2, 3), false);
    let searches = |options: ExtremesOptions| {
        let monitor = Monitor::new();
        extremes(&graph, &options, &monitor).unwrap();
        monitor.searches()
    };
    let diameter = searches(ExtremesOptions::new().only(Extreme::Diameter));
    let all = searches(ExtremesOptions::new().distribution(true));
    assert!(diameter < 100 && 4 * diameter < all && all < 1500, "{diameter}, {all}");
}

#[test]
fn the_sampled_distribution_is_near_the_true_one() {
    let graph = shapes::graph(&shapes::scale_free(5000, 3, 1), false);
    let run = |options| extremes(&graph, &options, &Monitor::new()).unwrap();
    let exact = run(ExtremesOptions::new().distribution(true)).hop_distribution.unwrap();
    let rough = run(ExtremesOptions::new().sample_rate(0.05));
    assert!(rough.is_sampled());
    let count =
        |eccentricity| rough.distribution().unwrap().get(eccentricity).copied().unwrap_or(0);
    let error: u64 = exact.iter().map(|(eccentricity, n)| n.abs_diff(count(eccentricity))).sum();
    assert!(error < 250, "{error}");
}
