//! Weights from the flags to the reports, and through a state.

use serde_json::json;

use super::tools::{Folder, column, piped, top};

fn best(args: &str, input: &str) -> String {
    top(&piped(&format!("{args} -k 1 --verify"), input).last())
}

#[test]
fn a_weight_is_a_length_a_strength_or_a_count() {
    let graph = "a b 10; b c 10; a c 1; c d 1; d e 1;";
    assert_eq!(best("rank - --weighted", graph), "c:2.6");
    let strongest = piped("rank - --weight-is strength", graph).last()["top"][0].clone();
    assert_eq!(strongest, json!({"node": "b", "score": 4940.0 / 231.0}));
    assert_eq!(best("stream --weight-is count", "a b; a b; b c; b a; a b;"), "b:5.0");
    assert!(piped("rank -", graph).stderr.contains("--weighted"));
}

#[test]
fn repeats_are_parallel_edges_in_a_graph_and_changes_in_a_log() {
    let graph = "a b 5; a b 1; b a 3; b c 2; c d 2;";
    assert_eq!(best("rank - --weighted", graph), "b:1.75");
    assert!(piped("rank - --weighted", graph).stderr.contains("stdin:2: an edge comes again"));
    assert_eq!(best("rank - --weighted --repeats last", graph), "c:1.2");
    assert_eq!(best("rank - --weighted --repeats sum", "a b 0.1; a b 0.15;"), "a:4.0");
    let log = "+ a b 1; + b c 1; + a c 3; + a b 9;";
    assert_eq!(best("rank - --weighted", log), "c:1.3333333333333333");
    let last = piped("stream --weighted", log).last();
    assert_eq!((&last["update"]["weight"], &last["top"][0]["node"]), (&json!(9), &json!("c")));
}

#[test]
fn under_a_window_each_insertion_expires_by_its_own_time() {
    let scores = |repeats: &str| {
        let args = format!("stream --weighted --window 10 --emit all -k 1 --repeats {repeats}");
        let reports = piped(&args, "+ a b 1 0; + a b 4 5; @ 10; @ 15;").json();
        reports[1..].iter().map(top).collect::<Vec<_>>().join(",")
    };
    assert_eq!(scores("best"), "a:1.0,a:1.0,a:0.25,");
    assert_eq!(scores("sum"), "a:1.0,a:0.2,a:0.25,");
    assert_eq!(scores("last"), "a:1.0,a:0.25,a:0.25,");
}

#[test]
fn a_strength_of_zero_is_no_tie() {
    let reports = piped("stream --weight-is strength --emit all", "a b 0; a b 2; a b 0;").json();
    assert_eq!(
        (column(&reports, "nodes"), column(&reports, "edges")),
        ("0 2 2 2".into(), "0 0 1 0".into())
    );
}

#[test]
fn a_weight_that_gives_no_length_is_a_bad_line() {
    for command in ["rank - --weighted", "stream --weighted"] {
        for (input, words) in [
            ("a b 0; b c 2;", ["stdin:1", "--min-length"]),
            ("a b 1; b c NaN;", ["stdin:2", "NaN"]),
            ("a b 4; b c -2;", ["stdin:2", "negative"]),
            ("a b 1; b c 1.1e15;", ["stdin:2", "10^15"]),
            ("a b 1; b c 1.5e-9;", ["stdin:2", "--decimals"]),
        ] {
            piped(command, input).assert_refused(&words);
        }
    }
    let huge = "a b 6e14; a b 6e14;";
    piped("rank - --weighted --repeats sum", huge).assert_refused(&["stdin:2", "10^15"]);
    piped("stream --weighted --repeats sum --strict", huge).assert_refused(&["stdin:2", "ignored"]);
    piped("rank - --repeats sum", "a b 1;").assert_refused(&["--repeats", "--weighted"]);
    piped("rank - --weighted --decimals 13", "a b 1;").assert_refused(&["at most 12"]);
}

#[test]
fn a_raised_length_is_warned_of_under_a_harmonic_score() {
    for command in ["rank -", "stream", "scores -"] {
        let run = |flags: &str| {
            piped(&format!("{command} -q --weighted --min-length 0.5 {flags}"), "a b 0; b c 2;")
        };
        assert!(run("").stderr.contains("--measure closeness"), "{command}");
        assert_eq!(
            (run("--measure closeness").status, run("--measure closeness").stderr),
            (Some(0), String::new())
        );
    }
}

#[test]
fn a_state_keeps_its_weights_and_only_they_need_format_2() {
    let folder = Folder::new();
    folder.write("g.csv", "from,to,km,minutes; a,b,1,4; a,b,1,2;");
    let first = "stream --graph g.csv --weight minutes --repeats sum --window 10 -k 1 --state s";
    folder.piped(first, "+ a b 1 1; + a b 1 5;").json();
    assert_eq!(folder.run("state verify s").last()["format"], 2);
    assert_eq!(top(&folder.run("rank s -k 1").last()), "a:0.125");
    assert_eq!(top(&folder.run(first).last()), "a:0.125");
    for flag in
        ["--repeats best", "--weight-is strength", "--decimals 3", "--min-length 1", "--weight km"]
    {
        folder
            .run(&format!("stream --state s {flag}"))
            .assert_refused(&[flag.split(' ').next().unwrap()]);
    }

    let export = folder.run("state export s").stdout;
    let flags = export.lines().next().unwrap().split_once("read with").unwrap().1;
    folder.piped(&format!("stream --state t -k 1 {flags}"), &export).json();
    for state in ["s", "t"] {
        let reports =
            folder.piped(&format!("stream --state {state} --emit all"), "@ 11; + a b 3 15;").json();
        assert_eq!(
            reports.iter().map(top).collect::<Vec<_>>(),
            ["a:0.125", "a:0.14285714285714285", "a:0.1111111111111111"]
        );
    }

    folder.piped("stream --state hops", "a b;").json();
    assert_eq!(folder.run("state info hops").last()["format"], 1);
    folder.run("stream --state hops --weighted").assert_refused(&["hops", "--weighted"]);
}

#[test]
fn snapshots_change_weights_under_every_rule() {
    let folder = Folder::new();
    folder.write("1", "a b 1; b c 1;").write("2", "a b 4; b c 1;");
    for flags in ["", "--repeats sum", "--repeats best"] {
        let last =
            folder.run(&format!("replay --snapshots 1 2 --weighted --verify {flags}")).last();
        assert_eq!(top(&last), "b:1.25 c:1.2 a:0.45");
    }
}

#[test]
fn lengths_that_look_like_labels_are_no_ends() {
    for step in [2, 5] {
        let road =
            |at: u32| format!("{} {} {};", step * at, step * at + 1, step * (at * 7 % 200) + 1);
        let report = piped("rank - --weighted --strict", &(0..200).map(road).collect::<String>());
        assert_eq!([&report.last()["nodes"], &report.last()["edges"]], [400, 200]);
    }
}

#[test]
fn sparse_sorted_ids_beside_an_unused_weight_stay_the_sources() {
    let road = |at: u32| format!("{} {} {};", 5 * at, 5 * at + 1, 5 * ((at + 37) % 200) + 1);
    let run = piped("rank - -q", &(0..200).map(road).collect::<String>());
    assert!(run.last()["nodes"] == 400 && run.stderr.contains("--columns"), "{run:?}");
}
