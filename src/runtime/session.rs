//! An engine and its store, moved on in the one order that is safe: record, apply, print.

use std::time::{Duration, Instant, SystemTime};

use super::checkpointer::Checkpointer;
use super::feed::Delivery;
use super::intake::{Intake, Marks};
use super::recognise::Place;
use super::share::Share;
use crate::engine::Engine;
use crate::model::error::{Error, Result};
use crate::model::report::Report;
use crate::model::settings::Emit;
use crate::model::time::Time;
use crate::model::update::{Batch, Update};
use crate::store::{Digest, LogMark, Mark, Position, Recorded};

/// The timer wakes at least this often, in case the system's clock is set.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
const SHORTEST_PAUSE: Duration = Duration::from_millis(1);

/// Whoever receives a session's reports.
pub(super) trait ReportSink {
    /// Which reports it needs, given which the settings ask for.
    fn wishes(&self, emit: Emit) -> Emit;
    /// What searches and reports in the engine's place, when processes divide the run.
    fn share(&self) -> Option<&dyn Share> {
        None
    }
    fn report(&self, report: &Report);
    /// Once this succeeds, all reports so far have got out.
    fn flush(&self) -> Result<()>;
    fn checkpointed(&self);
    /// How long a batch may work before its reports so far are flushed and noted as printed.
    fn patience(&self) -> Duration {
        Duration::from_millis(250)
    }
}

/// What one run has done.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub(super) updates: u64,
    pub(super) ignored: u64,
    pub(super) bad_lines: u64,
    pub(super) redelivered: u64,
    pub(super) snapshots: u64,
}

pub(super) struct Session {
    pub(super) engine: Engine,
    pub(super) checkpointer: Option<Checkpointer>,
    /// Bad lines that readers skipped.
    pub(super) unreadable_lines: u64,
    intake: Intake,
    emit: Emit,
    wall_clock: bool,
    /// The engine's `seq` and ignored updates before this run's own input.
    inherited: (u64, u64),
    /// False from recording updates until their reports are out, and for good after a failure.
    /// A snapshot would claim that those reports need no repeating.
    caught_up: bool,
}

impl Session {
    pub(super) fn new(
        engine: Engine,
        checkpointer: Option<Checkpointer>,
        intake: Intake,
        emit: Emit,
        wall_clock: bool,
    ) -> Self {
        let inherited = (engine.seq(), engine.live_graph().ignored);
        let (unreadable_lines, caught_up) = (0, true);
        Self {
            engine,
            checkpointer,
            unreadable_lines,
            intake,
            emit,
            wall_clock,
            inherited,
            caught_up,
        }
    }

    /// Repeats the reports that the last run may not have got out, then saves new settings.
    pub(super) fn catch_up(
        &mut self,
        in_doubt: Option<Recorded>,
        out: &dyn ReportSink,
    ) -> Result<()> {
        if let Some(Recorded { batch, step }) = in_doubt {
            self.apply(&batch, step, out)?;
            self.inherited = (self.engine.seq(), self.engine.live_graph().ignored);
        }
        out.flush()?;
        if let Some(checkpointer) = &mut self.checkpointer {
            checkpointer.store.remember_settings(&self.engine)?;
        }
        self.snapshot_if_due(out)
    }

    /// Which reports the settings ask for.
    pub(super) fn emit(&self) -> Emit {
        self.emit
    }

    pub(super) fn counts(&self) -> Counts {
        Counts {
            updates: self.engine.seq() - self.inherited.0,
            ignored: self.engine.live_graph().ignored - self.inherited.1,
            bad_lines: self.unreadable_lines + self.intake.refused.bad_lines,
            redelivered: self.intake.refused.redelivered,
            snapshots: self.checkpointer.as_ref().map_or(0, |checkpointer| checkpointer.snapshots),
        }
    }

    pub(super) fn known_logs(&self) -> &[LogMark] {
        self.checkpointer.as_ref().map_or(&[], |checkpointer| &checkpointer.store.sources().logs)
    }

