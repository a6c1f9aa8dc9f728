//! Sums of demand/distance as lists of their terms, for what an [`Estimate`] leaves open.

use std::cmp::Ordering;
use std::ops::Sub;

use num_bigint::BigInt;
use num_traits::Zero;

use super::{Estimate, Fraction};
use crate::model::answer::Demand;
use crate::model::graph::Length;

/// Σ demand/distance, where a demand may be negative. A term at distance 0 does not count.
#[derive(Clone, Debug, Default)]
pub(crate) struct Terms(Vec<(Length, i128)>);

impl Terms {
    #[inline]
    pub(crate) fn add(&mut self, distance: Length, demand: Demand) {
        self.0.push((distance, demand as i128));
    }

    #[inline]
    pub(crate) fn remove(&mut self, distance: Length, demand: Demand) {
        self.0.push((distance, -(demand as i128)));
    }

    /// The same sum with one term for each distance, and none that is 0.
    pub(crate) fn merged(mut self) -> Self {
        self.0.sort_unstable_by_key(|&(distance, _)| distance);
        let level = |terms: &[(Length, i128)]| (terms[0].0, terms.iter().map(|t| t.1).sum());
        let levels = self.0.chunk_by(|a, b| a.0 == b.0).map(level);
        Self(levels.filter(|&(distance, demand)| distance != 0 && demand != 0).collect())
    }

    pub(crate) fn sum(self) -> Fraction {
        halves(&self.merged().0)
    }

    /// Equal distances cancel first, and what is left seldom needs a fraction.
    pub(crate) fn sign(self) -> Ordering {
        let Self(terms) = self.merged();
        let add = |sum: Estimate, &(distance, demand): &(Length, i128)| {
            let term = Estimate::ratio(demand.unsigned_abs(), distance);
            if demand < 0 { sum - term } else { sum + term }
        };
        terms.iter().fold(Estimate::default(), add).sign().unwrap_or_else(|| halves(&terms).sign())
    }
}

/// Halving keeps the products balanced.
fn halves(terms: &[(Length, i128)]) -> Fraction {
    match terms {
        [] => Fraction::new(0, 1),
        &[(distance, demand)] => Fraction::new(demand, distance),
        _ => {
            let (left, right) = terms.split_at(terms.len() / 2);
            let (a, b) = (halves(left), halves(right));
            Fraction {
                numerator: a.numerator * &b.denominator + b.numerator * &a.denominator,
                denominator: a.denominator * b.denominator,
            }
        }
    }
}

impl FromIterator<(Length, Demand)> for Terms {
    fn from_iter<I: IntoIterator<Item = (Length, Demand)>>(terms: I) -> Self {
        Self(terms.into_iter().map(|(distance, demand)| (distance, demand as i128)).collect())
    }
}

impl Sub for &Terms {
    type Output = Terms;

    fn sub(self, other: Self) -> Terms {
        let negated = other.0.iter().map(|&(distance, demand)| (distance, -demand));
        Terms(self.0.iter().copied().chain(negated).collect())
    }
}

impl Fraction {
    /// This times `numerator / denominator`, and 0 when the denominator is 0.
    pub(crate) fn scaled(self, numerator: u128, denominator: impl Into<BigInt>) -> Self {
        let denominator = self.denominator * denominator.into();
        if denominator.is_zero() {
            return Self::new(0, 1);
        }
        Self { numerator: self.numerator * numerator, denominator }
    }
}
