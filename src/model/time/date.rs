//! Dates in their common spellings.

use jiff::civil::DateTime;
use jiff::fmt::strtime::BrokenDownTime;

use super::calendar::since_epoch;
use super::{Moment, NANOS_PER_SECOND, Number, Time};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Abbreviations that stand for one zone only, with its hours ahead of UTC.
const ZONES: [(&str, i32); 10] = [
    ("WET", 0),
    ("CET WEST", 1),
    ("CEST EET", 2),
    ("EEST MSK", 3),
    ("JST KST", 9),
    ("EDT", -4),
    ("EST", -5),
    ("MDT", -6),
    ("MST PDT", -7),
    ("PST", -8),
];

/// A day, the time of day with its nanoseconds, and the seconds ahead of UTC.
type Spelled = (Day, ([i32; 3], i32), Option<i32>);

/// Which comes first in a date such as 03/04/2020.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DayOrder {
    DayFirst,
    MonthFirst,
}

/// Why a text gave no time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateFault {
    NotADate,
    /// It has the shape of a date, but the calendar has no such day or hour.
    Impossible,
    NeedsOrder,
    ShortYear,
}

/// Reads a date, with or without a time of day and a zone.
pub(crate) fn parse_date(text: &str, order: Option<DayOrder>) -> Result<Moment, DateFault> {
    let mut cursor = Cursor(text);
    if cursor.name(&WEEKDAYS).is_some() {
        cursor.skip(&[',', ' ']);
    }
    let start = cursor.0;
    let usual = cursor.day().and_then(|day| Some((day, cursor.clock()?, cursor.last_zone()?)));
    let spelled = usual.or_else(|| Cursor(start).year_last()).or_else(|| Cursor(start).basic());
    let (day, ([hour, minute, second], nanos), zone) = spelled.ok_or(DateFault::NotADate)?;
    let [year, month, day] = match (day, order) {
        (Day::Plain(parts), _) => parts,
        (Day::Either([day, month, year]), Some(DayOrder::DayFirst))
        | (Day::Either([month, day, year]), Some(DayOrder::MonthFirst)) => [year, month, day],
        (Day::Either([day, month, year]), None) if day == month => [year, month, day],
        (Day::Either(_), None) => return Err(DateFault::NeedsOrder),
        (Day::ShortYear, _) => return Err(DateFault::ShortYear),
    };
    // A leap second counts as the second before it.
    let second = if second == 60 { 59 } else { second };
    let [month, day, hour, minute, second] = [month, day, hour, minute, second].map(|n| n as i8);
    DateTime::new(year as i16, month, day, hour, minute, second, nanos)
        .map(|civil| moment(civil, zone))
        .map_err(|_| DateFault::Impossible)
}

/// Reads a date by a `strptime` pattern. A missing day or month is the first.
pub(crate) fn parse_date_as(pattern: &str, text: &str) -> Result<Moment, jiff::Error> {
    let mut parts = BrokenDownTime::parse(pattern, text)?;
    if let Some(timestamp) = parts.timestamp() {
        return Ok(Moment::Date(Time(timestamp.as_nanosecond())));
    }
    if parts.day().is_none() && parts.to_date().is_err() {
        parts.set_day(Some(1))?;
        parts.set_month(parts.month().or(Some(1)))?;
    }
    if parts.iana_time_zone().is_some() {
        return Ok(Moment::Date(Time(parts.to_zoned_datetime()?.timestamp().as_nanosecond())));
    }
    Ok(moment(parts.to_datetime()?, parts.offset().map(|offset| offset.seconds())))
}

/// The order that the date at the start of `text` proves, as 31/01/2020 does.
pub(crate) fn day_order(text: &str) -> Option<DayOrder> {
    match Cursor(text).day()? {
        Day::Either([13..=31, 1..=12, _]) => Some(DayOrder::DayFirst),
        Day::Either([1..=12, 13..=31, _]) => Some(DayOrder::MonthFirst),
        _ => None,
    }
}

/// Whether `text` starts like a time of day.
pub(crate) fn is_clock(text: &str) -> bool {
    let mut cursor = Cursor(text);
    cursor.digits(1, 2).is_some() && cursor.take(&[':']) && cursor.digits(2, 2).is_some()
}

/// `offset` is in seconds ahead of UTC.
fn moment(civil: DateTime, offset: Option<i32>) -> Moment {
    let local = Time(since_epoch(civil));
    offset.map_or(Moment::Local(local), |it| {
        Moment::Date(local.plus(-i128::from(it) * NANOS_PER_SECOND))
    })
}

#[derive(Clone, Copy)]
enum Day {
    /// Year, month and day.
    Plain([i32; 3]),
    /// Day and month in an unknown order, then the year.
    Either([i32; 3]),
    ShortYear,
}

struct Cursor<'a>(&'a str);

