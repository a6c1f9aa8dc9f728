use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use proptest::prelude::*;
use serde_json::{Value, json};

use super::*;
use crate::model::shapes;

fn steps(path: &str) -> impl Iterator<Item = Step<'_>> {
    path.split(' ').map(|step| if step == "<" { Step::Back } else { Step::To(step) })
}

fn analysis(paths: &Paths, options: &Options) -> Value {
    serde_json::to_value(analyze(paths, options, &Monitor::new()).unwrap()).unwrap()
}

fn shop() -> Paths {
    let edges = [("a", "b"), ("b", "c"), ("a", "d"), ("d", "e"), ("e", "c"), ("z", "a")];
    let mut paths = Paths::new(&Graph::directed(edges));
    for path in ["a b c", "a d < b c", "a d e c", "a c", "a nowhere b"] {
        paths.add_finished(steps(path)).unwrap();
    }
    for (path, goal) in [("a d", "e"), ("a", "z"), ("a b", "gone")] {
        paths.add_failed(steps(path), goal).unwrap();
    }
    paths
}

#[test]
fn counts_and_lengths_set_aside_what_the_graph_lacks() {
    let found = analysis(&shop(), &Options::new());
    let counts = ["paths", "finished", "clicks", "back_clicks", "unknown_nodes", "unknown_visits"];
    assert_eq!(counts.map(|name| found[name].as_u64().unwrap()), [8, 5, 14, 1, 2, 1]);
    assert_eq!((&found["steps_without_edge"], &found["success_rate"]), (&json!(1), &json!(0.625)));
    let lengths = json!({
        "compared": 3, "mean_clicks": 3.0, "mean_without_detours": 7.0 / 3.0, "mean_shortest": 2.0,
        "shortest_share": 1.0 / 3.0, "unreachable_goals": 1,
        "finished": { "1": 1, "2": 2, "3": 1, "4": 1 }, "failed": { "0": 1, "1": 2 },
    });
    assert_eq!(found["lengths"], lengths);
    let by_distance = json!([
        { "distance": 1, "paths": 1, "success_rate": 1.0, "mean_clicks": null },
        { "distance": 2, "paths": 5, "success_rate": 0.8, "mean_clicks": 3.0 },
    ]);
    assert_eq!(found["by_distance"], by_distance);
    assert_eq!(found["difficulty"][4]["measure"], "distance");
    assert_eq!(found["difficulty"][4]["spearman"], -1.0);
    assert_eq!(analysis(&shop(), &Options::new().clicks(2..=3))["left_out"], 5);
}

#[test]
fn centrality_counts_clicks_and_not_starts() {
    let options = Options::new().top(2).compare_top(2).sizes([2]);
    let found = analysis(&shop(), &options);
    let most = json!([{ "node": "c", "score": 0.4 }, { "node": "b", "score": 0.3 }]);
    assert_eq!(found["user_centrality"], most);
    // The best two by indegree are c and a.
    let indegree = json!({ "measure": "indegree", "k": 2, "precision": 0.5, "correlation": 1.0 });
    assert_eq!(found["centrality_agreement"][0], indegree);
    let groups = &found["subgraph_centrality"][0];
    assert_eq!((&groups["user"], &groups["indegree"]), (&json!(0.0), &json!(9.0 / 16.0)));
    let with_failed = analysis(&shop(), &options.with_failed(true));
    assert_eq!(with_failed["user_centrality"][0], json!({ "node": "b", "score": 1.0 / 3.0 }));
}

#[test]
fn traversal_graphs_come_by_size_and_by_threshold() {
    let found = analysis(&shop(), &Options::new().sizes([2]).threshold(1));
    let graph = |basis, size, nodes, edges, components, distance: Value, centrality: f64| {
        json!({
            "basis": basis, "size": size, "nodes": nodes, "edges": edges, "components": components,
            "mean_distance": distance, "subgraph_centrality": centrality,
        })
    };
    let graphs = json!([
        graph("nodes", 2, 2, 0, 2, json!(null), 9.0 / 16.0),
        graph("nodes", 4, 4, 3, 1, json!(1.25), 0.5),
        graph("edges", 2, 3, 2, 1, json!(1.0), 4.0 / 6.0),
        graph("edges", 3, 4, 3, 1, json!(1.25), 0.5),
    ]);
    assert_eq!(found["traversal_graphs"], graphs);
}

