//! Fractions of any size, for the rare case that fixed-width arithmetic cannot settle.

use std::cmp::Ordering;
use std::ops::Sub;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{ToPrimitive, Zero};

/// An unreduced fraction with a positive denominator.
#[derive(Clone, Debug)]
pub(crate) struct Fraction {
    pub(super) numerator: BigInt,
    pub(super) denominator: BigInt,
}

/// The double nearest to `numerator / denominator`, and 0 when the denominator is 0.
pub(crate) fn nearest_ratio(numerator: u128, denominator: u128) -> f64 {
    if denominator == 0 {
        0.0
    } else if numerator.max(denominator) < 1 << f64::MANTISSA_DIGITS {
        numerator as u64 as f64 / denominator as u64 as f64
    } else {
        Fraction::new(numerator, denominator).nearest()
    }
}

impl Fraction {
    /// `numerator / denominator`, and 0 when the denominator is 0.
    pub(crate) fn new(numerator: impl Into<BigInt>, denominator: u128) -> Self {
        match denominator {
            0 => Self { numerator: BigInt::ZERO, denominator: 1.into() },
            _ => Self { numerator: numerator.into(), denominator: denominator.into() },
        }
    }

    /// The sum of `(denominator, numerator)` terms. Halving keeps the products balanced.
    pub(crate) fn sum_of<D, N>(terms: &[(D, N)]) -> Self
    where
        D: Copy + Into<u128>,
        N: Copy + Into<BigInt>,
    {
        match terms {
            [] => Self::new(0, 1),
            &[(denominator, numerator)] => Self::new(numerator, denominator.into()),
            _ => {
                let (left, right) = terms.split_at(terms.len() / 2);
                let (a, b) = (Self::sum_of(left), Self::sum_of(right));
                Self {
                    numerator: a.numerator * &b.denominator + b.numerator * &a.denominator,
                    denominator: a.denominator * b.denominator,
                }
            }
        }
    }

    /// This fraction divided by `divisor`, and 0 when that is 0.
    pub(crate) fn over(self, divisor: u64) -> Self {
        match divisor {
            0 => Self::new(0, 1),
            _ => Self { denominator: self.denominator * divisor, ..self },
        }
    }

    pub(crate) fn sign(&self) -> Ordering {
        self.numerator.sign().cmp(&Sign::NoSign)
    }

    pub(crate) fn nearest(&self) -> f64 {
        if self.numerator.is_zero() {
            return 0.0;
        }
        let (top, bottom) = (self.numerator.magnitude(), self.denominator.magnitude());
        // A quotient of about 100 bits, with its last bit set if inexact, rounds as the fraction
        // does.
        let shift = 100 + bottom.bits() as i64 - top.bits() as i64;
        let top: BigUint = top << shift.max(0);
        let bottom: BigUint = bottom << (-shift).max(0);
        let quotient = &top / &bottom;
        let inexact = &quotient * bottom != top;
        let sticky = quotient.to_u128().unwrap_or(u128::MAX) | u128::from(inexact);
        let magnitude = sticky as f64 * 2f64.powi(-shift as i32);
        if self.sign().is_lt() { -magnitude } else { magnitude }
    }
}

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Fraction {}

impl Sub for &Fraction {
    type Output = Fraction;

    fn sub(self, other: Self) -> Fraction {
        Fraction {
            numerator: &self.numerator * &other.denominator - &other.numerator * &self.denominator,
            denominator: &self.denominator * &other.denominator,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_like_hardware_division() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (a, b) = (rng.i64(-(1 << 53)..1 << 53) >> rng.u32(..53), rng.u64(1..1 << 40));
            assert_eq!(Fraction::new(a, b.into()).nearest(), a as f64 / b as f64);
        }
    }

    #[test]
    fn a_hair_above_a_tie_rounds_up() {
        let tie = (1u128 << 53) + 1;
        assert_eq!(nearest_ratio(tie << 70, 1 << 70), (1u64 << 53) as f64);
        assert_eq!(nearest_ratio((tie << 70) + 1, 1 << 70), ((1u64 << 53) + 2) as f64);
    }
}
