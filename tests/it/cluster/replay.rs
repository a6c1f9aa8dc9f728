//! A divided replay prints the bytes of a single one.

use super::{Site, assert_same, random_log, stats};

const FLAGS: &[&str] = &[
    "",
    "-k 1",
    "-k 3 --emit all --output csv",
    "-k 2 --group 3 --output table",
    "-k 0 --group 2 --group-objective closeness",
    "-k 2 --track 3 --track nobody --normalize",
    "-k 2 --directed --direction in --verify",
    "-k 2 --window 30s --group 2 --track 5",
    "-k 2 --every 7",
    "-k 1 --every 7 --emit changes",
    "-k 2 --every 10s --window 25s --origin 3",
    "-k 1 --every 10s --window 25s --emit changes",
    "-k 2 --graph start --window 40s --memory 1K",
    "-k 2 log --allow-late --every 20s",
    "-k 2 --sort",
    "-k 2 --group 2 --weight-is count --window 30s --emit members",
    "-k 2 --measure closeness --cutoff 2 --emit leader --every 3",
];

#[test]
fn reports_are_the_same_wherever_segments_end() {
    for (case, flags) in FLAGS.iter().enumerate() {
        // Segments of 1 put a boundary after every update, and 300 is a multiple of 10.
        for (processes, segment) in [(2, 1), (3, 10), (2, 37)] {
            let site = Site::new(processes);
            site.write("log", &random_log(case as u64 + segment, 14, 300));
            site.write("start", "0 1\n1 2\n2 far\n");
            site.assert_as_alone(&format!("replay log {flags}"), &format!("--segment {segment}"));
        }
    }
}

#[test]
fn every_process_takes_a_part_of_a_long_log() {
    let site = Site::new(3);
    // Ticks take the log past the length of a batch.
    let log = random_log(1, 300, 20_000) + &"@ 1\n".repeat(50_000) + &random_log(2, 300, 5_000);
    site.write("log", &log);
    for run in site.assert_as_alone("replay log -k 3 --stats", "--threads 2") {
        assert_eq!(stats(&run)["updates"], 75_000);
        assert!(stats(&run)["cluster"]["segments"].as_u64().unwrap() > 0, "{}", run.stderr);
    }
}

#[test]
fn a_log_may_be_shorter_than_the_number_of_processes() {
    for processes in [1, 3] {
        for log in ["", "a b\n", "a b\na b\n"] {
            let site = Site::new(processes);
            site.write("log", log);
            site.assert_as_alone("replay log", "");
            site.assert_as_alone("replay log --every 5", "");
        }
    }
}

#[test]
fn a_series_of_snapshots_is_divided_between_files() {
    let site = Site::new(3);
    // An unchanged file repeats a seq, at the start and at the end too.
    let seeds = [0, 1, 2, 2, 3, 4, 5, 5, 5, 6, 7, 7];
    let names: Vec<_> = seeds.iter().map(|seed| format!("graph{seed}")).collect();
    for (&seed, name) in seeds.iter().zip(&names) {
        site.write(name, &random_log(seed, 8, if seed == 0 { 0 } else { 12 }));
    }
    for flags in ["", "-k 1 --emit changes", "--every 4"] {
        for segment in ["--segment 1", "--segment 9", ""] {
            site.assert_as_alone(
                &format!("replay --snapshots {} {flags}", names.join(" ")),
                segment,
            );
        }
    }
}

#[test]
fn a_bad_line_ends_the_run_where_it_ends_a_single_one() {
    let site = Site::new(3);
    for bad in ["+ a b c d e", "+ a b 999999000"] {
        site.write("log", &format!("{}{bad}\n+ y z 1000009000\n", random_log(3, 14, 100)));
        let line = "replay log -k 2 --window 60s";
        let alone = site.alone(line);
        alone.assert_refused(&["log:101"]);
        for segment in [7, 10] {
            let runs = site.together(&format!("{line} --segment {segment}"));
            assert_same(&runs[0].stdout, &alone.stdout, bad);
            runs.iter().for_each(|run| run.assert_refused(&[&alone.stderr]));
        }
        site.assert_as_alone(&format!("{line} --skip-bad-lines"), "--segment 7");
    }
}

#[test]
fn a_state_can_be_the_starting_graph() {
    let site = Site::new(2);
    site.write("log", &random_log(4, 14, 60));
    site.alone("replay log --state state --no-sync").json();
    site.assert_as_alone("replay log --graph state", "--segment 5");
    site.assert_as_alone("scores state", "--segment 2");
}

#[test]
fn process_0_draws_the_page() {
    let site = Site::new(2);
    site.write("log", &random_log(5, 14, 200));
    site.alone("replay log -k 3 --html alone.html").json();
    let processes =
        [0, 1].map(|at| site.start(at, &format!("replay log -k 3 --html {at}.html --segment 9")));
    processes.into_iter().for_each(|process| drop(process.wait().json()));
    assert_same(&site.read("0.html"), &site.read("alone.html"), "the page");
    assert!(!site.directory.path().join("1.html").exists());
}

#[test]
fn after_seq_continues_an_output() {
    let site = Site::new(2);
    site.write("log", &random_log(6, 14, 120));
    for flags in ["-k 2", "-k 2 --every 10s --window 25s", "-k 1 --every 7 --emit changes"] {
        let line = format!("replay log {flags} --output csv");
        let whole = site.alone(&line).stdout;
        for after in [0, 33, 119, 120] {
            let seq = |row: &str| row.split(',').next().unwrap().parse::<u64>().ok();
            let rest: String =
                whole.split_inclusive('\n').filter(|row| seq(row) > Some(after)).collect();
            let runs = site.together(&format!("{line} --after-seq {after} --segment 4"));
            assert_eq!(runs[0].status, Some(0), "{}", runs[0].stderr);
            assert_same(&runs[0].stdout, &rest, &format!("{line}, after {after}"));
        }
    }
    site.together("replay log --after-seq 121")[0].assert_refused(&["past the end", "seq 120"]);
}

#[test]
fn what_cannot_be_divided_is_refused_with_a_reason() {
    let site = Site::new(2);
    site.write("log", "a b\n");
    for (flags, reason) in [
        ("log --follow", "--follow: a live stream"),
        ("log --clock wall", "--clock wall: each process"),
        ("log --state state", "--after-seq restarts"),
        ("log --emit final", "--emit final: that takes one search"),
        ("log --dashboard", "--dashboard: no process"),
        ("log --metrics 0", "--metrics: no process"),
        ("-", "stdin: each process reads"),
        ("log --graph -", "stdin: each process reads"),
        ("/dev/null", "must be files"),
        ("missing", "missing"),
    ] {
        site.start(0, &format!("replay {flags}")).wait().assert_refused(&[reason]);
    }
    assert!(!site.directory.path().join("state").exists());
}
