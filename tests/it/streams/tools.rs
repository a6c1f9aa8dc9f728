//! Scratch folders, running processes and short ways to read reports.

use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::rc::Rc;
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Run, nearmost};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// Runs in an empty folder, with `;` for the end of a line.
pub fn piped(args: &str, stdin: &str) -> Run {
    Folder::new().piped(args, stdin)
}

/// A field of each report, as text.
pub fn column(reports: &[Value], field: &str) -> String {
    reports.iter().map(|report| report[field].to_string()).collect::<Vec<_>>().join(" ")
}

/// The ranking as `node:score ...`.
pub fn top(report: &Value) -> String {
    let entry = |entry: &Value| format!("{}:{}", entry["node"].as_str().unwrap(), entry["score"]);
    report["top"].as_array().unwrap().iter().map(entry).collect::<Vec<_>>().join(" ")
}

/// The object that `--stats` printed.
pub fn stats(run: &Run) -> Value {
    serde_json::from_str(run.stderr.lines().last().unwrap()).expect("stats are the last line")
}

/// Timed insertions and deletions among a few nodes.
pub fn random_log(updates: usize, nodes: u32, seed: u64) -> String {
    let (mut rng, mut log) = (fastrand::Rng::with_seed(seed), String::new());
    for time in (1_700_000_000u64..).take(updates) {
        let op = if rng.u8(..10) < 3 { '+' } else { '-' };
        writeln!(log, "{op} n{} n{} {time}", rng.u32(..nodes), rng.u32(..nodes)).unwrap();
    }
    log
}

pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let began = Instant::now();
    while !holds() {
        assert!(began.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn lines(text: &str) -> String {
    if text.contains(';') { text.replace("; ", "\n").replace(';', "\n") } else { text.to_owned() }
}

/// A folder in which the program runs. Arguments are split at spaces.
pub struct Folder(Rc<TempDir>);

impl Folder {
    pub fn new() -> Self {
        Self(Rc::new(tempfile::tempdir().unwrap()))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> &Self {
        std::fs::write(self.path(name), lines(text)).unwrap();
        self
    }

    pub fn append(&self, name: &str, text: &str) {
        let mut file = std::fs::OpenOptions::new().append(true).open(self.path(name)).unwrap();
        file.write_all(lines(text).as_bytes()).unwrap();
    }

    pub fn command(&self, args: &str) -> Command {
        let mut command = nearmost();
        command.args(args.split_whitespace()).current_dir(self.0.path()).env_remove("RUST_LOG");
        command
    }

    pub fn run(&self, args: &str) -> Run {
        self.piped(args, "")
    }

    pub fn piped(&self, args: &str, stdin: &str) -> Run {
        Run::of(self.command(args), lines(stdin))
    }

    pub fn start(&self, args: &str) -> Live {
        let mut command = self.command(args);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let stdout = BufReader::new(child.stdout.take().unwrap());
        let (sender, reports) = sync_channel(0);
        std::thread::spawn(move || {
            stdout.lines().map_while(Result::ok).try_for_each(|l| sender.send(l))
        });
        Live { stdin: child.stdin.take(), child, reports, _folder: Rc::clone(&self.0) }
    }
}

/// A running program, whose output is read only on request.
pub struct Live {
    pub stdin: Option<ChildStdin>,
    child: Child,
    reports: Receiver<String>,
    _folder: Rc<TempDir>,
}

impl Live {
    pub fn send(&mut self, text: &str) {
        self.stdin.as_mut().unwrap().write_all(lines(text).as_bytes()).unwrap();
    }

    #[track_caller]
    pub fn report(&self) -> Value {
        serde_json::from_str(&self.reports.recv_timeout(PATIENCE).expect("a report")).unwrap()
    }

    /// Reads up to the first report of this `seq`.
    #[track_caller]
    pub fn report_of(&self, seq: u64) -> Value {
        loop {
            let report = self.report();
            if report["seq"] == seq {
                return report;
            }
        }
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Waits for the exit without reading any more output.
    pub fn status(&mut self) -> Option<i32> {
        wait_until("the program exits", || self.child.try_wait().unwrap().is_some());
        let status = self.child.wait().unwrap();
        // As a shell shows it.
        status.code().or(status.signal().map(|signal| 128 + signal))
    }

    /// Waits for the end, with stdin as it is. Gives the reports not yet read.
    pub fn wait(mut self) -> Run {
        let rest = std::iter::from_fn(|| self.reports.recv_timeout(PATIENCE).ok());
        let stdout = rest.map(|line| line + "\n").collect();
        let status = self.status();
        Run {
            status,
            stdout,
            stderr: std::io::read_to_string(self.child.stderr.take().unwrap()).unwrap(),
        }
    }

    pub fn end_input(mut self) -> Run {
        self.stdin = None;
        self.wait()
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
