//! `scores`, `median`, `extremes`, `distance` and `rank --measure closeness`.

mod devices;
mod distance;
mod extremes;
mod scores;
mod weights;

use std::io::Write;

use tempfile::NamedTempFile;

use crate::support::{Run, run};

/// Runs `command` with the graph on stdin. In `graph`, a `;` ends a line.
fn on(graph: &str, command: &str) -> Run {
    with_graph_at("-", command, &graph.replace(';', "\n"))
}

/// Runs `command` with the graph in a file, which leaves stdin free.
fn piped(graph: &str, command: &str, stdin: &str) -> Run {
    with_graph_at(file(graph).path().to_str().unwrap(), command, stdin)
}

fn with_graph_at(path: &str, command: &str, stdin: &str) -> Run {
    let mut args: Vec<_> = command.split_whitespace().collect();
    args.insert(1, path);
    run(&args, stdin)
}

fn file(lines: &str) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(lines.replace(';', "\n").as_bytes()).unwrap();
    file
}

/// A connected graph with leaves and cycles, as lines that can be given in any order.
fn tangle(nodes: u32) -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut lines: Vec<_> = (1..nodes).map(|v| format!("{v} {}", rng.u32(..v))).collect();
    lines.extend((0..nodes / 2).map(|_| format!("{} {}", rng.u32(..nodes), rng.u32(..nodes))));
    lines
}

fn stat(run: &Run, name: &str) -> u64 {
    let stats: serde_json::Value =
        serde_json::from_str(run.stderr.lines().last().unwrap()).unwrap();
    stats[name].as_u64().unwrap()
}

#[test]
fn answers_depend_on_neither_threads_nor_the_order_of_lines() {
    let mut lines = tangle(1500);
    let graph = lines.join(";");
    lines.reverse();
    let reversed = lines.join(";");
    let pairs: String = (0..300).map(|u| format!("{u} {}\n", 1499 - u)).collect();
    for command in [
        "scores",
        "scores --measure closeness --samples 300",
        "median --approximate",
        "extremes --sample-rate 0.02",
        "distance",
        "distance --landmarks 5 --path",
        "distance --landmarks 5 --selection betweenness",
    ] {
        let one = piped(&graph, &format!("{command} --threads 1 --stats"), &pairs);
        let three = piped(&reversed, &format!("{command} --threads 3"), &pairs);
        assert_eq!(one.json(), three.json(), "{command}");
        assert!(stat(&one, "searches") > 0, "{command}");
    }
}

#[test]
fn an_empty_graph_gets_a_plain_message() {
    for command in ["median", "median --approximate", "extremes", "extremes --only diameter"] {
        on("", command).assert_refused(&["the graph is empty"]);
    }
    for flags in ["", "--measure eccentricity", "--epsilon 0.1"] {
        let run = on("", &format!("scores {flags}"));
        assert!(run.json().is_empty() && run.stderr.contains("no node to score"), "{run:?}");
    }
    on("", "distance a b").assert_refused(&["no node \"a\""]);
    assert!(piped("", "distance --landmarks 3", "").json().is_empty());
}

#[test]
fn a_single_node_gets_an_answer() {
    for (command, expected) in [
        ("scores --normalize", r#"{"node":"a","score":0.0}"#),
        ("scores --measure closeness --samples 2", r#"{"node":"a","score":0.0}"#),
        ("scores --measure eccentricity", r#"{"node":"a","score":0}"#),
        ("median", r#"{"node":"a","farness":0}"#),
        ("median --approximate", r#"{"node":"a","farness":0}"#),
        ("extremes", r#"{"radius":0,"diameter":0,"center":["a"],"periphery":["a"]}"#),
        (
            "distance a a --landmarks 2",
            r#"{"source":"a","target":"a","distance":0,"lower":0,"upper":0}"#,
        ),
    ] {
        assert_eq!(on("a a", command).last().to_string(), expected, "{command}");
    }
}

#[test]
fn a_disconnected_graph_is_refused_where_distances_must_be_finite() {
    for command in ["median", "median --approximate", "extremes", "scores --measure eccentricity"] {
        on("a b;b c;x y", command).assert_refused(&["2 components", "--largest-component"]);
        assert!(!on("a b;b c;x y", &format!("{command} --largest-component")).json().is_empty());
    }
    on("a b;b c", "extremes --directed").assert_refused(&["strongly connected", "3 components"]);
}
