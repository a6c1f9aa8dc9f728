//! Claims segments, and sends their results no faster than they are taken.

use std::num::NonZeroU64;
use std::time::{Duration, Instant};

use super::dataflow::{Port, Reply, Request, Segment, Step, stopped};
use crate::model::error::Result;
use crate::runtime::Host;

/// The most bytes of one process's results that wait at process 0, give or take a piece.
pub(super) const MOST_WAITING: usize = 16 << 20;

/// What a process has done, in one segment or in all.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cost {
    /// Work that a longer segment would not repeat.
    pub(super) start: Duration,
    pub(super) work: Duration,
    /// Of results.
    pub(super) bytes: usize,
}

pub(super) struct Worker {
    port: Port,
    /// That of the present segment.
    pub(super) cost: Cost,
    /// For process 0, over all segments.
    pub(super) waited: Duration,
    fixed_length: Option<NonZeroU64>,
    number: Option<u64>,
    /// Bytes that have no receipt yet.
    waiting: usize,
    segments: u64,
    total: Cost,
}

impl Worker {
    /// A `fixed_length` overrides that of every claim.
    pub(super) fn new(port: Port, fixed_length: Option<NonZeroU64>) -> Self {
        let (cost, total, waited) = Default::default();
        Self { port, cost, waited, fixed_length, number: None, waiting: 0, segments: 0, total }
    }

    /// Ends the present segment and waits for the next, which may lie past the end of the work.
    pub(super) fn claim(&mut self, length: u64) -> Result<Segment> {
        self.end_segment();
        let length = self.fixed_length.map_or(length.max(1), u64::from);
        self.port.steps.post(Step::Ask(Request::Claim(length)));
        loop {
            if let Some(segment) = self.receive()? {
                tracing::debug!("segment {} is {:?}", segment.number, segment.range);
                self.port.steps.post(Step::Reach(segment.number));
                self.number = Some(segment.number);
                return Ok(segment);
            }
        }
    }

    /// Sends a piece of the present segment's results, once few enough are waiting.
    ///
    /// The pieces of the earliest unfinished segment never wait, so its process always gets on.
    pub(super) fn deliver(&mut self, piece: Vec<u8>) -> Result<()> {
        while self.waiting >= MOST_WAITING {
            self.receive()?;
        }
        self.waiting += piece.len();
        self.cost.bytes += piece.len();
        self.port.steps.post(Step::Ask(Request::Deliver(piece)));
        Ok(())
    }

    /// Waits for all other processes, and adds this one's share to `--stats`.
    pub(super) fn retire(mut self, host: &dyn Host) -> Result<()> {
        self.end_segment();
        let (Self { port, segments, total, waited, .. }, began) = (self, Instant::now());
        port.retire()?;
        let share = serde_json::json!({
            "segments": segments,
            "bytes_sent": total.bytes,
            "starting_seconds": total.start.as_secs_f64(),
            "working_seconds": total.work.as_secs_f64(),
            "waiting_seconds": (waited + began.elapsed()).as_secs_f64(),
        });
        host.stat("cluster", share);
        Ok(())
    }

    fn end_segment(&mut self) {
        let Some(number) = self.number.take() else { return };
        self.port.steps.post(Step::Reach(number + 1));
        let Cost { start, work, bytes } = std::mem::take(&mut self.cost);
        self.segments += u64::from(!work.is_zero());
        self.total.start += start;
        self.total.work += work;
        self.total.bytes += bytes;
    }

    fn receive(&mut self) -> Result<Option<Segment>> {
        let began = Instant::now();
        let reply = self.port.replies.recv().map_err(|_| stopped())?;
        self.waited += began.elapsed();
        match reply {
            Reply::Granted(segment) => Ok(Some(segment)),
            Reply::Receipt(bytes) => {
                self.waiting -= bytes;
                Ok(None)
            }
        }
    }
}
