//! Decides whether an update may be applied, before anything is changed or stored.

use std::fmt;

use super::live_graph::{Clock, LiveGraph};
use crate::model::time::{Span, Time};
use crate::model::update::{Change, Update};

/// Why an update is not applied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Refusal {
    /// Its offset has been seen. This is no fault.
    Redelivered,
    Untimed,
    Late {
        time: Time,
        now: Time,
    },
    Leap {
        time: Time,
        now: Time,
    },
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Redelivered => write!(f, "this offset has been seen before"),
            Self::Untimed => write!(
                f,
                "under --window an insertion needs a time, or `never` for an edge that does not \
                 expire; --clock wall stamps a stream's updates as they arrive"
            ),
            Self::Late { time, now } => write!(
                f,
                "the log is not in time order: this update is at {time} and the clock is at \
                 {now}; --sort orders each log first, and --allow-late applies it as it is"
            ),
            Self::Leap { time, now } => {
                write!(f, "the clock would leap from {now} to {time}, which is past --max-jump")
            }
        }
    }
}

/// How far an update's time may lie from the clock.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tolerance {
    pub(crate) allow_late: bool,
    pub(crate) max_jump: Option<Span>,
}

/// Follows the clock through updates that are yet to be applied.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gate {
    clock: Clock,
    windowed: bool,
    /// An update this many nanoseconds old or more is late.
    patience: Option<i128>,
    max_jump: Option<i128>,
}

impl Gate {
    /// `patience` is any limit on lateness besides the window.
    pub(crate) fn new(live: &LiveGraph, patience: Option<i128>, tolerance: Tolerance) -> Self {
        let window = live.rules().window_nanos();
        let patience = window.into_iter().chain(patience).min().filter(|_| !tolerance.allow_late);
        let unit = live.rules().unit.unwrap_or_default();
        let max_jump = tolerance.max_jump.map(|span| span.nanos(unit));
        Self { clock: live.clock, windowed: window.is_some(), patience, max_jump }
    }

    pub(crate) fn clock(&self) -> Clock {
        self.clock
    }

    /// The same gate at another point of the stream.
    pub(crate) fn at(self, clock: Clock) -> Self {
        Self { clock, ..self }
    }

    #[inline]
    pub(crate) fn pass(&mut self, update: &Update<'_>) -> Result<(), Refusal> {
        if update.offset.is_some() && update.offset <= self.clock.offset {
            return Err(Refusal::Redelivered);
        }
        if let Some(time) = update.time {
            let now = self.clock.now.unwrap_or(time);
            let ahead = time.as_nanos().saturating_sub(now.as_nanos());
            if self.patience.is_some_and(|patience| ahead <= -patience) {
                return Err(Refusal::Late { time, now });
            }
            if self.max_jump.is_some_and(|most| ahead > most) {
                return Err(Refusal::Leap { time, now });
            }
            self.clock.now = Some(now.max(time));
        } else if self.windowed
            && !update.never_expires
            && matches!(update.change, Change::Insert(..))
        {
            return Err(Refusal::Untimed);
        }
        self.clock.offset = self.clock.offset.max(update.offset);
        self.clock.seq += 1;
        Ok(())
    }
}
