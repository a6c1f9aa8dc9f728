//! Admits the updates of a batch, and keeps the hashes by which a state knows its input.

use std::borrow::Cow;

use crate::engine::{Admission, Clock};
use crate::load::Refused;
use crate::model::diagnostic::{Kind, Place, message, note, setting};
use crate::model::error::Result;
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
        let (had, seen) = (applied.count, seen.count);
        Err(Kind::StateMismatch.error(message!("under ", setting("from_start"),
            " the input must repeat the {had} updates that the state has had, and it ended after {seen}; nothing was changed")))
    }

    /// The updates to apply, and the bad line that ends them. Marks pass updates as they were read.
    pub(super) fn admit<'b>(
        &mut self,
        name: &str,
        batch: &'b Batch,
        mut admission: Admission,
        mut marks: Option<Marks<'_>>,
    ) -> (Cow<'b, Batch>, Result<()>) {
        let mut present = Clock::default();
        if let Some(repeat) = &mut self.repeat {
            present = std::mem::replace(&mut admission.clock, std::mem::take(&mut repeat.clock));
        }
        let admitted = admission.admit(batch, |clock, index, verdict| {
            let is_new = verdict.is_ok() && self.repeat.is_none();
            if let Err(refusal) = verdict {
                self.refused.count(refusal, name, batch, index)?;
            } else if !is_new && self.pass_repeated(name, Digest::of(&batch.get(index)))? {
                *clock = std::mem::take(&mut present);
            }
            if let Some(Marks { stream, log }) = &mut marks {
                let digest = Digest::of(&batch.get(index));
                log.iter_mut().for_each(|log| log.pass(digest));
                if is_new {
                    stream.pass(digest);
                }
            }
            Ok(is_new)
        });
        if let Some(repeat) = &mut self.repeat {
            repeat.clock = admission.clock;
        }
        admitted
    }

    /// Tells whether this update ends the repetition.
    fn pass_repeated(&mut self, name: &str, update: Digest) -> Result<bool> {
        let Some(Repeat { applied, seen, .. }) = &mut self.repeat else { return Ok(false) };
        seen.pass(update);
        let count = applied.count;
        if seen.count < count {
            return Ok(false);
        }
        let input = Place::of_input(name);
        if seen != applied {
            return Err(Kind::StateMismatch.error(message!(input,
                " does not start with the {count} updates that the state has had, and nothing was changed; without ",
                setting("from_start"), ", input is taken as new")));
        }
        note!(Kind::Status, input, ": skipped the {count} updates that the state has had");
        self.repeat = None;
        Ok(true)
    }
}