#[test]
fn sampled_closeness_agrees_with_the_exact_one_on_a_star() {
    let mut paths = Paths::new(&shapes::graph(&shapes::star(50), false));
    paths.add_finished(steps("7 0")).unwrap();
    let sampled = difficulty::Options::new().samples(NonZeroUsize::new(9).unwrap());
    let found = analysis(&paths, &Options::new().difficulty(sampled));
    assert_eq!(found["samples"], 9);
    assert!(
        found["centrality_agreement"].as_array().unwrap().iter().all(|it| it["precision"] == 1.0)
    );
}

#[test]
fn a_bad_path_adds_nothing() {
    let mut paths = shop();
    let before = analysis(&paths, &Options::new());
    for path in ["<", "a new < <"] {
        assert!(paths.add_finished(steps(path)).is_err());
    }
    assert!(paths.add_failed([], "a").is_err());
    assert_eq!(analysis(&paths, &Options::new()), before);
}

#[test]
fn levels_are_of_equal_size_and_never_split_a_value() {
    let points = [1, 2, 2, 2, 3, 5].map(|x| (f64::from(x), f64::from(x % 2)));
    assert_eq!(outcomes::level_means(&points, 2), [(1.75, 0.25), (4.0, 1.0)]);
    assert_eq!(outcomes::level_means(&points, 4), [(1.0, 1.0), (2.0, 0.0), (3.0, 1.0), (5.0, 1.0)]);
}

proptest! {
    /// Node 4 is unknown, and 5 stands for a back-click.
    #[test]
    fn frequent_patterns_match_a_count_of_every_subpath(
        edges in prop::collection::vec((0..4u32, 0..4u32), 5..20),
        moves in prop::collection::vec(prop::collection::vec(0..6u32, 0..30), 1..12),
        (top, threshold) in (0..25usize, 0..3u64),
    ) {
        let graph = shapes::graph(&edges, true);
        let mut paths = Paths::new(&graph);
        let mut counts: BTreeMap<Vec<String>, u64> = BTreeMap::new();
        for moves in moves {
            let (mut trail, mut text) = (Vec::new(), Vec::new());
            for step in [0].into_iter().chain(moves) {
                if step < 5 {
                    trail.push(step.to_string());
                    text.push(step.to_string());
                    for tail in (0..trail.len()).map(|from| &trail[from..]) {
                        let is_edge = |it: &[String]| graph.edges().any(|e| e == (&it[0], &it[1]));
                        if graph.require(&tail[0]).is_ok() && tail.windows(2).all(is_edge) {
                            *counts.entry(tail.to_vec()).or_default() += 1;
                        }
                    }
                } else if trail.len() > 1 {
                    trail.pop();
                    text.push("<".to_owned());
                }
            }
            paths.add_finished(steps(&text.join(" "))).unwrap();
        }
        let mut counts: Vec<_> = counts.into_iter().filter(|&(_, n)| n > threshold).collect();
        counts.sort_by_key(|(nodes, count)| (Reverse(*count), nodes.len()));
        let wanted = |lengths: RangeInclusive<usize>, shape: fn(&[String], u64) -> Value| {
            let fitting = counts.iter().filter(|(nodes, _)| lengths.contains(&nodes.len()));
            Value::from_iter(fitting.take(top).map(|(nodes, count)| shape(nodes, *count)))
        };
        let found = analysis(&paths, &Options::new().top(top).threshold(threshold));
        let nodes = wanted(1..=1, |it, n| json!({ "node": it[0], "count": n }));
        let edges = wanted(2..=2, |it, n| json!({ "source": it[0], "target": it[1], "count": n }));
        assert_eq!((&found["frequent_nodes"], &found["frequent_edges"]), (&nodes, &edges));
        let subpaths = wanted(3..=99, |it, n| json!({ "nodes": it, "count": n }));
        assert_eq!(found["frequent_subpaths"], subpaths);
    }
}
