//! The one progress bar, on stderr, for work that turns out to be long.

use std::io::IsTerminal;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

enum State {
    Disabled,
    Idle,
    WorkingSince(Instant),
    Shown(ProgressBar, Instant),
}

static STATE: Mutex<State> = Mutex::new(State::Disabled);

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Allows the bar if it is `wanted` and stderr is a terminal, and tells whether it did.
pub(super) fn enable(wanted: bool) -> bool {
    let enabled = wanted && std::io::stderr().is_terminal();
    if enabled {
        *state() = State::Idle;
    }
    enabled
}

pub(super) fn disable() {
    clear();
    *state() = State::Disabled;
}

pub(super) fn show(done: u64, total: u64) {
    let mut state = state();
    match &*state {
        // Work often has many short phases, so the time counts on after one has ended.
        State::Shown(bar, began) if done >= total => {
            bar.finish_and_clear();
            *state = State::WorkingSince(*began);
        }
        _ if done >= total => {}
        State::Idle => *state = State::WorkingSince(Instant::now()),
        State::WorkingSince(began) if began.elapsed() >= PATIENCE => {
            let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {eta} left")
                .expect("the template is valid");
            let bar = ProgressBar::new(total).with_style(style).with_position(done);
            bar.reset_eta();
            *state = State::Shown(bar, *began);
        }
        State::Shown(bar, _) => bar.update(|bar| {
            bar.set_len(total);
            bar.set_pos(done);
        }),
        State::Disabled | State::WorkingSince(_) => {}
    }
}

pub(super) fn clear() {
    let mut state = state();
    if let State::Shown(bar, _) = &*state {
        bar.finish_and_clear();
    }
    if !matches!(*state, State::Disabled) {
        *state = State::Idle;
    }
}

/// Runs `print` with the bar out of its way.
pub(super) fn suspended<T>(print: impl FnOnce() -> T) -> T {
    match &*state() {
        State::Shown(bar, _) => bar.suspend(print),
        _ => print(),
    }
}
