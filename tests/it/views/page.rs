use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};

use super::browser::Browser;
use crate::support::{Run, nearmost, run};

fn stream_to(page: &Path, flags: &[&str], log: &str) -> Run {
    run(&[&["stream", "--html", page.to_str().unwrap()], flags].concat(), log)
}

fn page_of(flags: &[&str], log: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.html");
    stream_to(&path, flags, log).json();
    fs::read_to_string(path).unwrap()
}

/// What `probe.js` sees of a page in Chromium. The page must be free of faults.
fn in_browser(page: &str) -> Value {
    on_screen(page, 1100, "light")
}

fn on_screen(page: &str, width: u32, scheme: &str) -> Value {
    let mut browser = Browser::new(width, scheme);
    browser.show(page);
    let seen = browser.eval(include_str!("probe.js"));
    assert_eq!(seen["faults"], json!([]));
    assert_eq!((&seen["requests"], &seen["undrawable"]), (&json!(0), &json!(0)));
    seen
}

const LOG: &str = "+ a b 1700000000\n+ b c 1700003600\n+ c d 1700007200\n+ c e 1700032400\n\
                   @ 1700036000\n";

#[test]
fn the_table_says_how_long_each_node_was_in_the_top() {
    let page = page_of(&["-k", "1"], LOG);
    assert!(page.contains("<bdi>b</bdi></th><td>8.0 h</td><td>80.0%</td>"), "{page}");
    assert!(
        page.contains("5 updates, with reports from 2023-11-14T22:13:20Z to 2023-11-15T08:13:20Z")
    );
    assert!(!page.contains("thinned") && !page.contains("The run stopped"));
}

#[test]
fn printing_only_the_last_state_changes_neither_that_report_nor_the_page() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.html");
    let log = "+ a b\n+ b c\n+ c d\n+ c e\n";
    let with_page = stream_to(&path, &["-k", "1", "--emit", "final"], log);
    assert_eq!(with_page.json(), run(&["stream", "-k", "1", "--emit", "final"], log).json());
    assert!(fs::read_to_string(path).unwrap() == page_of(&["-k", "1"], log));
}

#[test]
fn a_bad_line_still_leaves_the_page_of_what_came_before() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.html");
    stream_to(&path, &[], "+ kept b\n+\n").assert_refused(&[":2:"]);
    let page = fs::read_to_string(path).unwrap();
    assert!(page.contains("<bdi>kept</bdi>") && page.contains("The run stopped before the end"));
}

#[test]
fn so_does_an_interrupt() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.html");
    let mut command = nearmost();
    command.args(["stream", "--html"]).arg(&path).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut feed = child.stdin.take().unwrap();
    feed.write_all(b"+ kept b\n").unwrap();
    let mut reports = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(reports.any(|report| report.unwrap().contains("kept")));
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(143));
    let page = fs::read_to_string(path).unwrap();
    assert!(page.contains("<bdi>kept</bdi>") && page.contains("The run stopped before the end"));
}

#[test]
fn an_unusable_file_is_refused_before_any_work() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("calls.log");
    fs::write(&log, LOG).unwrap();
    for path in [&log, &folder.path().join("missing/run.html"), folder.path()] {
        let done = stream_to(path, &[], "");
        done.assert_refused(&["--html", path.to_str().unwrap()]);
        assert_eq!(done.stdout, "");
    }
    assert_eq!(fs::read_to_string(log).unwrap(), LOG);
}

#[test]
#[ignore = "needs Chromium"]
fn a_reader_can_follow_a_node_and_zoom_in_light_and_dark() {
    let page = page_of(&["-k", "2", "--group", "1", "--track", "e"], LOG);
    let seen = in_browser(&page);
    assert_eq!(seen["table"], json!(["b", "c", "a", "e"]));
    assert_eq!(seen["members"], json!(["a", "b", "c"]));
    assert_eq!(seen["sizes"].as_array().unwrap().len(), 2);
    assert_eq!(
        seen["followedIn"],
        json!(["leaders", "legend", "ranks", "scores", "group", "table"])
    );
    assert!(seen["tip"].as_str().unwrap().starts_with("b\nrank 2, score 3\n"), "{seen}");
    assert_eq!([&seen["dimmed"], &seen["zooms"], &seen["zoomsBack"]], [true; 3]);
    let dashes: std::collections::HashSet<_> = seen["dashes"].as_array().unwrap().iter().collect();
    assert_eq!(dashes.len(), 4, "lines differ by more than their colour");

    assert_eq!(seen["paper"], "rgb(255, 255, 255)");
    let dark = on_screen(&page, 1100, "dark");
    assert_eq!(dark["paper"], "rgb(18, 22, 27)");
}

