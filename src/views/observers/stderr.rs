//! Holds back what is written to stderr while the dashboard covers the terminal.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use rustix::stdio::dup2_stderr;

use super::lock;

const MOST_LINES: usize = 1000;

#[derive(Default)]
struct Lines {
    kept: VecDeque<String>,
    dropped: u64,
}

/// Collects the process's stderr, and prints it to the real one when dropped.
pub(super) struct HeldStderr {
    real: OwnedFd,
    lines: Arc<Mutex<Lines>>,
    collector: Option<JoinHandle<()>>,
}

impl HeldStderr {
    pub(super) fn start() -> io::Result<Self> {
        let real = io::stderr().as_fd().try_clone_to_owned()?;
        let (reader, writer) = io::pipe()?;
        let lines = Arc::<Mutex<Lines>>::default();
        let shared = Arc::clone(&lines);
        let collector = thread::Builder::new().name("stderr".into()).spawn(move || {
            for line in BufReader::new(reader).split(b'\n').map_while(Result::ok) {
                let mut lines = lock(&shared);
                if lines.kept.len() == MOST_LINES {
                    lines.kept.pop_front();
                    lines.dropped += 1;
                }
                lines.kept.push_back(String::from_utf8_lossy(&line).into_owned());
            }
        })?;
        dup2_stderr(writer)?;
        Ok(Self { real, lines, collector: Some(collector) })
    }

    pub(super) fn last_lines(&self, count: usize) -> Vec<String> {
        let kept = &lock(&self.lines).kept;
        kept.iter().skip(kept.len().saturating_sub(count)).cloned().collect()
    }
}

impl Drop for HeldStderr {
    fn drop(&mut self) {
        // This closes the pipe's only writing end, which ends the collector.
        if dup2_stderr(&self.real).is_ok() {
            let _ = self.collector.take().map(JoinHandle::join);
        }
        let lines = lock(&self.lines);
        let mut stderr = io::stderr().lock();
        if lines.dropped > 0 {
            let remedy = "redirect stderr to keep them all";
            let _ = writeln!(stderr, "note: {} earlier lines are lost; {remedy}", lines.dropped);
        }
        let _ = lines.kept.iter().try_for_each(|line| writeln!(stderr, "{line}"));
    }
}
