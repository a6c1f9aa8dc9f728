//! Runs the dashboard on a thread of its own, and gives the terminal back however the run ends.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Instant;

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
use signal_hook::iterator::Signals;
use signal_hook::low_level::{emulate_default_handler, raise};

use super::terminal::Terminal;
use super::{REFRESH, lock, spawn};
use crate::model::error::{Error, Result};
use crate::model::report::Report;
use crate::views::dashboard::{Dashboard, NOTE_LINES, Reading, Trend};
use crate::views::live::Live;

const PAINTER: &str = "dashboard";

pub(super) struct Screen {
    shared: Arc<Shared>,
    covers_stdout: bool,
}

struct Shared {
    /// `None` once the dashboard is closed.
    terminal: Mutex<Option<Terminal>>,
    closed: Condvar,
    finished: AtomicBool,
    trend: Mutex<Trend>,
    live: Arc<Mutex<Live>>,
}

impl Screen {
    pub(super) fn open(source: &str, live: Arc<Mutex<Live>>) -> Result<Self> {
        let failed = |error| Error::io("cannot start the dashboard", error);
        let signals = Signals::new([SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP]).map_err(failed)?;
        let terminal = Terminal::borrow().map_err(|error| {
            Error::Invalid(format!(
                "--dashboard needs a terminal ({error}); without one, use --metrics or --html"
            ))
        })?;
        let shared = Arc::new(Shared {
            terminal: Mutex::new(Some(terminal)),
            closed: Condvar::new(),
            finished: AtomicBool::new(false),
            trend: Mutex::default(),
            live,
        });
        let screen = Self { shared, covers_stdout: io::stdout().is_terminal() };
        screen.close_on_panic();
        let shared = Arc::clone(&screen.shared);
        spawn("terminal", move || shared.follow(signals))?;
        let painter = Self { shared: Arc::clone(&screen.shared), ..screen };
        let dashboard = Dashboard::new(source);
        spawn(PAINTER, move || painter.paint(dashboard))?;
        Ok(screen)
    }

    pub(super) fn covers_stdout(&self) -> bool {
        self.covers_stdout
    }

    pub(super) fn record(&self, report: &Report) {
        lock(&self.shared.trend).record(report);
    }

    pub(super) fn refresh(&self, latest: &Report) {
        lock(&self.shared.trend).sample(latest);
    }

    /// Shows that the input has ended, until the user quits.
    pub(super) fn wait_for_quit(&self) {
        let shared = &self.shared;
        shared.finished.store(true, Relaxed);
        let closed = shared.closed.wait_while(lock(&shared.terminal), |open| open.is_some());
        drop(closed.unwrap_or_else(PoisonError::into_inner));
    }

    pub(super) fn close(&self) {
        self.shared.close();
    }

    /// A panic's message must land on the usual screen, even if nothing unwinds after it.
    fn close_on_panic(&self) {
        let (shared, report) = (Arc::clone(&self.shared), std::panic::take_hook());
        std::panic::set_hook(Box::new(move |panic| {
            // The painter may hold the lock. It closes the screen as it unwinds.
            if thread::current().name() != Some(PAINTER) {
                shared.close();
            }
            report(panic);
        }));
    }

    fn paint(self, mut dashboard: Dashboard) {
        let (shared, started) = (&self.shared, Instant::now());
        loop {
            let finished = shared.finished.load(Relaxed);
            let live = lock(&shared.live).clone();
            let trend = lock(&shared.trend).clone();
            let mut open = lock(&shared.terminal);
            let Some(terminal) = open.as_mut() else { return };
            let checkpoint_age = live.checkpoint.map(|at| at.elapsed());
            let (elapsed, notes) = (started.elapsed(), terminal.notes(NOTE_LINES));
            dashboard.update(Reading { live, trend, elapsed, checkpoint_age, finished, notes });
            if dashboard.press(&terminal.typed()).is_break() {
                if !finished {
                    let _ = raise(SIGINT);
                }
                return;
            }
            if terminal.draw(|frame| dashboard.draw(frame)).is_err() {
                return;
            }
            drop(open);
            thread::sleep(REFRESH);
        }
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.close();
    }
}

impl Shared {
    fn close(&self) {
        *lock(&self.terminal) = None;
        self.closed.notify_all();
    }

    fn follow(&self, mut signals: Signals) {
        for signal in &mut signals {
            let mut terminal = lock(&self.terminal);
            let was_open = terminal.take().is_some();
            // The run has its own handlers for the signals that ask it to stop.
            if ![SIGINT, SIGTERM, SIGHUP].contains(&signal) {
                let _ = emulate_default_handler(signal);
            }
            if signal == SIGTSTP && was_open {
                *terminal = Terminal::borrow().ok();
            }
            self.closed.notify_all();
        }
    }
}
