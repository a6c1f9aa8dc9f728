//! Between the program's types and those of the formats.

use super::format1 as stored;
use super::format2;
use super::marks::{FileMark, LogMark, Mark, OPENING};
use crate::engine::{Cadence, Reporting, Rules};
use crate::model::counted::Counted;
use crate::model::decimal::Decimal;
use crate::model::report::{Group, Ranked, Report, Tracked};
use crate::model::settings::{Centrality, Direction, Emit, Objective};
use crate::model::time::{Moment, Number, Span, Time, TimeUnit, Zone};
use crate::model::update::{Change, Update};
use crate::model::weights::{Repeats, WeightIs, Weighting};

impl<'a> stored::Settings<'a> {
    pub(super) fn new(rules: Rules, reporting: &'a Reporting) -> Self {
        Self {
            directed: rules.directed,
            window: rules.window.map(|span| match span {
                Span::Bare(number) => stored::Amount::Bare(number.billionths()),
                _ => stored::Amount::Nanos(span.nanos(TimeUnit::S)),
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
                Emit::Changes | Emit::Leader | Emit::Members => stored::Emit::Changes,
                Emit::All => stored::Emit::All,
                Emit::Final => stored::Emit::Final,
            }),
            every: reporting.every.map(|every| match every {
                Cadence::Updates(count) => stored::Every::Updates(count),
                Cadence::Time(period) => stored::Every::Nanos(period.nanos(TimeUnit::S)),
            }),
            origin: reporting.origin.map(|origin| match origin {
                Moment::Number(number) => stored::Amount::Bare(number.billionths()),
                _ => stored::Amount::Nanos(rules.time(origin).as_nanos()),
            }),
        }
    }

    /// `None` if a value is out of range.
    pub(super) fn read(self, more: format2::Settings<'_>) -> Option<(Rules, Reporting)> {
        let span = |months: Option<u16>, nanos| months.map_or(Span::Nanos(nanos), Span::Months);
        let rules = Rules {
            zone: more.timezone.map_or(Ok(Zone::default()), str::parse).ok()?,
            weighting: match more.weighting {
                Some(stored) => Some(stored.read()?),
                None => None,
            },
            directed: self.directed,
            window: self.window.map(|amount| match amount {
                stored::Amount::Nanos(nanos) => span(more.window_months, nanos),
                stored::Amount::Bare(number) => Span::Bare(Number::from_billionths(number)),
            }),
            unit: self.unit.map(|unit| match unit {
                stored::Unit::S => TimeUnit::S,
                stored::Unit::Ms => TimeUnit::Ms,
                stored::Unit::Us => TimeUnit::Us,
                stored::Unit::Ns => TimeUnit::Ns,
            }),
        };
        let owned = |(node, demand): (&str, format2::Decimal)| (node.to_owned(), demand.into());
        let reporting = Reporting {
            measure: match more.measure {
                format2::Measure::Harmonic => Centrality::Harmonic,
                format2::Measure::Closeness => Centrality::Closeness,
                format2::Measure::Reach => Centrality::Reach,
            },
            counted: Counted {
                cutoff: more.cutoff.map(Into::into),
                candidates: more
                    .candidates
                    .map(|nodes| nodes.into_iter().map(str::to_owned).collect()),
                targets: more.targets.map(|nodes| nodes.into_iter().map(owned).collect()),
            },
            top: self.top.try_into().ok()?,
            group: self.group.try_into().ok()?,
            objective: match self.objective {
                stored::Objective::Harmonic => Objective::Harmonic,
                stored::Objective::Closeness => Objective::Closeness,
            },
            direction: if self.inward { Direction::In } else { Direction::Out },
            normalize: self.normalize,
            tracked: self.tracked.into_iter().map(str::to_owned).collect(),
            emit: self.emit.map(|emit| match (emit, more.emit) {
                (_, Some(format2::Emit::Leader)) => Emit::Leader,
                (_, Some(format2::Emit::Members)) => Emit::Members,
                (stored::Emit::Changes, None) => Emit::Changes,
                (stored::Emit::All, None) => Emit::All,
                (stored::Emit::Final, None) => Emit::Final,
            }),
            every: self.every.map(|every| match every {
                stored::Every::Updates(count) => Cadence::Updates(count),
                stored::Every::Nanos(nanos) => Cadence::Time(span(more.every_months, nanos)),
            }),
            origin: self.origin.map(|amount| match amount {
                stored::Amount::Nanos(nanos) => Moment::Date(Time::from_nanos(nanos)),
                stored::Amount::Bare(number) => Moment::Number(Number::from_billionths(number)),
            }),
        };
        let is_sound = rules.window.is_none_or(Span::is_positive)
            && reporting.every.is_none_or(Cadence::is_sound);
        is_sound.then_some((rules, reporting))
    }
}

