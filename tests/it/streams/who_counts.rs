//! Measures, cutoffs, candidates and targets, in `rank` and on streams.

use serde_json::json;

use super::tools::{Folder, top};

const PATH: &str = "a b; b c; c d; d e;";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("g", PATH).write("sites", "a; d;").write("people", "node,people; a,10; e,2.5;");
    folder
}

#[test]
fn a_stream_ends_with_what_rank_says() {
    let folder = folder();
    for (flags, expected) in [
        ("--cutoff 1 -k 1", "b:2.0"),
        ("--measure reach --cutoff 2 -k 2", "c:5.0 b:4.0"),
        ("--measure closeness -k 1", "c:0.6666666666666666"),
        ("--candidates sites -k all", "d:2.8333333333333335 a:2.0833333333333335"),
        ("--targets people -k 2", "b:10.833333333333334 c:6.25"),
        ("--targets people --normalize --candidates sites -k 1", "d:0.4666666666666667"),
    ] {
        for command in ["rank g", "replay g"] {
            let last = folder.run(&format!("{command} {flags} --group 2 --verify")).last();
            assert_eq!(top(&last), expected, "{command} {flags}");
        }
    }
}

#[test]
fn a_state_stores_the_lists_and_lets_them_change() {
    let folder = folder();
    folder.run("replay g --state s -k 1").json();
    let resume = |flags: &str| top(&folder.run(&format!("stream --state s {flags}")).last());
    assert_eq!(resume("--candidates sites"), "d:2.8333333333333335");
    assert_eq!(folder.run("state verify s").last()["format"], 2);
    folder.write("sites", "e;");
    assert_eq!(resume(""), "d:2.8333333333333335");
    assert_eq!(resume("--candidates sites --cutoff 1"), "e:1.0");
}

#[test]
fn a_bad_list_gets_a_clear_message() {
    let folder = folder();
    for (flag, list, words) in [
        ("--targets", "a 1; b -2;", ["list:2", "negative"]),
        ("--targets", "a 1; b many;", ["list:2", "not a number"]),
        ("--targets", "a NaN; b 1;", ["list:1", "not a number"]),
        ("--targets", "a 0;", ["list:1", "above 0"]),
        ("--targets", "a 1; b;", ["list:2", "all lines or none"]),
        ("--targets", "a 1; a 2;", ["\"a\"", "twice"]),
        ("--targets", "# nobody;", ["list", "no node"]),
        ("--candidates", "", ["list", "no node"]),
        ("--strict --candidates", "a; A;", ["lacks 1 of the 2", "did you mean \"a\""]),
    ] {
        folder.write("list", list).run(&format!("rank g {flag} list")).assert_refused(&words);
    }
}

#[test]
fn kept_members_stay_and_a_log_gives_a_second_report() {
    let folder = folder();
    let group =
        |flags: &str| folder.run(&format!("rank g {flags}")).last()["group"]["nodes"].clone();
    assert_eq!(group("--group 1 --keep a --group-objective closeness"), json!(["a", "d"]));
    assert_eq!(group("--group 1 --keep a --refine --group-objective closeness"), json!(["a", "d"]));

    folder.write("closure", "- c d;");
    let reports = folder.run("rank g --score-group b --apply closure").json();
    assert_eq!(
        [0, 1].map(|at| reports[at]["group"]["score"].clone()),
        [json!(2.8333333333333335), json!(2.0)]
    );
}

#[test]
fn before_takes_the_graph_that_a_boundary_shows() {
    let folder = Folder::new();
    folder.write("u.log", "+ a b 0; + b c 5; + c d 10; + d e 12;");
    let boundary = folder.run("replay u.log --window 10s --every 10s --origin 0").json().remove(1);
    let report = folder.run("rank u.log --window 10s --before 10").last();
    assert_eq!(
        ["seq", "time", "top"].map(|it| &report[it]),
        ["seq", "time", "top"].map(|it| &boundary[it])
    );
}
