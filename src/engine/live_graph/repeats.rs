//! Under a window, the insertions of one edge that have not expired, for `best` and `sum`.

use std::collections::VecDeque;

use crate::model::decimal::Decimal;
use crate::model::time::Time;
use crate::model::weights::{Repeats, Weighting};

/// The time of an insertion that does not expire.
pub(crate) const NEVER: Time = Time::from_nanos(i128::MAX);

/// Weights in order of time. Under `best`, only those that will be the best at some time.
#[derive(Clone, Debug, Default)]
pub(super) struct Insertions {
    by_time: VecDeque<(Time, Decimal)>,
    /// The least exponent of any weight. While the total fits in that unit, every part of it does.
    finest: i16,
}

impl Insertions {
    pub(super) fn iter(&self) -> impl Iterator<Item = (Time, Decimal)> {
        self.by_time.iter().copied()
    }

    /// When the first to expire was inserted, unless none will.
    pub(super) fn oldest(&self) -> Option<Time> {
        self.by_time.front().map(|&(time, _)| time).filter(|&time| time != NEVER)
    }

    /// Whether the sum stays exact through any expiries, if it becomes `total` by adding `weight`.
    pub(super) fn can_sum(&self, total: Decimal, weight: Decimal) -> bool {
        total.in_units_of(self.finest.min(weight.exponent())).is_some()
    }

    pub(super) fn add(&mut self, time: Time, weight: Decimal, weighting: Weighting) {
        let by_time = &mut self.by_time;
        let at = by_time.partition_point(|&(other, _)| other < time);
        self.finest = self.finest.min(weight.exponent());
        if weighting.repeats == Repeats::Sum {
            match by_time.get_mut(at).filter(|(other, _)| *other == time) {
                Some((_, held)) => *held = held.checked_add(weight).expect("the total fits"),
                None => by_time.insert(at, (time, weight)),
            }
        } else if !by_time.get(at).is_some_and(|&(_, later)| weighting.is_as_good(later, weight)) {
            let end = by_time.partition_point(|&(other, _)| other <= time);
            let beaten = |(_, earlier): &&(Time, Decimal)| weighting.is_as_good(weight, *earlier);
            let start = end - by_time.range(..end).rev().take_while(beaten).count();
            by_time.drain(start..end);
            by_time.insert(start, (time, weight));
        }
    }

    /// Drops the insertions before `limit` from an edge of weight `held`, and gives what is left.
    pub(super) fn expire(&mut self, limit: Time, held: Decimal, rule: Repeats) -> Option<Decimal> {
        let count = self.by_time.partition_point(|&(time, _)| time < limit);
        let expired = self.by_time.drain(..count).map(|(_, weight)| weight);
        let rest = match rule {
            Repeats::Sum => expired.into_iter().try_fold(held, Decimal::checked_sub),
            _ => {
                drop(expired);
                self.by_time.front().map(|&(_, best)| best)
            }
        };
        rest.filter(|_| !self.by_time.is_empty())
    }
}
