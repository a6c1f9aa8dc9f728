//! Time zones and calendar months.
//!
//! A *local* time is what a zone's clocks show, counted as if that were UTC. Every conversion here
//! keeps the order of times, so a window never moves back when the clocks do.

use std::fmt;
use std::str::FromStr;
use std::sync::Mutex;

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::{NANOS_PER_SECOND, Time};
use crate::model::threads::lock;

/// An IANA time zone, from a name such as `Europe/Paris`. The default is UTC.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Zone(Option<&'static TimeZone>);

impl FromStr for Zone {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        // There are only some hundred zones, so each is kept once and settings stay `Copy`.
        static KNOWN: Mutex<Vec<&TimeZone>> = Mutex::new(Vec::new());
        let zone = TimeZone::get(name.trim()).ok().filter(|zone| !zone.is_unknown());
        let zone = zone.ok_or("expected the name of an IANA time zone, such as Europe/Paris")?;
        if zone == TimeZone::UTC {
            return Ok(Self::default());
        }
        let mut known = lock(&KNOWN);
        let place = known.iter().position(|known| known.iana_name() == zone.iana_name());
        let place = place.unwrap_or_else(|| {
            known.push(Box::leak(Box::new(zone)));
            known.len() - 1
        });
        Ok(Self(Some(known[place])))
    }
}

impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name().unwrap_or("UTC"))
    }
}

impl fmt::Debug for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Zone {
    /// `None` for UTC.
    pub(crate) fn name(self) -> Option<&'static str> {
        self.0?.iana_name()
    }

    /// What the clocks show. While they repeat an hour, this stands still.
    pub(crate) fn local(self, time: Time) -> Time {
        let local = || {
            let zone = self.0?;
            let shown = |time: Time| Some(time.plus(nanos(zone.to_offset(timestamp(time)?))));
            let change = zone.preceding(timestamp(time.plus(1))?).next();
            shown(time).max(change.and_then(|at| shown(Time(at.timestamp().as_nanosecond() - 1))))
        };
        local().unwrap_or(time)
    }

    /// The first time at which the clocks show `local` or later.
    #[inline]
    pub(crate) fn instant(self, local: Time) -> Time {
        let instant = |zone: &TimeZone| match zone.to_ambiguous_timestamp(civil(local)?).offset() {
            AmbiguousOffset::Unambiguous { offset }
            | AmbiguousOffset::Fold { before: offset, .. } => Some(local.plus(-nanos(offset))),
            AmbiguousOffset::Gap { after, .. } => {
                let change = zone.following(timestamp(local.plus(-nanos(after)))?).next()?;
                Some(Time(change.timestamp().as_nanosecond()))
            }
        };
        self.0.and_then(instant).unwrap_or(local)
    }

    /// RFC 3339, unless the time lies outside the years 0 to 9999.
    pub(crate) fn format(self, time: Time) -> Option<String> {
        let timestamp = timestamp(time).filter(|_| civil(time).is_some_and(|at| at.year() > 0))?;
        // RFC 3339 has no place for the seconds in the offset of a local mean time.
        let offset =
            self.0.map(|zone| zone.to_offset(timestamp)).filter(|it| it.seconds() % 60 == 0);
        Some(offset.map_or_else(
            || timestamp.to_string(),
            |it| timestamp.display_with_offset(it).to_string(),
        ))
    }
}

/// The number of a local time's month, counted from January of the year 0.
pub(crate) fn month_of(local: Time) -> Option<i64> {
    civil(local).map(|at| i64::from(at.year()) * 12 + i64::from(at.month()) - 1)
}

/// The same day and hour in another month, or the end of that month if it has no such day.
pub(crate) fn plus_months(local: Time, months: i64) -> Option<Time> {
    let day = |month: i64, day| {
        Date::new(month.div_euclid(12).try_into().ok()?, month.rem_euclid(12) as i8 + 1, day).ok()
    };
    let (at, month) = (civil(local)?, month_of(local)? + months);
    let same = day(month, at.day()).map(|day| day.to_datetime(at.time()));
    same.or_else(|| Some(day(month + 1, 1)?.at(0, 0, 0, 0))).map(|it| Time(since_epoch(it)))
}

pub(super) fn since_epoch(civil: DateTime) -> i128 {
    civil.duration_since(DateTime::constant(1970, 1, 1, 0, 0, 0, 0)).as_nanos()
}

fn timestamp(Time(nanos): Time) -> Option<Timestamp> {
    let in_range =
        (Timestamp::MIN.as_nanosecond()..=Timestamp::MAX.as_nanosecond()).contains(&nanos);
    in_range.then(|| Timestamp::from_nanosecond(nanos).ok()).flatten()
}

fn civil(local: Time) -> Option<DateTime> {
    timestamp(local).map(|timestamp| Offset::UTC.to_datetime(timestamp))
}

fn nanos(offset: Offset) -> i128 {
    i128::from(offset.seconds()) * NANOS_PER_SECOND
}

#[cfg(test)]
mod tests {
    use super::super::Moment;
    use super::*;

    fn utc(text: &str) -> Time {
        text.parse::<Moment>().unwrap().time(None, Zone::default())
    }

    #[test]
    fn a_skipped_or_repeated_hour_keeps_the_order_of_times() {
        let paris: Zone = "europe/paris".parse().unwrap();
        assert_eq!(paris.to_string(), "Europe/Paris");
        assert_eq!(paris.instant(utc("2024-03-31 02:30")), utc("2024-03-31 01:00"));
        assert_eq!(paris.instant(utc("2024-10-27 02:30")), utc("2024-10-27 00:30"));
        assert_eq!(paris.local(utc("2024-10-27 01:10")), utc("2024-10-27 03:00").plus(-1));
        assert_eq!(paris.local(utc("2024-10-27 02:10")), utc("2024-10-27 03:10"));
        assert_eq!(paris.format(utc("2024-07-01")).unwrap(), "2024-07-01T02:00:00+02:00");
        assert!("Paris".parse::<Zone>().is_err());
    }

    #[test]
    fn a_day_that_a_month_lacks_is_its_end() {
        assert_eq!(plus_months(utc("2024-03-29 10:00"), -1), Some(utc("2024-02-29 10:00")));
        assert_eq!(plus_months(utc("2024-03-30 10:00"), -1), Some(utc("2024-03-01")));
        assert_eq!(plus_months(utc("1969-12-15"), 13), Some(utc("1971-01-15")));
        assert_eq!(plus_months(Time(i128::MAX), 1), None);
    }
}
