//! An engine with its state directory and its input: what `stream` and `replay` run.
//!
//! A session never exits, prints or handles a signal, and its threads end with it.
//!
//! ```
//! use nearmost::session::{Input, Options};
//! use nearmost::{Engine, Report};
//!
//! # let directory = tempfile::tempdir().unwrap();
//! # let state = directory.path();
//! let run = || -> nearmost::Result<Vec<u64>> {
//!     let mut seqs = Vec::new();
//!     let options = Options::new(Engine::builder().top(1)).state(state);
//!     let options = options.input(Input::logs(["fixtures/contacts.log"]));
//!     let session = options.open(|report: &Report| Ok(seqs.push(report.seq())))?;
//!     session.run()?;
//!     session.finish()?;
//!     session.close()?;
//!     drop(session);
//!     Ok(seqs)
//! };
//! assert_eq!(run()?, [0, 1, 2, 5, 6, 7]);
//! // The state knows the log, so a second run only reports where it stands.
//! assert_eq!(run()?, [7]);
//! # Ok::<(), nearmost::Error>(())
//! ```

mod checkpointer;
mod core;
mod feed;
mod inputs;
mod intake;
mod open;
mod options;
mod recognise;
mod reread;
mod resume;
mod steps;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError};
pub(crate) use options::Source;
pub use options::{Input, Options};

use self::core::Core;
pub(crate) use self::core::Counts;
use self::feed::Delivery;
use self::inputs::Inputs;
use crate::engine::Engine;
use crate::formats::ReadOptions;
use crate::model::diagnostic::Scope;
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::monitor::Monitor;
use crate::model::report::Report;
use crate::model::threads::{lock, not_started};
use crate::model::time::{Moment, Time, TimeUnit};
use crate::model::update::Batch;

/// Takes a session's reports, in order. A closure over `&Report` is one.
pub trait ReportSink: Send {
    /// Takes a report.
    ///
    /// # Errors
    /// Any error stops the search and ends the session's call with that error. To stop without a
    /// fault, give [`Error::Cancelled`](crate::Error::Cancelled).
    fn report(&mut self, report: &Report) -> Result<()>;

    /// Once this succeeds, a state never repeats the reports so far. It is called after each batch,
    /// and about four times a second during a slow one.
    ///
    /// # Errors
    /// As for [`report`](Self::report).
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}

impl<F: FnMut(&Report) -> Result<()> + Send> ReportSink for F {
    fn report(&mut self, report: &Report) -> Result<()> {
        self(report)
    }
}

/// The program's further view of a session, for its statistics, live views and cluster.
pub(crate) trait Supervisor: Sync {
    /// Takes the engine that the session starts with, before any report.
    fn opened(&self, _engine: &Engine) {}

    /// Takes updates that a crash can no longer lose, before the engine has them.
    fn recorded(&self, _engine: &Engine, _batch: &Batch) {}

    /// Searches and reports in the engine's place, when processes divide the run.
    fn divide(&self, _engine: &mut Engine, _batch: &Batch, _step: bool) -> Option<Result<()>> {
        None
    }

    /// Takes the totals between two batches.
    fn publish(&self, _engine: &mut Engine, _counts: Counts) {}

    /// Takes the time from reading some updates to flushing their reports, and the batches waiting.
    fn answered(&self, _latency: Duration, _updates: u64, _queued: u64) {}

    fn checkpointed(&self) {}

    /// How long a batch may work before its reports so far are flushed and noted as printed.
    fn flush_interval(&self) -> Duration {
        Duration::from_millis(250)
    }
}

impl Supervisor for () {}

/// An open session. Any thread may call it, and each call waits for the batch in hand.
///
/// A sink must not call the session that it serves. If the sink or the engine's monitor stops a
/// batch, all its updates have still been applied. Without a state, the session then goes on and
/// drops the batch's other reports. With one, it refuses more updates, and the next session on that
/// state gives those reports.
pub struct Session<'a> {
    core: Mutex<Core<'a>>,
    /// Until [`run`](Self::run) takes them.
    inputs: Mutex<Option<Inputs>>,
    /// What any later input is read under.
    options: Options,
    /// Cancels the reading of inputs alone.
    reading: Arc<Monitor>,
    checkpoint_wanted: AtomicBool,
}

