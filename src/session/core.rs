//! An engine and its store, moved on in the one order that is safe: record, apply, print.

use std::time::{Duration, Instant, SystemTime};

use super::checkpointer::Checkpointer;
use super::feed::Delivery;
use super::intake::{Intake, Marks};
use super::recognise::Position;
use super::{Options, ReportSink, Supervisor};
use crate::engine::Engine;
use crate::model::diagnostic::{Kind, Place, message, note, setting};
use crate::model::error::{Error, Result};
use crate::model::report::Report;
use crate::model::time::Time;
use crate::model::update::{Batch, Update};
use crate::store::{self, Digest, LogMark, Mark, Recorded};

/// The timer wakes at least this often, in case the system's clock is set.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
const SHORTEST_PAUSE: Duration = Duration::from_millis(1);

/// What one session has done.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub(crate) updates: u64,
    pub(crate) ignored: u64,
    pub(crate) bad_lines: u64,
    pub(crate) redelivered: u64,
    pub(crate) snapshots: u64,
}

pub(super) struct Core<'a> {
    pub(super) engine: Engine,
    pub(super) checkpointer: Option<Checkpointer>,
    pub(super) supervisor: &'a dyn Supervisor,
    /// Bad lines that readers skipped.
    pub(super) unreadable_lines: u64,
    sink: Box<dyn ReportSink + 'a>,
    intake: Intake,
    wall_clock: bool,
    strict: bool,
    snapshots: u64,
    /// The engine's `seq` and ignored updates before this session's own input.
    inherited: (u64, u64),
    /// False from recording updates until their reports are out, and for good after a failure.
    /// A snapshot would claim that those reports need no repeating.
    caught_up: bool,
}

impl<'a> Core<'a> {
    pub(super) fn new(
        engine: Engine,
        checkpointer: Option<Checkpointer>,
        intake: Intake,
        sink: Box<dyn ReportSink + 'a>,
        supervisor: &'a dyn Supervisor,
        options: &Options,
    ) -> Self {
        Self {
            inherited: (engine.seq(), engine.live_graph().ignored),
            engine,
            checkpointer,
            supervisor,
            unreadable_lines: 0,
            sink,
            intake,
            wall_clock: options.wall_clock,
            strict: options.read.strict,
            snapshots: 0,
            caught_up: true,
        }
    }

    /// Repeats the reports that the last session may not have got out, then saves new settings.
    pub(super) fn catch_up(&mut self, in_doubt: Option<Recorded>) -> Result<()> {
        if let Some(Recorded { batch, step }) = in_doubt {
            self.apply(&batch, step)?;
            self.engine.forget_findings();
            self.inherited = (self.engine.seq(), self.engine.live_graph().ignored);
        }
        self.sink.flush()?;
        self.engine.tell_findings(self.strict, |seq| message!("update {seq}"))?;
        if let Some(checkpointer) = &mut self.checkpointer {
            checkpointer.store.remember_settings(&self.engine)?;
        }
        self.snapshot_if_due()
    }

    pub(super) fn publish(&mut self) {
        self.snapshots = self.checkpointer.as_ref().map_or(self.snapshots, |it| it.snapshots);
        let counts = Counts {
            updates: self.engine.seq() - self.inherited.0,
            ignored: self.engine.live_graph().ignored - self.inherited.1,
            bad_lines: self.unreadable_lines + self.intake.refused.bad_lines,
            redelivered: self.intake.refused.redelivered,
            snapshots: self.snapshots,
        };
        self.supervisor.publish(&mut self.engine, counts);
    }

    pub(super) fn known_logs(&self) -> &[LogMark] {
        self.checkpointer.as_ref().map_or(&[], |checkpointer| &checkpointer.store.sources().logs)
    }

    /// Takes a batch from the input called `name`, up to its first bad line.
    pub(super) fn accept(
        &mut self,
        name: &str,
        batch: &Batch,
        delivery: &Delivery,
        mut position: Option<&mut Position>,
    ) -> Result<()> {
        self.agree_on_direction(name, delivery.directed)?;
        self.engine.learn_unit(delivery.unit.filter(|_| !self.wall_clock));
        let mut admission = self.engine.admission();
        if self.wall_clock {
            // The system's time cannot be refused, however long the run was down.
            (admission.stamp, admission.reported_period) = (self.wall_time(), None);
        }
        let (mut stream, first) = (self.stream_mark(), self.engine.seq() + 1);
        let log = position.as_mut().map(|position| &mut position.mark);
        let marks = self.checkpointer.is_some().then_some(Marks { stream: &mut stream, log });
        let (admitted, bad_line) = self.intake.admit(name, batch, admission, marks);
        if !admitted.is_empty() {
            self.commit(&admitted, false, stream, position.as_deref())?;
        }
        let line = |seq: u64| seq.checked_sub(first).map(|index| admitted.line(index as usize));
        let place =
            |seq| line(seq).map_or(Place::of_input(name), |it| Place::of_line(name, it)).into();
        self.engine.tell_findings(self.strict, place).and(bad_line)
    }

