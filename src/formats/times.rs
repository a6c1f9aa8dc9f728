//! Reads the times of one input, which must agree in their unit and their order of day and month.

use super::fields::is_numeric;
use super::input::{Fetch, Lines};
use super::options::{Purpose, ReadOptions};
use super::problem::{Parsed, Problem, as_typed};
use crate::model::diagnostic::{Kind, Message, Place, Setting, message, note, setting, warn};
use crate::model::error::Result;
use crate::model::settings::word;
use crate::model::time::{
    DateFault, DayOrder, Moment, NANOS_PER_SECOND, Number, Time, TimeUnit, Zone, day_order,
    parse_date, parse_date_as,
};
use crate::model::update::{Change, Update};

/// From this size on, a number in an unnamed column passes for a time.
const TIME_SIZE: u128 = 100_000_000;

/// The `date_format` for a spreadsheet's count of days, and that count on 1970-01-01.
const SPREADSHEET: &str = "excel";
const SPREADSHEET_EPOCH: i128 = 25_569;

pub(super) struct Times {
    name: String,
    pattern: Option<String>,
    zone: Zone,
    unit: Option<TimeUnit>,
    /// Numbers from this size on must be of the unit's size. None need be if a flag gave the unit.
    checked_from: u128,
    order: Option<DayOrder>,
    /// How many lines were searched for the order in vain.
    searched_to_line: u64,
    /// Whether some row had a time.
    pub(super) are_read: bool,
    has_readable: bool,
    /// Whether a date, or a duration with a unit, relies on them.
    must_be_real: bool,
    is_strict: bool,
}

impl Times {
    pub(super) fn new(name: &str, options: &ReadOptions) -> Self {
        let checked_from = match (options.time_unit, options.earlier_unit) {
            (Some(_), _) => u128::MAX,
            // The earlier unit may have come from a flag, for times that count from 0.
            (None, Some(_)) => TIME_SIZE,
            (None, None) => 0,
        };
        Self {
            name: name.to_owned(),
            pattern: options.date_format.clone(),
            zone: options.timezone.unwrap_or_default(),
            unit: options.time_unit.or(options.earlier_unit),
            checked_from,
            order: None,
            searched_to_line: 0,
            are_read: false,
            has_readable: false,
            must_be_real: options.has_timed_span
                || matches!(options.purpose, Purpose::At(Moment::Date(_) | Moment::Local(_))),
            is_strict: options.strict,
        }
    }

    pub(super) fn unit(&self) -> Option<TimeUnit> {
        self.unit
    }

    /// The time that a caller's moment stands for in this input.
    pub(super) fn resolve(&self, moment: Moment) -> Time {
        moment.time(self.unit, self.zone)
    }

    /// The setting for what was guessed, if one says just that.
    pub(super) fn pins(&self) -> impl Iterator<Item = Setting> + use<> {
        self.unit.map(|unit| setting("time_unit").to(word(unit))).into_iter()
    }

    /// Whether a row may go without the time that gave this `problem`, as nothing needs it.
    ///
    /// A replay prints its times, so it drops them only if none can be read.
    pub(super) fn may_drop(&self, problem: &Problem, options: &ReadOptions) -> bool {
        let is_dropped = match (problem, options.purpose) {
            (Problem::Bad(_), Purpose::Graph) => true,
            (Problem::DayOrder(_), Purpose::Graph) => self.searched_to_line > 0,
            (Problem::Bad(_), Purpose::Replay) => !self.has_readable,
            _ => false,
        };
        is_dropped && !options.needs_times && !self.are_announced()
    }

    /// Whether `text` is spelled like a date, be it a doubtful one.
    pub(super) fn is_date(&self, text: &str) -> bool {
        match self.pattern.as_deref() {
            Some(pattern) if pattern != SPREADSHEET => parse_date_as(pattern, text).is_ok(),
            // `1.10 2003` is two numbers.
            _ if text.contains(' ') && text.contains('.') && text.split(' ').all(is_numeric) => {
                false
            }
            _ => parse_date(text, None) != Err(DateFault::NotADate),
        }
    }

