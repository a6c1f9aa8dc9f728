//! Reading through the program: right answers, and the notes that tell its guesses.

use serde_json::json;

use super::fixtures;
use crate::support::{Run, run};

/// In `input`, `; ` ends a line.
fn rank(input: &str, flags: &[&str]) -> Run {
    run(&[&["rank", "-", "-k", "1"], flags].concat(), input.replace("; ", "\n") + "\n")
}

#[track_caller]
fn assert_best(run: &Run, node: &str, score: f64) {
    assert_eq!(run.last()["top"], json!([{"node": node, "score": score}]));
}

#[track_caller]
fn assert_one_note(run: &Run, parts: &[&str]) {
    assert_eq!((run.status, run.stderr.lines().count()), (Some(0), 1), "{run:?}");
    assert!(parts.iter().all(|part| run.stderr.contains(part)), "{parts:?} in {}", run.stderr);
}

#[test]
fn every_sample_is_the_same_graph_by_name_and_on_stdin() {
    for (name, bytes) in fixtures() {
        let report = run(&["rank", &name, "-k", "1"], "").last();
        assert_eq!(
            (&report["edges"], &report["top"][0]["score"]),
            (&json!(4), &json!(3.5)),
            "{name}"
        );
        let keeps_isolated = !["txt", "csv", "konect"].iter().any(|end| name.ends_with(end));
        assert_eq!(report["nodes"], 5 + u64::from(keeps_isolated), "{name}");
        if !name.ends_with("adjlist") {
            assert_eq!(run(&["rank", "-", "-k", "1"], bytes).last(), report, "{name}");
        }
    }
}

#[test]
fn the_manual_links_each_sample() {
    let manual = std::fs::read_to_string("docs/formats.md").unwrap();
    for (name, _) in fixtures() {
        assert!(manual.contains(&format!("(../{name})")), "{name}");
    }
}

#[test]
fn a_file_without_a_graph_gets_a_warning() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "source,target\n").unwrap();
    assert_one_note(&run(&["rank", file.path().to_str().unwrap()], ""), &["no edge"]);
}

#[test]
fn an_unsorted_log_is_refused_under_a_window() {
    run(&["replay", "-", "--window", "1d"], "a b 1700900000\nc d 1700000000\n")
        .assert_refused(&["stdin:2:", "--sort"]);
}

#[test]
fn weights_are_not_dropped_in_silence() {
    let run = rank("a b 1; b c 1; a c 7; c d 2", &[]);
    assert_best(&run, "c", 3.0);
    assert_one_note(&run, &["column 3 is ignored", "\"a\" to \"b\"", "--columns"]);
}

#[test]
fn a_deletion_in_an_ignored_field_is_noted() {
    let json = r#"{"from":1,"to":2,"type":"add"}; {"from":1,"to":2,"type":"delete"}"#;
    for (input, line, columns) in [
        ("source,target,type; a,b,add; a,b,Delete", 3, "op=type"),
        ("source,target,event; a,b,add; a,b,removed", 3, "op=event"),
        (json, 2, "op=type"),
    ] {
        let notes = rank(input, &[]).stderr;
        assert!(notes.contains(&format!("line {line} says")) && notes.contains(columns), "{notes}");
        assert_eq!(rank(input, &["--columns", columns]).last()["edges"], 0);
        assert!(!rank(input, &["--columns", "op=_"]).stderr.contains("says"));
    }
    assert!(!rank("source,target,note; a,delete,-", &[]).stderr.contains("says"));
}

#[test]
fn updates_with_one_timestamp_apply_in_order() {
    assert_eq!(
        rank("+ a b 1700000000; - a b 1700000000; + b c 1700000000", &[]).last()["edges"],
        1
    );
}