    /// [`accept`](Self::accept) for a log that the state keeps a position in.
    ///
    /// A last line without an end may be half of one that is still being written. Its update gets a
    /// frame of its own after the last snapshot, so that the next session can take it back.
    pub(super) fn accept_from_file(
        &mut self,
        name: &str,
        batch: &Batch,
        delivery: &Delivery,
        position: &mut Position,
    ) -> Result<()> {
        if !delivery.ends_in_mid_line {
            position.mark.file.iter_mut().for_each(|file| file.is_unfinished = false);
            return self.accept(name, batch, delivery, Some(position));
        }
        let (last, before) = (batch.len() - 1, self.engine.seq());
        self.accept(name, &batch.part(0..last), delivery, Some(position))?;
        if self.engine.seq() > before {
            self.with_checkpointer(|checkpointer, engine| checkpointer.close(engine))?;
        }
        position.mark.file.iter_mut().for_each(|file| file.is_unfinished = true);
        self.accept(name, &batch.part(last..last + 1), delivery, Some(position))?;
        self.with_checkpointer(|checkpointer, engine| checkpointer.store.note_printed(engine.seq()))
    }

    /// Takes the updates that lead to the next whole graph, all or none.
    pub(super) fn accept_step(&mut self, batch: &Batch, position: Option<&Position>) -> Result<()> {
        let mut stream = self.stream_mark();
        batch.iter().for_each(|update| stream.pass(Digest::of(&update)));
        self.commit(batch, true, stream, position)?;
        // The differences are no lines of the user's.
        self.engine.forget_findings();
        self.engine.tell_findings(self.strict, |seq| message!("update {seq}"))
    }

    /// Refuses an input that declares another kind of graph than the one in hand.
    pub(super) fn agree_on_direction(&mut self, name: &str, directed: Option<bool>) -> Result<()> {
        let Some(directed) = directed.filter(|&d| !self.engine.learn_directed(d)) else {
            return Ok(());
        };
        let (its, ours) =
            if directed { ("directed", "undirected") } else { ("undirected", "directed") };
        Err(Kind::BadInput.error(message!(
            Place::of_input(name),
            " says that it is {its}, and the graph so far is {ours}; ",
            setting(ours),
            " reads it as {ours} too"
        )))
    }

    /// Whether [`on_timer`](Self::on_timer) has anything to do.
    pub(super) fn needs_timer(&self) -> bool {
        self.wall_clock || self.checkpointer.as_ref().is_some_and(|it| it.time_left().is_some())
    }

    /// Ticks and takes a snapshot if either is due, and says how long nothing will be.
    pub(super) fn on_timer(&mut self) -> Result<Duration> {
        let mut pause = LONGEST_PAUSE;
        if !self.caught_up {
            return Ok(pause);
        }
        if let Some(now) = self.wall_time().filter(|_| !self.intake.is_repeating()) {
            if self.engine.next_event().is_some_and(|event| event <= now) {
                self.commit(
                    &Batch::from_iter([Update::tick(now)]),
                    false,
                    self.stream_mark(),
                    None,
                )?;
            }
            // An update that comes during the pause lives for a window, and meets a boundary.
            let next = self.engine.next_event().map(|event| event.as_nanos() - now.as_nanos());
            let window = self.engine.live_graph().rules().window_nanos();
            for nanos in
                [next, window, self.engine.reporting().period_nanos()].into_iter().flatten()
            {
                pause = pause.min(Duration::from_nanos(nanos.clamp(0, u64::MAX.into()) as u64));
            }
        }
        self.snapshot_if_due()?;
        let until_snapshot = self.checkpointer.as_ref().and_then(Checkpointer::time_left);
        Ok(pause.min(until_snapshot.unwrap_or(pause)).max(SHORTEST_PAUSE))
    }

    pub(super) fn snapshot(&mut self) -> Result<()> {
        if self.caught_up && self.checkpointer.is_some() {
            self.with_checkpointer(Checkpointer::snapshot)?;
            self.supervisor.checkpointed();
        }
        Ok(())
    }

    /// After a failure nothing more is written: the next snapshot could not count on its fallback.
    pub(super) fn with_checkpointer(
        &mut self,
        work: impl FnOnce(&mut Checkpointer, &Engine) -> Result<()>,
    ) -> Result<()> {
        let outcome = self.checkpointer.as_mut().map_or(Ok(()), |it| work(it, &self.engine));
        outcome.inspect_err(|_| self.caught_up = false)
    }

