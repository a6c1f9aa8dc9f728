//! A process that dies, stalls or stops reading.

use std::io::Read;
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};

use super::{Process, Site, assert_failed, assert_same, eventually, random_log};
use crate::support::Run;

const REPLAY: &str = "replay log -k 3 --emit all";

/// Three processes that have printed something and, under `--verify`, are far from done.
fn slow_replay<'a>(site: &'a Site, flags: &str) -> [Process<'a>; 3] {
    site.write("log", &random_log(1, 400, 12_000));
    let line = format!("{REPLAY} --verify --threads 1 --segment 20 {flags}");
    let processes = [0, 1, 2].map(|process| site.start(process, &line));
    eventually(|| (processes[0].stdout().lines().count() > 100).then_some(()));
    processes
}

fn signal(process: &Process<'_>, signal: Signal) {
    kill_process(Pid::from_child(&process.child), signal).unwrap();
}

/// The seq that a failed process 0 says to restart after.
fn restart_seq(run: &Run) -> usize {
    let (_, rest) = run.stderr.split_once("--after-seq ").expect(&run.stderr);
    rest.split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn a_run_that_lost_a_peer_restarts_where_it_stopped() {
    let site = Site::new(3);
    let [first, second, third] = slow_replay(&site, "--output table");
    signal(&third, Signal::KILL);
    let (first, lost) = (first.wait(), format!("error: lost {}", site.name(2)));
    assert_failed(&first, &[&lost]);
    assert_failed(&second.wait(), &[&lost]);

    // A process that was held up may have had to leave a piece half printed, and then says so.
    let (seq, line) = (restart_seq(&first), format!("{REPLAY} --output table"));
    let kept = match first.stderr.contains("drop any lines") {
        true => first.stdout.split(&format!("\nseq {} ", seq + 1)).next().unwrap(),
        false => &first.stdout,
    };
    let rest = site.together(&format!("{line} --after-seq {seq}")).remove(0);
    assert_eq!(rest.status, Some(0), "{}", rest.stderr);
    assert_same(&format!("{kept}{}", rest.stdout), &site.alone(&line).stdout, "the two outputs");
}

#[test]
fn the_others_end_when_process_0_dies() {
    let site = Site::new(3);
    let [first, others @ ..] = slow_replay(&site, "");
    signal(&first, Signal::KILL);
    for other in others {
        assert_failed(&other.wait(), &[&format!("error: lost {}", site.name(0))]);
    }
    assert!(site.alone(REPLAY).stdout.starts_with(&first.stdout()));
}

#[test]
fn a_silent_peer_is_given_up() {
    let site = Site::new(3);
    let [first, second, third] = slow_replay(&site, "--peer-timeout 4s");
    signal(&second, Signal::STOP);
    let first = first.wait();
    for run in [&first, &third.wait()] {
        assert_failed(run, &[&format!("lost {}: it has been silent for 4s", site.name(1))]);
    }
    assert!(site.alone(REPLAY).stdout.starts_with(&first.stdout));
    assert!(first.stdout.lines().count() > restart_seq(&first));
}

#[test]
fn an_interrupt_ends_every_process_and_says_where_to_restart() {
    let site = Site::new(3);
    let [first, others @ ..] = slow_replay(&site, "");
    signal(&first, Signal::TERM);
    let first = first.wait();
    assert_eq!(first.status, Some(143));
    assert!(first.stdout.lines().count() > restart_seq(&first));
    for other in others {
        assert_failed(&other.wait(), &[&format!("{} was interrupted", site.name(0))]);
    }
}

#[test]
fn scores_print_nothing_once_a_peer_is_lost() {
    let site = Site::new(2);
    site.write("path", &(0..50_000).map(|v| format!("{v} {}\n", v + 1)).collect::<String>());
    let [first, second] = [0, 1].map(|at| site.start(at, "scores path --threads 1 --segment 1 -v"));
    eventually(|| first.stderr().contains("connected to").then_some(()));
    signal(&second, Signal::KILL);
    let first = first.wait();
    assert_failed(&first, &[&format!("error: lost {}", site.name(1))]);
    assert_eq!(first.stdout, "");
}

#[test]
#[cfg(target_os = "linux")]
fn an_idle_reader_holds_up_all_processes_in_bounded_memory() {
    let site = Site::new(2);
    // Each update passes a million boundaries, with a long report for each.
    let label = "x".repeat(2000);
    let update = |step| format!("+ {label} {step} {step}000000\n");
    site.write("log", &(1..5).map(update).collect::<String>());
    let line = "replay log --every 1s --window 100d --segment 1 --threads 1 --peer-timeout 4s";
    let mut first = site.start_with(0, line, |command| {
        command.stdout(Stdio::piped());
    });
    let mut second = site.start(1, line);
    let mut pipe = first.child.stdout.take().unwrap();
    pipe.read_exact(&mut [0; 10_000]).unwrap();

    // Waiting is not silence.
    let status = format!("/proc/{}/status", first.child.id());
    for _ in 0..100 {
        std::thread::sleep(std::time::Duration::from_millis(50));
        let status = std::fs::read_to_string(&status).unwrap();
        let peak =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")).expect("it is alive");
        let kilobytes: u64 = peak.trim().trim_end_matches(" kB").parse().unwrap();
        assert!(kilobytes < 200_000, "{peak}");
    }
    assert_eq!(second.child.try_wait().unwrap(), None);

    drop(pipe);
    for run in [first.wait(), second.wait()] {
        assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""));
    }
}