impl Session<'_> {
    /// Records and applies updates, and passes their reports to the sink.
    ///
    /// # Errors
    /// An update is refused, after those before it. Or the disk or the sink fails, or the work is
    /// cancelled.
    pub fn apply(&self, updates: &Batch) -> Result<()> {
        self.with_core(|core| core.accept("updates", updates, &Delivery::default(), None))
    }

    /// Applies another input to its end, as new even if the state knows it.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn apply_input(&self, input: Input, mut read: ReadOptions) -> Result<()> {
        read.timezone = read.timezone.or(self.options.read.timezone);
        read.weight = read.weight.or_else(|| self.options.read.weight.clone());
        let options = self.options.clone().input(input).read(read).append(true);
        options.check()?;
        let applied = Inputs::new(&options, Arc::clone(&self.reading)).consume(self);
        lock(&self.core).engine.progress = None;
        applied
    }

    /// The time that a moment stands for in the session's zone and unit. Unless the unit is
    /// settled, the size of a number settles it, as in a log.
    pub fn time_of(&self, moment: Moment) -> Time {
        let engine = &mut lock(&self.core).engine;
        if let Moment::Number(number) = moment {
            engine.learn_unit(Some(TimeUnit::of_size(number.size())));
        }
        engine.live_graph().rules().time(moment)
    }

    /// Applies the [input](Options::input) to its end. Meanwhile a wall clock ticks, and snapshots
    /// are taken by time.
    ///
    /// # Errors
    /// As for [`apply`](Self::apply), or the input cannot be read. After [`stop`](Self::stop) it is
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn run(&self) -> Result<()> {
        let Some(inputs) = lock(&self.inputs).take() else { return Ok(()) };
        if !lock(&self.core).needs_timer() {
            return inputs.consume(self);
        }
        let (running, ended) = crossbeam_channel::bounded::<()>(0);
        let (scope, timer) = (Scope::current(), std::thread::Builder::new().name("timer".into()));
        std::thread::scope(|threads| {
            let keep_time = || scope.run(|| self.keep_time(&ended).inspect_err(|_| self.stop()));
            let timer = timer.spawn_scoped(threads, keep_time).map_err(not_started)?;
            let outcome = inputs.consume(self);
            drop(running);
            timer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(outcome)
        })
    }

    /// Ends [`run`](Self::run) after the batch in hand, without waiting for that.
    pub fn stop(&self) {
        self.reading.cancel();
    }

    /// The ranking, group and tracked scores of the present graph. The sink does not get them.
    ///
    /// # Errors
    /// As for [`Engine::report`].
    pub fn report(&self) -> Result<Report> {
        lock(&self.core).engine.report()
    }

    /// The score of any node in the present graph. `None` if it is absent.
    ///
    /// # Errors
    /// As for [`Engine::score`].
    pub fn score(&self, node: &str) -> Result<Option<f64>> {
        lock(&self.core).engine.score(node)
    }

    /// A copy of the present graph.
    pub fn graph(&self) -> Graph {
        lock(&self.core).engine.graph()
    }

    /// How many updates have been applied, in earlier sessions too.
    pub fn seq(&self) -> u64 {
        lock(&self.core).engine.seq()
    }

    /// Begins a snapshot of the state, now or after the batch in hand.
    ///
    /// # Errors
    /// The disk fails.
    pub fn checkpoint(&self) -> Result<()> {
        self.checkpoint_wanted.store(true, SeqCst);
        // If the session is busy, whoever has it takes the snapshot on letting go.
        self.core.try_lock().map_or(Ok(()), |mut core| self.take_wanted_snapshot(&mut core))
    }

    /// Reports the last state, unless it has just been reported.
    ///
    /// # Errors
    /// The sink fails, or the work is cancelled.
    pub fn finish(&self) -> Result<()> {
        self.with_core(Core::finish)
    }

    /// Leaves the state quick to open, and unlocks it. The session takes no update after this.
    ///
    /// Dropping a session without this loses nothing, but its last reports may come again.
    ///
    /// # Errors
    /// The disk fails.
    pub fn close(&self) -> Result<()> {
        self.with_core(Core::close)
    }

    /// Lends the engine between two batches.
    pub(crate) fn with_engine<T>(&self, work: impl FnOnce(&mut Engine) -> T) -> T {
        work(&mut lock(&self.core).engine)
    }

    /// Ticks the wall clock and takes timed snapshots, until `ended` has no sender.
    fn keep_time(&self, ended: &Receiver<()>) -> Result<()> {
        while ended.recv_timeout(self.with_core(Core::on_timer)?) == Err(RecvTimeoutError::Timeout)
        {
        }
        Ok(())
    }

    fn take_wanted_snapshot(&self, core: &mut Core<'_>) -> Result<()> {
        if self.checkpoint_wanted.swap(false, SeqCst) { core.snapshot() } else { Ok(()) }
    }
}

impl<'a> Session<'a> {
    /// Lends the core, then publishes its counts and takes any snapshot asked for.
    fn with_core<T>(&self, work: impl FnOnce(&mut Core<'a>) -> Result<T>) -> Result<T> {
        let outcome = {
            let mut core = lock(&self.core);
            let outcome = work(&mut core);
            core.publish();
            outcome?
        };
        if self.checkpoint_wanted.load(SeqCst) {
            self.take_wanted_snapshot(&mut lock(&self.core))?;
        }
        Ok(outcome)
    }
}

impl std::fmt::Debug for Session<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Session").finish_non_exhaustive()
    }
}
