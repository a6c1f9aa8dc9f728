//! Bounds on scores as pairs of doubles, for any lengths and demands.

use std::ops::{Add, AddAssign, Mul};

use super::{Criterion, Totals};
use crate::model::graph::Length;

/// Each term of a bound is raised by this share. That outweighs the rounding of a sum of 2^32
/// doubles, and that of a few operations on floats.
pub(crate) const SLACK: f64 = 1.0 / (1 << 20) as f64;
pub(crate) const UP: f64 = 1.0 + SLACK;
pub(crate) const DOWN: f64 = 1.0 - SLACK;

/// A sum of whole numbers that stays below this has not been rounded.
const EXACT: f64 = (1u64 << 53) as f64;

/// What a node scores, or adds to a group. `reach` decides first, and adding keeps that order.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Gain {
    pub(crate) reach: f64,
    pub(crate) value: f64,
}

impl Gain {
    pub(crate) const ZERO: Self = Self { reach: 0.0, value: 0.0 };
    /// The bound of a node that cannot be chosen.
    pub(crate) const NONE: Self = Self { reach: f64::NEG_INFINITY, value: 0.0 };
    /// The threshold that every other bound reaches.
    pub(crate) const LEAST: Self = Self { reach: f64::MIN, value: 0.0 };
    pub(crate) const UNBOUNDED: Self = Self { reach: f64::INFINITY, value: 0.0 };

    /// No more than what `after` has over `before`. Classic closeness counts as r²/f.
    pub(crate) fn at_least(by: Criterion, before: &Totals, after: &Totals) -> Self {
        let reach = || {
            let rounded = (after.reach() - before.reach()) as f64;
            if rounded < EXACT { rounded } else { rounded * DOWN }
        };
        let (reach, value) = match by {
            Criterion::Harmonic | Criterion::HarmonicShare => {
                (0.0, (after.harmonic - before.harmonic).lower())
            }
            Criterion::Closeness => {
                (0.0, (after.others as f64).powi(2) / after.farness.above(before.farness))
            }
            Criterion::Reach => (reach(), 0.0),
            Criterion::Coverage => (reach(), before.farness.above(after.farness)),
        };
        Self { reach, value: value - SLACK * value.abs() }
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    /// The order of `<`, for sorting.
    #[inline(always)]
    pub(crate) fn order(&self, other: &Self) -> std::cmp::Ordering {
        self.partial_cmp(other).expect("a gain is a number")
    }
}

impl Add for Gain {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { reach: self.reach + other.reach, value: self.value + other.value }
    }
}

impl AddAssign for Gain {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<f64> for Gain {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self { reach: self.reach * factor, value: self.value * factor }
    }
}

/// What a demand of 1 at distance d adds to a [`Gain`]. It never rises with d, and an unreached
/// node, whose distance is infinite, adds nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Falloff {
    /// A value of 1/d.
    Inverse,
    /// A reach of 1 and a value of −d.
    Linear,
    /// A reach of 1.
    Flat,
}

impl From<Criterion> for Falloff {
    fn from(criterion: Criterion) -> Self {
        match criterion {
            Criterion::Harmonic | Criterion::HarmonicShare | Criterion::Closeness => Self::Inverse,
            Criterion::Coverage => Self::Linear,
            Criterion::Reach => Self::Flat,
        }
    }
}

impl Falloff {
    /// No less than what a node adds at `near` over what it adds at `far`.
    #[inline(always)]
    pub(crate) fn between(self, near: f64, far: f64) -> Gain {
        let is_new = far == f64::INFINITY;
        match self {
            Self::Inverse => Gain { reach: 0.0, value: UP / near - DOWN / far },
            Self::Linear if is_new => Gain { reach: 1.0, value: -DOWN * near },
            Self::Linear => Gain { reach: 0.0, value: UP * far - DOWN * near },
            Self::Flat => Gain { reach: is_new.into(), value: 0.0 },
        }
    }

    /// No less than what a node adds to a group by being a member, and no longer at `distance`.
    #[inline(always)]
    pub(crate) fn as_member(self, distance: f64) -> Gain {
        match self {
            Self::Inverse => Gain { reach: 0.0, value: -DOWN / distance },
            _ => self.between(0.0, distance),
        }
    }
}

/// A cutoff among doubles. A distance up to `surely` is within it, and one above `perhaps` is not.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cutoff {
    pub(crate) surely: f64,
    pub(crate) perhaps: f64,
}

impl Cutoff {
    pub(crate) fn new(cutoff: Option<Length>) -> Self {
        match cutoff.map_or(f64::MAX, |cutoff| cutoff as f64) {
            rounded if rounded < EXACT / 8.0 || rounded == f64::MAX => {
                Self { surely: rounded, perhaps: rounded }
            }
            rounded => Self { surely: rounded * DOWN, perhaps: rounded * UP },
        }
    }
}
