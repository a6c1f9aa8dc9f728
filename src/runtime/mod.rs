//! A session as a process: stdout, the views, signals and the exit status.
//!
//! The main thread reads, records, solves and prints, so a live update crosses no thread.

mod latency;
mod printer;
mod share;
mod signals;

use std::io::ErrorKind;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

pub(crate) use share::{Share, Stage};

use self::printer::Printer;
use crate::engine::Engine;
use crate::model::error::{Error, Result};
use crate::model::monitor::Monitor;
use crate::model::report::Report;
use crate::model::settings::Emit;
#[cfg(feature = "cluster")]
pub(crate) use crate::model::threads::spawn;
use crate::model::update::Batch;
use crate::output::Style;
use crate::session::{self, Counts, Input, ReportSink, Session, Supervisor};
use crate::views::observers::Observers;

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
    pub(crate) options: session::Options,
    pub(crate) style: Style,
    pub(crate) share: Option<&'static dyn Share>,
}

/// Runs a job and ends the process, freeing nothing. Returns only an error in starting.
pub(crate) fn run(
    job: Job,
    host: &'static dyn Host,
    start_views: impl FnOnce(&Input) -> Result<Observers>,
) -> Result<()> {
    let Job { mut options, style, share } = job;
    options.check()?;
    let signals = signals::catch(host)?;
    let observers = start_views(&options.input)?;
    let shows_progress = Arc::new(AtomicBool::new(true));
    let is_shown = Arc::clone(&shows_progress);
    options.engine.running.monitor = Arc::new(Monitor::with_progress(move |done, total| {
        if is_shown.load(SeqCst) {
            host.monitor().progress(done, total);
        }
    }));
    let keeps_state = options.disk.is_some();
    let run: &'static Run = Box::leak(Box::new(Run {
        host,
        share,
        printer: Printer::new(
            style,
            share.is_some_and(Share::continues_output),
            keeps_state,
            observers,
        ),
        session: OnceLock::new(),
        monitor: Arc::clone(&options.engine.running.monitor),
        shows_progress,
        keeps_state,
        interrupted: AtomicU8::new(0),
        is_closing: AtomicBool::new(false),
    }));
    let outcome = signals::listen(run, signals)
        .and_then(|()| share.map_or(Ok(()), |share| share.begin(run)))
        .and_then(|()| run.complete(options));
    run.exit(matches!(outcome, Ok(0)), outcome)
}

/// What the threads of a run share.
struct Run {
    host: &'static dyn Host,
    share: Option<&'static dyn Share>,
    printer: Printer,
    session: OnceLock<Session<'static>>,
    /// Counts and cancels the engine's searches.
    monitor: Arc<Monitor>,
    shows_progress: Arc<AtomicBool>,
    keeps_state: bool,
    /// The status that a signal has asked for, or 0.
    interrupted: AtomicU8,
    /// Whether only the last report and the last snapshot are left, which are worth waiting for.
    is_closing: AtomicBool,
}

impl Run {
    /// Opens, runs and closes the session. Gives the exit status.
    fn complete(&'static self, options: session::Options) -> Result<u8> {
        let prepared = options.prepare()?;
        let emit = prepared.emit();
        let needs_changes = self.printer.begin(emit);
        let opened = prepared.open(Box::new(self), self, needs_changes);
        let session = match opened {
            Ok(session) => self.session.get_or_init(|| session),
            Err(error) => return self.status(Err(error)),
        };
        self.shows_progress.store(self.printer.leaves_room_for_progress(emit), SeqCst);
        let mut outcome = session.run();
        if let Some(share) = self.share {
            outcome = session.with_engine(|engine| share.end(engine, outcome));
        }
        let outcome = self.status(outcome);
        self.is_closing.store(true, SeqCst);
        self.monitor.resume();
        self.host.monitor().progress(1, 1);

        // An interrupted run under `--emit final` would otherwise have nothing to show.
        let mut reported = Ok(());
        if self.share.is_none() && outcome.as_ref().is_ok_and(|&it| it == 0 || emit == Emit::Final)
        {
            reported = session
                .finish()
                .and_then(|()| session.with_engine(|it| self.printer.print_withheld(it)));
        }
        let closed = session.close().and(reported);
        if let (Err(_), Err(error)) = (&outcome, &closed) {
            tracing::error!("{error}");
        }
        outcome.and_then(|status| closed.map(|()| status))
    }

    /// Work that a signal has cancelled has not failed.
    fn status(&self, outcome: Result<()>) -> Result<u8> {
        match outcome {
            Ok(()) | Err(Error::Cancelled) => Ok(self.interrupted.load(SeqCst)),
            Err(error) => Err(error),
        }
    }

    fn exit(&self, completed: bool, outcome: Result<u8>) -> ! {
        let outcome = match self.share {
            Some(share) => share.leave(outcome),
            None => outcome,
        };
        let finished = self.printer.observers.finish(completed);
        self.host.monitor().count(self.monitor.searches(), self.monitor.edges_scanned());
        self.printer.write_stats(self.host);
        self.host.exit(match outcome {
            Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => {
                // Under a state, a supervisor should restart the run for the reports that remain.
                finished.map(|()| u8::from(self.keeps_state))
            }
            outcome => outcome.and_then(|status| finished.map(|()| status)),
        })
    }
}

impl ReportSink for &Run {
    fn report(&mut self, report: &Report) -> Result<()> {
        let Some(share) = self.share else { return self.printer.report(report) };
        share.open(report);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.printer.flush()
    }
}

impl Supervisor for Run {
    fn opened(&self, engine: &Engine) {
        self.printer.opened(engine);
    }

    fn recorded(&self, engine: &Engine, batch: &Batch) {
        self.printer.observers.recorded(engine, batch);
    }

    fn divide(&self, engine: &mut Engine, batch: &Batch, step: bool) -> Option<Result<()>> {
        self.share.map(|share| share.advance(engine, batch, step))
    }

    fn publish(&self, engine: &mut Engine, counts: Counts) {
        self.printer.publish(engine, counts, &self.monitor);
    }

    fn answered(&self, latency: Duration, updates: u64, queued: u64) {
        self.printer.answered(latency, updates, queued);
    }

    fn checkpointed(&self) {
        self.printer.observers.checkpointed();
    }
}

impl Stage for Run {
    fn print(&self, report: &Report) -> Result<()> {
        self.printer.report(report)
    }

    fn flush(&self) -> Result<()> {
        self.printer.flush()
    }

    fn abort(&self, outcome: Result<u8>) -> ! {
        self.exit(false, outcome)
    }
}
