//! An input's updates in the order that they apply, and what becomes of those that cannot.

use std::path::Path;

use tracing::warn;

use crate::engine::Refusal;
use crate::formats::{Mode, ReadOptions, Reader};
use crate::model::error::{Error, Result};
use crate::model::update::{Batch, Update};

/// Further skipped lines are only counted.
const NOTED_LINES: u64 = 5;

/// After fewer updates than this, asking whether more are waiting is not worth a system call.
const TRICKLE: usize = 16;

/// After this many in one read, the batch is likely to fill.
const FLOOD: usize = 512;

pub(crate) struct Log {
    pub(crate) reader: Reader,
    order: Order,
    /// Waits until the updates before it are delivered.
    error: Option<Error>,
}

enum Order {
    AsRead,
    ToBeSorted,
    Sorted { updates: Batch, rest: std::vec::IntoIter<usize> },
}

impl Log {
    /// Reads nothing yet.
    pub(crate) fn open(path: &Path, mode: Mode, options: &ReadOptions, sort: bool) -> Result<Self> {
        let order = if sort { Order::ToBeSorted } else { Order::AsRead };
        Ok(Self { reader: Reader::open_as(path, mode, options)?, order, error: None })
    }

    /// Appends up to `most` updates, waiting only for the first. False at the end.
    pub(crate) fn read(&mut self, batch: &mut Batch, most: usize) -> Result<bool> {
        if matches!(self.order, Order::ToBeSorted) {
            self.order = self.sort()?;
        }
        let Order::Sorted { updates, rest } = &mut self.order else {
            return self.gather(batch, most);
        };
        let any = rest.len() > 0;
        for index in rest.take(most) {
            // Offsets rose in the order read, and out of it they would pass for redeliveries.
            let update = Update { offset: None, ..updates.get(index) };
            batch.push_from_line(update, updates.line(index));
        }
        Ok(any)
    }

    /// A reader stops at the end of its buffer, and the solver does better with all that waits.
    fn gather(&mut self, batch: &mut Batch, most: usize) -> Result<bool> {
        self.error.take().map_or(Ok(()), Err)?;
        let (before, mut more) = (batch.len(), self.reader.read(batch, most)?);
        let any = more;
        if batch.len() - before >= FLOOD {
            batch.reserve(most.saturating_sub(batch.len() - before));
        }
        while more && (TRICKLE..most).contains(&(batch.len() - before)) && self.reader.has_waiting()
        {
            let read = self.reader.read(batch, most - (batch.len() - before));
            more = matches!(read, Ok(true));
            self.error = read.err();
        }
        Ok(any)
    }

    /// Whether [`read`](Self::read) would return without waiting.
    pub(crate) fn has_waiting(&mut self) -> bool {
        self.reader.has_waiting()
    }

    /// How many of the input's bytes the updates so far stand for.
    pub(crate) fn bytes_done(&self) -> u64 {
        let read = self.reader.bytes_read();
        match &self.order {
            Order::Sorted { updates, rest } if !updates.is_empty() => {
                read - (u128::from(read) * rest.len() as u128 / updates.len() as u128) as u64
            }
            _ => read,
        }
    }

    /// Orders the whole input by time, stably. An update without one stays behind its predecessor.
    fn sort(&mut self) -> Result<Order> {
        let mut updates = Batch::new();
        while self.reader.read(&mut updates, 1 << 20)? {}
        let (mut time, mut offset) = (None, None);
        let mut keys = Vec::with_capacity(updates.len());
        for (index, update) in updates.iter().enumerate() {
            if update.offset.is_none() || update.offset > offset {
                (time, offset) = (update.time.or(time), offset.max(update.offset));
                keys.push((time, index));
            }
        }
        keys.sort_unstable();
        let order: Vec<usize> = keys.iter().map(|&(_, index)| index).collect();
        Ok(Order::Sorted { updates, rest: order.into_iter() })
    }
}

/// Counts the updates that a gate turns away, or makes them errors.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Refused {
    skip_bad_lines: bool,
    pub(crate) bad_lines: u64,
    pub(crate) redelivered: u64,
}

impl Refused {
    pub(crate) fn new(skip_bad_lines: bool) -> Self {
        Self { skip_bad_lines, ..Self::default() }
    }

    /// Deals with the update at `index` of a batch from the input called `name`.
    pub(crate) fn count(
        &mut self,
        refusal: Refusal,
        name: &str,
        batch: &Batch,
        index: usize,
    ) -> Result<()> {
        if refusal == Refusal::Redelivered {
            self.redelivered += 1;
            return Ok(());
        }
        let error = || {
            let text = batch.get(index).to_string();
            Error::bad_line(name, batch.line(index), &text, refusal.to_string())
        };
        if !self.skip_bad_lines {
            return Err(error());
        }
        self.bad_lines += 1;
        if self.bad_lines <= NOTED_LINES {
            warn!("skipped {}", error());
        }
        Ok(())
    }

    /// Tells the totals that no note has told yet.
    pub(crate) fn print_notes(&self) {
        if self.bad_lines > NOTED_LINES {
            warn!("skipped {} lines in all for their times", self.bad_lines);
        }
        if self.redelivered > 0 {
            warn!("updates skipped because their offsets had been seen: {}", self.redelivered);
        }
    }
}
