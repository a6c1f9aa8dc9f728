//! Compares scores with their mean exactly: in a symmetric graph many scores equal the mean.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::score::{Fraction, nearest_ratio};

/// A score's numerator and denominator. It is 0 when either is.
pub(super) type Score = (u64, u128);

pub(super) fn nearest((numerator, denominator): Score) -> f64 {
    nearest_ratio(numerator.into(), denominator)
}

pub(super) fn order(a: Score, b: Score) -> Ordering {
    let exactly = || if a == b { Ordering::Equal } else { exact(a).cmp(&exact(b)) };
    nearest(a).total_cmp(&nearest(b)).then_with(exactly)
}

fn exact((numerator, denominator): Score) -> Fraction {
    Fraction::new(numerator, denominator)
}

/// The mean of some scores. Its exact value is worked out only if a comparison is close.
pub(super) struct Mean<'a> {
    terms: &'a [Score],
    rough: f64,
    exact: Option<Fraction>,
    close_calls: BTreeMap<Score, bool>,
}

impl<'a> Mean<'a> {
    pub(super) fn new(terms: &'a [Score]) -> Self {
        let rough = terms.iter().copied().map(nearest).sum::<f64>() / terms.len().max(1) as f64;
        Self { terms, rough, exact: None, close_calls: BTreeMap::new() }
    }

    /// Whether each term is above 0, and at or above the mean.
    pub(super) fn reached_by_each(mut self) -> Vec<bool> {
        self.terms.iter().map(|&term| nearest(term) > 0.0 && !self.exceeds(term)).collect()
    }

    pub(super) fn exceeds(&mut self, score: Score) -> bool {
        // No term is negative, so each addition errs by at most half an epsilon of the total.
        let error = (self.terms.len() + 4) as f64 * f64::EPSILON * self.rough;
        if (self.rough - nearest(score)).abs() > error {
            return self.rough > nearest(score);
        }
        *self.close_calls.entry(score).or_insert_with(|| {
            *self.exact.get_or_insert_with(|| exact_mean(self.terms)) > exact(score)
        })
    }
}

fn exact_mean(terms: &[Score]) -> Fraction {
    let mut by_denominator = BTreeMap::<u128, u128>::new();
    for &(numerator, denominator) in terms {
        *by_denominator.entry(denominator).or_default() += u128::from(numerator);
    }
    Fraction::sum_of(&Vec::from_iter(by_denominator)).over(terms.len() as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_equal_to_the_mean_reaches_it_and_a_hair_less_does_not() {
        // As doubles, the mean of these is above 0.2.
        assert_eq!(Mean::new(&[(1, 10), (2, 10), (3, 10)]).reached_by_each(), [false, true, true]);
        let close = [(1, 1 << 80), (1, (1 << 80) + 1)];
        assert!(order(close[0], close[1]).is_gt() && nearest(close[0]) == nearest(close[1]));
        assert_eq!(Mean::new(&close).reached_by_each(), [true, false]);
    }
}
