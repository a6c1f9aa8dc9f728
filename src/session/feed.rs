//! Batches from one input: read in place when little is waiting, and ahead under a backlog.

use std::thread::JoinHandle;
use std::time::Instant;

use crossbeam_channel::Receiver;

use crate::formats::Continuation;
use crate::load::Log;
use crate::model::error::Result;
use crate::model::threads::{join, spawn};
use crate::model::time::TimeUnit;
use crate::model::update::Batch;

/// The solver gains little from longer batches.
pub(super) const LONGEST_BATCH: usize = 1 << 16;
/// A batch of this length is worth a thread to read the next.
const BACKLOG: usize = 4096;
const BATCHES_AHEAD: usize = 2;

/// What the reader knew when it had read a batch.
#[derive(Default)]
pub(super) struct Delivery {
    pub(super) directed: Option<bool>,
    pub(super) unit: Option<TimeUnit>,
    pub(super) skipped_lines: u64,
    pub(super) bytes_done: u64,
    pub(super) read_at: Option<Instant>,
    /// Whether no update is known to follow, and then whether the last line had no end.
    pub(super) is_last: bool,
    pub(super) ends_in_mid_line: bool,
}

/// Reads whatever is waiting into an empty batch.
fn read(log: &mut Log, batch: &mut Batch, most: usize) -> (Delivery, Result<bool>) {
    let more = log.read(batch, most);
    let delivery = Delivery {
        directed: log.reader.directed(),
        unit: log.reader.time_unit(),
        skipped_lines: log.reader.skipped_lines(),
        bytes_done: log.bytes_done(),
        read_at: Some(Instant::now()),
        is_last: log.has_ended,
        ends_in_mid_line: log.has_ended && log.reader.ends_in_mid_line(),
    };
    (delivery, more)
}

/// A thread that reads ahead. It gives the log back once nothing more is waiting.
struct Ahead {
    batches: Receiver<(Batch, Delivery, Result<bool>)>,
    thread: JoinHandle<Box<Log>>,
}

pub(super) struct Feed {
    pub(super) name: String,
    /// What the last call of [`advance`](Self::advance) read.
    pub(super) batch: Batch,
    pub(super) delivery: Delivery,
    /// One of these two has the log.
    log: Option<Box<Log>>,
    ahead: Option<Ahead>,
    most: usize,
    may_read_ahead: bool,
}

impl Feed {
    /// Batches will have up to `most` updates.
    pub(super) fn new(log: Log, most: usize, may_read_ahead: bool) -> Self {
        let (name, log) = (log.reader.name().to_owned(), Some(Box::new(log)));
        Self {
            name,
            batch: Batch::new(),
            delivery: Delivery::default(),
            log,
            ahead: None,
            most,
            may_read_ahead,
        }
    }

    /// Waits for one update, and takes all that wait with it. False at the end.
    pub(super) fn advance(&mut self) -> Result<bool> {
        let more;
        if let Some(Ok(next)) = self.ahead.as_ref().map(|ahead| ahead.batches.recv()) {
            (self.batch, self.delivery, more) = next;
            return more;
        }
        self.take_back();
        let Some(log) = &mut self.log else { return Ok(false) };
        self.batch.clear();
        (self.delivery, more) = read(log, &mut self.batch, self.most);
        let has_backlog = self.may_read_ahead && self.batch.len() >= BACKLOG && !log.has_ended;
        if let Some(log) = self.log.take_if(|log| more.is_ok() && has_backlog && log.has_waiting())
        {
            self.ahead = Some(read_ahead(log, self.most)?);
        }
        more
    }

    /// How many batches have been read ahead.
    pub(super) fn queued(&self) -> u64 {
        self.ahead.as_ref().map_or(0, |ahead| ahead.batches.len() as u64)
    }

    /// What the reader of the next file at a followed path needs to know.
    pub(super) fn into_continuation(mut self) -> Option<Continuation> {
        self.take_back();
        self.log.as_ref().map(|log| log.reader.continuation())
    }

    /// Ends the thread, which never waits for input, and drops what it has read.
    fn take_back(&mut self) {
        if let Some(Ahead { batches, thread }) = self.ahead.take() {
            drop(batches);
            self.log = Some(join(thread));
        }
    }
}

impl Drop for Feed {
    fn drop(&mut self) {
        self.take_back();
    }
}

fn read_ahead(mut log: Box<Log>, most: usize) -> Result<Ahead> {
    let (sender, batches) = crossbeam_channel::bounded(BATCHES_AHEAD);
    let thread = spawn("reader", move || {
        loop {
            let mut batch = Batch::new();
            let (delivery, more) = read(&mut log, &mut batch, most);
            let ended = !matches!(more, Ok(true));
            if sender.send((batch, delivery, more)).is_err() || ended || !log.has_waiting() {
                return log;
            }
        }
    })?;
    Ok(Ahead { batches, thread })
}