    /// Takes a batch from the input called `name`, up to its first bad line.
    pub(super) fn accept(
        &mut self,
        name: &str,
        delivery: &Delivery,
        mut place: Option<&mut Place>,
        out: &dyn ReportSink,
    ) -> Result<()> {
        self.agree_on_direction(name, delivery.directed)?;
        if !self.wall_clock {
            self.engine.learn_unit(delivery.unit);
        }
        let mut stream = self.stream_mark();
        let log = place.as_mut().map(|place| &mut place.mark);
        let marks = self.checkpointer.is_some().then_some(Marks { stream: &mut stream, log });
        let (gate, stamp) = (self.engine.gate(), self.wall_time());
        let (admitted, bad_line) = self.intake.sift(name, &delivery.batch, gate, stamp, marks);
        let batch = admitted.as_ref().unwrap_or(&delivery.batch);
        if !batch.is_empty() {
            self.commit(batch, false, stream, place.as_deref(), out)?;
        }
        bad_line
    }

    /// Takes the updates that lead to the next whole graph, all or none.
    pub(super) fn accept_step(
        &mut self,
        batch: &Batch,
        place: Option<&Place>,
        out: &dyn ReportSink,
    ) -> Result<()> {
        let mut stream = self.stream_mark();
        batch.iter().for_each(|update| stream.pass(Digest::of(&update)));
        self.commit(batch, true, stream, place, out)
    }

    /// Refuses an input that declares another kind of graph than the one in hand.
    pub(super) fn agree_on_direction(&mut self, name: &str, directed: Option<bool>) -> Result<()> {
        let Some(directed) = directed.filter(|&d| !self.engine.learn_directed(d)) else {
            return Ok(());
        };
        let (its, ours) =
            if directed { ("directed", "undirected") } else { ("undirected", "directed") };
        Err(Error::Invalid(format!(
            "{name} says that it is {its}, and the graph so far is {ours}; --{ours} reads it as \
             {ours} too"
        )))
    }

    /// Whether [`on_timer`](Self::on_timer) has anything to do.
    pub(super) fn needs_timer(&self) -> bool {
        self.wall_clock
            || self
                .checkpointer
                .as_ref()
                .is_some_and(|checkpointer| checkpointer.time_left().is_some())
    }

    /// Ticks and takes a snapshot if either is due, and says how long nothing will be.
    pub(super) fn on_timer(&mut self, out: &dyn ReportSink) -> Result<Duration> {
        let mut pause = LONGEST_PAUSE;
        if !self.caught_up {
            return Ok(pause);
        }
        if let Some(now) = self.wall_time().filter(|_| !self.intake.is_repeating()) {
            if self.engine.next_event().is_some_and(|event| event <= now) {
                let tick = Batch::from_iter([Update::tick(now)]);
                self.commit(&tick, false, self.stream_mark(), None, out)?;
            }
            // An update that comes during the pause lives for a window, and meets a boundary.
            let next = self.engine.next_event().map(|event| event.as_nanos() - now.as_nanos());
            let window = self.engine.live_graph().rules().window_nanos();
            for nanos in [next, window, self.engine.reporting().period()].into_iter().flatten() {
                pause = pause.min(Duration::from_nanos(nanos.clamp(0, u64::MAX.into()) as u64));
            }
        }
        self.snapshot_if_due(out)?;
        let until_snapshot = self.checkpointer.as_ref().and_then(Checkpointer::time_left);
        Ok(pause.min(until_snapshot.unwrap_or(pause)).max(SHORTEST_PAUSE))
    }

    pub(super) fn snapshot(&mut self, out: &dyn ReportSink) -> Result<()> {
        if let Some(checkpointer) = self.checkpointer.as_mut().filter(|_| self.caught_up) {
            // If this snapshot is lost, the next must not count on it as its fallback.
            checkpointer.snapshot(&self.engine).inspect_err(|_| self.caught_up = false)?;
            out.checkpointed();
        }
        Ok(())
    }

