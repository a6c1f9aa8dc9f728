//! Applies updates to a graph without reports, up to the point that was asked for.

use super::{Loader, Refused, Stop};
use crate::engine::{Admission, Clock, Finding, LiveGraph};
use crate::model::diagnostic::{Kind, Place, message, setting};
use crate::model::error::{Error, Result};
use crate::model::time::{Time, TimeUnit};
use crate::model::update::{Batch, Update};
use crate::solver::Script;

pub(super) struct Applier<'a> {
    loader: &'a Loader,
    live: LiveGraph,
    /// Goes on past the time asked for, since an earlier update could still follow.
    read: Clock,
    refused: Refused,
    script: Script,
}

impl<'a> Applier<'a> {
    pub(super) fn new(loader: &'a Loader, live: LiveGraph) -> Self {
        let refused = Refused::new(loader.read.skip_bad_lines);
        Self { loader, read: live.clock, live, refused, script: Script::default() }
    }

    pub(super) fn is_done(&self) -> bool {
        matches!(self.loader.stop, Stop::Seq(seq) if seq == self.live.clock.seq)
    }

    pub(super) fn take(&mut self, name: &str, batch: &Batch, unit: Option<TimeUnit>) -> Result<()> {
        let Self { loader, live, read, refused, script } = self;
        live.learn_unit(unit);
        live.ensure_room(batch.len())?;
        let until = loader.stop.last_time(live.rules().unit);
        let mut left =
            if let Stop::Seq(seq) = loader.stop { seq - live.clock.seq } else { u64::MAX };
        let mut admission = Admission::new(live, until.map(|_| 1), loader.tolerance);
        admission.clock = *read;
        let (admitted, outcome) = admission.admit(batch, |clock, index, verdict| match verdict {
            _ if left == 0 => Ok(false),
            Err(refusal) => refused.count(refusal, name, batch, index).map(|()| false),
            Ok(()) => {
                left -= 1;
                Ok(until.is_none() || batch.get(index).time.or(clock.now) <= until)
            }
        });
        outcome?;
        *read = admission.clock;
        let first = live.clock.seq + 1;
        admitted.iter().for_each(|update| live.apply(update, script));
        script.clear();
        live.release_departed(|_| false);
        for (seq, finding) in live.findings.take() {
            let index = (seq - first) as usize;
            let line = admitted.line(index);
            if finding == Finding::Unsummable && !loader.read.skip_bad_lines {
                return Err(Error::bad_line(
                    name,
                    line,
                    &admitted.get(index).to_string(),
                    Finding::unsummable(),
                ));
            }
            finding.tell(Place::of_line(name, line).into(), loader.read.strict)?;
        }
        Ok(())
    }

    /// The graph, and how many updates were skipped as bad.
    pub(super) fn finish(mut self, name: &str) -> Result<(LiveGraph, u64)> {
        self.refused.print_notes();
        let (input, seq) = (Place::of_input(name), self.live.clock.seq);
        match self.loader.stop {
            Stop::Seq(at) if at != seq => {
                let problem =
                    message!(setting("at").to(at), " is past the end of ", input, ", at seq {seq}");
                return Err(Kind::BadSetting.error(problem));
            }
            Stop::At(_) | Stop::Before(_) if self.read.now.is_none() && self.read.seq > 0 => {
                return Err(Kind::BadSetting.error(message!(
                    input,
                    " has no times; ",
                    setting("at"),
                    " takes a seq"
                )));
            }
            stop => stop.move_clock(&mut self.live),
        }
        Ok((self.live, self.refused.bad_lines))
    }
}

impl Stop {
    /// The greatest time of an update that is applied.
    pub(super) fn last_time(self, unit: Option<TimeUnit>) -> Option<Time> {
        match self {
            Self::End | Self::Seq(_) => None,
            Self::At(moment) => Some(moment.time(unit)),
            Self::Before(moment) => {
                Some(Time::from_nanos(moment.time(unit).as_nanos().saturating_sub(1)))
            }
        }
    }

    /// Expires what a tick would, without counting as an update.
    pub(super) fn move_clock(self, live: &mut LiveGraph) {
        let unit = live.rules().unit;
        if let (Self::At(moment) | Self::Before(moment), Some(last)) = (self, self.last_time(unit))
        {
            live.apply(Update::tick(last), &mut Script::default());
            live.clock.seq -= 1;
            live.clock.now = live.clock.now.max(Some(moment.time(unit)));
        }
    }
}
