//! The times, one period apart, at which a graph is looked at.

use super::{Cadence, Rules};
use crate::model::time::{Moment, NANOS_PER_DAY, Span, Time, Zone, month_of, plus_months};

/// 5 January 1970.
const FIRST_MONDAY: Time = Time::from_seconds(4 * 86_400);
const NEVER: Time = Time::from_nanos(i128::MAX);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Boundaries {
    /// In local time.
    origin: Time,
    period: Span,
    zone: Zone,
}

impl Boundaries {
    pub(crate) fn new(
        every: Option<Cadence>,
        origin: Option<Moment>,
        rules: Rules,
    ) -> Option<Self> {
        let period = every?.period()?.in_unit(rules.unit);
        let is_long = period.nanos(Default::default()) >= NANOS_PER_DAY;
        let zone = if is_long { rules.zone } else { Zone::default() };
        let usual = if period.months().is_some() { Time::from_nanos(0) } else { FIRST_MONDAY };
        Some(Self { origin: origin.map_or(usual, |it| zone.local(rules.time(it))), period, zone })
    }

    pub(crate) fn first_after(self, time: Time) -> Time {
        let local = self.zone.local(time);
        let next = match self.period.months() {
            Some(months) => self.month_after(local, months.into()).unwrap_or(NEVER),
            None => {
                let period = self.period.nanos(Default::default());
                let phase = |time: Time| time.as_nanos().rem_euclid(period);
                local.plus(period - (phase(local) - phase(self.origin)).rem_euclid(period))
            }
        };
        self.zone.instant(next)
    }

    /// The boundary that begins the period of `time`.
    pub(crate) fn last_until(self, time: Time) -> Time {
        // No month, and no day on which clocks change, is twice as long as the shortest.
        let earlier = self.first_after(time.plus(-2 * self.period.nanos(Default::default())));
        let later = std::iter::successors(Some(earlier), |&at| Some(self.first_after(at)));
        later.take_while(|&at| Self::is_reached(at, Some(time))).last().unwrap_or(time)
    }

    /// Whether the clock passes `boundary` on its way to `time`.
    #[inline]
    pub(crate) fn is_reached(boundary: Time, time: Option<Time>) -> bool {
        time >= Some(boundary) && boundary < NEVER
    }

    fn month_after(self, local: Time, months: i64) -> Option<Time> {
        let passed = (month_of(local)? - month_of(self.origin)?).div_euclid(months);
        let near = (passed..).map_while(|count| plus_months(self.origin, count * months));
        near.into_iter().find(|&boundary| boundary > local)
    }
}