    /// Whether `text` is a time even where nothing says that it should be one.
    pub(super) fn is_evident(&self, text: &str) -> bool {
        Number::parse(text).is_some_and(|number| number.size() >= TIME_SIZE)
            || is_never(text)
            || self.is_date(text)
    }

    /// Whether a flag shows that the input has times.
    pub(super) fn are_announced(&self) -> bool {
        self.pattern.is_some() || self.checked_from == u128::MAX
    }

    /// The update with the time that `text` gives, which may be `never` or empty.
    #[inline]
    pub(super) fn stamp<'a>(&mut self, update: Update<'a>, text: &str) -> Parsed<Update<'a>> {
        match update.change {
            Change::Tick if text.is_empty() || is_never(text) => Err("a tick needs a time".into()),
            _ if text.is_empty() => Ok(update),
            Change::Insert(..) if is_never(text) => Ok(update.never_expiring()),
            _ if is_never(text) => Ok(update),
            _ => Ok(update.at(self.parse(text)?)),
        }
    }

    /// The time of a whole number, if it needs neither a decision nor a message.
    #[inline]
    pub(super) fn plain(&self, number: u64) -> Option<Time> {
        let unit = self.unit.filter(|&unit| {
            self.are_read && self.pattern.is_none() && self.fits(number.into(), unit)
        })?;
        Some(Time::from_nanos(i128::from(number) * unit.nanos()))
    }

    #[inline]
    fn fits(&self, size: u128, unit: TimeUnit) -> bool {
        size < self.checked_from || TimeUnit::of_size(size) == unit
    }

    pub(super) fn parse(&mut self, text: &str) -> Parsed<Time> {
        self.are_read = true;
        if let Some(time) = text.parse().ok().and_then(|number| self.plain(number)) {
            return Ok(time);
        }
        self.parse_slowly(text).inspect(|_| self.has_readable = true)
    }

    fn parse_slowly(&mut self, text: &str) -> Parsed<Time> {
        match (self.pattern.as_deref(), Number::parse(text)) {
            (Some(SPREADSHEET), Some(days)) if days.size() < TIME_SIZE => {
                // Days have too few decimals for anything finer than milliseconds.
                let millis = (days.times(864_000_000) + 5).div_euclid(10);
                Ok(self.zone.instant(Time::from_nanos(
                    millis * 1_000_000 - SPREADSHEET_EPOCH * 86_400 * NANOS_PER_SECOND,
                )))
            }
            (Some(pattern), _) => parse_date_as(pattern, text)
                .map(|date| date.time(None, self.zone))
                .map_err(|error| {
                    let given = setting("date_format").to(as_typed(pattern));
                    message!("the time {text:?} does not fit ", given, ": {error}").into()
                }),
            (None, Some(number)) => self.number(number, text),
            (None, None) => self.date(text),
        }
    }

    fn number(&mut self, number: Number, text: &str) -> Parsed<Time> {
        let by_size = TimeUnit::of_size(number.size());
        let is_first = self.unit.is_none();
        let unit = *self.unit.get_or_insert(by_size);
        if is_first {
            self.tell_first_number(number, text)?;
        }
        if !self.fits(number.size(), unit) {
            let (own, earlier) = (by_size.in_words(), unit.in_words());
            return Err(message!(
                "the time {text} has the size of {own}, but earlier times are in {earlier}; ",
                setting("time_unit"),
                " settles the unit, and ",
                setting("columns"),
                " which column is the time"
            )
            .into());
        }
        Ok(Time::from_nanos(number.times(unit.nanos())))
    }

    fn tell_first_number(&self, number: Number, text: &str) -> Result<()> {
        let unit = TimeUnit::of_size(number.size());
        let fits = |pattern| parse_date_as(pattern, text).is_ok();
        let other_reading = match number.size() {
            1700..2200 if self.must_be_real && fits("%Y") => Some(("are years", "%Y")),
            30_000..60_000 => Some(("count a spreadsheet's days", SPREADSHEET)),
            190_001..210_000 if self.must_be_real && fits("%Y%m") => Some(("are months", "%Y%m")),
            19_000_101..21_000_000 if fits("%Y%m%d") => Some(("are dates", "%Y%m%d")),
            19_000_101_000_000..21_000_000_000_000 if fits("%Y%m%d%H%M%S") => {
                Some(("are dates", "%Y%m%d%H%M%S"))
            }
            _ if unit == TimeUnit::S => return Ok(()),
            _ => None,
        };
        let (input, unit) = (Place::of_input(&self.name), unit.in_words());
        let mut text = message!(
            input,
            ": times such as {text} are read as {unit}; ",
            setting("time_unit"),
            " settles this"
        );
        if let Some((what, pattern)) = other_reading {
            text.push(message!("; if they {what}, use ", setting("date_format").to(pattern)));
            if self.must_be_real {
                return warn(Kind::Suspicious, self.is_strict, text);
            }
        }
        note!(Kind::Guess, text);
        Ok(())
    }

    fn date(&mut self, text: &str) -> Parsed<Time> {
        if self.order.is_none() {
            self.settle_order(text);
        }
        let refusal = |problem: &str, remedy: &str| -> Message {
            message!("the date {text:?} {problem}; ", setting("date_format"), " settles {remedy}")
        };
        parse_date(text, self.order).map(|date| date.time(None, self.zone)).map_err(|fault| match fault {
            DateFault::NeedsOrder => Problem::DayOrder(refusal(
                "is ambiguous, as the day or the month may come first",
                "it, with a pattern such as %d/%m/%Y or %m/%d/%Y",
            )),
            DateFault::ShortYear => {
                refusal("is ambiguous, as its year has two digits", "it, with a pattern such as %m/%d/%y").into()
            }
            DateFault::Impossible if day_order(text).is_some_and(|own| Some(own) != self.order) => {
                refusal("has day and month in another order than the others", "the order").into()
            }
            DateFault::Impossible => format!("the calendar has no date {text:?}").into(),
            DateFault::NotADate => message!(
                "expected a time, as a number or a date such as 2020-03-04 10:00:00, but found {text:?}; ",
                setting("date_format"), " reads other dates, and ", setting("columns"), " picks the columns"
            ).into(),
        })
    }

    /// Takes the order of day and month from the date at the start of `text`, if it shows one.
    fn settle_order(&mut self, text: &str) -> bool {
        self.order = day_order(text);
        if let Some(order) = self.order {
            let first = if order == DayOrder::DayFirst { "day" } else { "month" };
            let date = text.split(|c: char| !c.is_ascii_digit() && !"/-".contains(c)).next();
            let (input, date) = (Place::of_input(&self.name), date.unwrap_or_default());
            note!(
                Kind::Guess,
                input,
                ": dates are read {first} first, as {date} must be; ",
                setting("date_format"),
                " settles this"
            );
        }
        self.order.is_some()
    }

    /// Searches the lines ahead for a date that shows the order of day and month. False if they
    /// have been searched before.
    pub(super) fn find_order(&mut self, lines: &mut Lines, fetch: Fetch) -> bool {
        if lines.number() < self.searched_to_line {
            return false;
        }
        self.searched_to_line = lines.number();
        let mut at = 0;
        while let Some(line) = lines.peek(&mut at, fetch) {
            self.searched_to_line += 1;
            // JSON may escape a slash, as pandas does.
            let line = line.replace("\\/", "/");
            let mut words = line.split(|c: char| !c.is_ascii_alphanumeric() && !"/-".contains(c));
            if words.any(|word| self.settle_order(word)) {
                return true;
            }
        }
        self.searched_to_line = self.searched_to_line.max(lines.number() + 1);
        true
    }
}

fn is_never(text: &str) -> bool {
    text.eq_ignore_ascii_case("never")
}