    /// Refuses an input that ended too early, and tells what the input turned out to lack.
    pub(super) fn end_of_input(&self) -> Result<()> {
        self.intake.end()?;
        let (live, reporting) = (self.engine.live_graph(), self.engine.reporting());
        if reporting.period_nanos().is_some() && live.clock.now.is_none() && live.clock.seq > 0 {
            note!(
                Kind::Ignored,
                "no update had a time, so ",
                setting("every"),
                " reached no boundary"
            );
        }
        // Under a window, a node may have come and gone in an earlier session.
        let saw_all = self.inherited.0 == 0 || live.rules().window.is_none();
        reporting.warn_of_absent(
            |label| !saw_all || live.has_had(label),
            || live.nodes(),
            self.strict,
        )
    }

    /// Reports the last state, unless it was just reported.
    pub(super) fn finish(&mut self) -> Result<()> {
        let mut taken = Ok(());
        if self.caught_up {
            self.engine.progress = None;
            self.engine.finish(|report| {
                if taken.is_ok() {
                    taken = self.sink.report(report);
                }
            })?;
        }
        taken.and_then(|()| self.sink.flush())
    }

    /// Saves what can be saved, and lets go of the state.
    pub(super) fn close(&mut self) -> Result<()> {
        let mut saved = Ok(());
        if std::mem::take(&mut self.caught_up) {
            self.intake.refused.print_notes();
            saved = self.with_checkpointer(Checkpointer::close);
            self.publish();
        }
        if self.checkpointer.take().is_some() && saved.is_ok() {
            self.supervisor.checkpointed();
        }
        saved
    }

    fn commit(
        &mut self,
        batch: &Batch,
        step: bool,
        stream: Mark,
        position: Option<&Position>,
    ) -> Result<()> {
        if !std::mem::take(&mut self.caught_up) {
            return Err(
                Kind::Failed.error("the session has been closed or cut short; open it again")
            );
        }
        if let Some(Checkpointer { store, .. }) = &mut self.checkpointer {
            store.remember_settings(&self.engine)?;
            let log = position.map(|position| (position.index, &position.mark));
            store.record(batch, step, store::Position { stream, log })?;
        }
        let applied = self.apply(batch, step);
        self.caught_up = applied.is_ok() || self.checkpointer.is_none();
        applied.and_then(|()| self.snapshot_if_due())
    }

    fn apply(&mut self, batch: &Batch, step: bool) -> Result<()> {
        let Self { engine, checkpointer, supervisor, sink, .. } = self;
        supervisor.recorded(engine, batch);
        if let Some(outcome) = supervisor.divide(engine, batch, step) {
            return outcome;
        }
        let mut note_printed =
            |seq| checkpointer.as_mut().map_or(Ok(()), |it| it.store.note_printed(seq));
        let (mut due, mut taken) = (Instant::now() + supervisor.flush_interval(), None);
        let on_report = &mut |report: &Report| {
            sink.report(report)?;
            taken = Some(report.seq);
            // A batch can take minutes, and a run that is stopped again and again must get on.
            if Instant::now() >= due {
                sink.flush().and_then(|()| note_printed(report.seq))?;
                due = Instant::now() + supervisor.flush_interval();
            }
            Ok(())
        };
        let applied = match step {
            true => engine.advance_step(batch, on_report),
            false => engine.advance(batch, on_report),
        };
        let flushed = sink.flush();
        if let (Err(Error::Cancelled), Ok(()), Some(seq)) = (&applied, &flushed, taken) {
            note_printed(seq)?;
        }
        applied.and(flushed)
    }

    fn snapshot_if_due(&mut self) -> Result<()> {
        let Some(checkpointer) = &mut self.checkpointer else { return Ok(()) };
        let is_due =
            checkpointer.is_due(self.engine.seq()).inspect_err(|_| self.caught_up = false)?;
        if is_due { self.snapshot() } else { Ok(()) }
    }

    fn stream_mark(&self) -> Mark {
        self.checkpointer.as_ref().map_or_else(Mark::default, |it| it.store.sources().stream)
    }

    /// The system's time to the microsecond, under a wall clock. It never goes back.
    fn wall_time(&self) -> Option<Time> {
        let since_epoch = self.wall_clock.then(|| SystemTime::UNIX_EPOCH.elapsed())?;
        let now = Time::from_nanos(since_epoch.unwrap_or_default().as_micros() as i128 * 1000);
        Some(now).max(self.engine.live_graph().clock.now)
    }
}
