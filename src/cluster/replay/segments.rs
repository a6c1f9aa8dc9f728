//! Takes an engine through the whole log, searching in its own segments and skipping the others.
//!
//! The segment `a..b` holds the updates that lead from `seq` a to b, and the reports they cause.

use std::time::Instant;

use super::sizer::SegmentSizer;
use super::wire::{Ending, Item, Packed};
use crate::cluster::dataflow::Segment;
use crate::cluster::encode;
use crate::cluster::worker::Worker;
use crate::engine::Engine;
use crate::model::error::Result;
use crate::model::report::Report;
use crate::model::settings::Emit;
use crate::model::update::Batch;

const PIECE: usize = 64 << 10;
/// A piece ends where the `seq` changes, unless one `seq` has this many bytes of reports.
const LONGEST_PIECE: usize = 1 << 20;

pub(super) struct Segments {
    worker: Worker,
    present: Segment,
    sizer: SegmentSizer,
    began: Instant,
    /// Whether the engine has skipped updates since its last search.
    is_cold: bool,
    /// Reports up to this `seq` have been printed by an earlier run.
    after: Option<u64>,
    piece: Vec<u8>,
    /// The `seq` of the last report, while more with that `seq` may follow.
    open_seq: Option<u64>,
    failure: Result<()>,
}

impl Segments {
    pub(super) fn new(mut worker: Worker, after: Option<u64>) -> Result<Self> {
        let (present, piece) = (worker.claim(1)?, Vec::new());
        Ok(Self {
            worker,
            present,
            sizer: SegmentSizer::default(),
            began: Instant::now(),
            is_cold: false,
            after,
            piece,
            open_seq: None,
            failure: Ok(()),
        })
    }

    /// Takes the report that every process opens with.
    pub(super) fn open(&mut self, report: &Report) {
        if self.owns(report.seq) {
            self.send(report);
        }
    }

    pub(super) fn advance(&mut self, engine: &mut Engine, batch: &Batch) -> Result<()> {
        let (first, end) = (engine.seq(), engine.seq() + batch.len() as u64);
        while engine.seq() < end {
            let seq = engine.seq();
            self.reach(seq + 1)?;
            let owned = self.owns(seq + 1);
            let stop =
                end.min(if owned { self.present.range.end } else { self.present.range.start });
            let part: Option<Batch> = (stop - seq < end - first)
                .then(|| (seq..stop).map(|seq| batch.get((seq - first) as usize)).collect());
            let part = part.as_ref().unwrap_or(batch);
            if owned {
                self.solve(engine, |engine, send| engine.advance(part, send))?;
            } else {
                self.is_cold = true;
                engine.skip_admitted(part)?;
            }
        }
        Ok(())
    }

    /// A step is not divided: it belongs to the segment that it ends in.
    pub(super) fn advance_step(&mut self, engine: &mut Engine, batch: &Batch) -> Result<()> {
        let end = engine.seq() + batch.len() as u64;
        self.reach(end)?;
        if self.owns(end) {
            return self.solve(engine, |engine, send| engine.advance_step(batch, send));
        }
        self.is_cold = true;
        let emit = engine.override_emit(Emit::Final);
        let skipped = engine.advance_step(batch, &mut |_| Ok(()));
        engine.override_emit(emit);
        skipped
    }

    /// Reports the last state if it is this process's, and says where the input ended.
    pub(super) fn finish(mut self, engine: &mut Engine, ending: Ending) -> Result<Worker> {
        let owned = self.owns(ending.seq) || self.present.number == 0;
        if self.owns(ending.seq) && !ending.at_bad_line {
            self.solve(engine, |engine, send| engine.finish(|report| drop(send(report))))?;
        }
        self.close_seq();
        encode(&mut self.piece, &Item::End(owned.then_some(ending)));
        self.flush()?;
        Ok(self.worker)
    }

    /// Claims segments until one does not end before `seq`.
    ///
    /// So a segment ends only once an update follows it, and its process reports any last state.
    fn reach(&mut self, seq: u64) -> Result<()> {
        while self.present.range.end < seq {
            self.close_seq();
            self.flush()?;
            let length = self.present.range.end - self.present.range.start;
            let length = self.sizer.next_length(length, self.worker.cost, self.began.elapsed());
            self.present = self.worker.claim(length)?;
        }
        Ok(())
    }

    /// Whether a state that has been reached is in the present segment.
    fn owns(&self, seq: u64) -> bool {
        seq > self.present.range.start || seq == 0 && self.present.range.start == 0
    }

    fn solve(
        &mut self,
        engine: &mut Engine,
        work: impl FnOnce(&mut Engine, &mut dyn FnMut(&Report) -> Result<()>) -> Result<()>,
    ) -> Result<()> {
        if std::mem::take(&mut self.is_cold) {
            // This searches the state before the segment, which its first report is compared with.
            let began = Instant::now();
            engine.advance(&Batch::new(), &mut |_| Ok(()))?;
            self.worker.cost.start += began.elapsed();
        }
        let (began, waited) = (Instant::now(), self.worker.waited);
        let outcome = work(engine, &mut |report| {
            self.send(report);
            Ok(())
        });
        self.worker.cost.work += began.elapsed().saturating_sub(self.worker.waited - waited);
        outcome.and(std::mem::replace(&mut self.failure, Ok(())))
    }

    fn send(&mut self, report: &Report) {
        if Some(report.seq) <= self.after || self.failure.is_err() {
            return;
        }
        if self.piece.len() >= PIECE && self.open_seq != Some(report.seq) {
            self.close_seq();
            self.failure = self.flush();
        } else if self.piece.len() >= LONGEST_PIECE {
            self.failure = self.flush();
        }
        encode(&mut self.piece, &Item::Report(Box::new(Packed::new(report))));
        self.open_seq = Some(report.seq);
    }

    fn close_seq(&mut self) {
        if self.open_seq.take().is_some() {
            encode(&mut self.piece, &Item::Whole);
        }
    }

    fn flush(&mut self) -> Result<()> {
        if self.piece.is_empty() {
            return Ok(());
        }
        self.worker.deliver(std::mem::take(&mut self.piece))
    }
}
