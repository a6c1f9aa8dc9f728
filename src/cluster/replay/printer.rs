//! Prints the reports of all segments on process 0, and knows where a failed run can restart.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::wire::{Ending, Item};
use crate::cluster::dataflow::Inbox;
use crate::cluster::decode;
use crate::model::error::Result;
use crate::model::report::Report;
use crate::runtime::{Host, Stage};

/// How long a failing run waits for a reader to take the piece in hand.
const READER_GRACE: Duration = Duration::from_secs(1);

/// How far the output has come.
#[derive(Clone, Copy, Default)]
struct Printed {
    /// All reports up to this `seq` are out.
    whole: Option<u64>,
    /// Some with a greater `seq` may be out too.
    is_ragged: bool,
    is_writing: bool,
    is_stopped: bool,
}

pub(super) struct Printer {
    printed: Mutex<Printed>,
    written: Condvar,
}

impl Printer {
    pub(super) fn new(after: Option<u64>) -> Self {
        let printed = Mutex::new(Printed { whole: after, ..Printed::default() });
        Self { printed, written: Condvar::new() }
    }

    /// Prints up to the first segment that meets the end of the input, and tells where that was.
    pub(super) fn run(
        &self,
        inbox: Inbox,
        stage: &dyn Stage,
        host: &dyn Host,
    ) -> Result<Option<Ending>> {
        let (mut report, mut end, mut busy) = (Report::default(), None, Duration::ZERO);
        inbox.drain(|mut piece| {
            if end.is_some() {
                return Ok(());
            }
            let (mut after, began) = (self.begin_piece(), Instant::now());
            let mut print = || {
                while !piece.is_empty() {
                    match decode(&mut piece)? {
                        Item::Report(packed) => {
                            let before = report.seq;
                            packed.unpack_into(&mut report);
                            if after.is_ragged && report.seq != before {
                                after.whole = Some(before);
                            }
                            after.is_ragged = true;
                            stage.print(&report)?;
                        }
                        Item::Whole => (after.whole, after.is_ragged) = (Some(report.seq), false),
                        Item::End(ending) => end = Some(ending),
                    }
                }
                stage.flush()
            };
            let outcome = print();
            busy += began.elapsed();
            let mut printed = self.lock();
            if outcome.is_ok() {
                (printed.whole, printed.is_ragged) = (after.whole, after.is_ragged);
            }
            printed.is_writing = false;
            self.written.notify_all();
            outcome
        })?;
        host.stat("printing_seconds", busy.as_secs_f64().into());
        Ok(end.flatten())
    }

    /// Lets no further piece be printed, and says how to get the rest.
    pub(super) fn stop(&self) -> String {
        let mut printed = self.lock();
        printed.is_stopped = true;
        let waited = self.written.wait_timeout_while(printed, READER_GRACE, |it| it.is_writing);
        let Printed { whole, is_ragged, .. } = *waited.unwrap_or_else(PoisonError::into_inner).0;
        match (whole, is_ragged) {
            (None, _) => "the output has no complete seq, so start again from the beginning".into(),
            (Some(seq), false) => {
                format!("the output is complete up to seq {seq}; --after-seq {seq} prints the rest")
            }
            (Some(seq), true) => format!(
                "the output is complete up to seq {seq}; drop any lines that follow that seq, and \
                 --after-seq {seq} prints the rest"
            ),
        }
    }

    /// Never returns once the printer is stopped.
    fn begin_piece(&self) -> Printed {
        let waited = self.written.wait_while(self.lock(), |printed| printed.is_stopped);
        let mut printed = waited.unwrap_or_else(PoisonError::into_inner);
        let before = *printed;
        (printed.is_writing, printed.is_ragged) = (true, true);
        before
    }

    fn lock(&self) -> MutexGuard<'_, Printed> {
        self.printed.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