#[test]
fn labels_are_not_taken_for_comments() {
    let run = rank("# links; %C3%A9 b; b c", &[]);
    assert_best(&run, "b", 2.0);
    assert_eq!((&run.last()["nodes"], run.stderr.as_str()), (&json!(3), ""));
    assert_best(&rank("c# f#; f# go", &[]), "f#", 2.0);
}

#[test]
fn a_misspelt_key_removes_no_node() {
    let lines = "{\"source\":\"a\",\"target\":\"b\"}\n{\"op\":\"delete\",\"source\":\"a\",\"tagret\":\"b\"}\n";
    let run = run(&["stream"], lines);
    run.assert_refused(&["stdin:2:", "tagret"]);
    assert!(run.stdout.lines().last().unwrap().contains(r#""seq":1,"nodes":2,"edges":1"#));
}

#[test]
fn networkx_data_is_set_aside() {
    assert_best(&rank("1 2 {'weight': 1, 'kind': 'x'}; 2 3 {}", &[]), "2", 2.0);
    rank("Ann Lee club {}; Bo club {}", &[]).assert_refused(&["stdin:1:", "quotes"]);
}

#[test]
fn a_bipartite_konect_file_has_two_sides() {
    assert_best(&rank("% bip unweighted; 1 1; 2 1", &[]), "R1", 2.0);
}

#[test]
fn each_guess_is_told_once_with_its_flag() {
    for (input, parts) in [
        ("a,b; b,c", &["\"a\" to \"b\"", "--delimiter", "--header"][..]),
        ("who whom; 1 2; 2 3", &["\"1\" to \"2\"", "--no-header"]),
        ("Title; source,target; a,b", &["\"Title\"", "--skip-lines"]),
        ("3 2; 7 8; 8 9", &["\"7\" to \"8\"", "--skip-lines"]),
        ("a b 1700000000; b c 1700000001", &["column 3 is the time", "--columns"]),
        ("+ a b 1700000000000; + b c 1700000000001", &["milliseconds", "--time-unit"]),
        ("#rust #go; a b; #c #d; # prose", &["2 comments", "#rust #go", "--comments"]),
        ("-1 2; -3 4", &["\"-1\"", "operation"]),
        ("a b; c d; 1 2; e f; g h; 1.0 x; 2.0 y", &["\"1.0\" and \"1\""]),
        ("{\"source\":1,\"target\":2,\"weight\":3}", &["\"weight\" is ignored"]),
        ("graph [ node [ id 1 label \"a\" ] edge [ source 1 target 1 ] ]", &["--labels"]),
    ] {
        assert_one_note(&rank(input, &[]), parts);
    }
}

#[test]
fn flags_settle_what_cannot_be_guessed() {
    let time = |input, flags: &[&str]| {
        run(&[&["replay", "-"], flags].concat(), input).last()["time"].clone()
    };
    assert_eq!(time("a b 5\n", &["--window", "10"]), 5);
    assert_eq!(time("a b 5000\n", &["--time-unit", "ms"]), 5);
    assert_eq!(
        time("a:b:02/01/1970\n", &["--delimiter", ":", "--date-format", "%d/%m/%Y"]),
        86_400
    );
    assert_best(
        &run(&["rank", "-", "-k", "1", "--encoding", "windows-1251"], b"a \xdf\n\xdf b\n"),
        "Я",
        2.0,
    );
}

#[test]
fn skipped_lines_are_counted() {
    let run = rank(&format!("a b; b c{}", "; x".repeat(30)), &["--skip-bad-lines"]);
    assert_best(&run, "b", 2.0);
    assert!(
        run.stderr.contains("stdin:3:") && run.stderr.contains("30 bad lines"),
        "{}",
        run.stderr
    );
    assert!(run.stderr.lines().count() < 15);
}

#[test]
fn a_missing_file_or_a_folder_is_bad_input() {
    run(&["rank", "no-such-file"], "").assert_refused(&["no-such-file"]);
    run(&["replay", "fixtures/formats"], "").assert_refused(&["directory"]);
}
