//! Every release must open the directories that earlier ones wrote. Never change these fixtures.

use std::fs;
use std::path::Path;

use serde_json::json;

use super::files;
use crate::streams::tools::{Folder, column};

#[test]
fn a_state_of_format_1_opens_and_knows_its_inputs() {
    let (fixture, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/format-1"), Folder::new());
    for copy in ["s", "fallback", "stream"] {
        fs::create_dir(folder.path(copy)).unwrap();
        for (name, bytes) in files(&fixture.join("state")) {
            fs::write(folder.path(copy).join(name), bytes).unwrap();
        }
    }
    let [graph, log] =
        ["start.txt", "updates.csv"].map(|name| fs::read_to_string(fixture.join(name)).unwrap());
    // With a comment added, only the graph's fingerprint can tell that it is the same.
    folder.write("start.txt", &format!("# the same graph\n{graph}")).write("updates.csv", &log);

    let info = folder.run("state verify s").last();
    let expected = json!({
        "format": 1, "seq": 14, "offset": 140, "nodes": 6, "edges": 6, "time": 1700000013,
        "logs": 1, "directed": true, "window": 8, "time_unit": "ms", "top": 3, "group": 2,
        "group_objective": "closeness", "direction": "in", "normalize": true, "track": ["ada"],
        "emit": "all", "every": "2", "origin": 1704067200,
    });
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(field, value)| assert_eq!(&info[field], value, "{field}"));
    fs::remove_file(folder.path("fallback/snapshot-0000000001")).unwrap();
    assert_eq!(folder.run("state info fallback").last(), info);

    folder.append("updates.csv", "insert,ada,zed,1700000015000,150\n");
    let flags = "--graph start.txt --directed --window 8s -k 3 --group 2 --group-objective closeness \
                 --direction in --normalize --track ada";
    let unbroken = folder.run(&format!("replay updates.csv {flags} --every 2")).last();
    for resume in ["--state s --graph start.txt", "--state stream --from-start"] {
        let reports = folder.run(&format!("replay updates.csv {resume}")).json();
        assert_eq!(column(&reports, "seq"), "10 12 14 15");
        assert_eq!(reports[3], unbroken);
    }
}

#[test]
fn a_state_of_format_2_opens_with_its_weights_lists_and_offsets() {
    let (fixture, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/format-2"), Folder::new());
    fs::create_dir(folder.path("s")).unwrap();
    for (name, bytes) in files(&fixture.join("state")) {
        fs::write(folder.path("s").join(name), bytes).unwrap();
    }
    let info = folder.run("state verify s").last();
    let expected = json!({
        "format": 2, "seq": 8, "offsets": { "0": 13, "1": 3 }, "window": "1mo", "every": "1mo",
        "timezone": "Europe/Paris", "emit": "leader", "weight_is": "strength", "repeats": "sum",
        "min_length": 0.01, "decimals": 6, "measure": "closeness", "cutoff": 5.0,
        "candidates": 3, "targets": 3,
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&info[field], value, "{field}");
    }

    // The first insertions of two edges expire, and their later ones stay.
    let tick = "{\"op\":\"tick\",\"time\":\"2024-02-08\"}\n";
    let log = fs::read_to_string(fixture.join("updates.jsonl")).unwrap() + tick;
    let flags = "--weight-is strength --repeats sum --min-length 0.01 --decimals 6 --window 1mo \
                 --timezone Europe/Paris --measure closeness --cutoff 5 --candidates c --targets t";
    folder.write("c", "ada; bo; cy;").write("t", "ada,2; cy,0.5; di,1;");
    let unbroken = folder.piped(&format!("stream {flags}"), &log).last();
    let resumed = folder.piped("stream --state s", tick).last();
    assert_eq!(
        ["seq", "edges", "top"].map(|it| &resumed[it]),
        ["seq", "edges", "top"].map(|it| &unbroken[it])
    );
    assert_eq!(unbroken["top"].as_array().unwrap().len(), 3);
}
