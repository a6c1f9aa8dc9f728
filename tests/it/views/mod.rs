//! Output formats, the three views, help and the commands for setting up.
//!
//! The tests that need tmux or Chromium are ignored by default; `.ci/views` runs them.

mod browser;
mod dashboard;
mod metrics;
mod page;
mod printing;
mod server;
mod service;
mod setup;

use std::thread;
use std::time::{Duration, Instant};

/// Looks again and again until `holds` accepts what it sees, and returns that.
#[track_caller]
fn eventually(mut look: impl FnMut() -> String, holds: impl Fn(&str) -> bool) -> String {
    let deadline = Instant::now() + Duration::from_secs(60);
    loop {
        let seen = look();
        if holds(&seen) {
            return seen;
        }
        assert!(Instant::now() < deadline, "gave up waiting, and last saw:\n{seen}");
        thread::sleep(Duration::from_millis(30));
    }
}