#[test]
#[ignore = "needs Chromium"]
fn hostile_labels_stay_text() {
    let labels = [
        "<script>",
        "</script><script>alert(1)</script>",
        "<img src=x onerror=alert(1)>",
        "\"'><svg onload=alert(1)>",
        "<!--<script>",
        "&lt;b&gt;",
        "${alert(1)}\\",
        "{{ source }}",
        "__proto__",
    ];
    let edge = |pair: &[&str]| format!("{}\n", json!({ "source": pair[0], "target": pair[1] }));
    let log: String = labels.windows(2).map(edge).collect();
    let flags = ["--group", "2", "--track", labels[1]];
    let seen = in_browser(&page_of(&flags, &log));
    let shown = seen["table"].as_array().unwrap();
    assert!(labels.iter().all(|&label| shown.contains(&label.into())), "{seen}");
    assert!(seen["ranked"].as_array().unwrap().contains(&"<script>".into()), "{seen}");
    assert_eq!(seen["tags"], in_browser(&page_of(&flags[..2], "a b\nb c\nc d\n"))["tags"]);
}

#[test]
#[ignore = "needs Chromium"]
fn runs_with_little_to_show_draw_without_faults() {
    assert_eq!(in_browser(&page_of(&[], ""))["table"], json!([]));
    let only_group = in_browser(&page_of(&["-k", "0", "--group", "1"], "a b\n"));
    assert_eq!((&only_group["ranked"], &only_group["members"]), (&json!([]), &json!(["a"])));
}

/// Each day from 1 January 2024 has a star of its own.
fn daily_stars(days: u64) -> String {
    let contact = |day: u64, leaf: u64| {
        format!("+ hub{day} leaf{leaf} {}\n", 1_704_067_200 + day * 86_400 + 3600 * leaf)
    };
    (0..days).flat_map(|day| (1..4).map(move |leaf| contact(day, leaf))).collect()
}

#[test]
fn the_page_states_its_settings_and_names_files_without_their_folders() {
    let folder = tempfile::tempdir().unwrap();
    let (log, path) = (folder.path().join("calls.log"), folder.path().join("run.html"));
    fs::write(&log, daily_stars(3)).unwrap();
    let flags =
        "--window 1d --every 1d --weight-is count --measure closeness --timezone Asia/Tokyo";
    let files = ["replay", log.to_str().unwrap(), "--html", path.to_str().unwrap()];
    run(&files.into_iter().chain(flags.split(' ')).collect::<Vec<_>>(), "").json();
    let page = fs::read_to_string(path).unwrap();
    for fact in [
        "Measure</dt> <dd>closeness",
        "Window</dt> <dd>1d",
        "Period</dt> <dd>1d",
        "Weights</dt> <dd>repeats",
        "Dates are in Asia/Tokyo",
        "<small>calls.log<",
    ] {
        assert!(page.contains(fact), "{fact}");
    }
    assert!(!page.contains(folder.path().to_str().unwrap()));
}

#[test]
fn watching_only_the_leader_changes_nothing_on_the_page() {
    assert!(page_of(&["--emit", "leader"], LOG) == page_of(&[], LOG));
}

#[test]
#[ignore = "needs Chromium"]
fn each_period_shows_its_leader_in_colour_at_any_width() {
    let page = page_of(&["--window", "1d", "--every", "1d", "--group", "1"], &daily_stars(12));
    for width in [1100, 390] {
        let seen = on_screen(&page, width, "light");
        assert_eq!(seen["leaders"], (0..12).map(|day| format!("hub{day}")).collect::<Value>());
        assert_eq!([&seen["leaderColours"], &seen["loneScores"]], [12, 12], "{seen}");
        let first_day = [1_704_067_200, 1_704_153_600];
        assert_eq!(seen["firstBars"], json!([first_day, first_day]));
        assert!(seen["ticks"].as_array().unwrap().len() > 1, "{seen}");
        assert_eq!(seen["overflows"], false);
    }
}

#[test]
fn a_view_changes_nothing_in_the_last_report_of_a_resumed_run() {
    let last = |view: &str| {
        let folder = crate::streams::tools::Folder::new();
        let line = format!("replay log --every 2h --emit final --state s {view}");
        folder.write("log", LOG).run(&line).json();
        folder.run(&line).json()
    };
    assert_eq!(last("--html run.html"), last(""));
}
