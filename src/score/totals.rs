//! The sums over one search that every score is made of.

use num_bigint::BigInt;

use super::Estimate;
use crate::model::answer::Demand;
use crate::model::graph::Length;

/// Σ demand × distance, in 256 bits.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    serde::Serialize,
    serde::Deserialize,
)]
pub(crate) struct Farness {
    high: u128,
    low: u128,
}

impl Farness {
    #[inline(always)]
    pub(crate) fn of(distance: Length, demand: Demand) -> Self {
        let halves = |whole: u128| (whole >> 64, u128::from(whole as u64));
        let ((a, b), (c, d)) = (halves(distance), halves(demand));
        // Both factors are below 2^127, so this sum fits.
        let middle = a * d + b * c;
        Self { high: a * c + (middle >> 64), low: middle << 64 }.plus(Self { high: 0, low: b * d })
    }

    #[inline(always)]
    pub(crate) fn plus(self, other: Self) -> Self {
        let (low, carry) = self.low.overflowing_add(other.low);
        Self { high: self.high + other.high + u128::from(carry), low }
    }

    /// `other` must be no greater.
    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        let (low, borrow) = self.low.overflowing_sub(other.low);
        Self { high: self.high - other.high - u128::from(borrow), low }
    }

    pub(crate) fn exact(self) -> BigInt {
        (BigInt::from(self.high) << 128) + self.low
    }

    /// `self − other`, to a few units in the last place.
    pub(crate) fn above(self, other: Self) -> f64 {
        let rounded = |Self { high, low }| high as f64 * 2f64.powi(128) + low as f64;
        if self < other { -rounded(other.minus(self)) } else { rounded(self.minus(other)) }
    }
}

/// Sums over the nodes that a node or group reaches, in the units of lengths and demands.
#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Totals {
    /// The demand at distance 0.
    pub(crate) own: Demand,
    /// The demand of the other nodes reached.
    pub(crate) others: Demand,
    pub(crate) farness: Farness,
    /// Σ demand/distance over those others.
    pub(crate) harmonic: Estimate,
}

impl Totals {
    #[inline(always)]
    pub(crate) fn add(&mut self, distance: Length, demand: Demand) {
        if distance == 0 {
            self.own += demand;
        } else if demand > 0 {
            self.others += demand;
            self.farness = self.farness.plus(Farness::of(distance, demand));
            self.harmonic = self.harmonic + Estimate::ratio(demand, distance);
        }
    }

    /// Undoes [`add`](Self::add).
    #[inline(always)]
    pub(crate) fn remove(&mut self, distance: Length, demand: Demand) {
        if distance == 0 {
            self.own -= demand;
        } else if demand > 0 {
            self.others -= demand;
            self.farness = self.farness.minus(Farness::of(distance, demand));
            self.harmonic = match self.others {
                0 => Estimate::default(),
                _ => self.harmonic - Estimate::ratio(demand, distance),
            };
        }
    }

    pub(crate) fn reach(&self) -> Demand {
        self.own + self.others
    }
}

impl FromIterator<(Length, Demand)> for Totals {
    fn from_iter<I: IntoIterator<Item = (Length, Demand)>>(terms: I) -> Self {
        let mut totals = Self::default();
        terms.into_iter().for_each(|(distance, demand)| totals.add(distance, demand));
        totals
    }
}
