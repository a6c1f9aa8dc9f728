//! Fractions and their mean, compared exactly: in a symmetric graph many scores equal the mean.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use num_bigint::BigUint;

use crate::score::nearest_ratio;

/// A fraction that is 0 when its denominator is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ratio {
    numerator: u64,
    denominator: u128,
    value: f64,
}

impl Ratio {
    pub(super) fn new(numerator: u64, denominator: u128) -> Self {
        let (numerator, denominator) =
            if denominator == 0 { (0, 1) } else { (numerator, denominator) };
        Self { numerator, denominator, value: nearest_ratio(numerator.into(), denominator) }
    }

    /// The nearest double.
    pub(super) fn value(self) -> f64 {
        self.value
    }

    pub(super) fn is_zero(self) -> bool {
        self.numerator == 0
    }
}

impl Ord for Ratio {
    fn cmp(&self, other: &Self) -> Ordering {
        self.value.total_cmp(&other.value).then_with(|| {
            if self.denominator == other.denominator {
                return self.numerator.cmp(&other.numerator);
            }
            let cross = |a: &Self, b: &Self| BigUint::from(a.denominator) * b.numerator;
            cross(other, self).cmp(&cross(self, other))
        })
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ratio {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ratio {}

/// The mean of some fractions. Its exact value is worked out only if a comparison is close.
pub(super) struct Mean<'a> {
    terms: &'a [Ratio],
    rough: f64,
    exact_sum: Option<(BigUint, BigUint)>,
    close_calls: BTreeMap<Ratio, bool>,
}

impl<'a> Mean<'a> {
    pub(super) fn new(terms: &'a [Ratio]) -> Self {
        let rough = terms.iter().map(|term| term.value).sum::<f64>() / terms.len().max(1) as f64;
        Self { terms, rough, exact_sum: None, close_calls: BTreeMap::new() }
    }

    /// Whether each term is above 0, and at or above the mean.
    pub(super) fn reached_by_each(mut self) -> Vec<bool> {
        self.terms.iter().map(|&term| !term.is_zero() && !self.exceeds(term)).collect()
    }

    pub(super) fn exceeds(&mut self, ratio: Ratio) -> bool {
        // No term is negative, so each addition errs by at most half an epsilon of the total.
        let error = (self.terms.len() + 4) as f64 * f64::EPSILON * self.rough;
        if (self.rough - ratio.value).abs() > error {
            return self.rough > ratio.value;
        }
        *self.close_calls.entry(ratio).or_insert_with(|| {
            let (top, bottom) = &*self.exact_sum.get_or_insert_with(|| exact_sum(self.terms));
            top * ratio.denominator > bottom * ratio.numerator * self.terms.len()
        })
    }
}

fn exact_sum(terms: &[Ratio]) -> (BigUint, BigUint) {
    let mut by_denominator = BTreeMap::new();
    for term in terms {
        *by_denominator.entry(term.denominator).or_default() += u128::from(term.numerator);
    }
    balanced_sum(&Vec::from_iter(by_denominator))
}

/// The numerator and denominator of a sum of `(denominator, numerator)` terms.
fn balanced_sum(terms: &[(u128, u128)]) -> (BigUint, BigUint) {
    match *terms {
        [] => (BigUint::ZERO, 1u32.into()),
        [(denominator, numerator)] => (numerator.into(), denominator.into()),
        _ => {
            let (left, right) = terms.split_at(terms.len() / 2);
            let ((a, b), (c, d)) = (balanced_sum(left), balanced_sum(right));
            (a * &d + c * &b, b * d)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_equal_to_the_mean_reaches_it_and_a_hair_less_does_not() {
        // As doubles, the mean of these is above 0.2.
        let tenths = [1, 2, 3].map(|n| Ratio::new(n, 10));
        assert_eq!(Mean::new(&tenths).reached_by_each(), [false, true, true]);
        let close = [Ratio::new(1, 1 << 80), Ratio::new(1, (1 << 80) + 1)];
        assert!(close[0] > close[1] && close[0].value() == close[1].value());
        assert_eq!(Mean::new(&close).reached_by_each(), [true, false]);
    }
}
