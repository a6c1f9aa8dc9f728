//! Numbers of about 100 bits, each with a bound on its error.
//!
//! A number is the sum of two doubles, as in Dekker, "A Floating-Point Technique for Extending the
//! Available Precision". That settles nearly every order and rounding, at any scale of lengths.

use std::cmp::Ordering;
use std::ops::{Add, Neg, Sub};

/// 2^−100: above the relative error of any one operation here.
const ROUNDING: f64 = 1.0 / (1u128 << 100) as f64;

/// The nearest double. `as` calls a slow routine even for a small number.
#[inline(always)]
pub(crate) fn rounded(whole: u128) -> f64 {
    #[cold]
    #[inline(never)]
    fn of_large(whole: u128) -> f64 {
        whole as f64
    }
    if whole >> 63 == 0 { std::hint::black_box(whole as i64) as f64 } else { of_large(whole) }
}

/// The exact value is within `error` of `high + low`.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Estimate {
    high: f64,
    low: f64,
    error: f64,
}

impl Estimate {
    /// `high + low`, for a value within `error` of that.
    #[inline(always)]
    pub(crate) fn new(high: f64, low: f64, error: f64) -> Self {
        let (high, low) = Self::two_sum(high, low);
        Self { high, low, error }
    }

    /// The rounded sum, and exactly what rounding took off it.
    #[inline(always)]
    pub(crate) fn two_sum(a: f64, b: f64) -> (f64, f64) {
        let sum = a + b;
        let from_b = sum - a;
        (sum, (a - (sum - from_b)) + (b - from_b))
    }

    /// A whole number below 2^127 as a rounded double and the rest.
    #[inline(always)]
    fn split(whole: u128) -> (f64, f64) {
        if whole < 1 << 62 {
            let high = rounded(whole);
            (high, (whole as i64 - high as i64) as f64)
        } else {
            let high = rounded(whole);
            (high, whole.wrapping_sub(high as u128) as i128 as f64)
        }
    }

    /// A quotient, where each number is a double and a small correction to it.
    #[inline(always)]
    pub(crate) fn divide(above: (f64, f64), below: (f64, f64)) -> (f64, f64) {
        let inverse = 1.0 / below.0;
        let high = above.0 * inverse;
        (high, ((-high).mul_add(below.0, above.0) + (above.1 - high * below.1)) * inverse)
    }

    /// For a positive `denominator`.
    #[inline(always)]
    pub(crate) fn ratio(numerator: u128, denominator: u128) -> Self {
        let (high, low) = Self::divide(Self::split(numerator), Self::split(denominator));
        Self::new(high, low, high * ROUNDING)
    }

    /// This times `numerator / denominator`, and 0 when the denominator is 0.
    pub(crate) fn scaled(self, numerator: u128, denominator: u128) -> Self {
        if denominator == 0 {
            return Self::default();
        }
        let factor = Self::ratio(numerator, denominator);
        let high = self.high * factor.high;
        let low = self.high.mul_add(factor.high, -high)
            + (self.high * factor.low + self.low * factor.high);
        Self::new(high, low, 2.0 * (self.error * factor.high + high.abs() * ROUNDING))
    }

    /// The double nearest to the exact value, unless the error leaves that open.
    pub(crate) fn nearest(self) -> Option<f64> {
        let [below, above] = [-2.0, 2.0].map(|side| self.high + (self.low + side * self.error));
        (below == above).then_some(above + 0.0)
    }

    /// The sign of the exact value, unless the error leaves that open.
    #[inline(always)]
    pub(crate) fn sign(self) -> Option<Ordering> {
        (self.high.abs() > 2.0 * self.error).then(|| self.high.total_cmp(&0.0))
    }

    /// A double that is no more than the exact value.
    #[inline(always)]
    pub(crate) fn lower(self) -> f64 {
        self.high - self.margin()
    }

    /// A double that is no less than the exact value.
    #[inline(always)]
    pub(crate) fn upper(self) -> f64 {
        self.high + self.margin()
    }

    #[inline(always)]
    fn margin(self) -> f64 {
        2.0 * (self.error + self.high.abs() * f64::EPSILON)
    }

    /// Whether so much has been added and taken away that under 72 bits are left.
    pub(crate) fn is_coarse(self) -> bool {
        self.error > self.high.abs() * (ROUNDING * f64::from(1 << 28))
    }
}

impl Add for Estimate {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (high, rest) = Self::two_sum(self.high, other.high);
        let rounding = (self.high.abs() + other.high.abs()) * ROUNDING;
        Self::new(high, rest + (self.low + other.low), self.error + (other.error + rounding))
    }
}

impl Neg for Estimate {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low, ..self }
    }
}

impl Sub for Estimate {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::score::Terms;

    #[test]
    fn a_sum_at_any_scale_rounds_as_its_fraction_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let mut whole = |bits: u32| (rng.u128(..1 << bits) >> rng.u32(..bits)).max(1);
            let pairs: Vec<_> = (0..12).map(|_| (whole(122), whole(110))).collect();
            let (above, below) = (whole(40), whole(119));
            let add = |sum, &(distance, demand)| sum + Estimate::ratio(demand, distance);
            let sum = pairs.iter().fold(Estimate::default(), add).scaled(above, below);
            let exact = Terms::from_iter(pairs).sum().scaled(above, below).nearest();
            assert_eq!(sum.nearest(), Some(exact));
            assert!(sum.lower() < exact && exact < sum.upper());
        }
    }

    #[test]
    fn a_tie_is_left_open() {
        let third = Estimate::ratio(1, 3);
        assert_eq!((third + third + third - Estimate::ratio(1, 1)).sign(), None);
        assert_eq!(Estimate::ratio((1 << 53) + 1, 1).nearest(), None);
    }
}
