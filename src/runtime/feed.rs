//! Batches from one input: read in place when little is waiting, and ahead under a backlog.

use std::thread::JoinHandle;
use std::time::Instant;

use crossbeam_channel::Receiver;

use super::signals::{join, spawn};
use crate::load::Log;
use crate::model::error::{Error, Result};
use crate::model::time::TimeUnit;
use crate::model::update::Batch;

/// The solver gains little from longer batches.
pub(super) const LONGEST_BATCH: usize = 1 << 16;
/// A batch of this length is worth a thread to read the next.
const BACKLOG: usize = 4096;
const BATCHES_AHEAD: usize = 2;

/// Whatever was waiting, and what the reader knew when it had read that.
#[derive(Default)]
pub(super) struct Delivery {
    pub(super) batch: Batch,
    pub(super) directed: Option<bool>,
    pub(super) unit: Option<TimeUnit>,
    pub(super) skipped_lines: u64,
    pub(super) bytes_done: u64,
    pub(super) read_at: Option<Instant>,
}

impl Delivery {
    fn refill(&mut self, log: &mut Log, most: usize) -> Result<bool> {
        self.batch.clear();
        let more = log.read(&mut self.batch, most);
        self.read_at = Some(Instant::now());
        (self.directed, self.unit) = (log.reader.directed(), log.reader.time_unit());
        (self.skipped_lines, self.bytes_done) = (log.reader.skipped_lines(), log.bytes_done());
        more
    }
}

enum Source {
    InPlace(Box<Log>),
    /// The thread gives the log back once nothing more is waiting.
    Ahead(Receiver<(Delivery, Result<bool>)>, JoinHandle<Box<Log>>),
    Ended(Option<Error>),
}

pub(super) struct Feed {
    pub(super) name: String,
    /// The batch of the last call of [`advance`](Self::advance).
    pub(super) current: Delivery,
    source: Source,
    put_back: Option<Batch>,
    most: usize,
    may_read_ahead: bool,
}

impl Feed {
    /// Batches will have up to `most` updates.
    pub(super) fn new(log: Log, most: usize, may_read_ahead: bool) -> Self {
        Self {
            name: log.reader.name().to_owned(),
            current: Delivery::default(),
            source: Source::InPlace(Box::new(log)),
            put_back: None,
            most,
            may_read_ahead,
        }
    }

    /// Waits for one update, and takes all that wait with it. False at the end.
    pub(super) fn advance(&mut self) -> Result<bool> {
        if let Some(batch) = self.put_back.take() {
            self.current.batch = batch;
            return Ok(true);
        }
        // The source stays ended unless there is more.
        match std::mem::replace(&mut self.source, Source::Ended(None)) {
            Source::Ended(error) => error.map_or(Ok(false), Err),
            Source::InPlace(mut log) => {
                let more = self.current.refill(&mut log, self.most)?;
                if more {
                    let has_backlog = self.may_read_ahead
                        && self.current.batch.len() >= BACKLOG
                        && log.has_waiting();
                    self.source = if has_backlog {
                        read_ahead(log, self.most)?
                    } else {
                        Source::InPlace(log)
                    };
                }
                Ok(more)
            }
            Source::Ahead(deliveries, thread) => {
                let Ok((delivery, more)) = deliveries.recv() else {
                    self.source = Source::InPlace(join(thread));
                    return self.advance();
                };
                self.current = delivery;
                if matches!(more, Ok(true)) {
                    self.source = Source::Ahead(deliveries, thread);
                }
                more
            }
        }
    }

    /// Delivers these updates next, and after them the error that ended the input, if one did.
    pub(super) fn put_back(&mut self, batch: Batch, error: Option<Error>) {
        self.put_back = Some(batch).filter(|batch| !batch.is_empty());
        if error.is_some() {
            self.source = Source::Ended(error);
        }
    }

    /// How many batches have been read ahead.
    pub(super) fn queued(&self) -> u64 {
        match &self.source {
            Source::Ahead(deliveries, _) => deliveries.len() as u64,
            Source::InPlace(_) | Source::Ended(_) => 0,
        }
    }
}

fn read_ahead(mut log: Box<Log>, most: usize) -> Result<Source> {
    let (sender, deliveries) = crossbeam_channel::bounded(BATCHES_AHEAD);
    let thread = spawn("reader", move || {
        loop {
            let mut delivery = Delivery::default();
            let more = delivery.refill(&mut log, most);
            let ended = !matches!(more, Ok(true));
            if sender.send((delivery, more)).is_err() || ended || !log.has_waiting() {
                return log;
            }
        }
    })?;
    Ok(Source::Ahead(deliveries, thread))
}
