//! Between the program's types and those of format 1.

use super::format1 as stored;
use super::marks::{LogMark, Mark};
use crate::engine::{Cadence, Reporting, Rules};
use crate::model::settings::{Direction, Emit, Objective};
use crate::model::time::{Moment, Number, Span, Time, TimeUnit};
use crate::model::update::{Change, Update};

impl<'a> stored::Settings<'a> {
    pub(super) fn new(rules: Rules, reporting: &'a Reporting) -> Self {
        Self {
            directed: rules.directed,
            window: rules.window.map(|span| match span {
                Span::Nanos(nanos) => stored::Amount::Nanos(nanos),
                Span::Bare(number) => stored::Amount::Bare(number.billionths()),
            }),
            unit: rules.unit.map(|unit| match unit {
                TimeUnit::S => stored::Unit::S,
                TimeUnit::Ms => stored::Unit::Ms,
                TimeUnit::Us => stored::Unit::Us,
                TimeUnit::Ns => stored::Unit::Ns,
            }),
            top: reporting.top as u64,
            group: reporting.group as u64,
            objective: match reporting.objective {
                Objective::Harmonic => stored::Objective::Harmonic,
                Objective::Closeness => stored::Objective::Closeness,
            },
            inward: reporting.direction == Direction::In,
            normalize: reporting.normalize,
            tracked: reporting.tracked.iter().map(String::as_str).collect(),
            emit: reporting.emit.map(|emit| match emit {
                Emit::Changes => stored::Emit::Changes,
                Emit::All => stored::Emit::All,
                Emit::Final => stored::Emit::Final,
            }),
            every: reporting.every.map(|every| match every {
                Cadence::Updates(count) => stored::Every::Updates(count),
                Cadence::Time(nanos) => stored::Every::Nanos(nanos),
            }),
            origin: reporting.origin.map(|origin| match origin {
                Moment::Date(time) => stored::Amount::Nanos(time.as_nanos()),
                Moment::Number(number) => stored::Amount::Bare(number.billionths()),
            }),
        }
    }

    /// `None` if a value is out of range.
    pub(super) fn read(self) -> Option<(Rules, Reporting)> {
        let rules = Rules {
            directed: self.directed,
            window: self.window.map(|amount| match amount {
                stored::Amount::Nanos(nanos) => Span::Nanos(nanos),
                stored::Amount::Bare(number) => Span::Bare(Number::from_billionths(number)),
            }),
            unit: self.unit.map(|unit| match unit {
                stored::Unit::S => TimeUnit::S,
                stored::Unit::Ms => TimeUnit::Ms,
                stored::Unit::Us => TimeUnit::Us,
                stored::Unit::Ns => TimeUnit::Ns,
            }),
        };
        let reporting = Reporting {
            top: self.top.try_into().ok()?,
            group: self.group.try_into().ok()?,
            objective: match self.objective {
                stored::Objective::Harmonic => Objective::Harmonic,
                stored::Objective::Closeness => Objective::Closeness,
            },
            direction: if self.inward { Direction::In } else { Direction::Out },
            normalize: self.normalize,
            tracked: self.tracked.into_iter().map(str::to_owned).collect(),
            emit: self.emit.map(|emit| match emit {
                stored::Emit::Changes => Emit::Changes,
                stored::Emit::All => Emit::All,
                stored::Emit::Final => Emit::Final,
            }),
            every: self.every.map(|every| match every {
                stored::Every::Updates(count) => Cadence::Updates(count),
                stored::Every::Nanos(nanos) => Cadence::Time(nanos),
            }),
            origin: self.origin.map(|amount| match amount {
                stored::Amount::Nanos(nanos) => Moment::Date(Time::from_nanos(nanos)),
                stored::Amount::Bare(number) => Moment::Number(Number::from_billionths(number)),
            }),
        };
        let unsound = rules.window_nanos().is_some_and(|nanos| nanos <= 0)
            || matches!(reporting.every, Some(Cadence::Updates(0) | Cadence::Time(..=0)));
        (!unsound).then_some((rules, reporting))
    }
}

impl<'a> From<Update<'a>> for stored::Update<'a> {
    #[inline]
    fn from(update: Update<'a>) -> Self {
        let change = match update.change {
            Change::Insert(u, v) => stored::Change::Insert(u, v),
            Change::Delete(u, v) => stored::Change::Delete(u, v),
            Change::AddNode(u) => stored::Change::AddNode(u),
            Change::RemoveNode(u) => stored::Change::RemoveNode(u),
            Change::Tick => stored::Change::Tick,
        };
        let time = update.time.map(Time::as_nanos);
        Self { change, time, never: update.never_expires, offset: update.offset }
    }
}

impl<'a> stored::Update<'a> {
    pub(super) fn read(self) -> Update<'a> {
        let change = match self.change {
            stored::Change::Insert(u, v) => Change::Insert(u, v),
            stored::Change::Delete(u, v) => Change::Delete(u, v),
            stored::Change::AddNode(u) => Change::AddNode(u),
            stored::Change::RemoveNode(u) => Change::RemoveNode(u),
            stored::Change::Tick => Change::Tick,
        };
        let time = self.time.map(Time::from_nanos);
        Update { change, time, never_expires: self.never, offset: self.offset, weight: None }
    }
}

impl From<Mark> for stored::Mark {
    fn from(Mark { count, hash }: Mark) -> Self {
        Self { count, hash }
    }
}

impl stored::Mark {
    pub(super) fn read(self) -> Mark {
        Mark { count: self.count, hash: self.hash }
    }
}

impl From<&LogMark> for stored::Log {
    fn from(log: &LogMark) -> Self {
        Self { opening: log.opening.clone(), whole: log.whole.into() }
    }
}

impl stored::Log {
    pub(super) fn read(self) -> LogMark {
        LogMark { opening: self.opening, whole: self.whole.read() }
    }
}
