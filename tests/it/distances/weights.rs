//! Distances along edges with lengths, and scores in which only some nodes count.

use serde_json::json;

use super::{file, on};

const TENTHS: &str = "a b 0.1;b c 0.2;c d 0.3;c e 0.3";

fn printed(graph: &str, command: &str) -> String {
    let run = on(graph, command);
    assert_eq!(run.status, Some(0), "{run:?}");
    run.stdout
}

#[test]
fn sums_that_doubles_get_wrong_are_exact() {
    let extremes = json!({
        "radius": 0.3, "diameter": 0.6, "center": ["c"], "periphery": ["a", "d", "e"],
        "distribution": { "0.3": 1, "0.5": 1, "0.6": 3 },
    });
    assert_eq!(on(TENTHS, "extremes --weighted --distribution").last(), extremes);
    assert_eq!(on(TENTHS, "median --weighted").last(), json!({ "node": "c", "farness": 1.1 }));
    assert_eq!(on(TENTHS, "distance a c --weighted").last()["distance"], 0.3);
    let reach = on(TENTHS, "scores --weighted --measure reach --cutoff 0.3").json();
    assert_eq!(reach[0], json!({ "node": "c", "score": 5.0 }));
    let bars = printed(TENTHS, "extremes --weighted --distribution --output table");
    assert!(bars.contains("  0.6  3  █"), "{bars}");
}

#[test]
fn a_distance_keeps_more_digits_than_a_double_has() {
    let (graph, sum) = ("a b 900000000000000;b c 0.000000001", "900000000000000.000000001");
    for command in ["distance a c", "median", "extremes", "scores --measure eccentricity"] {
        for format in ["jsonl", "csv", "table"] {
            let text = printed(graph, &format!("{command} --weighted --output {format}"));
            assert!(text.contains(sum) && !text.contains(&format!("\"{sum}")), "{text}");
        }
    }
}

#[test]
fn the_shortest_path_is_not_that_of_fewest_edges() {
    let graph = "a b 1;b c 1.5;a c 3;c x 1";
    let found = on(graph, "distance c a --weighted --directed --direction in --path").last();
    assert_eq!((&found["distance"], &found["path"]), (&json!(2.5), &json!(["c", "b", "a"])));
    assert!(on(graph, "distance c a --weighted --directed").last()["distance"].is_null());
}

#[test]
fn what_counts_hops_refuses_weights() {
    for (command, culprit) in [
        ("scores --samples 2", "--samples"),
        ("scores --epsilon 0.5", "--epsilon"),
        ("median --approximate", "--approximate"),
        ("distance a b --landmarks 1", "--landmarks"),
        ("reverse a", "reverse"),
        ("layers", "layers"),
        ("prominent", "prominent"),
        ("difficulty a b", "difficulty"),
        ("clicks --graph absent.txt", "clicks"),
    ] {
        for flag in ["--weighted", "--weight-is strength"] {
            on(TENTHS, &format!("{command} {flag}")).assert_refused(&[culprit, "counts hops"]);
        }
    }
}

#[test]
fn only_candidates_are_scored_and_only_targets_count() {
    let (sites, homes) = (file("d;b;nowhere"), file("a 10;b 0.5;e 200"));
    let [sites, homes] = [&sites, &homes].map(|file| file.path().display());
    let command = format!("scores --candidates {sites} --targets {homes} --cutoff 2");
    let score = |node, score| json!({ "node": node, "score": score });
    let run = on("a b;b c;c d;d e", &command);
    assert_eq!(run.json(), [score("d", 200.25), score("b", 10.0)]);
    assert!(run.stderr.contains("nowhere"), "{run:?}");
    let reach = on("a b;b c;c d;d e", &format!("{command} --measure reach"));
    assert_eq!(reach.json(), [score("d", 200.5), score("b", 10.5)]);
    on("a b;b c;c d;d e", &format!("{command} --strict")).assert_refused(&["nowhere"]);
    on("a b;b c;c d;d e", &format!("{command} --samples 2")).assert_refused(&["--targets"]);
}
