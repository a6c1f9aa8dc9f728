use clap::ValueEnum;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::measure::plain;
use crate::model::shapes;
use crate::search::UNREACHED;

/// Checks the bounds and paths from every `stride`-th node, and returns the mean relative error.
fn check(graph: &Graph, options: &LandmarkOptions, stride: usize) -> f64 {
    let monitor = Monitor::new();
    let mut landmarks = Landmarks::new(graph, options, &monitor).unwrap();
    let chosen: std::collections::BTreeSet<_> = landmarks.nodes().collect();
    assert_eq!(chosen.len(), options.count.min(graph.node_count()));
    let (mut error, mut pairs) = (0.0, 0.0);
    for (source, row) in graph.ids().zip(plain::distances(graph.arcs())).step_by(stride) {
        for (target, distance) in graph.ids().zip(row) {
            let (u, v) = (graph.name(source), graph.name(target));
            let found = landmarks.path(u, v, &monitor).unwrap();
            assert_eq!(found.is_none(), distance == UNREACHED);
            assert_eq!(landmarks.estimate(u, v, &monitor).unwrap(), found.as_ref().map(|f| f.0));
            let Some((Estimate { lower, upper }, path)) = found else { continue };
            assert!((lower..=upper).contains(&distance), "{u} to {v}");
            assert!(
                path.len() == upper as usize + 1 && plain::is_path(graph, &path, source, target)
            );
            if distance <= 2 || chosen.contains(u) || chosen.contains(v) {
                assert_eq!((lower, upper), (distance, distance), "{u} to {v}");
            }
            error += f64::from(upper - distance) / f64::from(distance.max(1));
            pairs += 1.0;
        }
    }
    error / pairs
}

fn chosen(graph: &Graph, options: LandmarkOptions) -> Vec<&str> {
    Landmarks::new(graph, &options, &Monitor::new()).unwrap().nodes().collect()
}

#[test]
fn bounds_hold_on_named_shapes() {
    for (_, graph) in shapes::gallery() {
        check(&graph, &LandmarkOptions::new(3), 29);
        check(&graph, &LandmarkOptions::new(40).selection(Selection::Closeness), 59);
    }
}

proptest! {
    #![proptest_config(plain::seeded())]

    #[test]
    fn bounds_hold_on_random_graphs(
        graph in plain::any_graph(),
        count in 1..6usize,
        selection in select(Selection::value_variants()),
        processing in select(Processing::value_variants()),
        shortening in select(Shortening::value_variants()),
    ) {
        let options = LandmarkOptions::new(count).selection(selection).processing(processing);
        check(&graph, &options.shortening(shortening), 1);
    }

    #[test]
    fn adaptive_merit_is_the_rise_in_exact_answers(graph in plain::any_graph()) {
        let (d, n) = (plain::distances(graph.arcs()), graph.node_count());
        let mut expected = vec![0.0; n];
        for (s, t) in (0..n).flat_map(|s| (0..n).map(move |t| (s, t))) {
            let inside = |&v: &usize| v != s && v != t && d[s][v].saturating_add(d[v][t]) == d[s][t];
            if let Some(first) = (0..n).find(inside).filter(|_| d[s][t] != UNREACHED) {
                expected[first] += 1.0;
            }
        }
        let sources: Vec<_> = graph.ids().collect();
        assert_eq!(choice::pairs_first_served(graph.arcs(), &sources, &Monitor::new()), expected);
    }
}

#[test]
fn each_refinement_lowers_the_error() {
    let graph = shapes::graph(&shapes::scale_free(600, 3, 4), false);
    let error = |options| check(&graph, &options, 31);
    let random = || LandmarkOptions::new(8).selection(Selection::Random);
    let plain = || random().processing(Processing::Top);
    let errors = [
        error(plain().shortening(Shortening::None)),
        error(plain().shortening(Shortening::Cycles)),
        error(plain()),
        error(random()),
    ];
    assert!(errors.is_sorted_by(|a, b| a > b), "{errors:?}");
    assert!(error(LandmarkOptions::new(8)) < 0.1);
}

#[test]
fn processing_spreads_and_climbs() {
    // Hubs 0 and 1 are neighbours; the smaller hub 2 hangs two steps from 1.
    let mut edges = vec![(0, 1), (1, 3), (3, 2)];
    for (hub, leaves) in [(0, 10..16), (1, 20..24), (2, 30..33)] {
        edges.extend(leaves.map(|leaf| (hub, leaf)));
    }
    let graph = shapes::graph(&edges, false);
    let by_degree = || LandmarkOptions::new(2).selection(Selection::Degree);
    assert_eq!(chosen(&graph, by_degree().processing(Processing::Top)), ["0", "1"]);
    assert_eq!(chosen(&graph, by_degree().processing(Processing::Skip1)), ["0", "2"]);
    for seed in 0..20 {
        let climbed =
            chosen(&graph, LandmarkOptions::new(1).selection(Selection::Random).seed(seed));
        assert!(climbed == ["0"] || climbed == ["2"], "{climbed:?}");
    }
}

#[test]
fn distances_beyond_the_table_are_searched() {
    let graph = shapes::graph(&shapes::path(70_000), false);
    let options = LandmarkOptions::new(1).selection(Selection::Degree);
    let mut landmarks = Landmarks::new(&graph, &options, &Monitor::new()).unwrap();
    for (u, v) in [(0, 69_999), (5, 32_760), (32_760, 32_775), (40_000, 69_000), (16_000, 16_500)] {
        let found = landmarks.estimate(&u.to_string(), &v.to_string(), &Monitor::new()).unwrap();
        assert_eq!(found, Some(Estimate { lower: v - u, upper: v - u }));
    }
}
