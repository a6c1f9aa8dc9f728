//! A replay, divided by `seq`.
//!
//! Each process is an ordinary run that reads every update. Only its searching is divided, and its
//! reports go to process 0 in place of stdout.

mod printer;
mod segments;
mod sizer;
mod terms;
mod wire;

use std::io::ErrorKind;
use std::num::NonZeroU64;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use self::printer::Printer;
use self::segments::Segments;
use self::wire::Ending;
use super::net::{Link, Peers, Seat};
use super::worker::Worker;
use super::{Options, dataflow, spawn};
use crate::engine::Engine;
use crate::model::error::{Error, Result};
use crate::model::report::Report;
use crate::model::update::Batch;
use crate::runtime::{Host, Job, Share, Stage};

/// Connects to the other processes, and gives the job its share of the work.
///
/// Only the reports whose `seq` is greater than `after` will be printed.
pub(crate) fn replay(
    job: &mut Job,
    options: Options,
    after: Option<u64>,
    host: &'static dyn Host,
) -> Result<()> {
    terms::check(&job.options)?;
    let (prints, fixed_length) = (options.process == 0, options.segment);
    let seat = Seat::take(options)?;
    let terms = terms::terms(&seat, &job.options, after)?;
    let (links, peers) = seat.connect(terms)?;
    job.share = Some(Box::leak(Box::new(Replay {
        host,
        peers,
        after,
        fixed_length,
        printer: prints.then(|| Printer::new(after)),
        parts: Mutex::new(Parts { links, segments: None, printing: None }),
    })));
    Ok(())
}

struct Replay {
    host: &'static dyn Host,
    peers: Peers,
    after: Option<u64>,
    fixed_length: Option<NonZeroU64>,
    /// On process 0.
    printer: Option<Printer>,
    parts: Mutex<Parts>,
}

/// What the main thread alone uses.
struct Parts {
    /// Until the dataflow takes them.
    links: Vec<Option<Link>>,
    segments: Option<Segments>,
    printing: Option<JoinHandle<Option<Ending>>>,
}

impl Replay {
    fn parts(&self) -> MutexGuard<'_, Parts> {
        self.parts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn with_segments<T>(&self, work: impl FnOnce(&mut Segments) -> T) -> T {
        work(self.parts().segments.as_mut().expect("the run has begun and not ended"))
    }
}

impl Share for Replay {
    fn continues_output(&self) -> bool {
        self.after.is_some()
    }

    fn begin(&'static self, stage: &'static dyn Stage) -> Result<()> {
        self.peers.watch(move |outcome| stage.abort(outcome))?;
        let mut parts = self.parts();
        let links = std::mem::take(&mut parts.links);
        let (port, inbox) = dataflow::start(links, self.after.unwrap_or(0))?;
        if let Some(printer) = &self.printer {
            let print = move || {
                printer.run(inbox, stage, self.host).unwrap_or_else(|error| stage.abort(Err(error)))
            };
            parts.printing = Some(spawn("printer", print)?);
        }
        parts.segments = Some(Segments::new(Worker::new(port, self.fixed_length), self.after)?);
        Ok(())
    }

    fn open(&self, report: &Report) {
        self.with_segments(|segments| segments.open(report));
    }

    fn advance(&self, engine: &mut Engine, batch: &Batch, step: bool) -> Result<()> {
        self.with_segments(|segments| match step {
            true => segments.advance_step(engine, batch),
            false => segments.advance(engine, batch),
        })
    }

    fn end(&self, engine: &mut Engine, outcome: Result<()>) -> Result<()> {
        // Every process meets a bad line at the same place, and all before it must be printed.
        if outcome.as_ref().is_err_and(|error| !error.is_bad_input()) {
            return outcome;
        }
        let ending = Ending { seq: engine.seq(), at_bad_line: outcome.is_err() };
        let mut parts = self.parts();
        let segments = parts.segments.take().expect("the run has begun and not ended");
        segments.finish(engine, ending)?.retire(self.host)?;
        if let Some(printing) = parts.printing.take()
            && printing.join().map_err(|_| dataflow::stopped())? != Some(ending)
        {
            return Err(Error::Failed(
                "the processes found different ends of the input, so it changed during the run"
                    .into(),
            ));
        }
        match self.after {
            Some(after) if outcome.is_ok() && after > ending.seq => Err(Error::Invalid(format!(
                "--after-seq {after} is past the end of the input, at seq {}",
                ending.seq
            ))),
            _ => outcome,
        }
    }

    fn leave(&self, outcome: Result<u8>) -> Result<u8> {
        let restart = self.printer.as_ref().map(Printer::stop);
        self.peers.leave(&outcome);
        let Some(restart) = restart else { return outcome };
        match outcome {
            Err(Error::Io { ref source, .. }) if source.kind() == ErrorKind::BrokenPipe => outcome,
            Err(error) if !error.is_bad_input() => {
                Err(Error::Failed(format!("{error}\n{restart}")))
            }
            Ok(1..) => {
                tracing::warn!("{restart}");
                outcome
            }
            _ => outcome,
        }
    }
}
