//! Sifts a batch as read down to the updates that are recorded and applied.

use crate::engine::{Clock, Gate};
use crate::load::Refused;
use crate::model::error::{Error, Result};
use crate::model::time::Time;
use crate::model::update::Batch;
use crate::store::{Digest, LogMark, Mark};

/// Under `--from-start`, the way through the part of the stream that was applied before.
struct Repeat {
    applied: Mark,
    seen: Mark,
    clock: Clock,
}

/// The hashes that a state keeps of its input.
pub(super) struct Marks<'a> {
    /// Passes the updates that are applied.
    pub(super) stream: &'a mut Mark,
    /// Passes all that are dealt with, skipped ones too.
    pub(super) log: Option<&'a mut LogMark>,
}

pub(super) struct Intake {
    pub(super) refused: Refused,
    repeat: Option<Repeat>,
}

impl Intake {
    /// The input starts with the `repeated` updates, which have been applied.
    pub(super) fn new(skip_bad_lines: bool, repeated: Mark) -> Self {
        let repeat = Repeat { applied: repeated, seen: Mark::default(), clock: Clock::default() };
        Self {
            refused: Refused::new(skip_bad_lines),
            repeat: (repeated.count > 0).then_some(repeat),
        }
    }

    pub(super) fn is_repeating(&self) -> bool {
        self.repeat.is_some()
    }

    /// Refuses an input that has ended before it repeated all that it should.
    pub(super) fn end(&self) -> Result<()> {
        let Some(Repeat { applied, seen, .. }) = &self.repeat else { return Ok(()) };
        Err(Error::Invalid(format!(
            "under --from-start the input must repeat the {} updates that the state has had, and \
             it ended after {}; nothing was changed",
            applied.count, seen.count
        )))
    }

    /// The updates to apply, unless they are the whole batch, and the bad line that ends them.
    ///
    /// A `stamp` replaces their times. Marks pass updates as they were read, without it.
    pub(super) fn sift(
        &mut self,
        name: &str,
        batch: &Batch,
        mut gate: Gate,
        stamp: Option<Time>,
        mut marks: Option<Marks<'_>>,
    ) -> (Option<Batch>, Result<()>) {
        let mut admitted = stamp.map(|_| Batch::new());
        for (index, read) in batch.iter().enumerate() {
            let update = stamp.filter(|_| !read.never_expires).map_or(read, |time| read.at(time));
            let verdict = match &mut self.repeat {
                None => gate.pass(&update),
                Some(repeat) => {
                    let mut earlier = gate.at(repeat.clock);
                    earlier.pass(&update).map(|()| repeat.clock = earlier.clock())
                }
            };
            let is_new = verdict.is_ok() && self.repeat.is_none();
            let mut outcome = Ok(());
            if is_new {
                admitted.iter_mut().for_each(|admitted| admitted.push(update));
            } else {
                admitted.get_or_insert_with(|| batch.iter().take(index).collect());
                outcome = match verdict {
                    Ok(()) => self.pass_repeated(name, Digest::of(&read)),
                    Err(refusal) => self.refused.count(refusal, name, batch, index),
                };
            }
            if outcome.is_err() {
                return (admitted, outcome);
            }
            if let Some(Marks { stream, log }) = &mut marks {
                let digest = Digest::of(&read);
                log.iter_mut().for_each(|log| log.pass(digest));
                if is_new {
                    stream.pass(digest);
                }
            }
        }
        (admitted, Ok(()))
    }

    fn pass_repeated(&mut self, name: &str, update: Digest) -> Result<()> {
        let Some(Repeat { applied, seen, .. }) = &mut self.repeat else { return Ok(()) };
        seen.pass(update);
        let count = applied.count;
        if seen.count < count {
            return Ok(());
        }
        if seen != applied {
            return Err(Error::Invalid(format!(
                "{name} does not start with the {count} updates that the state has had, and \
                 nothing was changed; without --from-start, input is taken as new"
            )));
        }
        tracing::warn!("{name}: skipped the {count} updates that the state has had");
        self.repeat = None;
        Ok(())
    }
}