    #[cfg(test)]
    pub(super) fn wait_for_snapshot(&mut self) -> Result<()> {
        self.checkpointer
            .as_mut()
            .map_or(Ok(()), Checkpointer::wait)
            .inspect_err(|_| self.caught_up = false)
    }

    /// Refuses an input that ended too early, and tells what the input turned out to lack.
    pub(super) fn end_of_input(&self) -> Result<()> {
        let clock = self.engine.live_graph().clock;
        if self.engine.reporting().period().is_some() && clock.now.is_none() && clock.seq > 0 {
            tracing::warn!("no update had a time, so --every reached no boundary");
        }
        self.intake.end()
    }

    /// Reports the last state, unless it was just reported.
    pub(super) fn finish(&mut self, out: &dyn ReportSink) -> Result<()> {
        if self.caught_up {
            self.engine.finish(|report| out.report(report))?;
        }
        out.flush()
    }

    /// Saves what can be saved. The session takes no update after this.
    pub(super) fn close(&mut self, out: &dyn ReportSink) -> Result<()> {
        if std::mem::take(&mut self.caught_up) {
            self.intake.refused.print_notes();
            if let Some(checkpointer) = &mut self.checkpointer {
                checkpointer.close(&self.engine)?;
                out.checkpointed();
            }
        }
        Ok(())
    }

    fn commit(
        &mut self,
        batch: &Batch,
        step: bool,
        stream: Mark,
        place: Option<&Place>,
        out: &dyn ReportSink,
    ) -> Result<()> {
        if !std::mem::take(&mut self.caught_up) {
            return Err(Error::Failed("the run has already failed".into()));
        }
        if let Some(Checkpointer { store, .. }) = &mut self.checkpointer {
            store.remember_settings(&self.engine)?;
            let log = place.map(|place| (place.index, &place.mark));
            store.record(batch, step, Position { stream, log })?;
        }
        self.apply(batch, step, out)?;
        self.caught_up = true;
        self.snapshot_if_due(out)
    }

    fn apply(&mut self, batch: &Batch, step: bool, out: &dyn ReportSink) -> Result<()> {
        if let Some(share) = out.share() {
            return share.advance(&mut self.engine, batch, step);
        }
        let Self { engine, checkpointer, .. } = self;
        let (mut due, mut noted) = (Instant::now() + out.patience(), Ok(()));
        let on_report = &mut |report: &Report| {
            out.report(report);
            // A batch can take minutes, and a run that is stopped again and again must get on.
            if noted.is_ok() && Instant::now() >= due {
                noted = out.flush().and_then(|()| {
                    checkpointer
                        .as_mut()
                        .map_or(Ok(()), |checkpointer| checkpointer.store.note_printed(report.seq))
                });
                due = Instant::now() + out.patience();
            }
        };
        let applied = match step {
            true => engine.advance_step(batch, on_report),
            false => engine.advance(batch, on_report),
        };
        let flushed = out.flush();
        applied.and(noted).and(flushed)
    }

    fn snapshot_if_due(&mut self, out: &dyn ReportSink) -> Result<()> {
        let Some(checkpointer) = &mut self.checkpointer else { return Ok(()) };
        let is_due =
            checkpointer.is_due(self.engine.seq()).inspect_err(|_| self.caught_up = false)?;
        if is_due { self.snapshot(out) } else { Ok(()) }
    }

    fn stream_mark(&self) -> Mark {
        self.checkpointer
            .as_ref()
            .map_or_else(Mark::default, |checkpointer| checkpointer.store.sources().stream)
    }

    /// The system's time to the microsecond, under `--clock wall`. It never goes back.
    fn wall_time(&self) -> Option<Time> {
        let since_epoch = self.wall_clock.then(|| SystemTime::UNIX_EPOCH.elapsed())?;
        let now = Time::from_nanos(since_epoch.unwrap_or_default().as_micros() as i128 * 1000);
        Some(now).max(self.engine.live_graph().clock.now)
    }
}
