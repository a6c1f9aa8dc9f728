//! Decides which updates may be applied, before anything is changed or stored.

use std::borrow::Cow;

use super::live_graph::{Clock, LiveGraph};
use crate::model::diagnostic::{Kind, Message, message, setting};
use crate::model::error::Result;
use crate::model::labels::MAX_LABEL_BYTES;
use crate::model::offsets::Gap;
use crate::model::settings::Gaps;
use crate::model::time::{Span, Time};
use crate::model::update::{Batch, Change, Update};
use crate::model::weights::{BadWeight, Weighting};

/// The most boundaries that one update may pass when each of them is reported.
const MOST_BOUNDARIES: i128 = 1_000_000;

/// Why an update is not applied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Refusal {
    /// Its offset has been seen. This is no fault.
    Redelivered,
    BadLabel,
    BadWeight(BadWeight),
    Gap(Gap),
    Untimed,
    Late {
        time: Time,
        now: Time,
    },
    Jump {
        time: Time,
        now: Time,
    },
    Boundaries {
        time: Time,
        now: Time,
    },
}

impl Refusal {
    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::Redelivered | Self::BadLabel | Self::BadWeight(_) => Kind::BadLine,
            Self::Untimed | Self::Late { .. } | Self::Jump { .. } => Kind::BadTime,
            Self::Gap(_) => Kind::BadInput,
            Self::Boundaries { .. } => Kind::Limit,
        }
    }
}

impl From<Refusal> for Message {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Redelivered => "this offset has been seen before".into(),
            Refusal::BadLabel => message!("a label must have 1 to {MAX_LABEL_BYTES} bytes"),
            Refusal::BadWeight(fault) => fault.into(),
            Refusal::Gap(gap) => message!(
                "{gap}; send them first, or go on without them under ",
                setting("gaps").to("allow")
            ),
            Refusal::Untimed => message!(
                "under ",
                setting("window"),
                " an insertion needs a time, or `never` for an edge that does not expire; ",
                setting("clock").to("wall"),
                " stamps a stream's updates as they arrive"
            ),
            Refusal::Late { time, now } => message!(
                "the log is not in time order: this update is at {time} and the clock is at {now}; ",
                setting("sort"),
                " orders each log first, and ",
                setting("allow_late"),
                " applies it as it is"
            ),
            Refusal::Jump { time, now } => message!(
                "the clock would leap from {now} to {time}, which is past ",
                setting("max_jump")
            ),
            Refusal::Boundaries { time, now } => message!(
                "from {now} to {time} the clock would pass more than {MOST_BOUNDARIES} boundaries; \
                 give a longer ",
                setting("every"),
                ", or ",
                setting("emit").to("changes"),
                ", which passes over the quiet ones"
            ),
        }
    }
}

/// How far an update's time and offset may lie from those before it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tolerance {
    pub(crate) allow_late: bool,
    pub(crate) max_jump: Option<Span>,
    pub(crate) gaps: Gaps,
}

/// Follows the clock through updates that are yet to be applied.
#[derive(Debug)]
pub(crate) struct Admission {
    pub(crate) clock: Clock,
    /// Replaces the time of each update.
    pub(crate) stamp: Option<Time>,
    /// The time between boundaries, if each of them is reported.
    pub(crate) reported_period: Option<i128>,
    windowed: bool,
    weighting: Option<Weighting>,
    /// An update this many nanoseconds old or more is late.
    lateness: Option<i128>,
    max_jump: Option<i128>,
    refuses_gaps: bool,
}

impl Admission {
    /// `lateness` is any limit on an update's age besides the window.
    pub(crate) fn new(live: &LiveGraph, lateness: Option<i128>, tolerance: Tolerance) -> Self {
        let rules = live.rules();
        let window = rules.window_nanos();
        Self {
            clock: live.clock.clone(),
            refuses_gaps: tolerance.gaps == Gaps::Fail,
            stamp: None,
            reported_period: None,
            windowed: window.is_some(),
            weighting: rules.weighting,
            lateness: window.into_iter().chain(lateness).min().filter(|_| !tolerance.allow_late),
            max_jump: tolerance.max_jump.map(|span| span.nanos(rules.unit.unwrap_or_default())),
        }
    }

    /// The updates to apply, and the error that ends them. Every update of every caller comes here.
    ///
    /// `decide(clock, index, verdict)` is given the clock after the update, and tells whether an
    /// update that passed is applied.
    #[inline]
    pub(crate) fn admit<'b>(
        &mut self,
        batch: &'b Batch,
        mut decide: impl FnMut(&mut Clock, usize, Result<(), Refusal>) -> Result<bool>,
    ) -> (Cow<'b, Batch>, Result<()>) {
        let mut copied = self.stamp.map(|_| Batch::new());
        let mut outcome = Ok(());
        for (index, mut update) in batch.iter().enumerate() {
            update.time = self.stamp.filter(|_| !update.never_expires).or(update.time);
            let verdict = self.pass(&update);
            let decision = decide(&mut self.clock, index, verdict);
            if verdict.is_err() || !matches!(decision, Ok(true)) {
                copied.get_or_insert_with(|| batch.part(0..index));
            } else if let Some(copied) = &mut copied {
                copied.push_from_line(update, batch.line(index));
            }
            if let Err(error) = decision {
                outcome = Err(error);
                break;
            }
        }
        (copied.map_or(Cow::Borrowed(batch), Cow::Owned), outcome)
    }

    #[inline(always)]
    fn pass(&mut self, update: &Update<'_>) -> Result<(), Refusal> {
        if self.clock.offsets.has_seen(update) {
            return Err(Refusal::Redelivered);
        } else if self.refuses_gaps
            && let Some(gap) = self.clock.offsets.gap_before(update)
        {
            return Err(Refusal::Gap(gap));
        }
        self.check_content(update)?;
        if let Some(time) = update.time {
            let now = self.clock.now.unwrap_or(time);
            let ahead = time.as_nanos().saturating_sub(now.as_nanos());
            if self.lateness.is_some_and(|lateness| ahead <= -lateness) {
                return Err(Refusal::Late { time, now });
            } else if self.max_jump.is_some_and(|most| ahead > most) {
                return Err(Refusal::Jump { time, now });
            } else if self.reported_period.is_some_and(|period| ahead / MOST_BOUNDARIES > period) {
                return Err(Refusal::Boundaries { time, now });
            }
            self.clock.now = Some(now.max(time));
        } else if self.windowed
            && !update.never_expires
            && matches!(update.change, Change::Insert(..))
        {
            return Err(Refusal::Untimed);
        }
        self.clock.offsets.pass(update);
        self.clock.seq += 1;
        Ok(())
    }

    #[inline(always)]
    fn check_content(&self, update: &Update<'_>) -> Result<(), Refusal> {
        let sound = |label: &str| (1..=MAX_LABEL_BYTES).contains(&label.len());
        match (update.change, &self.weighting) {
            (Change::Insert(u, v) | Change::Delete(u, v), _) if !(sound(u) && sound(v)) => {
                Err(Refusal::BadLabel)
            }
            (Change::AddNode(u) | Change::RemoveNode(u), _) if !sound(u) => Err(Refusal::BadLabel),
            // A self-loop makes no edge, so its length does not matter.
            (Change::Insert(u, v), Some(weighting)) if u != v => {
                let weight = weighting.weight_of(update.weight).map_err(Refusal::BadWeight)?;
                let length = weight.map(|weight| weighting.checked_length(weight)).transpose();
                length.map(drop).map_err(Refusal::BadWeight)
            }
            _ => Ok(()),
        }
    }
}
