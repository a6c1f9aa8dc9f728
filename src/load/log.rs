//! An input's updates in the order that they apply.

use std::path::Path;

use crate::formats::{Mode, ReadOptions, Reader};
use crate::model::error::{Error, Result};
use crate::model::offsets::Offsets;
use crate::model::update::{Batch, Update};

/// After fewer updates than this, asking whether more are waiting is not worth a system call.
const TRICKLE: usize = 16;

/// After this many in one read, the batch is likely to fill.
const FLOOD: usize = 512;

pub(crate) struct Log {
    pub(crate) reader: Reader,
    /// Whether to read one update ahead, so that the last batch is known as such. Only for files.
    pub(crate) tells_end: bool,
    pub(crate) has_ended: bool,
    order: Order,
    /// Updates that have been read and are delivered next.
    ahead: Batch,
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
        Ok(Self {
            reader: Reader::open_as(path, mode, options)?,
            tells_end: false,
            has_ended: false,
            order,
            ahead: Batch::new(),
            error: None,
        })
    }

    /// Appends up to `most` updates, waiting only for the first. False at the end.
    pub(crate) fn read(&mut self, batch: &mut Batch, most: usize) -> Result<bool> {
        if !self.ahead.is_empty() && !self.tells_end {
            self.deliver_ahead(batch);
            return Ok(true);
        } else if matches!(self.order, Order::ToBeSorted) {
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
        let before = batch.len();
        let mut more = self.deliver_ahead(batch) || {
            self.error.take().map_or(Ok(()), Err)?;
            self.reader.read(batch, most)?
        };
        let any = more;
        if batch.len() - before >= FLOOD {
            batch.reserve(most.saturating_sub(batch.len() - before));
        }
        let least = if self.tells_end { 0 } else { TRICKLE };
        while more && (least..most).contains(&(batch.len() - before)) && self.reader.has_waiting() {
            let read = self.reader.read(batch, most - (batch.len() - before));
            more = matches!(read, Ok(true));
            self.error = read.err();
        }
        if more && self.tells_end {
            let read = self.reader.read(&mut self.ahead, 1);
            more = matches!(read, Ok(true));
            self.error = read.err();
        }
        self.has_ended = self.tells_end && !more && self.error.is_none();
        Ok(any)
    }

    fn deliver_ahead(&mut self, batch: &mut Batch) -> bool {
        let ahead = std::mem::take(&mut self.ahead);
        (0..ahead.len()).for_each(|at| batch.push_from_line(ahead.get(at), ahead.line(at)));
        !ahead.is_empty()
    }

    /// Delivers these updates next, and after them the error that ended the input, if one did.
    pub(crate) fn put_back(&mut self, updates: Batch, error: Option<Error>) {
        (self.ahead, self.error) = (updates, error.or(self.error.take()));
    }

    /// Whether [`read`](Self::read) would return without waiting.
    pub(crate) fn has_waiting(&mut self) -> bool {
        !self.ahead.is_empty() || self.reader.has_waiting()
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
        let (mut time, mut offsets) = (None, Offsets::default());
        let mut keys = Vec::with_capacity(updates.len());
        for (index, update) in updates.iter().enumerate() {
            if !offsets.has_seen(&update) {
                offsets.pass(&update);
                time = update.time.or(time);
                keys.push((time, index));
            }
        }
        keys.sort_unstable();
        let order: Vec<usize> = keys.iter().map(|&(_, index)| index).collect();
        Ok(Order::Sorted { updates, rest: order.into_iter() })
    }
}
