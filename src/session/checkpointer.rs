//! Decides when a store takes a snapshot, and writes it while the stream goes on.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crate::engine::{Cadence, Engine};
use crate::model::error::Result;
use crate::model::threads::{join, spawn};
use crate::store::Store;

pub(super) struct Checkpointer {
    pub(super) store: Store,
    pub(super) snapshots: u64,
    every: Option<Cadence>,
    /// The `seq` and the time of the last snapshot, or of the start of the run.
    last: (u64, Instant),
    writing: Option<JoinHandle<Result<()>>>,
}

impl Checkpointer {
    pub(super) fn new(store: Store, every: Option<Cadence>, seq: u64) -> Self {
        Self { store, snapshots: 0, every, last: (seq, Instant::now()), writing: None }
    }

    /// How long until the next snapshot by the clock.
    pub(super) fn time_left(&self) -> Option<Duration> {
        let nanos = self.every?.period_nanos()?;
        let period = Duration::from_nanos(u64::try_from(nanos).unwrap_or(u64::MAX));
        let passed = if self.store.is_dirty() { self.last.1.elapsed() } else { Duration::ZERO };
        Some(period.saturating_sub(passed))
    }

    /// Whether a snapshot should begin. Fails if the last one did.
    pub(super) fn is_due(&mut self, seq: u64) -> Result<bool> {
        if self.writing.as_ref().is_some_and(JoinHandle::is_finished) {
            self.wait()?;
        }
        let by_count = matches!(self.every, Some(Cadence::Updates(n)) if seq - self.last.0 >= n);
        let by_clock = self.writing.is_none() && self.time_left() == Some(Duration::ZERO);
        Ok(by_count || by_clock || self.store.needs_snapshot())
    }

    pub(super) fn snapshot(&mut self, engine: &Engine) -> Result<()> {
        self.wait()?;
        if self.store.ends_unfinished() {
            return Ok(());
        }
        let pending = self.store.begin_snapshot(engine)?;
        self.writing = Some(spawn("snapshot", move || pending.write())?);
        self.taken(engine);
        Ok(())
    }

    /// Waits for the snapshot being written.
    pub(super) fn wait(&mut self) -> Result<()> {
        self.writing.take().map_or(Ok(()), join)
    }

    pub(super) fn close(&mut self, engine: &Engine) -> Result<()> {
        self.wait()?;
        if self.store.is_dirty() {
            self.taken(engine);
        }
        self.store.close(engine)
    }

    fn taken(&mut self, engine: &Engine) {
        tracing::info!("snapshot at seq {}", engine.seq());
        self.last = (engine.seq(), Instant::now());
        self.snapshots += 1;
    }
}

/// The lock must outlast the thread that writes.
impl Drop for Checkpointer {
    fn drop(&mut self) {
        let _ = self.wait();
    }
}
