//! Points in time, exact to the nanosecond.

mod calendar;
mod date;
mod number;

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

pub use calendar::Zone;
pub(crate) use calendar::{month_of, plus_months};
pub(crate) use date::{DateFault, DayOrder, day_order, is_clock, parse_date, parse_date_as};
pub(crate) use number::Number;

pub(crate) const NANOS_PER_SECOND: i128 = 1_000_000_000;
pub(crate) const NANOS_PER_DAY: i128 = 86_400 * NANOS_PER_SECOND;

/// A point in time: nanoseconds since 1970, or since whatever a log counts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i128);

impl Time {
    /// The time that many seconds after the epoch.
    pub const fn from_seconds(seconds: i64) -> Self {
        Self(seconds as i128 * NANOS_PER_SECOND)
    }

    /// The time that many nanoseconds after the epoch.
    pub const fn from_nanos(nanos: i128) -> Self {
        Self(nanos)
    }

    /// Nanoseconds since the epoch.
    pub const fn as_nanos(self) -> i128 {
        self.0
    }

    #[inline]
    pub(crate) fn plus(self, nanos: i128) -> Self {
        Self(self.0.saturating_add(nanos))
    }
}

/// Seconds as an exact decimal, without trailing zeros.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let nanos = self.0.unsigned_abs();
        let (seconds, fraction) = (nanos / 1_000_000_000, nanos % 1_000_000_000);
        write!(f, "{sign}{seconds}")?;
        if fraction != 0 {
            write!(f, ".{}", format!("{fraction:09}").trim_end_matches('0'))?;
        }
        Ok(())
    }
}

/// What one step of a log's numeric times stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum TimeUnit {
    #[default]
    S,
    Ms,
    Us,
    Ns,
}

impl TimeUnit {
    pub(crate) fn nanos(self) -> i128 {
        match self {
            Self::S => NANOS_PER_SECOND,
            Self::Ms => 1_000_000,
            Self::Us => 1_000,
            Self::Ns => 1,
        }
    }

    /// The unit in which a number of this size is a date between 1973 and 5138, else seconds.
    #[inline]
    pub(crate) fn of_size(size: u128) -> Self {
        match size {
            ..100_000_000_000 => Self::S,
            100_000_000_000..100_000_000_000_000 => Self::Ms,
            100_000_000_000_000..100_000_000_000_000_000 => Self::Us,
            _ => Self::Ns,
        }
    }

    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Self::S => "seconds",
            Self::Ms => "milliseconds",
            Self::Us => "microseconds",
            Self::Ns => "nanoseconds",
        }
    }
}

/// A length of time above zero. It parses from `90m`, `7d`, `1mo` or `1y`, and from a bare number,
/// which is in the log's own unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Span {
    /// So many nanoseconds.
    Nanos(i128),
    /// So many calendar months.
    Months(u16),
    #[doc(hidden)]
    Bare(Number),
}

impl Span {
    /// For months, as short as they can be, or nearly.
    pub(crate) fn nanos(self, unit: TimeUnit) -> i128 {
        match self {
            Self::Nanos(nanos) => nanos,
            Self::Months(count) => {
                (i128::from(count / 12) * 365 + i128::from(count % 12) * 28) * NANOS_PER_DAY
            }
            Self::Bare(number) => number.times(unit.nanos()).max(1),
        }
    }

    /// The same span, no longer in the log's own unit.
    pub(crate) fn in_unit(self, unit: Option<TimeUnit>) -> Self {
        if self.has_unit() { self } else { Self::Nanos(self.nanos(unit.unwrap_or_default())) }
    }

    pub(crate) fn has_unit(self) -> bool {
        !matches!(self, Self::Bare(_))
    }

    pub(crate) fn months(self) -> Option<u16> {
        if let Self::Months(count) = self { Some(count) } else { None }
    }

    pub(crate) fn is_positive(self) -> bool {
        self.nanos(TimeUnit::S) > 0
    }
}

impl From<Duration> for Span {
    fn from(duration: Duration) -> Self {
        Self::Nanos(duration.as_nanos() as i128)
    }
}