impl Cursor<'_> {
    fn take(&mut self, any: &[char]) -> bool {
        self.0.strip_prefix(any).map(|rest| self.0 = rest).is_some()
    }

    fn skip(&mut self, any: &[char]) {
        self.0 = self.0.trim_start_matches(any);
    }

    fn digits(&mut self, least: usize, most: usize) -> Option<i32> {
        let len = self.0.bytes().take(most + 1).take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.0.split_at(len);
        (least..=most).contains(&len).then(|| self.0 = rest)?;
        Some(digits.bytes().fold(0, |number, digit| 10 * number + i32::from(digit - b'0')))
    }

    /// The place, from 1, of the name that comes next, whole or cut to three letters or more.
    fn name(&mut self, names: &[&str]) -> Option<i32> {
        let len = self.0.bytes().take(10).take_while(u8::is_ascii_alphabetic).count();
        let (word, rest) = self.0.split_at(len);
        let starts = |name: &&str| name.get(..len).is_some_and(|s| s.eq_ignore_ascii_case(word));
        let place = names.iter().position(|name| len >= 3.min(name.len()) && starts(name))?;
        self.0 = rest;
        Some(place as i32 + 1)
    }

    fn day(&mut self) -> Option<Day> {
        const GAPS: &[char] = &[' ', '-', '/', '.', ','];
        if let Some(month) = self.name(&MONTHS) {
            self.skip(GAPS);
            let day = self.digits(1, 2)?;
            self.name(&["st", "nd", "rd", "th"]);
            self.skip(GAPS);
            return Some(Day::Plain([self.digits(4, 4)?, month, day]));
        }
        let year = self.digits(4, 4);
        let first = year.or_else(|| self.digits(1, 2))?;
        let gap = self.0.chars().next().filter(|gap| GAPS.contains(gap))?;
        self.skip(&[gap, ' ']);
        let named = self.name(&MONTHS);
        let second = named.or_else(|| self.digits(1, 2).filter(|_| !matches!(gap, ' ' | ',')))?;
        self.take(GAPS).then(|| self.skip(&[' ']))?;
        if year.is_some() {
            return Some(Day::Plain([first, second, self.digits(1, 2)?]));
        }
        match self.digits(4, 4) {
            Some(year) if named.is_some() || gap == '.' => Some(Day::Plain([year, second, first])),
            Some(year) => Some(Day::Either([first, second, year])),
            None if named.is_some() || gap == '/' => self.digits(2, 2).map(|_| Day::ShortYear),
            None => None,
        }
    }

    /// As C, `date`, git and Twitter write it, with any zone on either side of the year.
    fn year_last(&mut self) -> Option<Spelled> {
        let month = self.name(&MONTHS)?;
        self.skip(&[' ']);
        let day = self.digits(1, 2).filter(|_| is_clock(self.0.trim_start()))?;
        let (clock, before) = (self.clock()?, self.zone()?);
        self.skip(&[' ']);
        Some((Day::Plain([self.digits(4, 4)?, month, day]), clock, self.last_zone()?.or(before)))
    }

    /// ISO 8601 without dashes and colons.
    fn basic(&mut self) -> Option<Spelled> {
        let split = |number: i32| [number / 10_000, number / 100 % 100, number % 100];
        let day = self.digits(8, 8).filter(|_| self.take(&['T']))?;
        let clock = self.digits(6, 6).or_else(|| Some(100 * self.digits(4, 4)?))?;
        Some((Day::Plain(split(day)), (split(clock), self.billionths()? as i32), self.last_zone()?))
    }

    /// The fraction that comes next, or 0 if none does.
    fn billionths(&mut self) -> Option<i128> {
        if !self.take(&['.', ',']) {
            return Some(0);
        }
        let len = self.0.bytes().take_while(u8::is_ascii_digit).count();
        let (digits, kept) = (self.0, len.min(9));
        self.0 = &digits[len..];
        Some(Number::parse(&digits[..kept])?.times(10i128.pow(9 - kept as u32)))
    }

    /// Hour, minute and second, and nanoseconds.
    fn clock(&mut self) -> Option<([i32; 3], i32)> {
        let mut ahead = Cursor(self.0.trim_start_matches(['T', 't', ' ', ',', ':', '_']));
        if !is_clock(ahead.0) {
            return Some(([0; 3], 0));
        }
        let mut hour = ahead.digits(1, 2)?;
        ahead.take(&[':']);
        let minute = ahead.digits(2, 2)?;
        let nanos = match ahead.take(&[':']) {
            true => i128::from(ahead.digits(2, 2)?) * NANOS_PER_SECOND + ahead.billionths()?,
            false => 60 * ahead.billionths()?,
        };
        let (second, nanos) =
            ((nanos / NANOS_PER_SECOND) as i32, (nanos % NANOS_PER_SECOND) as i32);
        ahead.skip(&[' ', '\u{a0}', '\u{202f}']);
        if let Some(half) = ahead.name(&["am", "pm"]) {
            hour = Some(hour).filter(|hour| (1..=12).contains(hour))? % 12 + 12 * (half - 1);
        }
        self.0 = ahead.0;
        Some(([hour, minute, second], nanos))
    }

    /// Seconds ahead of UTC, if a zone comes next.
    fn zone(&mut self) -> Option<Option<i32>> {
        self.skip(&[' ']);
        let word = self.0.split(' ').next().unwrap_or_default();
        let is_named =
            |(names, _): &&(&str, _)| word.len() > 2 && names.split(' ').any(|it| it == word);
        if let Some((_, hours)) = ZONES.iter().find(is_named) {
            self.0 = &self.0[word.len()..];
            return Some(Some(hours * 3600));
        }
        let is_utc = self.name(&["z", "utc", "gmt"]).is_some();
        let sign = if self.0.starts_with('-') { -1 } else { 1 };
        if !self.take(&['+', '-']) {
            return Some(is_utc.then_some(0));
        }
        let (hours, minutes) = match self.digits(4, 4) {
            Some(both) => (both / 100, both % 100),
            None => (self.digits(1, 2)?, if self.take(&[':']) { self.digits(2, 2)? } else { 0 }),
        };
        (hours < 24 && minutes < 60).then_some(Some(sign * (hours * 3600 + minutes * 60)))
    }

    /// Like `zone`, where nothing may follow but the zone's name, and Go's monotonic clock.
    fn last_zone(&mut self) -> Option<Option<i32>> {
        if let "" | "Z" = self.0 {
            return Some((self.0 == "Z").then_some(0));
        }
        let zone = self.zone()?;
        let rest = self.0.split_once(" m=").map_or(self.0, |(rest, _)| rest).trim_start();
        let is_name = rest.starts_with(['[', '(']) && rest.ends_with([']', ')'])
            || (3..=5).contains(&rest.len()) && rest.bytes().all(|byte| byte.is_ascii_uppercase())
            || rest.len() == 3 && rest.starts_with(['+', '-']);
        (rest.is_empty() || zone.is_some() && is_name).then_some(zone)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse_date(text: &str, order: Option<DayOrder>) -> Result<Time, DateFault> {
        super::parse_date(text, order).map(|date| date.time(None, Default::default()))
    }

    fn parse_date_as(pattern: &str, text: &str) -> Result<Time, jiff::Error> {
        super::parse_date_as(pattern, text).map(|date| date.time(None, Default::default()))
    }

    #[test]
    fn common_spellings_give_one_time() {
        let spellings = "2024-01-31T15:04:05Z | 2024-01-31 15:04:05 | 2024-01-31t15:04:05.000z \
            | 2024-01-31T16:04:05+01:00 | 2024-01-31 10:04:05 -0500 | 2024-01-31 15:04:05 UTC \
            | 2024-01-31 15:04:05+00 | 2024/01/31 15:04:05 | 31/01/2024 15:04:05 \
            | 1/31/2024 3:04:05 PM | 31.01.2024 15:04:05 | 31 Jan 2024 15:04:05 \
            | January 31st, 2024, 3:04:05 pm | 31-JAN-2024 15:04:05 | 31/Jan/2024:08:04:05 -0700 \
            | Wed, 31 Jan 2024 15:04:05 GMT | Wed Jan 31 15:04:05 +0000 2024 \
            | Wed Jan 31 15:04:05 2024 | 2024-01-31T16:04:05+01:00[Europe/Paris] \
            | 20240131T150405Z | 20240131T160405.0+0100 | Wed Jan 31 15:04:05 UTC 2024 \
            | Wed Jan 31 04:04:05 PM CET 2024 | Wed 31 Jan 2024 10:04:05 AM EST \
            | Wed Jan 31 16:04:05 2024 +0100 | 2024-01-31 16:04:05 +0100 CET \
            | 2024-01-31 18:04:05 +0300 +03 m=+0.5";
        for text in spellings.split(" | ") {
            let time = parse_date(text, day_order(text));
            assert_eq!(time, Ok(Time::from_seconds(1_706_713_445)), "{text}");
        }
        assert_eq!(parse_date("1970-01-01 12:00:00.25 AM", None), Ok(Time(250_000_000)));
        assert_eq!(parse_date("1970-01-01T00:04.5", None), Ok(Time::from_seconds(270)));
        assert_eq!(parse_date("1969-12-31", None), Ok(Time::from_seconds(-86_400)));
    }

    #[test]
    fn doubtful_dates_are_refused_with_the_cause() {
        for (text, fault) in [
            ("03/04/2020", DateFault::NeedsOrder),
            ("3/14/20", DateFault::ShortYear),
            ("2023-02-29", DateFault::Impossible),
            ("2023-02-01 25:00", DateFault::Impossible),
            ("2023-02-01 10:00 IST", DateFault::NotADate),
            ("1 2 2020", DateFault::NotADate),
            ("10.0.0.1", DateFault::NotADate),
            ("May", DateFault::NotADate),
        ] {
            assert_eq!(parse_date(text, None), Err(fault), "{text}");
        }
    }

    #[test]
    fn a_pattern_may_leave_out_the_day() {
        assert_eq!(parse_date_as("%Y-%m", "1970-02").unwrap(), Time::from_seconds(31 * 86_400));
        assert_eq!(parse_date_as("%Y%m%d", "19700103").unwrap(), Time::from_seconds(2 * 86_400));
    }
}
