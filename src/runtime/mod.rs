//! The event loop of `stream` and `replay`, and the only long-lived threads.
//!
//! The main thread reads, records, solves and prints, so a live update crosses no thread. Under a
//! backlog a second thread reads ahead through a bounded channel. Signals and timers have threads
//! of their own, which sleep until they borrow the session between two batches.

mod checkpointer;
mod feed;
mod inputs;
mod intake;
mod latency;
pub(crate) mod observers;
mod outlet;
mod recognise;
mod reread;
mod resume;
mod session;
mod setup;
mod share;
mod signals;
mod steps;

#[cfg(test)]
mod tests;

use std::io::ErrorKind;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) use inputs::Input;
pub(crate) use setup::{Setup, StateOptions};
pub(crate) use share::{Share, Stage};
#[cfg(feature = "cluster")]
pub(crate) use signals::spawn;

use self::observers::Observers;
use self::outlet::Outlet;
use self::session::{ReportSink, Session};
use crate::model::error::{Error, Result};
use crate::model::monitor::Monitor;
use crate::model::report::Report;
use crate::model::settings::Emit;
use crate::output::Style;

/// The process that a run lives in.
pub(crate) trait Host: Sync {
    /// Shows progress and totals the searches.
    fn monitor(&self) -> &Monitor;
    /// Sets a field of `--stats`.
    fn stat(&self, name: &str, value: serde_json::Value);
    /// Whether SIGINT and SIGTERM end the process at once.
    fn exit_on_signal(&self, at_once: bool);
    /// Ends the process with a status or an error.
    fn exit(&self, outcome: Result<u8>) -> !;
}

/// One run of `stream` or `replay`.
pub(crate) struct Job {
    pub(crate) input: Input,
    pub(crate) setup: Setup,
    pub(crate) style: Style,
    pub(crate) share: Option<&'static dyn Share>,
}

/// Runs a job and ends the process, freeing nothing. Returns only an error in starting.
pub(crate) fn run(
    job: Job,
    host: &'static dyn Host,
    start_views: impl FnOnce(&Input) -> Result<Observers>,
) -> Result<()> {
    let Job { input, setup, style, share } = job;
    input.check(&setup)?;
    let signals = signals::catch_signals(host)?;
    let observers = start_views(&input)?;
    let run: &'static Run = Box::leak(Box::new(Run {
        host,
        share,
        outlet: Outlet::new(style, share.is_some_and(Share::continues_output), observers),
        session: Mutex::new(None),
        searches: Arc::new(opening_monitor(host)),
        keeps_state: setup.state_options.is_some(),
        stopping: AtomicBool::new(false),
        snapshot_wanted: AtomicBool::new(false),
    }));
    let mut outcome = signals::attend(run, signals)
        .and_then(|()| share.map_or(Ok(()), |share| share.begin(run)))
        .and_then(|()| inputs::consume(run, &input, &setup));
    if let Some(share) = share
        && let Some(session) = run.session().as_mut()
    {
        outcome = share.end(&mut session.engine, outcome);
    }
    let closed = match run.session().as_mut() {
        Some(session) => run.close(session, outcome.is_ok() && share.is_none()),
        None => Ok(()),
    };
    if let (Err(_), Err(error)) = (&outcome, &closed) {
        tracing::error!("{error}");
    }
    let outcome = outcome.and(closed);
    run.exit(outcome.is_ok(), outcome.map(|()| 0))
}

/// Whether the engine's own progress is shown: only its first search is one long piece of work.
static OPENING: AtomicBool = AtomicBool::new(true);

fn opening_monitor(host: &'static dyn Host) -> Monitor {
    Monitor::with_progress(move |done, total| {
        if OPENING.load(SeqCst) {
            host.monitor().progress(done, total);
        }
    })
}

/// What the threads of a run share.
struct Run {
    host: &'static dyn Host,
    share: Option<&'static dyn Share>,
    outlet: Outlet,
    /// `None` until the opening report is out.
    session: Mutex<Option<Session>>,
    /// Counts the engine's searches.
    searches: Arc<Monitor>,
    keeps_state: bool,
    /// A signal is ending the run, and its thread needs the session.
    stopping: AtomicBool,
    snapshot_wanted: AtomicBool,
}

impl Run {
    /// Never returns once a signal is ending the run.
    fn session(&self) -> MutexGuard<'_, Option<Session>> {
        while self.stopping.load(SeqCst) {
            std::thread::park();
        }
        lock(&self.session)
    }

    /// Lends the open session, then publishes its counts and takes any snapshot asked for.
    fn with_session<T>(&self, work: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
        let outcome = {
            let mut session = self.session();
            let session = session.as_mut().expect("the session is open");
            let outcome = work(session);
            self.outlet.publish(session, &self.searches);
            outcome?
        };
        if self.snapshot_wanted.load(SeqCst) {
            self.take_wanted_snapshot(&mut self.session())?;
        }
        Ok(outcome)
    }

    fn take_wanted_snapshot(&self, session: &mut Option<Session>) -> Result<()> {
        match session {
            Some(session) if self.snapshot_wanted.swap(false, SeqCst) => session.snapshot(self),
            _ => Ok(()),
        }
    }

    /// Saves the state. `report_last` first reports the last state, as the end of input does.
    fn close(&self, session: &mut Session, report_last: bool) -> Result<()> {
        self.host.monitor().progress(1, 1);
        let mut reported = Ok(());
        if report_last {
            reported = session.finish(self).and_then(|()| self.outlet.print_withheld(session));
        }
        let saved = session.close(self);
        self.outlet.publish(session, &self.searches);
        saved.and(reported)
    }

    fn exit(&self, completed: bool, outcome: Result<u8>) -> ! {
        let outcome = match self.share {
            Some(share) => share.leave(outcome),
            None => outcome,
        };
        let finished = self.outlet.observers.finish(completed);
        self.host.monitor().count(self.searches.searches(), self.searches.edges_scanned());
        self.outlet.write_stats(self.host);
        self.host.exit(match outcome {
            Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => {
                // Under a state, a supervisor should restart the run for the reports that remain.
                finished.map(|()| u8::from(self.keeps_state))
            }
            outcome => outcome.and_then(|status| finished.map(|()| status)),
        })
    }
}

impl ReportSink for Run {
    fn wishes(&self, emit: Emit) -> Emit {
        self.outlet.emit_for(emit)
    }

    fn share(&self) -> Option<&dyn Share> {
        self.share
    }

    fn report(&self, report: &Report) {
        if let Some(share) = self.share {
            return share.open(report);
        }
        // The solver cannot be called off, and the rest of its batch may take minutes.
        if let Err(error) = self.outlet.report(report, self.host.monitor()) {
            self.exit(false, Err(error));
        }
    }

    fn flush(&self) -> Result<()> {
        self.outlet.flush()
    }

    fn checkpointed(&self) {
        self.outlet.observers.checkpointed();
    }
}

impl Stage for Run {
    fn print(&self, report: &Report) -> Result<()> {
        self.outlet.report(report, self.host.monitor())
    }

    fn flush(&self) -> Result<()> {
        self.outlet.flush()
    }

    fn abort(&self, outcome: Result<u8>) -> ! {
        self.exit(false, outcome)
    }
}

/// A panic elsewhere is no reason to leave the terminal or the page unfinished.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
