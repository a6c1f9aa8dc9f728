//! Applies updates to a graph without reports, up to the point that was asked for.

use super::{Loader, Looks, Refused, Stop};
use crate::engine::{Admission, Clock, Finding, LiveGraph, Rules};
use crate::model::diagnostic::{Kind, Place, message, setting};
use crate::model::error::{Error, Result};
use crate::model::time::{Moment, Time, TimeUnit};
use crate::model::update::{Batch, Update};
use crate::solver::Script;

pub(super) struct Applier<'a> {
    loader: &'a Loader,
    looks: Option<Looks<'a>>,
    live: LiveGraph,
    /// Goes on past the time asked for, since an earlier update could still follow.
    read: Clock,
    refused: Refused,
    script: Script,
}

impl<'a> Applier<'a> {
    pub(super) fn new(loader: &'a Loader, live: LiveGraph, looks: Option<Looks<'a>>) -> Self {
        let refused = Refused::new(loader.read.skip_bad_lines);
        Self { loader, looks, read: live.clock.clone(), live, refused, script: Script::default() }
    }

    pub(super) fn is_done(&self) -> bool {
        matches!(self.loader.stop, Stop::Seq(seq) if seq == self.live.clock.seq)
    }

    pub(super) fn take(&mut self, name: &str, batch: &Batch, unit: Option<TimeUnit>) -> Result<()> {
        let Self { loader, looks, live, read, refused, script } = self;
        live.learn_unit(unit);
        live.ensure_room(batch.len())?;
        let until = loader.stop.last_time(live.rules());
        let mut left =
            if let Stop::Seq(seq) = loader.stop { seq - live.clock.seq } else { u64::MAX };
        let period = looks.as_ref().and_then(|looks| looks.every.period_nanos());
        let mut admission = Admission::new(live, until.map(|_| 1).or(period), loader.tolerance);
        (admission.clock, admission.reported_period) = (std::mem::take(read), period);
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
        match looks {
            Some(looks) => {
                admitted.iter().try_for_each(|update| looks.apply(update, live, script))?
            }
            None => admitted.iter().for_each(|update| live.apply(update, script)),
        }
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
            finding.tell(
                Place::of_line(name, line).into(),
                loader.tolerance.gaps,
                loader.read.strict,
            )?;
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
            _ => {}
        }
        if let Some(looks) = self.looks {
            let end = self.loader.stop.moment().map(|moment| self.live.rules().time(moment));
            looks.finish(&mut self.live, end)?;
        }
        self.loader.stop.move_clock(&mut self.live);
        Ok((self.live, self.refused.bad_lines))
    }
}

impl Stop {
    pub(super) fn moment(self) -> Option<Moment> {
        if let Self::At(moment) | Self::Before(moment) = self { Some(moment) } else { None }
    }

    /// The greatest time of an update that is applied.
    pub(super) fn last_time(self, rules: Rules) -> Option<Time> {
        Some(rules.time(self.moment()?).plus(if matches!(self, Self::Before(_)) { -1 } else { 0 }))
    }

    /// Expires what a tick would, without counting as an update.
    pub(super) fn move_clock(self, live: &mut LiveGraph) {
        let rules = live.rules();
        if let Some((moment, last)) = self.moment().zip(self.last_time(rules)) {
            live.apply(Update::tick(last), &mut Script::default());
            live.clock.seq -= 1;
            live.clock.now = live.clock.now.max(Some(rules.time(moment)));
        }
    }
}
