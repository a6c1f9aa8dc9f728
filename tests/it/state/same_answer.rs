//! A run with a state gives the bytes of a run without, whatever was repeated, cut or resumed.

use std::fs;

use super::{files, seq};
use crate::streams::tools::{Folder, random_log};

/// The lines of a resumed run after its opening report.
fn after_opening(output: &str) -> &str {
    output.split_once('\n').unwrap().1
}

#[test]
fn half_a_line_is_taken_back_when_it_grows() {
    for (half, rest) in
        [("+ c d1", "23; + e f;"), ("- a", " c; + e f;"), ("+ c", " d"), ("+ c d", "; + e f")]
    {
        for start in ["+ a b; + a c; ", ""] {
            let folder = Folder::new();
            let replay = |flags: &str| folder.run(&format!("replay h.log --emit all {flags}"));
            folder.write("h.log", &format!("{start}{half}"));
            assert_eq!(replay("--state s").stdout, replay("").stdout);
            assert_eq!(replay("--state s").json().len(), 1, "nothing is applied twice");
            assert_eq!(folder.run("rank s").last()["top"], replay("").last()["top"]);

            folder.append("h.log", rest);
            let (resumed, unbroken) = (replay("--state s").stdout, replay("").stdout);
            assert!(unbroken.ends_with(after_opening(&resumed)), "{half}{rest}: {resumed}");
            assert!(!resumed.contains("\"d1\""), "{resumed}");
            assert_eq!(replay("").last()["seq"], seq(&folder));
            folder.run("state verify s").json();
        }
    }
}

#[test]
fn a_log_cut_at_any_byte_resumes_with_the_unbroken_bytes() {
    let (mut rng, log) =
        (fastrand::Rng::with_seed(1), random_log(400, 12, 1).replace(" 17000", " "));
    let log = log.replace("\n-", "\n+").replacen("\n+", "\n-", 60);
    for flags in [
        "",
        "--window 60s --every 25s",
        "--every 7 --emit changes --track n1",
        "--weight-is count --window 90s",
    ] {
        let folder = Folder::new();
        let replay =
            |state: &str| folder.run(&format!("replay u.log -k 3 --group 2 {flags} {state}"));
        folder.write("u.log", &log);
        let (unbroken, mut printed, mut end) = (replay("").stdout, Vec::new(), 0);
        while end < log.len() {
            end = log.len().min(end + rng.usize(1..900));
            fs::write(folder.path("u.log"), &log[..end]).unwrap();
            let run = replay("--state s");
            // Half a line may be a bad one.
            assert!(run.status == Some(0) || end < log.len() && run.status == Some(2), "{run:?}");
            printed.extend(run.stdout.lines().map(str::to_owned));
        }
        // Each run adds its opening and last state, and the report of any half line.
        let mut printed = printed.iter();
        for line in unbroken.lines() {
            assert!(printed.any(|other| other == line), "{flags}: {line} is missing");
        }
        assert_eq!(seq(&folder), 400);
    }
}

#[test]
fn a_stop_between_two_looks_changes_no_later_byte() {
    let (folder, log) = (Folder::new(), random_log(300, 12, 2));
    let flags = "stream -k 3 --window 80s --every 20s";
    let (unbroken, lines) =
        (folder.piped(flags, &log).stdout, log.split_inclusive('\n').collect::<Vec<_>>());
    let mut boundaries = String::new();
    for part in lines.chunks(33) {
        let output = folder.piped(&format!("{flags} --state s"), &part.concat()).stdout;
        boundaries.extend(
            after_opening(&output).split_inclusive('\n').filter(|it| !it.contains("\"update\"")),
        );
    }
    assert!(boundaries.lines().count() > 10 && unbroken.contains(&boundaries), "{boundaries}");
}

#[test]
fn a_log_that_repeats_another_is_applied() {
    let folder = Folder::new();
    folder
        .write("up", "+ a b;")
        .write("down", "- a b;")
        .write("up2", "+ a b;")
        .write("more", "+ b c;");
    let replay = |logs: &str| folder.run(&format!("replay {logs} --state s"));
    assert_eq!(replay("up down up2").stdout, folder.run("replay up down up2").stdout);
    let before = files(&folder.path("s"));
    assert_eq!((replay("up down up2").json().len(), files(&folder.path("s"))), (1, before));
    assert_eq!(replay("up2 more").last()["seq"], 4);
}

#[test]
fn a_known_log_out_of_its_place_is_refused_only_if_that_could_matter() {
    let folder = Folder::new();
    folder.write("up", "+ a b;").write("down", "- a b;").write("other", "+ c d;");
    let replay = |logs: &str| folder.run(&format!("replay {logs} --state s"));
    replay("up").json();
    replay("down up").assert_refused(&["up starts with", "--append"]);
    replay("other").json();
    assert_eq!(replay("up").last()["seq"], 2, "the edge is there either way");
    replay("down").json();
    replay("up").assert_refused(&["--append"]);
    assert_eq!(replay("up --append").last()["edges"], 2);
}

#[test]
fn a_rotated_log_that_repeats_another_is_applied() {
    let folder = Folder::new();
    folder.write("app.log", "+ a b;");
    let live = folder.start("replay app.log --follow --state s --emit all");
    for (seq, line) in [(1, "- a b;"), (2, "+ a b;")] {
        live.report_of(seq);
        fs::rename(folder.path("app.log"), folder.path("old.log")).unwrap();
        folder.write("app.log", line);
    }
    assert_eq!(live.report_of(3)["edges"], 1);
}

#[test]
fn a_log_that_was_edited_or_is_read_otherwise_is_not_applied_twice() {
    let (folder, log) = (Folder::new(), random_log(500, 30, 3));
    folder.write("u.log", &log).run("replay u.log --state s").json();
    for dropped in [0..1, 2..3, 0..100, 250..251, 499..500] {
        let kept = log.split_inclusive('\n').enumerate().filter(|(at, _)| !dropped.contains(at));
        folder.write("u.log", &kept.map(|(_, line)| line).collect::<String>());
        folder.run("replay u.log --state s").assert_refused(&["u.log", "--append"]);
    }
    folder.write("t.csv", "from,to,via; a,b,c; b,c,d;").run("replay t.csv --state s").json();
    folder
        .run("replay t.csv --state s --columns source=from,target=via")
        .assert_refused(&["--columns", "--append"]);
    assert_eq!(seq(&folder), 502);
}

#[test]
fn a_setting_that_a_question_leaves_behind_is_named() {
    let folder = Folder::new();
    folder.piped("stream --state s --directed --direction in", "a b;").json();
    assert!(folder.run("rank s").stderr.contains("--direction in"));
    assert_eq!(folder.run("rank s --direction in").stderr, "");
}