impl<'a> format2::Settings<'a> {
    pub(super) fn new(rules: Rules, reporting: &'a Reporting) -> Self {
        let Counted { cutoff, candidates, targets } = &reporting.counted;
        let borrowed = |(node, demand): &'a (String, Decimal)| (node.as_str(), (*demand).into());
        Self {
            weighting: rules.weighting.map(Into::into),
            measure: match reporting.measure {
                Centrality::Harmonic => format2::Measure::Harmonic,
                Centrality::Closeness => format2::Measure::Closeness,
                Centrality::Reach => format2::Measure::Reach,
            },
            cutoff: cutoff.map(Into::into),
            emit: reporting.emit.and_then(|emit| match emit {
                Emit::Leader => Some(format2::Emit::Leader),
                Emit::Members => Some(format2::Emit::Members),
                Emit::Changes | Emit::All | Emit::Final => None,
            }),
            timezone: rules.zone.name(),
            window_months: rules.window.and_then(Span::months),
            every_months: reporting.every.and_then(|every| every.period()?.months()),
            candidates: candidates.as_ref().map(|nodes| nodes.iter().map(String::as_str).collect()),
            targets: targets.as_ref().map(|nodes| nodes.iter().map(borrowed).collect()),
        }
    }

    /// The oldest format that holds these settings.
    pub(super) fn format(&self) -> u32 {
        if *self == Self::default() { 1 } else { 2 }
    }
}

impl From<Weighting> for format2::Weighting {
    fn from(weighting: Weighting) -> Self {
        Self {
            weight_is: match weighting.weight_is {
                WeightIs::Length => format2::WeightIs::Length,
                WeightIs::Strength => format2::WeightIs::Strength,
                WeightIs::Count => format2::WeightIs::Count,
            },
            repeats: match weighting.repeats {
                Repeats::Last => format2::Repeats::Last,
                Repeats::Best => format2::Repeats::Best,
                Repeats::Sum => format2::Repeats::Sum,
            },
            min_length: weighting.min_length.into(),
            decimals: weighting.decimals,
        }
    }
}

impl format2::Weighting {
    fn read(self) -> Option<Weighting> {
        let weight_is = match self.weight_is {
            format2::WeightIs::Length => WeightIs::Length,
            format2::WeightIs::Strength => WeightIs::Strength,
            format2::WeightIs::Count => WeightIs::Count,
        };
        let repeats = match self.repeats {
            format2::Repeats::Last => Repeats::Last,
            format2::Repeats::Best => Repeats::Best,
            format2::Repeats::Sum => Repeats::Sum,
        };
        Weighting::new(weight_is, repeats, self.min_length.into(), self.decimals).ok()
    }
}

impl From<Decimal> for format2::Decimal {
    fn from(number: Decimal) -> Self {
        Self { digits: number.digits(), exponent: number.exponent() }
    }
}

impl From<format2::Decimal> for Decimal {
    fn from(number: format2::Decimal) -> Self {
        Self::new(number.digits, number.exponent)
    }
}

impl<'a> From<&'a Report> for stored::Look<'a> {
    fn from(report: &'a Report) -> Self {
        Self {
            top: report.top.iter().map(Ranked::node).collect(),
            group: report.group.iter().flat_map(|group| &group.nodes).map(String::as_str).collect(),
            tracked: report.tracked.iter().map(Tracked::score).collect(),
        }
    }
}

impl stored::Look<'_> {
    /// A report with as much as the next look is compared with.
    pub(super) fn read(self) -> Report {
        let nodes: Vec<_> = self.group.into_iter().map(str::to_owned).collect();
        Report {
            top: self
                .top
                .into_iter()
                .map(|node| Ranked { node: node.into(), score: 0.0 })
                .collect(),
            group: (!nodes.is_empty()).then(|| Group { nodes, ..Group::default() }),
            tracked: self
                .tracked
                .into_iter()
                .map(|score| Tracked { node: String::new(), score })
                .collect(),
            ..Report::default()
        }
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
    pub(super) fn read(self, weight: Option<format2::Decimal>, partition: u32) -> Update<'a> {
        let change = match self.change {
            stored::Change::Insert(u, v) => Change::Insert(u, v),
            stored::Change::Delete(u, v) => Change::Delete(u, v),
            stored::Change::AddNode(u) => Change::AddNode(u),
            stored::Change::RemoveNode(u) => Change::RemoveNode(u),
            stored::Change::Tick => Change::Tick,
        };
        let time = self.time.map(Time::from_nanos);
        Update {
            change,
            time,
            never_expires: self.never,
            offset: self.offset,
            partition,
            weight: weight.map(Into::into),
        }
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
        let file = log.file.map(|file| [file.length, file.hash, file.is_unfinished.into()]);
        let more = [log.ending].into_iter().chain(file.into_iter().flatten());
        Self { opening: log.opening.iter().copied().chain(more).collect(), whole: log.whole.into() }
    }
}

impl stored::Log {
    pub(super) fn read(self) -> LogMark {
        let hashes = self.opening.len().min(self.whole.count.min(OPENING as u64) as usize);
        let (opening, more) = self.opening.split_at(hashes);
        let file = match *more {
            [_, length, hash, unfinished, ..] => {
                Some(FileMark { length, hash, is_unfinished: unfinished == 1 })
            }
            _ => None,
        };
        LogMark {
            opening: opening.to_vec(),
            whole: self.whole.read(),
            ending: more.first().copied().unwrap_or(0),
            file,
        }
    }
}
