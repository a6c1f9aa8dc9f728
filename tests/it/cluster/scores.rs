//! Divided scores are those of a single process.

use std::fs::File;

use super::{Site, random_log, stats};

#[test]
fn scores_are_the_same_however_the_sources_are_divided() {
    for (processes, segment) in [(2, "--segment 7"), (3, "")] {
        let site = Site::new(processes);
        site.write("log", &random_log(1, 1200, 3000));
        site.write("nodes", "5\n3\n5\n");
        site.write("empty", "");
        site.write("path", "1 3\n3 5\n5 7\n");
        let road = |at: u32| format!("{} {} {}.{}\n", at % 700, at * at % 701, at % 7, at % 9 + 1);
        site.write("roads", &(0..2000).map(road).collect::<String>());
        site.write("homes", "5 10\n3 0.5\n40 7\n");
        for flags in [
            "roads --weighted",
            "roads --weighted --measure eccentricity --largest-component",
            "roads --weighted --measure reach --cutoff 9.5 --targets homes",
            "log --measure closeness --targets homes --candidates nodes",
            "log",
            "log --normalize --cutoff 3 --output csv",
            "log --measure closeness --directed --direction in",
            "log --measure eccentricity --largest-component --output table",
            "log --window 500s --at 2000",
            "path --nodes nodes",
            "empty",
        ] {
            site.assert_as_alone(&format!("scores {flags}"), segment);
        }
    }
}

#[test]
fn each_source_is_searched_once() {
    let site = Site::new(3);
    site.write("log", &random_log(2, 2000, 6000));
    let runs = site.assert_as_alone("scores log --stats", "--segment 64");
    let searches: u64 = runs.iter().map(|run| stats(run)["searches"].as_u64().unwrap()).sum();
    assert_eq!(searches, runs[0].stdout.lines().count() as u64);
}

#[test]
fn the_graph_may_come_from_stdin() {
    let site = Site::new(2);
    site.write("log", &random_log(3, 50, 200));
    let piped = site.start_with(0, "scores -", |command| {
        command.stdin(File::open(site.directory.path().join("log")).unwrap());
    });
    site.start(1, "scores log").wait().json();
    assert_eq!(piped.wait().json(), site.alone("scores log").json());
}

#[test]
fn a_sample_is_not_divided() {
    let site = Site::new(2);
    for flag in ["--samples", "--epsilon"] {
        site.start(0, &format!("scores - {flag} 1")).wait().assert_refused(&[flag, "only exact"]);
    }
}
