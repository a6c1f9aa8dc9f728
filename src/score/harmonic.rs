//! Sums of 1/distance, kept as a count for each distance.

use std::cmp::Ordering;

use super::Fraction;
use super::decay::{EXACT_LEVELS, WHOLE};

/// Fraction bits of the fixed-point sum. Scores stay below 2^32, so a difference fits an `i128`.
const POINT: u32 = 93;
const UNIT: f64 = 1.0 / (1u128 << POINT) as f64;

/// Each node counted adds less than one unit of rounding, and a gain counts a node twice.
const MAX_ERROR: i128 = 1 << 33;

static RECIPROCALS: [i128; 1024] = {
    let mut values = [0; 1024];
    let mut level = 1;
    while level < values.len() {
        values[level] = (1 << POINT) / level as i128;
        level += 1;
    }
    values
};

#[inline]
fn value_at(level: usize) -> i128 {
    RECIPROCALS.get(level).copied().unwrap_or_else(|| (1 << POINT) / level as i128)
}

/// Σ count/level over levels from 1, ordered by its exact value. Counts may be negative.
#[derive(Clone, Debug, Default)]
pub(crate) struct Harmonic {
    counts: Vec<i64>,
    fixed: i128,
}

impl Harmonic {
    /// From the number of nodes at each distance. The entry for distance 0 does not count.
    pub(crate) fn from_level_sizes(sizes: &[u32]) -> Self {
        let counts: Vec<i64> = sizes.iter().map(|&size| size.into()).collect();
        let terms = counts.iter().enumerate().map(|(level, &n)| value_at(level) * i128::from(n));
        Self { fixed: terms.sum(), counts }
    }

    /// Counts `count` more nodes at `level`.
    #[inline]
    pub(crate) fn add(&mut self, level: u32, count: i64) {
        let level = level as usize;
        if level >= self.counts.len() {
            self.counts.resize(level + 1, 0);
        }
        self.counts[level] += count;
        self.fixed += value_at(level) * i128::from(count);
    }

    /// The double nearest to the value.
    pub(crate) fn nearest(&self) -> f64 {
        self.nearest_over(1)
    }

    /// The double nearest to the value divided by `divisor`, and 0 when that is 0.
    pub(crate) fn nearest_over(&self, divisor: u64) -> f64 {
        let middle = match divisor {
            0 => return 0.0,
            1 => self.fixed,
            _ => self.fixed / i128::from(divisor),
        };
        let error = MAX_ERROR / i128::from(divisor) + 2;
        let low = (middle - error) as f64;
        if low == (middle + error) as f64 {
            return low * UNIT;
        }
        self.exact().over(divisor).nearest()
    }

    pub(crate) fn exact(&self) -> Fraction {
        Fraction::sum_of(&self.terms_above(&Self::default()))
    }

    /// The non-zero terms of `self − other`.
    fn terms_above(&self, other: &Self) -> Vec<(u32, i64)> {
        let count = |of: &Self, level| of.counts.get(level).copied().unwrap_or(0);
        (1..self.counts.len().max(other.counts.len()))
            .map(|level| (level as u32, count(self, level) - count(other, level)))
            .filter(|&(_, difference)| difference != 0)
            .collect()
    }

    #[cold]
    fn cmp_exactly(&self, other: &Self) -> Ordering {
        let terms = self.terms_above(other);
        if terms.iter().all(|&(level, _)| level as usize <= EXACT_LEVELS) {
            let scaled =
                |&(level, n): &(u32, i64)| i128::from(WHOLE / i64::from(level)) * n as i128;
            return terms.iter().map(scaled).sum::<i128>().cmp(&0);
        }
        Fraction::sum_of(&terms).sign()
    }
}

impl Ord for Harmonic {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let difference = self.fixed - other.fixed;
        if difference.abs() > 2 * MAX_ERROR { difference.cmp(&0) } else { self.cmp_exactly(other) }
    }
}

impl PartialOrd for Harmonic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Harmonic {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Harmonic {}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(terms: &[(u32, i64)]) -> Harmonic {
        let mut sum = Harmonic::default();
        terms.iter().for_each(|&(level, count)| sum.add(level, count));
        sum
    }

    #[test]
    fn different_histograms_can_tie() {
        assert_eq!(sum(&[(3, 3)]), sum(&[(1, 1)]));
        assert_eq!(sum(&[(41, 41), (37, 37), (32, 16), (27, 27), (25, 25)]), sum(&[(2, 9)]));
        assert_eq!(sum(&[(3000, 2), (7, 7)]), sum(&[(1500, 1), (1, 1)]));
        assert_eq!(sum(&[(3, 3), (1, -1)]).nearest().to_bits(), 0);
    }

    #[test]
    fn a_difference_below_the_fixed_point_still_orders() {
        // The fifth difference of 1/x near 100,000 is about 2^-93.
        let x = 100_000;
        let above = sum(&[(x, 1), (x + 2, 10), (x + 4, 5)]);
        let below = sum(&[(x + 1, 5), (x + 3, 10), (x + 5, 1)]);
        assert_eq!((above.cmp(&below), below.cmp(&above)), (Ordering::Greater, Ordering::Less));
    }

    #[test]
    fn the_fast_double_is_the_exact_one() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..500 {
            let terms: Vec<_> = (0..20).map(|_| (rng.u32(1..2000), rng.i64(-50..5000))).collect();
            let (value, divisor) = (sum(&terms), rng.u64(1..1_000_000));
            assert_eq!(value.nearest(), value.exact().nearest());
            assert_eq!(value.nearest_over(divisor), value.exact().over(divisor).nearest());
        }
    }
}