/// Text that parses to the same span.
impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Nanos(nanos) => write!(f, "{}s", Time(nanos)),
            Self::Months(count) => write!(f, "{count}mo"),
            Self::Bare(number) => Time(number.billionths()).fmt(f),
        }
    }
}

impl FromStr for Span {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const EXPECTED: &str = "expected a number with ms, s, m, h, d, w, mo or y, such as 7d";
        let text = text.trim();
        let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let number = Number::parse(digits.trim_end()).ok_or(EXPECTED)?;
        let step = match &text[digits.len()..] {
            "" => None,
            "ns" => Some(1),
            "us" => Some(1_000),
            "ms" => Some(1_000_000),
            "s" => Some(NANOS_PER_SECOND),
            "m" => Some(60 * NANOS_PER_SECOND),
            "h" => Some(3_600 * NANOS_PER_SECOND),
            "d" => Some(86_400 * NANOS_PER_SECOND),
            "w" => Some(604_800 * NANOS_PER_SECOND),
            unit @ ("mo" | "y") => {
                let months =
                    Time(number.times(if unit == "y" { 12 } else { 1 } * NANOS_PER_SECOND));
                let months = months.to_string().parse().ok().filter(|&months| months > 0);
                return months.map(Self::Months).ok_or("expected 1 to 65535 whole months".into());
            }
            _ => return Err(EXPECTED.to_owned()),
        };
        if number.times(step.unwrap_or(NANOS_PER_SECOND)) <= 0 {
            return Err("a duration must be above zero".to_owned());
        }
        Ok(step.map_or(Self::Bare(number), |step| Self::Nanos(number.times(step))))
    }
}

/// A point in time that may still depend on a log's unit or on a [`Zone`]. It parses from a date or
/// a number, and comes from any [`Time`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Moment {
    /// This very time.
    Date(Time),
    /// What the zone's clocks show, counted as if that were UTC.
    Local(Time),
    /// A number in the log's own unit.
    #[doc(hidden)]
    Number(Number),
}

impl Moment {
    /// Without a unit, the size of a number tells it.
    #[inline]
    pub(crate) fn time(self, unit: Option<TimeUnit>, zone: Zone) -> Time {
        match self {
            Self::Date(time) => time,
            Self::Local(local) => zone.instant(local),
            Self::Number(number) => {
                Time(number.times(unit.unwrap_or(TimeUnit::of_size(number.size())).nanos()))
            }
        }
    }
}

impl From<Time> for Moment {
    fn from(time: Time) -> Self {
        Self::Date(time)
    }
}

impl FromStr for Moment {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        if let Some(number) = Number::parse(text) {
            return Ok(Self::Number(number));
        }
        parse_date(text, day_order(text)).map_err(|_| {
            "expected a number, or a date such as 2020-03-04 or 2020-03-04T10:00:00Z".to_owned()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_take_a_unit_or_the_logs_own() {
        let nanos = |text: &str| text.parse::<Span>().map(|span| span.nanos(TimeUnit::Ms));
        assert_eq!(nanos("1.5h"), Ok(5_400 * NANOS_PER_SECOND));
        assert_eq!(nanos("2w"), Ok(14 * 86_400 * NANOS_PER_SECOND));
        assert_eq!(nanos("50"), Ok(50_000_000));
        assert!(nanos("99999999999999999999w").is_ok());
        assert_eq!(["1mo", "1.5y"].map(str::parse), [Ok(Span::Months(1)), Ok(Span::Months(18))]);
        for bad in ["", "d", "0", "0s", "-1d", "0mo", "1.5mo", "1M", "1e40s"] {
            assert!(nanos(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn moments_are_dates_or_numbers() {
        let time = |text: &str, unit| {
            text.parse::<Moment>().unwrap().time(unit, Zone::default()).to_string()
        };
        assert_eq!(time("1970-01-02", Some(TimeUnit::Ms)), "86400");
        assert_eq!(time("1500", Some(TimeUnit::Ms)), "1.5");
        assert_eq!(time("1700000000250", None), "1700000000.25");
        assert!("03/04/2020".parse::<Moment>().is_err());
    }
}
